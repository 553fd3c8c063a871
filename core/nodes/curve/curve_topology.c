// The fields that say where points stand in their curves.
#include "core/fields/members.h"
#include "core/kernels/grouping.h"
#include "core/nodes/curve/curve_nodes.h"

typedef struct query {
    nm_curve_view view;
    int curves, points;
    int output;
    nm_column first, second; // the source's arguments
    void *out;
} query;

// Evaluates the source's arguments on the scope, and has `task` fill the column.
static bool answer(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope, nm_range_task *task) {
    NM_AUTO_COLUMN first = {0};
    NM_AUTO_COLUMN second = {0};
    const nm_value *values[] = {&source->arguments[0], &source->arguments[1]};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&first, &second}, scope, NULL, values, values[1]->type ? 2 : 1));
    const nm_curves *curves = scope->component;
    NM_AUTO void *array = nm_alloc(ctx, scope->size, nm_type_size(source->type));
    query job = {
        nm_curve_view_of(curves), curves->size[NM_CURVE], curves->size[NM_POINT], source->option, first, second, array};
    NM_TRY(array && nm_parallel_for(ctx, scope->size, NM_GRAIN, task, &job));
    *out = (nm_column){NM_TAKE(array), 1};
    return true;
}

// Points mostly come in order, so the curve of the one before, or the next, is tried first.
static inline int curve_of(const query *job, int point, int guess) {
    const int32_t *offsets = job->view.offsets;
    if (point >= offsets[guess] && point < offsets[guess + 1])
        return guess;
    if (point == offsets[guess + 1] && point < offsets[guess + 2])
        return guess + 1;
    return nm_curve_containing(offsets, job->curves, point);
}

enum { IN_START_SIZE, IN_END_SIZE };
static const nm_socket endpoint_inputs[] = {
    [IN_START_SIZE] = {"Start Size", NM_INT, {.i = 1}, .field = true},
    [IN_END_SIZE] = {"End Size", NM_INT, {.i = 1}, .field = true},
};
static const nm_socket endpoint_outputs[] = {{"Selection", NM_BOOL}};

static void select_ends(void *data, int begin, int end) {
    const query *job = data;
    bool *out = job->out;
    for (int curve = begin; curve < end; curve++) {
        int first = job->view.offsets[curve], size = job->view.offsets[curve + 1] - first;
        int at_start = NM_AT(job->first, int32_t, curve), at_end = NM_AT(job->second, int32_t, curve);
        for (int i = 0; i < size; i++)
            out[first + i] = i < at_start || size - i <= at_end;
    }
}

static bool read_endpoints(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    if (!nm_is_on_curves(scope) || scope->domain != NM_POINT)
        return true;
    nm_scope curves = nm_scope_of(scope->component, NM_CURVE);
    NM_AUTO_COLUMN at_start = {0};
    NM_AUTO_COLUMN at_end = {0};
    const nm_value *sizes[] = {&source->arguments[IN_START_SIZE], &source->arguments[IN_END_SIZE]};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&at_start, &at_end}, &curves, NULL, sizes, 2));
    NM_AUTO bool *flags = NM_NEW(ctx, bool, scope->size);
    query job = {nm_curve_view_of(scope->component), .first = at_start, .second = at_end, .out = flags};
    NM_TRY(flags && nm_parallel_for(ctx, curves.size, nm_curve_grain(curves.size, scope->size), select_ends, &job));
    *out = (nm_column){NM_TAKE(flags), 1};
    return true;
}

static bool run_endpoints(nm_call *call) {
    return nm_out_sources(
        call, (nm_source){read_endpoints, .arguments = {*nm_in(call, IN_START_SIZE), *nm_in(call, IN_END_SIZE)}});
}

NM_NODE(GeometryNodeCurveEndpointSelection, .label = "Endpoint Selection",
        .description = "Selects a number of points at each end of every curve.", .inputs = NM_LIST(endpoint_inputs),
        .outputs = NM_LIST(endpoint_outputs), .run = run_endpoints, .foldable = true);

static const nm_socket owner_inputs[] = {{"Point Index", NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true}};
enum { OUT_CURVE, OUT_INDEX_IN_CURVE };
static const nm_socket owner_outputs[] = {
    [OUT_CURVE] = {"Curve Index", NM_INT},
    [OUT_INDEX_IN_CURVE] = {"Index in Curve", NM_INT},
};

