#include "core/nodes/node.h"

static const nm_socket inputs[] = {{"Geometry", NM_GEOMETRY}};

enum { OUT_MESH, OUT_CURVE, OUT_GREASE_PENCIL, OUT_POINT_CLOUD, OUT_VOLUME, OUT_INSTANCES };
static const nm_socket outputs[] = {
    [OUT_MESH] = {"Mesh", NM_GEOMETRY},
    [OUT_CURVE] = {"Curve", NM_GEOMETRY},
    [OUT_GREASE_PENCIL] = {"Grease Pencil", NM_GEOMETRY},
    [OUT_POINT_CLOUD] = {"Point Cloud", NM_GEOMETRY},
    [OUT_VOLUME] = {"Volume", NM_GEOMETRY},
    [OUT_INSTANCES] = {"Instances", NM_GEOMETRY},
};

static bool run(nm_call *call) {
    static const int sockets[NM_KIND_COUNT] = {
        [NM_MESH] = OUT_MESH, [NM_POINTS] = OUT_POINT_CLOUD, [NM_CURVES] = OUT_CURVE, [NM_INSTANCES] = OUT_INSTANCES};
    const nm_geometry *geometry = nm_in_geometry(call, 0);
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!geometry->parts[kind] || !nm_wanted(call, sockets[kind]))
            continue;
        nm_geometry *part = nm_geometry_of(call->ctx, nm_retain(geometry->parts[kind]));
        NM_TRY(part);
        part->name = nm_retain(geometry->name);
        nm_out_geometry(call, sockets[kind], part);
    }
    return true;
}

NM_NODE(GeometryNodeSeparateComponents, .label = "Separate Components",
        .description = "Splits a geometry into one output for each kind of component.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
