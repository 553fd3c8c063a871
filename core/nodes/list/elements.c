// Between lists and the elements of a geometry.
#include "core/nodes/list/list.h"
#include "core/nodes/parts.h"

// Spelled as for the other list nodes.
#define FIELD_TYPE_SETTING                                                                                             \
    {                                                                                                                  \
        "data_type", NM_MENU,                                                                                          \
            NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_INT] = "INT", [NM_BOOL] = "BOOLEAN", [NM_VECTOR] = "VECTOR",          \
                       [NM_COLOR] = "RGBA", [NM_ROTATION] = "ROTATION", [NM_MATRIX] = "MATRIX"),                       \
        {                                                                                                              \
            .i = NM_FLOAT                                                                                              \
        }                                                                                                              \
    }
enum { DATA_TYPE, DOMAIN };
static const nm_setting capture_settings[] = {
    [DATA_TYPE] = FIELD_TYPE_SETTING,
    [DOMAIN] = {"domain", NM_MENU, NM_DOMAIN_OPTIONS},
};
enum { IN_GEOMETRY, IN_VALUE };
static const nm_socket capture_inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_VALUE] = {"Value", .type_from = "data_type", .field = true},
};
static const nm_socket capture_outputs[] = {{"List", .type_from = "data_type", .list = true}};

// Of the first component that has such elements, as Sample Index does.
static bool capture(nm_call *call) {
    nm_domain domain = nm_setting_int(call, DOMAIN);
    const nm_component *component = nm_first_part_with(nm_in_geometry(call, IN_GEOMETRY), domain);
    if (!component)
        return nm_out_list(call, 0, NULL);
    const nm_value *value = nm_in(call, IN_VALUE);
    nm_scope scope = nm_scope_of(component, domain);
    return nm_out_list(
        call, 0, nm_list_of_array(call->ctx, value->type, nm_evaluate_array(call->ctx, &scope, value), scope.size));
}

NM_NODE(CaptureList, .label = "Capture List",
        .description = "Lists the values of a field on the elements of a geometry.",
        .settings = NM_LIST(capture_settings), .inputs = NM_LIST(capture_inputs), .outputs = NM_LIST(capture_outputs),
        .run = capture);

static const nm_setting field_settings[] = {FIELD_TYPE_SETTING};
enum { IN_LIST, IN_INDEX, IN_REPEAT };
static const nm_socket field_inputs[] = {
    [IN_LIST] = {"List", .type_from = "data_type", .list = true},
    [IN_INDEX] = {"Index", NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true},
    [IN_REPEAT] = {"Repeat", NM_BOOL},
};
static const nm_socket field_outputs[] = {{"Value", .type_from = "data_type"}};

static bool to_field(nm_call *call) {
    return nm_list_look_up(call->ctx, call->outputs, nm_in(call, IN_LIST), nm_in(call, IN_INDEX),
                           nm_in_bool(call, IN_REPEAT));
}

NM_NODE(ListToField, .label = "List to Field",
        .description = "Gives each element its item of a list; past the end that is zero, or the list repeats.",
        .settings = NM_LIST(field_settings), .inputs = NM_LIST(field_inputs), .outputs = NM_LIST(field_outputs),
        .run = to_field);

static const nm_socket edge_inputs[] = {{"Mesh", NM_GEOMETRY}};
static const nm_socket edge_outputs[] = {{"Vertex 1", NM_INT, .list = true}, {"Vertex 2", NM_INT, .list = true}};

static nm_list *edge_ends(nm_ctx *ctx, const nm_mesh *mesh, int end) {
    int count = mesh->size[NM_EDGE];
    NM_AUTO int32_t *vertices = NM_NEW(ctx, int32_t, count);
    for (int i = 0; vertices && i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        vertices[i] = end == 0 ? mesh->edges[i].x : mesh->edges[i].y;
    }
    return nm_list_of_array(ctx, NM_INT, NM_TAKE(vertices), count);
}

static bool list_edges(nm_call *call) {
    const nm_mesh *mesh = nm_part(nm_in_geometry(call, 0), NM_MESH);
    for (int end = 0; end < NM_COUNT_OF(edge_outputs); end++)
        NM_TRY(!nm_wanted(call, end) || nm_out_list(call, end, mesh ? edge_ends(call->ctx, mesh, end) : NULL));
    return true;
}

NM_NODE(EdgeList, .label = "Edge List", .description = "Lists the two vertices of each edge of a mesh.",
        .inputs = NM_LIST(edge_inputs), .outputs = NM_LIST(edge_outputs), .run = list_edges);
