#include "core/base/natural_order.h"

#include "core/base/context.h"

#include <string.h>

static const char DIGITS[] = "0123456789";

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static int rank_of(char c) {
    if (c == '.')
        return 0;
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : (unsigned char)c;
}

// Compares the runs of digits by value and steps over them. Leading zeros only break ties.
static int compare_numbers(const char **a, const char **b, int *tie_break) {
    size_t a_zeros = strspn(*a, "0"), b_zeros = strspn(*b, "0");
    size_t a_digits = strspn(*a + a_zeros, DIGITS), b_digits = strspn(*b + b_zeros, DIGITS);
    if (a_digits != b_digits)
        return a_digits < b_digits ? -1 : 1;
    int order = memcmp(*a + a_zeros, *b + b_zeros, a_digits);
    if (*tie_break == 0)
        *tie_break = (a_zeros > b_zeros) - (a_zeros < b_zeros);
    *a += a_zeros + a_digits;
    *b += b_zeros + b_digits;
    return order;
}

// As in Blender, names that agree until one ends go by their bytes, so "Ab" comes before "a".
int nm_natural_compare(const char *a, const char *b) {
    int tie_break = 0;
    for (const char *x = a, *y = b; *x && *y;) {
        int order = is_digit(*x) && is_digit(*y) ? compare_numbers(&x, &y, &tie_break) : rank_of(*x++) - rank_of(*y++);
        if (order != 0)
            return order;
    }
    return tie_break ? tie_break : strcmp(a, b);
}

static void merge(int32_t *out, const int32_t *runs, int middle, int end, const char *const *names) {
    for (int i = 0, left = 0, right = middle; i < end; i++) {
        bool from_left =
            right == end || (left < middle && nm_natural_compare(names[runs[left]], names[runs[right]]) <= 0);
        out[i] = runs[from_left ? left++ : right++];
    }
}

// A merge sort, which is safe with an order that is not quite transitive.
int32_t *nm_natural_order(nm_ctx *ctx, const char *const *names, int count) {
    NM_AUTO int32_t *order = NM_NEW(ctx, int32_t, count);
    NM_AUTO int32_t *merged = NM_NEW(ctx, int32_t, count);
    NM_TRY(order && merged);
    for (int i = 0; i < count; i++)
        order[i] = i;
    for (int64_t run = 1; run < count; run *= 2) {
        for (int64_t first = 0; first < count; first += 2 * run) {
            NM_TRY(nm_poll(ctx));
            merge(merged + first, order + first, (int)NM_MIN(run, count - first), (int)NM_MIN(2 * run, count - first),
                  names);
        }
        memcpy(order, merged, (size_t)count * sizeof *order);
    }
    return NM_TAKE(order);
}
