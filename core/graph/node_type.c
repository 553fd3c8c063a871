#include "core/graph/node_type.h"

#include <string.h>

static nm_value initial_value(nm_type type, const nm_data *initial) {
    nm_quat first = initial->rotation;
    bool unset = first.w == 0 && first.x == 0 && first.y == 0 && first.z == 0;
    return unset || nm_type_is_counted(type) ? nm_value_default(type) : (nm_value){.type = type, .as = *initial};
}

nm_value nm_socket_initial(const nm_socket *socket, nm_type type) {
    if (socket->list)
        return NM_LIST_VALUE(type, NULL);
    if (type == NM_MENU)
        return nm_menu_value(socket->options.count ? socket->options.names[socket->initial.i] : "");
    if (type == NM_COLOR && (socket->type_from || socket->items)) // Blender's for a socket of any type
        return NM_VALUE(NM_COLOR, color, {0.8f, 0.8f, 0.8f, 1});
    return initial_value(type, &socket->initial);
}

nm_value nm_setting_initial(const nm_setting *setting) {
    if (setting->is_item_list)
        return NM_VALUE(NM_INT, i, setting->initial.i);
    if (setting->options.count && setting->type == NM_MENU)
        return NM_VALUE(NM_MENU, menu, {setting->initial.i, setting->options.names[setting->initial.i]});
    return setting->type == NM_MENU ? nm_menu_value("") : initial_value(setting->type, &setting->initial);
}

int nm_option_find(nm_options options, const char *name) {
    for (int i = 0; i < options.count; i++) {
        if (options.names[i] && strcmp(options.names[i], name) == 0)
            return i;
    }
    return -1;
}

const char *nm_option_suggest(nm_suggestion *suggestion, nm_options options) {
    for (int i = 0; i < options.count; i++)
        nm_suggestion_offer(suggestion, options.names[i]);
    return nm_suggestion_text(suggestion);
}

static bool spells(const char *text, size_t length, const char *name) {
    return strncmp(text, name, length) == 0 && name[length] == '\0';
}

static int find_setting(const nm_node_type *type, const char *name, size_t length) {
    for (int i = 0; i < type->settings.count; i++) {
        if (spells(name, length, type->settings.at[i].name))
            return i;
    }
    return -1;
}

int nm_setting_find(const nm_node_type *type, const char *name) {
    return find_setting(type, name, strlen(name));
}

// One "name=A|B" or "name!=A|B", and moves past it.
static bool condition_holds(const char **text, const nm_node_type *type, const nm_value *settings) {
    size_t length = strcspn(*text, "!=");
    int setting = find_setting(type, *text, length);
    bool negated = (*text)[length] == '!';
    const char *present = "";
    if (setting >= 0 && settings[setting].type == NM_MENU)
        present = settings[setting].as.menu.name;
    else if (setting >= 0)
        present = settings[setting].as.i ? "true" : "false";
    bool listed = false;
    for (*text += length + negated; **text == '=' || **text == '|'; *text += length) {
        length = strcspn(++*text, "| ;");
        listed |= spells(*text, length, present);
    }
    return listed != negated;
}

nm_type nm_socket_type(const nm_socket *socket, const nm_node_type *type, const nm_value *settings) {
    bool available = true;
    for (const char *text = socket->when; text && *text && !(*text == ';' && available);) {
        if (*text == ';' || *text == ' ')
            available |= *text++ == ';';
        else
            available &= condition_holds(&text, type, settings);
    }
    if (!available)
        return NM_NONE;
    if (!socket->type_from)
        return socket->type;
    nm_type chosen = (nm_type)settings[nm_setting_find(type, socket->type_from)].as.i;
    return nm_types[chosen].socket_type ? nm_types[chosen].socket_type : chosen;
}
