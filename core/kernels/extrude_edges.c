// The new edges are one from each vertex to its copy, then a copy of each selected edge.
#include "core/geometry/mesh_topology.h"
#include "core/kernels/extrude_parts.h"
#include "core/kernels/subset.h"

typedef struct extrusion {
    const nm_mesh *mesh;
    nm_mask edges, verts;
    nm_displacement by;
    const int32_t *copies;         // for each vertex, which of the new ones copies it
    const nm_groups *edges_at;     // for each new vertex, the selected edges at its original
    const nm_groups *edge_corners; // for each selected edge
    nm_topology out;
    nm_float3 *positions;
} extrusion;

static bool find_verts(nm_ctx *ctx, nm_mask *verts, const nm_mesh *mesh, const nm_mask *edges) {
    NM_AUTO bool *used = NM_NEW_ZEROED(ctx, bool, mesh->size[NM_POINT]);
    NM_TRY(used);
    for (int i = 0; i < edges->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_int2 edge = mesh->edges[nm_mask_at(edges, i)];
        used[edge.x] = used[edge.y] = true;
    }
    return nm_mask_from_flags(ctx, verts, used, mesh->size[NM_POINT], true);
}

static const nm_groups *find_edge_corners(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *edges) {
    if (edges->count > mesh->size[NM_EDGE] / 8) {
        NM_AUTO const nm_groups *all = nm_edge_corners(ctx, mesh);
        return all ? nm_groups_subset(ctx, all, edges) : NULL;
    }
    // A few edges, as when a rim is extruded again and again, are not worth a map of the whole mesh.
    NM_AUTO bool *is_chosen = NM_NEW_ZEROED(ctx, bool, mesh->size[NM_EDGE]);
    NM_AUTO int32_t *ranks = NM_NEW(ctx, int32_t, mesh->size[NM_EDGE]); // only of the chosen ones
    NM_TRY(is_chosen && ranks);
    for (int i = 0; i < edges->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        is_chosen[nm_mask_at(edges, i)] = true;
        ranks[nm_mask_at(edges, i)] = i;
    }
    NM_AUTO bool *on_chosen = nm_array_gathered(ctx, NM_BOOL, is_chosen, mesh->corner_edges, mesh->size[NM_CORNER]);
    NM_AUTO_MASK corners = {0};
    NM_TRY(on_chosen && nm_mask_from_flags(ctx, &corners, on_chosen, mesh->size[NM_CORNER], true));
    NM_AUTO int32_t *keys = NM_NEW(ctx, int32_t, corners.count);
    NM_TRY(keys);
    for (int i = 0; i < corners.count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        keys[i] = ranks[mesh->corner_edges[nm_mask_at(&corners, i)]];
    }
    NM_AUTO const nm_groups *groups = nm_groups_by_key(ctx, keys, corners.count, edges->count);
    NM_TRY(groups && (!corners.indices || nm_gather(ctx, (int32_t *)groups->indices, NM_INT, corners.indices,
                                                    groups->indices, corners.count)));
    return NM_TAKE(groups);
}

static nm_float3 mean_displacement(const extrusion *job, int new_vert) {
    if (nm_displacement_is_uniform(&job->by))
        return nm_displacement_at(&job->by, 0);
    int first = job->edges_at->offsets[new_vert], last = job->edges_at->offsets[new_vert + 1];
    nm_float3 sum = {0, 0, 0};
    for (int i = first; i < last; i++)
        sum = nm_add(sum, nm_displacement_at(&job->by, job->edges_at->indices[i]));
    return nm_scale(sum, 1.0f / (float)(last - first));
}

static void lift_verts(void *data, int begin, int end) {
    const extrusion job = *(const extrusion *)data;
    int first_vert = job.mesh->size[NM_POINT], first_edge = job.mesh->size[NM_EDGE];
    for (int i = begin; i < end; i++) {
        job.positions[first_vert + i] = nm_add(job.positions[first_vert + i], mean_displacement(&job, i));
        job.out.edges[first_edge + i] = (nm_int2){nm_mask_at(&job.verts, i), first_vert + i};
    }
}

// A quad on an edge with just one face winds like that face.
static bool quad_is_reversed(const extrusion *job, int quad) {
    const int32_t *offsets = job->edge_corners->offsets;
    return offsets[quad + 1] - offsets[quad] == 1 &&
           job->mesh->corner_verts[job->edge_corners->indices[offsets[quad]]] !=
               job->mesh->edges[nm_mask_at(&job->edges, quad)].x;
}

static void build_quads(void *data, int begin, int end) {
    const extrusion job = *(const extrusion *)data;
    int first_vert = job.mesh->size[NM_POINT], first_edge = job.mesh->size[NM_EDGE];
    for (int i = begin; i < end; i++) {
        int edge = nm_mask_at(&job.edges, i), top_edge = first_edge + job.verts.count + i;
        nm_int2 base = job.mesh->edges[edge], copy = {job.copies[base.x], job.copies[base.y]};
        nm_int2 top = job.out.edges[top_edge] = (nm_int2){first_vert + copy.x, first_vert + copy.y};
        nm_quad quad = {{base.x, top.x, top.y, base.y}, {first_edge + copy.x, top_edge, first_edge + copy.y, edge}};
        nm_write_quad(&job.out, job.mesh->size[NM_CORNER] + 4 * i, quad, quad_is_reversed(&job, i));
    }
}

