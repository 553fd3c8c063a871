#include "core/geometry/mix.h"
#include "core/kernels/merge_parts.h"

#include <string.h>

typedef struct edge_merging {
    const nm_int2 *edges;
    const int32_t *new_verts;
    const bool *gained;
    nm_int2 *ends; // as new vertices
    int32_t *leaders;
    int32_t *anchors; // the higher end of each edge that might repeat another, or -1
    atomic_int unsettled;
    nm_repeats seen;
} edge_merging;

enum { COLLAPSED = -1 };

static void follow_verts(void *data, int begin, int end) {
    edge_merging *job = data;
    const int32_t *new_verts = job->new_verts;
    const bool *gained = job->gained;
    int unsettled = 0;
    for (int i = begin; i < end; i++) {
        nm_int2 ends = job->ends[i] = (nm_int2){new_verts[job->edges[i].x], new_verts[job->edges[i].y]};
        bool touched = gained[ends.x] || gained[ends.y];
        bool collapsed = touched && ends.x == ends.y;
        job->leaders[i] = collapsed ? COLLAPSED : i;
        job->anchors[i] = touched && !collapsed ? NM_MAX(ends.x, ends.y) : -1;
        unsettled += touched && !collapsed;
    }
    job->unsettled += unsettled;
}

static uint64_t undirected(nm_int2 edge) {
    return (uint64_t)NM_MAX(edge.x, edge.y) << 32 | (uint32_t)NM_MIN(edge.x, edge.y);
}

static void settle_edges(void *data, int begin, int end, nm_key_range owned) {
    const edge_merging *job = data;
    const nm_repeats seen = job->seen;
    const nm_int2 *ends = job->ends;
    const int32_t *anchors = job->anchors;
    for (int i = begin; i < end; i++) {
        if (!nm_owns_key(owned, anchors[i]))
            continue;
        uint64_t key = undirected(ends[i]), attempt = 0;
        int32_t leader;
        do
            leader = nm_repeats_claim(nm_repeats_probe(&seen, anchors[i], key, attempt++), i);
        while (undirected(ends[leader]) != key);
        job->leaders[i] = leader;
    }
}

static bool find_edge_leaders(nm_ctx *ctx, edge_merging *job, int count, int vert_count) {
    NM_AUTO int32_t *anchors = job->anchors = NM_NEW(ctx, int32_t, count);
    NM_AUTO nm_repeats seen = {0};
    NM_TRY(anchors && nm_parallel_for(ctx, count, NM_GRAIN, follow_verts, job) &&
           nm_repeats_new(ctx, &seen, job->unsettled, vert_count));
    job->seen = seen;
    return nm_scatter(ctx, anchors, count, vert_count, settle_edges, job);
}

// Gives the merged mesh its edges.
static bool merge_edges(nm_ctx *ctx, nm_merged *edges, nm_mesh *merged, const nm_mesh *mesh, const int32_t *new_verts,
                        const bool *gained) {
    int count = mesh->size[NM_EDGE];
    NM_AUTO nm_int2 *ends = NM_NEW(ctx, nm_int2, count);
    NM_AUTO int32_t *leaders = NM_NEW(ctx, int32_t, count);
    edge_merging job = {mesh->edges, new_verts, gained, ends, leaders};
    NM_TRY(ends && leaders && find_edge_leaders(ctx, &job, count, merged->size[NM_POINT]) &&
           nm_merged_from_leaders(ctx, edges, leaders, count));

    const nm_mask *kept = &edges->leaders;
    merged->size[NM_EDGE] = kept->count;
    nm_topology_replace(merged, &merged->edges,
                        kept->count == count ? NM_TAKE(ends)
                                             : nm_array_gathered(ctx, NM_INT2, ends, kept->indices, kept->count));
    return merged->edges && nm_attributes_merge(ctx, merged, mesh, NM_EDGE, edges->renumbered);
}

typedef struct gaining {
    const int32_t *leaders, *new_verts;
    bool *gained;
} gaining;

static void flag_gains(void *data, int begin, int end) {
    const gaining job = *(const gaining *)data;
    for (int vert = begin; vert < end; vert++) {
        if (job.leaders[vert] != vert)
            __atomic_store_n(&job.gained[job.new_verts[vert]], true, __ATOMIC_RELAXED);
    }
}

