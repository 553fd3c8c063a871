#include "core/base/transform.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { EULER, AXIS_ANGLE };
enum { OBJECT, LOCAL };
enum { ROTATION_TYPE, SPACE };
static const nm_setting settings[] = {
    [ROTATION_TYPE] = {"rotation_type", NM_MENU, NM_OPTIONS("EULER", "AXIS_ANGLE")},
    [SPACE] = {"space", NM_MENU, NM_OPTIONS("OBJECT", "LOCAL")},
};

enum { IN_ROTATION, IN_ROTATE_BY, IN_AXIS, IN_ANGLE };
static const nm_socket inputs[] = {
    [IN_ROTATION] = {"Rotation", NM_VECTOR},
    [IN_ROTATE_BY] = {"Rotate By", NM_VECTOR, .when = "rotation_type=EULER"},
    [IN_AXIS] = {"Axis", NM_VECTOR, {.vector = {0, 0, 1}}, .when = "rotation_type=AXIS_ANGLE"},
    [IN_ANGLE] = {"Angle", NM_FLOAT, .when = "rotation_type=AXIS_ANGLE"},
};
static const nm_socket outputs[] = {{"Rotation", NM_VECTOR}};

static nm_mat3 change_at(const nm_batch *batch, int i) {
    if (batch->settings[ROTATION_TYPE].as.i == EULER)
        return nm_mat3_from_euler(NM_GET(batch, IN_ROTATE_BY, nm_float3, i));
    return nm_mat3_from_axis_angle(NM_GET(batch, IN_AXIS, nm_float3, i), NM_GET(batch, IN_ANGLE, float, i));
}

static void rotate(const nm_batch *batch) {
    bool local = batch->settings[SPACE].as.i == LOCAL;
    for (int i = 0; i < batch->count; i++) {
        nm_mat3 rotation = nm_mat3_from_euler(NM_GET(batch, IN_ROTATION, nm_float3, i)), change = change_at(batch, i);
        NM_PUT(batch, 0, nm_float3, i,
               local ? nm_euler_of_product(&rotation, &change) : nm_euler_of_product(&change, &rotation));
    }
}

NM_NODE(FunctionNodeRotateEuler, .label = "Rotate Euler", .description = "Applies a further rotation to Euler angles.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = rotate);
