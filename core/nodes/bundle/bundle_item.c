// Get Bundle Item and Store Bundle Item, which go by a path.
#include "core/fields/bundle.h"
#include "core/nodes/list/list.h"

static const nm_setting settings[] = {NM_ITEM_TYPE_SETTING("socket_type"), NM_STRUCTURE_TYPE_SETTING};

enum { IN_BUNDLE, IN_PATH, IN_REMOVE, IN_ITEM = IN_REMOVE };
enum { OUT_BUNDLE, OUT_ITEM, OUT_EXISTS };

// NULL if it is empty or invalid.
static const char *read_path(nm_call *call) {
    const char *path = nm_in_string(call, IN_PATH);
    if (nm_bundle_path_is_valid(path))
        return path;
    if (*path)
        nm_warn(call, NM_SEVERITY_WARNING, "Invalid bundle path");
    return NULL;
}

// Where the node keeps the bundle that it hands on, to change it there.
static nm_bundle **pass_on(nm_call *call) {
    nm_out(call, OUT_BUNDLE, nm_take_input(call, IN_BUNDLE));
    return (nm_bundle **)&call->outputs[OUT_BUNDLE].as.block;
}

static const nm_socket get_inputs[] = {
    [IN_BUNDLE] = {"Bundle", NM_BUNDLE},
    [IN_PATH] = {"Path", NM_STRING},
    [IN_REMOVE] = {"Remove", NM_BOOL},
};
static const nm_socket get_outputs[] = {
    [OUT_BUNDLE] = {"Bundle", NM_BUNDLE},
    [OUT_ITEM] = {"Item", .type_from = "socket_type", .dynamic = true},
    [OUT_EXISTS] = {"Exists", NM_BOOL, .single = true},
};

static bool get(nm_call *call) {
    nm_bundle **bundle = pass_on(call);
    const char *path = *bundle ? read_path(call) : NULL;
    if (!path)
        return true;
    const nm_value *item = nm_bundle_at(*bundle, path);
    nm_type type = call->node->outputs[OUT_ITEM].type;
    if (!item)
        return nm_wanted(call, OUT_EXISTS) || nm_warn(call, NM_SEVERITY_WARNING, "Bundle path not found");
    if (!nm_link_converts(item->type, type))
        return nm_warn(call, NM_SEVERITY_ERROR, "Cannot implicitly convert item to the selected type");
    nm_out(call, OUT_EXISTS, NM_VALUE(NM_BOOL, i, true));
    NM_TRY(nm_value_convert(call->ctx, &call->outputs[OUT_ITEM], type, item));
    return !nm_in_bool(call, IN_REMOVE) || nm_bundle_remove(call->ctx, bundle, path);
}

NM_NODE(NodeGetBundleItem, .label = "Get Bundle Item", .description = "Gives the item at a path, and can remove it.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(get_inputs), .outputs = NM_LIST(get_outputs), .run = get);

static const nm_socket store_inputs[] = {
    [IN_BUNDLE] = {"Bundle", NM_BUNDLE},
    [IN_PATH] = {"Path", NM_STRING},
    [IN_ITEM] = {"Item", .type_from = "socket_type", .dynamic = true},
};
static const nm_socket store_outputs[] = {{"Bundle", NM_BUNDLE}};

static bool store(nm_call *call) {
    nm_bundle **bundle = pass_on(call);
    const char *path = read_path(call);
    return path ? nm_bundle_store(call->ctx, bundle, path, nm_take_input(call, IN_ITEM))
                : nm_bundle_edit(call->ctx, bundle);
}

NM_NODE(NodeStoreBundleItem, .label = "Store Bundle Item",
        .description = "Puts an item at a path, adding the bundles along it.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(store_inputs), .outputs = NM_LIST(store_outputs), .run = store);
