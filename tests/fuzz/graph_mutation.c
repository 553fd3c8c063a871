// Edits a request's graph as a person would: a node into a link, another link, another value. The graph is read first,
// so that sockets are known by their types.
#include "core/graph/ports.h"
#include "tests/fuzz/mutation.h"
#include "tests/fuzz/node_chance.h"
#include "tests/fuzz/results.h"

#include <stdio.h>
#include <string.h>

enum { TRIES = 30, OUTPUTS = -1 };

typedef struct editor {
    const nm_graph *graph; // owned
    json_t *request, *document;
    const nm_group *group;
    json_t *group_json, *nodes;
} editor;

// An input of a node, or an output of the group.
typedef struct target {
    int node;
    nm_port port;
    json_t *holder;
    const char *key;
} target;

static json_t *member_or(json_t *object, const char *key, json_t *(*make)(void)) {
    if (!json_object_get(object, key) || json_is_null(json_object_get(object, key)))
        json_object_set_new(object, key, make());
    return json_object_get(object, key);
}

static bool read_group(editor *edit, const char *name) {
    AUTO_WORK *ctx = open_work();
    nm_release(edit->graph);
    NM_TRY(edit->graph = nm_read_graph(ctx, &(size_t){0}, edit->document, NULL, NULL));
    edit->group = edit->graph->main;
    for (int i = 0; name && i < edit->graph->group_count; i++) {
        if (strcmp(edit->graph->groups[i].name, name) == 0)
            edit->group = &edit->graph->groups[i];
    }
    edit->group_json = json_object_get(json_object_get(edit->document, "groups"), edit->group->name);
    edit->nodes = member_or(edit->group_json, "nodes", json_object);
    return true;
}

// The node's member "inputs", rewritten as an object by identifier.
static json_t *inputs_of(const editor *edit, const nm_node *node) {
    json_t *json = json_object_get(edit->nodes, node->place.node), *named = json_object();
    json_t *given = json_object_get(json, "inputs"), *source = NULL;
    int declared = node->input_count - node->link_count;
    if (declared == 1 && node->inputs[0].declared && node->inputs[0].declared->multi && json_array_size(given) > 1)
        json_object_set(named, node->inputs[0].id, given);
    for (int i = 0, port; json_object_size(named) <= (size_t)i && i < (int)json_array_size(given); i++) {
        if ((port = nm_port_at_position(node->inputs, declared, i)) >= 0)
            json_object_set(named, node->inputs[port].id, json_array_get(given, i));
    }
    const char *name = NULL;
    json_object_foreach (given, name, source) {
        int port = nm_port_find(node->inputs, declared, name);
        json_object_set(named, port >= 0 ? node->inputs[port].id : name, source);
    }
    json_object_set_new(json, "inputs", named);
    return named;
}

static bool any_target(const editor *edit, target *out) {
    const nm_group *group = edit->group;
    int index = below(group->node_count + 1) + OUTPUTS;
    if (index == OUTPUTS) {
        int output = below(group->output_count);
        json_t *entry = json_array_get(json_object_get(edit->group_json, "outputs"), output);
        NM_TRY(entry && group->output_count > 0);
        *out = (target){OUTPUTS, nm_port_for_value(&group->outputs[output]), entry, "value"};
        return true;
    }
    const nm_node *node = &group->nodes[index];
    NM_TRY(node->type && node->input_count > 0 && json_object_get(edit->nodes, node->place.node));
    const nm_port *port = &node->inputs[below(node->input_count - node->link_count)];
    *out = (target){index, *port, inputs_of(edit, node), port->id};
    return nm_port_is_available(port);
}

static bool fits(const nm_port *from, const nm_port *to) {
    NM_TRY(nm_port_is_available(from) && nm_port_is_available(to));
    NM_TRY(from->list == to->list || from->declared->dynamic || to->declared->dynamic || ONE_IN(8));
    return from->type == to->type || !from->type || !to->type || (from->type <= NM_COLOR && to->type <= NM_COLOR);
}

static bool depends_on(const nm_group *group, int node, int other, bool *seen) {
    if (node == other || seen[node])
        return node == other;
    seen[node] = true;
    for (int i = 0; i < nm_node_source_count(&group->nodes[node]); i++) {
        nm_origin source = nm_node_source(&group->nodes[node], i);
        if (source.kind == NM_FROM_NODE && depends_on(group, source.index, other, seen))
            return true;
    }
    return false;
}

// NULL unless the output that it tries fits.
static json_t *link_from(const nm_node *node, const nm_port *to) {
    NM_TRY(node->type && node->output_count > 0);
    const nm_port *port = &node->outputs[below(node->output_count)];
    return fits(port, to) ? json_pack("{ss ss}", "node", node->place.node, "socket", port->id) : NULL;
}

