// A hashed grid for a walk over points in which each looks for those near it that were entered earlier. Only points
// that lead a cluster are entered, and those lie apart, so a cell holds few however many points coincide.
#pragma once

#include "core/base/context.h"
#include "core/geometry/array.h"

enum { NM_MAX_NEAR = 1024 };

// Points go by their turn in the walk.
typedef struct nm_leader_grid {
    uint32_t *hashes; // of each point's cell, with room for the slots after them. Release it when done.
    // Open addressing. A slot is 0, or a turn + 1 under as much of its cell's tag as fits.
    uint32_t *slots;
    uint32_t slot_count, turn_bits;

    const nm_float3 *positions;
    nm_mask walk;
    float distance_squared;
    double reach, cells_per_unit;

    int64_t steps;      // how many slots all searches have read
    uint32_t free_slot; // where the point of the last search would go
    int32_t near[NM_MAX_NEAR];
} nm_leader_grid;

// `walk` may be in any order, and is borrowed. Cells are `cell_size` distances wide, which is more than two.
NM_CHECKED bool nm_leader_grid_start(nm_ctx *ctx, nm_leader_grid *grid, const nm_float3 *positions, nm_mask walk,
                                     float distance, double cell_size);

// Lists in `near` the entered points within the distance, and returns how many, or NM_MAX_NEAR if they may not fit.
int nm_leader_grid_search(nm_leader_grid *grid, int turn);
// Enters the point that was searched for last.
void nm_leader_grid_enter(nm_leader_grid *grid, int turn);
