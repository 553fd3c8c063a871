#include "core/kernels/group_totals.h"

#include "core/base/stoppable.h"
#include "core/kernels/grouping.h"

#include <float.h>

typedef union number {
    float f;
    int32_t i;
} number;

typedef enum step { ADD, ADD_SQUARED_DEVIATION, LEAD, TRAIL, LEAST, MOST } step;

typedef struct tally {
    nm_ctx *ctx;
    nm_type type;
    nm_column values;
    const int32_t *groups; // of each element
    int count;
    number *running;     // for each component of each group
    const number *means; // likewise
    number *out;
} tally;

// The extremes pass over NaN.
NM_INLINE number combined(number running, number value, step kind, bool is_int) {
    if (kind == LEAST)
        return is_int ? (number){.i = NM_MIN(running.i, value.i)} : (number){NM_MIN(running.f, value.f)};
    if (kind == MOST)
        return is_int ? (number){.i = NM_MAX(running.i, value.i)} : (number){NM_MAX(running.f, value.f)};
    return is_int ? (number){.i = running.i + value.i} : (number){running.f + value.f};
}

NM_INLINE void take_range(tally t, int begin, int end, step kind, size_t width, bool is_int) {
    for (int i = begin; i < end; i++) {
        const number *element = (const number *)t.values.data + i * width * t.values.step;
        size_t first = t.groups[i] * width;
#pragma GCC unroll 3
        for (size_t n = 0; n < width; n++) {
            number value = element[n], before = t.running[first + n];
            if (kind == ADD_SQUARED_DEVIATION)
                value.f = (value.f - t.means[first + n].f) * (value.f - t.means[first + n].f);
            number after = combined(before, value, kind, is_int);
            t.running[first + n] = after;
            if (kind == LEAD || kind == TRAIL)
                t.out[i * width + n] = kind == LEAD ? after : before;
        }
    }
}

// In the order of the elements, which is the order within each group.
NM_INLINE bool take_all(const tally *t, step kind) {
    for (int begin = 0, end; begin < t->count; begin = end) {
        NM_TRY(nm_poll(t->ctx));
        end = begin + NM_MIN(NM_GRAIN, t->count - begin);
        if (t->type == NM_VECTOR)
            take_range(*t, begin, end, kind, 3, false);
        else if (t->type == NM_INT)
            take_range(*t, begin, end, kind, 1, true);
        else
            take_range(*t, begin, end, kind, 1, false);
    }
    return true;
}

static bool find_extremes(const tally *t, int64_t total_count, bool least) {
    number start =
        t->type == NM_INT ? (number){.i = least ? INT32_MAX : INT32_MIN} : (number){least ? FLT_MAX : -FLT_MAX};
    for (int64_t i = 0; i < total_count; i++)
        t->running[i] = start;
    return least ? take_all(t, LEAST) : take_all(t, MOST);
}

static void divide_by_sizes(const tally *t, const int32_t *sizes, int group_count) {
    size_t width = nm_types[t->type].lanes;
    for (int group = 0; group < group_count; group++) {
        for (size_t n = 0; n < width; n++)
            t->running[group * width + n].f /= (float)sizes[group];
    }
}

static bool find_moments(const tally *t, nm_statistic statistic, int group_count, int64_t total_count) {
    NM_AUTO int32_t *sizes = NM_NEW_ZEROED(t->ctx, int32_t, group_count);
    NM_AUTO number *spare = NM_NEW_ZEROED(t->ctx, number, statistic == NM_MEAN ? 0 : total_count);
    NM_TRY(sizes && spare);
    NM_FOR_POLLING (t->ctx, i, t->count)
        sizes[t->groups[i]]++;
    tally means = *t, variances = *t;
    if (statistic != NM_MEAN)
        variances.means = means.running = spare;
    NM_TRY(take_all(&means, ADD));
    divide_by_sizes(&means, sizes, group_count);
    if (statistic == NM_MEAN)
        return true;
    NM_TRY(take_all(&variances, ADD_SQUARED_DEVIATION));
    divide_by_sizes(&variances, sizes, group_count);
    for (int64_t i = 0; statistic == NM_STANDARD_DEVIATION && i < total_count; i++)
        t->running[i].f = sqrtf(t->running[i].f);
    return true;
}

bool nm_group_totals(nm_ctx *ctx, void *out, nm_statistic statistic, nm_type type, nm_column values,
                     nm_column group_ids, int count) {
    int group_count = 0;
    NM_AUTO const int32_t *groups = nm_number_groups(ctx, &group_count, group_ids, &(nm_mask){NULL, count});
    int64_t total_count = (int64_t)group_count * nm_types[type].lanes;
    NM_AUTO number *running = NM_NEW_ZEROED(ctx, number, total_count);
    NM_TRY(groups && running);
    const tally t = {ctx, type, values, groups, count, running, .out = out};
    if (statistic < NM_TOTAL)
        return statistic == NM_LEADING_TOTAL ? take_all(&t, LEAD) : take_all(&t, TRAIL);
    if (statistic == NM_TOTAL)
        NM_TRY(take_all(&t, ADD));
    else if (statistic < NM_MEAN)
        NM_TRY(find_extremes(&t, total_count, statistic == NM_MINIMUM));
    else
        NM_TRY(find_moments(&t, statistic, group_count, total_count));
    return nm_gather(ctx, out, type, running, groups, count);
}
