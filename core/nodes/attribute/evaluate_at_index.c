#include "core/fields/lookup.h"
#include "core/nodes/node.h"

enum { DOMAIN, DATA_TYPE };
static const nm_setting settings[] = {
    [DOMAIN] = {"domain", NM_MENU, NM_DOMAIN_OPTIONS},
    [DATA_TYPE] = {"data_type", NM_MENU, NM_FIELD_TYPE_OPTIONS, {.i = NM_FLOAT}},
};

enum { IN_VALUE, IN_INDEX };
static const nm_socket inputs[] = {
    [IN_VALUE] = {"Value", .type_from = "data_type", .field = true},
    [IN_INDEX] = {"Index", NM_INT, .field = true},
};
static const nm_socket outputs[] = {{"Value", .type_from = "data_type"}};

static bool read_at_index(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    nm_scope origin = nm_scope_of(scope->component, source->option);
    NM_AUTO_COLUMN values = {0};
    NM_AUTO_VALUE picked = {0};
    NM_TRY(
        nm_evaluate_column(ctx, &values, &origin, &source->arguments[IN_VALUE]) &&
        nm_field_lookup(ctx, &picked, &(nm_lookup){values, source->type, origin.size}, &source->arguments[IN_INDEX]));
    // An array even for a single index, as in Blender: Delete Geometry can tell.
    *out = (nm_column){nm_evaluate_array(ctx, scope, &picked), 1};
    return out->data != NULL;
}

static bool run(nm_call *call) {
    nm_source source = {read_at_index, nm_setting_int(call, DATA_TYPE), .option = nm_setting_int(call, DOMAIN),
                        .arguments = {*nm_in(call, IN_VALUE), *nm_in(call, IN_INDEX)}};
    return nm_field_from_source(call->ctx, call->outputs, &source);
}

NM_NODE(GeometryNodeFieldAtIndex, .label = "Evaluate at Index",
        .description = "Gives a field's value at another element of the same geometry.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run, .foldable = true);
