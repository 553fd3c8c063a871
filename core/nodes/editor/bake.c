#include "core/nodes/node.h"

static const nm_setting settings[] = {{"bake_items", .is_item_list = true}};
static const nm_socket inputs[] = {{"Item_", .items = "bake_items", .dynamic = true}};
static const nm_socket outputs[] = {{"Item_", .items = "bake_items", .dynamic = true}};

static bool run(nm_call *call) {
    for (int item = 0; item < call->node->output_count; item++)
        nm_out(call, item, nm_take_input(call, item));
    return true;
}

NM_NODE(GeometryNodeBake, .label = "Bake", .description = "Hands on its items, as in Blender when nothing is baked.",
        .difference = "An attribute captured before the node can still be read after it without being one of its "
                      "items; in Blender it reads as zero.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
