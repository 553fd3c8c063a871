// Nodes that hand on a value.
#include "core/nodes/node.h"

static const nm_socket value_output[] = {{"Value", .type_from = "data_type", .dynamic = true}};

enum { IN_ENABLE, IN_VALUE };
static const nm_setting enable_settings[] = {{"data_type", NM_MENU, NM_SOCKET_TYPE_OPTIONS, {.i = NM_FLOAT}}};
static const nm_socket enable_inputs[] = {
    [IN_ENABLE] = {"Enable", NM_BOOL},
    [IN_VALUE] = {"Value", .type_from = "data_type", .dynamic = true, .lazy = true},
};

static int choose_if_enabled(const nm_call *call) {
    return nm_in_bool(call, IN_ENABLE) ? IN_VALUE : NM_CHOOSE_NONE;
}

static bool run_enable(nm_call *call) {
    return nm_out(call, 0, nm_take_input(call, IN_VALUE));
}

NM_NODE(NodeEnableOutput, .label = "Enable Output", .description = "Gives its value if enabled, and otherwise zero.",
        .settings = NM_LIST(enable_settings), .inputs = NM_LIST(enable_inputs), .outputs = NM_LIST(value_output),
        .run = run_enable, .choose = choose_if_enabled, .foldable = true);

static const nm_setting conversion_settings[] = {
    {"data_type", NM_MENU, NM_SOCKET_TYPE_OPTIONS, {.i = NM_COLOR}},
    {"socket_idname", NM_STRING}, // Blender's other spelling of data_type
};
static const nm_socket conversion_inputs[] = {
    {"Value", NM_COLOR, {.color = {0, 0, 0, 1}}, .when = "data_type=RGBA", .dynamic = true},
    {"Value", .type_from = "data_type", .when = "data_type!=RGBA", .dynamic = true},
};

// The link into the node has converted already.
static bool run_conversion(nm_call *call) {
    return nm_out(call, 0, nm_take_input(call, nm_in(call, 0)->type == NM_NONE ? 1 : 0));
}

NM_NODE(NodeImplicitConversion, .label = "Implicit Conversion", .description = "Converts a value as a link would.",
        .settings = NM_LIST(conversion_settings), .inputs = NM_LIST(conversion_inputs),
        .outputs = NM_LIST(value_output), .run = run_conversion, .foldable = true);
