#include "core/kernels/primitives.h"
#include "core/nodes/node.h"

enum { MODE_OFFSET, MODE_END_POINTS };
enum { COUNT_TOTAL, COUNT_RESOLUTION };
enum { SETTING_MODE, SETTING_COUNT_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS("OFFSET", "END_POINTS")},
    [SETTING_COUNT_MODE] = {"count_mode", NM_MENU, NM_OPTIONS("TOTAL", "RESOLUTION")},
};
enum { IN_COUNT, IN_RESOLUTION, IN_START, IN_OFFSET, IN_END };
static const nm_socket inputs[] = {
    [IN_COUNT] = {"Count", NM_INT, {.i = 10}, .when = "mode=OFFSET;count_mode=TOTAL"},
    [IN_RESOLUTION] = {"Resolution", NM_FLOAT, {.f = 1}, .when = "mode=END_POINTS count_mode=RESOLUTION"},
    [IN_START] = {"Start Location", NM_VECTOR},
    [IN_OFFSET] = {"Offset", NM_VECTOR, {.vector = {0, 0, 1}}, .when = "mode=OFFSET"},
    [IN_END] = {"Offset", NM_VECTOR, {.vector = {0, 0, 1}}, .label = "End Location", .when = "mode=END_POINTS"},
};
static const nm_socket outputs[] = {{"Mesh", NM_GEOMETRY}};

static const float MIN_RESOLUTION = 0.0001f;

static bool make_line(nm_call *call, int64_t count, nm_float3 step) {
    return count < 1 || nm_out_component(call, 0, nm_mesh_line(call->ctx, count, nm_in_vector(call, IN_START), step));
}

static bool run(nm_call *call) {
    if (nm_setting_int(call, SETTING_MODE) == MODE_OFFSET)
        return make_line(call, nm_in_int(call, IN_COUNT), nm_in_vector(call, IN_OFFSET));
    nm_float3 extent = nm_sub(nm_in_vector(call, IN_END), nm_in_vector(call, IN_START));
    if (nm_setting_int(call, SETTING_COUNT_MODE) == COUNT_TOTAL) {
        int count = nm_in_int(call, IN_COUNT);
        return make_line(call, count, count > 1 ? nm_divide(extent, (float)(count - 1)) : (nm_float3){0, 0, 0});
    }
    float resolution = NM_MAX(nm_in_float(call, IN_RESOLUTION), MIN_RESOLUTION);
    int count = nm_int_from_float(nm_length(extent) / resolution + 1);
    return make_line(call, count, nm_scale(nm_normalize(extent), resolution));
}

NM_NODE(GeometryNodeMeshLine, .label = "Mesh Line", .description = "Makes a straight row of vertices joined by edges.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
