#include "core/kernels/reorder.h"

#include "core/geometry/curves.h"
#include "core/kernels/grouping.h"
#include "core/kernels/subset.h"

int32_t *nm_order_by_id_and_weight(nm_ctx *ctx, int count, const nm_mask *chosen, nm_column ids, nm_column weights) {
    NM_AUTO const nm_groups *groups = nm_groups_by_id(ctx, ids, chosen, NM_GROUPS_BY_ID);
    NM_AUTO const int32_t *sorted = groups ? nm_members_by_weight(ctx, *groups, weights) : NULL;
    NM_TRY(sorted);
    if (chosen->count == count)
        return nm_retain(sorted);
    NM_AUTO int32_t *order = nm_array_indices(ctx, count);
    for (int i = 0; order && i < chosen->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        order[nm_mask_at(chosen, i)] = sorted[i];
    }
    return NM_TAKE(order);
}

static nm_mesh *reordered_mesh(nm_ctx *ctx, const nm_mesh *mesh, nm_domain domain, const nm_mask *order) {
    NM_AUTO int32_t *places = nm_mask_positions(ctx, order, order->count);
    NM_TRY(places);
    nm_mesh_choice choice = {0};
    for (nm_domain other = NM_POINT; other < NM_CORNER; other++)
        choice.kept[other].count = mesh->size[other];
    choice.kept[domain] = *order;
    choice.renumbered[domain] = places;
    return nm_mesh_of_choice(ctx, mesh, &choice);
}

static bool reorder_points_of_curves(nm_ctx *ctx, nm_curves *curves, const nm_curves *source, const nm_mask *order) {
    nm_topology_replace(curves, &curves->offsets, nm_offsets_subset(ctx, source->offsets, order));
    NM_TRY(curves->offsets);
    NM_AUTO int32_t *points = nm_members_of(ctx, (nm_groups){source->offsets}, order, curves->offsets);
    return points && nm_attributes_gather(ctx, curves, NM_POINT, source, NM_POINT, points, NULL) &&
           nm_curves_gather_knots(ctx, curves, source, order->indices);
}

nm_component *nm_reordered(nm_ctx *ctx, const nm_component *source, nm_domain domain, const int32_t *order) {
    nm_mask list = {order, source->size[domain]};
    if (source->kind == NM_MESH)
        return reordered_mesh(ctx, source, domain, &list);
    if (source->kind == NM_INSTANCES)
        return nm_instances_listed(ctx, source, &list);
    NM_AUTO nm_component *target = source->kind == NM_POINTS ? nm_points_new(ctx, list.count)
                                                             : nm_curves_new(ctx, source->size[NM_POINT], list.count);
    NM_TRY(target && nm_attributes_gather(ctx, target, domain, source, domain, order, NULL));
    NM_TRY(domain != NM_CURVE || reorder_points_of_curves(ctx, target, source, &list));
    return NM_TAKE(target);
}
