#include "tests/fuzz/node_chance.h"

#include "core/graph/registry.h"
#include "tests/properties/dice.h"
#include "tests/properties/literals.h"

#include <string.h>

json_t *literal_for(const nm_port *port) {
    json_t *list = port->list ? json_array() : NULL;
    for (int count = list ? below(4) : 0; count > 0; count--)
        json_array_append_new(list, any_literal(port->type, port->menu));
    return list ? list : any_literal(port->type, port->menu);
}

json_t *any_setting_or_mode(const nm_setting *setting) {
    if (setting->is_item_list || setting->options.count == 0)
        return any_setting(setting);
    json_t *option = any_literal(NM_MENU, setting->options);
    return setting->type == NM_INT ? json_pack("[oo]", option, any_literal(NM_MENU, setting->options)) : option;
}

const char *any_key(const json_t *object) {
    void *member = json_object_iter((json_t *)object);
    for (int index = below(json_object_size(object)); index > 0; index--)
        member = json_object_iter_next((json_t *)object, member);
    return json_object_iter_key(member);
}

static json_t *node_of(const nm_node_type *type, const json_t *groups) {
    json_t *node = json_pack("{ss}", "type", type->name);
    for (int i = 0; i < type->settings.count; i++) {
        const nm_setting *setting = &type->settings.at[i];
        if (strcmp(setting->name, "group") == 0)
            json_object_set_new(node, "group", json_string(any_key(groups)));
        else if (!setting->paired && !ONE_IN(4))
            json_object_set_new(node, setting->name, any_setting_or_mode(setting));
    }
    return node;
}

void add_any_node(json_t *nodes, const char *id, const json_t *groups) {
    const nm_node_type *type = NULL;
    bool wants_control = ONE_IN(6);
    while (!type || (type->role != NM_ROLE_CALL) != wants_control || type->role > NM_ROLE_ZONE_INPUT)
        type = nm_node_type_at(below(nm_node_type_count()));
    json_t *node = node_of(type, groups);
    json_object_set_new(nodes, id, node);
    if (!type->pair)
        return;
    json_t *end = json_sprintf("%s end", id);
    json_object_set_new(node, "paired_output", end);
    json_object_set_new(nodes, json_string_value(end), node_of(nm_node_type_find(type->pair), groups));
}
