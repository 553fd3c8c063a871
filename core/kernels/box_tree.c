// Built from the top down with Hoare's selection around a median of three, which decides where equal boxes go.
#include "core/kernels/box_tree.h"

#include "core/base/parallel.h"
#include "core/geometry/derived.h"
#include "core/geometry/mesh_triangles.h"
#include "core/kernels/grouping.h"

#include <float.h>

enum { MOST_TO_SORT = 3, LEAST_TO_POLL = 256, LEAST_FOR_THREADS = 2048 };

// Four numbers to a corner, so that the compiler uses vectors. It is laid out as a leaf, whose element is the fourth.
typedef union box {
    struct {
        float low[4], high[4];
    };
    nm_box_node node;
} box;

typedef struct subtree {
    nm_ctx *ctx;
    nm_box_node *nodes;
    box *leaves;
    int32_t *not_below, *not_above; // scratch, as long as `leaves`
    int count;
    uint32_t root;
} subtree;

// Passes over NaN in `part`.
NM_INLINE void enclose(box *all, const box *part) {
    for (int i = 0; i < 4; i++)
        all->low[i] = NM_MIN(all->low[i], part->low[i]);
    for (int i = 0; i < 4; i++)
        all->high[i] = NM_MAX(all->high[i], part->high[i]);
}

NM_INLINE void swap_if(bool swaps, box *pair) {
    box first = pair[swaps], second = pair[!swaps];
    pair[0] = first;
    pair[1] = second;
}

// Of at most three. Equal ones keep their order.
NM_INLINE void sort_few(box *leaves, int count, int axis) {
    if (count > 1)
        swap_if(leaves[1].high[axis] < leaves[0].high[axis], leaves);
    if (count > 2) {
        swap_if(leaves[2].high[axis] < leaves[1].high[axis], leaves + 1);
        swap_if(leaves[1].high[axis] < leaves[0].high[axis], leaves);
    }
}

// Hoare's swaps, found first and without branches (Edelkamp and Weiss, 2016). Returns where the upper part begins.
NM_INLINE int partition(const subtree *tree, int begin, int end, int axis) {
    box *leaves = tree->leaves;
    float a = leaves[begin].high[axis], b = leaves[begin + (end - begin) / 2].high[axis],
          c = leaves[end - 1].high[axis];
    float pivot = NM_CLAMP(c, NM_MIN(a, b), NM_MAX(a, b));
    int32_t *up = tree->not_below, *down = tree->not_above;
    for (int i = begin; i < end; i++) {
        float key = leaves[i].high[axis];
        *up = *down = i;
        up += key >= pivot;
        down += key <= pivot;
    }
    const int32_t *rising = tree->not_below;
    int split = end;
    for (; rising < up && down > tree->not_above && *rising < down[-1]; rising++) {
        box held = leaves[*rising];
        split = *--down;
        leaves[*rising] = leaves[split];
        leaves[split] = held;
    }
    return rising < up ? NM_MIN(*rising, split) : split;
}

// Brings the `place` lowest leaves to the front.
NM_INLINE bool select_lowest(const subtree *tree, int place, int axis) {
    int begin = 0, end = tree->count;
    while (end - begin > MOST_TO_SORT) {
        NM_TRY(end - begin < LEAST_TO_POLL || nm_poll(tree->ctx));
        int split = partition(tree, begin, end, axis);
        begin = split <= place ? split : begin;
        end = split <= place ? end : split;
    }
    sort_few(tree->leaves + begin, end - begin, axis);
    return true;
}

// The last level of a complete tree fills from the left.
static int leaves_of_first_child(int count) {
    int most = 1 << (31 - __builtin_clz((unsigned)count - 1));
    return NM_MIN(most, count - most / 2);
}

// Writes the node's box, and gives its longest axis.
NM_INLINE int bound_branch(nm_box_node *node, const box *leaves, int count) {
    box all = leaves[0], others = leaves[count - 1];
    for (int i = 1; i < count - 1; i += 2) {
        enclose(&all, &leaves[i]);
        enclose(&others, &leaves[i + 1]);
    }
    enclose(&all, &others);
    *node = all.node;
    float size[] = {all.high[0] - all.low[0], all.high[1] - all.low[1], all.high[2] - all.low[2]};
    int longer = size[0] > size[1] ? 0 : 1;
    return node->axis = size[longer] > size[2] ? longer : 2;
}

static bool build_branches(const subtree *tree);

NM_INLINE bool build(const subtree *tree) {
    nm_box_node *node = &tree->nodes[tree->root];
    if (tree->count > 2)
        return build_branches(tree);
    if (tree->count == 1) {
        *node = tree->leaves[0].node;
        return true;
    }
    int axis = bound_branch(node, tree->leaves, 2);
    bool swaps = tree->leaves[1].high[axis] < tree->leaves[0].high[axis];
    tree->nodes[2 * tree->root] = tree->leaves[swaps].node;
    tree->nodes[2 * tree->root + 1] = tree->leaves[!swaps].node;
    node->wall = tree->leaves[swaps].high[axis];
    return true;
}

