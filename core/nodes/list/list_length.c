#include "core/nodes/list/list.h"

static const nm_setting settings[] = {NM_ITEM_TYPE_SETTING("data_type")};
static const nm_socket inputs[] = {{"List", .type_from = "data_type", .dynamic = true}};
static const nm_socket outputs[] = {{"Length", NM_INT, .single = true}};

static bool run(nm_call *call) {
    return nm_out(call, 0, NM_VALUE(NM_INT, i, nm_list_count(nm_in_list(call, 0))));
}

NM_NODE(GeometryNodeListLength, .label = "List Length", .description = "Counts the items of a list.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