// One that makes no cycle through the node `reader`; or NULL.
static json_t *any_link(const nm_group *group, const nm_port *to, int reader) {
    for (int tries = 0; tries < TRIES; tries++) {
        int index = below(group->node_count + group->input_count) - group->input_count;
        if (index < 0) {
            nm_port input = nm_port_for(&group->inputs[-1 - index]);
            if (fits(&input, to))
                return json_pack("{ss}", "input", input.id);
            continue;
        }
        NM_AUTO bool *seen = NM_NEW_ZEROED(harness_ctx(), bool, group->node_count);
        bool is_free = index < group->node_count && !depends_on(group, index, reader, seen);
        json_t *link = is_free ? link_from(&group->nodes[index], to) : NULL;
        if (link)
            return link;
    }
    return NULL;
}

static bool connect(const target *to, json_t *source) {
    json_t *present = json_object_get(to->holder, to->key);
    if (to->port.declared->multi && json_is_array(present) && !ONE_IN(3))
        return json_array_append_new(present, source) == 0;
    return json_object_set_new(to->holder, to->key, source) == 0;
}

// The first input that fits gets `through`, which is what its reader had.
static void fill_inputs(const editor *edit, const nm_node *node, const target *reader, json_t *through) {
    json_t *inputs = inputs_of(edit, node);
    for (const nm_port *port = node->inputs; port < node->inputs + node->input_count; port++) {
        json_t *source = NULL;
        if (through && fits(&reader->port, port) && (reader->port.type == port->type || json_is_object(through)))
            source = json_deep_copy(nm_take_variable(&through));
        else if (nm_port_is_available(port) && (port->type == NM_GEOMETRY || port->list || ONE_IN(4)))
            source = any_link(edit->group, port, reader->node);
        if (!source && nm_port_is_available(port) && ONE_IN(2))
            source = literal_for(port);
        json_object_set_new(inputs, port->id, source);
    }
}

static bool splice(editor *edit, const char *id) {
    NM_AUTO const char *group = nm_string_new(harness_ctx(), edit->group->name);
    NM_TRY(read_group(edit, group));
    const nm_node *first = edit->group->nodes;
    while (strcmp(first->place.node, id) != 0)
        first++;
    const nm_node *last = first->pair >= 0 ? &edit->group->nodes[first->pair] : first;
    NM_TRY(first->type);
    target reader = {OUTPUTS};
    json_t *link = NULL;
    for (int tries = 0; !link && tries < TRIES; tries++) {
        if (any_target(edit, &reader) && reader.node != first - edit->group->nodes && reader.node != first->pair)
            link = link_from(last, &reader.port);
    }
    // Unless it is a node that works where it stands, such as a break.
    NM_TRY(link || first->output_count == 0);
    fill_inputs(edit, first, &reader, link ? json_object_get(reader.holder, reader.key) : NULL);
    for (int i = 0; last != first && i < last->input_count; i++) {
        json_t *inner = NULL;
        for (int tries = 0; !inner && tries < TRIES; tries++)
            inner = link_from(first, &last->inputs[i]);
        json_object_set_new(inputs_of(edit, last), last->inputs[i].id, inner);
    }
    return !link || connect(&reader, link);
}

typedef struct name {
    char text[16];
} name;

static name new_name(void) {
    name made;
    snprintf(made.text, sizeof made.text, "%x", below(1 << 24));
    return made;
}

static bool insert_node(editor *edit) {
    name id = new_name();
    add_any_node(edit->nodes, id.text, json_object_get(edit->document, "groups"));
    return splice(edit, id.text);
}

static bool relink(editor *edit) {
    target to;
    return any_target(edit, &to) && connect(&to, any_link(edit->group, &to.port, to.node));
}

static bool set_literal(editor *edit) {
    target to;
    NM_TRY(any_target(edit, &to));
    json_t *present = json_object_get(to.holder, to.key);
    if (to.port.origin.kind != NM_FROM_LITERAL || !json_is_object(present) || ONE_IN(4))
        return (to.port.origin.kind != NM_FROM_NODE || ONE_IN(4)) && connect(&to, literal_for(&to.port));
    mutate_json(present);
    return true;
}

static bool change_node(editor *edit) {
    NM_TRY(edit->group->node_count > 0);
    const nm_node *node = &edit->group->nodes[below(edit->group->node_count)];
    json_t *json = json_object_get(edit->nodes, node->place.node);
    if (ONE_IN(12))
        return json_object_set_new(json, "mute", json_boolean(!node->muted)) == 0;
    NM_TRY(node->type && node->type->settings.count > 0);
    const nm_setting *setting = &node->type->settings.at[below(node->type->settings.count)];
    json_t *inputs = inputs_of(edit, node);
    for (const nm_port *port = node->inputs; port < node->inputs + node->input_count; port++) {
        const nm_socket *socket = port->declared;
        if ((socket->when && strstr(socket->when, setting->name)) || (socket->items && setting->is_item_list) ||
            (socket->type_from && port->origin.kind == NM_FROM_LITERAL))
            json_object_del(inputs, port->id);
    }
    return !setting->paired && json_object_set_new(json, setting->name, any_setting_or_mode(setting)) == 0;
}

static json_t *type_name(const nm_port *port) {
    const char *text = nm_types[port->type].name;
    return text ? json_sprintf("%s%s", text, port->list ? "[]" : "") : NULL;
}