static void build_each(void *data, int begin, int end) {
    for (int i = begin; i < end && build((const subtree *)data + i); i++) {
    }
}

NM_INLINE subtree part_of(const subtree *tree, int first, int count, uint32_t root) {
    return (subtree){tree->ctx, tree->nodes, tree->leaves + first, tree->not_below + first, tree->not_above + first,
                     count,     root};
}

// Recurses no deeper than the tree, which is balanced.
static bool build_branches(const subtree *tree) {
    nm_box_node *node = &tree->nodes[tree->root];
    int axis = bound_branch(node, tree->leaves, tree->count), first = leaves_of_first_child(tree->count);
    subtree children[] = {part_of(tree, 0, first, 2 * tree->root),
                          part_of(tree, first, tree->count - first, 2 * tree->root + 1)};
    NM_TRY(select_lowest(tree, first, axis));
    NM_TRY(tree->count < LEAST_FOR_THREADS ? build(&children[0]) && build(&children[1])
                                           : nm_parallel_for(tree->ctx, 2, 1, build_each, children));
    node->wall = tree->nodes[children[0].root].high[axis];
    return true;
}

typedef struct planting {
    subtree all;
    nm_shape shape;
    const nm_float3 *corners;
    const nm_groups *groups;
} planting;

// Blender's boxes are larger by FLT_EPSILON, which shows in the nearest position that it gives for a point.
static void bound_elements(void *data, int begin, int end) {
    const planting job = *(const planting *)data;
    for (int i = begin; i < end; i++) {
        int32_t element = job.groups->indices ? job.groups->indices[i] : i;
        const nm_float3 *corners = job.corners + (size_t)element * job.shape;
        nm_float3 low = {FLT_MAX, FLT_MAX, FLT_MAX}, high = {-FLT_MAX, -FLT_MAX, -FLT_MAX};
        for (const nm_float3 *at = corners; at < corners + job.shape; at++) {
            low = (nm_float3){NM_MIN(low.x, at->x), NM_MIN(low.y, at->y), NM_MIN(low.z, at->z)};
            high = (nm_float3){NM_MAX(high.x, at->x), NM_MAX(high.y, at->y), NM_MAX(high.z, at->z)};
        }
        job.all.leaves[i].node =
            (nm_box_node){.low = {low.x - FLT_EPSILON, low.y - FLT_EPSILON, low.z - FLT_EPSILON},
                          .element = element,
                          .high = {high.x + FLT_EPSILON, high.y + FLT_EPSILON, high.z + FLT_EPSILON}};
    }
}

static void build_trees(void *data, int begin, int end) {
    const planting *job = data;
    for (const int32_t *at = job->groups->offsets + begin; at < job->groups->offsets + end; at++) {
        subtree tree = part_of(&job->all, at[0], at[1] - at[0], 1);
        tree.nodes += 2 * (size_t)at[0];
        if (!build(&tree))
            return;
    }
}

static void destroy(void *block) {
    nm_box_forest *forest = block;
    nm_release(forest->corners);
    nm_release(forest->nodes);
    nm_release(forest->offsets);
    nm_map_release(&forest->trees);
}

const nm_box_forest *nm_box_forest_new(nm_ctx *ctx, nm_shape shape, const nm_float3 *corners, int count,
                                       nm_column group_ids) {
    NM_AUTO nm_box_forest *forest = nm_alloc_object(ctx, sizeof *forest, destroy);
    NM_AUTO const nm_groups *groups = nm_groups_of_all(ctx, group_ids, count);
    NM_AUTO box *leaves = NM_NEW(ctx, box, count);
    NM_AUTO int32_t *scratch = NM_NEW(ctx, int32_t, 2 * (int64_t)count);
    NM_TRY(forest && groups && leaves && scratch);
    nm_box_node *nodes = NM_NEW(ctx, nm_box_node, 2 * (int64_t)count);
    planting job = {{ctx, nodes, leaves, scratch, scratch + count}, shape, corners, groups};
    *forest =
        (nm_box_forest){shape, shape == NM_SHAPE_POINT ? NULL : nm_retain(corners), nodes, nm_retain(groups->offsets)};
    NM_TRY(nodes && nm_parallel_for(ctx, count, NM_GRAIN, bound_elements, &job) &&
           nm_parallel_for(ctx, groups->count, nm_group_grain(groups, LEAST_FOR_THREADS), build_trees, &job));
    for (int tree = 0; tree < groups->count; tree++) {
        int32_t id = NM_AT(group_ids, int32_t, leaves[groups->offsets[tree]].node.element);
        NM_TRY(nm_poll_at(ctx, tree) && nm_map_put(ctx, &forest->trees, (uint32_t)id, tree));
    }
    return NM_TAKE(forest);
}

