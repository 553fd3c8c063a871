// Clusters in one pass: each point joins the first leader within the distance, or becomes one. Only leaders enter the
// hashed grid, and they lie apart, so a cell holds few of them however many points coincide.
#include "core/base/parallel.h"
#include "core/kernels/clusters.h"

// Wide cells suit the usual tiny distance, since few points then reach into a second cell. If they crowd, narrow ones.
static const struct {
    double cell_in_reaches;
    int steps_per_point;
} grids[] = {{128, 8}, {2.5, 400}};

// Keeps cell coordinates positive, so that truncating floors them, and round numbers off the cells' walls.
#define CELL_ORIGIN (0x1p40 + 0.381966)
#define CELL_LIMIT 0x1p39

enum { STRADDLES = 1, PREFETCH_DISTANCE = 16, SPARE_STEPS = 1024 };

typedef enum outcome { CLUSTERED, CROWDED, NEEDS_TREE, FAILED } outcome;

typedef struct grid {
    const nm_float3 *positions;
    nm_mask mask;
    float distance;
    nm_claim_order order;
    float accepted_squared; // how far from its leader a point may be
    float reach;            // a little farther, for rounding
    double cells_per_unit;
    uint32_t *hashes; // of the cell of each point in the mask; the lowest bit is STRADDLES
    atomic_bool out_of_range;

    // Open addressing. A slot is 0, or a leader's index + 1 under the high bits of its cell's tag.
    uint32_t *slots;
    uint32_t slot_count, index_bits;
    int64_t steps;
} grid;

typedef struct cell {
    int64_t x, y, z;
} cell;

NM_INLINE cell cell_at(const grid *g, nm_float3 position, double shift) {
    return (cell){(int64_t)((position.x + shift) * g->cells_per_unit + CELL_ORIGIN),
                  (int64_t)((position.y + shift) * g->cells_per_unit + CELL_ORIGIN),
                  (int64_t)((position.z + shift) * g->cells_per_unit + CELL_ORIGIN)};
}

