#include "core/nodes/node.h"

static const nm_socket active_outputs[] = {{"Active Camera", NM_OBJECT}};

static bool give_active(nm_call *call) {
    return nm_out(call, 0, NM_VALUE(NM_OBJECT, block, nm_retain(call->scene->camera)));
}

NM_NODE(GeometryNodeInputActiveCamera, .label = "Active Camera", .description = "Gives the scene's camera.",
        .outputs = NM_LIST(active_outputs), .run = give_active);

static const nm_socket info_inputs[] = {{"Camera", NM_OBJECT}};
enum { OUT_PROJECTION, OUT_LENS, OUT_SENSOR, OUT_SHIFT, OUT_NEAR, OUT_FAR, OUT_FOCUS, OUT_ORTHOGRAPHIC, OUT_SCALE };
static const nm_socket info_outputs[] = {
    [OUT_PROJECTION] = {"Projection Matrix", NM_MATRIX, .single = true},
    [OUT_LENS] = {"Focal Length", NM_FLOAT, .single = true},
    [OUT_SENSOR] = {"Sensor", NM_VECTOR, .single = true},
    [OUT_SHIFT] = {"Shift", NM_VECTOR, .single = true},
    [OUT_NEAR] = {"Clip Start", NM_FLOAT, .single = true},
    [OUT_FAR] = {"Clip End", NM_FLOAT, .single = true},
    [OUT_FOCUS] = {"Focus Distance", NM_FLOAT, .single = true},
    [OUT_ORTHOGRAPHIC] = {"Is Orthographic", NM_BOOL, .single = true},
    [OUT_SCALE] = {"Orthographic Scale", NM_FLOAT, .single = true},
};

// OpenGL's, for a view that is `size` across: at a distance of one, unless it is orthographic.
static nm_mat4 projection(const nm_camera *camera, nm_float2 size, nm_float3 shift) {
    float near = camera->clip_start, far = camera->clip_end, depth = far - near;
    if (depth == 0)
        return NM_MAT4_IDENTITY;
    nm_mat4 m = {{{2 / size.x}, {0, 2 / size.y}}};
    if (camera->orthographic) {
        m.m[2][2] = -2 / depth;
        nm_mat4_set_column(&m, 3, (nm_float3){-2 * shift.x, -2 * shift.y, -(far + near) / depth});
        m.m[3][3] = 1;
    } else {
        nm_mat4_set_column(&m, 2, (nm_float3){2 * shift.x, 2 * shift.y, -(far + near) / depth});
        m.m[2][3] = -1;
        m.m[3][2] = -2 * near * far / depth;
    }
    return m;
}

static bool give_info(nm_call *call) {
    const nm_object *object = nm_in_block(call, 0);
    const nm_camera *camera = object ? object->camera : NULL;
    if (!camera)
        return true;
    // The picture's sides, in lengths of the one that the sensor fits.
    bool fits_width =
        camera->sensor_fit == NM_FIT_AUTO ? camera->aspect_ratio >= 1 : camera->sensor_fit == NM_FIT_HORIZONTAL;
    nm_float2 sides = fits_width ? (nm_float2){1, 1 / camera->aspect_ratio} : (nm_float2){camera->aspect_ratio, 1};
    float sensor = camera->sensor_fit == NM_FIT_VERTICAL ? camera->sensor_height : camera->sensor_width;
    float view = camera->orthographic ? camera->ortho_scale : sensor / camera->lens;
    nm_float3 shift = {camera->shift_x / sides.x, camera->shift_y / sides.y};
    nm_out(call, OUT_PROJECTION,
           NM_VALUE(NM_MATRIX, matrix, projection(camera, (nm_float2){view * sides.x, view * sides.y}, shift)));
    nm_out(call, OUT_LENS, NM_VALUE(NM_FLOAT, f, camera->lens));
    nm_out(call, OUT_SENSOR, NM_VALUE(NM_VECTOR, vector, {sensor * sides.x, sensor * sides.y}));
    nm_out(call, OUT_SHIFT, NM_VALUE(NM_VECTOR, vector, shift));
    nm_out(call, OUT_NEAR, NM_VALUE(NM_FLOAT, f, camera->clip_start));
    nm_out(call, OUT_FAR, NM_VALUE(NM_FLOAT, f, camera->clip_end));
    nm_out(call, OUT_FOCUS, NM_VALUE(NM_FLOAT, f, camera->focus_distance));
    nm_out(call, OUT_ORTHOGRAPHIC, NM_VALUE(NM_BOOL, i, camera->orthographic));
    return nm_out(call, OUT_SCALE, NM_VALUE(NM_FLOAT, f, camera->ortho_scale));
}

NM_NODE(GeometryNodeCameraInfo, .label = "Camera Info", .description = "Reads a camera's projection and lens.",
        .inputs = NM_LIST(info_inputs), .outputs = NM_LIST(info_outputs), .run = give_info);
