// A hashed grid for a walk over points in which each looks for those near it that were entered earlier. Entered points
// lie apart, so a cell holds few however many points coincide. Each is entered into every cell that it reaches, so a
// search reads just one. Cells start wide, since few points then reach a second one, and narrow when they crowd.
#pragma once

#include "core/base/context.h"
#include "core/geometry/array.h"

enum { NM_MAX_NEAR = 1024 };

typedef struct nm_grid_entry {
    nm_float3 position;
    int32_t turn;
    int32_t next; // in the same bucket; entries count from 1, and 0 is none
} nm_grid_entry;

// Points go by their turn in the walk.
typedef struct nm_leader_grid {
    nm_ctx *ctx;
    const nm_float3 *positions;
    nm_mask walk;
    float distance_squared;
    double ticks_per_unit;
    int level; // how often the cells have narrowed

    int32_t *buckets; // the latest entry of each, and one that stays empty
    uint32_t bucket_count;
    nm_grid_entry *entries;
    int entry_count, entry_room;

    // The buckets of a run of points, found together on all cores, each with a flag for reaching other cells.
    uint32_t *homes;
    int run_start, run_size;

    int checked_turn; // the latest at which the context was polled and the crowding judged
    int64_t steps;    // how many entries all searches have read
    int64_t crowding; // about how many steps narrower cells would have saved

    nm_float3 searched;
    int most, found;
    int32_t *near;
} nm_leader_grid;

#define NM_AUTO_LEADER_GRID __attribute__((cleanup(nm_leader_grid_release))) nm_leader_grid
void nm_leader_grid_release(nm_leader_grid *grid);

// `walk` may be in any order, and is borrowed. The distance is positive. A search stops once it has found `most`.
NM_CHECKED bool nm_leader_grid_start(nm_ctx *ctx, nm_leader_grid *grid, const nm_float3 *positions, nm_mask walk,
                                     float distance, int most);

// Lists in `near` the `found` entered points within the distance. One that is not finite is near no other. It polls.
NM_CHECKED bool nm_leader_grid_search(nm_leader_grid *grid, int turn);
// Enters the point that was searched for last, which found fewer than the most.
NM_CHECKED bool nm_leader_grid_enter(nm_leader_grid *grid, int turn);
