// Derives a mesh's edges from its faces.
#include "core/geometry/mesh_edges.h"

#include "core/geometry/attributes.h"
#include "core/geometry/mesh_topology.h"

// The existing edges, then one from each corner to the next, each with its lower vertex apart from its higher.
typedef struct candidates {
    int32_t *low;
    int32_t *high;
    int count;
} candidates;

static void set_candidate(const candidates *all, int i, int32_t a, int32_t b) {
    all->low[i] = NM_MIN(a, b);
    all->high[i] = NM_MAX(a, b);
}

static bool list_candidates(nm_ctx *ctx, const candidates *all, const nm_mesh *mesh) {
    int existing = mesh->size[NM_EDGE];
    for (int edge = 0; edge < existing; edge++) {
        NM_TRY(nm_poll_at(ctx, edge));
        set_candidate(all, edge, mesh->edges[edge].x, mesh->edges[edge].y);
    }
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
            NM_TRY(nm_poll_at(ctx, corner));
            int next = nm_next_corner(mesh, face, corner);
            set_candidate(all, existing + corner, mesh->corner_verts[corner], mesh->corner_verts[next]);
        }
    }
    return true;
}

// Grouping by one number of each pair needs no hashing.
int32_t *nm_first_equal_pairs(nm_ctx *ctx, const int32_t *low, const int32_t *high, int count, int limit) {
    NM_AUTO const nm_groups *by_low = nm_groups_by_key(ctx, low, count, limit);
    NM_AUTO int32_t *latest_by_high = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, limit);
    NM_AUTO int32_t *first = NM_NEW(ctx, int32_t, count);
    NM_TRY(by_low && latest_by_high && first);
    for (int at = 0; at < count; at++) {
        NM_TRY(nm_poll_at(ctx, at));
        int i = by_low->indices[at];
        int32_t *latest = &latest_by_high[high[i]];
        if (*latest < 0 || low[*latest] != low[i])
            *latest = i;
        first[i] = *latest;
    }
    return NM_TAKE(first);
}

static bool extend_edge_attributes(nm_ctx *ctx, nm_mesh *mesh, int old_count, int count) {
    for (int i = 0; i < mesh->attribute_count; i++) {
        nm_attribute *attribute = &mesh->attributes[i];
        if (attribute->domain != NM_EDGE)
            continue;
        NM_AUTO void *longer = nm_array_filled(ctx, attribute->type, NULL, count);
        NM_TRY(longer && nm_copy(ctx, longer, attribute->type, attribute->data, old_count));
        nm_release(attribute->data);
        nm_release(NM_TAKE(attribute->single));
        attribute->data = NM_TAKE(longer);
    }
    return true;
}

bool nm_mesh_complete_edges(nm_ctx *ctx, nm_mesh *mesh) {
    int existing = mesh->size[NM_EDGE];
    int64_t total = (int64_t)existing + mesh->size[NM_CORNER];
    NM_TRY(nm_check_count(ctx, total, "edges"));
    NM_AUTO int32_t *low = NM_NEW(ctx, int32_t, total);
    NM_AUTO int32_t *high = NM_NEW(ctx, int32_t, total);
    NM_TRY(low && high);
    candidates all = {low, high, (int)total};
    NM_TRY(list_candidates(ctx, &all, mesh));
    NM_AUTO int32_t *first = nm_first_equal_pairs(ctx, low, high, all.count, mesh->size[NM_POINT]);
    NM_TRY(first);

    int count = existing;
    for (int i = existing; i < all.count; i++)
        count += first[i] == i;
    NM_AUTO nm_int2 *edges = NM_NEW(ctx, nm_int2, count);
    NM_AUTO int32_t *corner_edges = NM_NEW(ctx, int32_t, mesh->size[NM_CORNER]);
    NM_TRY(edges && corner_edges && nm_copy(ctx, edges, NM_INT2, mesh->edges, existing));
    for (int i = existing, added = existing; i < all.count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        if (first[i] == i) {
            edges[added] = (nm_int2){low[i], high[i]};
            corner_edges[i - existing] = added++;
        } else {
            corner_edges[i - existing] = first[i] < existing ? first[i] : corner_edges[first[i] - existing];
        }
    }
    NM_TRY(count == existing || extend_edge_attributes(ctx, mesh, existing, count));
    mesh->size[NM_EDGE] = count;
    nm_topology_replace(mesh, &mesh->edges, NM_TAKE(edges));
    nm_topology_replace(mesh, &mesh->corner_edges, NM_TAKE(corner_edges));
    return true;
}
