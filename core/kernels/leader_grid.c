// Coordinates are counted in ticks, of which the distance has just under seven, and a cell a power of two.
#include "core/kernels/leader_grid.h"

#include "core/base/parallel.h"
#include "core/kernels/hash.h"

#include <float.h>

// Keeps ticks positive, so that truncating floors them, and round numbers off the cells' walls.
#define TICK_ORIGIN (0x1p41 + 1565)
#define TICK_LIMIT 0x1p40
enum { REACH_IN_TICKS = 8, MOST_CELLS_REACHED = 8 };

// What the next level would cost more than this one, in steps: for each search, and for each point that is entered.
static const struct {
    int cell_bits, per_search, per_entry;
} levels[] = {{12, 2, 3}, {7, 1, 3}, {5, 3, 24}, {4, INT32_MAX, 0}};

enum { STRADDLES = 1, FLAG_BITS = 1 };
enum { SHORTEST_RUN = 32, LONGEST_RUN = 1 << 16, TURNS_PER_CHECK = 32, PREFETCH_DISTANCE = 16 };

typedef struct ticks {
    uint64_t x, y, z;
} ticks;

// How far apart two points can be and still pass the test in floats, where squares round, underflow and overflow.
static double reach_of(float distance_squared) {
    return isinf(distance_squared) ? 4.0 * FLT_MAX : sqrt((double)distance_squared + 2 * FLT_TRUE_MIN) * 1.001;
}

// Beyond the limit no other float is in reach, so any number that tells floats apart will do.
NM_INLINE uint64_t tick_at(double ticks_per_unit, float coordinate) {
    double tick = coordinate * ticks_per_unit;
    return fabs(tick) < TICK_LIMIT ? (uint64_t)(int64_t)(tick + TICK_ORIGIN)
                                   : ((uint64_t)nm_float_bits(coordinate) << 12) + REACH_IN_TICKS;
}

NM_INLINE ticks ticks_at(double per_unit, nm_float3 at) {
    return (ticks){tick_at(per_unit, at.x), tick_at(per_unit, at.y), tick_at(per_unit, at.z)};
}

NM_INLINE bool straddles(uint64_t tick, int cell_bits) {
    return ((tick - REACH_IN_TICKS) ^ (tick + REACH_IN_TICKS)) >> cell_bits != 0;
}

