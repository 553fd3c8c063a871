#include "core/kernels/circle.h"
#include "core/nodes/curve_primitive/polyline.h"

enum { MODE_POINTS, MODE_RADIUS };
enum { SETTING_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("POINTS", "RADIUS"), {.i = MODE_RADIUS}},
};
enum {
    IN_RESOLUTION,
    IN_START,
    IN_MIDDLE,
    IN_END,
    IN_RADIUS,
    IN_START_ANGLE,
    IN_SWEEP,
    IN_OFFSET,
    IN_CONNECT,
    IN_INVERT
};
static const nm_socket inputs[] = {
    [IN_RESOLUTION] = {"Resolution", NM_INT, {.i = 16}},
    [IN_START] = {"Start", NM_VECTOR, {.vector = {-1, 0, 0}}, .when = "mode=POINTS"},
    [IN_MIDDLE] = {"Middle", NM_VECTOR, {.vector = {0, 2, 0}}, .when = "mode=POINTS"},
    [IN_END] = {"End", NM_VECTOR, {.vector = {1, 0, 0}}, .when = "mode=POINTS"},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 1}, .when = "mode=RADIUS"},
    [IN_START_ANGLE] = {"Start Angle", NM_FLOAT, .when = "mode=RADIUS"},
    [IN_SWEEP] = {"Sweep Angle", NM_FLOAT, {.f = (float)(1.75 * NM_PI)}, .when = "mode=RADIUS"},
    [IN_OFFSET] = {"Offset Angle", NM_FLOAT, .when = "mode=POINTS"},
    [IN_CONNECT] = {"Connect Center", NM_BOOL},
    [IN_INVERT] = {"Invert Arc", NM_BOOL},
};
enum { OUT_CURVE, OUT_CENTER, OUT_NORMAL, OUT_RADIUS };
static const nm_socket outputs[] = {
    [OUT_CURVE] = {"Curve", NM_GEOMETRY},
    [OUT_CENTER] = {"Center", NM_VECTOR, .when = "mode=POINTS", .single = true},
    [OUT_NORMAL] = {"Normal", NM_VECTOR, .when = "mode=POINTS", .single = true},
    [OUT_RADIUS] = {"Radius", NM_FLOAT, .when = "mode=POINTS", .single = true},
};

static int point_count(const nm_call *call) {
    return NM_MAX(nm_in_int(call, IN_RESOLUTION), 2);
}

// Gives the positions on the arc, for the caller to fill in.
static nm_float3 *out_curve(nm_call *call, nm_float3 centre) {
    bool connects = nm_in_bool(call, IN_CONNECT);
    nm_float3 *positions = nm_out_polyline(call, (int64_t)point_count(call) + connects, connects);
    if (positions && connects)
        positions[point_count(call)] = centre;
    return positions;
}

static bool out_arc(nm_call *call, const nm_circle *circle, float first_angle, float sweep) {
    if (nm_in_bool(call, IN_INVERT))
        sweep = (float)(sweep - 2 * NM_PI);
    int count = point_count(call);
    nm_float3 *positions = out_curve(call, circle->centre);
    return positions &&
           nm_place_on_circle(call->ctx, positions, count, circle, first_angle, sweep / (float)(count - 1));
}

// Without a circle, or a third point to bend it, the curve joins the two points that are furthest apart.
static bool out_line(nm_call *call, nm_float3 a, nm_float3 b, nm_float3 c) {
    nm_float3 centre = nm_lerp(a, c, 0.5f);
    nm_out(call, OUT_CENTER, NM_VALUE(NM_VECTOR, vector, centre));
    float ab = nm_distance(a, b), bc = nm_distance(b, c), ac = nm_distance(a, c);
    nm_float3 from = bc > ab && bc > ac ? b : a, to = ab > bc && ab > ac ? b : c;
    nm_float3 *positions = out_curve(call, centre);
    NM_TRY(positions);
    int count = point_count(call);
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(call->ctx, i));
        positions[i] = nm_lerp(from, to, 1 / (float)(count - 1) * (float)i);
    }
    return true;
}

static bool out_through_points(nm_call *call) {
    nm_float3 a = nm_in_vector(call, IN_START), b = nm_in_vector(call, IN_MIDDLE), c = nm_in_vector(call, IN_END);
    nm_float3 axis = nm_normalize(nm_cross(nm_sub(b, a), nm_sub(c, a)));
    nm_out(call, OUT_NORMAL, NM_VALUE(NM_VECTOR, vector, axis.z > 0 ? axis : nm_negate(axis)));
    nm_circle circle;
    if (point_count(call) == 2 || !nm_fit_circle(&circle, a, b, c))
        return out_line(call, a, b, c);
    circle.radius = nm_distance(b, circle.centre);
    nm_out(call, OUT_CENTER, NM_VALUE(NM_VECTOR, vector, circle.centre));
    nm_out(call, OUT_RADIUS, NM_VALUE(NM_FLOAT, f, circle.radius));

    circle.start = nm_normalize(nm_sub(a, circle.centre));
    circle.quarter = nm_cross(axis, circle.start);
    nm_float3 to_end = nm_sub(c, circle.centre);
    float sweep = atan2f(nm_dot(to_end, circle.quarter), nm_dot(to_end, circle.start));
    return out_arc(call, &circle, nm_in_float(call, IN_OFFSET), sweep < 0 ? (float)(sweep + 2 * NM_PI) : sweep);
}

static bool run(nm_call *call) {
    if (nm_setting_int(call, SETTING_MODE) == MODE_POINTS)
        return out_through_points(call);
    nm_circle circle = {.start = {1, 0, 0}, .quarter = {0, 1, 0}, .radius = nm_in_float(call, IN_RADIUS)};
    return out_arc(call, &circle, nm_in_float(call, IN_START_ANGLE), nm_in_float(call, IN_SWEEP));
}

NM_NODE(GeometryNodeCurveArc, .label = "Arc",
        .description = "Makes part of a circle, of a radius or through three points.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
