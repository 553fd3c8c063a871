#include "core/kernels/subset.h"

#include "core/base/parallel.h"
#include "core/geometry/curves.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/curve_parts.h"
#include "core/kernels/grouping.h"

bool nm_has_varying_attributes(const nm_component *component, nm_domain domain) {
    NM_EACH_ATTRIBUTE (attribute, component) {
        if (attribute->domain == domain && !attribute->single)
            return true;
    }
    return false;
}

typedef struct numbering {
    int32_t *positions;
    const nm_mask *mask;
} numbering;

static void number_chosen(void *data, int begin, int end) {
    const numbering *job = data;
    const nm_mask mask = *job->mask;
    for (int i = begin; i < end; i++)
        job->positions[nm_mask_at(&mask, i)] = i;
}

int32_t *nm_mask_positions(nm_ctx *ctx, const nm_mask *mask, int count) {
    NM_AUTO int32_t *positions = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, count);
    NM_TRY(positions && nm_parallel_for(ctx, mask->count, NM_GRAIN, number_chosen, &(numbering){positions, mask}));
    return NM_TAKE(positions);
}

int32_t *nm_offsets_subset(nm_ctx *ctx, const int32_t *offsets, const nm_mask *kept) {
    const nm_mask mask = *kept;
    NM_AUTO int32_t *subset = NM_NEW(ctx, int32_t, (int64_t)mask.count + 1);
    NM_TRY(subset);
    int32_t total = 0;
    for (int i = 0; i < mask.count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int index = nm_mask_at(&mask, i);
        subset[i] = total;
        total += offsets[index + 1] - offsets[index];
    }
    subset[mask.count] = total;
    return NM_TAKE(subset);
}

typedef struct listing {
    nm_groups groups;
    nm_mask kept;
    const int32_t *offsets;
    int32_t *members;
} listing;

// The range is one of members, so that threads share even a single large group.
static void list_members(void *data, int begin, int end) {
    const listing job = *(const listing *)data;
    for (int at = begin, i = nm_group_containing(job.offsets, job.kept.count, begin); at < end; i++) {
        int from = job.groups.offsets[nm_mask_at(&job.kept, i)] + (at - job.offsets[i]);
        for (int stop = NM_MIN(job.offsets[i + 1], end); at < stop; at++, from++)
            job.members[at] = job.groups.indices ? job.groups.indices[from] : from;
    }
}

int32_t *nm_members_of(nm_ctx *ctx, nm_groups groups, const nm_mask *kept, const int32_t *offsets) {
    NM_AUTO int32_t *members = NM_NEW(ctx, int32_t, offsets[kept->count]);
    listing job = {groups, *kept, offsets, members};
    NM_TRY(members && nm_parallel_for(ctx, offsets[kept->count], NM_GRAIN, list_members, &job));
    return NM_TAKE(members);
}

const nm_groups *nm_groups_subset(nm_ctx *ctx, const nm_groups *groups, const nm_mask *kept) {
    if (kept->count == groups->count)
        return nm_retain(groups);
    NM_AUTO nm_groups *subset = nm_groups_new(ctx, kept->count);
    NM_TRY(subset && (subset->offsets = nm_offsets_subset(ctx, groups->offsets, kept)) &&
           (subset->indices = nm_members_of(ctx, *groups, kept, subset->offsets)));
    return NM_TAKE(subset);
}

bool nm_attributes_subset(nm_ctx *ctx, nm_component *target, const nm_component *source, nm_domain domain,
                          const nm_mask *kept) {
    NM_AUTO const int32_t *indices = nm_retain(kept->indices);
    if (!indices && kept->count < source->size[domain])
        NM_TRY(indices = nm_array_indices(ctx, kept->count));
    return nm_attributes_gather(ctx, target, domain, source, domain, indices, NULL);
}

nm_points *nm_points_subset(nm_ctx *ctx, const nm_points *points, const nm_mask *kept) {
    if (kept->count == points->size[NM_POINT])
        return nm_retain(points);
    NM_AUTO nm_points *subset = nm_points_new(ctx, kept->count);
    NM_TRY(subset && nm_attributes_subset(ctx, subset, points, NM_POINT, kept));
    return NM_TAKE(subset);
}

// Both give `subset` the references that the kept instances use, in their old order.
static bool keep_references(nm_ctx *ctx, nm_instances *subset, int32_t *out, const nm_instances *instances,
                            const nm_mask *kept) {
    NM_AUTO int32_t *renumbered = NM_NEW_ZEROED(ctx, int32_t, instances->reference_count);
    NM_TRY(renumbered);
    for (int i = 0; i < kept->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        out[i] = instances->reference_index[nm_mask_at(kept, i)];
        renumbered[out[i]] = true;
    }
    for (int i = 0; i < instances->reference_count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        if (renumbered[i])
            NM_TRY((renumbered[i] = nm_reference_append(ctx, subset, instances->references[i])) >= 0);
    }
    return nm_gather(ctx, out, NM_INT, renumbered, out, kept->count);
}

// In time that does not depend on the references that go, for those who take many small subsets.
static bool keep_few_references(nm_ctx *ctx, nm_instances *subset, int32_t *out, const nm_instances *instances,
                                const nm_mask *kept) {
    for (int i = 0; i < kept->count; i++)
        out[i] = instances->reference_index[nm_mask_at(kept, i)];
    NM_AUTO const nm_groups *users =
        nm_groups_by_id(ctx, (nm_column){out, 1}, &(nm_mask){NULL, kept->count}, NM_GROUPS_BY_ID);
    NM_TRY(users);
    for (int group = 0, at = 0; group < users->count; group++) {
        NM_TRY(nm_poll_at(ctx, group) &&
               nm_reference_append(ctx, subset, instances->references[out[users->indices[at]]]) >= 0);
        for (; at < users->offsets[group + 1]; at++)
            out[users->indices[at]] = group;
    }
    return true;
}

