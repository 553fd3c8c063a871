#include "core/geometry/domains.h"
#include "core/nodes/node.h"

enum { DOMAIN, DATA_TYPE };
static const nm_setting settings[] = {
    [DOMAIN] = {"domain", NM_MENU, NM_DOMAIN_OPTIONS},
    [DATA_TYPE] = {"data_type", NM_MENU, NM_FIELD_TYPE_OPTIONS, {.i = NM_FLOAT}},
};

static const nm_socket inputs[] = {{"Value", .type_from = "data_type", .field = true}};
static const nm_socket outputs[] = {{"Value", .type_from = "data_type"}};

static bool read_on_domain(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    nm_scope origin = nm_scope_of(scope->component, source->option);
    if (origin.size == 0)
        return true;
    NM_AUTO const void *values = nm_evaluate_array(ctx, &origin, &source->arguments[0]);
    NM_TRY(values);
    *out = (nm_column){nm_adapt_domain(ctx, scope->component, source->type, values, origin.domain, scope->domain), 1};
    return out->data;
}

static bool run(nm_call *call) {
    nm_source source = {read_on_domain, nm_setting_int(call, DATA_TYPE), .option = nm_setting_int(call, DOMAIN),
                        .arguments = {*nm_in(call, 0)}};
    return nm_field_from_source(call->ctx, call->outputs, &source);
}

NM_NODE(GeometryNodeFieldOnDomain, .label = "Evaluate on Domain",
        .description = "Evaluates a field on one domain, and interpolates it to the domain that reads it.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run,
        .foldable = true);
