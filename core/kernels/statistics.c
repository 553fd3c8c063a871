#include "core/kernels/statistics.h"

enum { DIGITS = 256, SUM_RUN = 1024 };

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
