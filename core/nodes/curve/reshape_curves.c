// The nodes that give curves other control points.
#include "core/kernels/curve_edits.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_CURVE, IN_SELECTION };
static const nm_socket selecting_inputs[] = {[IN_CURVE] = {"Curve", NM_GEOMETRY}, [IN_SELECTION] = NM_SELECTION_INPUT};
static const nm_socket outputs[] = {{"Curve", NM_GEOMETRY}};

typedef struct reshaping {
    nm_call *call;
    nm_curves *(*reshape)(nm_call *call, const nm_curves *curves);
} reshaping;

static bool reshape_geometry(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const reshaping *job = data;
    const nm_curves *curves = nm_part(geometry, NM_CURVES);
    if (curves)
        nm_part_set(geometry, NM_CURVES, job->reshape(job->call, curves));
    return !nm_failed(ctx);
}

static bool reshape_all(reshaping job) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(job.call, IN_CURVE);
    NM_TRY(geometry);
    nm_warn_unsupported(job.call, geometry, NM_CURVES_PART | NM_INSTANCES_PART);
    NM_TRY(nm_geometry_edit_nested(job.call->ctx, geometry, reshape_geometry, &job));
    return nm_out_geometry(job.call, 0, NM_TAKE(geometry));
}

static bool select_curves(nm_call *call, nm_mask *out, const nm_curves *curves) {
    nm_scope scope = nm_scope_of(curves, NM_CURVE);
    return nm_evaluate_selection(call->ctx, out, &scope, nm_in(call, IN_SELECTION));
}

static bool evaluate_input(nm_call *call, nm_column *out, const nm_curves *curves, nm_domain domain, int socket) {
    nm_scope scope = nm_scope_of(curves, domain);
    return nm_evaluate_column(call->ctx, out, &scope, nm_in(call, socket));
}

static const nm_setting type_settings[] = {
    {"spline_type", NM_MENU, NM_OPTIONS("CATMULL_ROM", "POLY", "BEZIER", "NURBS"), {.i = NM_POLY}},
};

static nm_curves *convert(nm_call *call, const nm_curves *curves) {
    NM_AUTO_MASK selection = {0};
    NM_TRY(select_curves(call, &selection, curves));
    return nm_convert_curves(call->ctx, curves, &selection, nm_setting_int(call, 0));
}

static bool run_type(nm_call *call) {
    return reshape_all((reshaping){call, convert});
}

NM_NODE(GeometryNodeCurveSplineType, .label = "Set Spline Type",
        .description = "Turns curves into Catmull-Rom, poly, Bézier or NURBS curves.",
        .difference = "Where Blender leaves the handles or weights of another type of curve unwritten, they keep "
                      "the values of the points that they came from.",
        .settings = NM_LIST(type_settings), .inputs = NM_LIST(selecting_inputs), .outputs = NM_LIST(outputs),
        .run = run_type);

enum { BY_FACTOR, BY_LENGTH };
static const nm_setting trim_settings[] = {{"mode", NM_MENU, NM_OPTIONS("FACTOR", "LENGTH")}};
enum { IN_START_FACTOR = IN_SELECTION + 1, IN_END_FACTOR, IN_START_LENGTH, IN_END_LENGTH };
static const nm_socket trim_inputs[] = {
    [IN_CURVE] = {"Curve", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_START_FACTOR] = {"Start", NM_FLOAT, .when = "mode=FACTOR", .field = true},
    [IN_END_FACTOR] = {"End", NM_FLOAT, {.f = 1}, .when = "mode=FACTOR", .field = true},
    [IN_START_LENGTH] = {"Start_001", NM_FLOAT, .label = "Start", .when = "mode=LENGTH", .field = true},
    [IN_END_LENGTH] = {"End_001", NM_FLOAT, {.f = 1}, .label = "End", .when = "mode=LENGTH", .field = true},
};

static nm_curves *trim(nm_call *call, const nm_curves *curves) {
    bool by_factor = nm_setting_int(call, 0) == BY_FACTOR;
    NM_AUTO_MASK selection = {0};
    NM_AUTO_COLUMN starts = {0};
    NM_AUTO_COLUMN ends = {0};
    NM_TRY(select_curves(call, &selection, curves) &&
           evaluate_input(call, &starts, curves, NM_CURVE, by_factor ? IN_START_FACTOR : IN_START_LENGTH) &&
           evaluate_input(call, &ends, curves, NM_CURVE, by_factor ? IN_END_FACTOR : IN_END_LENGTH));
    return nm_trim_curves(call->ctx, curves, &selection, starts, ends, by_factor);
}

