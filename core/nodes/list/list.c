#include "core/nodes/list/list.h"

bool nm_in_for_each_item(nm_call *call, nm_value *out, int socket, int count) {
    *out = nm_take_input(call, socket);
    return nm_evaluate_lists(call->ctx, out, 1, &(nm_scope){.size = count});
}
