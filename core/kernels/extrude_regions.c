// Connected faces together. A region comes away along its border, the edges that just one selected face uses, and
// along its seams, the edges that it shares with other faces although several of its own meet there. Both are copied,
// but only the border gets quads. The new edges are those up from the border's vertices, then the two sets of copies.
#include "core/geometry/mesh_topology.h"
#include "core/kernels/extrude_parts.h"

// How faces use an edge. A border stays one whatever other faces use it.
enum { SELECTED_ONCE = 1, SELECTED_AGAIN = 2, UNSELECTED = 4 };

typedef struct extrusion {
    const nm_mesh *mesh;
    nm_mask faces;
    uint8_t *edge_uses;
    int32_t *edge_copies;           // for each edge, which of `cut_edges` it is, or -1
    int32_t *vert_copies;           // for each vertex, which of `cut_verts` it is, or -1
    int32_t *cut_edges, *cut_verts; // those of the border first
    int cut_edge_count, cut_vert_count;
    int border_edge_count, border_vert_count;
    int32_t *side_faces;   // for each quad, the selected face at its edge
    int32_t *side_corners; // for each of its corners, the one of that face that it copies
    nm_topology out;
} extrusion;

static void release_extrusion(extrusion *job) {
    const void *blocks[] = {job->edge_uses, job->edge_copies, job->vert_copies, job->cut_edges,
                            job->cut_verts, job->side_faces,  job->side_corners};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

static bool find_edge_uses(nm_ctx *ctx, extrusion *job) {
    const nm_mesh *mesh = job->mesh;
    const int32_t *offsets = mesh->offsets, *corner_edges = mesh->corner_edges;
    const nm_mask faces = job->faces;
    uint8_t *uses = job->edge_uses = NM_NEW_ZEROED(ctx, uint8_t, mesh->size[NM_EDGE]);
    NM_TRY(uses);
    for (int face = 0, next = 0, count = mesh->size[NM_FACE]; face < count; face++) {
        NM_TRY(nm_poll_at(ctx, face));
        bool selected = next < faces.count && nm_mask_at(&faces, next) == face;
        next += selected;
        for (int corner = offsets[face], last = offsets[face + 1]; corner < last; corner++) {
            uint8_t *use = &uses[corner_edges[corner]];
            *use |= selected ? SELECTED_ONCE | (*use & SELECTED_ONCE) * SELECTED_AGAIN : UNSELECTED;
        }
    }
    return true;
}

static void cut_vert(extrusion *job, int vert) {
    if (job->vert_copies[vert] < 0) {
        job->vert_copies[vert] = job->cut_vert_count;
        job->cut_verts[job->cut_vert_count++] = vert;
    }
}

// Cuts the edges whose uses, among those in `relevant`, are `wanted`.
static bool cut_edges(nm_ctx *ctx, extrusion *job, uint8_t relevant, uint8_t wanted) {
    const uint8_t *uses = job->edge_uses;
    for (int edge = 0, count = job->mesh->size[NM_EDGE]; edge < count; edge++) {
        NM_TRY(nm_poll_at(ctx, edge));
        if ((uses[edge] & relevant) != wanted)
            continue;
        job->edge_copies[edge] = job->cut_edge_count;
        job->cut_edges[job->cut_edge_count++] = edge;
        cut_vert(job, job->mesh->edges[edge].x);
        cut_vert(job, job->mesh->edges[edge].y);
    }
    return true;
}

static bool find_cuts(nm_ctx *ctx, extrusion *job) {
    const int *size = job->mesh->size;
    job->edge_copies = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, size[NM_EDGE]);
    job->vert_copies = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, size[NM_POINT]);
    job->cut_edges = NM_NEW(ctx, int32_t, size[NM_EDGE]);
    job->cut_verts = NM_NEW(ctx, int32_t, size[NM_POINT]);
    NM_TRY(!nm_failed(ctx) && find_edge_uses(ctx, job) &&
           cut_edges(ctx, job, SELECTED_ONCE | SELECTED_AGAIN, SELECTED_ONCE));
    job->border_edge_count = job->cut_edge_count;
    job->border_vert_count = job->cut_vert_count;
    return job->faces.count == size[NM_FACE] ||
           cut_edges(ctx, job, SELECTED_AGAIN | UNSELECTED, SELECTED_AGAIN | UNSELECTED);
}

static int top_vert(const extrusion *job, int vert) {
    return job->vert_copies[vert] < 0 ? vert : job->mesh->size[NM_POINT] + job->vert_copies[vert];
}

static int riser(const extrusion *job, int vert) {
    return job->mesh->size[NM_EDGE] + job->vert_copies[vert];
}

static int top_edge(const extrusion *job, int edge) {
    int copy = job->edge_copies[edge];
    return copy < 0 ? edge : job->mesh->size[NM_EDGE] + job->border_vert_count + copy;
}

static void lift_edges(void *data, int begin, int end) {
    const extrusion job = *(const extrusion *)data;
    for (int edge = begin; edge < end; edge++) {
        nm_int2 ends = job.mesh->edges[edge];
        if (job.edge_uses[edge] & SELECTED_ONCE)
            job.out.edges[top_edge(&job, edge)] = (nm_int2){top_vert(&job, ends.x), top_vert(&job, ends.y)};
    }
}

