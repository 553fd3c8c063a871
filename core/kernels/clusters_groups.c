// Clusters that group ids decide or divide.
#include "core/base/parallel.h"
#include "core/kernels/clusters.h"
#include "core/kernels/grouping.h"

typedef struct grouped {
    nm_ctx *ctx;
    const nm_groups *groups;
    const nm_float3 *positions;
    float distance;
    int32_t *leaders;
} grouped;

static bool cluster_group(const grouped *job, const int32_t *members, int count) {
    NM_AUTO nm_float3 *positions = nm_array_gathered(job->ctx, NM_VECTOR, job->positions, members, count);
    NM_TRY(positions);
    NM_AUTO int32_t *leaders =
        nm_cluster_by_distance(job->ctx, positions, count, &(nm_mask){NULL, count}, job->distance, NM_CLAIM_BY_INDEX);
    NM_TRY(leaders);
    for (int i = 0; i < count; i++)
        job->leaders[members[i]] = members[leaders[i]];
    return true;
}

static void cluster_groups(void *data, int begin, int end) {
    const grouped *job = data;
    for (const int32_t *at = job->groups->offsets + begin; at < job->groups->offsets + end; at++) {
        if (at[1] - at[0] > 1 && !cluster_group(job, job->groups->indices + at[0], at[1] - at[0]))
            return;
    }
}

int32_t *nm_cluster_within_groups(nm_ctx *ctx, const nm_float3 *positions, int count, const nm_mask *mask,
                                  nm_column group_ids, float distance) {
    NM_AUTO int32_t *leaders = nm_array_indices(ctx, count);
    NM_AUTO const nm_groups *groups = nm_groups_by_id(ctx, group_ids, mask, NM_GROUPS_AS_THEY_APPEAR);
    grouped job = {ctx, groups, positions, distance, leaders};
    NM_TRY(leaders && groups &&
           nm_parallel_for(ctx, groups->count, nm_group_grain(groups, NM_GRAIN / 8), cluster_groups, &job));
    return NM_TAKE(leaders);
}

int32_t *nm_cluster_by_id(nm_ctx *ctx, nm_column ids, int count, const nm_mask *mask) {
    NM_AUTO int32_t *leaders = nm_array_indices(ctx, count);
    NM_AUTO const nm_groups *groups = nm_groups_by_id(ctx, ids, mask, NM_GROUPS_AS_THEY_APPEAR);
    NM_TRY(leaders && groups);
    for (int group = 0, at = 0; group < groups->count; group++) {
        for (int32_t first = groups->indices[at]; at < groups->offsets[group + 1]; at++) {
            NM_TRY(nm_poll_at(ctx, at));
            leaders[groups->indices[at]] = first;
        }
    }
    return NM_TAKE(leaders);
}
