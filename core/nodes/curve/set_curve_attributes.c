// The nodes that set a built-in attribute of curves.
#include "core/nodes/curve/curve_nodes.h"

enum { IN_CURVES, IN_SELECTION, IN_VALUE };
static const nm_socket curve_outputs[] = {{"Curve", NM_GEOMETRY}};
static const nm_socket geometry_outputs[] = {{"Geometry", NM_GEOMETRY, .label = "Curve"}};
static const nm_socket nurbs_outputs[] = {{"Curves", NM_GEOMETRY}};

static bool set(nm_call *call, const char *name, nm_domain domain) {
    nm_store store = {name, .domain = domain, .selection = nm_in(call, IN_SELECTION), .value = nm_in(call, IN_VALUE)};
    return nm_store_on_parts(call, NM_CURVES_PART, &store);
}

static const nm_socket radius_inputs[] = {
    [IN_CURVES] = {"Curve", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_VALUE] = {"Radius", NM_FLOAT, {.f = 0.005f}, .field = true},
};

static bool run_radius(nm_call *call) {
    return set(call, "radius", NM_POINT);
}

NM_NODE(GeometryNodeSetCurveRadius, .label = "Set Curve Radius", .description = "Sets the radius of control points.",
        .inputs = NM_LIST(radius_inputs), .outputs = NM_LIST(curve_outputs), .run = run_radius);

static const nm_socket tilt_inputs[] = {
    [IN_CURVES] = {"Curve", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_VALUE] = {"Tilt", NM_FLOAT, .field = true},
};

static bool run_tilt(nm_call *call) {
    return set(call, "tilt", NM_POINT);
}

NM_NODE(GeometryNodeSetCurveTilt, .label = "Set Curve Tilt",
        .description = "Sets the angle by which control points turn the normal.", .inputs = NM_LIST(tilt_inputs),
        .outputs = NM_LIST(curve_outputs), .run = run_tilt);

static const nm_socket cyclic_inputs[] = {
    [IN_CURVES] = {"Geometry", NM_GEOMETRY, .label = "Curve"},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_VALUE] = {"Cyclic", NM_BOOL, .field = true},
};

static bool run_cyclic(nm_call *call) {
    return set(call, "cyclic", NM_CURVE);
}

NM_NODE(GeometryNodeSetSplineCyclic, .label = "Set Spline Cyclic", .description = "Closes or opens curves.",
        .inputs = NM_LIST(cyclic_inputs), .outputs = NM_LIST(geometry_outputs), .run = run_cyclic);

static const nm_socket resolution_inputs[] = {
    [IN_CURVES] = {"Geometry", NM_GEOMETRY, .label = "Curve"},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_VALUE] = {"Resolution", NM_INT, {.i = 12}, .field = true},
};

static bool run_resolution(nm_call *call) {
    return set(call, "resolution", NM_CURVE);
}

NM_NODE(GeometryNodeSetSplineResolution, .label = "Set Spline Resolution",
        .description = "Sets how many points each segment of a curve evaluates to.",
        .inputs = NM_LIST(resolution_inputs), .outputs = NM_LIST(geometry_outputs), .run = run_resolution);

enum { IN_MODE = IN_VALUE, IN_NORMAL };
static const nm_socket normal_inputs[] = {
    [IN_CURVES] = {"Curve", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_MODE] = {"Mode", NM_MENU, .options = NM_OPTIONS("Minimum Twist", "Z Up", "Free")},
    [IN_NORMAL] = {"Normal", NM_VECTOR, {.vector = {0, 0, 1}}, .field = true},
};

// The selection is one of curves, for their points too.
static bool read_on_curves(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    nm_scope curves = nm_scope_of(scope->component, NM_CURVE);
    return nm_column_from_domain(ctx, out, source, scope, NM_CURVE, nm_evaluate_array(ctx, &curves, source->arguments));
}

