#include "core/kernels/transform_geometry.h"
#include "core/base/transform.h"
#include "core/nodes/node.h"

enum { MODE_COMPONENTS, MODE_MATRIX };
enum { IN_GEOMETRY, IN_MODE, IN_TRANSLATION, IN_ROTATION, IN_SCALE, IN_TRANSFORM };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_MODE] = {"Mode", NM_MENU, .options = NM_OPTIONS("Components", "Matrix")},
    [IN_TRANSLATION] = {"Translation", NM_VECTOR},
    [IN_ROTATION] = {"Rotation", NM_ROTATION},
    [IN_SCALE] = {"Scale", NM_VECTOR, {.vector = {1, 1, 1}}},
    [IN_TRANSFORM] = {"Transform", NM_MATRIX},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

// Blender ignores a rotation this small when there is no scale.
static bool only_translates(nm_quat rotation, nm_float3 scale) {
    nm_float3 axis = {rotation.x, rotation.y, rotation.z};
    return nm_dot(axis, axis) <= 1e-10f && scale.x == 1 && scale.y == 1 && scale.z == 1;
}

static bool transform(nm_call *call, nm_geometry *geometry) {
    if (nm_in_menu(call, IN_MODE) == MODE_MATRIX)
        return nm_transform_geometry(call->ctx, geometry, &nm_in(call, IN_TRANSFORM)->as.matrix);
    nm_float3 translation = nm_in_vector(call, IN_TRANSLATION), scale = nm_in_vector(call, IN_SCALE);
    nm_quat rotation = nm_in(call, IN_ROTATION)->as.rotation;
    if (only_translates(rotation, scale))
        return nm_translate_geometry(call->ctx, geometry, translation);
    nm_mat4 matrix = nm_mat4_compose(translation, rotation, scale);
    return nm_transform_geometry(call->ctx, geometry, &matrix);
}

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry && transform(call, geometry));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeTransform, .label = "Transform Geometry",
        .description = "Translates, rotates and scales a whole geometry.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
