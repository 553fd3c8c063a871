// Cones and cylinders. The outline runs in segments from the middle of the top, down the side, to the middle of the
// bottom; its stations are the rings and the two middles.
#include "core/kernels/lathe.h"

#include <string.h>

typedef struct layout {
    const nm_cone *cone;
    int top_segments, bottom_segments; // of the flat ends, where they have faces
    int first_station;                 // that of the first ring: 1 if the outline starts on the axis
} layout;

static int flat_segments(const nm_cone *cone, float radius) {
    return radius == 0 || cone->fill == NM_FILL_NONE ? 0 : cone->fill_segments;
}

static nm_fill_type lid_for(const nm_cone *cone, float radius) {
    return radius == 0 ? NM_FILL_FAN : cone->fill;
}

static float top_of(const nm_cone *cone) {
    return cone->middle + cone->depth / 2;
}

static float bottom_of(const nm_cone *cone) {
    return cone->middle - cone->depth / 2;
}

static nm_float2 station_at(const layout *parts, int station) {
    const nm_cone *cone = parts->cone;
    int down_side = station - parts->top_segments, inwards = down_side - cone->side_segments;
    if (down_side <= 0) {
        float step = cone->top_radius / (float)cone->fill_segments;
        return (nm_float2){parts->top_segments ? step * (float)station : cone->top_radius, top_of(cone)};
    }
    if (inwards >= 0) {
        float step = cone->bottom_radius / (float)cone->fill_segments;
        return (nm_float2){inwards ? cone->bottom_radius - (float)inwards * step : cone->bottom_radius,
                           bottom_of(cone)};
    }
    float widening = (cone->bottom_radius - cone->top_radius) / (float)cone->side_segments;
    float drop = cone->depth / (float)cone->side_segments;
    return (nm_float2){cone->top_radius + widening * (float)down_side,
                       cone->depth / 2 - drop * (float)down_side + cone->middle};
}

static nm_float2 uv_in_disc(const nm_lathe *lathe, int column, float centre_x, int station, int stations) {
    nm_float2 direction = lathe->directions[column % lathe->columns];
    float radius = (float)station * (1 / (float)stations);
    return (nm_float2){direction.x * 0.225f * radius + centre_x, direction.y * 0.225f * radius + 0.25f};
}

// Each end unwraps to a disc and the side to a rectangle above them. A side that ends in a tip is that end's disc.
static nm_float2 uv_at(const nm_lathe *lathe, int band, int column, nm_band_side side) {
    const layout *parts = lathe->data;
    const nm_cone *cone = parts->cone;
    int segment = band - 1 + parts->first_station, station = segment + nm_is_lower_side(side);
    int total = parts->top_segments + cone->side_segments + parts->bottom_segments;
    int top_disc = cone->top_radius == 0 ? cone->side_segments : parts->top_segments;
    int bottom_disc = cone->bottom_radius == 0 ? cone->side_segments : parts->bottom_segments;
    if (segment < top_disc)
        return uv_in_disc(lathe, column, 0.25f, station, top_disc);
    if (segment >= total - bottom_disc)
        return uv_in_disc(lathe, column, 0.75f, total - station, bottom_disc);
    float start = cone->fill == NM_FILL_NONE ? 0 : 0.5f;
    return (nm_float2){(float)column * (1 / (float)lathe->columns),
                       start + (float)(station - top_disc) * ((1 - start) / (float)cone->side_segments)};
}

static bool store_range(nm_ctx *ctx, nm_mesh *mesh, const nm_name *name, nm_domain domain, int first, int count) {
    if (!name)
        return true;
    bool *selected = NM_NEW_ZEROED(ctx, bool, mesh->size[domain]);
    NM_TRY(selected);
    memset(selected + first, true, (size_t)count);
    return nm_attribute_put(ctx, mesh, name, domain, NM_BOOL, selected);
}

static bool store_selections(nm_ctx *ctx, nm_mesh *mesh, const layout *parts) {
    const nm_cone *cone = parts->cone;
    int side = cone->side_segments * cone->verts;
    int flat = (cone->fill_segments - 1) * cone->verts + nm_lid_faces(cone->fill, cone->verts);
    int top = parts->top_segments ? flat : 0;
    int top_rim = cone->top_radius == 0 ? 1 : cone->verts, bottom_rim = cone->bottom_radius == 0 ? 1 : cone->verts;
    NM_TRY(store_range(ctx, mesh, cone->side_selection, NM_FACE, top, side));
    NM_TRY(store_range(ctx, mesh, cone->top_selection, top ? NM_FACE : NM_POINT, 0, top ? top : top_rim));
    if (parts->bottom_segments)
        return store_range(ctx, mesh, cone->bottom_selection, NM_FACE, top + side, flat);
    return store_range(ctx, mesh, cone->bottom_selection, NM_POINT, mesh->size[NM_POINT] - bottom_rim, bottom_rim);
}

// With a tip at each end, only the axis is left.
static nm_mesh *axis_line(nm_ctx *ctx, const nm_cone *cone) {
    if (cone->depth == 0)
        return nm_mesh_line(ctx, 1, (nm_float3){0, 0, 0}, (nm_float3){0, 0, 0});
    nm_float3 step = {0, 0, -cone->depth / (float)cone->side_segments};
    return nm_mesh_line(ctx, (int64_t)cone->side_segments + 1, (nm_float3){0, 0, top_of(cone)}, step);
}

nm_mesh *nm_mesh_cone(nm_ctx *ctx, const nm_cone *cone) {
    if (cone->top_radius == 0 && cone->bottom_radius == 0)
        return axis_line(ctx, cone);
    nm_fill_type top = lid_for(cone, cone->top_radius), bottom = lid_for(cone, cone->bottom_radius);
    layout parts = {cone, flat_segments(cone, cone->top_radius), flat_segments(cone, cone->bottom_radius),
                    top != NM_FILL_NONE};
    int64_t stations = (int64_t)parts.top_segments + cone->side_segments + parts.bottom_segments + 1;
    int64_t rings = stations - (top != NM_FILL_NONE) - (bottom != NM_FILL_NONE);
    NM_TRY(nm_lathe_check_size(ctx, rings, cone->verts));

    NM_AUTO nm_float2 *directions = NM_NEW(ctx, nm_float2, cone->verts);
    NM_AUTO nm_float2 *outline = NM_NEW(ctx, nm_float2, rings);
    NM_TRY(directions && outline);
    // Summing the angle drifts, and Blender's vertices drift with it.
    float angle = 0, step = (float)(2 * NM_PI / (float)cone->verts);
    for (int i = 0; i < cone->verts; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        directions[i] = (nm_float2){cosf(angle), sinf(angle)};
        angle += step;
    }
    for (int i = 0; i < rings; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        outline[i] = station_at(&parts, parts.first_station + i);
    }
    NM_AUTO nm_mesh *mesh = nm_lathe_mesh(ctx, &(nm_lathe){.columns = cone->verts,
                                                           .rings = (int)rings,
                                                           .directions = directions,
                                                           .outline = outline,
                                                           .scale = 1,
                                                           .top = top,
                                                           .bottom = bottom,
                                                           .top_pole = top_of(cone),
                                                           .bottom_pole = bottom_of(cone),
                                                           .uv = cone->uv,
                                                           .uv_at = uv_at,
                                                           .data = &parts});
    NM_TRY(mesh && store_selections(ctx, mesh, &parts));
    return NM_TAKE(mesh);
}
