#include "core/base/transform.h"
#include "core/kernels/collections.h"
#include "core/kernels/instancing.h"
#include "core/kernels/transform_geometry.h"
#include "core/nodes/node.h"

enum { SPACE };
enum { SPACE_ORIGINAL, SPACE_RELATIVE };
static const nm_setting settings[] = {[SPACE] = {"transform_space", NM_MENU, NM_OPTIONS("ORIGINAL", "RELATIVE")}};

enum { IN_OBJECT, IN_AS_INSTANCE };
static const nm_socket inputs[] = {
    [IN_OBJECT] = {"Object", NM_OBJECT},
    [IN_AS_INSTANCE] = {"As Instance", NM_BOOL},
};

enum { OUT_TRANSFORM, OUT_LOCATION, OUT_ROTATION, OUT_SCALE, OUT_GEOMETRY };
static const nm_socket outputs[] = {
    [OUT_TRANSFORM] = {"Transform", NM_MATRIX, .single = true},
    [OUT_LOCATION] = {"Location", NM_VECTOR, .single = true},
    [OUT_ROTATION] = {"Rotation", NM_ROTATION, .single = true},
    [OUT_SCALE] = {"Scale", NM_VECTOR, .single = true},
    [OUT_GEOMETRY] = {"Geometry", NM_GEOMETRY},
};

// Unlike in Separate Transform, a mirrored object has a negative scale.
static void output_transform(nm_call *call, const nm_mat4 *transform) {
    nm_mat3 axes = nm_mat4_linear_part(transform);
    float sign = nm_dot(nm_cross(axes.x, axes.y), axes.z) < 0 ? -1 : 1;
    nm_mat4 unmirrored = *transform;
    for (int column = 0; column < 3; column++)
        nm_mat4_set_column(&unmirrored, column, nm_scale(nm_mat4_column(transform, column), sign));
    nm_float3 location, scale;
    nm_quat rotation;
    nm_mat4_decompose(&unmirrored, &location, &rotation, &scale);
    nm_out(call, OUT_TRANSFORM, NM_VALUE(NM_MATRIX, matrix, *transform));
    nm_out(call, OUT_LOCATION, NM_VALUE(NM_VECTOR, vector, location));
    nm_out(call, OUT_ROTATION, NM_VALUE(NM_ROTATION, rotation, rotation));
    nm_out(call, OUT_SCALE, NM_VALUE(NM_VECTOR, vector, nm_scale(scale, sign)));
}

// `transform` may be NULL.
static bool output_geometry(nm_call *call, const nm_object *object, const nm_mat4 *transform) {
    if (object == call->scene->self)
        return nm_warn(call, NM_SEVERITY_ERROR, "Geometry cannot be retrieved from the modifier object");
    NM_AUTO nm_geometry *geometry = nm_object_geometry(call->ctx, object);
    NM_TRY(geometry);
    if (nm_in_bool(call, IN_AS_INSTANCE))
        return nm_out_geometry(call, OUT_GEOMETRY,
                               nm_lone_instance(call->ctx, geometry, transform ? transform : &NM_MAT4_IDENTITY));
    NM_TRY(!transform || nm_transform_geometry(call->ctx, geometry, transform));
    return nm_out_geometry(call, OUT_GEOMETRY, NM_TAKE(geometry));
}

static bool run(nm_call *call) {
    const nm_object *object = nm_in_block(call, IN_OBJECT);
    if (!object)
        return true;
    bool is_relative = nm_setting_int(call, SPACE) == SPACE_RELATIVE;
    nm_mat4 transform = object->transform;
    if (is_relative) {
        nm_mat4 space = nm_object_space(call->scene->self);
        transform = nm_mat4_multiply(&space, &transform);
    }
    output_transform(call, &transform);
    return !nm_wanted(call, OUT_GEOMETRY) || output_geometry(call, object, is_relative ? &transform : NULL);
}

NM_NODE(GeometryNodeObjectInfo, .label = "Object Info", .description = "Reads an object's transform and geometry.",
        .difference = "As Instance keeps the geometry of a collection that an empty instances.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
