#include "tests/properties/graphs.h"

#include "core/graph/ports.h"
#include "core/graph/registry.h"
#include "proto/reader.h"
#include "tests/properties/dice.h"
#include "tests/properties/literals.h"
#include "tests/properties/modes.h"

#include <string.h>

enum { MOST_DEPTH = 2, MOST_OFFERS = 32, HELPER_TRIES = 6 };

// Of the group `Body`, which every node that takes a group or a function is given.
#define INTERFACE "[{'name': 'Geometry', 'type': 'geometry'}, {'name': 'Value', 'type': 'float'}]"

// The group that is being written.
typedef struct scope {
    json_t *nodes;
    struct {
        nm_type type;
        json_t *link;      // borrowed from `links`
    } offers[MOST_OFFERS]; // the inputs of the group or the zone, for nodes to read
    int offer_count;
    json_t *links;
    bool is_body;
    bool needs_scene;
} scope;

// A node in a scope, with the sockets that its settings give it.
typedef struct placed {
    json_t *json;         // borrowed
    const nm_node *ports; // in `probe`
    const nm_graph *probe;
} placed;

static void release_placed(placed *node) {
    nm_release(node->probe);
}
#define AUTO_PLACED __attribute__((cleanup(release_placed))) placed

static json_t *source_of(scope *in, nm_type type, bool takes_field, nm_options menu, int depth);

static json_t *group_of(json_t *nodes) {
    return json_pack("{so so sO}", "inputs", quoted(INTERFACE), "outputs", quoted(INTERFACE), "nodes", nodes);
}

// Takes the node, and gives a link to its first output.
static json_t *add(scope *in, json_t *node) {
    json_t *id = json_sprintf("n%zu", json_object_size(in->nodes));
    json_object_set_new(in->nodes, json_string_value(id), node);
    return json_pack("{so}", "node", id);
}

static json_t *link_to(const placed *node, const nm_port *port) {
    int position = 0;
    for (const nm_port *earlier = node->ports->outputs; earlier < port; earlier++)
        position += nm_port_is_available(earlier);
    return json_pack("{ss si}", "node", node->ports->place.node, "socket", position);
}

static void offer(scope *in, nm_type type, json_t *link) {
    json_array_append_new(in->links, link);
    if (in->offer_count < MOST_OFFERS) {
        in->offers[in->offer_count].type = type;
        in->offers[in->offer_count++].link = link;
    }
}

static json_t *node_in_mode(const nm_node_type *type, int mode) {
    json_t *node = json_pack("{ss s{}}", "type", type->name, "inputs");
    modes all;
    list_modes(&all, type);
    for (int i = 0; i < all.axis_count; i++)
        json_object_set_new(all.axes[i].setting ? node : json_object_get(node, "inputs"), all.axes[i].name,
                            spell_choice(&all.axes[i], choice_in(&all, mode, i)));
    for (int i = 0; i < type->settings.count; i++) {
        const nm_setting *setting = &type->settings.at[i];
        if (setting->paired || json_object_get(node, setting->name))
            continue;
        json_t *value = strcmp(setting->name, "group") == 0       ? json_string("Body")
                        : strcmp(setting->name, "parameter") == 0 ? json_string("Value")
                        : strcmp(setting->name, "signature") == 0
                            ? quoted("{'inputs': " INTERFACE ", 'outputs': " INTERFACE "}")
                            : any_setting(setting);
        if (value)
            json_object_set_new(node, setting->name, value);
    }
    return node;
}

static int any_mode(const nm_node_type *type) {
    modes all;
    list_modes(&all, type);
    return below(all.count);
}

// The reader of graphs says which sockets a node has. `ports` is NULL if it refuses the settings.
static placed probe(json_t *nodes, const char *id) {
    json_auto_t *none = json_object(), *bare = json_deep_copy(nodes);
    for (void *member = json_object_iter(bare); member; member = json_object_iter_next(bare, member))
        json_object_del(json_object_iter_value(member), "inputs");
    json_auto_t *document =
        json_pack("{ss s{so so}}", "main", "Main", "groups", "Main", group_of(bare), "Body", group_of(none));
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    placed node = {json_object_get(nodes, id), .probe = nm_read_graph(ctx, &(size_t){0}, document, NULL, NULL)};
    nm_ctx_destroy(ctx);
    for (int i = 0; node.probe && i < node.probe->main->node_count; i++) {
        const nm_node *read = &node.probe->main->nodes[i];
        if (strcmp(read->place.node, id) == 0 && !read->problem)
            node.ports = read;
    }
    return node;
}