static void find_owners(void *data, int begin, int end) {
    const query *job = data;
    int32_t *out = job->out;
    for (int i = begin, curve = 0; i < end; i++) {
        int point = NM_AT(job->first, int32_t, i);
        if (point < 0 || point >= job->points) {
            out[i] = 0;
            continue;
        }
        curve = curve_of(job, point, curve);
        out[i] = job->output == OUT_CURVE ? curve : point - job->view.offsets[curve];
    }
}

static bool read_owners(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    return !nm_is_on_curves(scope) || answer(ctx, out, source, scope, find_owners);
}

static bool run_owner(nm_call *call) {
    return nm_out_sources(call, (nm_source){read_owners, .arguments = {*nm_in(call, 0)}});
}

NM_NODE(GeometryNodeCurveOfPoint, .label = "Curve of Point",
        .description = "The curve that a control point belongs to, and its place there.",
        .inputs = NM_LIST(owner_inputs), .outputs = NM_LIST(owner_outputs), .run = run_owner, .foldable = true);

enum { IN_POINT, IN_OFFSET };
static const nm_socket offset_inputs[] = {
    [IN_POINT] = {"Point Index", NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true},
    [IN_OFFSET] = {"Offset", NM_INT, .field = true},
};
enum { OUT_IS_VALID, OUT_NEIGHBOUR };
static const nm_socket offset_outputs[] = {
    [OUT_IS_VALID] = {"Is Valid Offset", NM_BOOL},
    [OUT_NEIGHBOUR] = {"Point Index", NM_INT},
};

static void find_neighbours(void *data, int begin, int end) {
    const query *job = data;
    for (int i = begin, index = 0; i < end; i++) {
        int given = NM_AT(job->first, int32_t, i), point = NM_CLAMP(given, 0, job->points - 1);
        index = curve_of(job, point, index);
        nm_curve curve = nm_curve_at(&job->view, index);
        int64_t place = (int64_t)point - curve.first + NM_AT(job->second, int32_t, i);
        if (job->output == OUT_IS_VALID)
            ((bool *)job->out)[i] = given == point && (curve.cyclic || (place >= 0 && place < curve.size));
        else if (curve.cyclic)
            ((int32_t *)job->out)[i] = curve.first + nm_wrap_index(place, curve.size);
        else
            ((int32_t *)job->out)[i] = (int32_t)NM_CLAMP(curve.first + place, 0, job->points - 1);
    }
}

static bool read_neighbours(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    return !nm_is_on_curves(scope) || answer(ctx, out, source, scope, find_neighbours);
}

static bool run_offset(nm_call *call) {
    return nm_out_sources(call,
                          (nm_source){read_neighbours, .arguments = {*nm_in(call, IN_POINT), *nm_in(call, IN_OFFSET)}});
}

NM_NODE(GeometryNodeOffsetPointInCurve, .label = "Offset Point in Curve",
        .description = "The control point a number of steps from another along its curve.",
        .inputs = NM_LIST(offset_inputs), .outputs = NM_LIST(offset_outputs), .run = run_offset, .foldable = true);

enum { IN_CURVE, IN_WEIGHTS, IN_SORT_INDEX };
static const nm_socket member_inputs[] = {
    [IN_CURVE] = {"Curve Index", NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true},
    [IN_WEIGHTS] = {"Weights", NM_FLOAT, .field = true},
    [IN_SORT_INDEX] = {"Sort Index", NM_INT, .field = true},
};
enum { OUT_MEMBER, OUT_TOTAL };
static const nm_socket member_outputs[] = {[OUT_MEMBER] = {"Point Index", NM_INT}, [OUT_TOTAL] = {"Total", NM_INT}};

static bool run_members(nm_call *call) {
    static const nm_membership points = {NM_CURVES, NM_POINT};
    const nm_value *curve = nm_in(call, IN_CURVE);
    return nm_field_member(call->ctx, &call->outputs[OUT_MEMBER], &points, curve, nm_in(call, IN_WEIGHTS),
                           nm_in(call, IN_SORT_INDEX)) &&
           nm_field_member_count(call->ctx, &call->outputs[OUT_TOTAL], &points, curve);
}

NM_NODE(GeometryNodePointsOfCurve, .label = "Points of Curve",
        .description = "A control point of a curve, by its place in the order of their weights.",
        .inputs = NM_LIST(member_inputs), .outputs = NM_LIST(member_outputs), .run = run_members, .foldable = true);
