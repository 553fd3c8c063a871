#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { DATA_TYPE, DOMAIN };
static const nm_setting settings[] = {
    [DATA_TYPE] = {"data_type",
                   NM_MENU,
                   NM_OPTIONS(NM_FIELD_TYPE_NAMES, [NM_INT8] = "INT8", [NM_FLOAT2] = "FLOAT2", [NM_FLOAT4] = "FLOAT4",
                              [NM_BYTE_COLOR] = "BYTE_COLOR"),
                   {.i = NM_FLOAT}},
    [DOMAIN] = {"domain", NM_MENU, NM_DOMAIN_OPTIONS},
};

enum { IN_GEOMETRY, IN_SELECTION, IN_NAME, IN_VALUE };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_NAME] = {"Name", NM_STRING},
    [IN_VALUE] = {"Value", .type_from = "data_type", .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool store_on(nm_call *call, nm_component *component, void *data) {
    const nm_store *store = data;
    bool refused = false;
    NM_TRY(nm_store_field(call->ctx, component, store, &refused));
    if (!refused || component->size[store->domain] == 0)
        return true;
    const nm_builtin *builtin = nm_builtin_find(component->kind, store->name);
    if (!builtin)
        return nm_warn(call, NM_SEVERITY_WARNING, "The position of instances is a vector, and cannot be %s",
                       nm_types[store->type].attribute_name);
    return nm_warn(call, NM_SEVERITY_WARNING, "The built-in attribute \"%s\" is %s on %s, and cannot be %s on %s",
                   store->name, nm_types[builtin->type].attribute_name, nm_domain_names[builtin->domain],
                   nm_types[store->type].attribute_name, nm_domain_names[store->domain]);
}

static bool run(nm_call *call) {
    nm_store store = {.name = nm_in_string(call, IN_NAME),
                      .domain = nm_setting_int(call, DOMAIN),
                      .type = nm_setting_int(call, DATA_TYPE),
                      .selection = nm_in(call, IN_SELECTION),
                      .value = nm_in(call, IN_VALUE)};
    bool reserved = nm_is_reserved(store.name);
    if (reserved)
        nm_warn(call, NM_SEVERITY_INFO, "The attribute \"%s\" is internal, and nodes cannot write it", store.name);
    if (reserved || !*store.name)
        return nm_out(call, 0, nm_take_input(call, IN_GEOMETRY));
    return nm_edit_parts_with(call, store.domain, store_on, &store);
}

NM_NODE(GeometryNodeStoreNamedAttribute, .label = "Store Named Attribute",
        .description = "Writes a field to an attribute with a name.",
        .difference = "A 2D vector on part of a quaternion attribute makes the other elements zero; in Blender, two of "
                      "their Euler angles.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
