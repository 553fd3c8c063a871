#include "core/base/simd_linear.h"
#include "core/base/simd_math.h"
#include "core/base/transform.h"
#include "core/fields/lanes.h"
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

// The columns of a rotation matrix in each lane.
typedef struct matrices {
    nm_vf3 x, y, z;
} matrices;

NM_INLINE nm_vf3 load_axis(const nm_batch *batch, int i) {
    int type = batch->settings[ROTATION_TYPE].as.i;
    if (batch->in[IN_AXIS])
        return nm_load_vf3(batch, IN_AXIS, i);
    return (nm_vf3){nm_vf_splat(type == X_AXIS), nm_vf_splat(type == Y_AXIS), nm_vf_splat(type == Z_AXIS)};
}

// Rodrigues's formula. An axis without a direction turns nothing.
static matrices around_axis(const nm_batch *batch, int i) {
    nm_vf3 axis = load_axis(batch, i);
    nm_vf squared = nm_vf3_dot(axis, axis), angle = nm_load_unpadded(batch, IN_ANGLE, 0, i);
    angle = nm_vf_keep(squared > 1e-35f, batch->settings[INVERT].as.i ? -angle : angle);
    axis = nm_vf3_keep(squared > 1e-35f, nm_vf3_scale(axis, 1 / nm_vf_sqrt(squared)));
    nm_vf cosine = nm_vf_cos(angle), versine = 1 - cosine;
    nm_vf3 sine = nm_vf3_scale(axis, nm_vf_sin(angle));
    return (matrices)NM_RODRIGUES(axis, sine, cosine, versine);
}

static matrices from_euler(const nm_batch *batch, int i) {
    matrices all = {0};
    nm_vf3 *columns[] = {&all.x, &all.y, &all.z};
    for (int lane = 0; lane < NM_MIN(NM_WIDTH, batch->count - i); lane++) {
        nm_mat3 m = nm_mat3_from_euler(NM_GET(batch, IN_ROTATION, nm_float3, i + lane));
        if (batch->settings[INVERT].as.i)
            m = nm_mat3_invert(&m);
        nm_float3 values[] = {m.x, m.y, m.z};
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
    matrices m = {0};
    NM_EACH_VECTOR (i, batch) {
        if (i == 0 || !same_rotation)
            m = euler ? from_euler(batch, i) : around_axis(batch, i);
        nm_vf3 center = nm_load_vf3(batch, IN_CENTER, i), arm = nm_vf3_sub(nm_load_vf3(batch, IN_VECTOR, i), center);
        nm_store_vf3(batch, 0, i, nm_vf3_add(nm_vf3_apply(m.x, m.y, m.z, arm), center));
    }
}

NM_NODE(ShaderNodeVectorRotate, .label = "Vector Rotate", .description = "Rotates a vector around a centre.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = rotate);
