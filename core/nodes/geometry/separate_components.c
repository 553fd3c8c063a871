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
    static const nm_kind kinds[] = {
        [OUT_MESH] = NM_MESH,          [OUT_CURVE] = NM_CURVES,      [OUT_GREASE_PENCIL] = NM_KIND_COUNT,
        [OUT_POINT_CLOUD] = NM_POINTS, [OUT_VOLUME] = NM_KIND_COUNT, [OUT_INSTANCES] = NM_INSTANCES,
    };
    const nm_geometry *geometry = nm_in_geometry(call, 0);
    for (int socket = 0; socket < NM_COUNT_OF(kinds); socket++) {
        nm_component *component = kinds[socket] < NM_KIND_COUNT ? geometry->parts[kinds[socket]] : NULL;
        if (!nm_wanted(call, socket) || (!component && !geometry->bundle))
            continue;
        nm_geometry *part = component ? nm_geometry_of(call->ctx, nm_retain(component)) : nm_geometry_new(call->ctx);
        NM_TRY(part);
        part->name = nm_retain(geometry->name);
        part->bundle = nm_retain(geometry->bundle);
        nm_out_geometry(call, socket, part);
    }
    return true;
}

NM_NODE(GeometryNodeSeparateComponents, .label = "Separate Components",
        .description = "Splits a geometry into one output for each kind of component.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
