// Align Rotation to Vector and its older twin for Euler angles, which works with matrices and so rounds differently.
#include "core/base/simd_math.h"
#include "core/base/transform.h"
#include "core/fields/rotation_lanes.h"
#include "core/nodes/node.h"

enum { X, Y, Z, AUTO };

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
    nm_vf3 axis; // of any length
    nm_vf angle;
} turn;

NM_INLINE nm_vf3 unit_axis(int axis) {
    return nm_vf3_splat(axis == X, axis == Y, axis == Z);
}

// From the chord, since the arccosine of the dot product is coarse near 0 and pi. Only the lanes in `turns` count.
static nm_vf angle_between_units(nm_vf3 a, nm_vf3 b, nm_vi turns) {
    nm_vi acute = nm_vf3_dot(a, b) >= 0;
    nm_vf half_chord = nm_vf3_length(nm_vf3_sub(a, nm_vf3_select(acute, b, nm_vf3_negate(b)))) / 2;
    nm_vf angle = 2 * nm_vf_patch(nm_vf_splat(0), turns, asinf, nm_vf_min(half_chord, nm_vf_splat(1)));
    return nm_vf_select(acute, angle, (float)NM_PI - angle);
}

// In floats, the cross product of nearly parallel vectors would be mostly rounding.
static turn shortest_turn(nm_vf3 from, nm_vf3 target, nm_vi turns) {
    nm_vf3 to = nm_vf3_normalize(target), axis = nm_vf3_precise_cross(from, to);
    for (int fallback = X; fallback <= Y; fallback++)
        axis = nm_vf3_select(nm_vf3_points_somewhere(axis), axis, nm_vf3_cross(from, unit_axis(fallback)));
    return (turn){axis, angle_between_units(from, to, turns)};
}

static turn turn_around(nm_vf3 pivot, nm_vf3 from, nm_vf3 target, nm_vi turns) {
    from = nm_vf3_add(from, nm_vf3_scale(pivot, -nm_vf3_dot(from, pivot)));
    target = nm_vf3_add(target, nm_vf3_scale(pivot, -nm_vf3_dot(target, pivot)));
    nm_vf angle =
        angle_between_units(nm_vf3_normalize_by_reciprocal(target), nm_vf3_normalize_by_reciprocal(from), turns);
    angle = nm_vf_select(nm_vf3_dot(nm_vf3_cross(from, target), pivot) < 0, (float)(2 * NM_PI) - angle, angle);
    nm_vf other_way = nm_vf_from_double(nm_vd_from_float(angle) - 2 * NM_PI);
    return (turn){pivot, nm_vf_select(angle >= (float)NM_PI, other_way, angle)};
}

// The part of the turn that the factor asks for. `axis` and `pivot` are those of the settings, as now rotated.
static turn turn_at(const nm_batch *batch, int i, nm_vf3 axis, nm_vf3 pivot, nm_vi *turns) {
    nm_vf3 target = nm_load_unpadded_vf3(batch, IN_VECTOR, 0, i);
    *turns = nm_vf3_points_somewhere(target) & -(batch->settings[AXIS].as.i != batch->settings[PIVOT].as.i);
    turn full = batch->settings[PIVOT].as.i == AUTO ? shortest_turn(axis, target, *turns)
                                                    : turn_around(pivot, axis, target, *turns);
    return (turn){full.axis, nm_load_unpadded(batch, IN_FACTOR, 0, i) * full.angle};
}

NM_INLINE nm_vf3 rotated_axis(nm_vquat rotation, int axis) {
    nm_vf3 unit = unit_axis(axis);
    nm_vquat half = NM_QUAT_TIMES_VECTOR(rotation, unit);
    return (nm_vf3)NM_QUAT_TIMES_CONJUGATE(half, rotation);
}

static void align_rotations(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vquat rotation = nm_load_vquat(batch, IN_ROTATION, i);
        nm_vi turns;
        turn part = turn_at(batch, i, rotated_axis(rotation, batch->settings[AXIS].as.i),
                            rotated_axis(rotation, batch->settings[PIVOT].as.i), &turns);
        nm_vquat change = nm_vquat_from_axis_angle(nm_vf3_normalize(part.axis), part.angle);
        nm_store_vquat(batch, 0, i, nm_vquat_select(turns, (nm_vquat)NM_QUAT_PRODUCT(change, rotation), rotation));
    }
}

NM_NODE(FunctionNodeAlignRotationToVector, .label = "Align Rotation to Vector",
        .description = "Turns a rotation until one of its axes points along a vector.",
        .settings = NM_LIST(rotation_settings), .inputs = NM_LIST(rotation_inputs),
        .outputs = NM_LIST(rotation_outputs), .kernel = align_rotations);

static void align_eulers(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 euler = nm_load_unpadded_vf3(batch, IN_ROTATION, 0, i);
        nm_vmat3 rotation = nm_vmat3_from_euler(euler);
        nm_vi turns;
        turn part = turn_at(batch, i, nm_vmat3_apply(&rotation, unit_axis(batch->settings[AXIS].as.i)),
                            nm_vmat3_apply(&rotation, unit_axis(batch->settings[PIVOT].as.i)), &turns);
        nm_vmat3 change = nm_vmat3_from_axis_angle(part.axis, part.angle);
        nm_store_vf3(batch, 0, i, nm_vf3_select(turns, nm_vmat3_euler_of_product(&change, &rotation), euler));
    }
}

NM_NODE(FunctionNodeAlignEulerToVector, .label = "Align Euler to Vector",
        .description = "Turns Euler angles until one of their axes points along a vector.",
        .settings = NM_LIST(euler_settings), .inputs = NM_LIST(euler_inputs), .outputs = NM_LIST(euler_outputs),
        .kernel = align_eulers);
