#include "core/kernels/group_statistics.h"

#include "core/base/stoppable.h"
#include "core/kernels/group_totals.h"
#include "core/kernels/grouping.h"
#include "core/kernels/sort.h"
#include "core/kernels/statistics.h"

#include <float.h>
#include <string.h>

enum { MOST_FOR_INSERTION = 64 };

typedef struct summary {
    nm_ctx *ctx;
    nm_statistic statistic;
    nm_type type;
    nm_column values;
    const nm_groups *groups;
    bool is_single; // `out` has one element
    void *out;
    float *scratch; // a float for each element, for medians
} summary;

// One component of the values of one group.
typedef struct series {
    const void *values;
    size_t stride;
    const int32_t *members; // NULL for all elements
    int count;
} series;

NM_INLINE size_t member_at(series group, int i) {
    return group.members ? group.members[i] : i;
}

#define VALUE_AT(group, type, i) (((const type *)(group).values)[member_at(group, i) * (group).stride])

typedef union number {
    float f;
    int32_t i;
} number;

// Writes running totals to `out`, unless it is NULL.
NM_INLINE number add_up(number *out, int width, bool leading, series group, bool is_int) {
    float sum = 0;
    int32_t whole_sum = 0;
    for (int i = 0; i < group.count; i++) {
        number *at = out ? &out[member_at(group, i) * width] : NULL;
        if (is_int) {
            int32_t before = whole_sum;
            whole_sum += VALUE_AT(group, int32_t, i);
            if (at)
                at->i = leading ? whole_sum : before;
        } else {
            float before = sum;
            sum += VALUE_AT(group, float, i);
            if (at)
                at->f = leading ? sum : before;
        }
    }
    return is_int ? (number){.i = whole_sum} : (number){.f = sum};
}

// Passes over NaN.
static number extreme_of(series group, bool is_int, bool least) {
    number extreme = is_int ? (number){.i = least ? INT32_MAX : INT32_MIN} : (number){.f = least ? FLT_MAX : -FLT_MAX};
    for (int i = 0; i < group.count; i++) {
        number value = VALUE_AT(group, number, i);
        if (is_int)
            extreme.i = least ? NM_MIN(extreme.i, value.i) : NM_MAX(extreme.i, value.i);
        else
            extreme.f = least ? NM_MIN(extreme.f, value.f) : NM_MAX(extreme.f, value.f);
    }
    return extreme;
}

// Without groups, which is the only way here, Blender adds four at a time.
static float mean_of(series group) {
    float sum = 0;
    int i = 0;
    for (; group.count - i >= 4; i += 4)
        sum += (VALUE_AT(group, float, i) + VALUE_AT(group, float, i + 1)) +
               (VALUE_AT(group, float, i + 2) + VALUE_AT(group, float, i + 3));
    for (; i < group.count; i++)
        sum += VALUE_AT(group, float, i);
    return sum / (float)group.count;
}

static float variance_of(series group) {
    float mean = mean_of(group), sum = 0;
    for (int i = 0; i < group.count; i++)
        sum += (VALUE_AT(group, float, i) - mean) * (VALUE_AT(group, float, i) - mean);
    return sum / (float)group.count;
}

