// Get Geometry Bundle and Set Geometry Bundle.
#include "core/nodes/node.h"

enum { GEOMETRY, BUNDLE, IN_REMOVE = BUNDLE };
static const nm_socket pair[] = {[GEOMETRY] = {"Geometry", NM_GEOMETRY}, [BUNDLE] = {"Bundle", NM_BUNDLE}};
static const nm_socket get_inputs[] = {[GEOMETRY] = {"Geometry", NM_GEOMETRY}, [IN_REMOVE] = {"Remove", NM_BOOL}};
static const nm_socket set_outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool hand_on_with(nm_call *call, const void *bundle) {
    nm_geometry *geometry = nm_take_geometry(call, GEOMETRY);
    NM_TRY(geometry);
    nm_release(geometry->bundle);
    geometry->bundle = nm_retain(bundle);
    return nm_out_geometry(call, GEOMETRY, geometry);
}

static bool get(nm_call *call) {
    nm_out(call, BUNDLE, NM_VALUE(NM_BUNDLE, block, nm_retain(nm_in_geometry(call, GEOMETRY)->bundle)));
    return nm_in_bool(call, IN_REMOVE) ? hand_on_with(call, NULL)
                                       : nm_out(call, GEOMETRY, nm_take_input(call, GEOMETRY));
}

NM_NODE(GeometryNodeGetGeometryBundle, .label = "Get Geometry Bundle",
        .description = "Gives the bundle that a geometry carries, and can remove it.", .inputs = NM_LIST(get_inputs),
        .outputs = NM_LIST(pair), .run = get);

static bool set(nm_call *call) {
    return hand_on_with(call, nm_in_block(call, BUNDLE));
}

NM_NODE(GeometryNodeSetGeometryBundle, .label = "Set Geometry Bundle",
        .description = "Gives a geometry a bundle to carry.", .inputs = NM_LIST(pair), .outputs = NM_LIST(set_outputs),
        .run = set);