NM_INLINE uint32_t bucket_of(uint32_t bucket_count, uint64_t x, uint64_t y, uint64_t z) {
    uint64_t hash = x * 0x9e3779b97f4a7c15 + y * 0xc2b2ae3d27d4eb4f + z * 0x165667b19e3779f9;
    return (uint32_t)(((hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 >> 32) * bucket_count >> 32);
}

NM_INLINE bool is_finite(nm_float3 at) {
    return at.x * 0 + at.y * 0 + at.z * 0 == 0;
}

static void find_homes(void *data, int begin, int end) {
    const nm_leader_grid grid = *(const nm_leader_grid *)data;
    int bits = levels[grid.level].cell_bits;
    for (int i = begin; i < end; i++) {
        nm_float3 at = grid.positions[nm_mask_at(&grid.walk, grid.run_start + i)];
        ticks own = ticks_at(grid.ticks_per_unit, at);
        uint32_t bucket = bucket_of(grid.bucket_count, own.x >> bits, own.y >> bits, own.z >> bits);
        unsigned flags = (unsigned)straddles(own.x, bits) | straddles(own.y, bits) | straddles(own.z, bits);
        grid.homes[i] = (is_finite(at) ? bucket : grid.bucket_count) << FLAG_BITS | flags;
    }
}

// Runs start short and grow, since narrowing the cells wastes the rest of one.
static bool start_run(nm_leader_grid *grid, int turn) {
    grid->run_start = turn;
    grid->run_size = NM_MIN(NM_CLAMP(2 * grid->run_size, SHORTEST_RUN, LONGEST_RUN), grid->walk.count - turn);
    return nm_parallel_for(grid->ctx, grid->run_size, NM_GRAIN / 8, find_homes, grid);
}

static bool make_room(nm_leader_grid *grid, int64_t count) {
    NM_TRY(nm_check_count(grid->ctx, count, "points to compare") && NM_RESERVE(grid->ctx, grid->entries, count));
    grid->entry_room = (int)NM_MIN(nm_block_bytes(grid->entries) / sizeof *grid->entries, INT32_MAX);
    return true;
}

// Starts afresh with the cells of the grid's level.
static bool lay_cells(nm_leader_grid *grid) {
    grid->crowding = grid->run_size = 0;
    grid->entry_count = 1;
    NM_TRY(make_room(grid, (int64_t)grid->walk.count + grid->walk.count / 16 + 2 * (int64_t)MOST_CELLS_REACHED));
    grid->entries[0] = (nm_grid_entry){.turn = -1};
    return nm_fill(grid->ctx, grid->buckets, NM_INT, NULL, (int)grid->bucket_count + 1);
}

void nm_leader_grid_release(nm_leader_grid *grid) {
    const void *blocks[] = {grid->buckets, grid->entries, grid->homes, grid->near};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

bool nm_leader_grid_start(nm_ctx *ctx, nm_leader_grid *grid, const nm_float3 *positions, nm_mask walk, float distance,
                          int most) {
    double ticks_per_unit = (REACH_IN_TICKS - 1) / reach_of(distance * distance);
    *grid =
        (nm_leader_grid){ctx, positions, walk, distance * distance, ticks_per_unit, .searched = {NAN}, .most = most};
    grid->bucket_count = (uint32_t)NM_MIN(2 * (int64_t)walk.count + 64, INT32_MAX - 1);
    grid->buckets = NM_NEW(ctx, int32_t, (int64_t)grid->bucket_count + 1);
    grid->homes = NM_NEW(ctx, uint32_t, NM_MIN(walk.count, LONGEST_RUN));
    grid->near = NM_NEW(ctx, int32_t, NM_MIN(most, (int64_t)walk.count + 1));
    return grid->buckets && grid->homes && grid->near && lay_cells(grid);
}

NM_INLINE bool ensure_room(nm_leader_grid *grid) {
    return grid->entry_count <= grid->entry_room - MOST_CELLS_REACHED ||
           make_room(grid, (int64_t)grid->entry_count + MOST_CELLS_REACHED);
}

static bool enter_in_reach(nm_leader_grid *restrict grid, nm_float3 at, int turn) {
    NM_TRY(ensure_room(grid));
    int bits = levels[grid->level].cell_bits, count = grid->entry_count;
    ticks own = ticks_at(grid->ticks_per_unit, at);
    ticks low = {(own.x - REACH_IN_TICKS) >> bits, (own.y - REACH_IN_TICKS) >> bits, (own.z - REACH_IN_TICKS) >> bits};
    unsigned straddled = straddles(own.x, bits) | straddles(own.y, bits) << 1 | straddles(own.z, bits) << 2;
    // A step along each subset of the straddled axes.
    unsigned step = 0;
    do {
        uint32_t bucket =
            bucket_of(grid->bucket_count, low.x + (step & 1), low.y + (step >> 1 & 1), low.z + (step >> 2));
        if (grid->buckets[bucket] < grid->entry_count) { // two of its cells may share one
            grid->entries[count] = (nm_grid_entry){at, turn, grid->buckets[bucket]};
            grid->buckets[bucket] = count++;
        }
        step = (step - straddled) & straddled;
    } while (step);
    grid->entry_count = count;
    return true;
}

static bool narrow_cells(nm_leader_grid *grid) {
    NM_AUTO const nm_grid_entry *old = NM_TAKE(grid->entries);
    int count = grid->entry_count;
    grid->level++;
    NM_TRY(lay_cells(grid));
    for (int i = 1; i < count; i++) {
        NM_TRY(nm_poll_at(grid->ctx, i));
        NM_TRY(old[i].turn == old[i - 1].turn || enter_in_reach(grid, old[i].position, old[i].turn));
    }
    return true;
}

static bool is_in_run(const nm_leader_grid *grid, int turn) {
    return (unsigned)(turn - grid->run_start) < (unsigned)grid->run_size;
}

// The more cells hold, the more they must have wasted to be worth entering everything again.
static bool prepare(nm_leader_grid *grid, int turn) {
    NM_TRY(nm_poll(grid->ctx) && (grid->crowding <= grid->entry_count / 2 || narrow_cells(grid)));
    grid->checked_turn = turn;
    return is_in_run(grid, turn) || start_run(grid, turn);
}

bool nm_leader_grid_search(nm_leader_grid *restrict grid, int turn) {
    if ((unsigned)(turn - grid->checked_turn) >= TURNS_PER_CHECK || !is_in_run(grid, turn))
        NM_TRY(prepare(grid, turn));
    const nm_grid_entry *entries = grid->entries;
    const uint32_t *home = grid->homes + (turn - grid->run_start);
    if (turn - grid->run_start < grid->run_size - 2 * PREFETCH_DISTANCE) {
        __builtin_prefetch(&grid->buckets[home[2 * PREFETCH_DISTANCE] >> FLAG_BITS]);
        __builtin_prefetch(&entries[grid->buckets[home[PREFETCH_DISTANCE] >> FLAG_BITS]]);
    }
    nm_float3 at = grid->positions[nm_mask_at(&grid->walk, turn)];
    if (nm_is_zero(nm_sub(at, grid->searched)))
        return true;
    grid->searched = at;
    int32_t *restrict near = grid->near;
    int found = 0, steps = 0;
    for (int i = grid->buckets[*home >> FLAG_BITS]; i && found < grid->most; i = entries[i].next) {
        nm_float3 gap = nm_sub(entries[i].position, at);
        near[found] = entries[i].turn;
        found += nm_dot(gap, gap) <= grid->distance_squared;
        steps++;
    }
    grid->found = found;
    grid->steps += steps;
    grid->crowding = NM_MAX(grid->crowding + steps - levels[grid->level].per_search, 0);
    return true;
}

bool nm_leader_grid_enter(nm_leader_grid *restrict grid, int turn) {
    uint32_t home = grid->homes[turn - grid->run_start], bucket = home >> FLAG_BITS;
    if (bucket == grid->bucket_count)
        return true;
    grid->near[grid->found++] = turn; // for a next point at the same place
    grid->crowding -= levels[grid->level].per_entry;
    if (home & STRADDLES)
        return enter_in_reach(grid, grid->searched, turn);
    NM_TRY(ensure_room(grid));
    grid->entries[grid->entry_count] = (nm_grid_entry){grid->searched, turn, grid->buckets[bucket]};
    grid->buckets[bucket] = grid->entry_count++;
    return true;
}
