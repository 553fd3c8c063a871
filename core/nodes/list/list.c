#include "core/nodes/list/list.h"

bool nm_in_for_each_item(nm_call *call, nm_value *out, int socket, int count) {
    *out = nm_take_input(call, socket);
    return nm_evaluate_lists(call->ctx, out, 1, &(nm_scope){.size = count});
}

// Borrowed. An item that is itself a list counts as empty.
static const nm_value *item_of(const nm_value *value, int index, const nm_value *empty) {
    if (!value->is_list)
        return value;
    int count = nm_list_count(value->as.list);
    const nm_value *item = count ? &nm_list_values(value->as.list)[index % count] : empty;
    return item->is_list ? empty : item;
}

bool nm_map_items(const nm_call *call, nm_value *out, nm_type type, nm_item_function *function, int first, int count) {
    const nm_value *a = nm_in(call, first), *b = nm_in(call, first + count - 1);
    if (!a->is_list && !b->is_list) {
        *out = function(call, (const nm_value *[]){a, b});
        return true;
    }
    const nm_value empty = {a->type};
    int length = NM_MAX(nm_list_count(nm_in_list(call, first)), nm_list_count(nm_in_list(call, first + count - 1)));
    NM_AUTO nm_list *results = nm_list_new(call->ctx, type, length);
    NM_TRY(results);
    for (int i = 0; i < length; i++) {
        nm_value result = function(call, (const nm_value *[]){item_of(a, i, &empty), item_of(b, i, &empty)});
        NM_TRY(nm_list_set(call->ctx, &results, i, result) && nm_poll_at(call->ctx, i));
    }
    *out = NM_LIST_VALUE(type, NM_TAKE(results));
    return true;
}
