#include "core/base/transform.h"
#include "core/fields/rotation_lanes.h"
#include "core/nodes/node.h"

enum { X_AXIS, Y_AXIS, Z_AXIS, AXIS_ANGLE, EULER_XYZ };
enum { ROTATION_TYPE, INVERT };
static const nm_setting settings[] = {
    [ROTATION_TYPE] = {"rotation_type",
                       NM_MENU,
                       NM_OPTIONS("X_AXIS", "Y_AXIS", "Z_AXIS", "AXIS_ANGLE", "EULER_XYZ"),
                       {.i = AXIS_ANGLE}},
    [INVERT] = {"invert", NM_BOOL},
};

enum { IN_VECTOR, IN_CENTER, IN_AXIS, IN_ANGLE, IN_ROTATION };
static const nm_socket inputs[] = {
    [IN_VECTOR] = {"Vector", NM_VECTOR},
    [IN_CENTER] = {"Center", NM_VECTOR},
    [IN_AXIS] = {"Axis", NM_VECTOR, {.vector = {0, 0, 1}}, .when = "rotation_type=AXIS_ANGLE"},
    [IN_ANGLE] = {"Angle", NM_FLOAT, .when = "rotation_type!=EULER_XYZ"},
    [IN_ROTATION] = {"Rotation", NM_VECTOR, .when = "rotation_type=EULER_XYZ"},
};
static const nm_socket outputs[] = {{"Vector", NM_VECTOR}};

NM_INLINE nm_vf3 load_axis(const nm_batch *batch, int i) {
    int type = batch->settings[ROTATION_TYPE].as.i;
    if (batch->in[IN_AXIS])
        return nm_load_vf3(batch, IN_AXIS, i);
    return (nm_vf3){nm_vf_splat(type == X_AXIS), nm_vf_splat(type == Y_AXIS), nm_vf_splat(type == Z_AXIS)};
}

static nm_vmat3 around_axis(const nm_batch *batch, int i) {
    nm_vf angle = nm_load_unpadded(batch, IN_ANGLE, 0, i);
    return nm_vmat3_from_axis_angle(load_axis(batch, i), batch->settings[INVERT].as.i ? -angle : angle);
}

static nm_vmat3 from_euler(const nm_batch *batch, int i) {
    nm_vmat3 all = nm_vmat3_from_euler(nm_load_unpadded_vf3(batch, IN_ROTATION, 0, i));
    nm_vf3 *columns[] = {&all.x, &all.y, &all.z};
    for (int lane = 0; batch->settings[INVERT].as.i && lane < NM_MIN(NM_WIDTH, batch->count - i); lane++) {
        nm_float3 values[3];
        for (int column = 0; column < 3; column++)
            values[column] = (nm_float3){columns[column]->x[lane], columns[column]->y[lane], columns[column]->z[lane]};
        nm_mat3 inverse = nm_mat3_invert(&(nm_mat3){values[0], values[1], values[2]});
        memcpy(values, &inverse, sizeof values);
        for (int column = 0; column < 3; column++) {
            columns[column]->x[lane] = values[column].x;
            columns[column]->y[lane] = values[column].y;
            columns[column]->z[lane] = values[column].z;
        }
    }
    return all;
}

static void rotate(const nm_batch *batch) {
    bool euler = batch->settings[ROTATION_TYPE].as.i == EULER_XYZ;
    bool same_rotation = euler
                             ? nm_is_uniform(batch, IN_ROTATION)
                             : nm_is_uniform(batch, IN_ANGLE) && (!batch->in[IN_AXIS] || nm_is_uniform(batch, IN_AXIS));
    nm_vmat3 m = {0};
    NM_EACH_VECTOR (i, batch) {
        if (i == 0 || !same_rotation)
            m = euler ? from_euler(batch, i) : around_axis(batch, i);
        nm_vf3 center = nm_load_vf3(batch, IN_CENTER, i), arm = nm_vf3_sub(nm_load_vf3(batch, IN_VECTOR, i), center);
        nm_store_vf3(batch, 0, i, nm_vf3_add(nm_vmat3_apply(&m, arm), center));
    }
}

NM_NODE(ShaderNodeVectorRotate, .label = "Vector Rotate", .description = "Rotates a vector around a centre.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = rotate);
