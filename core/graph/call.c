#include "core/graph/call.h"

const char *nm_in_string(const nm_call *call, int socket) {
    const char *text = nm_in_block(call, socket);
    return text ? text : "";
}

const nm_geometry *nm_in_geometry(const nm_call *call, int socket) {
    static const nm_geometry empty;
    const nm_geometry *geometry = nm_in_block(call, socket);
    return geometry ? geometry : &empty;
}

int nm_in_menu(const nm_call *call, int socket) {
    nm_options options = call->node->inputs[socket].menu;
    for (int i = 0; i < options.count; i++) {
        if (options.names[i] && nm_menu_id(options.names[i]) == nm_in(call, socket)->as.menu.id)
            return i;
    }
    return -1;
}

nm_value nm_take_input(nm_call *call, int socket) {
    nm_value *input = call->inputs[socket];
    if (!call->last_use[socket])
        return nm_value_share(input);
    nm_value taken = *input;
    *input = nm_value_default(taken.type);
    return taken;
}

nm_geometry *nm_take_geometry(nm_call *call, int socket) {
    NM_AUTO nm_geometry *geometry = (nm_geometry *)nm_take_input(call, socket).as.block;
    NM_TRY(nm_geometry_edit(call->ctx, &geometry));
    return NM_TAKE(geometry);
}

bool nm_out_geometry(nm_call *call, int socket, nm_geometry *geometry) {
    return geometry && nm_out(call, socket, NM_VALUE(NM_GEOMETRY, block, geometry));
}

bool nm_out_component(nm_call *call, int socket, nm_component *component) {
    return nm_out_geometry(call, socket, nm_geometry_of(call->ctx, component));
}

const nm_name *nm_out_attribute(nm_call *call, int socket) {
    NM_TRY(nm_wanted(call, socket));
    NM_AUTO const nm_name *name = nm_name_anonymous(call->ctx);
    NM_TRY(name && nm_field_anonymous(call->ctx, &call->outputs[socket], name, call->node->outputs[socket].type));
    return name; // the field holds it now
}

bool nm_warn(nm_call *call, nm_severity severity, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    nm_add_warning(call->ctx, &call->node->place, severity, format, arguments);
    va_end(arguments);
    return true;
}
