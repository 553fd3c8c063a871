#include "core/kernels/islands.h"

#include "core/base/parallel.h"
#include "core/geometry/mesh_elements.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/disjoint_sets.h"

int32_t *nm_vert_islands(nm_ctx *ctx, int *count, const nm_mesh *mesh, nm_domain domain, const nm_mask *chosen) {
    NM_AUTO int32_t *parents = nm_array_indices(ctx, mesh->size[NM_POINT]);
    NM_TRY(parents);
    for (int i = 0; i < chosen->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_vert_list verts = nm_verts_of(mesh, domain, nm_mask_at(chosen, i));
        for (int k = 1; k < verts.count; k++) {
            NM_TRY(nm_poll_at(ctx, k));
            nm_sets_join(parents, verts.at[0], verts.at[k]);
        }
    }
    *count = nm_sets_number(parents, mesh->size[NM_POINT]);
    return NM_TAKE(parents);
}

int32_t *nm_face_regions(nm_ctx *ctx, const nm_mesh *mesh, nm_column boundaries) {
    NM_AUTO int32_t *parents = nm_array_indices(ctx, mesh->size[NM_FACE]);
    NM_AUTO int32_t *last_faces = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, mesh->size[NM_EDGE]);
    NM_TRY(parents && last_faces);
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
            NM_TRY(nm_poll_at(ctx, corner));
            int32_t edge = mesh->corner_edges[corner];
            if (last_faces[edge] >= 0 && !NM_AT(boundaries, bool, edge))
                nm_sets_join(parents, last_faces[edge], face);
            last_faces[edge] = face;
        }
    }
    nm_sets_number(parents, mesh->size[NM_FACE]);
    return NM_TAKE(parents);
}

typedef struct comparing {
    nm_groups edge_faces;
    nm_column ids;
    bool *boundaries;
} comparing;

static void compare_faces(void *data, int begin, int end) {
    const comparing job = *(const comparing *)data;
    const int32_t *offsets = job.edge_faces.offsets, *faces = job.edge_faces.indices;
    for (int edge = begin; edge < end; edge++) {
        bool differ = false;
        for (int at = offsets[edge] + 1; at < offsets[edge + 1]; at++)
            differ |= NM_AT(job.ids, int32_t, faces[at]) != NM_AT(job.ids, int32_t, faces[at - 1]);
        job.boundaries[edge] = differ;
    }
}

bool *nm_region_boundaries(nm_ctx *ctx, const nm_mesh *mesh, nm_column face_ids) {
    NM_AUTO const nm_groups *edge_faces = nm_edge_faces(ctx, mesh);
    NM_AUTO bool *boundaries = NM_NEW(ctx, bool, mesh->size[NM_EDGE]);
    NM_TRY(edge_faces && boundaries);
    comparing job = {*edge_faces, face_ids, boundaries};
    NM_TRY(nm_parallel_for(ctx, mesh->size[NM_EDGE], NM_GRAIN, compare_faces, &job));
    return NM_TAKE(boundaries);
}
