// Align Rotation to Vector and its older twin for Euler angles, which works with matrices and so rounds differently.
#include "core/base/transform.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { X, Y, Z, AUTO };
static const nm_float3 unit_axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

enum { AXIS, PIVOT };
#define SETTINGS(initial_axis)                                                                                         \
    {                                                                                                                  \
        [AXIS] = {"axis", NM_MENU, NM_OPTIONS("X", "Y", "Z"), {.i = (initial_axis)}}, [PIVOT] = {                      \
            "pivot_axis",                                                                                              \
            NM_MENU,                                                                                                   \
            NM_OPTIONS("X", "Y", "Z", "AUTO"),                                                                         \
            {.i = AUTO}                                                                                                \
        }                                                                                                              \
    }
static const nm_setting rotation_settings[] = SETTINGS(Z);
static const nm_setting euler_settings[] = SETTINGS(X);

enum { IN_ROTATION, IN_FACTOR, IN_VECTOR };
#define INPUTS(rotation_type)                                                                                          \
    {                                                                                                                  \
        [IN_ROTATION] = {"Rotation", rotation_type}, [IN_FACTOR] = {"Factor", NM_FLOAT, {.f = 1}}, [IN_VECTOR] = {     \
            "Vector",                                                                                                  \
            NM_VECTOR,                                                                                                 \
            {.vector = {0, 0, 1}}                                                                                      \
        }                                                                                                              \
    }
static const nm_socket rotation_inputs[] = INPUTS(NM_ROTATION);
static const nm_socket euler_inputs[] = INPUTS(NM_VECTOR);
static const nm_socket rotation_outputs[] = {{"Rotation", NM_ROTATION}};
static const nm_socket euler_outputs[] = {{"Rotation", NM_VECTOR}};

typedef struct turn {
    nm_float3 axis; // of any length
    float angle;
} turn;

// In floats, the product of nearly parallel vectors would be mostly rounding.
static nm_float3 precise_cross(nm_float3 a, nm_float3 b) {
    return (nm_float3){(float)((double)a.y * b.z - (double)a.z * b.y), (float)((double)a.z * b.x - (double)a.x * b.z),
                       (float)((double)a.x * b.y - (double)a.y * b.x)};
}

static turn shortest_turn(nm_float3 from, nm_float3 target) {
    nm_float3 to = nm_normalize(target), axis = precise_cross(from, to);
    for (int fallback = X; fallback <= Y && !nm_points_somewhere(axis); fallback++)
        axis = nm_cross(from, unit_axes[fallback]);
    return (turn){axis, nm_angle_between_units(from, to)};
}

static turn turn_around(nm_float3 pivot, nm_float3 from, nm_float3 target) {
    from = nm_add(from, nm_scale(pivot, -nm_dot(from, pivot)));
    target = nm_add(target, nm_scale(pivot, -nm_dot(target, pivot)));
    float angle = nm_angle_between(target, from);
    if (nm_dot(nm_cross(from, target), pivot) < 0)
        angle = (float)(2 * NM_PI) - angle;
    return (turn){pivot, angle > NM_PI ? (float)(angle - 2 * NM_PI) : angle};
}

static bool can_turn(const nm_batch *batch, nm_float3 target) {
    return nm_points_somewhere(target) && batch->settings[AXIS].as.i != batch->settings[PIVOT].as.i;
}

static nm_quat aligned_rotation(const nm_batch *batch, nm_quat rotation, nm_float3 target, float factor) {
    int pivot = batch->settings[PIVOT].as.i;
    nm_float3 from = nm_quat_rotate(rotation, unit_axes[batch->settings[AXIS].as.i]);
    turn full = pivot == AUTO ? shortest_turn(from, target)
                              : turn_around(nm_quat_rotate(rotation, unit_axes[pivot]), from, target);
    return nm_quat_multiply(nm_quat_from_axis_angle(nm_normalize(full.axis), factor * full.angle), rotation);
}

static void align_rotations(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        nm_quat rotation = NM_GET(batch, IN_ROTATION, nm_quat, i);
        nm_float3 target = NM_GET(batch, IN_VECTOR, nm_float3, i);
        if (can_turn(batch, target))
            rotation = aligned_rotation(batch, rotation, target, NM_GET(batch, IN_FACTOR, float, i));
        NM_PUT(batch, 0, nm_quat, i, rotation);
    }
}

NM_NODE(FunctionNodeAlignRotationToVector, .label = "Align Rotation to Vector",
        .description = "Turns a rotation until one of its axes points along a vector.",
        .settings = NM_LIST(rotation_settings), .inputs = NM_LIST(rotation_inputs),
        .outputs = NM_LIST(rotation_outputs), .kernel = align_rotations);

static nm_float3 aligned_euler(const nm_batch *batch, nm_float3 euler, nm_float3 target, float factor) {
    int pivot = batch->settings[PIVOT].as.i;
    nm_mat3 rotation = nm_mat3_from_euler(euler);
    nm_float3 from = nm_mat3_apply(&rotation, unit_axes[batch->settings[AXIS].as.i]);
    turn full = pivot == AUTO ? shortest_turn(from, target)
                              : turn_around(nm_mat3_apply(&rotation, unit_axes[pivot]), from, target);
    nm_mat3 change = nm_mat3_from_axis_angle(full.axis, factor * full.angle);
    return nm_euler_of_product(&change, &rotation);
}

static void align_eulers(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        nm_float3 euler = NM_GET(batch, IN_ROTATION, nm_float3, i), target = NM_GET(batch, IN_VECTOR, nm_float3, i);
        if (can_turn(batch, target))
            euler = aligned_euler(batch, euler, target, NM_GET(batch, IN_FACTOR, float, i));
        NM_PUT(batch, 0, nm_float3, i, euler);
    }
}

NM_NODE(FunctionNodeAlignEulerToVector, .label = "Align Euler to Vector",
        .description = "Turns Euler angles until one of their axes points along a vector.",
        .settings = NM_LIST(euler_settings), .inputs = NM_LIST(euler_inputs), .outputs = NM_LIST(euler_outputs),
        .kernel = align_eulers);
