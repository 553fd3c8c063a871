// A k-d tree (Bentley, 1975) over points in the plane, which finds one that lies in a triangle.
#pragma once

#include "core/base/linear.h"

typedef struct nm_point_node {
    nm_float2 point;
    int32_t id;
    int32_t live; // points in the subtree that have not been removed
    bool removed;
    nm_float2 low, high; // of the subtree
} nm_point_node;

// The root of each range of nodes is its middle one. Borrows the arrays.
typedef struct nm_point_tree {
    nm_point_node *nodes;
    int count;
    int32_t *places; // of the nodes, by id
} nm_point_tree;

// Arranges nodes whose `point` and `id` are set, and fills in the rest.
void nm_point_tree_build(nm_point_tree *tree);
void nm_point_tree_remove(nm_point_tree *tree, int id);

static inline bool nm_point_tree_is_empty(const nm_point_tree *tree) {
    return tree->count == 0 || tree->nodes[tree->count / 2].live == 0;
}

// The id of a point within or on the triangle, or -1. Its corners run clockwise, and their own ids do not count.
int nm_point_tree_find(const nm_point_tree *tree, const nm_float2 corners[3], nm_int3 ids);
