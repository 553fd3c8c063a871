// Between rotations and their other forms.
#include "core/base/simd_arctangent.h"
#include "core/fields/rotation_lanes.h"
#include "core/nodes/node.h"

static const nm_socket rotation[] = {{"Rotation", NM_ROTATION}};
static const nm_socket euler[] = {{"Euler", NM_VECTOR}};
enum { AXIS, ANGLE };
static const nm_socket axis_angle[] = {
    [AXIS] = {"Axis", NM_VECTOR, {.vector = {0, 0, 1}}}, [ANGLE] = {"Angle", NM_FLOAT}};
static const nm_socket quaternion[] = {{"W", NM_FLOAT, {.f = 1}}, {"X", NM_FLOAT}, {"Y", NM_FLOAT}, {"Z", NM_FLOAT}};

static void from_euler(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vquat(batch, 0, i, nm_vquat_from_euler(nm_load_unpadded_vf3(batch, 0, 0, i)));
}

NM_NODE(FunctionNodeEulerToRotation, .label = "Euler to Rotation",
        .description = "Makes a rotation from XYZ Euler angles.", .inputs = NM_LIST(euler),
        .outputs = NM_LIST(rotation), .kernel = from_euler);

static void to_euler(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vf3(batch, 0, i, nm_vquat_to_euler(nm_load_vquat(batch, 0, i)));
}

NM_NODE(FunctionNodeRotationToEuler, .label = "Rotation to Euler",
        .description = "Gives a rotation's XYZ Euler angles.", .inputs = NM_LIST(rotation), .outputs = NM_LIST(euler),
        .kernel = to_euler);

static void from_axis_angle(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 axis = nm_load_unpadded_vf3(batch, AXIS, 0, i);
        nm_vquat turned = nm_vquat_from_axis_angle(nm_vf3_normalize(axis), nm_load_unpadded(batch, ANGLE, 0, i));
        nm_store_vquat(batch, 0, i, nm_vquat_select(nm_vf3_is_zero(axis), (nm_vquat){nm_vf_splat(1)}, turned));
    }
}

NM_NODE(FunctionNodeAxisAngleToRotation, .label = "Axis Angle to Rotation",
        .description = "Makes a rotation around an axis.", .inputs = NM_LIST(axis_angle), .outputs = NM_LIST(rotation),
        .kernel = from_axis_angle);

// Next to no rotation gives zero, about Y.
static void to_axis_angle(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vquat q = nm_load_vquat(batch, 0, i);
        nm_vf3 part = {q.x, q.y, q.z};
        nm_vf sine = nm_vf3_length(part), sign = nm_vf_from_int((q.w < 0) - (q.w > 0));
        nm_vi still = sine < 0.0005f;
        nm_store_vf3(batch, AXIS, i,
                     nm_vf3_select(still, nm_vf3_scale(nm_vf3_splat(0, 1, 0), sign), nm_vf3_divide(part, sine)));
        nm_store_vf(batch, ANGLE, i, nm_vf_keep(~still, 2 * nm_vf_atan2(sine, q.w)));
    }
}

NM_NODE(FunctionNodeRotationToAxisAngle, .label = "Rotation to Axis Angle",
        .description = "Gives a rotation's axis and the angle around it.", .inputs = NM_LIST(rotation),
        .outputs = NM_LIST(axis_angle), .kernel = to_axis_angle);

static void from_quaternion(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vquat q = {nm_load_vf(batch, 0, i), nm_load_vf(batch, 1, i), nm_load_vf(batch, 2, i),
                      nm_load_vf(batch, 3, i)};
        nm_store_vquat(batch, 0, i, nm_vquat_normalize(q));
    }
}

NM_NODE(FunctionNodeQuaternionToRotation, .label = "Quaternion to Rotation",
        .description = "Makes a rotation from a quaternion of any length.", .inputs = NM_LIST(quaternion),
        .outputs = NM_LIST(rotation), .kernel = from_quaternion);

NM_NODE(FunctionNodeRotationToQuaternion, .label = "Rotation to Quaternion",
        .description = "Gives the components of a rotation's quaternion.", .inputs = NM_LIST(rotation),
        .outputs = NM_LIST(quaternion), .regroups = true);