// A further request, which differs from the one before it in this input or in its frame.
static bool ask_again(editor *edit, const char *input, const nm_port *port) {
    json_t *further = member_or(edit->request, "then", json_array);
    json_t *before = json_array_get(further, json_array_size(further) - 1);
    json_t *next =
        before ? json_deep_copy(before) : json_pack("{sO*}", "inputs", json_object_get(edit->request, "inputs"));
    if (input) {
        json_object_set_new(next, "inputs", json_copy(member_or(next, "inputs", json_object)));
        json_object_set_new(json_object_get(next, "inputs"), input, literal_for(port));
    } else {
        json_object_set_new(next, "frame", json_integer(below(6)));
    }
    if (json_array_size(further) >= 2)
        json_array_remove(further, 0);
    return json_array_append_new(further, next) == 0;
}

static bool expose_input(editor *edit) {
    target to;
    name id = new_name();
    NM_TRY(any_target(edit, &to) && to.port.origin.kind <= NM_FROM_LITERAL && !to.port.declared->multi);
    json_t *entry = json_pack("{ss so sO*}", "name", id.text, "type", type_name(&to.port), "default",
                              json_object_get(to.holder, to.key));
    NM_TRY(json_array_append_new(member_or(edit->group_json, "inputs", json_array), entry) == 0);
    return connect(&to, json_pack("{ss}", "input", id.text)) &&
           (edit->group != edit->graph->main || ask_again(edit, id.text, &to.port));
}

static bool expose_output(editor *edit) {
    target like;
    NM_TRY(any_target(edit, &like));
    json_t *entry = json_pack("{ss so so}", "name", new_name().text, "type", type_name(&like.port), "value",
                              any_link(edit->group, &like.port, OUTPUTS));
    return json_array_append_new(member_or(edit->group_json, "outputs", json_array), entry) == 0;
}

static bool change_request(editor *edit) {
    const nm_group *group = edit->graph->main;
    if (ONE_IN(2)) {
        json_object_set_new(edit->request, "gltf", gltf_options((size_t)below(1000)));
        json_object_set_new(edit->request, "profile", json_boolean(ONE_IN(8)));
        return json_object_set_new(edit->request, "format", json_string(ANY_OF(nm_formats).name)) == 0;
    }
    if (group->input_count == 0 || ONE_IN(4))
        return ask_again(edit, NULL, NULL);
    const nm_parameter *input = &group->inputs[below(group->input_count)];
    nm_port port = nm_port_for(input);
    return ask_again(edit, input->name, &port);
}

static bool open_editor(editor *edit, json_t *request) {
    *edit = (editor){.request = request, .document = json_object_get(request, "graph")};
    NM_TRY(edit->document && read_group(edit, ONE_IN(3) ? NULL : any_key(json_object_get(edit->document, "groups"))));
    for (const nm_node *node = edit->group->nodes; node < edit->group->nodes + edit->group->node_count; node++) {
        if (!node->linked && (!node->type || node->type->role == NM_ROLE_CALL))
            json_object_del(edit->nodes, node->place.node);
    }
    return true;
}

bool mutate_graph(sample *input) {
    static bool (*const edits[])(editor *) = {insert_node,  insert_node,    insert_node,  insert_node, relink,
                                              relink,       set_literal,    set_literal,  set_literal, change_node,
                                              expose_input, change_request, expose_output};
    bool (*change)(editor *) = ANY_OF(edits);
    json_auto_t *request = load_sample(input, 0, input->size);
    NM_AUTO editor edit = {0};
    NM_TRY(request);
    if (!open_editor(&edit, request))
        return mutate_json_sample(input);
    for (int tries = 0; !change(&edit); tries++) {
        // A node that has found no place leaves the document other than it was read.
        if (tries == TRIES || change == insert_node)
            return ONE_IN(TRIES) ? mutate_json_sample(input) : mutate_graph(input);
    }
    return store_sample(input, 0, input->size, request);
}

bool cross_graphs(sample *input, const sample *other) {
    static const char *const callers[] = {"Group", "Group", "Loop", "GeometryLoop"};
    json_auto_t *request = load_sample(input, 0, input->size), *theirs = load_sample(other, 0, other->size);
    json_t *document = json_object_get(theirs, "graph"), *groups = json_object_get(document, "groups");
    const char *main = json_string_value(json_object_get(document, "main"));
    NM_AUTO editor edit = {0};
    NM_TRY(json_object_size(groups) > 0 && open_editor(&edit, request));
    name id = new_name();
    json_t *ours = json_object_get(edit.document, "groups");
    json_object_set(ours, id.text, json_object_get(groups, main ? main : any_key(groups)));
    json_object_update_missing(ours, groups);
    json_object_set_new(edit.document, "main", json_string(edit.graph->main->name));
    json_object_update_missing(edit.document, document);
    json_object_set_new(edit.nodes, id.text, json_pack("{ss ss}", "type", ANY_OF(callers), "group", id.text));
    return splice(&edit, id.text) && store_sample(input, 0, input->size, request);
}