static json_t *list_of(nm_type type, nm_options menu) {
    json_t *list = json_array();
    for (int count = below(5); count > 0; count--)
        json_array_append_new(list, type == NM_CLOSURE ? quoted("{'group': 'Body'}") : any_literal(type, menu));
    return list;
}

static json_t *source_for(scope *in, const nm_node *node, const nm_port *port, int depth) {
    bool is_function = node->type->kernel || node->type->pick_kernel || node->type->regroups;
    bool takes_field = is_function || port->declared->field || port->declared->dynamic;
    nm_type type = port->type ? port->type : NM_FLOAT;
    if (port->declared->multi) {
        json_t *links = json_array();
        for (int count = below(4); count > 0 && !port->list; count--)
            json_array_append_new(links, source_of(in, type, takes_field, port->menu, depth));
        return links;
    }
    if (port->list || (port->declared->dynamic && !ONE_IN(4) && strstr(node->type->name, "List")))
        return list_of(type, port->menu);
    if (type == NM_STRING && strcmp(port->id, "Path") == 0 && ONE_IN(2)) {
        in->needs_scene = true;
        return file_name_for(node->type);
    }
    return type != NM_GEOMETRY && ONE_IN(4) ? json_null() : source_of(in, type, takes_field, port->menu, depth);
}

// Keeps the menus that the mode has chosen.
static void wire(scope *in, const placed *node, int depth) {
    json_t *chosen = json_object_get(node->json, "inputs"), *inputs = json_array();
    for (int i = 0; node->ports && i < node->ports->input_count; i++) {
        const nm_port *port = &node->ports->inputs[i];
        json_t *menu = json_object_get(chosen, port->id);
        if (nm_port_is_available(port))
            json_array_append_new(inputs, menu ? json_incref(menu) : source_for(in, node->ports, port, depth));
    }
    json_object_set_new(node->json, "inputs", inputs);
}

static placed place(scope *in, const nm_node_type *type, int mode) {
    json_t *node = node_in_mode(type, mode);
    json_auto_t *link = add(in, node);
    const char *id = json_string_value(json_object_get(link, "node"));
    json_auto_t *alone = json_pack("{sO}", id, node);
    return probe(alone, id);
}

static const nm_node_type *any_giver_of(nm_type type) {
    for (int tries = 0; tries < 4 * nm_node_type_count(); tries++) {
        const nm_node_type *giver = nm_node_type_at(below(nm_node_type_count()));
        for (int i = 0; giver->role == NM_ROLE_CALL && i < giver->outputs.count; i++) {
            if (giver->outputs.at[i].type == type && !giver->outputs.at[i].list)
                return giver;
        }
    }
    return NULL;
}

// Another node's output, or NULL.
static json_t *helper_for(scope *in, nm_type type, int depth) {
    const nm_node_type *giver = any_giver_of(type);
    NM_TRY(giver);
    AUTO_PLACED node = place(in, giver, any_mode(giver));
    wire(in, &node, depth + 1);
    for (int tries = 0; node.ports && node.ports->output_count > 0 && tries < HELPER_TRIES; tries++) {
        const nm_port *port = &node.ports->outputs[below(node.ports->output_count)];
        if (nm_port_is_available(port) && port->type == type && !port->list)
            return link_to(&node, port);
    }
    return NULL;
}

// A few literals, taking turns from element to element.
static json_t *alternating_field(scope *in, nm_type type, nm_options menu) {
    int count = 2 + below(4);
    json_t *index = add(in, quoted("{'type': 'InputIndex'}"));
    json_t *turn =
        add(in, json_pack("{ss ss s[oi]}", "type", "IntegerMath", "operation", "MODULO", "inputs", index, count));
    json_t *inputs = json_pack("[o]", turn), *items = json_array();
    while (count-- > 0) {
        json_array_append_new(inputs, any_literal(type, menu));
        json_array_append_new(items, json_object());
    }
    return add(in, json_pack("{ss ss so so}", "type", "IndexSwitch", "data_type", nm_types[type].socket_name,
                             "index_switch_items", items, "inputs", inputs));
}

