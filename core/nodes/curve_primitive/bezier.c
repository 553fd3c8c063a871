#include "core/nodes/curve_primitive/polyline.h"

static const nm_socket outputs[] = {{"Curve", NM_GEOMETRY}};

enum { MODE_POSITION, MODE_OFFSET };
enum { SETTING_MODE };
static const nm_setting segment_settings[] = {[SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("POSITION", "OFFSET")}};
enum { IN_RESOLUTION, IN_START, IN_START_HANDLE, IN_END_HANDLE, IN_END };
static const nm_socket segment_inputs[] = {
    [IN_RESOLUTION] = {"Resolution", NM_INT, {.i = 16}},
    [IN_START] = {"Start", NM_VECTOR, {.vector = {-1, 0, 0}}},
    [IN_START_HANDLE] = {"Start Handle", NM_VECTOR, {.vector = {-0.5f, 0.5f, 0}}},
    [IN_END_HANDLE] = {"End Handle", NM_VECTOR},
    [IN_END] = {"End", NM_VECTOR, {.vector = {1, 0, 0}}},
};

static void place_handles(const nm_call *call, nm_float3 *inner, nm_float3 *outer, nm_float3 point, int socket) {
    nm_float3 given = nm_in_vector(call, socket);
    bool is_offset = nm_setting_int(call, SETTING_MODE) == MODE_OFFSET;
    *inner = is_offset ? nm_add(point, given) : given;
    *outer = nm_sub(is_offset ? point : nm_scale(point, 2), given);
}

static bool fill(nm_ctx *ctx, nm_curves *curve, const char *name, nm_domain domain, nm_type type, const void *value) {
    return nm_attribute_set(ctx, curve, name, domain, type, nm_array_filled(ctx, type, value, curve->size[domain]));
}

static bool run_segment(nm_call *call) {
    nm_ctx *ctx = call->ctx;
    NM_AUTO nm_curves *curve = nm_curves_new(ctx, 2, 1);
    NM_TRY(curve && fill(ctx, curve, "curve_type", NM_CURVE, NM_INT8, &(int8_t){NM_BEZIER}) &&
           fill(ctx, curve, "resolution", NM_CURVE, NM_INT, &(int32_t){NM_MAX(nm_in_int(call, IN_RESOLUTION), 1)}) &&
           fill(ctx, curve, "handle_type_left", NM_POINT, NM_INT8, &(int8_t){NM_HANDLE_ALIGN}) &&
           fill(ctx, curve, "handle_type_right", NM_POINT, NM_INT8, &(int8_t){NM_HANDLE_ALIGN}));
    nm_float3 *points = nm_positions_edit(ctx, curve);
    nm_float3 *left = nm_attribute_edit(ctx, curve, "handle_left", NM_POINT, NM_VECTOR);
    nm_float3 *right = nm_attribute_edit(ctx, curve, "handle_right", NM_POINT, NM_VECTOR);
    NM_TRY(left && right);
    points[0] = nm_in_vector(call, IN_START);
    points[1] = nm_in_vector(call, IN_END);
    place_handles(call, &right[0], &left[0], points[0], IN_START_HANDLE);
    place_handles(call, &left[1], &right[1], points[1], IN_END_HANDLE);
    return nm_out_component(call, 0, NM_TAKE(curve));
}

NM_NODE(GeometryNodeCurvePrimitiveBezierSegment, .label = "Bézier Segment",
        .description = "Makes a Bézier curve of two points.", .settings = NM_LIST(segment_settings),
        .inputs = NM_LIST(segment_inputs), .outputs = NM_LIST(outputs), .run = run_segment);

enum { QUADRATIC_RESOLUTION, QUADRATIC_START, QUADRATIC_MIDDLE, QUADRATIC_END };
static const nm_socket quadratic_inputs[] = {
    [QUADRATIC_RESOLUTION] = {"Resolution", NM_INT, {.i = 16}},
    [QUADRATIC_START] = {"Start", NM_VECTOR, {.vector = {-1, 0, 0}}},
    [QUADRATIC_MIDDLE] = {"Middle", NM_VECTOR, {.vector = {0, 2, 0}}},
    [QUADRATIC_END] = {"End", NM_VECTOR, {.vector = {1, 0, 0}}},
};

static bool run_quadratic(nm_call *call) {
    int segments = NM_MAX(nm_in_int(call, QUADRATIC_RESOLUTION), 3);
    nm_float3 *positions = nm_out_polyline(call, (int64_t)segments + 1, false);
    NM_TRY(positions);
    nm_float3 start = nm_in_vector(call, QUADRATIC_START), middle = nm_in_vector(call, QUADRATIC_MIDDLE);
    nm_float3 end = nm_in_vector(call, QUADRATIC_END);
    for (int i = 0; i <= segments; i++) {
        NM_TRY(nm_poll_at(call->ctx, i));
        float t = 1 / (float)segments * (float)i;
        positions[i] = nm_lerp(nm_lerp(start, middle, t), nm_lerp(middle, end, t), t);
    }
    return true;
}

NM_NODE(GeometryNodeCurveQuadraticBezier, .label = "Quadratic Bézier",
        .description = "Makes a poly curve along the parabola of three control points.",
        .inputs = NM_LIST(quadratic_inputs), .outputs = NM_LIST(outputs), .run = run_quadratic);
