#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { ITEMS, DOMAIN };
static const nm_setting settings[] = {
    [ITEMS] = {"capture_items", .options = NM_FIELD_TYPE_OPTIONS, .is_item_list = true},
    [DOMAIN] = {"domain", NM_MENU, NM_DOMAIN_OPTIONS},
};

// Each output but the first is what the input at the same place held.
enum { GEOMETRY, SELECTION, FIRST_ITEM };
static const nm_socket inputs[] = {
    [GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [SELECTION] = NM_SELECTION_INPUT,
    [FIRST_ITEM] = {"Value_", .items = "capture_items", .field = true},
};
static const nm_socket outputs[] = {
    [GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [SELECTION] = {"Selection", NM_BOOL},
    [FIRST_ITEM] = {"Attribute_", .items = "capture_items"},
};

// The outputs that something reads.
typedef struct captures {
    const nm_name **names;
    const nm_value **values;
    int count;
} captures;

typedef struct columns {
    int count;
    nm_column at[];
} columns;

static void release_columns(void *block) {
    const columns *list = block;
    for (int i = 0; i < list->count; i++)
        nm_release(list->at[i].data);
}

// The column where it is selected, and the default elsewhere.
static const void *masked_array(nm_ctx *ctx, nm_type type, nm_column column, const nm_mask *mask, int size) {
    if (mask->count == size)
        return nm_column_array(ctx, type, column, size);
    NM_AUTO void *array = nm_array_filled(ctx, type, NULL, size);
    NM_TRY(array && nm_copy_masked(ctx, array, type, column, mask));
    return NM_TAKE(array);
}

static bool capture_on(nm_call *call, nm_component *component, void *data) {
    const captures *all = data;
    nm_ctx *ctx = call->ctx;
    nm_scope scope = nm_scope_of(component, nm_setting_int(call, DOMAIN));
    NM_AUTO_MASK mask = {0};
    NM_AUTO columns *results = nm_alloc_object(ctx, sizeof *results + all->count * sizeof(nm_column), release_columns);
    NM_AUTO nm_column **targets = NM_NEW(ctx, nm_column *, all->count);
    NM_TRY(results && targets && nm_evaluate_selection(ctx, &mask, &scope, nm_in(call, SELECTION)));
    results->count = all->count;
    for (int i = 0; i < all->count; i++)
        targets[i] = &results->at[i];
    NM_TRY(nm_evaluate_columns(ctx, targets, &scope, &mask, all->values, all->count));
    for (int i = 0; i < all->count; i++) {
        nm_type type = all->values[i]->type;
        const void *array = masked_array(ctx, type, results->at[i], &mask, scope.size);
        NM_TRY(nm_attribute_put(ctx, component, all->names[i], scope.domain, type, array));
    }
    return true;
}

static bool run(nm_call *call) {
    static const nm_value selected = {NM_BOOL, .as.i = true};
    int socket_count = call->node->output_count;
    NM_AUTO const nm_name **names = NM_NEW(call->ctx, const nm_name *, socket_count);
    NM_AUTO const nm_value **values = NM_NEW(call->ctx, const nm_value *, socket_count);
    NM_TRY(names && values);
    captures all = {names, values};
    for (int socket = SELECTION; socket < socket_count; socket++) {
        const nm_port *port = &call->node->outputs[socket];
        if (!nm_types[port->type].attribute_name)
            return nm_fail(call->ctx, NM_WRONG_TYPE, "The item '%s' has the type %s, which an attribute cannot have.",
                           port->label, nm_types[port->type].name);
        names[all.count] = nm_out_attribute(call, socket);
        values[all.count] = socket == SELECTION ? &selected : nm_in(call, socket);
        all.count += names[all.count] != NULL;
    }
    NM_TRY(!nm_failed(call->ctx));
    if (all.count == 0 || !nm_wanted(call, GEOMETRY))
        return nm_out(call, GEOMETRY, nm_take_input(call, GEOMETRY));
    return nm_edit_parts_with(call, nm_setting_int(call, DOMAIN), capture_on, &all);
}

NM_NODE(GeometryNodeCaptureAttribute, .label = "Capture Attribute",
        .description = "Keeps the values that fields have now, for later nodes to read.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
