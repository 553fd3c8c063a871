// A gizmo is a handle in Blender's viewport. Without one its geometry is empty, and nothing reads its inputs.
#include "core/nodes/node.h"

static const nm_socket outputs[] = {{"Transform", NM_GEOMETRY}};

static int choose_nothing(const nm_call *call) {
    (void)call;
    return NM_CHOOSE_NONE;
}

static bool run(nm_call *call) {
    (void)call;
    return true;
}

#define COLOR_SETTING                                                                                                  \
    { "color_id", NM_MENU, NM_OPTIONS("PRIMARY", "SECONDARY", "X", "Y", "Z") }

static const nm_setting linear_settings[] = {COLOR_SETTING,
                                             {"draw_style", NM_MENU, NM_OPTIONS("ARROW", "CROSS", "BOX")}};
static const nm_socket linear_inputs[] = {
    {"Value", NM_FLOAT, .multi = true, .lazy = true},
    {"Position", NM_VECTOR, .lazy = true},
    {"Direction", NM_VECTOR, {.vector = {0, 0, 1}}, .lazy = true},
};

NM_NODE(GeometryNodeGizmoLinear, .label = "Linear Gizmo", .description = "Gives an empty geometry outside the editor.",
        .settings = NM_LIST(linear_settings), .inputs = NM_LIST(linear_inputs), .outputs = NM_LIST(outputs), .run = run,
        .choose = choose_nothing, .foldable = true);

static const nm_setting dial_settings[] = {COLOR_SETTING};
static const nm_socket dial_inputs[] = {
    {"Value", NM_FLOAT, .multi = true, .lazy = true},       {"Position", NM_VECTOR, .lazy = true},
    {"Up", NM_VECTOR, {.vector = {0, 0, 1}}, .lazy = true}, {"Screen Space", NM_BOOL, {.i = true}, .lazy = true},
    {"Radius", NM_FLOAT, {.f = 1}, .lazy = true},
};

NM_NODE(GeometryNodeGizmoDial, .label = "Dial Gizmo", .description = "Gives an empty geometry outside the editor.",
        .settings = NM_LIST(dial_settings), .inputs = NM_LIST(dial_inputs), .outputs = NM_LIST(outputs), .run = run,
        .choose = choose_nothing, .foldable = true);

static const nm_setting transform_settings[] = {
    {"use_translation_x", NM_BOOL, .initial.i = true}, {"use_translation_y", NM_BOOL, .initial.i = true},
    {"use_translation_z", NM_BOOL, .initial.i = true}, {"use_rotation_x", NM_BOOL, .initial.i = true},
    {"use_rotation_y", NM_BOOL, .initial.i = true},    {"use_rotation_z", NM_BOOL, .initial.i = true},
    {"use_scale_x", NM_BOOL, .initial.i = true},       {"use_scale_y", NM_BOOL, .initial.i = true},
    {"use_scale_z", NM_BOOL, .initial.i = true},
};
static const nm_socket transform_inputs[] = {
    {"Value", NM_MATRIX, .multi = true, .lazy = true},
    {"Position", NM_VECTOR, .lazy = true},
    {"Rotation", NM_ROTATION, .lazy = true},
};

NM_NODE(GeometryNodeGizmoTransform, .label = "Transform Gizmo",
        .description = "Gives an empty geometry outside the editor.", .settings = NM_LIST(transform_settings),
        .inputs = NM_LIST(transform_inputs), .outputs = NM_LIST(outputs), .run = run, .choose = choose_nothing,
        .foldable = true);
