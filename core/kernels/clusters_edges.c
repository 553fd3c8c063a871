// Clusters along edges: disjoint-set forests whose roots are the leaders.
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
    for (int i = 0; i < mask->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        clusters[nm_mask_at(mask, i)] = (cluster){positions[nm_mask_at(mask, i)], 1};
    }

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
    for (int vert = 0, count = mesh->size[NM_POINT]; vert < count; vert++) {
        NM_TRY(nm_poll_at(ctx, vert));
        parents[vert] = parents[parents[vert]];
    }
    return NM_TAKE(parents);
}

int32_t *nm_cluster_connected(nm_ctx *ctx, const nm_mesh *mesh, const nm_float3 *positions, const nm_mask *edges,
                              float distance) {
    int count = mesh->size[NM_POINT];
    NM_AUTO int32_t *parents = nm_array_indices(ctx, count);
    NM_AUTO cluster *clusters = NM_NEW(ctx, cluster, count);
    NM_AUTO uint8_t *ranks = NM_NEW_ZEROED(ctx, uint8_t, count);
    NM_TRY(parents && clusters && ranks);
    for (int vert = 0; vert < count; vert++) {
        NM_TRY(nm_poll_at(ctx, vert));
        clusters[vert] = (cluster){positions[vert], 1};
    }

    for (int i = 0; i < edges->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_int2 edge = mesh->edges[nm_mask_at(edges, i)];
        int32_t a = nm_set_root(parents, edge.x), b = nm_set_root(parents, edge.y);
        if (a == b || !(nm_distance(clusters[a].centre, clusters[b].centre) < distance))
            continue;
        int32_t size = clusters[a].size + clusters[b].size, leader = ranks[b] > ranks[a] ? b : a;
        float share = (float)clusters[b].size / (float)size;
        clusters[leader] = (cluster){nm_lerp(clusters[a].centre, clusters[b].centre, share), size};
        ranks[leader] += ranks[a] == ranks[b];
        parents[a] = parents[b] = leader;
    }
    for (int vert = 0; vert < count; vert++) {
        NM_TRY(nm_poll_at(ctx, vert));
        parents[vert] = nm_set_root(parents, vert);
    }
    return NM_TAKE(parents);
}
