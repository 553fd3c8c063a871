#include "core/nodes/node.h"

enum { SETTING_TYPE };
static const nm_setting settings[] = {
    [SETTING_TYPE] =
        {"warning_type", NM_MENU,
         NM_OPTIONS([NM_SEVERITY_ERROR] = "ERROR", [NM_SEVERITY_WARNING] = "WARNING", [NM_SEVERITY_INFO] = "INFO")},
};
enum { IN_SHOW, IN_MESSAGE };
static const nm_socket inputs[] = {
    [IN_SHOW] = {"Show", NM_BOOL, {.i = true}},
    [IN_MESSAGE] = {"Message", NM_STRING},
};
static const nm_socket outputs[] = {{"Show", NM_BOOL}};

static bool run(nm_call *call) {
    if (nm_in_bool(call, IN_SHOW))
        nm_warn(call, (nm_severity)nm_setting_int(call, SETTING_TYPE), "%s", nm_in_string(call, IN_MESSAGE));
    return nm_out(call, 0, nm_take_input(call, IN_SHOW));
}

NM_NODE(GeometryNodeWarning, .label = "Warning", .description = "Adds a message to the result's warnings.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run,
        .role = NM_ROLE_SIDE_EFFECT);
