#include "core/graph/cycles.h"

typedef struct visit {
    enum { UNSEEN, OPEN, CLOSED } state;
    int next_input;
    int reader; // the node to go back to, or -1
} visit;

typedef struct walk {
    nm_ctx *ctx;
    const nm_group *group;
    visit *visits;
    int32_t *order;
    int count;
} walk;

static bool refuse_link(const walk *w, const nm_node *reader, const nm_origin *origin) {
    nm_fail(w->ctx, NM_CYCLE, "The links form a cycle: '%s' depends on its own result.",
            w->group->nodes[origin->index].place.node);
    nm_error *error = nm_ctx_error(w->ctx);
    nm_text_copy(error->pointer, sizeof error->pointer, origin->pointer ? origin->pointer : "");
    return nm_blame(w->ctx, &reader->place);
}

static bool walk_upstream(walk *w, int start) {
    visit *visits = w->visits;
    visits[start] = (visit){OPEN, .reader = -1};
    for (int at = start; at >= 0;) {
        const nm_node *node = &w->group->nodes[at];
        if (visits[at].next_input == nm_node_source_count(node)) {
            NM_TRY(nm_poll(w->ctx));
            visits[at].state = CLOSED;
            w->order[w->count++] = at;
            at = visits[at].reader;
            continue;
        }
        const nm_origin origin = nm_node_source(node, visits[at].next_input++);
        if (origin.kind != NM_FROM_NODE || visits[origin.index].state == CLOSED)
            continue;
        if (visits[origin.index].state == OPEN)
            return refuse_link(w, node, &origin);
        visits[origin.index] = (visit){OPEN, .reader = at};
        at = origin.index;
    }
    return true;
}

const int32_t *nm_order_nodes(nm_ctx *ctx, const nm_group *group) {
    NM_AUTO visit *visits = NM_NEW_ZEROED(ctx, visit, group->node_count);
    NM_AUTO int32_t *order = NM_NEW(ctx, int32_t, group->node_count);
    NM_TRY(visits && order);
    walk w = {ctx, group, visits, order};
    for (int i = 0; i < group->node_count; i++)
        NM_TRY(visits[i].state == CLOSED || walk_upstream(&w, i));
    return NM_TAKE(order);
}
