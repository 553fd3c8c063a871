// Nodes that grow curves from guides, and keep them on a surface that moves.
#include "core/kernels/curve_guides.h"
#include "core/kernels/curves_on_surface.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_GUIDES, IN_GUIDE_UP, IN_GUIDE_GROUP, IN_POINTS, IN_POINT_UP, IN_POINT_GROUP, IN_MAX_NEIGHBORS };
static const nm_socket interpolate_inputs[] = {
    [IN_GUIDES] = {"Guide Curves", NM_GEOMETRY},
    [IN_GUIDE_UP] = {"Guide Up", NM_VECTOR, .field = true},
    [IN_GUIDE_GROUP] = {"Guide Group ID", NM_INT, .field = true},
    [IN_POINTS] = {"Points", NM_GEOMETRY},
    [IN_POINT_UP] = {"Point Up", NM_VECTOR, .field = true},
    [IN_POINT_GROUP] = {"Point Group ID", NM_INT, .field = true},
    [IN_MAX_NEIGHBORS] = {"Max Neighbors", NM_INT, {.i = 4}},
};

enum { OUT_CURVES, OUT_CLOSEST_INDEX, OUT_CLOSEST_WEIGHT };
static const nm_socket interpolate_outputs[] = {
    [OUT_CURVES] = {"Curves", NM_GEOMETRY},
    [OUT_CLOSEST_INDEX] = {"Closest Index", NM_INT},
    [OUT_CLOSEST_WEIGHT] = {"Closest Weight", NM_FLOAT},
};

static bool run_interpolate(nm_call *call) {
    const nm_geometry *points = nm_in_geometry(call, IN_POINTS);
    const nm_curves *guides = nm_part(nm_in_geometry(call, IN_GUIDES), NM_CURVES);
    const nm_component *roots = nm_part(points, nm_part(points, NM_POINTS) ? NM_POINTS : NM_MESH);
    if (!guides || !roots)
        return true;
    nm_scope on_guides = nm_scope_of(guides, NM_CURVE), on_roots = nm_scope_of(roots, NM_POINT);
    NM_AUTO_COLUMN guide_ups = {0};
    NM_AUTO_COLUMN root_ups = {0};
    NM_AUTO_COLUMN guide_ids = {0};
    NM_AUTO_COLUMN root_ids = {0};
    NM_TRY(nm_evaluate_column(call->ctx, &guide_ups, &on_guides, nm_in(call, IN_GUIDE_UP)) &&
           nm_evaluate_column(call->ctx, &root_ups, &on_roots, nm_in(call, IN_POINT_UP)) &&
           nm_evaluate_column(call->ctx, &guide_ids, &on_guides, nm_in(call, IN_GUIDE_GROUP)) &&
           nm_evaluate_column(call->ctx, &root_ids, &on_roots, nm_in(call, IN_POINT_GROUP)));
    nm_guiding how = {guides, roots, guide_ups, root_ups, guide_ids, root_ids, nm_in_int(call, IN_MAX_NEIGHBORS)};
    how.closest_index = nm_out_attribute(call, OUT_CLOSEST_INDEX);
    how.closest_weight = nm_out_attribute(call, OUT_CLOSEST_WEIGHT);
    return nm_out_component(call, OUT_CURVES, nm_interpolate_curves(call->ctx, &how));
}

NM_NODE(GeometryNodeInterpolateCurves, .label = "Interpolate Curves",
        .description = "Grows a curve from each point, blended from the guide curves that start nearest to it.",
        .difference =
            "Of guides that are equally near, or points of a guide that coincide, another may count than in Blender. "
            "Attributes on a mesh's "
            "edges, faces and corners are interpolated to its points; Blender reads them by the index of the point.",
        .inputs = NM_LIST(interpolate_inputs), .outputs = NM_LIST(interpolate_outputs), .run = run_interpolate);

static const nm_socket curves_socket[] = {{"Curves", NM_GEOMETRY}};

static bool has_uv_map(const nm_mesh *mesh, const char *name) {
    return mesh && nm_attribute_find(mesh, name);
}

// What keeps the node from working, or NULL.
static const char *obstacle(const nm_surface *surface, const nm_curves *curves) {
    const nm_mesh *deformed = nm_part(surface->deformed, NM_MESH);
    if (!has_uv_map(nm_part(surface->original, NM_MESH), surface->uv_map) || !has_uv_map(deformed, surface->uv_map))
        return "The surface lacks the UV map that it names, before or after its modifiers";
    if (!nm_attribute_find(deformed, "rest_position"))
        return "The surface lacks the attribute \"rest_position\"";
    return nm_attribute_find(curves, "surface_uv_coordinate")
               ? NULL
               : "The curves lack the attribute \"surface_uv_coordinate\"";
}

static bool deform(nm_call *call, nm_curves *curves, void *data) {
    (void)data;
    const nm_object *self = call->scene->self;
    const char *complaint = obstacle(self->surface, curves);
    if (complaint)
        return nm_warn(call, NM_SEVERITY_ERROR, "%s", complaint);
    int adrift = 0;
    NM_TRY(nm_deform_on_surface(call->ctx, curves, &adrift, self->surface, &self->transform));
    return adrift == 0 ||
           nm_warn(call, NM_SEVERITY_WARNING, "The surface UVs of %d curves are not on the surface", adrift);
}

static bool run_deform(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, 0), NM_CURVES_PART);
    if (!call->scene->self->surface)
        return nm_warn(call, NM_SEVERITY_ERROR, "The object that runs the graph has no surface") &&
               nm_out(call, 0, nm_take_input(call, 0));
    return nm_edit_parts(call, NM_CURVES_PART, deform, NULL);
}

NM_NODE(
    GeometryNodeDeformCurvesOnSurface, .label = "Deform Curves on Surface",
    .description = "Moves and turns each curve as the place on its object's surface that it is attached to has moved.",
    .inputs = NM_LIST(curves_socket), .outputs = NM_LIST(curves_socket), .run = run_deform);
