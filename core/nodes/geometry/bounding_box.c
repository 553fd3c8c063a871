#include "core/kernels/bounds.h"
#include "core/kernels/primitives.h"
#include "core/kernels/transform_geometry.h"
#include "core/nodes/node.h"

enum { IN_GEOMETRY, IN_USE_RADIUS };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_USE_RADIUS] = {"Use Radius", NM_BOOL, {.i = true}},
};
enum { OUT_BOX, OUT_MIN, OUT_MAX };
static const nm_socket outputs[] = {
    [OUT_BOX] = {"Bounding Box", NM_GEOMETRY},
    [OUT_MIN] = {"Min", NM_VECTOR, .single = true},
    [OUT_MAX] = {"Max", NM_VECTOR, .single = true},
};

typedef struct boxing {
    const nm_geometry *outermost;
    nm_bounds outermost_bounds;
    bool use_radius;
} boxing;

// Unlike the Cube node's, it has no material slot.
static nm_mesh *centred_box(nm_ctx *ctx, nm_float3 size) {
    NM_AUTO const nm_name *uv = nm_name_new(ctx, "uv_map");
    NM_TRY(uv);
    nm_mesh *box = nm_mesh_cuboid(ctx, (nm_int3){2, 2, 2}, size, uv);
    NM_TRY(box);
    box->material_count = 0; // the slot was empty, so there is nothing to release
    return box;
}

static bool replace_with_box(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const boxing *job = data;
    if (!nm_has_real_parts(geometry))
        return true;
    nm_bounds bounds = job->outermost_bounds;
    NM_TRY(geometry == job->outermost || nm_geometry_bounds(ctx, &bounds, geometry, job->use_radius));
    nm_float3 size = nm_sub(bounds.max, bounds.min);
    nm_mat4 to_centre = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&to_centre, 3, nm_add(bounds.min, nm_scale(size, 0.5f)));
    NM_AUTO nm_mesh *box = centred_box(ctx, size);
    NM_TRY(box && nm_transform_component(ctx, box, &to_centre));
    nm_part_set(geometry, NM_MESH, NM_TAKE(box));
    nm_part_set(geometry, NM_POINTS, NULL);
    nm_part_set(geometry, NM_CURVES, NULL);
    return true;
}

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry);
    boxing job = {.outermost = geometry, .use_radius = nm_in_bool(call, IN_USE_RADIUS)};
    NM_TRY(!nm_has_real_parts(geometry) ||
           nm_geometry_bounds(call->ctx, &job.outermost_bounds, geometry, job.use_radius));
    nm_out(call, OUT_MIN, NM_VALUE(NM_VECTOR, vector, job.outermost_bounds.min));
    nm_out(call, OUT_MAX, NM_VALUE(NM_VECTOR, vector, job.outermost_bounds.max));
    if (!nm_wanted(call, OUT_BOX))
        return true;
    NM_TRY(nm_geometry_edit_nested(call->ctx, geometry, replace_with_box, &job));
    return nm_out_geometry(call, OUT_BOX, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeBoundBox, .label = "Bounding Box",
        .description = "Replaces real geometry, inside instances too, with the box around it.",
        .difference = "Directly on a mesh primitive, Blender seems to go by the size that was asked for, which shows "
                      "where that is negative, a Grid has one row of vertices, or by 1e-5 on an Ico Sphere. Merged "
                      "points with a negative radius have other bounds.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
