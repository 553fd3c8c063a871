#include "core/fields/bundle.h"
#include "core/kernels/join.h"
#include "core/nodes/node.h"

static const nm_socket inputs[] = {{"Geometry", NM_GEOMETRY, .multi = true}};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static nm_geometry *join(nm_ctx *ctx, const nm_geometry **geometries, int count) {
    NM_AUTO nm_geometry *joined = nm_join_spent_geometries(ctx, geometries, count);
    for (int i = 0; joined && i < count; i++)
        NM_TRY(nm_geometry_merge_bundle(ctx, joined, geometries[i]));
    return NM_TAKE(joined);
}

static bool run(nm_call *call) {
    NM_AUTO const nm_geometry **geometries = NM_NEW(call->ctx, const nm_geometry *, call->link_count);
    NM_TRY(geometries);
    for (int i = 0; i < call->link_count; i++)
        geometries[i] = nm_take_input(call, call->first_link + i).as.block;
    nm_geometry *joined = join(call->ctx, geometries, call->link_count);
    for (int i = 0; i < call->link_count; i++)
        nm_release(geometries[i]);
    return nm_out_geometry(call, 0, joined);
}

NM_NODE(GeometryNodeJoinGeometry, .label = "Join Geometry", .description = "Merges several geometries into one.",
        .difference = "An empty component adds no attributes.", .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs),
        .run = run);
