// A vertex stays with its last corner, and an edge with its first. The other corners get copies, in their order.
#include "core/kernels/separate_faces.h"

#include "core/base/stoppable.h"
#include "core/geometry/scatter.h"
#include "core/kernels/subset.h"

// The vertices or the edges.
typedef struct copying {
    const int32_t *of_corners;
    int32_t *ranks;   // of each corner among those of its element; then its new element
    int32_t *starts;  // how many corners each element has; then where its copies start
    int32_t *sources; // of the new elements; NULL if nothing needs them
    int unused;       // elements without a corner
} copying;

static void rank_corners(void *data, int begin, int end, nm_key_range owned) {
    const copying job = *(const copying *)data;
    for (int corner = begin; corner < end; corner++) {
        if (nm_owns_key(owned, job.of_corners[corner]))
            job.ranks[corner] = job.starts[job.of_corners[corner]]++;
    }
}

static bool count_copies(nm_ctx *ctx, copying *job, int corners, int count) {
    NM_TRY(nm_scatter(ctx, job->of_corners, corners, count, rank_corners, job));
    int32_t *starts = job->starts;
    int total = 0, unused = 0;
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int users = starts[i];
        starts[i] = total;
        total += users - (users > 0);
        unused += users == 0;
    }
    starts[count] = total;
    job->unused = unused;
    return true;
}

typedef struct separation {
    const nm_mesh *mesh;
    copying verts, edges;
    nm_int2 *ends;
} separation;

static void separate_range(void *data, int begin, int end) {
    const separation job = *(const separation *)data;
    const int32_t *offsets = job.mesh->offsets;
    int first_vert = job.mesh->size[NM_POINT], first_edge = job.mesh->size[NM_EDGE];
    for (int corner = offsets[begin], last = offsets[end]; corner < last; corner++) {
        int vert = job.verts.of_corners[corner], copy = job.verts.starts[vert] + job.verts.ranks[corner];
        int own = job.verts.ranks[corner] = copy == job.verts.starts[vert + 1] ? vert : first_vert + copy;
        job.verts.sources[own] = vert;
    }
    for (int face = begin; face < end; face++) {
        for (int next = offsets[face], last = offsets[face + 1], corner = last - 1; next < last; corner = next++) {
            int edge = job.edges.of_corners[corner], rank = job.edges.ranks[corner];
            int own = job.edges.ranks[corner] = rank == 0 ? edge : first_edge + job.edges.starts[edge] + rank - 1;
            int from = job.verts.ranks[corner], to = job.verts.ranks[next];
            job.ends[own] = (nm_int2){NM_MIN(from, to), NM_MAX(from, to)};
            if (job.edges.sources)
                job.edges.sources[own] = edge;
        }
    }
}

bool nm_separate_faces(nm_ctx *ctx, nm_mesh **out, const nm_mesh *mesh) {
    int verts = mesh->size[NM_POINT], edges = mesh->size[NM_EDGE], corners = mesh->size[NM_CORNER];
    NM_AUTO int32_t *corner_verts = NM_NEW(ctx, int32_t, corners);
    NM_AUTO int32_t *corner_edges = NM_NEW(ctx, int32_t, corners);
    NM_AUTO int32_t *vert_starts = NM_NEW_ZEROED(ctx, int32_t, (int64_t)verts + 1);
    NM_AUTO int32_t *edge_starts = NM_NEW_ZEROED(ctx, int32_t, (int64_t)edges + 1);
    separation job = {
        mesh, {mesh->corner_verts, corner_verts, vert_starts}, {mesh->corner_edges, corner_edges, edge_starts}};
    NM_TRY(corner_verts && corner_edges && vert_starts && edge_starts && count_copies(ctx, &job.edges, corners, edges));
    if (job.edges.unused > 0)
        return true;
    NM_TRY(count_copies(ctx, &job.verts, corners, verts));

    NM_AUTO nm_mesh *result = nm_mesh_new(ctx, (int64_t)corners + job.verts.unused, corners, 0, 0);
    nm_topology topology;
    NM_TRY(result && nm_topology_edit(ctx, &topology, result));
    job.ends = topology.edges;
    NM_AUTO int32_t *vert_sources = job.verts.sources = nm_array_indices(ctx, result->size[NM_POINT]);
    NM_AUTO int32_t *edge_sources = job.edges.sources =
        nm_has_varying_attributes(mesh, NM_EDGE) ? NM_NEW(ctx, int32_t, corners) : NULL;
    NM_TRY(!nm_failed(ctx) &&
           nm_parallel_for_stoppable(ctx, mesh->size[NM_FACE], NM_GRAIN / 4, mesh->offsets, separate_range, &job));

    result->size[NM_FACE] = mesh->size[NM_FACE];
    result->size[NM_CORNER] = corners;
    nm_topology_replace(result, &result->offsets, nm_retain(mesh->offsets));
    nm_topology_replace(result, &result->corner_verts, NM_TAKE(corner_verts));
    nm_topology_replace(result, &result->corner_edges, NM_TAKE(corner_edges));
    const int32_t *sources[] = {[NM_POINT] = vert_sources, [NM_EDGE] = edge_sources, [NM_CORNER] = NULL};
    for (nm_domain domain = NM_POINT; domain <= NM_CORNER; domain++)
        NM_TRY(nm_attributes_gather(ctx, result, domain, mesh, domain, sources[domain], NULL));
    NM_TRY(nm_component_inherit(ctx, result, mesh));
    *out = NM_TAKE(result);
    return true;
}
