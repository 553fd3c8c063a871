#include "core/nodes/items.h"
#include "core/nodes/list/list.h"

static const nm_setting settings[] = {NM_ITEM_TYPE_SETTING("socket_type"), NM_STRUCTURE_TYPE_SETTING};

enum { IN_LIST, IN_INDEX };
static const nm_socket inputs[] = {
    [IN_LIST] = {"List", .type_from = "socket_type", .dynamic = true},
    [IN_INDEX] = {"Index", NM_INT, .dynamic = true},
};
static const nm_socket outputs[] = {{"Value", .type_from = "socket_type", .dynamic = true}};

// Blender reads such a list at any index without complaint.
static bool is_plain(const nm_value *list) {
    return nm_list_is_table(list) || (list->type == NM_STRING && nm_list_is_flat(list->as.list));
}

static bool get_one(nm_call *call, const nm_value *list, int index) {
    if (index >= 0 && index < nm_list_count(list->as.list))
        return nm_out(call, 0, nm_list_get(list->as.list, index));
    if (!is_plain(list))
        return nm_warn(call, NM_SEVERITY_ERROR, "Index out of range");
    return list->type == NM_STRING || nm_out(call, 0, nm_value_from_element(list->type, nm_type_default(list->type)));
}

static bool get_many(nm_call *call, const nm_value *list, const nm_list *wanted) {
    int count = nm_list_count(wanted), length = nm_list_count(list->as.list);
    NM_AUTO int32_t *indices = (int32_t *)nm_list_array(call->ctx, wanted);
    NM_TRY(indices && nm_unshare(call->ctx, &indices));
    for (int i = 0; i < count; i++)
        indices[i] = indices[i] < length ? indices[i] : -1;
    return nm_out_list(call, 0, nm_list_gathered(call->ctx, list->as.list, list->type, indices, count));
}

static bool get_string(nm_call *call) {
    const nm_list *strings = nm_in_block(call, IN_LIST);
    int index = nm_in_int(call, IN_INDEX);
    return index < 0 || index >= nm_list_count(strings) || nm_out(call, 0, nm_list_get(strings, index));
}

// The list goes in as one opaque value, so that only the index varies.
static bool look_up_strings(nm_call *call, const nm_value *list) {
    nm_call whole = *call;
    whole.inputs = (nm_value *[]){&NM_VALUE(NM_OPAQUE, block, list->as.list), call->inputs[IN_INDEX]};
    return nm_map_items(&whole, get_string, NM_COUNT_OF(inputs), 1);
}

static bool run(nm_call *call) {
    const nm_value *list = nm_in(call, IN_LIST), *index = nm_in(call, IN_INDEX);
    if (!list->is_list)
        return true;
    if (nm_value_is_single(index))
        return get_one(call, list, index->as.i);
    if (index->is_list && is_plain(list))
        return get_many(call, list, index->as.list);
    if (index->field && nm_list_is_table(list))
        return nm_list_look_up(call->ctx, call->outputs, list, index, false);
    if (index->field && is_plain(list))
        return look_up_strings(call, list);
    return nm_warn(call, NM_SEVERITY_ERROR, "Index must be a single value");
}

NM_NODE(GeometryNodeListGetItem, .label = "Get List Item",
        .description = "Gives the item of a list at an index, which may be a field or a list.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
