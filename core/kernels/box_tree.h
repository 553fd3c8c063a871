// Trees of bounding boxes over points, segments or triangles. Where several are equally near or are hit at the same
// distance, Blender answers with the first that a depth-first search meets, so these trees have the shape that gives
// its answers: complete and binary, split on the longest axis by the upper ends of the boxes.
#pragma once

#include "core/base/map.h"
#include "core/geometry/component.h"

// The value is the number of corners.
typedef enum nm_shape { NM_SHAPE_POINT = 1, NM_SHAPE_SEGMENT, NM_SHAPE_TRIANGLE } nm_shape;

typedef struct nm_box_node {
    float low[3];
    union {
        int32_t axis;    // of a branch
        int32_t element; // of a leaf
    };
    float high[3];
    float wall; // where the first child ends along the axis
} nm_box_node;

// The root is node 1, node i has the children 2i and 2i + 1, and those from `leaf_count` on are leaves.
typedef struct nm_box_tree {
    const nm_box_node *nodes;
    uint32_t leaf_count;
} nm_box_tree;

// A tree for each group of elements. A counted object that owns its arrays.
typedef struct nm_box_forest {
    nm_shape shape;
    const nm_float3 *corners; // of each element in turn; NULL for points
    const nm_box_node *nodes;
    const int32_t *offsets; // of the groups, in elements
    nm_map trees;           // by group id
} nm_box_forest;

// `corners` is a counted array, and there is at least one element. `group_ids` are integers.
NM_CHECKED const nm_box_forest *nm_box_forest_new(nm_ctx *ctx, nm_shape shape, const nm_float3 *corners, int count,
                                                  nm_column group_ids);

// Over a component's points, edges or triangles, of which it has some. `group_ids` lie on its points, edges or faces.
// With a single id, the tree is kept with the component.
NM_CHECKED const nm_box_forest *nm_box_forest_of(nm_ctx *ctx, const nm_component *component, nm_shape shape,
                                                 nm_column group_ids);

// Has no leaves if there is no such group.
static inline nm_box_tree nm_box_tree_of_group(const nm_box_forest *forest, int32_t id) {
    int32_t tree = nm_map_get(&forest->trees, (uint32_t)id);
    if (tree < 0)
        return (nm_box_tree){0};
    const int32_t *offsets = forest->offsets + tree;
    return (nm_box_tree){forest->nodes + 2 * (size_t)offsets[0], (uint32_t)(offsets[1] - offsets[0])};
}

// The ids of elements that are not grouped. It is not a counted block.
#define NM_ONE_GROUP ((nm_column){&(int32_t){0}, 0})
