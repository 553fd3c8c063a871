// A k-d tree (Bentley 1975) in one array, with each node in the middle of its subtrees. The details are those that give
// Blender's results: ties fall as Hoare's selection leaves them, and leaves split on x.
#include "core/kernels/claim_tree.h"

#include "core/base/stoppable.h"
#include "core/kernels/hash.h"

typedef struct node {
    float at[3];
    int32_t point;
} node;

typedef struct builder {
    nm_ctx *ctx;
    node *nodes;
    // Taking the last element as the pivot is quadratic on sorted points. Once this many comparisons are spent, pivots
    // are random, which changes only the way ties fall.
    int64_t patience;
} builder;

static void swap(node *a, node *b) {
    node held = *a;
    *a = *b;
    *b = held;
}

typedef struct partitioning {
    node *nodes;
    int first, last, axis;
    int split; // where the pivot, the node at `last`, ends up
} partitioning;

static void partition(void *data) {
    partitioning *job = data;
    node *nodes = job->nodes;
    int first = job->first, last = job->last, axis = job->axis;
    float pivot = nodes[last].at[axis];
    int low = first - 1, high = last;
    while (true) {
        do
            low++;
        while (nodes[low].at[axis] < pivot);
        do
            high--;
        while (high > first && nodes[high].at[axis] > pivot);
        if (low >= high)
            break;
        swap(&nodes[low], &nodes[high]);
    }
    swap(&nodes[low], &nodes[last]);
    job->split = low;
}

typedef struct fork_job {
    builder parent;
    int begins[2], ends[2], axis;
} fork_job;

static bool build(builder *t, int begin, int end, int axis);

// Each side has half of the patience that is left.
static void build_sides(void *data, int first, int last) {
    const fork_job *job = data;
    for (int side = first; side < last; side++) {
        builder own = job->parent;
        own.patience /= 2;
        build(&own, job->begins[side], job->ends[side], job->axis);
    }
}

// Recurses no deeper than the tree, which is balanced.
static bool build(builder *t, int begin, int end, int axis) {
    if (end - begin < 2)
        return true;
    int middle = begin + (end - begin) / 2;
    for (int first = begin, last = end - 1; first < last;) {
        NM_TRY(last - first < 256 || nm_poll(t->ctx));
        if ((t->patience -= last - first) < 0)
            swap(&t->nodes[last], &t->nodes[first + nm_hash2(first, last) % (uint32_t)(last - first + 1)]);
        partitioning job = {t->nodes, first, last, axis};
        NM_TRY(nm_run_stoppable(t->ctx, last - first, partition, &job));
        int split = job.split;
        last = split >= middle ? split - 1 : last;
        first = split <= middle ? split + 1 : first;
    }
    if (end - begin > NM_GRAIN)
        return nm_parallel_for(t->ctx, 2, 1, build_sides,
                               &(fork_job){*t, {begin, middle + 1}, {middle, end}, (axis + 1) % 3});
    return build(t, begin, middle, (axis + 1) % 3) && build(t, middle + 1, end, (axis + 1) % 3);
}

static void destroy(void *block) {
    const nm_claim_tree *tree = block;
    nm_release(tree->points);
    nm_release(tree->places);
}

const nm_claim_tree *nm_claim_tree_new(nm_ctx *ctx, const nm_float3 *positions, int count, const nm_mask *mask) {
    NM_AUTO nm_claim_tree *tree = nm_alloc_object(ctx, sizeof *tree, destroy);
    NM_AUTO node *nodes = NM_NEW(ctx, node, mask->count);
    NM_TRY(tree && nodes && (tree->points = NM_NEW(ctx, int32_t, mask->count)) &&
           (tree->places = NM_NEW(ctx, int32_t, count)));
    tree->positions = positions;
    NM_FOR_POLLING (ctx, i, mask->count) {
        nm_float3 at = positions[nm_mask_at(mask, i)];
        if (isfinite(at.x) && isfinite(at.y) && isfinite(at.z))
            nodes[tree->count++] = (node){{at.x, at.y, at.z}, nm_mask_at(mask, i)};
    }
    NM_TRY(build(&(builder){ctx, nodes, (1 << 28) + 128 * (int64_t)tree->count}, 0, tree->count, 0));
    for (int i = 0; i < tree->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        tree->points[i] = nodes[i].point;
        tree->places[nodes[i].point] = i;
    }
    return NM_TAKE(tree);
}

static float coordinate(nm_float3 position, int axis) {
    return axis == 0 ? position.x : axis == 1 ? position.y : position.z;
}

bool nm_claim_tree_reaches(const nm_claim_tree *tree, nm_float3 from, float distance, int point) {
    int place = tree->places[point];
    for (int begin = 0, end = tree->count, depth = 0;; depth++) {
        int middle = begin + (end - begin) / 2, axis = end - begin == 1 ? 0 : depth % 3;
        float wall = coordinate(tree->positions[tree->points[middle]], axis);
        bool only_below = coordinate(from, axis) + distance <= wall;
        bool only_above = !only_below && coordinate(from, axis) - distance >= wall;
        if ((only_below && place >= middle) || (only_above && place <= middle))
            return false;
        if (place == middle)
            return true;
        begin = place > middle ? middle + 1 : begin;
        end = place < middle ? middle : end;
    }
}
