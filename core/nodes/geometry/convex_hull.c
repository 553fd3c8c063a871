#include "core/kernels/convex_hull.h"
#include "core/geometry/curves.h"
#include "core/nodes/node.h"

static const nm_socket inputs[] = {{"Geometry", NM_GEOMETRY}};
static const nm_socket outputs[] = {{"Convex Hull", NM_GEOMETRY}};

static bool append(nm_ctx *ctx, nm_float3 **points, int *count, const nm_float3 *more, int more_count) {
    int64_t total = (int64_t)*count + more_count;
    NM_TRY(nm_check_count(ctx, total, "points") && NM_RESERVE(ctx, *points, total) &&
           nm_copy(ctx, *points + *count, NM_VECTOR, more, more_count));
    *count = (int)total;
    return true;
}

static bool gather_points(nm_ctx *ctx, nm_float3 **points, int *count, const nm_geometry *geometry) {
    for (nm_kind kind = NM_MESH; kind <= NM_POINTS; kind++) {
        const nm_component *part = nm_part(geometry, kind);
        NM_TRY(!part || append(ctx, points, count, nm_positions(part), part->size[NM_POINT]));
    }
    const nm_curves *curves = nm_part(geometry, NM_CURVES);
    if (!curves)
        return true;
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(ctx, curves);
    NM_AUTO const nm_float3 *evaluated = nm_evaluated_positions(ctx, curves);
    return offsets && evaluated && append(ctx, points, count, evaluated, offsets[curves->size[NM_CURVE]]);
}

// As in Blender, the hull has the attributes of the mesh, but none of their values.
static bool take_after(nm_ctx *ctx, nm_mesh *hull, const nm_mesh *mesh) {
    const void *const white[NM_TYPE_COUNT] = {
        [NM_COLOR] = &(nm_float4){1, 1, 1, 1}, [NM_BYTE_COLOR] = &(uint32_t){UINT32_MAX}};
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        NM_TRY(attribute == mesh->attributes ||
               nm_attribute_put(
                   ctx, hull, attribute->name, attribute->domain, attribute->type,
                   nm_array_filled(ctx, attribute->type, white[attribute->type], hull->size[attribute->domain])));
    }
    return nm_component_inherit(ctx, hull, mesh);
}

static bool replace_with_hull(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    (void)data;
    if (!nm_has_real_parts(geometry))
        return true;
    NM_AUTO nm_float3 *points = NULL;
    int count = 0;
    NM_TRY(gather_points(ctx, &points, &count, geometry));
    NM_AUTO nm_mesh *hull = nm_convex_hull(ctx, points, count);
    const nm_mesh *mesh = nm_part(geometry, NM_MESH);
    NM_TRY(hull && (mesh ? take_after(ctx, hull, mesh) : nm_material_append(ctx, hull, NULL)));
    NM_TRY(nm_attribute_set(ctx, hull, "sharp_face", NM_FACE, NM_BOOL,
                            nm_array_filled(ctx, NM_BOOL, &(bool){true}, hull->size[NM_FACE])));
    nm_part_set(geometry, NM_MESH, NM_TAKE(hull));
    nm_part_set(geometry, NM_POINTS, NULL);
    nm_part_set(geometry, NM_CURVES, NULL);
    return true;
}

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, 0);
    NM_TRY(geometry && nm_geometry_edit_nested(call->ctx, geometry, replace_with_hull, NULL));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeConvexHull, .label = "Convex Hull",
        .description = "Replaces real geometry, inside instances too, with the smallest convex mesh around its points.",
        .difference = "The vertices, edges and faces are Blender's, but come in another order. Points that are not "
                      "finite are left out; in Blender they spoil the hull.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
