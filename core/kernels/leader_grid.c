#include "core/kernels/leader_grid.h"

#include "core/base/parallel.h"
#include "core/kernels/hash.h"

// Keeps cell coordinates positive, so that truncating floors them, and round numbers off the cells' walls.
#define CELL_ORIGIN (0x1p40 + 0.381966)
#define CELL_LIMIT 0x1p39

// The low bits of a point's hash.
enum { STRADDLES = 1, NOT_FINITE = 2, FLAG_BITS = 2, FLAGS = (1 << FLAG_BITS) - 1 };
enum { PREFETCH_DISTANCE = 16 };

// The cells along one axis that are in reach of a coordinate.
typedef struct span {
    int64_t low, own, high;
} span;

NM_INLINE span span_at(const nm_leader_grid *grid, float coordinate) {
    double cell = coordinate * grid->cells_per_unit, reach = grid->reach * grid->cells_per_unit;
    if (!(fabs(cell) < CELL_LIMIT)) { // so far out that no other float is in reach
        int64_t own = -(int64_t)nm_float_bits(coordinate);
        return (span){own, own, own};
    }
    return (span){(int64_t)(cell - reach + CELL_ORIGIN), (int64_t)(cell + CELL_ORIGIN),
                  (int64_t)(cell + reach + CELL_ORIGIN)};
}

static uint32_t hash_cell(int64_t x, int64_t y, int64_t z) {
    uint64_t hash =
        (uint64_t)x * 0x9e3779b97f4a7c15 + (uint64_t)y * 0xc2b2ae3d27d4eb4f + (uint64_t)z * 0x165667b19e3779f9;
    return (uint32_t)((hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 >> 32) & ~(uint32_t)FLAGS;
}

static nm_float3 position_at(const nm_leader_grid *grid, int turn) {
    return grid->positions[nm_mask_at(&grid->walk, turn)];
}

static void hash_points(void *data, int begin, int end) {
    const nm_leader_grid *grid = data;
    for (int turn = begin; turn < end; turn++) {
        nm_float3 at = position_at(grid, turn);
        span x = span_at(grid, at.x), y = span_at(grid, at.y), z = span_at(grid, at.z);
        bool straddles = x.low != x.high || y.low != y.high || z.low != z.high;
        bool finite = isfinite(at.x) && isfinite(at.y) && isfinite(at.z);
        grid->hashes[turn] = hash_cell(x.own, y.own, z.own) | (straddles ? STRADDLES : 0) | (finite ? 0 : NOT_FINITE);
    }
}

bool nm_leader_grid_start(nm_ctx *ctx, nm_leader_grid *grid, const nm_float3 *positions, nm_mask walk, float distance,
                          double cell_size) {
    grid->positions = positions;
    grid->walk = walk;
    grid->distance_squared = distance * distance;
    grid->reach = NM_MIN(distance * 1.001, 1e39); // enough for rounding, and for any two floats
    grid->cells_per_unit = 1 / (cell_size * grid->reach);
    grid->steps = 0;
    grid->slot_count = (uint32_t)NM_MIN(2 * (int64_t)walk.count + 1, INT32_MAX);
    grid->turn_bits = UINT32_MAX >> __builtin_clz((uint32_t)walk.count | 1);
    NM_TRY(grid->hashes = NM_NEW(ctx, uint32_t, (int64_t)walk.count + grid->slot_count));
    grid->slots = grid->hashes + walk.count;
    return nm_fill(ctx, grid->slots, NM_INT, NULL, (int)grid->slot_count) &&
           nm_parallel_for(ctx, walk.count, NM_GRAIN, hash_points, grid);
}

static uint32_t home_slot(const nm_leader_grid *grid, uint32_t hash) {
    return (uint32_t)((uint64_t)(hash & ~(uint32_t)FLAGS) * grid->slot_count >> 32);
}

// The home slot comes from the hash's high bits, so the tag takes the low ones.
static uint32_t tag_of(const nm_leader_grid *grid, uint32_t hash) {
    return (hash >> FLAG_BITS) * (grid->turn_bits + 1);
}

// Returns the free slot that ends the search.
NM_INLINE uint32_t search_cell(nm_leader_grid *restrict grid, uint32_t hash, nm_float3 position, int *found) {
    uint32_t slot = home_slot(grid, hash), tag = tag_of(grid, hash);
    for (; grid->slots[slot]; slot = slot + 1 < grid->slot_count ? slot + 1 : 0) {
        grid->steps++;
        if ((grid->slots[slot] & ~grid->turn_bits) != tag)
            continue;
        int32_t other = (int32_t)(grid->slots[slot] & grid->turn_bits) - 1;
        nm_float3 gap = nm_sub(position_at(grid, other), position);
        if (nm_dot(gap, gap) <= grid->distance_squared && *found < NM_MAX_NEAR)
            grid->near[(*found)++] = other;
    }
    return slot;
}

static int search_other_cells(nm_leader_grid *grid, nm_float3 position, int found) {
    span xs = span_at(grid, position.x), ys = span_at(grid, position.y), zs = span_at(grid, position.z);
    for (int64_t x = xs.low; x <= xs.high; x++) {
        for (int64_t y = ys.low; y <= ys.high; y++) {
            for (int64_t z = zs.low; z <= zs.high; z++) {
                if (x != xs.own || y != ys.own || z != zs.own)
                    search_cell(grid, hash_cell(x, y, z), position, &found);
            }
        }
    }
    return found;
}

int nm_leader_grid_search(nm_leader_grid *grid, int turn) {
    if (turn < grid->walk.count - PREFETCH_DISTANCE)
        __builtin_prefetch(&grid->slots[home_slot(grid, grid->hashes[turn + PREFETCH_DISTANCE])]);
    uint32_t hash = grid->hashes[turn];
    if (hash & NOT_FINITE)
        return 0;
    int found = 0;
    grid->free_slot = search_cell(grid, hash, position_at(grid, turn), &found);
    return hash & STRADDLES ? search_other_cells(grid, position_at(grid, turn), found) : found;
}

void nm_leader_grid_enter(nm_leader_grid *grid, int turn) {
    if (!(grid->hashes[turn] & NOT_FINITE))
        grid->slots[grid->free_slot] = tag_of(grid, grid->hashes[turn]) | (uint32_t)(turn + 1);
}
