#include "core/nodes/node.h"

enum { DATA_TYPE };
static const nm_setting settings[] = {[DATA_TYPE] = {"data_type", NM_MENU, NM_FIELD_TYPE_OPTIONS, {.i = NM_FLOAT}}};

enum { IN_NAME };
static const nm_socket inputs[] = {[IN_NAME] = {"Name", NM_STRING}};

enum { OUT_ATTRIBUTE, OUT_EXISTS };
static const nm_socket outputs[] = {
    [OUT_ATTRIBUTE] = {"Attribute", .type_from = "data_type"},
    [OUT_EXISTS] = {"Exists", NM_BOOL},
};

static bool read_exists(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    bool exists = nm_attribute_find(scope->component, source->data);
    return nm_column_single(ctx, out, NM_BOOL, &exists);
}

static bool run(nm_call *call) {
    const char *name = nm_in_string(call, IN_NAME);
    if (!*name)
        return true;
    if (nm_is_reserved(name))
        return nm_warn(call, NM_SEVERITY_INFO, "The attribute \"%s\" is internal, and nodes cannot read it", name);
    nm_source exists = {read_exists, NM_BOOL, .data = nm_in_block(call, IN_NAME)};
    return nm_field_attribute(call->ctx, &call->outputs[OUT_ATTRIBUTE], name, nm_setting_int(call, DATA_TYPE)) &&
           (!nm_wanted(call, OUT_EXISTS) || nm_field_from_source(call->ctx, &call->outputs[OUT_EXISTS], &exists));
}

NM_NODE(GeometryNodeInputNamedAttribute, .label = "Named Attribute", .description = "Reads an attribute by its name.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
