#include "core/base/transform.h"
#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { PRIMARY, SECONDARY };
static const nm_setting settings[] = {
    [PRIMARY] = {"primary_axis", NM_MENU, NM_OPTIONS("X", "Y", "Z"), {.i = 2}},
    [SECONDARY] = {"secondary_axis", NM_MENU, NM_OPTIONS("X", "Y", "Z")},
};
static const nm_socket inputs[] = {
    [PRIMARY] = {"Primary Axis", NM_VECTOR, {.vector = {0, 0, 1}}},
    [SECONDARY] = {"Secondary Axis", NM_VECTOR, {.vector = {1, 0, 0}}},
};
static const nm_socket outputs[] = {{"Rotation", NM_ROTATION}};

static nm_float3 any_perpendicular(nm_float3 a) {
    if (a.x != -a.y)
        return (nm_float3){-a.y, a.x, 0};
    return a.x != -a.z ? (nm_float3){-a.z, 0, a.x} : (nm_float3){0, -a.z, a.y};
}

// Orthonormal and right-handed, with x along the primary axis and y as near the secondary as it can be.
static nm_mat3 frame_of(nm_float3 primary, nm_float3 secondary) {
    nm_float3 x = nm_normalize(primary), y;
    if (nm_points_somewhere(x) && nm_points_somewhere(secondary)) {
        nm_float3 z = nm_cross(x, secondary);
        z = nm_normalize(nm_points_somewhere(z) ? z : any_perpendicular(x));
        return (nm_mat3){x, nm_cross(z, x), z};
    }
    if (nm_points_somewhere(x)) {
        y = nm_normalize(any_perpendicular(x));
    } else {
        y = nm_normalize(secondary);
        x = nm_normalize(any_perpendicular(y));
    }
    return (nm_mat3){x, y, nm_cross(x, y)};
}

static nm_quat rotation_of(int primary_axis, nm_float3 primary, int secondary_axis, nm_float3 secondary) {
    if (primary_axis == secondary_axis ||
        (!nm_points_somewhere(nm_normalize(primary)) && !nm_points_somewhere(secondary)))
        return NM_QUAT_IDENTITY;
    nm_mat3 frame = frame_of(primary, secondary);
    nm_float3 columns[3];
    columns[primary_axis] = frame.x;
    columns[secondary_axis] = frame.y;
    columns[3 - primary_axis - secondary_axis] =
        (primary_axis + 1) % 3 == secondary_axis ? frame.z : nm_negate(frame.z);
    nm_quat rotation = nm_quat_from_mat3(&(nm_mat3){columns[0], columns[1], columns[2]});
    return isnan(rotation.w + rotation.x + rotation.y + rotation.z) ? NM_QUAT_IDENTITY : rotation;
}

static void from_axes(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++)
        NM_PUT(batch, 0, nm_quat, i,
               rotation_of(batch->settings[PRIMARY].as.i, NM_GET(batch, PRIMARY, nm_float3, i),
                           batch->settings[SECONDARY].as.i, NM_GET(batch, SECONDARY, nm_float3, i)));
}

NM_NODE(FunctionNodeAxesToRotation, .label = "Axes to Rotation",
        .description = "Makes a rotation that points one axis exactly and another as well as it can.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = from_axes);
