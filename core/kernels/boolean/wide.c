#include "core/kernels/boolean/wide.h"

#include <math.h>

typedef unsigned __int128 double_limb;

static void trim(nm_wide *a) {
    while (a->size > 0 && a->limbs[a->size - 1] == 0)
        a->size--;
    if (a->size == 0)
        a->sign = 0;
}

static uint64_t limb_at(const nm_wide *a, int i) {
    return i >= 0 && i < a->size ? a->limbs[i] : 0;
}

void nm_wide_set(nm_wide *out, __int128 value) {
    double_limb size = value < 0 ? -(double_limb)value : (double_limb)value;
    out->sign = value < 0 ? -1 : 1;
    out->size = 2;
    out->limbs[0] = (uint64_t)size;
    out->limbs[1] = (uint64_t)(size >> 64);
    trim(out);
}

void nm_wide_multiply(nm_wide *out, const nm_wide *a, const nm_wide *b) {
    out->sign = a->sign * b->sign;
    out->size = out->sign ? a->size + b->size : 0;
    for (int i = 0; out->sign && i < a->size; i++) {
        double_limb carry = 0;
        for (int j = 0; j < b->size; j++) {
            carry += (double_limb)a->limbs[i] * b->limbs[j] + (i > 0 ? out->limbs[i + j] : 0);
            out->limbs[i + j] = (uint64_t)carry;
            carry >>= 64;
        }
        out->limbs[i + b->size] = (uint64_t)carry;
    }
    trim(out);
}

static bool is_smaller(const nm_wide *a, const nm_wide *b) {
    if (a->size != b->size)
        return a->size < b->size;
    for (int i = a->size - 1; i >= 0; i--) {
        if (a->limbs[i] != b->limbs[i])
            return a->limbs[i] < b->limbs[i];
    }
    return false;
}

static void add(nm_wide *sum, int sign, const nm_wide *term) {
    bool term_leads = is_smaller(sum, term), subtracts = sum->sign != sign * term->sign;
    const nm_wide *large = term_leads ? term : sum, *small = term_leads ? sum : term;
    int size = large->size;
    __int128 carry = 0;
    for (int i = 0; i < size; i++) {
        __int128 other = limb_at(small, i);
        carry += large->limbs[i] + (subtracts ? -other : other);
        sum->limbs[i] = (uint64_t)carry;
        carry >>= 64;
    }
    sum->limbs[size] = (uint64_t)carry;
    sum->size = size + 1;
    if (term_leads)
        sum->sign = sign * term->sign;
    trim(sum);
}

void nm_wide_add_product(nm_wide *sum, int sign, const nm_wide *a, const nm_wide *b) {
    if (!a->sign || !b->sign)
        return;
    nm_wide product;
    nm_wide_multiply(&product, a, b);
    add(sum, sign, &product);
}

static double leading_limbs(const nm_wide *a) {
    return (double)limb_at(a, a->size - 1) * 0x1p64 + (double)limb_at(a, a->size - 2);
}

double nm_wide_ratio(const nm_wide *a, const nm_wide *b) {
    return ldexp(a->sign * b->sign * leading_limbs(a) / leading_limbs(b), 64 * (a->size - b->size));
}

int64_t nm_wide_floor(bool *inexact, const nm_wide *a, const nm_wide *b) {
    int64_t quotient = (int64_t)floor(nm_wide_ratio(a, b));
    nm_wide rest = *a, guess;
    nm_wide_set(&guess, quotient);
    nm_wide_add_product(&rest, -1, &guess, b);
    for (; rest.sign < 0; quotient--)
        add(&rest, 1, b);
    for (; !is_smaller(&rest, b); quotient++)
        add(&rest, -1, b);
    *inexact = rest.sign != 0;
    return quotient;
}