static bool run_trim(nm_call *call) {
    return reshape_all((reshaping){call, trim});
}

NM_NODE(GeometryNodeTrimCurve, .label = "Trim Curve", .description = "Keeps the part of each curve between two places.",
        .difference = "A start or an end that is not a number counts as zero.", .settings = NM_LIST(trim_settings),
        .inputs = NM_LIST(trim_inputs), .outputs = NM_LIST(outputs), .run = run_trim);

enum { IN_CUTS = IN_CURVE + 1 };
static const nm_socket subdivide_inputs[] = {
    [IN_CURVE] = {"Curve", NM_GEOMETRY},
    [IN_CUTS] = {"Cuts", NM_INT, {.i = 1}, .field = true},
};

static nm_curves *subdivide(nm_call *call, const nm_curves *curves) {
    NM_AUTO_COLUMN cuts = {0};
    NM_TRY(evaluate_input(call, &cuts, curves, NM_POINT, IN_CUTS));
    if (!cuts.step && NM_AT(cuts, int32_t, 0) < 1)
        return nm_retain(curves);
    return nm_subdivide_curves(call->ctx, curves, cuts);
}

static bool run_subdivide(nm_call *call) {
    return reshape_all((reshaping){call, subdivide});
}

NM_NODE(GeometryNodeSubdivideCurve, .label = "Subdivide Curve",
        .description = "Adds control points to each segment of a curve.",
        .difference = "A Bézier curve of one point keeps its handles, which Blender can leave unwritten.",
        .inputs = NM_LIST(subdivide_inputs), .outputs = NM_LIST(outputs), .run = run_subdivide);

enum { FILLET_BEZIER, FILLET_POLY };
enum { IN_RADIUS = IN_CURVE + 1, IN_LIMIT_RADIUS, IN_MODE, IN_COUNT };
static const nm_socket fillet_inputs[] = {
    [IN_CURVE] = {"Curve", NM_GEOMETRY},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 0.25f}, .field = true},
    [IN_LIMIT_RADIUS] = {"Limit Radius", NM_BOOL},
    [IN_MODE] = {"Mode", NM_MENU, .options = NM_OPTIONS("Bézier", "Poly")},
    [IN_COUNT] = {"Count", NM_INT, {.i = 1}, .field = true},
};

static nm_curves *fillet(nm_call *call, const nm_curves *curves) {
    NM_AUTO_COLUMN radii = {0};
    NM_AUTO_COLUMN counts = {0};
    NM_TRY(evaluate_input(call, &radii, curves, NM_POINT, IN_RADIUS));
    NM_TRY(nm_in_menu(call, IN_MODE) != FILLET_POLY || evaluate_input(call, &counts, curves, NM_POINT, IN_COUNT));
    return nm_fillet_curves(call->ctx, curves, &(nm_fillet_options){radii, counts, nm_in_bool(call, IN_LIMIT_RADIUS)});
}

static bool run_fillet(nm_call *call) {
    return reshape_all((reshaping){call, fillet});
}

NM_NODE(GeometryNodeFilletCurve, .label = "Fillet Curve", .description = "Rounds the corners of curves with arcs.",
        .inputs = NM_LIST(fillet_inputs), .outputs = NM_LIST(outputs), .run = run_fillet);

static bool reverse(nm_call *call, nm_curves *curves, void *data) {
    (void)data;
    NM_AUTO_MASK selection = {0};
    return select_curves(call, &selection, curves) && nm_reverse_curves(call->ctx, curves, &selection);
}

static bool run_reverse(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_CURVE), NM_CURVES_PART);
    return nm_edit_nested_parts(call, NM_CURVES_PART, reverse, NULL);
}

NM_NODE(GeometryNodeReverseCurve, .label = "Reverse Curve", .description = "Swaps the start and the end of curves.",
        .inputs = NM_LIST(selecting_inputs), .outputs = NM_LIST(outputs), .run = run_reverse);
