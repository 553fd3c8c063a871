#include "core/nodes/node.h"

enum { IN_GEOMETRY, IN_SELECTION, IN_ID };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_ID] = {"ID", NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry);
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!nm_part(geometry, kind))
            continue;
        nm_component *component = nm_part_edit(call->ctx, geometry, kind);
        nm_store store = {.name = "id",
                          .domain = kind == NM_INSTANCES ? NM_INSTANCE : NM_POINT,
                          .selection = nm_in(call, IN_SELECTION),
                          .value = nm_in(call, IN_ID)};
        NM_TRY(component && nm_store_field(call->ctx, component, &store, NULL));
    }
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeSetID, .label = "Set ID", .description = "Sets the id that random values and instances follow.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
