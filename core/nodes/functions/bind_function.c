// Its inputs after the first are those of its function; see proto/graph/bindings.c.
#include "core/fields/list.h"
#include "core/graph/contract.h"
#include "core/nodes/node.h"

enum { FUNCTION, FIRST_BINDING };

static const nm_setting settings[] = {{"group", NM_STRING}};
static const nm_socket inputs[] = {{"Function", NM_CLOSURE}};
static const nm_socket outputs[] = {{"Function", NM_CLOSURE}};

// A literal on a socket with no type comes as a list of all that it can be read as.
static const nm_value *choose_reading(const nm_list *readings, const nm_socket *socket) {
    const nm_value *values = readings->data;
    for (int i = 0; i < readings->count; i++) {
        if (values[i].type == socket->type && values[i].is_list == socket->list)
            return &values[i];
    }
    return NULL;
}

static bool bind(nm_call *call, nm_closure *closure, int socket) {
    const nm_port *port = &call->node->inputs[socket];
    int index = call->node->group ? socket - FIRST_BINDING : nm_closure_input(call->ctx, closure, port->label);
    NM_TRY(index >= 0);
    const nm_parameter *input = &closure->group->inputs[index];
    const nm_socket *wanted = &input->socket;
    const nm_value *value = nm_in(call, socket);
    bool is_untyped_literal = !port->type && port->origin.literal;
    if (is_untyped_literal)
        value = choose_reading(value->as.list, wanted);
    if (!value || !nm_link_converts(value->type, wanted->type) || (wanted->list && !value->is_list))
        return nm_fail(call->ctx, NM_FUNCTION_MISMATCH,
                       "The input '%s' of the function %s, takes %s%s, but is given %s.", input->name,
                       nm_closure_describe(closure).text, nm_types[wanted->type].name, wanted->list ? "[]" : "",
                       value ? nm_types[value->type].name : "a literal of another type");
    nm_value_release(&closure->values[index]);
    return nm_check_argument(call->ctx, input, value) &&
           nm_value_convert(call->ctx, &closure->values[index], wanted->type, value);
}

static bool run(nm_call *call) {
    const nm_node *node = call->node;
    const nm_closure *base = nm_in_block(call, FUNCTION);
    if (!node->group && !base)
        return true;
    NM_AUTO nm_closure *closure =
        node->group ? nm_closure_new(call->ctx, node->group, 0) : nm_closure_copy(call->ctx, base);
    NM_TRY(closure);
    if (node->group)
        closure->bound_at = node->place;
    for (int i = FIRST_BINDING; i < node->input_count; i++)
        NM_TRY(node->inputs[i].origin.kind == NM_FROM_DEFAULT || bind(call, closure, i));
    closure->bound_at = node->place;
    nm_release(NM_TAKE(closure->pointer));
    return nm_out(call, 0, NM_VALUE(NM_CLOSURE, block, NM_TAKE(closure)));
}

NM_NODE(BindFunction, .label = "Bind Function",
        .description = "Makes a function of a group, or takes a function, and binds values to some of its inputs.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run,
        .foldable = true, .role = NM_ROLE_BIND_FUNCTION);
