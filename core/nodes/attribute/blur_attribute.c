#include "core/kernels/blur.h"
#include "core/nodes/node.h"

static const nm_setting settings[] = {
    {"data_type",
     NM_MENU,
     NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_INT] = "INT", [NM_VECTOR] = "FLOAT_VECTOR", [NM_COLOR] = "FLOAT_COLOR"),
     {.i = NM_FLOAT}},
};

enum { IN_VALUE, IN_ITERATIONS, IN_WEIGHT };
static const nm_socket inputs[] = {
    [IN_VALUE] = {"Value", .type_from = "data_type", .field = true},
    [IN_ITERATIONS] = {"Iterations", NM_INT, {.i = 1}},
    [IN_WEIGHT] = {"Weight", NM_FLOAT, {.f = 1}, .field = true},
};
static const nm_socket outputs[] = {{"Value", .type_from = "data_type"}};

enum { VALUE, WEIGHT };

static bool read_blurred(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    NM_AUTO const void *values = nm_evaluate_array(ctx, scope, &source->arguments[VALUE]);
    NM_TRY(values);
    out->step = 1;
    if (scope->size == 1 || !nm_can_blur(scope->component->kind, scope->domain))
        return (out->data = NM_TAKE(values));
    NM_AUTO_COLUMN weights = {0};
    return nm_evaluate_column(ctx, &weights, scope, &source->arguments[WEIGHT]) &&
           (out->data =
                nm_blurred(ctx, scope->component, scope->domain, source->type, values, weights, source->option));
}

static bool run(nm_call *call) {
    nm_source source = {read_blurred, nm_setting_int(call, 0), .option = nm_in_int(call, IN_ITERATIONS),
                        .arguments = {[VALUE] = *nm_in(call, IN_VALUE), [WEIGHT] = *nm_in(call, IN_WEIGHT)}};
    return nm_field_from_source(call->ctx, call->outputs, &source);
}

NM_NODE(GeometryNodeBlurAttribute, .label = "Blur Attribute",
        .description = "Mixes a field's value on each element with those of its neighbours.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run,
        .foldable = true);
