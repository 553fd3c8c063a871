// The nodes that sum up a field within groups of elements.
#include "core/geometry/domains.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/group_statistics.h"
#include "core/nodes/node.h"

enum { DATA_TYPE, DOMAIN };
#define SETTINGS(...)                                                                                                  \
    {                                                                                                                  \
        [DATA_TYPE] = {"data_type",                                                                                    \
                       NM_MENU,                                                                                        \
                       NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_VECTOR] = "FLOAT_VECTOR", __VA_ARGS__),                    \
                       {.i = NM_FLOAT}},                                                                               \
        [DOMAIN] = {"domain", NM_MENU, NM_DOMAIN_OPTIONS},                                                             \
    }
static const nm_setting total_settings[] = SETTINGS([NM_INT] = "INT", [NM_MATRIX] = "TRANSFORM");
static const nm_setting extreme_settings[] = SETTINGS([NM_INT] = "INT");
static const nm_setting mean_settings[] = SETTINGS();

#define GROUP_INPUT                                                                                                    \
    { "Group Index", NM_INT, .label = "Group ID", .field = true }
static const nm_socket inputs[] = {{"Value", .type_from = "data_type", .field = true}, GROUP_INPUT};
static const nm_socket total_inputs[] = {
    {"Value", NM_FLOAT, {.f = 1}, .when = "data_type=FLOAT", .field = true},
    {"Value", NM_INT, {.i = 1}, .when = "data_type=INT", .field = true},
    {"Value", NM_VECTOR, {.vector = {1, 1, 1}}, .when = "data_type=FLOAT_VECTOR", .field = true},
    {"Value", NM_MATRIX, .when = "data_type=TRANSFORM", .field = true},
    GROUP_INPUT,
};

// Each list is in the order of nm_statistic.
#define OUTPUT(id)                                                                                                     \
    { id, .type_from = "data_type" }
static const nm_socket total_outputs[] = {OUTPUT("Leading"), OUTPUT("Trailing"), OUTPUT("Total")};
static const nm_socket extreme_outputs[] = {OUTPUT("Min"), OUTPUT("Max")};
static const nm_socket mean_outputs[] = {OUTPUT("Mean"), OUTPUT("Median")};
static const nm_socket variance_outputs[] = {OUTPUT("Standard Deviation"), OUTPUT("Variance")};

// Whether every element of the scope touches one on the domain `from`, so that a single value there holds for all.
static bool find_if_all_touch(nm_ctx *ctx, bool *all_touch, const nm_scope *scope, nm_domain from) {
    const nm_mesh *mesh = scope->component;
    *all_touch = true;
    if (mesh->kind != NM_MESH || from == NM_POINT || from == scope->domain ||
        (scope->domain != NM_POINT && scope->domain != NM_EDGE))
        return true;
    NM_AUTO const nm_groups *touched = scope->domain == NM_EDGE ? nm_edge_corners(ctx, mesh)
                                       : from == NM_EDGE        ? nm_vert_edges(ctx, mesh)
                                                                : nm_vert_corners(ctx, mesh);
    NM_TRY(touched);
    for (int i = 0; i < touched->count; i++)
        *all_touch &= touched->offsets[i] < touched->offsets[i + 1];
    return true;
}

// The source's option holds both the statistic and the domain.
static bool read_statistic(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    nm_scope origin = nm_scope_of(scope->component, source->option % NM_DOMAIN_COUNT);
    if (origin.size == 0)
        return true;
    NM_AUTO_COLUMN values = {0};
    NM_AUTO_COLUMN ids = {0};
    NM_AUTO_COLUMN results = {0};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&values, &ids}, &origin, NULL,
                               (const nm_value *[]){&source->arguments[0], &source->arguments[1]}, 2) &&
           nm_group_statistic(ctx, &results, source->option / NM_DOMAIN_COUNT, source->type, values, ids, origin.size));
    bool stays_as_it_is = origin.domain == scope->domain;
    NM_TRY(results.step || find_if_all_touch(ctx, &stays_as_it_is, scope, origin.domain));
    if (stays_as_it_is) {
        *out = (nm_column){nm_retain(results.data), results.step};
        return true;
    }
    NM_AUTO const void *array = nm_column_array(ctx, source->type, results, origin.size);
    NM_TRY(array);
    *out = (nm_column){nm_adapt_domain(ctx, scope->component, source->type, array, origin.domain, scope->domain), 1};
    return out->data;
}

static bool give_statistics(nm_call *call, nm_statistic first) {
    const nm_node_type *type = call->node->type;
    int value = 0;
    while (nm_in(call, value)->type == NM_NONE)
        value++;
    nm_source source = {read_statistic, nm_setting_int(call, DATA_TYPE),
                        .arguments = {*nm_in(call, value), *nm_in(call, type->inputs.count - 1)}};
    for (int i = 0; i < type->outputs.count; i++) {
        source.option = ((int)first + i) * NM_DOMAIN_COUNT + nm_setting_int(call, DOMAIN);
        NM_TRY(nm_field_from_source(call->ctx, &call->outputs[i], &source));
    }
    return true;
}

static bool give_totals(nm_call *call) {
    return give_statistics(call, NM_LEADING_TOTAL);
}

static bool give_extremes(nm_call *call) {
    return give_statistics(call, NM_MINIMUM);
}

static bool give_averages(nm_call *call) {
    return give_statistics(call, NM_MEAN);
}

static bool give_spread(nm_call *call) {
    return give_statistics(call, NM_STANDARD_DEVIATION);
}

NM_NODE(GeometryNodeAccumulateField, .label = "Accumulate Field",
        .description = "Gives the running total of a field within each group of elements.",
        .settings = NM_LIST(total_settings), .inputs = NM_LIST(total_inputs), .outputs = NM_LIST(total_outputs),
        .run = give_totals, .foldable = true);

NM_NODE(GeometryNodeFieldMinAndMax, .label = "Field Min & Max",
        .description = "Gives the least and the greatest value of a field within each group of elements.",
        .settings = NM_LIST(extreme_settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(extreme_outputs),
        .run = give_extremes, .foldable = true);

NM_NODE(GeometryNodeFieldAverage, .label = "Field Average",
        .description = "Gives the mean and the median of a field within each group of elements.",
        .difference = "For the median, NaN counts as the greatest value. In Blender its place is arbitrary.",
        .settings = NM_LIST(mean_settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(mean_outputs),
        .run = give_averages, .foldable = true);

NM_NODE(GeometryNodeFieldVariance, .label = "Field Variance",
        .description = "Gives the standard deviation and the variance of a field within each group of elements.",
        .settings = NM_LIST(mean_settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(variance_outputs),
        .run = give_spread, .foldable = true);
