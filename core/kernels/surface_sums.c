#include "core/kernels/surface_sums.h"

#include "core/base/parallel.h"
#include "core/geometry/array.h"
#include "core/geometry/mesh_topology.h"

enum { SUM_GRAIN = 2048 };

// What a point is needed for, as bits.
typedef uint8_t need;
enum { IN_A_SUM = 1, IN_A_PATCH = 2 };

typedef struct term_list {
    const nm_weighted_point *terms;
    int count;
} term_list;

typedef struct summing {
    nm_ctx *ctx;
    nm_refinement nested;
    int controls;
    need *needs;                // by point
    term_list *lists;           // by point, less the controls
    const int32_t *wave;        // sums that read none of each other
    nm_weighted_point **blocks; // hold the lists: one for each range of each wave
    int block_count, first_block;
} summing;

static void release_summing(summing *job) {
    for (int i = 0; job->blocks && i < job->block_count; i++)
        nm_release(job->blocks[i]);
    nm_release(job->blocks);
    nm_release(job->needs);
    nm_release(job->lists);
}

static term_list nested_terms(const summing *job, int sum) {
    const int32_t *offsets = job->nested.offsets + sum;
    return (term_list){job->nested.terms + offsets[0], offsets[1] - offsets[0]};
}

static bool mark_needs(const summing *job, const int32_t *patch_points, int point_count) {
    need *needs = job->needs;
    for (int i = 0; i < point_count; i++)
        needs[patch_points[i]] = IN_A_PATCH;
    for (int sum = job->nested.count - 1; sum >= 0; sum--) {
        NM_TRY(nm_poll_at(job->ctx, sum));
        term_list own = needs[job->nested.targets[sum]] ? nested_terms(job, sum) : (term_list){0};
        for (int i = 0; i < own.count; i++)
            needs[own.terms[i].point] |= IN_A_SUM;
    }
    return true;
}

// Wave 0 holds the sums that are not needed, and each later one reads only controls and earlier waves.
static const nm_groups *waves_of(const summing *job) {
    NM_AUTO int32_t *by_point = NM_NEW_ZEROED(job->ctx, int32_t, (int64_t)job->controls + job->nested.count);
    NM_AUTO int32_t *by_sum = NM_NEW_ZEROED(job->ctx, int32_t, job->nested.count);
    NM_TRY(by_point && by_sum);
    int last = 0;
    for (int sum = 0; sum < job->nested.count; sum++) {
        NM_TRY(nm_poll_at(job->ctx, sum));
        int target = job->nested.targets[sum], latest = 0;
        if (!job->needs[target])
            continue;
        term_list own = nested_terms(job, sum);
        for (int i = 0; i < own.count; i++)
            latest = NM_MAX(latest, by_point[own.terms[i].point]);
        by_sum[sum] = by_point[target] = latest + 1;
        last = NM_MAX(last, latest + 1);
    }
    return nm_groups_by_key(job->ctx, by_sum, job->nested.count, last + 1);
}

// The weight that a control has so far, if `sum` is the one being made.
typedef struct share {
    float weight;
    int32_t sum;
} share;

// Controls come in the order in which they are met, which rounds as Blender does. Needs room for one to spare.
static int expand(const summing *job, nm_weighted_point *restrict out, share *restrict shares, int sum) {
    int count = 0;
    term_list own = nested_terms(job, sum);
    for (const nm_weighted_point *term = own.terms; term < own.terms + own.count; term++) {
        if (term->weight == 0)
            continue;
        nm_weighted_point control = {term->point, 1};
        term_list parts =
            term->point < job->controls ? (term_list){&control, 1} : job->lists[term->point - job->controls];
        for (int i = 0; i < parts.count; i++) {
            share *at = &shares[parts.terms[i].point];
            out[count].point = parts.terms[i].point;
            count += at->sum != sum + 1;
            *at = (share){at->weight + parts.terms[i].weight * term->weight, sum + 1};
        }
    }
    for (int i = 0; i < count; i++) {
        out[i].weight = shares[out[i].point].weight;
        shares[out[i].point].weight = 0;
    }
    return count;
}