static float median_of(nm_ctx *ctx, float *sorted, series group) {
    bool is_small = group.count <= MOST_FOR_INSERTION;
    for (int i = 0; i < group.count; i++) {
        NM_TRY(nm_poll_at(ctx, i + 1));
        float value = VALUE_AT(group, float, i);
        int at = i;
        for (; is_small && at > 0 && nm_float_sort_key(sorted[at - 1]) > nm_float_sort_key(value); at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = isnan(value) ? NAN : value;
    }
    if (is_small)
        return nm_median_of_sorted(sorted, group.count);
    float median = 0;
    return nm_median(ctx, &median, sorted, group.count) ? median : 0;
}

static number summarise(const summary *job, series group, int first) {
    bool is_int = job->type == NM_INT;
    switch (job->statistic) {
    case NM_MINIMUM:
    case NM_MAXIMUM:
        return extreme_of(group, is_int, job->statistic == NM_MINIMUM);
    case NM_MEAN:
        return (number){mean_of(group)};
    case NM_MEDIAN:
        return (number){median_of(job->ctx, job->scratch + first, group)};
    case NM_STANDARD_DEVIATION:
        return (number){sqrtf(variance_of(group))};
    case NM_VARIANCE:
        return (number){variance_of(group)};
    default:
        return is_int ? add_up(NULL, 0, false, group, true) : add_up(NULL, 0, false, group, false);
    }
}

static void write_component(const summary *job, number *out, int width, series group, int first) {
    bool leading = job->statistic == NM_LEADING_TOTAL;
    if (job->statistic >= NM_TOTAL) {
        number result = summarise(job, group, first);
        bool polls = job->statistic == NM_MEDIAN; // the others are stoppable
        for (int i = 0; i < (job->is_single ? 1 : group.count) && (!polls || nm_poll_at(job->ctx, i + 1)); i++)
            out[member_at(group, i) * width] = result;
    } else if (job->type == NM_INT) {
        add_up(out, width, leading, group, true);
    } else {
        add_up(out, width, leading, group, false);
    }
}

static void multiply_up(const summary *job, series group) {
    nm_mat4 *out = job->out, total = NM_MAT4_IDENTITY;
    for (int i = 0; i < group.count; i++) {
        nm_mat4 before = total;
        total = nm_mat4_multiply(&before, &NM_AT(job->values, nm_mat4, member_at(group, i)));
        if (job->statistic != NM_TOTAL)
            out[member_at(group, i)] = job->statistic == NM_LEADING_TOTAL ? total : before;
    }
    for (int i = 0; job->statistic == NM_TOTAL && i < (job->is_single ? 1 : group.count); i++)
        out[member_at(group, i)] = total;
}

static void write_groups(void *data, int begin, int end) {
    const summary *job = data;
    int width = nm_types[job->type].lanes;
    for (const int32_t *at = job->groups->offsets + begin; at < job->groups->offsets + end; at++) {
        series group = {.stride = (size_t)job->values.step * width,
                        .members = job->groups->indices ? job->groups->indices + *at : NULL,
                        .count = at[1] - *at};
        if (job->type == NM_MATRIX) {
            multiply_up(job, group);
            continue;
        }
        for (int component = 0; component < width; component++) {
            group.values = (const number *)job->values.data + component;
            write_component(job, (number *)job->out + component, width, group, *at);
        }
    }
}

static bool write_all_groups(summary job, nm_column group_ids, int count) {
    NM_AUTO const nm_groups *groups = job.groups = nm_groups_of_all(job.ctx, group_ids, count);
    NM_AUTO float *scratch = job.scratch = NM_NEW(job.ctx, float, job.statistic == NM_MEDIAN ? count : 0);
    NM_TRY(groups && scratch);
    int grain = nm_group_grain(groups, NM_GRAIN);
    return job.statistic == NM_MEDIAN
               ? nm_parallel_for(job.ctx, groups->count, grain, write_groups, &job)
               : nm_parallel_for_stoppable(job.ctx, groups->count, grain, groups->offsets, write_groups, &job);
}

bool nm_group_statistic(nm_ctx *ctx, nm_column *out, nm_statistic statistic, nm_type type, nm_column values,
                        nm_column group_ids, int count) {
    bool is_single = !group_ids.step && statistic >= NM_TOTAL;
    NM_AUTO void *results = nm_alloc(ctx, is_single ? 1 : count, nm_type_size(type));
    NM_TRY(results);
    if (group_ids.step && statistic != NM_MEDIAN && type != NM_MATRIX)
        NM_TRY(nm_group_totals(ctx, results, statistic, type, values, group_ids, count));
    else
        NM_TRY(write_all_groups((summary){ctx, statistic, type, values, NULL, is_single, results}, group_ids, count));
    *out = (nm_column){NM_TAKE(results), !is_single};
    return true;
}
