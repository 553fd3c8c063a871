#include "core/kernels/sort.h"
#include "core/nodes/list/list.h"

static const nm_setting settings[] = {NM_ITEM_TYPE_SETTING("socket_type")};

enum { IN_LIST, IN_SELECTION, IN_GROUP, IN_WEIGHT };
static const nm_socket inputs[] = {
    [IN_LIST] = {"List", .type_from = "socket_type", .dynamic = true},
    [IN_SELECTION] = {"Selection", NM_BOOL, {.i = true}, .dynamic = true},
    [IN_GROUP] = {"Group ID", NM_INT, .dynamic = true},
    [IN_WEIGHT] = {"Sort Weight", NM_FLOAT, .dynamic = true},
};
static const nm_socket outputs[] = {{"List", .type_from = "socket_type", NM_LIST_OR_ZERO}};

// Items past the end of a list of flags are not selected.
static bool select_items(nm_call *call, nm_mask *out, int count) {
    NM_AUTO_VALUE selection = {0};
    NM_TRY(nm_in_for_each_item(call, &selection, IN_SELECTION, count));
    NM_AUTO const bool *flags = nm_list_array(call->ctx, selection.as.list);
    return flags && nm_mask_from_flags(call->ctx, out, flags, NM_MIN(count, nm_list_count(selection.as.list)), true);
}

// A list of another length is ignored.
static bool read_criterion(nm_call *call, nm_column *out, int socket, int count) {
    const nm_value *value = nm_in(call, socket);
    if (!value->is_list)
        return nm_evaluate_column(call->ctx, out, &(nm_scope){.size = count}, value);
    if (nm_list_count(value->as.list) != count)
        return nm_column_single(call->ctx, out, value->type, NULL);
    *out = (nm_column){nm_list_array(call->ctx, value->as.list), 1};
    return out->data != NULL;
}

// The order of the selected items among themselves.
static int32_t *order_selected(nm_call *call, const nm_mask *selected, int count) {
    NM_AUTO_COLUMN groups = {0};
    NM_AUTO_COLUMN weights = {0};
    NM_AUTO uint64_t *keys = NM_NEW(call->ctx, uint64_t, selected->count);
    NM_TRY(keys && read_criterion(call, &groups, IN_GROUP, count) && read_criterion(call, &weights, IN_WEIGHT, count));
    for (int i = 0; i < selected->count; i++) {
        NM_TRY(nm_poll_at(call->ctx, i));
        int item = nm_mask_at(selected, i);
        keys[i] = (uint64_t)nm_int_sort_key(NM_AT(groups, int32_t, item)) << 32 |
                  nm_float_sort_key(NM_AT(weights, float, item));
    }
    return nm_sorted_order(call->ctx, keys, selected->count);
}

static bool run(nm_call *call) {
    if (!nm_in(call, IN_LIST)->is_list)
        return true;
    const nm_list *list = nm_in_list(call, IN_LIST);
    if (nm_list_count(list) < 2)
        return nm_out(call, 0, nm_take_input(call, IN_LIST));
    NM_AUTO_MASK selected = {0};
    NM_TRY(select_items(call, &selected, list->count));
    NM_AUTO const int32_t *order = order_selected(call, &selected, list->count);
    NM_AUTO int32_t *sources = nm_array_indices(call->ctx, list->count);
    NM_TRY(order && sources);
    for (int i = 0; i < selected.count; i++)
        sources[nm_mask_at(&selected, i)] = nm_mask_at(&selected, order[i]);
    return nm_out_list(call, 0, nm_list_gathered(call->ctx, list, list->type, sources, list->count));
}

NM_NODE(GeometryNodeSortList, .label = "Sort List",
        .description = "Sorts the selected items of a list by group, then by weight.", .difference = "NaN sorts last.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
