// A whole mesh: its faces, the edges that are in no face as lines, and the vertices that are in no edge as points.
#include "core/base/parallel.h"
#include "proto/gltf/primitive.h"

#include <string.h>

typedef struct usage {
    const nm_mesh *mesh;
    bool *verts;
    bool *edges;
} usage;

static void mark_corners(void *data, int begin, int end) {
    const usage used = *(const usage *)data;
    const int32_t *verts = used.mesh->corner_verts, *edges = used.mesh->corner_edges;
    for (int corner = begin; corner < end; corner++) {
        __atomic_store_n(&used.verts[verts[corner]], true, __ATOMIC_RELAXED);
        __atomic_store_n(&used.edges[edges[corner]], true, __ATOMIC_RELAXED);
    }
}

static bool all_set(const bool *flags, int count) {
    return !memchr(flags, false, (size_t)count);
}

// Marks their vertices as used.
static bool add_loose_edges(nm_gltf *gltf, const usage *used, nm_gltf_primitive primitive) {
    nm_ctx *ctx = gltf->ctx;
    const nm_mesh *mesh = used->mesh;
    NM_AUTO_MASK loose = {0};
    NM_TRY(nm_mask_from_flags(ctx, &loose, used->edges, mesh->size[NM_EDGE], false));
    NM_AUTO int32_t *indices = NM_NEW(ctx, int32_t, 2LL * loose.count);
    NM_AUTO int32_t *vertices = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, mesh->size[NM_POINT]);
    NM_AUTO int32_t *verts = NM_NEW(ctx, int32_t, NM_MIN(2LL * loose.count, mesh->size[NM_POINT]));
    NM_TRY(indices && vertices && verts);
    for (int i = 0; i < loose.count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_int2 edge = mesh->edges[nm_mask_at(&loose, i)];
        for (int end = 0; end < 2; end++) {
            int vert = end ? edge.y : edge.x;
            if (vertices[vert] < 0) {
                vertices[vert] = primitive.vertex_count;
                verts[primitive.vertex_count++] = vert;
                used->verts[vert] = true;
            }
            indices[primitive.index_count++] = vertices[vert];
        }
    }
    primitive.mode = NM_GLTF_LINES;
    primitive.elements[NM_POINT] = verts;
    primitive.indices = indices;
    return nm_gltf_add_primitive(gltf, &primitive);
}

static bool add_loose_verts(nm_gltf *gltf, const usage *used, nm_gltf_primitive primitive) {
    NM_AUTO_MASK loose = {0};
    NM_TRY(nm_mask_from_flags(gltf->ctx, &loose, used->verts, used->mesh->size[NM_POINT], false));
    primitive.mode = NM_GLTF_POINTS;
    primitive.elements[NM_POINT] = loose.indices;
    primitive.vertex_count = loose.count;
    return nm_gltf_add_primitive(gltf, &primitive);
}

bool nm_gltf_add_whole_mesh(nm_gltf *gltf, const nm_mesh *mesh) {
    NM_AUTO bool *verts = NM_NEW_ZEROED(gltf->ctx, bool, mesh->size[NM_POINT]);
    NM_AUTO bool *edges = NM_NEW_ZEROED(gltf->ctx, bool, mesh->size[NM_EDGE]);
    usage used = {mesh, verts, edges};
    NM_TRY(verts && edges && nm_parallel_for(gltf->ctx, mesh->size[NM_CORNER], 4 * NM_GRAIN, mark_corners, &used));
    bool every_vert = all_set(verts, mesh->size[NM_POINT]);
    bool every_edge = all_set(edges, mesh->size[NM_EDGE]);
    NM_TRY(mesh->size[NM_FACE] == 0 || nm_gltf_add_faces(gltf, mesh, every_vert));
    if (every_vert && every_edge)
        return true;

    NM_AUTO_CHANNELS channels = {0};
    NM_TRY(nm_gltf_channels_of(gltf, &channels, mesh));
    const nm_gltf_primitive primitive = {.material = nm_gltf_first_material(gltf, mesh), .channels = &channels};
    return (every_edge || add_loose_edges(gltf, &used, primitive)) && add_loose_verts(gltf, &used, primitive);
}
