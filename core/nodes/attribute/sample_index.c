#include "core/fields/lookup.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { DATA_TYPE, DOMAIN, CLAMP };
static const nm_setting settings[] = {
    [DATA_TYPE] = {"data_type", NM_MENU, NM_FIELD_TYPE_OPTIONS, {.i = NM_FLOAT}},
    [DOMAIN] = {"domain", NM_MENU, NM_DOMAIN_OPTIONS},
    [CLAMP] = {"clamp", NM_BOOL},
};

enum { IN_GEOMETRY, IN_VALUE, IN_INDEX };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_VALUE] = {"Value", .type_from = "data_type", .field = true},
    [IN_INDEX] = {"Index", NM_INT, .field = true},
};
static const nm_socket outputs[] = {{"Value", .type_from = "data_type"}};

// Computes the one element alone.
static bool sample_one(nm_call *call, const nm_scope *scope, int32_t index) {
    const nm_value *value = nm_in(call, IN_VALUE);
    if (nm_setting_int(call, CLAMP))
        index = NM_CLAMP(index, 0, scope->size - 1);
    if (index < 0 || index >= scope->size)
        return nm_out(call, 0, nm_value_from_element(value->type, nm_type_default(value->type)));
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_evaluate_columns(call->ctx, (nm_column *[]){&column}, scope, &(nm_mask){&index, 1}, &value, 1));
    const char *element = (const char *)column.data + (size_t)index * column.step * nm_type_size(value->type);
    return nm_out(call, 0, nm_value_from_element(value->type, element));
}

static bool run(nm_call *call) {
    nm_domain domain = nm_setting_int(call, DOMAIN);
    const nm_component *component = nm_first_part_with(nm_in_geometry(call, IN_GEOMETRY), domain);
    if (!component)
        return true;
    nm_scope scope = nm_scope_of(component, domain);
    if (!nm_in(call, IN_INDEX)->field)
        return sample_one(call, &scope, nm_in_int(call, IN_INDEX));
    NM_AUTO_COLUMN values = {0};
    NM_TRY(nm_evaluate_column(call->ctx, &values, &scope, nm_in(call, IN_VALUE)));
    nm_lookup table = {values, nm_setting_int(call, DATA_TYPE), scope.size, nm_setting_int(call, CLAMP)};
    return nm_field_lookup(call->ctx, call->outputs, &table, nm_in(call, IN_INDEX));
}

NM_NODE(GeometryNodeSampleIndex, .label = "Sample Index",
        .description = "Gives a field's value at an index of another geometry.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
