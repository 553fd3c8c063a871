#include "core/graph/cycles.h"

typedef struct visit {
    enum { UNSEEN, OPEN, CLOSED } state;
    int next_input;
    int reader; // the node to go back to, or -1
} visit;

static bool refuse_link(nm_ctx *ctx, const nm_group *group, const nm_node *reader, const nm_origin *origin) {
    nm_fail(ctx, NM_CYCLE, "The links form a cycle: '%s' depends on its own result.",
            group->nodes[origin->index].place.node);
    nm_error *error = nm_ctx_error(ctx);
    nm_text_copy(error->pointer, sizeof error->pointer, origin->pointer);
    return nm_blame(ctx, &reader->place);
}

static bool walk_upstream(nm_ctx *ctx, const nm_group *group, visit *visits, int start) {
    visits[start] = (visit){OPEN, .reader = -1};
    for (int at = start; at >= 0;) {
        const nm_node *node = &group->nodes[at];
        if (visits[at].next_input == node->input_count) {
            NM_TRY(nm_poll(ctx));
            visits[at].state = CLOSED;
            at = visits[at].reader;
            continue;
        }
        const nm_origin *origin = &node->inputs[visits[at].next_input++].origin;
        if (origin->kind != NM_FROM_NODE || visits[origin->index].state == CLOSED)
            continue;
        if (visits[origin->index].state == OPEN)
            return refuse_link(ctx, group, node, origin);
        visits[origin->index] = (visit){OPEN, .reader = at};
        at = origin->index;
    }
    return true;
}

bool nm_check_acyclic(nm_ctx *ctx, const nm_group *group) {
    NM_AUTO visit *visits = NM_NEW_ZEROED(ctx, visit, group->node_count);
    NM_TRY(visits);
    for (int i = 0; i < group->node_count; i++)
        NM_TRY(visits[i].state == CLOSED || walk_upstream(ctx, group, visits, i));
    return true;
}
