#include "core/nodes/list/list.h"

static const nm_setting settings[] = {{"list_items", .is_item_list = true}};

enum { IN_COUNT, IN_FIRST_FIELD };
static const nm_socket inputs[] = {
    [IN_COUNT] = {"Count", NM_INT, {.i = 1}},
    [IN_FIRST_FIELD] = {"Field_", .items = "list_items", .field = true},
};
static const nm_socket outputs[] = {{"List_", .items = "list_items", NM_LIST_OR_ZERO, .withheld = true}};

static bool run(nm_call *call) {
    int count = nm_in_int(call, IN_COUNT);
    if (count < 0)
        return nm_warn(call, NM_SEVERITY_ERROR, "Count must not be negative");
    for (int item = 0; item < call->node->output_count; item++) {
        if (nm_wanted(call, item))
            nm_out(call, item, nm_take_input(call, IN_FIRST_FIELD + item));
    }
    return nm_evaluate_lists(call->ctx, call->outputs, call->node->output_count, &(nm_scope){.size = count});
}

NM_NODE(GeometryNodeFieldToList, .label = "Field to List",
        .description = "Lists the values of fields for the indices up to a count.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
