// Built from the top down with Hoare's selection around a median of three, which decides where equal boxes go.
#include "core/kernels/box_tree.h"

#include "core/base/parallel.h"
#include "core/geometry/derived.h"
#include "core/geometry/mesh_triangles.h"
#include "core/kernels/grouping.h"

#include <float.h>
#include <string.h>

enum { MOST_FOR_INSERTION = 3, LEAST_TO_POLL = 256, LEAST_FOR_THREADS = 2048 };

// A leaf's place in the selection: what is compared and moved.
typedef struct entry {
    float key;
    int32_t leaf;
} entry;

// With a fourth number, so that the compiler uses vectors.
typedef struct box {
    float low[4], high[4];
} box;

typedef struct subtree {
    nm_ctx *ctx;
    nm_box_node *nodes;
    const box *boxes; // of all elements
    entry *entries;
    int count;
    uint32_t root;
} subtree;

// Passes over NaN in `part`.
NM_INLINE void enclose(box *all, const box *part) {
    for (int i = 0; i < 4; i++) {
        all->low[i] = NM_MIN(all->low[i], part->low[i]);
        all->high[i] = NM_MAX(all->high[i], part->high[i]);
    }
}

NM_INLINE void sort_by_insertion(entry *entries, int count) {
    for (int i = 1; i < count; i++) {
        entry held = entries[i];
        int at = i;
        for (; at > 0 && held.key < entries[at - 1].key; at--)
            entries[at] = entries[at - 1];
        entries[at] = held;
    }
}

// Returns where the upper part begins.
NM_INLINE int partition(entry *entries, int begin, int end) {
    float a = entries[begin].key, b = entries[begin + (end - begin) / 2].key, c = entries[end - 1].key;
    float pivot = NM_CLAMP(c, NM_MIN(a, b), NM_MAX(a, b));
    for (int low = begin, high = end - 1;; low++, high--) {
        while (entries[low].key < pivot)
            low++;
        while (pivot < entries[high].key)
            high--;
        if (low >= high)
            return low;
        entry held = entries[low];
        entries[low] = entries[high];
        entries[high] = held;
    }
}

// Brings the `place` lowest keys to the front.
static bool select_lowest(nm_ctx *ctx, entry *entries, int count, int place) {
    int begin = 0, end = count;
    while (end - begin > MOST_FOR_INSERTION) {
        NM_TRY(end - begin < LEAST_TO_POLL || nm_poll(ctx));
        int split = partition(entries, begin, end);
        *(split <= place ? &begin : &end) = split;
    }
    sort_by_insertion(entries + begin, end - begin);
    return true;
}

// The last level of a complete tree fills from the left.
static int leaves_of_first_child(int count) {
    int most = 1 << (31 - __builtin_clz((unsigned)count - 1));
    return NM_MIN(most, count - most / 2);
}

static bool build(const subtree *tree);

static void build_each(void *data, int begin, int end) {
    for (int i = begin; i < end && build((const subtree *)data + i); i++) {
    }
}

// Recurses no deeper than the tree, which is balanced.
static bool build(const subtree *tree) {
    nm_box_node *node = &tree->nodes[tree->root];
    entry *entries = tree->entries;
    const box *boxes = tree->boxes;
    int count = tree->count;
    box all = boxes[entries[0].leaf];
    for (int i = 1; i < count; i++)
        enclose(&all, &boxes[entries[i].leaf]);
    memcpy(node, &all, sizeof *node);
    if (count == 1) {
        node->element = entries[0].leaf;
        return true;
    }
    float size[] = {all.high[0] - all.low[0], all.high[1] - all.low[1], all.high[2] - all.low[2]};
    int longer = size[0] > size[1] ? 0 : 1;
    int axis = node->axis = size[longer] > size[2] ? longer : 2;
    for (int i = 0; i < count; i++)
        entries[i].key = boxes[entries[i].leaf].high[axis];
    int first = leaves_of_first_child(count);
    subtree children[] = {{tree->ctx, tree->nodes, boxes, entries, first, 2 * tree->root},
                          {tree->ctx, tree->nodes, boxes, entries + first, count - first, 2 * tree->root + 1}};
    NM_TRY(select_lowest(tree->ctx, entries, count, first));
    NM_TRY(count < LEAST_FOR_THREADS ? build(&children[0]) && build(&children[1])
                                     : nm_parallel_for(tree->ctx, 2, 1, build_each, children));
    node->wall = tree->nodes[children[0].root].high[axis];
    return true;
}

typedef struct planting {
    nm_ctx *ctx;
    nm_shape shape;
    const nm_float3 *corners;
    const nm_groups *groups;
    box *boxes;
    entry *entries;
    nm_box_node *nodes;
} planting;

// Blender's boxes are larger by FLT_EPSILON, which shows in the nearest position that it gives for a point.
static void bound_elements(void *data, int begin, int end) {
    const planting job = *(const planting *)data;
    const nm_float3 *corner = job.corners + (size_t)begin * job.shape;
    for (int i = begin; i < end; i++) {
        box bounds = {{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}};
        for (unsigned k = 0; k < job.shape; k++, corner++)
            enclose(&bounds, &(box){{corner->x, corner->y, corner->z}, {corner->x, corner->y, corner->z}});
        for (int axis = 0; axis < 4; axis++) {
            job.boxes[i].low[axis] = bounds.low[axis] - FLT_EPSILON;
            job.boxes[i].high[axis] = bounds.high[axis] + FLT_EPSILON;
        }
        job.entries[i].leaf = job.groups->indices ? job.groups->indices[i] : i;
    }
}

static void build_trees(void *data, int begin, int end) {
    const planting *job = data;
    for (const int32_t *at = job->groups->offsets + begin; at < job->groups->offsets + end; at++) {
        if (!build(&(subtree){job->ctx, job->nodes + 2 * (size_t)*at, job->boxes, job->entries + *at, at[1] - *at, 1}))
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
    NM_AUTO box *boxes = NM_NEW(ctx, box, count);
    NM_AUTO entry *entries = NM_NEW(ctx, entry, count);
    NM_TRY(forest && groups && boxes && entries);
    planting job = {ctx, shape, corners, groups, boxes, entries, NM_NEW(ctx, nm_box_node, 2 * (int64_t)count)};
    *forest = (nm_box_forest){shape, shape == NM_SHAPE_POINT ? NULL : nm_retain(corners), job.nodes,
                              nm_retain(groups->offsets)};
    NM_TRY(job.nodes && nm_parallel_for(ctx, count, NM_GRAIN, bound_elements, &job) &&
           nm_parallel_for(ctx, groups->count, nm_group_grain(groups, LEAST_FOR_THREADS), build_trees, &job));
    for (int tree = 0; tree < groups->count; tree++) {
        int32_t id = NM_AT(group_ids, int32_t, entries[groups->offsets[tree]].leaf);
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
