#include "core/nodes/curve_primitive/polyline.h"

enum { RECTANGLE, PARALLELOGRAM, TRAPEZOID, KITE, POINTS };
enum { SETTING_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("RECTANGLE", "PARALLELOGRAM", "TRAPEZOID", "KITE", "POINTS")},
};
enum { IN_WIDTH, IN_HEIGHT, IN_BOTTOM_WIDTH, IN_TOP_WIDTH, IN_OFFSET, IN_BOTTOM_HEIGHT, IN_TOP_HEIGHT, IN_POINT_1 };
static const nm_socket inputs[] = {
    [IN_WIDTH] = {"Width", NM_FLOAT, {.f = 2}, .when = "mode=RECTANGLE|PARALLELOGRAM|KITE"},
    [IN_HEIGHT] = {"Height", NM_FLOAT, {.f = 2}, .when = "mode=RECTANGLE|PARALLELOGRAM|TRAPEZOID"},
    [IN_BOTTOM_WIDTH] = {"Bottom Width", NM_FLOAT, {.f = 4}, .when = "mode=TRAPEZOID"},
    [IN_TOP_WIDTH] = {"Top Width", NM_FLOAT, {.f = 2}, .when = "mode=TRAPEZOID"},
    [IN_OFFSET] = {"Offset", NM_FLOAT, {.f = 1}, .when = "mode=PARALLELOGRAM|TRAPEZOID"},
    [IN_BOTTOM_HEIGHT] = {"Bottom Height", NM_FLOAT, {.f = 3}, .when = "mode=KITE"},
    [IN_TOP_HEIGHT] = {"Top Height", NM_FLOAT, {.f = 1}, .when = "mode=KITE"},
    [IN_POINT_1] = {"Point 1", NM_VECTOR, {.vector = {-1, -1, 0}}, .when = "mode=POINTS"},
    {"Point 2", NM_VECTOR, {.vector = {1, -1, 0}}, .when = "mode=POINTS"},
    {"Point 3", NM_VECTOR, {.vector = {1, 1, 0}}, .when = "mode=POINTS"},
    {"Point 4", NM_VECTOR, {.vector = {-1, 1, 0}}, .when = "mode=POINTS"},
};
static const nm_socket outputs[] = {{"Curve", NM_GEOMETRY}};

static float size_at(const nm_call *call, int socket) {
    return NM_MAX(nm_in_float(call, socket), 0);
}

static void place_kite(nm_float3 *corners, const nm_call *call) {
    float reach = size_at(call, IN_WIDTH) / 2;
    corners[0] = (nm_float3){0, -size_at(call, IN_BOTTOM_HEIGHT), 0};
    corners[1] = (nm_float3){reach, 0, 0};
    corners[2] = (nm_float3){0, nm_in_float(call, IN_TOP_HEIGHT), 0};
    corners[3] = (nm_float3){-reach, 0, 0};
}

// The shapes with a level top and bottom. A parallelogram shares its offset between them.
static void place_trapezoid(nm_float3 *corners, const nm_call *call, int mode) {
    float top = size_at(call, mode == TRAPEZOID ? IN_TOP_WIDTH : IN_WIDTH) / 2;
    float bottom = size_at(call, mode == TRAPEZOID ? IN_BOTTOM_WIDTH : IN_WIDTH) / 2;
    float offset = mode == RECTANGLE ? 0 : nm_in_float(call, IN_OFFSET);
    float top_shift = mode == PARALLELOGRAM ? offset / 2 : offset,
          bottom_shift = mode == PARALLELOGRAM ? offset / 2 : 0;
    float y = size_at(call, IN_HEIGHT) / 2;
    corners[0] = (nm_float3){top + top_shift, y, 0};
    corners[1] = (nm_float3){-top + top_shift, y, 0};
    corners[2] = (nm_float3){-bottom - bottom_shift, -y, 0};
    corners[3] = (nm_float3){bottom - bottom_shift, -y, 0};
}

static bool run(nm_call *call) {
    nm_float3 *corners = nm_out_polyline(call, 4, true);
    NM_TRY(corners);
    int mode = nm_setting_int(call, SETTING_MODE);
    if (mode == POINTS) {
        for (int i = 0; i < 4; i++)
            corners[i] = nm_in_vector(call, IN_POINT_1 + i);
    } else if (mode == KITE) {
        place_kite(corners, call);
    } else {
        place_trapezoid(corners, call, mode);
    }
    return true;
}

NM_NODE(GeometryNodeCurvePrimitiveQuadrilateral, .label = "Quadrilateral",
        .description = "Makes a closed curve of four points.", .settings = NM_LIST(settings), .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
