#include "core/kernels/uv_forest.h"

#include "core/base/parallel.h"
#include "core/geometry/mesh_triangles.h"

typedef struct flattening {
    const nm_int3 *triangles;
    nm_column uvs;
    nm_float3 *corners;
} flattening;

// A triangle that is only a point gets NaN, and so an empty box: unwrapped faces often all lie at the origin.
static void flatten(void *data, int begin, int end) {
    const flattening job = *(const flattening *)data;
    for (int i = begin; i < end; i++) {
        nm_float3 *at = job.corners + 3 * (size_t)i;
        for (int k = 0; k < 3; k++) {
            at[k] = NM_AT(job.uvs, nm_float3, ((const int32_t *)&job.triangles[i])[k]);
            at[k].z = 0;
        }
        if (nm_is_zero(nm_sub(at[0], at[1])) && nm_is_zero(nm_sub(at[0], at[2])))
            at[0] = at[1] = at[2] = (nm_float3){NAN, NAN, 0};
    }
}

const nm_box_forest *nm_uv_forest(nm_ctx *ctx, const nm_mesh *mesh, nm_column uvs) {
    int count = nm_first_triangle(mesh, mesh->size[NM_FACE]);
    NM_AUTO const nm_int3 *triangles = nm_corner_triangles(ctx, mesh);
    NM_AUTO nm_float3 *corners = NM_NEW(ctx, nm_float3, 3 * (int64_t)count);
    NM_TRY(triangles && corners &&
           nm_parallel_for(ctx, count, NM_GRAIN, flatten, &(flattening){triangles, uvs, corners}));
    return nm_box_forest_new(ctx, NM_SHAPE_TRIANGLE, corners, count, NM_ONE_GROUP);
}
