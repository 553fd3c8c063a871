#include "core/geometry/curves.h"
#include "core/nodes/node.h"

enum { MODE_POINTS, MODE_DIRECTION };
enum { SETTING_MODE };
static const nm_setting settings[] = {[SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("POINTS", "DIRECTION")}};
enum { IN_START, IN_END, IN_DIRECTION, IN_LENGTH };
static const nm_socket inputs[] = {
    [IN_START] = {"Start", NM_VECTOR},
    [IN_END] = {"End", NM_VECTOR, {.vector = {0, 0, 1}}, .when = "mode=POINTS"},
    [IN_DIRECTION] = {"Direction", NM_VECTOR, {.vector = {0, 0, 1}}, .when = "mode=DIRECTION"},
    [IN_LENGTH] = {"Length", NM_FLOAT, {.f = 1}, .when = "mode=DIRECTION"},
};
static const nm_socket outputs[] = {{"Curve", NM_GEOMETRY}};

static nm_float3 end_of(const nm_call *call) {
    if (nm_setting_int(call, SETTING_MODE) == MODE_POINTS)
        return nm_in_vector(call, IN_END);
    nm_float3 extent = nm_scale(nm_normalize(nm_in_vector(call, IN_DIRECTION)), nm_in_float(call, IN_LENGTH));
    return nm_add(extent, nm_in_vector(call, IN_START));
}

static bool run(nm_call *call) {
    nm_curves *line = nm_poly_curves_new(call->ctx, 2, 1);
    NM_TRY(line);
    nm_float3 *positions = nm_positions_edit(call->ctx, line);
    positions[0] = nm_in_vector(call, IN_START);
    positions[1] = end_of(call);
    return nm_out_component(call, 0, line);
}

NM_NODE(GeometryNodeCurvePrimitiveLine, .label = "Curve Line", .description = "Makes a straight curve of two points.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
