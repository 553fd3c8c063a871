// The nodes that give one field of every element, and take nothing.
#include "core/nodes/node.h"

static const nm_socket position_outputs[] = {{"Position", NM_VECTOR}};

static bool run_position(nm_call *call) {
    return nm_field_implicit(call->ctx, call->outputs, NM_IMPLICIT_POSITION);
}

NM_NODE(GeometryNodeInputPosition, .label = "Position", .description = "The position of each element.",
        .outputs = NM_LIST(position_outputs), .run = run_position, .foldable = true);

static const nm_socket index_outputs[] = {{"Index", NM_INT}};

static bool run_index(nm_call *call) {
    return nm_field_implicit(call->ctx, call->outputs, NM_IMPLICIT_INDEX);
}

NM_NODE(GeometryNodeInputIndex, .label = "Index", .description = "Each element's place in its domain, from zero.",
        .outputs = NM_LIST(index_outputs), .run = run_index, .foldable = true);

static const nm_socket id_outputs[] = {{"ID", NM_INT}};

static bool run_id(nm_call *call) {
    return nm_field_implicit(call->ctx, call->outputs, NM_IMPLICIT_ID);
}

NM_NODE(GeometryNodeInputID, .label = "ID", .description = "The id of each point or instance, or else the index.",
        .outputs = NM_LIST(id_outputs), .run = run_id, .foldable = true);

static const nm_socket radius_outputs[] = {{"Radius", NM_FLOAT}};

static bool run_radius(nm_call *call) {
    return nm_field_attribute(call->ctx, call->outputs, "radius", NM_FLOAT);
}

NM_NODE(GeometryNodeInputRadius, .label = "Radius", .description = "The radius of each point, or zero if none is set.",
        .outputs = NM_LIST(radius_outputs), .run = run_radius, .foldable = true);

static const nm_socket material_index_outputs[] = {{"Material Index", NM_INT}};

static bool run_material_index(nm_call *call) {
    return nm_field_attribute(call->ctx, call->outputs, "material_index", NM_INT);
}

NM_NODE(GeometryNodeInputMaterialIndex, .label = "Material Index", .description = "The material slot of each face.",
        .outputs = NM_LIST(material_index_outputs), .run = run_material_index, .foldable = true);
