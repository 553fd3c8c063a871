// Clusters along edges: a disjoint-set forest whose roots are each cluster's lowest index.
#include "core/kernels/clusters.h"
#include "core/kernels/disjoint_sets.h"

typedef struct cluster {
    nm_float3 centre;
    int32_t size; // 0 for a vertex that takes no part
} cluster;

int32_t *nm_cluster_along_edges(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *mask, float distance) {
    NM_AUTO int32_t *parents = nm_array_indices(ctx, mesh->size[NM_POINT]);
    NM_AUTO cluster *clusters = NM_NEW_ZEROED(ctx, cluster, mesh->size[NM_POINT]);
    NM_TRY(parents && clusters);
    const nm_float3 *positions = nm_positions(mesh);
    for (int i = 0; i < mask->count; i++)
        clusters[nm_mask_at(mask, i)] = (cluster){positions[nm_mask_at(mask, i)], 1};

    for (int i = 0, count = mesh->size[NM_EDGE]; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int32_t a = nm_set_root(parents, mesh->edges[i].x), b = nm_set_root(parents, mesh->edges[i].y);
        cluster *first = &clusters[NM_MIN(a, b)], *second = &clusters[NM_MAX(a, b)];
        nm_float3 gap = nm_sub(second->centre, first->centre);
        if (a == b || !first->size || !second->size || !(nm_dot(gap, gap) <= distance * distance))
            continue;
        first->size += second->size;
        first->centre = nm_add(first->centre, nm_scale(gap, (float)second->size / (float)first->size));
        parents[NM_MAX(a, b)] = NM_MIN(a, b);
    }
    // A parent comes before its children, so one pass reaches every root.
    for (int vert = 0, count = mesh->size[NM_POINT]; vert < count; vert++)
        parents[vert] = parents[parents[vert]];
    return NM_TAKE(parents);
}
