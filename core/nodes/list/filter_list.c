#include "core/nodes/list/list.h"

static const nm_setting settings[] = {NM_ITEM_TYPE_SETTING("socket_type")};

enum { IN_LIST, IN_SELECTION };
static const nm_socket inputs[] = {
    [IN_LIST] = {"List", .type_from = "socket_type", .dynamic = true},
    [IN_SELECTION] = {"Selection", NM_BOOL, {.i = true}, .dynamic = true},
};
enum { OUT_SELECTION, OUT_INVERTED };
static const nm_socket outputs[] = {
    [OUT_SELECTION] = {"Selection", .type_from = "socket_type", NM_LIST_OR_ZERO},
    [OUT_INVERTED] = {"Inverted", .type_from = "socket_type", NM_LIST_OR_ZERO},
};

static bool filter(nm_call *call, int output, const nm_list *list, const bool *flags) {
    if (!nm_wanted(call, output))
        return true;
    NM_AUTO_MASK kept = {0};
    NM_TRY(nm_mask_from_flags(call->ctx, &kept, flags, nm_list_count(list), output == OUT_SELECTION));
    if (!kept.indices)
        return nm_out_list(call, output, kept.count ? nm_retain(list) : NULL);
    return nm_out_list(call, output, nm_list_gathered(call->ctx, list, list->type, kept.indices, kept.count));
}

static bool run(nm_call *call) {
    if (!nm_in(call, IN_LIST)->is_list)
        return true;
    const nm_list *list = nm_in_list(call, IN_LIST);
    NM_AUTO_VALUE selection = {0};
    NM_TRY(nm_in_for_each_item(call, &selection, IN_SELECTION, nm_list_count(list)));
    if (nm_list_count(selection.as.list) < nm_list_count(list))
        return nm_warn(call, NM_SEVERITY_ERROR, "\"Selection\" list is too small");
    NM_AUTO const bool *flags = nm_list_array(call->ctx, selection.as.list);
    return flags && filter(call, OUT_SELECTION, list, flags) && filter(call, OUT_INVERTED, list, flags);
}

NM_NODE(GeometryNodeFilterList, .label = "Filter List",
        .description = "Splits a list into the selected items and the others.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
