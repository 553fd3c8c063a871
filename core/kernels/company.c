#include "core/kernels/company.h"

#include "core/base/context.h"
#include "core/geometry/mesh_topology.h"

enum { MOST_TESTS_PER_POINT = 400 };

// Along a direction that no face of a model is likely to be square to. Its length is just under one.
static double depth_of(nm_float3 at) {
    return 0.4718 * at.x + 0.5637 * at.y + 0.6779 * at.z;
}

// Gives how many slabs there are, or 0 if a point is not finite.
static int number_slabs(int32_t *slabs, const nm_float3 *positions, nm_mask walk, float distance) {
    double low = INFINITY, high = -INFINITY;
    bool finite = true;
    for (int turn = 0; turn < walk.count; turn++) {
        double depth = depth_of(positions[nm_mask_at(&walk, turn)]);
        finite &= fabs(depth) < INFINITY;
        low = NM_MIN(low, depth);
        high = NM_MAX(high, depth);
    }
    double rounding = 1e-9 * NM_MAX(fabs(low), fabs(high));
    double per_unit = 1 / NM_MAX(distance * 1.001 + rounding, (high - low) / walk.count);
    for (int turn = 0; finite && turn < walk.count; turn++)
        slabs[turn] = (int32_t)((depth_of(positions[nm_mask_at(&walk, turn)]) - low) * per_unit);
    return finite ? (int)((high - low) * per_unit) + 1 : 0;
}

// The sorted points that may be near one of the vector that starts at `first`.
static nm_int2 reach_of(const nm_groups *sorted, const int32_t *slabs, int first) {
    int last = NM_MIN(first + NM_MAX_WIDTH, sorted->offsets[sorted->count]) - 1;
    return (nm_int2){sorted->offsets[NM_MAX(slabs[sorted->indices[first]] - 1, 0)],
                     sorted->offsets[NM_MIN(slabs[sorted->indices[last]] + 2, sorted->count)]};
}

static bool are_thin(const nm_groups *sorted, const int32_t *slabs, int count) {
    int64_t tests = 0;
    for (int first = 0; first < count; first += NM_MAX_WIDTH) {
        nm_int2 reach = reach_of(sorted, slabs, first);
        tests += (int64_t)NM_MAX_WIDTH * (reach.y - reach.x);
    }
    return tests <= (int64_t)MOST_TESTS_PER_POINT * count;
}

bool nm_flag_company(nm_ctx *ctx, bool **out, const nm_float3 *positions, nm_mask walk, float distance) {
    int count = walk.count;
    float squared = distance * distance;
    if (count == 0 || count > NM_MOST_FOR_SLABS || !isnormal(squared))
        return true;
    NM_AUTO int32_t *slabs = NM_NEW(ctx, int32_t, count);
    NM_TRY(slabs);
    int slab_count = number_slabs(slabs, positions, walk, distance);
    NM_AUTO const nm_groups *sorted = slab_count ? nm_groups_by_key(ctx, slabs, count, slab_count) : NULL;
    if (!sorted || !are_thin(sorted, slabs, count))
        return !nm_failed(ctx);

    size_t padded = count + NM_MAX_WIDTH;
    NM_AUTO float *x = NM_NEW_ZEROED(ctx, float, 3 * padded);
    NM_AUTO bool *flags = NM_NEW(ctx, bool, count);
    NM_TRY(x && flags);
    float *y = x + padded, *z = y + padded;
    for (int i = 0; i < count; i++) {
        nm_float3 at = positions[nm_mask_at(&walk, sorted->indices[i])];
        x[i] = at.x;
        y[i] = at.y;
        z[i] = at.z;
    }
    nm_near_counter *count_near = NM_DISPATCH(nm_count_near);
    for (int first = 0; first < count; first += NM_MAX_WIDTH) {
        int32_t near[NM_MAX_WIDTH];
        nm_int2 reach = reach_of(sorted, slabs, first);
        count_near(near, (const float *[]){x, y, z}, first, reach.x, reach.y, squared);
        for (int i = first; i < NM_MIN(first + NM_MAX_WIDTH, count); i++)
            flags[sorted->indices[i]] = near[i - first] > 1;
    }
    *out = NM_TAKE(flags);
    return true;
}
