#include "core/fields/rotation_lanes.h"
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

NM_INLINE nm_vf3 any_perpendicular(nm_vf3 a) {
    nm_vf3 otherwise = nm_vf3_select(a.x != -a.z, (nm_vf3){.x = -a.z, .z = a.x}, (nm_vf3){.y = -a.z, .z = a.y});
    return nm_vf3_select(a.x != -a.y, (nm_vf3){-a.y, a.x}, otherwise);
}

// Orthonormal and right-handed, with x along the primary axis, of unit length or none, and y as near the secondary as
// it can be.
static nm_vmat3 frame_of(nm_vf3 x, nm_vf3 secondary) {
    nm_vi has_primary = nm_vf3_points_somewhere(x), has_both = has_primary & nm_vf3_points_somewhere(secondary);
    nm_vf3 z = nm_vf3_cross(x, secondary);
    z = nm_vf3_normalize(nm_vf3_select(nm_vf3_points_somewhere(z), z, any_perpendicular(x)));
    nm_vf3 y = nm_vf3_normalize(nm_vf3_select(has_primary, any_perpendicular(x), secondary));
    x = nm_vf3_select(has_primary, x, nm_vf3_normalize(any_perpendicular(y)));
    return (nm_vmat3){x, nm_vf3_select(has_both, nm_vf3_cross(z, x), y),
                      nm_vf3_select(has_both, z, nm_vf3_cross(x, y))};
}

static nm_vquat rotation_of(int primary_axis, nm_vf3 primary, int secondary_axis, nm_vf3 secondary) {
    const nm_vquat identity = {nm_vf_splat(1)};
    if (primary_axis == secondary_axis)
        return identity;
    primary = nm_vf3_normalize(primary);
    nm_vmat3 frame = frame_of(primary, secondary);
    nm_vf3 columns[3];
    columns[primary_axis] = frame.x;
    columns[secondary_axis] = frame.y;
    columns[3 - primary_axis - secondary_axis] =
        (primary_axis + 1) % 3 == secondary_axis ? frame.z : nm_vf3_negate(frame.z);
    nm_vquat rotation = nm_vquat_from_mat3(&(nm_vmat3){columns[0], columns[1], columns[2]});
    nm_vi is_number = nm_vf_abs(rotation.w + rotation.x + rotation.y + rotation.z) >= 0;
    nm_vi has_axis = nm_vf3_points_somewhere(primary) | nm_vf3_points_somewhere(secondary);
    return nm_vquat_select(has_axis & is_number, rotation, identity);
}

static void from_axes(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vquat(batch, 0, i,
                       rotation_of(batch->settings[PRIMARY].as.i, nm_load_vf3(batch, PRIMARY, i),
                                   batch->settings[SECONDARY].as.i, nm_load_vf3(batch, SECONDARY, i)));
}

NM_NODE(FunctionNodeAxesToRotation, .label = "Axes to Rotation",
        .description = "Makes a rotation that points one axis exactly and another as well as it can.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = from_axes);
