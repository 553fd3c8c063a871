// Clusters by range searches in a k-d tree (Bentley 1975), kept in one array with each node in the middle of its
// subtrees. The details are those that give Blender's clusters: ties fall as Hoare's selection leaves them, leaves
// split on x, and a search turns away from a node that lies the whole distance off along its axis.
#include "core/base/map.h"
#include "core/kernels/clusters.h"
#include "core/kernels/hash.h"

typedef struct node {
    float at[3];
    int32_t point;
} node;

typedef struct tree {
    nm_ctx *ctx;
    node *nodes;
    int count;
    // Taking the last element as the pivot is quadratic on sorted points. Once this many comparisons are spent, pivots
    // are random, which changes only the way ties fall.
    int64_t patience;
} tree;

static void swap(node *a, node *b) {
    node held = *a;
    *a = *b;
    *b = held;
}

// Returns where the pivot, the node at `last`, ends up.
static int partition(node *nodes, int first, int last, int axis) {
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
    return low;
}

// Recurses no deeper than the tree, which is balanced.
static bool build(tree *t, int begin, int end, int axis) {
    if (end - begin < 2)
        return true;
    int middle = begin + (end - begin) / 2;
    for (int first = begin, last = end - 1; first < last;) {
        NM_TRY(last - first < 256 || nm_poll(t->ctx));
        if ((t->patience -= last - first) < 0)
            swap(&t->nodes[last], &t->nodes[first + nm_hash2(first, last) % (uint32_t)(last - first + 1)]);
        int split = partition(t->nodes, first, last, axis);
        last = split >= middle ? split - 1 : last;
        first = split <= middle ? split + 1 : first;
    }
    return build(t, begin, middle, (axis + 1) % 3) && build(t, middle + 1, end, (axis + 1) % 3);
}

typedef struct search {
    const node *nodes;
    int node_count;
    int32_t *leaders; // -1 while a point is free
    float distance;
    node from;
    int visited;
    bool found_self, claimed;
} search;

static void try_to_claim(search *s, const node *other) {
    nm_float3 gap = {other->at[0] - s->from.at[0], other->at[1] - s->from.at[1], other->at[2] - s->from.at[2]};
    if (!(nm_dot(gap, gap) <= s->distance * s->distance) || s->leaders[other->point] >= 0)
        return;
    if (other->point == s->from.point) {
        s->found_self = true;
    } else {
        s->leaders[other->point] = s->from.point;
        s->claimed = true;
    }
}

static void claim_within(search *s, int begin, int end, int axis) {
    for (; begin < end; axis = axis == 2 ? 0 : axis + 1) {
        s->visited++;
        axis = end - begin == 1 ? 0 : axis;
        int middle = begin + (end - begin) / 2;
        float wall = s->nodes[middle].at[axis];
        if (s->from.at[axis] + s->distance <= wall) {
            end = middle;
            continue;
        }
        if (s->from.at[axis] - s->distance < wall) {
            try_to_claim(s, &s->nodes[middle]);
            claim_within(s, begin, middle, axis == 2 ? 0 : axis + 1);
        }
        begin = middle + 1;
    }
}

static uint64_t key_of(nm_float3 position) {
    uint64_t xy = (uint64_t)nm_float_bits(position.x) << 32 | nm_float_bits(position.y);
    return xy ^ nm_float_bits(position.z) * 0x9e3779b97f4a7c15;
}

enum { LONG_SEARCH = 256 };

// Coincident points that the tree hides from each other would each repeat a long search that can find nothing more, so
// `exhausted` remembers where those were made.
static bool claim_from(nm_ctx *ctx, search s, const nm_float3 *positions, nm_map *exhausted) {
    int32_t point = s.from.point;
    int32_t earlier = exhausted->count ? nm_map_get(exhausted, key_of(positions[point])) : -1;
    if (earlier >= 0 && nm_is_zero(nm_sub(positions[earlier], positions[point])))
        return true;
    claim_within(&s, 0, s.node_count, 0);
    if (s.claimed)
        s.leaders[point] = point;
    if (s.visited < LONG_SEARCH)
        return true;
    bool left_to_find = s.found_self && !s.claimed;
    return nm_poll(ctx) && (left_to_find || nm_map_put(ctx, exhausted, key_of(positions[point]), point));
}

static node node_of(const nm_float3 *positions, int32_t point) {
    return (node){{positions[point].x, positions[point].y, positions[point].z}, point};
}

static bool is_finite(nm_float3 position) {
    return isfinite(position.x) && isfinite(position.y) && isfinite(position.z);
}

static bool lead_by_lowest_index(nm_ctx *ctx, int32_t *leaders, int count) {
    NM_AUTO int32_t *lowest = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, count);
    NM_TRY(lowest);
    for (int point = 0; point < count; point++) {
        NM_TRY(nm_poll_at(ctx, point));
        int32_t *first = &lowest[leaders[point]];
        leaders[point] = *first = *first < 0 ? point : *first;
    }
    return true;
}

int32_t *nm_cluster_in_tree(nm_ctx *ctx, const nm_float3 *positions, int count, const nm_mask *mask, float distance,
                            nm_claim_order order) {
    NM_AUTO int32_t *leaders = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, count);
    NM_AUTO node *nodes = NM_NEW(ctx, node, mask->count);
    NM_TRY(leaders && nodes);
    tree t = {ctx, nodes, .patience = (1 << 28) + 256 * (int64_t)mask->count};
    for (int i = 0; i < mask->count; i++) {
        if (is_finite(positions[nm_mask_at(mask, i)]))
            nodes[t.count++] = node_of(positions, nm_mask_at(mask, i));
    }
    NM_TRY(build(&t, 0, t.count, 0));

    NM_AUTO_MAP nm_map exhausted = {0};
    for (int i = 0, turns = order == NM_CLAIM_BY_TREE ? t.count : mask->count; i < turns; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int32_t point = order == NM_CLAIM_BY_TREE ? nodes[i].point : nm_mask_at(mask, i);
        search s = {nodes, t.count, leaders, distance, node_of(positions, point)};
        if (leaders[point] < 0 && is_finite(positions[point]))
            NM_TRY(claim_from(ctx, s, positions, &exhausted));
    }
    for (int point = 0; point < count; point++)
        leaders[point] = leaders[point] < 0 ? point : leaders[point];
    NM_TRY(order == NM_CLAIM_BY_INDEX || lead_by_lowest_index(ctx, leaders, count));
    return NM_TAKE(leaders);
}