// Enough elements for the paths that share work between threads.
static json_t *large_geometry(scope *in) {
    static const char *const forms[] = {"MeshToCurve", "MeshToPoints", "SetID", "SetID"};
    json_t *grid = add(in, quoted("{'type': 'MeshGrid', 'inputs': [9, 9, 130, 200]}"));
    json_t *offset = alternating_field(in, NM_VECTOR, (nm_options){0});
    json_t *moved =
        add(in, json_pack("{ss s{so so}}", "type", "SetPosition", "inputs", "Geometry", grid, "Offset", offset));
    return add(in, json_pack("{ss s[o]}", "type", ANY_OF(forms), "inputs", moved));
}

static json_t *source_of(scope *in, nm_type type, bool takes_field, nm_options menu, int depth) {
    for (int i = 0, first = below(MOST_OFFERS); i < in->offer_count; i++) {
        int index = (first + i) % in->offer_count;
        if (in->offers[index].type == type && ONE_IN(2))
            return json_incref(in->offers[index].link);
    }
    if (type == NM_CLOSURE && !in->is_body)
        return json_pack("{ss s{so}}", "group", "Body", "bind", "Value", any_literal(NM_FLOAT, menu));
    if (type == NM_GEOMETRY && depth == 0 && ONE_IN(100))
        return large_geometry(in);
    if (takes_field && nm_can_be_field(type) && type != NM_MENU && ONE_IN(2))
        return alternating_field(in, type, menu);
    bool is_computed = type == NM_BUNDLE || ((takes_field || type == NM_GEOMETRY) && type != NM_MENU && ONE_IN(4));
    json_t *link = is_computed && depth < MOST_DEPTH ? helper_for(in, type, depth) : NULL;
    return link ? link : any_literal(type, menu);
}

// Gives the zone's output node.
static placed place_zone(scope *in, const nm_node_type *start_type, const nm_node_type *end_type, int end_mode) {
    json_t *start_json = node_in_mode(start_type, 0);
    json_object_set_new(start_json, "paired_output", json_string("end"));
    json_auto_t *zone = json_pack("{so so}", "start", start_json, "end", node_in_mode(end_type, end_mode));
    json_object_update(in->nodes, zone);
    AUTO_PLACED start = probe(zone, "start");
    placed end = probe(zone, "end");
    wire(in, &start, 0);
    for (int i = 0; start.ports && i < start.ports->output_count; i++) {
        if (nm_port_is_available(&start.ports->outputs[i]))
            offer(in, start.ports->outputs[i].type, link_to(&start, &start.ports->outputs[i]));
    }
    wire(in, &end, 0);
    in->offer_count = 0;
    return end;
}

static placed place_subject(scope *in, const nm_node_type *type, int mode) {
    if (type->pair)
        return place_zone(in, type, nm_node_type_find(type->pair), any_mode(nm_node_type_find(type->pair)));
    for (int i = 0; type->role > NM_ROLE_ZONE_INPUT && i < nm_node_type_count(); i++) {
        if (nm_node_type_at(i)->pair && strcmp(nm_node_type_at(i)->pair, type->name) == 0)
            return place_zone(in, nm_node_type_at(i), type, mode);
    }
    placed node = place(in, type, mode);
    wire(in, &node, 0);
    return node;
}

// Takes both links.
static json_t *store(scope *in, json_t *geometry, json_t *value, nm_type type, const char *name) {
    if (type == NM_STRING) {
        value = add(in, json_pack("{ss s[o]}", "type", "StringLength", "inputs", value));
        type = NM_INT;
    }
    return add(in, json_pack("{ss ss ss s{so ss so}}", "type", "StoreNamedAttribute", "data_type",
                             nm_types[type].attribute_name, "domain", nm_domain_names[ONE_IN(3) ? 0 : below(NM_LAYER)],
                             "inputs", "Geometry", geometry, "Name", name, "Value", value));
}

