// Nodes that are no more than products of quaternions.
#include "core/base/transform.h"
#include "core/fields/rotation_lanes.h"
#include "core/nodes/node.h"

static const nm_socket rotation[] = {{"Rotation", NM_ROTATION}};

static void invert(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vquat q = nm_load_vquat(batch, 0, i);
        nm_vf squared = nm_vquat_squared(q), conjugate[] = {q.w, -q.x, -q.y, -q.z};
        for (int lane = 0; lane < 4; lane++)
            nm_store_lane(batch, 0, lane, i,
                          nm_vf_select(squared == 0, nm_vf_splat(lane == 0), conjugate[lane] * (1 / squared)));
    }
}

NM_NODE(FunctionNodeInvertRotation, .label = "Invert Rotation",
        .description = "Gives the rotation that undoes another.", .inputs = NM_LIST(rotation),
        .outputs = NM_LIST(rotation), .kernel = invert);

enum { GLOBAL, LOCAL };
static const nm_setting space[] = {{"rotation_space", NM_MENU, NM_OPTIONS("GLOBAL", "LOCAL")}};
static const nm_socket two_rotations[] = {{"Rotation", NM_ROTATION}, {"Rotate By", NM_ROTATION}};

static void rotate_rotation(const nm_batch *batch) {
    int outer = batch->settings[0].as.i == GLOBAL;
    NM_EACH_VECTOR (i, batch) {
        nm_vquat a = nm_load_vquat(batch, outer, i), b = nm_load_vquat(batch, 1 - outer, i);
        nm_vf product[] = NM_QUAT_PRODUCT(a, b);
        for (int lane = 0; lane < 4; lane++)
            nm_store_lane(batch, 0, lane, i, product[lane]);
    }
}

NM_NODE(FunctionNodeRotateRotation, .label = "Rotate Rotation",
        .description = "Applies a further rotation to a rotation.", .settings = NM_LIST(space),
        .inputs = NM_LIST(two_rotations), .outputs = NM_LIST(rotation), .kernel = rotate_rotation);

static const nm_socket vector_and_rotation[] = {{"Vector", NM_VECTOR}, {"Rotation", NM_ROTATION}};
static const nm_socket vector[] = {{"Vector", NM_VECTOR}};

static void rotate_vector(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 v = nm_load_vf3(batch, 0, i);
        nm_vquat q = nm_load_vquat(batch, 1, i), half = NM_QUAT_TIMES_VECTOR(q, v);
        nm_store_vf3(batch, 0, i, (nm_vf3)NM_QUAT_TIMES_CONJUGATE(half, q));
    }
}

NM_NODE(FunctionNodeRotateVector, .label = "Rotate Vector", .description = "Applies a rotation to a vector.",
        .inputs = NM_LIST(vector_and_rotation), .outputs = NM_LIST(vector), .kernel = rotate_vector);
