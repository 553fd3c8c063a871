// Nodes that apply a matrix to a vector.
#include "core/base/simd_linear.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { IN_VECTOR, IN_TRANSFORM };
static const nm_socket point_inputs[] = {{"Vector", NM_VECTOR}, {"Transform", NM_MATRIX}};
static const nm_socket point_outputs[] = {{"Vector", NM_VECTOR}};
static const nm_socket direction_inputs[] = {{"Direction", NM_VECTOR}, {"Transform", NM_MATRIX}};
static const nm_socket direction_outputs[] = {{"Direction", NM_VECTOR}};

NM_INLINE nm_vf direction_row(const nm_batch *batch, int row, int i) {
    nm_vf3 entries = {nm_load_lane(batch, IN_TRANSFORM, row, i), nm_load_lane(batch, IN_TRANSFORM, 4 + row, i),
                      nm_load_lane(batch, IN_TRANSFORM, 8 + row, i)};
    return nm_vf3_dot(entries, nm_load_vf3(batch, IN_VECTOR, i));
}

NM_INLINE nm_vf point_row(const nm_batch *batch, int row, int i) {
    return direction_row(batch, row, i) + nm_load_lane(batch, IN_TRANSFORM, 12 + row, i);
}

static void transform_directions(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        for (int row = 0; row < 3; row++)
            nm_store_lane(batch, 0, row, i, direction_row(batch, row, i) + 0); // never -0
}

NM_NODE(FunctionNodeTransformDirection, .label = "Transform Direction",
        .description = "Applies a matrix to a vector, without its translation.", .inputs = NM_LIST(direction_inputs),
        .outputs = NM_LIST(direction_outputs), .kernel = transform_directions);

static void transform_points(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vf3(batch, 0, i, (nm_vf3){point_row(batch, 0, i), point_row(batch, 1, i), point_row(batch, 2, i)});
}

NM_NODE(FunctionNodeTransformPoint, .label = "Transform Point", .description = "Applies a matrix to a point.",
        .inputs = NM_LIST(point_inputs), .outputs = NM_LIST(point_outputs), .kernel = transform_points);

static void project_points(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 point = {point_row(batch, 0, i), point_row(batch, 1, i), point_row(batch, 2, i)};
        nm_store_vf3(batch, 0, i, nm_vf3_divide(point, nm_vf_abs(point_row(batch, 3, i))));
    }
}

NM_NODE(FunctionNodeProjectPoint, .label = "Project Point",
        .description = "Applies a matrix to a point, with the division for perspective.",
        .inputs = NM_LIST(point_inputs), .outputs = NM_LIST(point_outputs), .kernel = project_points);
