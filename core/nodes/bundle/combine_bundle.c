// Combine Bundle and Separate Bundle. An item's key is its socket's label.
#include "core/fields/bundle.h"
#include "core/nodes/node.h"

static const nm_setting settings[] = {{"bundle_items", .is_item_list = true}, {"define_signature", NM_BOOL}};
static const nm_socket items[] = {{"Item_", .items = "bundle_items", .dynamic = true}};
static const nm_socket whole[] = {{"Bundle", NM_BUNDLE}};

static bool combine(nm_call *call) {
    NM_AUTO nm_bundle *bundle = NULL;
    NM_TRY(nm_bundle_edit(call->ctx, &bundle));
    for (int i = 0; i < call->node->input_count; i++)
        NM_TRY(nm_bundle_put(call->ctx, &bundle, call->node->inputs[i].label, nm_take_input(call, i)));
    return nm_out(call, 0, NM_VALUE(NM_BUNDLE, block, NM_TAKE(bundle)));
}

NM_NODE(NodeCombineBundle, .label = "Combine Bundle", .description = "Puts values together under their names.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(items), .outputs = NM_LIST(whole), .run = combine);

static bool separate_item(nm_call *call, const nm_bundle *bundle, int output) {
    const nm_port *port = &call->node->outputs[output];
    const nm_value *item = nm_bundle_get(bundle, port->label);
    if (!item)
        return nm_warn(call, NM_SEVERITY_ERROR, "Value not found in bundle: \"%s\"", port->label);
    const char *from = nm_types[item->type].name, *to = nm_types[port->type].name;
    if (!nm_link_converts(item->type, port->type))
        return nm_warn(call, NM_SEVERITY_ERROR, "Conversion not supported when separating bundle: \"%s\" (%s to %s)",
                       port->label, from, to);
    if (item->type != port->type)
        nm_warn(call, NM_SEVERITY_INFO, "Implicit type conversion when separating bundle: \"%s\" (%s to %s)",
                port->label, from, to);
    return !nm_wanted(call, output) || nm_value_convert(call->ctx, &call->outputs[output], port->type, item);
}

static bool separate(nm_call *call) {
    const nm_bundle *bundle = nm_in_block(call, 0);
    for (int i = 0; bundle && i < call->node->output_count; i++)
        NM_TRY(separate_item(call, bundle, i));
    return true;
}

NM_NODE(NodeSeparateBundle, .label = "Separate Bundle", .description = "Gives the items of a bundle by their names.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(whole), .outputs = NM_LIST(items), .run = separate);