static void build_side(const extrusion *job, int face, int corner) {
    const nm_mesh *mesh = job->mesh;
    int edge = mesh->corner_edges[corner], side = job->edge_copies[edge];
    nm_int2 base = mesh->edges[edge];
    bool reversed = mesh->corner_verts[corner] != base.x;
    nm_quad quad = {{top_vert(job, base.x), base.x, base.y, top_vert(job, base.y)},
                    {riser(job, base.x), edge, riser(job, base.y), top_edge(job, edge)}};
    nm_write_quad(&job->out, mesh->size[NM_CORNER] + 4 * side, quad, reversed);

    int next = nm_next_corner(mesh, face, corner);
    int32_t *sources = job->side_corners + 4 * (size_t)side;
    sources[1] = corner;
    sources[3] = next;
    sources[0] = reversed ? next : corner;
    sources[2] = reversed ? corner : next;
    job->side_faces[side] = face;
}

static void lift_faces(void *data, int begin, int end) {
    const extrusion job = *(const extrusion *)data;
    const nm_mesh *mesh = job.mesh;
    for (int i = begin; i < end; i++) {
        int face = nm_mask_at(&job.faces, i);
        for (int corner = mesh->offsets[face], last = mesh->offsets[face + 1]; corner < last; corner++) {
            int edge = mesh->corner_edges[corner];
            job.out.corner_verts[corner] = top_vert(&job, mesh->corner_verts[corner]);
            job.out.corner_edges[corner] = top_edge(&job, edge);
            if (!(job.edge_uses[edge] & SELECTED_AGAIN))
                build_side(&job, face, corner);
        }
    }
}

static bool build_topology(nm_ctx *ctx, extrusion *job) {
    job->side_faces = NM_NEW(ctx, int32_t, job->border_edge_count);
    job->side_corners = NM_NEW(ctx, int32_t, 4 * (int64_t)job->border_edge_count);
    NM_TRY(job->side_faces && job->side_corners);
    for (int i = 0; i < job->border_vert_count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        job->out.edges[riser(job, job->cut_verts[i])] = (nm_int2){job->cut_verts[i], top_vert(job, job->cut_verts[i])};
    }
    return nm_parallel_for(ctx, job->mesh->size[NM_EDGE], NM_GRAIN, lift_edges, job) &&
           nm_parallel_for(ctx, job->faces.count, NM_QUAD_GRAIN, lift_faces, job);
}

static bool extend_attributes(nm_ctx *ctx, nm_mesh *extended, const extrusion *job) {
    const nm_mesh *mesh = job->mesh;
    // Blender 5.2 gives the right means only to the first 512 or so of these edges, and which ones depends on its
    // threads.
    if (nm_has_attributes(mesh, NM_EDGE)) {
        nm_mask border = {job->cut_edges, job->border_edge_count};
        NM_AUTO const nm_groups *mixed =
            nm_edges_at_copies(ctx, mesh, &border, job->vert_copies, job->border_vert_count);
        NM_TRY(mixed && nm_attributes_extend(ctx, extended, mesh, NM_EDGE, (nm_origins){*mixed, job->cut_edges}));
    }
    return nm_attributes_extend(ctx, extended, mesh, NM_POINT, (nm_origins){.copied = job->cut_verts}) &&
           nm_attributes_extend(ctx, extended, mesh, NM_FACE, (nm_origins){.copied = job->side_faces}) &&
           nm_attributes_extend(ctx, extended, mesh, NM_CORNER, (nm_origins){.copied = job->side_corners});
}

// The sum of the displacements of the selected faces at a vertex.
typedef struct pull {
    nm_float3 sum;
    int32_t faces;
} pull;

typedef struct moving {
    const extrusion *extrusion;
    const pull *pulls;
    nm_displacement by;
    nm_float3 *positions;
} moving;

static void move_range(void *data, int begin, int end) {
    const moving job = *(const moving *)data;
    bool uniform = nm_displacement_is_uniform(&job.by);
    for (int vert = begin; vert < end; vert++) {
        pull at = job.pulls[vert];
        if (at.faces == 0)
            continue;
        nm_float3 *position = &job.positions[top_vert(job.extrusion, vert)];
        *position = nm_add(*position, uniform ? nm_displacement_at(&job.by, 0) : nm_scale(at.sum, 1 / (float)at.faces));
    }
}

static bool move_verts(nm_ctx *ctx, nm_mesh *extended, const extrusion *job, nm_displacement by) {
    const int32_t *offsets = job->mesh->offsets, *corner_verts = job->mesh->corner_verts;
    const nm_mask faces = job->faces;
    NM_AUTO pull *pulls = NM_NEW_ZEROED(ctx, pull, job->mesh->size[NM_POINT]);
    nm_float3 *positions = nm_positions_edit(ctx, extended);
    NM_TRY(pulls && positions);
    for (int i = 0; i < faces.count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int face = nm_mask_at(&faces, i);
        nm_float3 displacement = nm_displacement_at(&by, face);
        for (int corner = offsets[face], last = offsets[face + 1]; corner < last; corner++) {
            pull *at = &pulls[corner_verts[corner]];
            *at = (pull){nm_add(at->sum, displacement), at->faces + 1};
        }
    }
    return nm_parallel_for(ctx, job->mesh->size[NM_POINT], NM_GRAIN, move_range, &(moving){job, pulls, by, positions});
}

nm_mesh *nm_extrude_regions(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *faces, nm_displacement by) {
    __attribute__((cleanup(release_extrusion))) extrusion job = {mesh, *faces};
    NM_TRY(find_cuts(ctx, &job));
    NM_AUTO nm_mesh *extended =
        nm_mesh_extended(ctx, &job.out, mesh, job.cut_vert_count, (int64_t)job.border_vert_count + job.cut_edge_count,
                         job.border_edge_count);
    NM_TRY(extended && build_topology(ctx, &job) && extend_attributes(ctx, extended, &job) &&
           move_verts(ctx, extended, &job, by));
    return NM_TAKE(extended);
}
