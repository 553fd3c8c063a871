// A mesh's triangles as they lie in a UV map, to search with `find_containing`. Most maps spread them evenly, and get a
// grid. Those that pile them up get a tree.
#pragma once

#include "core/kernels/box_tree.h"

// How far a barycentric weight may lie outside 0 to 1, and how far inside it must to count as an overlap.
#define NM_UV_EDGE_MARGIN 1e-5f

// A counted object that owns what it points to.
typedef struct nm_uv_index {
    const nm_float3 *corners; // of each triangle in turn
    int count;
    const nm_box_forest *forest;        // NULL if there is a grid
    const int32_t *offsets, *triangles; // by cell, row after row
    int side;                           // in cells
    nm_float2 origin, cells_per_unit;
} nm_uv_index;

// The UVs are vectors on the corners, and the mesh has faces.
NM_CHECKED const nm_uv_index *nm_uv_index_new(nm_ctx *ctx, const nm_mesh *mesh, nm_column uvs);

// Along one axis. What lies outside the grid goes to its rim.
static inline int nm_uv_cell(float at, float origin, float cells_per_unit, int side) {
    float cell = (at - origin) * cells_per_unit;
    return cell > 0 ? (int)NM_MIN(cell, (float)(side - 1)) : 0;
}
