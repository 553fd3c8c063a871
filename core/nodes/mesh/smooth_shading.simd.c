// Nodes speak of smoothness, and meshes store its opposite, so that they are smooth without any attribute.
#include "core/fields/lanes.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

static void negate_flags(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_mask(batch, 0, i, ~nm_load_mask(batch, 0, i));
}

static bool negate(nm_ctx *ctx, nm_value *out, const nm_value *flag) {
    nm_function function = {negate_flags, .input_count = 1, .output_count = 1, .output_types = &flag->type};
    return nm_apply(ctx, out, &function, &flag);
}

static const char *sharpness_name(nm_domain domain) {
    return domain == NM_FACE ? "sharp_face" : "sharp_edge";
}

static const nm_socket smooth_outputs[] = {{"Smooth", NM_BOOL}};

static bool out_smoothness(nm_call *call, nm_domain domain) {
    NM_AUTO_VALUE sharp = {0};
    return nm_field_attribute(call->ctx, &sharp, sharpness_name(domain), NM_BOOL) &&
           negate(call->ctx, call->outputs, &sharp);
}

static bool run_is_face_smooth(nm_call *call) {
    return out_smoothness(call, NM_FACE);
}

NM_NODE(GeometryNodeInputShadeSmooth, .label = "Is Face Smooth", .description = "Whether each face is shaded smooth.",
        .outputs = NM_LIST(smooth_outputs), .run = run_is_face_smooth, .foldable = true);

static bool run_is_edge_smooth(nm_call *call) {
    return out_smoothness(call, NM_EDGE);
}

NM_NODE(GeometryNodeInputEdgeSmooth, .label = "Is Edge Smooth",
        .description = "Whether smooth shading carries on across each edge.", .outputs = NM_LIST(smooth_outputs),
        .run = run_is_edge_smooth, .foldable = true);

enum { DOMAIN };
static const nm_setting settings[] = {
    [DOMAIN] = {"domain", NM_MENU, NM_OPTIONS([NM_EDGE] = "EDGE", [NM_FACE] = "FACE"), {.i = NM_FACE}},
};

enum { IN_MESH, IN_SELECTION, IN_SMOOTH };
static const nm_socket inputs[] = {
    [IN_MESH] = {"Geometry", NM_GEOMETRY, .label = "Mesh"},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_SMOOTH] = {"Shade Smooth", NM_BOOL, {.i = true}, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY, .label = "Mesh"}};

static bool set_sharpness(nm_call *call, nm_mesh *mesh, void *data) {
    const nm_store *store = data;
    bool is_constant = !store->selection->field && !store->value->field;
    if (mesh->size[store->domain] == 0 || (is_constant && !store->selection->as.i))
        return true;
    if (!is_constant || store->value->as.i)
        return nm_store_field(call->ctx, mesh, store, NULL);
    nm_attribute_remove(mesh, store->name);
    return true;
}

static bool run_set_shade_smooth(nm_call *call) {
    nm_domain domain = nm_setting_int(call, DOMAIN);
    NM_AUTO_VALUE sharp = {0};
    NM_TRY(negate(call->ctx, &sharp, nm_in(call, IN_SMOOTH)));
    nm_store store = {sharpness_name(domain), .domain = domain, .selection = nm_in(call, IN_SELECTION),
                      .value = &sharp};
    nm_warn_unsupported(call, nm_in_geometry(call, IN_MESH), NM_MESH_PART);
    return nm_edit_nested_parts(call, NM_MESH_PART, set_sharpness, &store);
}

NM_NODE(GeometryNodeSetShadeSmooth, .label = "Set Shade Smooth",
        .description = "Shades faces or edges smooth or sharp.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run_set_shade_smooth);
