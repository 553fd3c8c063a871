// Nodes about what Blender's editor shows. Those without outputs can never be reached, so they never run.
#include "core/nodes/node.h"

static const nm_setting frame_settings[] = {
    {"label_size", NM_INT, .initial.i = 20},
    {"shrink", NM_BOOL, .initial.i = true},
    {"text", NM_STRING},
};

NM_NODE(NodeFrame, .label = "Frame", .description = "Groups nodes in the editor, and does nothing.",
        .settings = NM_LIST(frame_settings));

static const nm_setting viewer_settings[] = {
    {"domain", NM_MENU, NM_OPTIONS("AUTO", "POINT", "EDGE", "FACE", "CORNER", "CURVE", "INSTANCE", "LAYER")},
    {"ui_shortcut", NM_INT},
    {"viewer_items", .is_item_list = true},
};
static const nm_socket viewer_inputs[] = {{"Item_", .items = "viewer_items", .field = true}};

NM_NODE(GeometryNodeViewer, .label = "Viewer", .description = "Shows values in the editor, and does nothing.",
        .settings = NM_LIST(viewer_settings), .inputs = NM_LIST(viewer_inputs));

static const nm_socket viewport_outputs[] = {{"Is Viewport", NM_BOOL}};

// The geometry to match is the one that the artist sees, which is also what Blender evaluates when it has no window.
static bool run_is_viewport(nm_call *call) {
    return nm_out(call, 0, NM_VALUE(NM_BOOL, i, true));
}

NM_NODE(GeometryNodeIsViewport, .label = "Is Viewport", .description = "Gives true, as in Blender outside a render.",
        .outputs = NM_LIST(viewport_outputs), .run = run_is_viewport, .foldable = true);
