#include "core/fields/rotation_lanes.h"
#include "core/nodes/node.h"

enum { TRANSLATION, ROTATION, SCALE };
static const nm_socket parts[] = {
    [TRANSLATION] = {"Translation", NM_VECTOR},
    [ROTATION] = {"Rotation", NM_ROTATION},
    [SCALE] = {"Scale", NM_VECTOR, {.vector = {1, 1, 1}}},
};
static const nm_socket transform[] = {{"Transform", NM_MATRIX}};

static void combine(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vmat3 axes = nm_vmat3_from_quat(nm_load_vquat(batch, ROTATION, i), nm_load_vf3(batch, SCALE, i));
        nm_store_transform(batch, 0, i, axes, nm_load_vf3(batch, TRANSLATION, i));
    }
}

NM_NODE(FunctionNodeCombineTransform, .label = "Combine Transform",
        .description = "Makes a matrix that scales, then rotates, then translates.", .inputs = NM_LIST(parts),
        .outputs = NM_LIST(transform), .kernel = combine);

static void separate(const nm_batch *batch) {
    for (int axis = 0; axis < 3; axis++)
        NM_EACH_VECTOR (i, batch)
            nm_store_lane(batch, TRANSLATION, axis, i, nm_load_lane(batch, 0, 12 + axis, i));
    if (!nm_is_wanted(batch, ROTATION) && !nm_is_wanted(batch, SCALE))
        return;
    NM_EACH_VECTOR (i, batch) {
        nm_vmat3 axes = nm_load_axes(batch, 0, i);
        nm_store_vf3(batch, SCALE, i, (nm_vf3){nm_vf3_length(axes.x), nm_vf3_length(axes.y), nm_vf3_length(axes.z)});
        if (nm_is_wanted(batch, ROTATION))
            nm_store_vquat(batch, ROTATION, i, nm_vquat_from_axes(&axes));
    }
}

NM_NODE(FunctionNodeSeparateTransform, .label = "Separate Transform",
        .description = "Splits a matrix into a translation, a rotation and a scale.", .inputs = NM_LIST(transform),
        .outputs = NM_LIST(parts), .kernel = separate);
