#include "core/kernels/merge_parts.h"

#include "core/geometry/mesh_topology.h"
#include "core/geometry/mix.h"
#include "core/kernels/subset.h"

typedef struct following {
    const int32_t *leaders;
    bool *leads;
    int32_t *renumbered;
} following;

static void flag_leaders(void *data, int begin, int end) {
    const following job = *(const following *)data;
    for (int i = begin; i < end; i++)
        job.leads[i] = job.leaders[i] == i;
}

static void follow_leaders(void *data, int begin, int end) {
    const following job = *(const following *)data;
    for (int i = begin; i < end; i++) {
        if (job.leaders[i] != i && job.leaders[i] >= 0)
            job.renumbered[i] = job.renumbered[job.leaders[i]];
    }
}

bool nm_merged_from_leaders(nm_ctx *ctx, nm_merged *out, const int32_t *leaders, int count) {
    NM_AUTO bool *leads = NM_NEW(ctx, bool, count);
    following job = {leaders, leads};
    NM_TRY(leads && nm_parallel_for(ctx, count, 4 * NM_GRAIN, flag_leaders, &job) &&
           nm_mask_from_flags(ctx, &out->leaders, leads, count, true));
    NM_TRY(job.renumbered = out->renumbered = nm_mask_positions(ctx, &out->leaders, count));
    return out->leaders.count == count || nm_parallel_for(ctx, count, NM_GRAIN, follow_leaders, &job);
}

bool nm_attributes_merge(nm_ctx *ctx, nm_component *target, const nm_component *source, nm_domain domain,
                         const int32_t *renumbered) {
    int count = target->size[domain];
    NM_AUTO const nm_groups *groups = NULL;
    NM_EACH_ATTRIBUTE (attribute, source) {
        if (attribute->domain != domain)
            continue;
        if (attribute->single) {
            NM_TRY(nm_attribute_repeat(ctx, target, attribute));
            continue;
        }
        NM_TRY(groups || (groups = nm_groups_by_key(ctx, renumbered, source->size[domain], count)));
        NM_AUTO void *means = nm_alloc(ctx, count, nm_type_size(attribute->type));
        NM_TRY(means && nm_mix_shares(ctx, means, attribute->type, attribute->data, *groups) &&
               nm_attribute_put(ctx, target, attribute->name, domain, attribute->type, NM_TAKE(means)));
    }
    return true;
}

bool nm_repeats_new(nm_ctx *ctx, nm_repeats *out, int capacity, int anchor_count) {
    int64_t homes = 2 * (int64_t)capacity;
    NM_TRY(nm_check_count(ctx, homes + NM_NEAR_PROBES, "slots to find repeats in"));
    out->slot_count = (uint32_t)(homes + NM_NEAR_PROBES);
    out->slots_per_anchor = ((uint64_t)homes << 32) / (uint64_t)NM_MAX(anchor_count, 1);
    out->slots = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, (int)out->slot_count);
    return out->slots != NULL;
}
