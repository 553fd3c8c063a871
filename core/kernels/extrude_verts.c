#include "core/geometry/mesh_topology.h"
#include "core/kernels/extrude_parts.h"
#include "core/kernels/subset.h"

typedef struct extrusion {
    nm_mask verts;
    nm_displacement by;
    int first_vert;
    nm_float3 *new_positions;
    nm_int2 *new_edges;
} extrusion;

static void extrude_range(void *data, int begin, int end) {
    const extrusion job = *(const extrusion *)data;
    for (int i = begin; i < end; i++) {
        int vert = nm_mask_at(&job.verts, i);
        job.new_positions[i] = nm_add(job.new_positions[i], nm_displacement_at(&job.by, vert));
        job.new_edges[i] = (nm_int2){vert, job.first_vert + i};
    }
}

// A new edge is the mean of the edges at its vertex.
static bool extend_edge_attributes(nm_ctx *ctx, nm_mesh *extended, const nm_mesh *mesh, const nm_mask *verts) {
    if (!nm_has_attributes(mesh, NM_EDGE))
        return true;
    NM_AUTO const nm_groups *vert_edges = nm_vert_edges(ctx, mesh);
    NM_AUTO const nm_groups *mixed = vert_edges ? nm_groups_subset(ctx, vert_edges, verts) : NULL;
    return mixed && nm_attributes_extend(ctx, extended, mesh, NM_EDGE, (nm_origins){*mixed});
}

nm_mesh *nm_extrude_verts(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *verts, nm_displacement by) {
    const int *size = mesh->size;
    NM_AUTO nm_mesh *extended =
        nm_mesh_new(ctx, (int64_t)size[NM_POINT] + verts->count, (int64_t)size[NM_EDGE] + verts->count, 0, 0);
    nm_topology topology;
    NM_TRY(extended && nm_component_inherit(ctx, extended, mesh) && nm_topology_edit(ctx, &topology, extended) &&
           nm_copy(ctx, topology.edges, NM_INT2, mesh->edges, size[NM_EDGE]));
    NM_TRY(nm_attributes_extend(ctx, extended, mesh, NM_POINT, (nm_origins){.copied = verts->indices}) &&
           extend_edge_attributes(ctx, extended, mesh, verts));

    nm_float3 *positions = nm_positions_edit(ctx, extended);
    NM_TRY(positions);
    extrusion job = {*verts, by, size[NM_POINT], positions + size[NM_POINT], topology.edges + size[NM_EDGE]};
    NM_TRY(nm_parallel_for(ctx, verts->count, NM_GRAIN, extrude_range, &job));

    extended->size[NM_FACE] = size[NM_FACE];
    extended->size[NM_CORNER] = size[NM_CORNER];
    nm_topology_replace(extended, &extended->offsets, nm_retain(mesh->offsets));
    nm_topology_replace(extended, &extended->corner_verts, nm_retain(mesh->corner_verts));
    nm_topology_replace(extended, &extended->corner_edges, nm_retain(mesh->corner_edges));
    NM_TRY(nm_attributes_gather(ctx, extended, NM_FACE, mesh, NM_FACE, NULL, NULL) &&
           nm_attributes_gather(ctx, extended, NM_CORNER, mesh, NM_CORNER, NULL, NULL));
    return NM_TAKE(extended);
}
