// The nodes that read the shape and the settings of curves.
#include "core/geometry/curves_measures.h"
#include "core/nodes/curve/curve_nodes.h"

static const nm_socket tangent_outputs[] = {{"Tangent", NM_VECTOR}};

static bool read_tangents(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    return !nm_is_on_curves(scope) ||
           nm_column_from_domain(ctx, out, source, scope, NM_POINT, nm_curve_point_tangents(ctx, scope->component));
}

static bool run_tangent(nm_call *call) {
    return nm_out_sources(call, (nm_source){read_tangents});
}

NM_NODE(GeometryNodeInputTangent, .label = "Curve Tangent",
        .description = "The direction of a curve at each control point.", .outputs = NM_LIST(tangent_outputs),
        .run = run_tangent, .foldable = true);

enum { OUT_FACTOR, OUT_DISTANCE, OUT_INDEX };
static const nm_socket parameter_outputs[] = {
    [OUT_FACTOR] = {"Factor", NM_FLOAT},
    [OUT_DISTANCE] = {"Length", NM_FLOAT},
    [OUT_INDEX] = {"Index", NM_INT},
};

typedef struct numbering {
    int32_t *out;
    const int32_t *offsets;
} numbering;

static void number_points(void *data, int begin, int end) {
    const numbering *job = data;
    for (int curve = begin; curve < end; curve++) {
        int first = job->offsets[curve], size = job->offsets[curve + 1] - first;
        for (int i = 0; i < size; i++)
            job->out[first + i] = i;
    }
}

static const int32_t *indices_in_curves(nm_ctx *ctx, const nm_curves *curves) {
    int count = curves->size[NM_CURVE], points = curves->size[NM_POINT];
    NM_AUTO int32_t *out = NM_NEW(ctx, int32_t, points);
    numbering job = {out, curves->offsets};
    NM_TRY(out && nm_parallel_for(ctx, count, nm_curve_grain(count, points), number_points, &job));
    return NM_TAKE(out);
}

// Whole curves are measured as if they lay end to end.
static const float *curve_starts(nm_ctx *ctx, const nm_curves *curves, bool as_factors) {
    int count = curves->size[NM_CURVE];
    NM_AUTO float *lengths = nm_curve_running_lengths(ctx, curves);
    NM_TRY(lengths);
    float total = lengths[count];
    for (int i = 0; as_factors && i < count; i++) // A lone curve without length gets NaN, as in Blender.
        lengths[i] = total > 0 ? lengths[i] * (1 / total) : (float)i / (float)(count - 1);
    return nm_alloc_copy(ctx, lengths, count, sizeof *lengths);
}

static bool read_parameter(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_curves *curves = scope->component;
    if (!nm_is_on_curves(scope) || (source->option == OUT_INDEX && scope->domain != NM_POINT))
        return true;
    if (source->option == OUT_INDEX)
        *out = (nm_column){indices_in_curves(ctx, curves), 1};
    else if (scope->domain == NM_POINT)
        *out = (nm_column){nm_curve_point_lengths(ctx, curves, source->option == OUT_FACTOR), 1};
    else
        *out = (nm_column){curve_starts(ctx, curves, source->option == OUT_FACTOR), 1};
    return out->data != NULL;
}

static bool run_parameter(nm_call *call) {
    return nm_out_sources(call, (nm_source){read_parameter});
}

NM_NODE(GeometryNodeSplineParameter, .label = "Spline Parameter",
        .description = "How far along its curve each control point is.", .outputs = NM_LIST(parameter_outputs),
        .run = run_parameter, .foldable = true);

enum { OUT_LENGTH, OUT_POINT_COUNT };
static const nm_socket size_outputs[] = {
    [OUT_LENGTH] = {"Length", NM_FLOAT}, [OUT_POINT_COUNT] = {"Point Count", NM_INT}};

static const int32_t *point_counts(nm_ctx *ctx, const nm_curves *curves) {
    int32_t *counts = NM_NEW(ctx, int32_t, curves->size[NM_CURVE]);
    for (int i = 0; counts && i < curves->size[NM_CURVE]; i++)
        counts[i] = curves->offsets[i + 1] - curves->offsets[i];
    return counts;
}

static bool read_size(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    if (!nm_is_on_curves(scope))
        return true;
    if (source->option == OUT_LENGTH)
        return nm_column_from_domain(ctx, out, source, scope, NM_CURVE, nm_curve_lengths(ctx, scope->component));
    return nm_column_from_domain(ctx, out, source, scope, NM_CURVE, point_counts(ctx, scope->component));
}

static bool run_size(nm_call *call) {
    return nm_out_sources(call, (nm_source){read_size});
}

NM_NODE(GeometryNodeSplineLength, .label = "Spline Length",
        .description = "The length of each curve, and its number of control points.", .outputs = NM_LIST(size_outputs),
        .run = run_size, .foldable = true);

static const nm_socket length_inputs[] = {{"Curve", NM_GEOMETRY}};
static const nm_socket length_outputs[] = {{"Length", NM_FLOAT, .single = true}};

static bool run_length(nm_call *call) {
    const nm_geometry *geometry = nm_in_geometry(call, 0);
    nm_warn_unsupported(call, geometry, NM_CURVES_PART);
    const nm_curves *curves = nm_part(geometry, NM_CURVES);
    if (!curves)
        return true;
    NM_AUTO const float *lengths = nm_curve_running_lengths(call->ctx, curves);
    return lengths && nm_out(call, 0, NM_VALUE(NM_FLOAT, f, lengths[curves->size[NM_CURVE]]));
}

NM_NODE(GeometryNodeCurveLength, .label = "Curve Length", .description = "The length of all curves together.",
        .inputs = NM_LIST(length_inputs), .outputs = NM_LIST(length_outputs), .run = run_length);

static const nm_socket cyclic_outputs[] = {{"Cyclic", NM_BOOL}};

static bool run_cyclic(nm_call *call) {
    return nm_field_attribute(call->ctx, call->outputs, "cyclic", NM_BOOL);
}

NM_NODE(GeometryNodeInputSplineCyclic, .label = "Is Spline Cyclic", .description = "Whether each curve is closed.",
        .outputs = NM_LIST(cyclic_outputs), .run = run_cyclic, .foldable = true);

static const nm_socket resolution_outputs[] = {{"Resolution", NM_INT}};

static bool run_resolution(nm_call *call) {
    return nm_field_attribute(call->ctx, call->outputs, "resolution", NM_INT);
}

NM_NODE(GeometryNodeInputSplineResolution, .label = "Spline Resolution",
        .description = "How many points each segment of a curve evaluates to, or zero if that is not set.",
        .outputs = NM_LIST(resolution_outputs), .run = run_resolution, .foldable = true);

static const nm_socket tilt_outputs[] = {{"Tilt", NM_FLOAT}};

static bool run_tilt(nm_call *call) {
    return nm_field_attribute(call->ctx, call->outputs, "tilt", NM_FLOAT);
}

NM_NODE(GeometryNodeInputCurveTilt, .label = "Curve Tilt",
        .description = "The angle by which each control point turns the normal.", .outputs = NM_LIST(tilt_outputs),
        .run = run_tilt, .foldable = true);
