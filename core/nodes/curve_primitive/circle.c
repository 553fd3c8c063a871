#include "core/kernels/circle.h"
#include "core/nodes/curve_primitive/polyline.h"

enum { MODE_POINTS, MODE_RADIUS };
enum { SETTING_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("POINTS", "RADIUS"), {.i = MODE_RADIUS}},
};
enum { IN_RESOLUTION, IN_POINT_1, IN_POINT_2, IN_POINT_3, IN_RADIUS };
static const nm_socket inputs[] = {
    [IN_RESOLUTION] = {"Resolution", NM_INT, {.i = 32}},
    [IN_POINT_1] = {"Point 1", NM_VECTOR, {.vector = {-1, 0, 0}}, .when = "mode=POINTS"},
    [IN_POINT_2] = {"Point 2", NM_VECTOR, {.vector = {0, 1, 0}}, .when = "mode=POINTS"},
    [IN_POINT_3] = {"Point 3", NM_VECTOR, {.vector = {1, 0, 0}}, .when = "mode=POINTS"},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 1}, .when = "mode=RADIUS"},
};
enum { OUT_CURVE, OUT_CENTER };
static const nm_socket outputs[] = {
    [OUT_CURVE] = {"Curve", NM_GEOMETRY},
    [OUT_CENTER] = {"Center", NM_VECTOR, .when = "mode=POINTS"},
};

static bool run(nm_call *call) {
    nm_circle circle = {.start = {1, 0, 0}, .quarter = {0, 1, 0}};
    if (nm_setting_int(call, SETTING_MODE) == MODE_RADIUS)
        circle.radius = nm_in_float(call, IN_RADIUS);
    else if (nm_fit_circle(&circle, nm_in_vector(call, IN_POINT_1), nm_in_vector(call, IN_POINT_2),
                           nm_in_vector(call, IN_POINT_3)))
        nm_out(call, OUT_CENTER, NM_VALUE(NM_VECTOR, vector, circle.centre));
    else
        return true;

    int count = NM_MAX(nm_in_int(call, IN_RESOLUTION), 3);
    nm_float3 *positions = nm_out_polyline(call, count, true);
    return positions && nm_place_on_circle(call->ctx, positions, count, &circle, 0, (float)(2 * NM_PI / count));
}

NM_NODE(GeometryNodeCurvePrimitiveCircle, .label = "Curve Circle",
        .description = "Makes a circular curve of a radius, or through three points.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