static bool expand_some(const summing *job, nm_weighted_point **block, const int32_t *sums, int count) {
    NM_AUTO share *shares = NM_NEW_ZEROED(job->ctx, share, job->controls);
    NM_TRY(shares);
    int64_t used = 0, room = 0;
    for (int i = 0; i < count; i++) {
        if (room <= used + job->controls) {
            room = NM_MAX(2 * used, 16 * count) + job->controls + 1;
            NM_TRY(nm_poll(job->ctx) && NM_RESERVE(job->ctx, *block, room));
        }
        used += job->lists[job->nested.targets[sums[i]] - job->controls].count =
            expand(job, *block + used, shares, sums[i]);
    }
    const nm_weighted_point *terms = *block;
    for (int i = 0; i < count; i++) {
        term_list *list = &job->lists[job->nested.targets[sums[i]] - job->controls];
        list->terms = terms;
        terms += list->count;
    }
    return true;
}

static void expand_range(void *data, int begin, int end) {
    const summing *job = data;
    expand_some(job, &job->blocks[job->first_block + begin / SUM_GRAIN], job->wave + begin, end - begin);
}

static bool expand_all(summing *job) {
    NM_AUTO const nm_groups *waves = waves_of(job);
    NM_TRY(waves && (job->lists = NM_NEW(job->ctx, term_list, job->nested.count)));
    job->block_count = job->nested.count / SUM_GRAIN + waves->count;
    NM_TRY(job->blocks = NM_NEW_ZEROED(job->ctx, nm_weighted_point *, job->block_count));
    for (int wave = 1; wave < waves->count; wave++) {
        int count = waves->offsets[wave + 1] - waves->offsets[wave];
        job->wave = waves->indices + waves->offsets[wave];
        NM_TRY(nm_parallel_for(job->ctx, count, SUM_GRAIN, expand_range, job));
        job->first_block += nm_range_count(count, SUM_GRAIN);
    }
    return true;
}

static term_list final_terms(const summing *job, int sum) {
    return job->lists ? job->lists[job->nested.targets[sum] - job->controls] : nested_terms(job, sum);
}

typedef struct packing {
    const summing *sums;
    const int32_t *kept, *numbers, *offsets;
    nm_weighted_point *terms;
} packing;

static void pack_range(void *data, int begin, int end) {
    const packing job = *(const packing *)data;
    for (int i = begin; i < end; i++) {
        term_list own = final_terms(job.sums, job.kept[i]);
        nm_weighted_point *out = job.terms + job.offsets[i];
        for (int k = 0; k < own.count; k++)
            out[k] = (nm_weighted_point){job.numbers[own.terms[k].point], own.terms[k].weight};
    }
}

bool nm_surface_keep_sums(nm_ctx *ctx, nm_surface_patches *set, int32_t *patch_points, int point_count,
                          const nm_refinement *refinement, bool direct) {
    __attribute__((cleanup(release_summing))) summing job = {ctx, *refinement, set->control_count};
    NM_TRY(nm_check_count(ctx, (int64_t)job.controls + refinement->count, "refined points"));
    NM_TRY(job.needs = NM_NEW_ZEROED(ctx, need, job.controls + refinement->count));
    NM_TRY(mark_needs(&job, patch_points, point_count) && (!direct || expand_all(&job)));

    NM_AUTO int32_t *numbers = nm_array_indices(ctx, job.controls + refinement->count);
    NM_AUTO int32_t *kept = NM_NEW(ctx, int32_t, refinement->count);
    NM_TRY(numbers && kept);
    int count = 0;
    for (int sum = 0; sum < refinement->count; sum++) {
        kept[count] = sum;
        numbers[refinement->targets[sum]] = job.controls + count;
        count += job.needs[refinement->targets[sum]] >= (direct ? IN_A_PATCH : IN_A_SUM);
    }
    int32_t *offsets = NM_NEW(ctx, int32_t, count + 1);
    NM_TRY(set->sum_offsets = offsets);
    for (int i = 0; i < count; i++)
        offsets[i] = final_terms(&job, kept[i]).count;
    NM_TRY(nm_sizes_to_offsets(ctx, offsets, count, "terms of refined points"));
    nm_weighted_point *terms = NM_NEW(ctx, nm_weighted_point, offsets[count]);
    NM_TRY(set->terms = terms);
    set->sum_count = count;
    set->bytes += nm_block_bytes(offsets) + nm_block_bytes(terms);
    for (int i = 0; i < point_count; i++)
        patch_points[i] = numbers[patch_points[i]];
    return nm_parallel_for(ctx, count, SUM_GRAIN, pack_range, &(packing){&job, kept, numbers, offsets, terms});
}