// Links to the node's geometry outputs, the first with its fields stored on it. Its other outputs go in `items`.
static json_t *consume(scope *in, const placed *node, json_t *items, json_t *item_links) {
    json_t *geometries = json_array();
    int count = node->ports ? node->ports->output_count : 0;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < count; i++) {
            const nm_port *port = &node->ports->outputs[i];
            nm_type type = port->type ? port->type : NM_FLOAT;
            bool is_geometry = type == NM_GEOMETRY && !port->list && !port->declared->list;
            if (!nm_port_is_available(port) || is_geometry != (pass == 0) || (i > 0 && ONE_IN(5)))
                continue;
            if (is_geometry) {
                json_array_append_new(geometries, link_to(node, port));
                continue;
            }
            if (type == NM_INT_VECTOR) // which no item can have
                continue;
            json_array_append_new(
                items, json_pack("{so ss}", "name", json_sprintf("%d", i), "socket_type", nm_types[type].socket_name));
            json_array_append_new(item_links, link_to(node, port));
            if (!nm_can_be_field(type) || type == NM_MENU || port->list || port->declared->list)
                continue;
            if (json_array_size(geometries) == 0)
                json_array_append_new(geometries, source_of(in, NM_GEOMETRY, false, port->menu, 0));
            json_t *canvas = json_incref(json_array_get(geometries, 0));
            json_array_set_new(geometries, 0, store(in, canvas, link_to(node, port), type, port->id));
        }
    }
    return geometries;
}

// The node in whose group this one belongs, or NULL.
static const nm_node_type *host_of(const nm_node_type *type) {
    if (type->role == NM_ROLE_GROUP_INPUT || type->role == NM_ROLE_GROUP_OUTPUT)
        return nm_node_type_find("Group");
    if (type->role == NM_ROLE_REASSIGN || strcmp(type->name, "BreakCondition") == 0)
        return nm_node_type_find("ListLoop");
    if (type->role == NM_ROLE_ELEMENT_GEOMETRY || type->role == NM_ROLE_AT_ELEMENT)
        return nm_node_type_find("GeometryLoop");
    return type->role >= NM_ROLE_ITERATION && type->role <= NM_ROLE_LOOP_BREAK ? nm_node_type_find("Loop") : NULL;
}

static json_t *body_with(const nm_node_type *guest, int mode) {
    json_auto_t *nodes = json_object(), *links = json_array(), *unread = json_array();
    scope in = {nodes, .links = links, .is_body = true};
    offer(&in, NM_GEOMETRY, quoted("{'input': 'Geometry'}"));
    offer(&in, NM_FLOAT, quoted("{'input': 'Value'}"));
    AUTO_PLACED node = guest ? place_subject(&in, guest, mode) : (placed){0};
    json_t *geometries = consume(&in, &node, unread, unread);
    json_array_append_new(geometries, source_of(&in, NM_GEOMETRY, false, (nm_options){0}, 1));
    json_t *joined = add(&in, json_pack("{ss s[o]}", "type", "JoinGeometry", "inputs", geometries));
    json_t *group = group_of(nodes), *outputs = json_object_get(group, "outputs");
    json_object_set_new(json_array_get(outputs, 0), "value", joined);
    json_object_set_new(json_array_get(outputs, 1), "value", source_of(&in, NM_FLOAT, true, (nm_options){0}, 1));
    return group;
}

json_t *graph_around(const nm_node_type *type, int mode) {
    json_auto_t *nodes = json_object(), *links = json_array(), *none = json_object();
    scope in = {nodes, .links = links};
    const nm_node_type *host = host_of(type);
    AUTO_PLACED node = host ? place_subject(&in, host, any_mode(host)) : place_subject(&in, type, mode);
    NM_TRY(node.ports);
    json_t *items = json_array(), *item_links = json_array(), *outputs = json_array();
    json_auto_t *geometries = consume(&in, &node, items, item_links);
    for (size_t i = 0; i < json_array_size(geometries); i++)
        json_array_append_new(outputs, json_pack("{so ss sO}", "name", json_sprintf("Geometry %zu", i), "type",
                                                 "geometry", "value", json_array_get(geometries, i)));
    if (node.ports->output_count > 0 && node.ports->outputs[0].type == NM_INT_VECTOR)
        json_array_append_new(outputs, json_pack("{ss ss so}", "name", "Whole", "type", "int_vector", "value",
                                                 link_to(&node, node.ports->outputs)));
    json_t *bundle =
        add(&in, json_pack("{ss so so}", "type", "NodeCombineBundle", "bundle_items", items, "inputs", item_links));
    json_array_append_new(outputs, json_pack("{ss ss so}", "name", "Values", "type", "bundle", "value", bundle));

    json_t *body = type->role == NM_ROLE_CALL ? group_of(none) : body_with(host ? type : NULL, mode);
    json_t *document = json_pack("{ss s{s{sO so} so}}", "main", "Main", "groups", "Main", "nodes", nodes, "outputs",
                                 outputs, "Body", body);
    if (in.needs_scene || ONE_IN(6))
        add_scene(document);
    return document;
}
