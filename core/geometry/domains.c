#include "core/geometry/domains.h"

#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mix.h"

// The elements of one domain that each element of another takes its value from. Owns its arrays.
typedef struct neighbours {
    const int32_t *offsets; // NULL where each element has just one
    const int32_t *indices;
    bool any; // a boolean is true if it is on any neighbour, rather than on all
} neighbours;

static void release_neighbours(neighbours *n) {
    nm_release(n->offsets);
    nm_release(n->indices);
}

static bool share_arrays(neighbours *out, const int32_t *offsets, const void *indices) {
    out->offsets = nm_retain(offsets);
    out->indices = nm_retain(indices);
    return true;
}

// Takes the map, and fails if it is NULL.
static bool take_map(neighbours *out, const nm_groups *map) {
    NM_AUTO const nm_groups *taken = map;
    return taken && share_arrays(out, taken->offsets, taken->indices);
}

// Room for two neighbours for each of `count` members, grouped by `member_offsets` or else one to a group.
static bool double_offsets(nm_ctx *ctx, neighbours *out, const int32_t *member_offsets, int count) {
    NM_TRY(nm_check_count(ctx, 2 * (int64_t)(member_offsets ? member_offsets[count] : count), "values to blend"));
    int32_t *offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(out->offsets = offsets);
    for (int i = 0; i <= count; i++)
        offsets[i] = 2 * (member_offsets ? member_offsets[i] : i);
    return true;
}

static bool edges_of_corners(nm_ctx *ctx, neighbours *out, const nm_mesh *mesh) {
    nm_int2 *pairs = NM_NEW(ctx, nm_int2, mesh->size[NM_CORNER]);
    NM_TRY(out->indices = (const int32_t *)pairs);
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        int end = mesh->offsets[face + 1];
        for (int corner = mesh->offsets[face], previous = end - 1; corner < end; previous = corner++)
            pairs[corner] = (nm_int2){mesh->corner_edges[corner], mesh->corner_edges[previous]};
    }
    return double_offsets(ctx, out, NULL, mesh->size[NM_CORNER]);
}

// An edge touches the corners at both of its ends, in every face.
static bool corners_of_edges(nm_ctx *ctx, neighbours *out, const nm_mesh *mesh) {
    NM_AUTO const nm_groups *starts = nm_edge_corners(ctx, mesh);
    NM_AUTO const int32_t *faces = nm_element_owners(ctx, mesh);
    nm_int2 *pairs = NM_NEW(ctx, nm_int2, mesh->size[NM_CORNER]);
    out->indices = (const int32_t *)pairs;
    NM_TRY(starts && faces && pairs);
    for (int i = 0; i < mesh->size[NM_CORNER]; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int corner = starts->indices[i];
        pairs[i] = (nm_int2){corner, nm_next_corner(mesh, faces[corner], corner)};
    }
    return double_offsets(ctx, out, starts->offsets, starts->count);
}

static bool find_neighbours(nm_ctx *ctx, neighbours *out, const nm_component *component, nm_domain from, nm_domain to) {
    if (from == NM_CURVE || (from == NM_FACE && to == NM_CORNER))
        return (out->indices = nm_element_owners(ctx, component));
    if (to == NM_CURVE || (from == NM_CORNER && to == NM_FACE))
        return share_arrays(out, component->offsets, NULL);

    const nm_mesh *mesh = component;
    out->any = from == NM_FACE || (from == NM_EDGE && to == NM_POINT);
    switch (to) {
    case NM_POINT:
        return take_map(out, from == NM_EDGE   ? nm_vert_edges(ctx, mesh)
                             : from == NM_FACE ? nm_vert_faces(ctx, mesh)
                                               : nm_vert_corners(ctx, mesh));
    case NM_EDGE:
        if (from == NM_POINT)
            return share_arrays(out, NULL, mesh->edges) && double_offsets(ctx, out, NULL, mesh->size[NM_EDGE]);
        return from == NM_FACE ? take_map(out, nm_edge_faces(ctx, mesh)) : corners_of_edges(ctx, out, mesh);
    case NM_FACE:
        return share_arrays(out, mesh->offsets, from == NM_POINT ? mesh->corner_verts : mesh->corner_edges);
    default:
        return from == NM_POINT ? share_arrays(out, NULL, mesh->corner_verts) : edges_of_corners(ctx, out, mesh);
    }
}

typedef struct flag_mixing {
    bool *out;
    const bool *source;
    const neighbours *near;
} flag_mixing;

static void mix_flags(void *data, int begin, int end) {
    const flag_mixing *m = data;
    neighbours near = *m->near;
    for (int i = begin; i < end; i++) {
        int set = 0;
        for (int at = near.offsets[i]; at < near.offsets[i + 1]; at++)
            set += m->source[near.indices ? near.indices[at] : at];
        m->out[i] = set > 0 && (near.any || set == near.offsets[i + 1] - near.offsets[i]);
    }
}

// No corner of a vertex on a loose edge is false, so Blender has it true. A vertex on no edge at all stays false.
static bool set_flags_on_loose_edges(nm_ctx *ctx, bool *flags, const nm_mesh *mesh, const int32_t *corner_offsets) {
    const int32_t *ends = (const int32_t *)mesh->edges;
    for (int64_t i = 0; i < 2 * (int64_t)mesh->size[NM_EDGE]; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        flags[ends[i]] |= corner_offsets[ends[i]] == corner_offsets[ends[i] + 1];
    }
    return true;
}

static void *edge_midpoints(nm_ctx *ctx, const nm_mesh *mesh, nm_type type, const void *source) {
    NM_AUTO void *out = nm_alloc(ctx, mesh->size[NM_EDGE], nm_type_size(type));
    NM_TRY(out && nm_mix_pairs(ctx, out, type, source, mesh->edges, NULL, mesh->size[NM_EDGE]));
    return NM_TAKE(out);
}

const void *nm_adapt_domain(nm_ctx *ctx, const nm_component *component, nm_type type, const void *source,
                            nm_domain from, nm_domain to) {
    if (from == to)
        return nm_retain(source);
    if (component->size[from] == 0)
        return nm_array_filled(ctx, type, NULL, component->size[to]);
    if (from == NM_POINT && to == NM_EDGE && type != NM_BOOL)
        return edge_midpoints(ctx, component, type, source);
    __attribute__((cleanup(release_neighbours))) neighbours near = {0};
    NM_TRY(find_neighbours(ctx, &near, component, from, to));
    int count = component->size[to];
    if (!near.offsets)
        return nm_array_gathered(ctx, type, source, near.indices, count);

    NM_AUTO void *out = nm_alloc(ctx, count, nm_type_size(type));
    NM_TRY(out);
    if (type == NM_BOOL)
        NM_TRY(nm_parallel_for(ctx, count, NM_GRAIN, mix_flags, &(flag_mixing){out, source, &near}));
    else
        NM_TRY(nm_mix_groups(ctx, out, type, source, (nm_groups){near.offsets, near.indices, count}, NULL));
    if (type == NM_BOOL && from == NM_CORNER && to == NM_POINT)
        NM_TRY(set_flags_on_loose_edges(ctx, out, component, near.offsets));
    return NM_TAKE(out);
}