static bool extend_face_attributes(nm_ctx *ctx, nm_mesh *extended, const extrusion *job) {
    if (!nm_has_varying_attributes(job->mesh, NM_FACE))
        return nm_attributes_extend(ctx, extended, job->mesh, NM_FACE, (nm_origins){0});
    nm_groups mixed = *job->edge_corners;
    NM_AUTO const int32_t *owners = nm_element_owners(ctx, job->mesh);
    NM_AUTO const int32_t *faces = mixed.indices =
        owners ? nm_array_gathered(ctx, NM_INT, owners, mixed.indices, mixed.offsets[mixed.count]) : NULL;
    return faces && nm_attributes_extend(ctx, extended, job->mesh, NM_FACE, (nm_origins){mixed});
}

typedef struct corner_mixing {
    const extrusion *extrusion;
    const int32_t *corner_faces;
    int32_t *offsets, *members;
} corner_mixing;

// A new corner is the mean of the corners at its end of the edge, one in each of the edge's faces.
static void group_corners(void *data, int begin, int end) {
    const corner_mixing mixing = *(const corner_mixing *)data;
    const extrusion job = *mixing.extrusion;
    const nm_mesh *mesh = job.mesh;
    for (int i = begin; i < end; i++) {
        nm_int2 ends = mesh->edges[nm_mask_at(&job.edges, i)];
        int first = job.edge_corners->offsets[i], faces = job.edge_corners->offsets[i + 1] - first;
        int32_t *members = mixing.members + 4 * (size_t)first;
        bool reversed = quad_is_reversed(&job, i);
        for (int f = 0; f < faces; f++) {
            int corner = job.edge_corners->indices[first + f], vert = mesh->corner_verts[corner];
            int next = nm_next_corner(mesh, mixing.corner_faces[corner], corner);
            int at_start = vert == ends.x ? corner : next, at_end = vert == ends.y ? corner : next;
            members[f] = at_start;
            members[faces + f] = reversed ? at_end : at_start;
            members[2 * faces + f] = at_end;
            members[3 * faces + f] = reversed ? at_start : at_end;
        }
        for (int k = 1; k <= 4; k++)
            mixing.offsets[4 * i + k] = 4 * first + k * faces;
    }
}

static bool extend_corner_attributes(nm_ctx *ctx, nm_mesh *extended, const extrusion *job) {
    if (!nm_has_varying_attributes(job->mesh, NM_CORNER))
        return nm_attributes_extend(ctx, extended, job->mesh, NM_CORNER, (nm_origins){0});
    int quads = job->edges.count;
    int64_t member_count = 4 * (int64_t)job->edge_corners->offsets[quads];
    NM_AUTO const int32_t *corner_faces = nm_element_owners(ctx, job->mesh);
    NM_TRY(corner_faces && nm_check_count(ctx, member_count, "corners to mix"));
    NM_AUTO int32_t *offsets = NM_NEW(ctx, int32_t, 4 * (int64_t)quads + 1);
    NM_AUTO int32_t *members = NM_NEW(ctx, int32_t, member_count);
    NM_TRY(offsets && members);
    offsets[0] = 0;
    corner_mixing mixing = {job, corner_faces, offsets, members};
    return nm_parallel_for(ctx, quads, NM_QUAD_GRAIN, group_corners, &mixing) &&
           nm_attributes_extend(ctx, extended, job->mesh, NM_CORNER, (nm_origins){{offsets, members, 4 * quads}});
}

nm_mesh *nm_extrude_edges(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *edges, nm_displacement by) {
    NM_AUTO_MASK verts = {0};
    NM_TRY(find_verts(ctx, &verts, mesh, edges));
    NM_AUTO const int32_t *copies = nm_mask_positions(ctx, &verts, mesh->size[NM_POINT]);
    NM_AUTO const nm_groups *edge_corners = find_edge_corners(ctx, mesh, edges);
    extrusion job = {mesh, *edges, verts, by, copies, .edge_corners = edge_corners};
    NM_AUTO nm_mesh *extended =
        nm_mesh_extended(ctx, &job.out, mesh, verts.count, (int64_t)verts.count + edges->count, edges->count);
    NM_TRY(copies && edge_corners && extended);

    NM_AUTO const nm_groups *edges_at = NULL;
    if (!nm_displacement_is_uniform(&by) || nm_has_attributes(mesh, NM_EDGE)) {
        NM_TRY(job.edges_at = edges_at = nm_edges_at_copies(ctx, mesh, edges, copies, verts.count));
        NM_TRY(nm_attributes_extend(ctx, extended, mesh, NM_EDGE, (nm_origins){*edges_at, edges->indices}));
    }
    NM_TRY(nm_attributes_extend(ctx, extended, mesh, NM_POINT, (nm_origins){.copied = verts.indices}) &&
           extend_face_attributes(ctx, extended, &job) && extend_corner_attributes(ctx, extended, &job));
    NM_TRY((job.positions = nm_positions_edit(ctx, extended)) &&
           nm_parallel_for(ctx, verts.count, NM_GRAIN, lift_verts, &job) &&
           nm_parallel_for(ctx, edges->count, NM_QUAD_GRAIN, build_quads, &job));
    return NM_TAKE(extended);
}
