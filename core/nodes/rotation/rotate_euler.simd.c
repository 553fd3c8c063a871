#include "core/fields/rotation_lanes.h"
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

static nm_vmat3 change_at(const nm_batch *batch, int i) {
    if (batch->settings[ROTATION_TYPE].as.i == EULER)
        return nm_vmat3_from_euler(nm_load_unpadded_vf3(batch, IN_ROTATE_BY, 0, i));
    return nm_vmat3_from_axis_angle(nm_load_unpadded_vf3(batch, IN_AXIS, 0, i),
                                    nm_load_unpadded(batch, IN_ANGLE, 0, i));
}

static void rotate(const nm_batch *batch) {
    bool local = batch->settings[SPACE].as.i == LOCAL;
    NM_EACH_VECTOR (i, batch) {
        nm_vmat3 rotation = nm_vmat3_from_euler(nm_load_unpadded_vf3(batch, IN_ROTATION, 0, i));
        nm_vmat3 change = change_at(batch, i);
        nm_store_vf3(batch, 0, i,
                     local ? nm_vmat3_euler_of_product(&rotation, &change)
                           : nm_vmat3_euler_of_product(&change, &rotation));
    }
}

NM_NODE(FunctionNodeRotateEuler, .label = "Rotate Euler", .description = "Applies a further rotation to Euler angles.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = rotate);