nm_instances *nm_instances_listed(nm_ctx *ctx, const nm_instances *instances, const nm_mask *kept) {
    NM_AUTO nm_instances *subset = nm_instances_new(ctx, kept->count);
    nm_topology topology;
    NM_TRY(subset && nm_topology_edit(ctx, &topology, subset));
    bool are_few = kept->count < instances->reference_count / 64;
    NM_TRY((are_few ? keep_few_references : keep_references)(ctx, subset, topology.reference_index, instances, kept));
    NM_TRY(nm_attributes_subset(ctx, subset, instances, NM_INSTANCE, kept));
    return NM_TAKE(subset);
}

nm_instances *nm_instances_subset(nm_ctx *ctx, const nm_instances *instances, const nm_mask *kept) {
    return kept->count == instances->size[NM_INSTANCE] ? nm_retain(instances)
                                                       : nm_instances_listed(ctx, instances, kept);
}

// The points and the curves that stay, and the offsets that they make.
typedef struct curve_choice {
    nm_mask points, curves;
    const int32_t *offsets;
} curve_choice;

static void release_choice(curve_choice *choice) {
    nm_release(choice->points.indices);
    nm_release(choice->curves.indices);
    nm_release(choice->offsets);
}

static bool choose_by_curve(nm_ctx *ctx, curve_choice *choice, const nm_curves *curves, const nm_mask *kept) {
    choice->curves = (nm_mask){nm_retain(kept->indices), kept->count};
    const int32_t *offsets = choice->offsets = nm_offsets_subset(ctx, curves->offsets, kept);
    NM_TRY(offsets);
    choice->points = (nm_mask){nm_members_of(ctx, (nm_groups){curves->offsets}, kept, offsets), offsets[kept->count]};
    return choice->points.indices != NULL;
}

static bool choose_by_point(nm_ctx *ctx, curve_choice *choice, const nm_curves *curves, const nm_mask *kept) {
    int most = NM_MIN(curves->size[NM_CURVE], kept->count);
    NM_AUTO int32_t *starts = NM_NEW(ctx, int32_t, (int64_t)most + 1);
    NM_AUTO int32_t *chosen = NM_NEW(ctx, int32_t, most);
    NM_TRY(starts && chosen);
    int count = 0;
    for (int i = 0, curve = -1; i < kept->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int point = nm_mask_at(kept, i);
        if (point < curves->offsets[curve + 1])
            continue;
        curve++;
        if (point >= curves->offsets[curve + 1])
            curve = nm_group_containing(curves->offsets, curves->size[NM_CURVE], point);
        starts[count] = i;
        chosen[count++] = curve;
    }
    starts[count] = kept->count;
    choice->points = (nm_mask){nm_retain(kept->indices), kept->count};
    choice->curves = (nm_mask){count < curves->size[NM_CURVE] ? NM_TAKE(chosen) : NULL, count};
    choice->offsets = nm_alloc_copy(ctx, starts, (int64_t)count + 1, sizeof *starts);
    return choice->offsets != NULL;
}

// A curve has a knot for each point, which goes with that point, and then a tail whose length its order sets.
static bool keep_custom_knots(nm_ctx *ctx, nm_curves *subset, const nm_curves *curves, const nm_mask *points) {
    size_t available = nm_block_bytes(curves->custom_knots) / sizeof(float);
    NM_AUTO int32_t *positions = nm_mask_positions(ctx, points, curves->size[NM_POINT]);
    NM_AUTO float *knots = NM_NEW(ctx, float, available);
    NM_TRY(positions && knots);
    nm_curve_view view = nm_curve_view_of(curves);
    size_t read = 0, written = 0;
    for (int i = 0; i < curves->size[NM_CURVE]; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_curve curve = nm_curve_at(&view, i);
        size_t first_written = written;
        for (int64_t k = 0, count = nm_custom_knot_count(&view, i); k < count && read < available; k++, read++) {
            if (k < curve.size ? positions[curve.first + k] >= 0 : written > first_written)
                knots[written++] = curves->custom_knots[read];
        }
    }
    if (written > 0)
        NM_TRY(subset->custom_knots = nm_alloc_copy(ctx, knots, (int64_t)written, sizeof *knots));
    return true;
}

nm_curves *nm_curves_subset(nm_ctx *ctx, const nm_curves *curves, nm_domain domain, const nm_mask *kept) {
    if (kept->count == curves->size[domain])
        return nm_retain(curves);
    __attribute__((cleanup(release_choice))) curve_choice choice = {0};
    NM_TRY((domain == NM_CURVE ? choose_by_curve : choose_by_point)(ctx, &choice, curves, kept));
    NM_AUTO nm_curves *subset = nm_curves_new(ctx, choice.points.count, choice.curves.count);
    NM_TRY(subset);
    nm_topology_replace(subset, &subset->offsets, NM_TAKE(choice.offsets));
    NM_TRY(nm_component_inherit(ctx, subset, curves) &&
           nm_attributes_subset(ctx, subset, curves, NM_POINT, &choice.points) &&
           nm_attributes_subset(ctx, subset, curves, NM_CURVE, &choice.curves));
    NM_TRY(!curves->custom_knots || keep_custom_knots(ctx, subset, curves, &choice.points));
    if (choice.curves.count < curves->size[NM_CURVE])
        nm_curves_drop_unused(subset);
    return NM_TAKE(subset);
}
