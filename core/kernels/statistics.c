#include "core/kernels/statistics.h"

enum { DIGITS = 256, SUM_RUN = 1024, FEW = 16 };

// A float's bits, changed so that they count up as its value does.
static uint32_t rank_of(uint32_t bits) {
    return bits ^ (bits >> 31 ? UINT32_MAX : 1u << 31);
}

static bool sort_by_digit(nm_ctx *ctx, uint32_t *out, const uint32_t *bits, int count, int shift) {
    int32_t starts[DIGITS + 1] = {0};
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        starts[1 + (rank_of(bits[i]) >> shift) % DIGITS]++;
    }
    for (int digit = 0; digit < DIGITS; digit++)
        starts[digit + 1] += starts[digit];
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        out[starts[(rank_of(bits[i]) >> shift) % DIGITS]++] = bits[i];
    }
    return true;
}

bool nm_sort_floats(nm_ctx *ctx, float *values, int count) {
    uint32_t *bits = (uint32_t *)values;
    NM_AUTO uint32_t *spare = NM_NEW(ctx, uint32_t, count);
    return spare && sort_by_digit(ctx, spare, bits, count, 0) && sort_by_digit(ctx, bits, spare, count, 8) &&
           sort_by_digit(ctx, spare, bits, count, 16) && sort_by_digit(ctx, bits, spare, count, 24);
}

float nm_median_of_sorted(const float *values, int count) {
    return count % 2 ? values[count / 2] : 0.5f * (values[count / 2] + values[count / 2 - 1]);
}

static float float_of(uint32_t rank) {
    return (union {
               uint32_t bits;
               float number;
           }){rank ^ (rank >> 31 ? 1u << 31 : UINT32_MAX)}
        .number;
}

// The ranks among which the one at `place` lies, and the greatest of those that were dropped below them.
typedef struct selection {
    uint32_t *ranks;
    int count, place;
    uint32_t below;
} selection;

static bool narrow_by_digit(nm_ctx *ctx, selection *s, int shift) {
    uint32_t *ranks = s->ranks, digit = 0, below = s->below;
    int32_t sizes[DIGITS] = {0}, count = s->count, kept = 0;
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        sizes[(ranks[i] >> shift) % DIGITS]++;
    }
    for (; s->place >= sizes[digit]; digit++)
        s->place -= sizes[digit];
    for (int i = 0; i < count && sizes[digit] < count; i++) {
        uint32_t rank = ranks[i], own = (rank >> shift) % DIGITS;
        below = NM_MAX(below, rank & -(uint32_t)(own < digit));
        ranks[kept] = rank;
        kept += own == digit;
    }
    s->count = sizes[digit];
    s->below = below;
    return true;
}

// A radix selection, from the highest digit down.
bool nm_median(nm_ctx *ctx, float *median, float *values, int count) {
    uint32_t *ranks = (uint32_t *)values;
    for (int i = 0; i < count; i++)
        ranks[i] = rank_of(ranks[i]);
    selection s = {ranks, count, count / 2};
    for (int shift = 24; shift >= 0 && s.count > FEW; shift -= 8)
        NM_TRY(narrow_by_digit(ctx, &s, shift));
    for (int i = 1; i < s.count; i++) { // few are left, or they are all equal
        uint32_t rank = ranks[i];
        int at = i;
        for (; at > 0 && ranks[at - 1] > rank; at--)
            ranks[at] = ranks[at - 1];
        ranks[at] = rank;
    }
    float upper = float_of(ranks[s.place]), lower = float_of(s.place > 0 ? ranks[s.place - 1] : s.below);
    *median = count % 2 ? upper : 0.5f * (upper + lower);
    return true;
}

bool nm_float_extremes(nm_ctx *ctx, float *low, float *high, const float *values, int count) {
    float least = values[0], most = values[0];
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        least = NM_MIN(least, values[i]);
        most = NM_MAX(most, values[i]);
    }
    *low = least;
    *high = most;
    return true;
}

bool nm_float_sum(nm_ctx *ctx, float *sum, const float *values, int count) {
    *sum = 0;
    for (int left = count; left > 0; left -= SUM_RUN) {
        NM_TRY(nm_poll(ctx));
        float run = 0;
        for (int i = 0; i < NM_MIN(left, SUM_RUN); i++)
            run += *values++;
        *sum += run;
    }
    return true;
}

bool nm_float_variance(nm_ctx *ctx, float *variance, const float *values, int count, float mean) {
    float sum = 0;
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        sum += (values[i] - mean) * (values[i] - mean);
    }
    *variance = count > 1 ? sum / (float)count : 0;
    return true;
}
