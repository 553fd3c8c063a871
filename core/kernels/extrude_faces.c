// Faces one by one. Each selected corner gives a vertex, an edge up to it, a copy of its own edge, and a quad.
#include "core/base/stoppable.h"
#include "core/kernels/extrude_parts.h"
#include "core/kernels/subset.h"

typedef struct extrusion {
    const nm_mesh *mesh;
    nm_mask faces;
    nm_displacement by;
    const int32_t *starts; // how many corners the selected faces before each one have
    int corner_count;
    nm_topology out;
    nm_float3 *positions;
} extrusion;

static void build_sides(void *data, int begin, int end) {
    const extrusion job = *(const extrusion *)data;
    const nm_mesh *mesh = job.mesh;
    const int32_t *verts = mesh->corner_verts, *edges = mesh->corner_edges;
    int first_vert = mesh->size[NM_POINT], first_riser = mesh->size[NM_EDGE], first_corner = mesh->size[NM_CORNER];
    for (int i = begin; i < end; i++) {
        int face = nm_mask_at(&job.faces, i), first = job.starts[i], last = job.starts[i + 1];
        int to_corner = mesh->offsets[face] - first;
        nm_float3 displacement = nm_displacement_at(&job.by, face);
        for (int side = first; side < last; side++) {
            int next = side + 1 < last ? side + 1 : first;
            int corner = side + to_corner, top = first_vert + side, top_edge = first_riser + job.corner_count + side;
            nm_quad quad = {{first_vert + next, top, verts[corner], verts[next + to_corner]},
                            {top_edge, first_riser + side, edges[corner], first_riser + next}};
            nm_write_quad(&job.out, first_corner + 4 * side, quad, false);
            job.out.edges[first_riser + side] = (nm_int2){verts[corner], top};
            job.out.edges[top_edge] = (nm_int2){top, first_vert + next};
            job.out.corner_verts[corner] = top;
            job.out.corner_edges[corner] = top_edge;
            job.positions[top] = nm_add(job.positions[top], displacement);
        }
    }
}

typedef struct listing {
    const extrusion *extrusion;
    nm_domain domain;
    int32_t *sources;
} listing;

// Lists, for each side, what the elements that it adds to a domain come from.
static void list_sources(void *data, int begin, int end) {
    const listing *list = data;
    const extrusion job = *list->extrusion;
    const nm_domain domain = list->domain;
    int32_t *sources = list->sources;
    const int32_t *verts = job.mesh->corner_verts, *edges = job.mesh->corner_edges;
    for (int i = begin; i < end; i++) {
        int face = nm_mask_at(&job.faces, i), first = job.mesh->offsets[face], last = job.mesh->offsets[face + 1];
        size_t side = (size_t)job.starts[i];
        for (int corner = first; corner < last; corner++, side++) {
            if (domain == NM_POINT) {
                sources[side] = verts[corner];
            } else if (domain == NM_EDGE) {
                sources[2 * side] = sources[2 * (size_t)job.corner_count + side] = edges[corner];
                sources[2 * side + 1] = edges[(corner > first ? corner : last) - 1];
            } else if (domain == NM_FACE) {
                sources[side] = face;
            } else {
                sources[4 * side] = sources[4 * side + 3] = corner + 1 < last ? corner + 1 : first;
                sources[4 * side + 1] = sources[4 * side + 2] = corner;
            }
        }
    }
}

static bool extend_attributes(nm_ctx *ctx, nm_mesh *extended, const extrusion *job, nm_domain domain) {
    static const int sources_per_side[] = {[NM_POINT] = 1, [NM_EDGE] = 3, [NM_FACE] = 1, [NM_CORNER] = 4};
    if (!nm_has_varying_attributes(job->mesh, domain))
        return nm_attributes_extend(ctx, extended, job->mesh, domain, (nm_origins){0});
    int sides = job->corner_count;
    NM_AUTO int32_t *sources = NM_NEW(ctx, int32_t, (int64_t)sides * sources_per_side[domain]);
    NM_TRY(sources &&
           nm_parallel_for(ctx, job->faces.count, NM_QUAD_GRAIN, list_sources, &(listing){job, domain, sources}));
    if (domain != NM_EDGE)
        return nm_attributes_extend(ctx, extended, job->mesh, domain, (nm_origins){.copied = sources});

    // The edge up from a corner lies between the corner's two edges.
    nm_origins origins = {{NULL, sources, sides}, sources + 2 * (size_t)sides};
    return nm_attributes_extend(ctx, extended, job->mesh, NM_EDGE, origins);
}

nm_mesh *nm_extrude_faces(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *faces, nm_displacement by) {
    NM_AUTO const int32_t *starts = nm_offsets_subset(ctx, mesh->offsets, faces);
    NM_TRY(starts);
    int sides = starts[faces->count];
    extrusion job = {mesh, *faces, by, starts, sides};
    NM_AUTO nm_mesh *extended = nm_mesh_extended(ctx, &job.out, mesh, sides, 2 * (int64_t)sides, sides);
    NM_TRY(extended);
    for (nm_domain domain = NM_POINT; domain <= NM_CORNER; domain++)
        NM_TRY(extend_attributes(ctx, extended, &job, domain));
    NM_TRY((job.positions = nm_positions_edit(ctx, extended)) &&
           nm_parallel_for_stoppable(ctx, faces->count, NM_QUAD_GRAIN / 4, job.starts, build_sides, &job));
    return NM_TAKE(extended);
}