// Blender takes the mean even of a lone corner, which changes nothing but rotations and matrices.
static bool mix_lone_corners(nm_ctx *ctx, nm_mesh *merged, const nm_mesh *mesh) {
    int count = merged->size[NM_CORNER];
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        nm_type type = attribute->type;
        if (attribute->domain != NM_CORNER || (type != NM_ROTATION && type != NM_MATRIX))
            continue;
        NM_AUTO int32_t *offsets = nm_array_indices(ctx, count + 1);
        void *values = nm_attribute_edit(ctx, merged, attribute->name->text, NM_CORNER, type);
        NM_TRY(offsets && values && nm_mix_shares(ctx, values, type, values, (nm_groups){offsets, NULL, count}));
    }
    return true;
}

nm_mesh *nm_mesh_merged(nm_ctx *ctx, const nm_mesh *mesh, const int32_t *leaders) {
    int count = mesh->size[NM_POINT];
    NM_AUTO_MERGED verts = {0};
    NM_TRY(nm_merged_from_leaders(ctx, &verts, leaders, count));
    if (verts.leaders.count == count)
        return nm_retain(mesh);

    NM_AUTO nm_mesh *merged = nm_mesh_new(ctx, verts.leaders.count, 0, 0, 0);
    NM_AUTO bool *gained = NM_NEW_ZEROED(ctx, bool, verts.leaders.count);
    NM_TRY(merged && gained && nm_component_inherit(ctx, merged, mesh) &&
           nm_parallel_for(ctx, count, NM_GRAIN, flag_gains, &(gaining){leaders, verts.renumbered, gained}) &&
           nm_attributes_merge(ctx, merged, mesh, NM_POINT, verts.renumbered));
    NM_AUTO_MERGED edges = {0};
    NM_TRY(merge_edges(ctx, &edges, merged, mesh, verts.renumbered, gained) &&
           nm_merge_faces(ctx, merged, mesh, verts.renumbered, edges.renumbered, gained) &&
           mix_lone_corners(ctx, merged, mesh));
    return NM_TAKE(merged);
}

// Fills in each point's new index and each new point's leader, and returns how many there are, or -1. A leader is the
// first of its cluster, so it has its new index before any member asks for it.
static int renumber_points(nm_ctx *ctx, int32_t *renumbered, int32_t *sources, const int32_t *leaders, int count,
                           const nm_mask *selection) {
    int unselected = 0, total = count - selection->count;
    for (int point = 0, next = 0; point < count; point++) {
        if (!nm_poll_at(ctx, point))
            return -1;
        bool selected = next < selection->count && nm_mask_at(selection, next) == point;
        next += selected;
        if (leaders[point] == point) {
            renumbered[point] = selected ? total++ : unselected++;
            sources[renumbered[point]] = point;
        } else {
            renumbered[point] = renumbered[leaders[point]];
        }
    }
    return total;
}

nm_points *nm_points_merged(nm_ctx *ctx, const nm_points *points, const int32_t *leaders, const nm_mask *selection) {
    int count = points->size[NM_POINT];
    NM_AUTO int32_t *renumbered = NM_NEW(ctx, int32_t, count);
    NM_AUTO int32_t *sources = NM_NEW(ctx, int32_t, count);
    NM_TRY(renumbered && sources);
    int total = renumber_points(ctx, renumbered, sources, leaders, count, selection);
    NM_AUTO nm_points *merged = total < 0 ? NULL : nm_points_new(ctx, total);
    NM_TRY(merged && nm_attributes_merge(ctx, merged, points, NM_POINT, renumbered));

    // Unselected points keep their values to the bit, and unlike a mesh's, a point cloud's ids are not mixed.
    NM_EACH_ATTRIBUTE (attribute, points) {
        const char *name = attribute->name->text;
        int copied = attribute->type == NM_INT && strcmp(name, "id") == 0 ? total : count - selection->count;
        void *values = nm_attribute_edit(ctx, merged, name, NM_POINT, attribute->type);
        NM_TRY(values && nm_gather(ctx, values, attribute->type, attribute->data, sources, copied));
    }
    return NM_TAKE(merged);
}
