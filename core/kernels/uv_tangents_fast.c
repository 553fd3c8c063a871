#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/kernels/uv_slopes.h"
#include "core/kernels/uv_tangents.h"

static const float same_uv = 1e-5f;

nm_float3 *nm_fast_uv_tangents(nm_ctx *ctx, const nm_mesh *mesh, const nm_float3 *uvs) {
    NM_AUTO const nm_int3 *triangles = nm_corner_triangles(ctx, mesh);
    NM_AUTO const nm_groups *vert_corners = nm_vert_corners(ctx, mesh);
    NM_AUTO nm_float3 *own = NM_NEW_ZEROED(ctx, nm_float3, mesh->size[NM_CORNER]);
    NM_AUTO nm_float3 *tangents = NM_NEW(ctx, nm_float3, mesh->size[NM_CORNER]);
    NM_TRY(!nm_failed(ctx));
    for (int i = 0; i < nm_first_triangle(mesh, mesh->size[NM_FACE]); i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_uv_slopes change = nm_uv_slopes_of(mesh, uvs, (const int32_t *)&triangles[i]);
        own[triangles[i].x] = own[triangles[i].y] = own[triangles[i].z] =
            nm_scale(change.along_u, change.area != 0 ? 1 / change.area : 0);
    }
    int64_t steps = 0;
    for (int corner = 0; corner < mesh->size[NM_CORNER]; corner++) {
        nm_float3 sum = {0, 0, 0};
        const int32_t *offsets = vert_corners->offsets + mesh->corner_verts[corner];
        for (int i = offsets[0]; i < offsets[1]; i++) {
            NM_TRY(nm_poll_at(ctx, steps++));
            int other = vert_corners->indices[i];
            if (other == corner ||
                (fabsf(uvs[other].x - uvs[corner].x) < same_uv && fabsf(uvs[other].y - uvs[corner].y) < same_uv))
                sum = nm_add(sum, own[other]);
        }
        tangents[corner] = nm_normalize(sum);
    }
    return NM_TAKE(tangents);
}
