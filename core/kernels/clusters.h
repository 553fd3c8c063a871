// Which points merge. Each function gives an array with, for every point, the leader of its cluster; a leader has its
// own index. Only the points in `mask` take part, and of those only the ones with finite coordinates.
#pragma once

#include "core/geometry/component.h"

// A point that no cluster holds yet claims all the free points within the distance. Where points form chains, the
// result depends on who goes first, and Blender has one order for meshes and another for point clouds.
typedef enum nm_claim_order {
    NM_CLAIM_BY_INDEX,
    NM_CLAIM_BY_TREE, // the leader is then the cluster's lowest index, whoever claimed it
} nm_claim_order;

NM_CHECKED int32_t *nm_cluster_by_distance(nm_ctx *ctx, const nm_float3 *positions, int count, const nm_mask *mask,
                                           float distance, nm_claim_order order);

// Goes through the edges in order, and joins the clusters at the ends of each if their centres are within the distance.
NM_CHECKED int32_t *nm_cluster_along_edges(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *mask, float distance);

// The same along the edges in `edges` only, between any positions, and for centres nearer than the distance.
// Leaders are as union by rank leaves them.
NM_CHECKED int32_t *nm_cluster_connected(nm_ctx *ctx, const nm_mesh *mesh, const nm_float3 *positions,
                                         const nm_mask *edges, float distance);

// By distance within each group of points, which have integer ids.
NM_CHECKED int32_t *nm_cluster_within_groups(nm_ctx *ctx, const nm_float3 *positions, int count, const nm_mask *mask,
                                             nm_column group_ids, float distance);

// Points with the same id form a cluster, wherever they lie.
NM_CHECKED int32_t *nm_cluster_by_id(nm_ctx *ctx, nm_column ids, int count, const nm_mask *mask);
