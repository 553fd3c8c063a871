#include "core/geometry/mesh_topology.h"

#include "core/base/parallel.h"
#include "core/geometry/derived.h"
#include "core/geometry/scatter.h"

static void destroy_groups(void *block) {
    const nm_groups *groups = block;
    nm_release(groups->offsets);
    nm_release(groups->indices);
}

nm_groups *nm_groups_new(nm_ctx *ctx, int count) {
    nm_groups *groups = nm_alloc_object(ctx, sizeof *groups, destroy_groups);
    NM_TRY(groups);
    groups->count = count;
    return groups;
}

typedef struct grouping {
    const int32_t *keys;
    int32_t *cursors; // each group's size, then where its next member goes
    int32_t *members;
    int keys_per_member_log2;
} grouping;

static void count_members(void *data, int begin, int end, nm_key_range owned) {
    grouping g = *(const grouping *)data;
    for (int i = begin; i < end; i++) {
        if (nm_owns_key(owned, g.keys[i]))
            g.cursors[g.keys[i]]++;
    }
}

static void place_members(void *data, int begin, int end, nm_key_range owned) {
    grouping g = *(const grouping *)data;
    for (int i = begin; i < end; i++) {
        if (nm_owns_key(owned, g.keys[i]))
            g.members[g.cursors[g.keys[i]]++] = i >> g.keys_per_member_log2;
    }
}

// A counting sort. The cursors sit one place up in the offsets, so each comes to rest on the start of the next group.
static const nm_groups *sort_into_groups(nm_ctx *ctx, grouping g, int count, int group_count) {
    NM_AUTO nm_groups *groups = nm_groups_new(ctx, group_count);
    NM_TRY(groups);
    int32_t *offsets = NM_NEW_ZEROED(ctx, int32_t, (int64_t)group_count + 2);
    NM_TRY(groups->offsets = offsets);
    g.cursors = offsets + 1;
    NM_TRY(nm_scatter(ctx, g.keys, count, group_count, count_members, &g));
    NM_TRY(nm_sizes_to_offsets(ctx, g.cursors, group_count, "members"));
    NM_TRY(groups->indices = g.members = NM_NEW(ctx, int32_t, g.cursors[group_count]));
    NM_TRY(nm_scatter(ctx, g.keys, count, group_count, place_members, &g));
    return NM_TAKE(groups);
}

const nm_groups *nm_groups_by_key(nm_ctx *ctx, const int32_t *keys, int count, int group_count) {
    return sort_into_groups(ctx, (grouping){keys}, count, group_count);
}

typedef struct owning {
    int32_t *owners;
    const int32_t *offsets;
} owning;

static void fill_owners(void *data, int begin, int end) {
    owning o = *(const owning *)data;
    for (int owner = begin; owner < end; owner++) {
        for (int i = o.offsets[owner], last = o.offsets[owner + 1]; i < last; i++)
            o.owners[i] = owner;
    }
}

static const void *build_owners(nm_ctx *ctx, const nm_component *component) {
    int count = component->size[component->kind == NM_MESH ? NM_FACE : NM_CURVE];
    NM_AUTO int32_t *owners = NM_NEW(ctx, int32_t, component->offsets[count]);
    NM_TRY(owners && nm_parallel_for(ctx, count, NM_GRAIN, fill_owners, &(owning){owners, component->offsets}));
    return NM_TAKE(owners);
}

const int32_t *nm_element_owners(nm_ctx *ctx, const nm_component *mesh_or_curves) {
    static const nm_derivation derivation = {build_owners, NM_ON_TOPOLOGY};
    return nm_derive(ctx, mesh_or_curves, &derivation);
}

static const void *build_vert_edges(nm_ctx *ctx, const nm_mesh *mesh) {
    NM_TRY(nm_check_count(ctx, 2 * (int64_t)mesh->size[NM_EDGE], "ends of edges"));
    grouping ends = {(const int32_t *)mesh->edges, .keys_per_member_log2 = 1};
    return sort_into_groups(ctx, ends, 2 * mesh->size[NM_EDGE], mesh->size[NM_POINT]);
}

const nm_groups *nm_vert_edges(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_vert_edges, NM_ON_TOPOLOGY};
    return nm_derive(ctx, mesh, &derivation);
}

static const void *build_vert_corners(nm_ctx *ctx, const nm_mesh *mesh) {
    return nm_groups_by_key(ctx, mesh->corner_verts, mesh->size[NM_CORNER], mesh->size[NM_POINT]);
}

const nm_groups *nm_vert_corners(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_vert_corners, NM_ON_TOPOLOGY};
    return nm_derive(ctx, mesh, &derivation);
}

static const void *build_edge_corners(nm_ctx *ctx, const nm_mesh *mesh) {
    return nm_groups_by_key(ctx, mesh->corner_edges, mesh->size[NM_CORNER], mesh->size[NM_EDGE]);
}

const nm_groups *nm_edge_corners(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_edge_corners, NM_ON_TOPOLOGY};
    return nm_derive(ctx, mesh, &derivation);
}

// The same groups with each corner replaced by its face.
static const nm_groups *faces_of_corners(nm_ctx *ctx, const nm_mesh *mesh, const nm_groups *corners) {
    NM_AUTO const int32_t *faces = nm_element_owners(ctx, mesh);
    NM_AUTO nm_groups *groups = nm_alloc_object(ctx, sizeof *groups, destroy_groups);
    NM_TRY(faces && groups);
    *groups = (nm_groups){nm_retain(corners->offsets), NULL, corners->count};
    NM_TRY(groups->indices = nm_array_gathered(ctx, NM_INT, faces, corners->indices, mesh->size[NM_CORNER]));
    return NM_TAKE(groups);
}

static const void *build_vert_faces(nm_ctx *ctx, const nm_mesh *mesh) {
    NM_AUTO const nm_groups *corners = nm_vert_corners(ctx, mesh);
    return corners ? faces_of_corners(ctx, mesh, corners) : NULL;
}

const nm_groups *nm_vert_faces(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_vert_faces, NM_ON_TOPOLOGY};
    return nm_derive(ctx, mesh, &derivation);
}

static const void *build_edge_faces(nm_ctx *ctx, const nm_mesh *mesh) {
    NM_AUTO const nm_groups *corners = nm_edge_corners(ctx, mesh);
    return corners ? faces_of_corners(ctx, mesh, corners) : NULL;
}

const nm_groups *nm_edge_faces(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_edge_faces, NM_ON_TOPOLOGY};
    return nm_derive(ctx, mesh, &derivation);
}