typedef struct gathering {
    const nm_mesh *mesh;
    const nm_int3 *triangles;
    nm_column face_ids;
    nm_float3 *corners;
    int32_t *ids; // NULL for one group
} gathering;

static void gather_triangles(void *data, int begin, int end) {
    const gathering job = *(const gathering *)data;
    const nm_float3 *positions = nm_positions(job.mesh);
    const int32_t *corners = (const int32_t *)job.triangles, *verts = job.mesh->corner_verts;
    for (size_t i = 3 * (size_t)nm_first_triangle(job.mesh, begin), last = 3 * (size_t)nm_first_triangle(job.mesh, end);
         i < last; i++)
        job.corners[i] = positions[verts[corners[i]]];
    for (int face = begin; job.ids && face < end; face++) {
        for (int i = nm_first_triangle(job.mesh, face); i < nm_first_triangle(job.mesh, face + 1); i++)
            job.ids[i] = NM_AT(job.face_ids, int32_t, face);
    }
}

static const nm_box_forest *over_triangles(nm_ctx *ctx, const nm_mesh *mesh, nm_column face_ids) {
    int count = nm_first_triangle(mesh, mesh->size[NM_FACE]);
    NM_AUTO const nm_int3 *triangles = nm_corner_triangles(ctx, mesh);
    NM_AUTO nm_float3 *corners = NM_NEW(ctx, nm_float3, 3 * (int64_t)count);
    NM_AUTO int32_t *ids = face_ids.step ? NM_NEW(ctx, int32_t, count) : NULL;
    gathering job = {mesh, triangles, face_ids, corners, ids};
    NM_TRY(triangles && corners && (ids || !face_ids.step) &&
           nm_parallel_for(ctx, mesh->size[NM_FACE], NM_GRAIN / 4, gather_triangles, &job));
    return nm_box_forest_new(ctx, NM_SHAPE_TRIANGLE, corners, count, ids ? (nm_column){ids, 1} : face_ids);
}

static const nm_box_forest *over_shapes(nm_ctx *ctx, const nm_component *component, nm_shape shape, nm_column ids) {
    if (shape == NM_SHAPE_TRIANGLE)
        return over_triangles(ctx, component, ids);
    if (shape == NM_SHAPE_POINT)
        return nm_box_forest_new(ctx, shape, nm_positions(component), component->size[NM_POINT], ids);
    int count = component->size[NM_EDGE];
    NM_TRY(nm_check_count(ctx, 2 * (int64_t)count, "ends of edges"));
    NM_AUTO const nm_float3 *ends =
        nm_array_gathered(ctx, NM_VECTOR, nm_positions(component), (const int32_t *)component->edges, 2 * count);
    return ends ? nm_box_forest_new(ctx, shape, ends, count, ids) : NULL;
}

static const void *over_all_points(nm_ctx *ctx, const nm_component *component) {
    return over_shapes(ctx, component, NM_SHAPE_POINT, NM_ONE_GROUP);
}

static const void *over_all_edges(nm_ctx *ctx, const nm_mesh *mesh) {
    return over_shapes(ctx, mesh, NM_SHAPE_SEGMENT, NM_ONE_GROUP);
}

static const void *over_all_triangles(nm_ctx *ctx, const nm_mesh *mesh) {
    return over_shapes(ctx, mesh, NM_SHAPE_TRIANGLE, NM_ONE_GROUP);
}

const nm_box_forest *nm_box_forest_of(nm_ctx *ctx, const nm_component *component, nm_shape shape, nm_column group_ids) {
    static const nm_derivation derivations[] = {[NM_SHAPE_POINT] = {over_all_points, NM_ON_POSITIONS},
                                                [NM_SHAPE_SEGMENT] = {over_all_edges, NM_ON_POSITIONS},
                                                [NM_SHAPE_TRIANGLE] = {over_all_triangles, NM_ON_POSITIONS}};
    if (group_ids.step)
        return over_shapes(ctx, component, shape, group_ids);
    NM_AUTO const nm_box_forest *kept = nm_derive(ctx, component, &derivations[shape]);
    uint32_t id = NM_AT(group_ids, uint32_t, 0);
    if (!kept || id == 0)
        return NM_TAKE(kept);
    NM_AUTO nm_box_forest *renamed = nm_alloc_object(ctx, sizeof *renamed, destroy);
    NM_TRY(renamed);
    *renamed = (nm_box_forest){shape, nm_retain(kept->corners), nm_retain(kept->nodes), nm_retain(kept->offsets)};
    NM_TRY(nm_map_put(ctx, &renamed->trees, id, 0));
    return NM_TAKE(renamed);
}
