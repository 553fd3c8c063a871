// Between rotations and their other forms.
#include "core/base/transform.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

static const nm_socket rotation[] = {{"Rotation", NM_ROTATION}};
static const nm_socket euler[] = {{"Euler", NM_VECTOR}};
enum { AXIS, ANGLE };
static const nm_socket axis_angle[] = {
    [AXIS] = {"Axis", NM_VECTOR, {.vector = {0, 0, 1}}}, [ANGLE] = {"Angle", NM_FLOAT}};
static const nm_socket quaternion[] = {{"W", NM_FLOAT, {.f = 1}}, {"X", NM_FLOAT}, {"Y", NM_FLOAT}, {"Z", NM_FLOAT}};

static void from_euler(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++)
        NM_PUT(batch, 0, nm_quat, i, nm_quat_from_euler(NM_GET(batch, 0, nm_float3, i)));
}

NM_NODE(FunctionNodeEulerToRotation, .label = "Euler to Rotation",
        .description = "Makes a rotation from XYZ Euler angles.", .inputs = NM_LIST(euler),
        .outputs = NM_LIST(rotation), .kernel = from_euler);

static void to_euler(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++)
        NM_PUT(batch, 0, nm_float3, i, nm_quat_to_euler(NM_GET(batch, 0, nm_quat, i)));
}

NM_NODE(FunctionNodeRotationToEuler, .label = "Rotation to Euler",
        .description = "Gives a rotation's XYZ Euler angles.", .inputs = NM_LIST(rotation), .outputs = NM_LIST(euler),
        .kernel = to_euler);

static void from_axis_angle(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        nm_float3 axis = NM_GET(batch, AXIS, nm_float3, i);
        float angle = NM_GET(batch, ANGLE, float, i);
        NM_PUT(batch, 0, nm_quat, i,
               nm_is_zero(axis) ? NM_QUAT_IDENTITY : nm_quat_from_axis_angle(nm_normalize(axis), angle));
    }
}

NM_NODE(FunctionNodeAxisAngleToRotation, .label = "Axis Angle to Rotation",
        .description = "Makes a rotation around an axis.", .inputs = NM_LIST(axis_angle), .outputs = NM_LIST(rotation),
        .kernel = from_axis_angle);

static void to_axis_angle(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        nm_float3 axis;
        NM_PUT(batch, ANGLE, float, i, nm_quat_to_axis_angle(NM_GET(batch, 0, nm_quat, i), &axis));
        NM_PUT(batch, AXIS, nm_float3, i, axis);
    }
}

NM_NODE(FunctionNodeRotationToAxisAngle, .label = "Rotation to Axis Angle",
        .description = "Gives a rotation's axis and the angle around it.", .inputs = NM_LIST(rotation),
        .outputs = NM_LIST(axis_angle), .kernel = to_axis_angle);

static void from_quaternion(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        nm_quat q = {NM_GET(batch, 0, float, i), NM_GET(batch, 1, float, i), NM_GET(batch, 2, float, i),
                     NM_GET(batch, 3, float, i)};
        NM_PUT(batch, 0, nm_quat, i, nm_quat_normalize(q));
    }
}

NM_NODE(FunctionNodeQuaternionToRotation, .label = "Quaternion to Rotation",
        .description = "Makes a rotation from a quaternion of any length.", .inputs = NM_LIST(quaternion),
        .outputs = NM_LIST(rotation), .kernel = from_quaternion);

NM_NODE(FunctionNodeRotationToQuaternion, .label = "Rotation to Quaternion",
        .description = "Gives the components of a rotation's quaternion.", .inputs = NM_LIST(rotation),
        .outputs = NM_LIST(quaternion), .regroups = true);
