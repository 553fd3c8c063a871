// Kept points go into a hashed grid whose cells are twice the distance wide, so a new point looks into eight at most.
// Cells are numbered in doubles, which no ratio of extent to distance can overflow.
#include "core/kernels/poisson_disk.h"

#include <float.h>
#include <string.h>

typedef struct entry {
    nm_float3 point;
    int32_t next; // in the same bucket; entries count from 1, and 0 is none
} entry;

typedef struct grid {
    int32_t *buckets;
    int shift; // from a 64-bit hash to a bucket
    entry *entries;
    int entry_count;
    double cells_per_unit;
    float squared_distance;
} grid;

static uint64_t hash_cell(double cell, uint64_t multiplier) {
    cell += 0; // -0 is 0
    uint64_t bits;
    memcpy(&bits, &cell, sizeof bits);
    bits = (bits ^ bits >> 32) * multiplier;
    return (bits ^ bits >> 32) * multiplier;
}

// Along one axis, the hash of the point's own cell and of the nearer neighbour.
static void hash_axis(uint64_t *hashes, const grid *g, float coordinate, uint64_t multiplier) {
    double place = coordinate * g->cells_per_unit, cell = floor(place);
    hashes[0] = hash_cell(cell, multiplier);
    hashes[1] = hash_cell(cell + copysign(1, place - cell - 0.5), multiplier);
}

static bool bucket_crowds(const grid *g, uint64_t hash, nm_float3 point) {
    for (int i = g->buckets[hash >> g->shift]; i; i = g->entries[i].next) {
        nm_float3 apart = nm_sub(g->entries[i].point, point);
        if (nm_dot(apart, apart) <= g->squared_distance)
            return true;
    }
    return false;
}

static bool try_to_add(grid *g, nm_float3 point) {
    uint64_t x[2], y[2], z[2];
    hash_axis(x, g, point.x, 0x9E3779B97F4A7C15);
    hash_axis(y, g, point.y, 0xC2B2AE3D27D4EB4F);
    hash_axis(z, g, point.z, 0xD6E8FEB86659FD93);
    for (int cell = 0; cell < 8; cell++) {
        if (bucket_crowds(g, x[cell & 1] + y[cell >> 1 & 1] + z[cell >> 2], point))
            return false;
    }
    int32_t *bucket = &g->buckets[(x[0] + y[0] + z[0]) >> g->shift];
    g->entries[++g->entry_count] = (entry){point, *bucket};
    *bucket = g->entry_count;
    return true;
}

// How far apart two points can be and still pass the test in floats, where squares round, underflow and overflow.
static double reach_of(float squared_distance) {
    return isinf(squared_distance) ? 4.0 * FLT_MAX : sqrt((double)squared_distance + 2 * FLT_TRUE_MIN) * 1.0001;
}

bool nm_keep_spaced_points(nm_ctx *ctx, bool *kept, const nm_float3 *points, int count, float distance) {
    int bits = 1;
    while (((int64_t)1 << bits) < 2 * (int64_t)count)
        bits++;
    NM_AUTO int32_t *buckets = NM_NEW_ZEROED(ctx, int32_t, (int64_t)1 << bits);
    NM_AUTO entry *entries = NM_NEW(ctx, entry, (int64_t)count + 1);
    NM_TRY(buckets && entries);
    grid g = {buckets, 64 - bits, entries, 0, 0.5 / reach_of(distance * distance), distance * distance};
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        // A point that is nowhere is near no other, and would only fill a bucket.
        kept[i] =
            !isfinite(points[i].x) || !isfinite(points[i].y) || !isfinite(points[i].z) || try_to_add(&g, points[i]);
    }
    return true;
}
