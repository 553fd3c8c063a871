#include "core/geometry/mesh_normals.h"
#include "core/kernels/lathe.h"

static nm_float2 uv_at(const nm_lathe *lathe, int band, int column, nm_band_side side) {
    float across = (float)column + (side == NM_TOP_POLE || side == NM_BOTTOM_POLE ? 0.5f : 0);
    float down = (float)(band + nm_is_lower_side(side));
    return (nm_float2){across * (1 / (float)lathe->columns), down / (float)(lathe->rings + 1)};
}

// Blender's are those of the unit sphere, not the means of the faces' normals.
static nm_float3 *sphere_normals(nm_ctx *ctx, const nm_float2 *directions, int segments, int rings) {
    NM_AUTO nm_float3 *normals = NM_NEW(ctx, nm_float3, (int64_t)segments * (rings - 1) + 2);
    NM_TRY(normals);
    int vert = 0;
    normals[vert++] = (nm_float3){0, 0, 1};
    for (int ring = 1; ring < rings; ring++) {
        float from_pole = (float)ring * (float)(NM_PI / rings), across = sinf(from_pole), height = cosf(from_pole);
        for (int i = 0; i < segments; i++) {
            NM_TRY(nm_poll_at(ctx, vert));
            normals[vert++] = (nm_float3){directions[i].x * across, directions[i].y * across, height};
        }
    }
    normals[vert] = (nm_float3){0, 0, -1};
    return NM_TAKE(normals);
}

nm_mesh *nm_mesh_uv_sphere(nm_ctx *ctx, int segments, int rings, float radius, const nm_name *uv) {
    NM_TRY(nm_lathe_check_size(ctx, rings - 1, segments));
    NM_AUTO nm_float2 *directions = NM_NEW(ctx, nm_float2, segments);
    NM_AUTO nm_float2 *outline = NM_NEW(ctx, nm_float2, rings - 1);
    NM_TRY(directions && outline);
    float longitude_step = (float)(2 * NM_PI / segments), latitude_step = (float)(NM_PI / rings);
    for (int i = 0; i < segments; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        float longitude = (float)(i + 1) * longitude_step;
        directions[i] = (nm_float2){cosf(longitude), sinf(longitude)};
    }
    for (int i = 0; i < rings - 1; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        float from_pole = (float)(i + 1) * latitude_step;
        outline[i] = (nm_float2){sinf(from_pole), cosf(from_pole) * radius};
    }
    NM_AUTO nm_mesh *mesh = nm_lathe_mesh(ctx, &(nm_lathe){.columns = segments,
                                                           .rings = rings - 1,
                                                           .directions = directions,
                                                           .outline = outline,
                                                           .scale = radius,
                                                           .top = NM_FILL_FAN,
                                                           .bottom = NM_FILL_FAN,
                                                           .top_pole = radius,
                                                           .bottom_pole = -radius,
                                                           .poles_lead = true,
                                                           .uv = uv,
                                                           .uv_at = uv_at});
    NM_TRY(mesh && nm_state_vert_normals(ctx, mesh, sphere_normals(ctx, directions, segments, rings)));
    return NM_TAKE(mesh);
}
