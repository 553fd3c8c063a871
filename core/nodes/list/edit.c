// Nodes that change a list: in place, if nothing else reads it afterwards.
#include "core/nodes/list/list.h"

#define LIST_SOCKET(name)                                                                                              \
    { name, .type_from = "data_type", .list = true }

static const nm_setting settings[] = {NM_ITEM_TYPE_SETTING("data_type")};
static const nm_socket outputs[] = {LIST_SOCKET("List")};

enum { IN_LIST };

enum { SET_INDEX = IN_LIST + 1, SET_VALUE };
static const nm_socket set_inputs[] = {
    [IN_LIST] = LIST_SOCKET("List"),
    [SET_INDEX] = {"Index", NM_INT},
    [SET_VALUE] = {"Value", .type_from = "data_type"},
};

static bool set_item(nm_call *call) {
    NM_AUTO nm_list *list = nm_take_list(call, IN_LIST);
    int index = nm_in_int(call, SET_INDEX);
    if (index >= 0 && index < nm_list_count(list))
        NM_TRY(nm_list_set(call->ctx, &list, index, nm_take_input(call, SET_VALUE)));
    else
        nm_warn(call, NM_SEVERITY_WARNING, "The index is outside the list, so no item was set.");
    return nm_out_list(call, 0, NM_TAKE(list));
}

NM_NODE(SetListItem, .label = "Set List Item", .description = "Replaces the item of a list at an index.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(set_inputs), .outputs = NM_LIST(outputs), .run = set_item);

enum { APPEND_VALUE = IN_LIST + 1 };
static const nm_socket append_inputs[] = {
    [IN_LIST] = LIST_SOCKET("List"),
    [APPEND_VALUE] = {"Value", .type_from = "data_type"},
};

static bool append(nm_call *call) {
    NM_AUTO nm_list *list = nm_take_list(call, IN_LIST);
    return nm_list_append(call->ctx, &list, nm_take_input(call, APPEND_VALUE)) && nm_out_list(call, 0, NM_TAKE(list));
}

NM_NODE(AppendToList, .label = "Append to List", .description = "Adds an item at the end of a list.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(append_inputs), .outputs = NM_LIST(outputs), .run = append);

enum { JOIN_OTHER = IN_LIST + 1 };
static const nm_socket join_inputs[] = {[IN_LIST] = LIST_SOCKET("List"), [JOIN_OTHER] = LIST_SOCKET("Other")};

static bool join(nm_call *call) {
    NM_AUTO const nm_list *other = nm_retain(nm_in_list(call, JOIN_OTHER));
    NM_AUTO nm_list *list = nm_take_list(call, IN_LIST);
    return nm_list_extend(call->ctx, &list, other) && nm_out_list(call, 0, NM_TAKE(list));
}

NM_NODE(JoinLists, .label = "Join Lists", .description = "Adds the items of another list at the end of a list.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(join_inputs), .outputs = NM_LIST(outputs), .run = join);

enum { SLICE_START = IN_LIST + 1, SLICE_END };
static const nm_socket slice_inputs[] = {
    [IN_LIST] = LIST_SOCKET("List"),
    [SLICE_START] = {"Start", NM_INT},
    [SLICE_END] = {"End", NM_INT, {.i = INT32_MAX}},
};

static int place_in(int length, int bound) {
    return bound < 0 ? NM_MAX(length + bound, 0) : NM_MIN(bound, length);
}

static bool slice(nm_call *call) {
    NM_AUTO nm_list *list = nm_take_list(call, IN_LIST);
    int start = place_in(nm_list_count(list), nm_in_int(call, SLICE_START));
    int end = place_in(nm_list_count(list), nm_in_int(call, SLICE_END));
    return nm_list_slice(call->ctx, &list, start, NM_MAX(end - start, 0)) && nm_out_list(call, 0, NM_TAKE(list));
}

NM_NODE(SliceList, .label = "Slice List",
        .description = "Keeps the items from Start up to, but without, End; negative bounds count from the end.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(slice_inputs), .outputs = NM_LIST(outputs), .run = slice);
