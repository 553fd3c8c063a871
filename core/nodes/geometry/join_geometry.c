#include "core/fields/bundle.h"
#include "core/kernels/join.h"
#include "core/nodes/node.h"

static const nm_socket inputs[] = {{"Geometry", NM_GEOMETRY, .multi = true}};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool run(nm_call *call) {
    NM_AUTO const nm_geometry **geometries = NM_NEW(call->ctx, const nm_geometry *, call->link_count);
    NM_TRY(geometries);
    for (int i = 0; i < call->link_count; i++)
        geometries[i] = nm_in_geometry(call, call->first_link + i);
    NM_AUTO nm_geometry *joined = nm_join_geometries(call->ctx, geometries, call->link_count);
    for (int i = 0; joined && i < call->link_count; i++)
        NM_TRY(nm_geometry_merge_bundle(call->ctx, joined, geometries[i]));
    return nm_out_geometry(call, 0, NM_TAKE(joined));
}

NM_NODE(GeometryNodeJoinGeometry, .label = "Join Geometry", .description = "Merges several geometries into one.",
        .difference = "An empty component adds no attributes.", .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs),
        .run = run);