static bool store_free_normals(nm_call *call, nm_curves *curves) {
    nm_source source = {read_on_curves, NM_BOOL, .arguments = {*nm_in(call, IN_SELECTION)}};
    NM_AUTO_VALUE selection = {0};
    nm_store normals = {"custom_normal", .selection = &selection, .value = nm_in(call, IN_NORMAL)};
    return nm_field_from_source(call->ctx, &selection, &source) && nm_store_field(call->ctx, curves, &normals, NULL);
}

// The fields see the normals as they were.
static bool set_normals(nm_call *call, nm_curves *curves, void *data) {
    (void)data;
    int8_t mode = (int8_t)NM_MAX(nm_in_menu(call, IN_MODE), NM_MINIMUM_TWIST);
    nm_scope scope = nm_scope_of(curves, NM_CURVE);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    NM_TRY(mode != NM_FREE_NORMALS || store_free_normals(call, curves));
    int8_t *modes = nm_attribute_edit(call->ctx, curves, "normal_mode", NM_CURVE, NM_INT8);
    return modes && nm_copy_masked(call->ctx, modes, NM_INT8, (nm_column){&mode, 0}, &selection);
}

static bool run_normal(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_CURVES), NM_CURVES_PART);
    return nm_edit_nested_parts(call, NM_CURVES_PART, set_normals, NULL);
}

NM_NODE(GeometryNodeSetCurveNormal, .label = "Set Curve Normal",
        .description = "Chooses how the normals of curves are found, or gives them.", .inputs = NM_LIST(normal_inputs),
        .outputs = NM_LIST(curve_outputs), .run = run_normal);

static bool store_on_nurbs(nm_call *call, nm_curves *curves, void *store) {
    return nm_store_field(call->ctx, curves, store, NULL);
}

static const nm_socket order_inputs[] = {
    [IN_CURVES] = {"Curves", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_VALUE] = {"Order", NM_INT, {.i = 4}, .field = true},
};

static bool run_order(nm_call *call) {
    nm_store store = {"nurbs_order", .domain = NM_CURVE, .type = NM_INT8, .selection = nm_in(call, IN_SELECTION),
                      .value = nm_in(call, IN_VALUE)};
    return nm_edit_curves_of_type(call, NM_NURBS, store_on_nurbs, &store);
}

NM_NODE(GeometryNodeSetNURBSOrder, .label = "Set NURBS Order",
        .description = "Sets how many control points shape each place on a NURBS curve.",
        .inputs = NM_LIST(order_inputs), .outputs = NM_LIST(nurbs_outputs), .run = run_order);

static const nm_socket weight_inputs[] = {
    [IN_CURVES] = {"Curves", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_VALUE] = {"Weight", NM_FLOAT, {.f = 1}, .field = true},
};

static void raise_to_zero(const nm_batch *batch) {
    const float *given = batch->in[0][0];
    float *out = batch->out[0][0];
    for (int i = 0; i < batch->count; i++)
        out[i] = NM_MAX(given[i], 0);
}

static bool run_weight(nm_call *call) {
    static const nm_function raise = {raise_to_zero, .input_count = 1, .output_count = 1,
                                      .output_types = &weight_inputs[IN_VALUE].type};
    NM_AUTO_VALUE weight = {0};
    NM_TRY(nm_apply(call->ctx, &weight, &raise, (const nm_value *[]){nm_in(call, IN_VALUE)}));
    nm_store store = {"nurbs_weight", .selection = nm_in(call, IN_SELECTION), .value = &weight};
    return nm_edit_curves_of_type(call, NM_NURBS, store_on_nurbs, &store);
}

NM_NODE(GeometryNodeSetNURBSWeight, .label = "Set NURBS Weight",
        .description = "Sets how strongly control points pull on a NURBS curve.", .inputs = NM_LIST(weight_inputs),
        .outputs = NM_LIST(nurbs_outputs), .run = run_weight);
