#include "core/base/transform.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { TRANSLATION, ROTATION, SCALE };
static const nm_socket parts[] = {
    [TRANSLATION] = {"Translation", NM_VECTOR},
    [ROTATION] = {"Rotation", NM_ROTATION},
    [SCALE] = {"Scale", NM_VECTOR, {.vector = {1, 1, 1}}},
};
static const nm_socket transform[] = {{"Transform", NM_MATRIX}};

static void combine(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        nm_float3 translation = NM_GET(batch, TRANSLATION, nm_float3, i), scale = NM_GET(batch, SCALE, nm_float3, i);
        NM_PUT(batch, 0, nm_mat4, i, nm_mat4_compose(translation, NM_GET(batch, ROTATION, nm_quat, i), scale));
    }
}

NM_NODE(FunctionNodeCombineTransform, .label = "Combine Transform",
        .description = "Makes a matrix that scales, then rotates, then translates.", .inputs = NM_LIST(parts),
        .outputs = NM_LIST(transform), .kernel = combine);

static void separate(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++) {
        nm_mat4 m = NM_GET(batch, 0, nm_mat4, i);
        nm_float3 translation, scale;
        nm_quat rotation = NM_QUAT_IDENTITY;
        nm_mat4_decompose(&m, &translation, nm_is_wanted(batch, ROTATION) ? &rotation : NULL, &scale);
        NM_PUT(batch, TRANSLATION, nm_float3, i, translation);
        NM_PUT(batch, ROTATION, nm_quat, i, rotation);
        NM_PUT(batch, SCALE, nm_float3, i, scale);
    }
}

NM_NODE(FunctionNodeSeparateTransform, .label = "Separate Transform",
        .description = "Splits a matrix into a translation, a rotation and a scale.", .inputs = NM_LIST(transform),
        .outputs = NM_LIST(parts), .kernel = separate);
