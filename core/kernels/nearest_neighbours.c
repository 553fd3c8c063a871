// Searches the k-d tree of claim_tree.h: each node, then the side of it that the point is on, then the other side.
// The first of the nearest prevails.
#include "core/kernels/nearest_neighbours.h"

#include "core/base/stoppable.h"
#include "core/kernels/claim_tree.h"
#include "core/kernels/grouping.h"

#include <float.h>

enum { GRAIN = 1024 };

typedef struct box {
    nm_float3 low, high;
} box;

typedef struct searching {
    const nm_float3 *nodes; // the positions, in the tree's order
    const int32_t *points;  // of the nodes
    const box *boxes;       // of each node's subtree
    int count;
    int32_t *nearest;
    nm_ctx *ctx;
} searching;

typedef struct side {
    int32_t begin, count, axis;
    float squared_gap; // to its wall
} side;

static float squared_distance(nm_float3 a, nm_float3 b) {
    return nm_dot(nm_sub(a, b), nm_sub(a, b));
}

static nm_float3 lower_of(nm_float3 a, nm_float3 b) {
    return (nm_float3){NM_MIN(a.x, b.x), NM_MIN(a.y, b.y), NM_MIN(a.z, b.z)};
}

static nm_float3 higher_of(nm_float3 a, nm_float3 b) {
    return (nm_float3){NM_MAX(a.x, b.x), NM_MAX(a.y, b.y), NM_MAX(a.z, b.z)};
}

// Walls alone rule out little where points lie in a plane, since the tree splits on each axis in turn. Recurses no
// deeper than the tree, which is balanced.
static bool bound_subtree(nm_ctx *ctx, box *boxes, const nm_float3 *nodes, int count) {
    NM_TRY(count < NM_GRAIN || nm_poll(ctx));
    int middle = count / 2, firsts[] = {0, middle + 1}, counts[] = {middle, count - middle - 1};
    box all = {nodes[middle], nodes[middle]};
    for (int i = 0; i < 2 && counts[i] > 0; i++) {
        NM_TRY(bound_subtree(ctx, boxes + firsts[i], nodes + firsts[i], counts[i]));
        const box *child = &boxes[firsts[i] + counts[i] / 2];
        all = (box){lower_of(all.low, child->low), higher_of(all.high, child->high)};
    }
    boxes[middle] = all;
    return true;
}

// Neighbours in the array are near in space, so they give a bound to start from. It lies just above their distance,
// which leaves the choice to the search.
static float first_bound(const searching *job, int own) {
    float bound = FLT_MAX;
    for (int other = NM_MAX(own - 2, 0); other <= NM_MIN(own + 2, job->count - 1); other++) {
        float above = squared_distance(job->nodes[other], job->nodes[own]) * (1 + 2 * FLT_EPSILON) + FLT_MIN;
        bound = other == own ? bound : NM_MIN(bound, above);
    }
    return bound;
}

static int nearest_node(const searching *job, int own) {
    nm_float3 from = job->nodes[own];
    float least = first_bound(job, own);
    int nearest = -1, depth = 1;
    side pending[32];
    pending[0] = (side){0, job->count};
    // From the middle of a ring, one search meets every point.
    for (int steps = 1; depth > 0 && nm_poll_at(job->ctx, steps); steps++) {
        side at = pending[--depth];
        while (at.count > 0 && at.squared_gap < least) {
            int below = at.count / 2, above = at.count - below - 1, middle = at.begin + below;
            const box *around = &job->boxes[middle];
            if (squared_distance(lower_of(higher_of(from, around->low), around->high), from) >= least)
                break;
            float squared = squared_distance(job->nodes[middle], from);
            if (squared < least && middle != own) {
                least = squared;
                nearest = middle;
            }
            float gap = (&job->nodes[middle].x)[at.axis] - (&job->nodes[own].x)[at.axis];
            int axis = at.axis == 2 ? 0 : at.axis + 1;
            side lower = {at.begin, below, axis}, upper = {middle + 1, above, axis};
            pending[depth] = gap < 0 ? lower : upper;
            pending[depth].squared_gap = gap * gap;
            depth += gap * gap < least;
            at = gap < 0 ? upper : lower;
        }
    }
    return nearest;
}

static void search_range(void *data, int begin, int end) {
    const searching job = *(const searching *)data;
    for (int own = begin; own < end; own++) {
        int node = nearest_node(&job, own);
        job.nearest[job.points[own]] = node < 0 ? -1 : job.points[node];
    }
}

typedef struct grouped {
    nm_ctx *ctx;
    const nm_float3 *positions;
    const nm_groups *groups;
    int32_t *nearest;
} grouped;

// Without `members`, of all points.
static bool search_group(const grouped *job, const int32_t *members, int count) {
    nm_ctx *ctx = job->ctx;
    NM_AUTO nm_float3 *gathered = members ? nm_array_gathered(ctx, NM_VECTOR, job->positions, members, count) : NULL;
    NM_TRY(gathered || !members);
    NM_AUTO const nm_claim_tree *tree =
        nm_claim_tree_new(ctx, members ? gathered : job->positions, count, &(nm_mask){NULL, count});
    NM_TRY(tree);
    NM_AUTO int32_t *points =
        members ? nm_array_gathered(ctx, NM_INT, members, tree->points, tree->count) : nm_retain(tree->points);
    NM_AUTO nm_float3 *nodes = nm_array_gathered(ctx, NM_VECTOR, tree->positions, tree->points, tree->count);
    NM_AUTO box *boxes = NM_NEW(ctx, box, tree->count);
    NM_TRY(points && nodes && boxes);
    NM_TRY(tree->count == 0 || bound_subtree(ctx, boxes, nodes, tree->count));
    return nm_parallel_for(ctx, tree->count, GRAIN, search_range,
                           &(searching){nodes, points, boxes, tree->count, job->nearest, ctx});
}

static void search_groups(void *data, int begin, int end) {
    const grouped *job = data;
    const int32_t *members = job->groups->indices;
    for (const int32_t *at = job->groups->offsets + begin; at < job->groups->offsets + end; at++) {
        if (at[1] - at[0] > 1 && !search_group(job, members ? members + at[0] : NULL, at[1] - at[0]))
            return;
    }
}

int32_t *nm_nearest_neighbours(nm_ctx *ctx, const nm_float3 *positions, const nm_groups *groups) {
    NM_AUTO int32_t *nearest = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, groups->offsets[groups->count]);
    grouped job = {ctx, positions, groups, nearest};
    NM_TRY(nearest && nm_parallel_for(ctx, groups->count, nm_group_grain(groups, GRAIN), search_groups, &job));
    return NM_TAKE(nearest);
}