static uint32_t hash_cell(cell at) {
    uint64_t hash =
        (uint64_t)at.x * 0x9e3779b97f4a7c15 + (uint64_t)at.y * 0xc2b2ae3d27d4eb4f + (uint64_t)at.z * 0x165667b19e3779f9;
    return (uint32_t)((hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 >> 32) & ~(uint32_t)STRADDLES;
}

static void hash_points(void *data, int begin, int end) {
    grid *g = data;
    double limit = CELL_LIMIT / g->cells_per_unit;
    for (int i = begin; i < end; i++) {
        nm_float3 position = g->positions[nm_mask_at(&g->mask, i)];
        if (!(fabsf(position.x) < limit && fabsf(position.y) < limit && fabsf(position.z) < limit)) {
            g->out_of_range = true;
            return;
        }
        cell low = cell_at(g, position, -g->reach), high = cell_at(g, position, g->reach);
        bool inside = low.x == high.x && low.y == high.y && low.z == high.z;
        g->hashes[i] = inside ? hash_cell(low) : hash_cell(cell_at(g, position, 0)) | STRADDLES;
    }
}

static uint32_t home_slot(const grid *g, uint32_t hash) {
    return (uint32_t)((uint64_t)(hash & ~(uint32_t)STRADDLES) * g->slot_count >> 32);
}

// The home slot comes from the hash's high bits, so the tag takes the low ones.
static uint32_t tag_of(const grid *g, uint32_t hash) {
    return (hash >> 1) * (g->index_bits + 1);
}

// Lowers *leader to the first leader of this cell within reach, and returns the free slot that ends the search.
NM_INLINE uint32_t search_cell(grid *g, uint32_t hash, nm_float3 position, int32_t *leader) {
    uint32_t slot = home_slot(g, hash), tag = tag_of(g, hash);
    for (; g->slots[slot]; slot = slot + 1 < g->slot_count ? slot + 1 : 0) {
        g->steps++;
        if ((g->slots[slot] & ~g->index_bits) != tag)
            continue;
        int32_t other = (int32_t)(g->slots[slot] & g->index_bits) - 1;
        nm_float3 gap = nm_sub(g->positions[other], position);
        if (other < *leader && nm_dot(gap, gap) <= g->accepted_squared)
            *leader = other;
    }
    return slot;
}

static void search_cells_in_reach(grid *g, nm_float3 position, int32_t *leader) {
    cell low = cell_at(g, position, -g->reach), high = cell_at(g, position, g->reach);
    for (int64_t x = low.x; x <= high.x; x++) {
        for (int64_t y = low.y; y <= high.y; y++) {
            for (int64_t z = low.z; z <= high.z; z++)
                search_cell(g, hash_cell((cell){x, y, z}), position, leader);
        }
    }
}

static bool is_inside_span(float centre, float distance, float value) {
    return centre - distance < value && value < centre + distance;
}

// The tree may miss a point that lies the whole distance away along an axis, as any does once adding the distance
// rounds to nothing. And its order of claims is of no account only if clusters are tight and far from each other.
NM_INLINE bool tree_must_agree(const grid *g, nm_float3 leader, nm_float3 member) {
    float distance = g->distance;
    if (g->order == NM_CLAIM_BY_TREE) {
        distance /= 4;
        if (nm_distance(leader, member) > distance)
            return false;
    }
    return is_inside_span(leader.x, distance, member.x) && is_inside_span(leader.y, distance, member.y) &&
           is_inside_span(leader.z, distance, member.z);
}

static outcome claim_points(nm_ctx *ctx, int32_t *restrict leaders, grid g, int steps_per_point) {
    for (int i = 0; i < g.mask.count; i++) {
        if (!nm_poll_at(ctx, i))
            return FAILED;
        if (g.steps > (int64_t)steps_per_point * i + SPARE_STEPS)
            return CROWDED;
        if (i < g.mask.count - PREFETCH_DISTANCE)
            __builtin_prefetch(&g.slots[home_slot(&g, g.hashes[i + PREFETCH_DISTANCE])]);

        int32_t point = nm_mask_at(&g.mask, i), leader = point;
        nm_float3 position = g.positions[point];
        uint32_t free_slot = search_cell(&g, g.hashes[i], position, &leader);
        if (g.hashes[i] & STRADDLES)
            search_cells_in_reach(&g, position, &leader);
        leaders[point] = leader;
        if (leader == point)
            g.slots[free_slot] = tag_of(&g, g.hashes[i]) | (uint32_t)(point + 1);
        else if (!tree_must_agree(&g, g.positions[leader], position))
            return NEEDS_TREE;
    }
    return CLUSTERED;
}

static outcome cluster_in_grid(nm_ctx *ctx, int32_t *leaders, grid *g, int steps_per_point) {
    NM_AUTO uint32_t *hashes = g->hashes = NM_NEW(ctx, uint32_t, g->mask.count);
    NM_AUTO uint32_t *slots = g->slots = nm_array_filled(ctx, NM_INT, NULL, (int)g->slot_count);
    if (!hashes || !slots || !nm_parallel_for(ctx, g->mask.count, NM_GRAIN, hash_points, g))
        return FAILED;
    return g->out_of_range ? NEEDS_TREE : claim_points(ctx, leaders, *g, steps_per_point);
}

int32_t *nm_cluster_by_distance(nm_ctx *ctx, const nm_float3 *positions, int count, const nm_mask *mask, float distance,
                                nm_claim_order order) {
    NM_AUTO int32_t *leaders = nm_array_indices(ctx, count);
    if (!leaders || !(distance > 0) || mask->count < 2)
        return NM_TAKE(leaders);

    float accepted = order == NM_CLAIM_BY_TREE ? 2 * distance : distance;
    grid g = {positions, *mask, distance, order, accepted * accepted, .reach = accepted * 1.001f};
    g.slot_count = (uint32_t)NM_MIN(2 * (int64_t)mask->count + 16, INT32_MAX);
    g.index_bits = UINT32_MAX >> __builtin_clz((uint32_t)count);
    // Beyond these, squares overflow or vanish, and no longer tell how far apart two points are.
    outcome result = distance > 1e-18f && distance < 1e18f ? CROWDED : NEEDS_TREE;
    for (int i = 0; i < NM_COUNT_OF(grids) && result == CROWDED; i++) {
        g.cells_per_unit = 1 / (grids[i].cell_in_reaches * g.reach);
        result = cluster_in_grid(ctx, leaders, &g, grids[i].steps_per_point);
    }
    NM_TRY(result != FAILED);
    return result == CLUSTERED ? NM_TAKE(leaders) : nm_cluster_in_tree(ctx, positions, count, mask, distance, order);
}
