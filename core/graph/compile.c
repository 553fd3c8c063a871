// The front half of the compiler. It works backwards from the main group's outputs, so it never visits a node that
// cannot reach one, and inlines each group call as it meets it. Graphs can be deep, so it keeps a stack of its own:
// a task that needs an uncompiled value pushes a task for it, and is resumed afterwards.
#include "core/graph/builder.h"
#include "core/graph/cycles.h"
#include "core/graph/menus.h"
#include "core/graph/muting.h"

enum { MOST_NESTED_GROUPS = 256, MOST_INLINED_SOCKETS = 2000000 };

// What a socket compiles to.
typedef enum term_kind {
    TERM_UNSEEN,
    TERM_OPERAND,
    TERM_DANGLING, // from a reroute that nothing feeds: the reader counts as unlinked
    TERM_ZERO,     // from a muted node: zero, of whatever type the reader has
    TERM_REFUSED,  // depends on a node that we cannot run, which is an error only if it gets to an output
} term_kind;

typedef struct term {
    term_kind kind;
    int32_t operand;
    const nm_node *refused;
} term;

// One call of a group.
typedef struct instance {
    const nm_group *group;
    struct instance *caller;
    const nm_node *call;
    term *inputs;
    term **outputs;            // for each node, once it is met
    struct instance **callees; // likewise
    term effects;              // waits for the side effects among the first `nodes_searched` nodes
    int nodes_searched;
} instance;

typedef struct task {
    instance *scope;
    term *result;
    int node;   // or -1 for an input of the group
    int socket; // the node's output, or the group's input
    int cursor; // the next input to compile
    bool in_lazy_inputs;
    int choice;
    int32_t *operands;
    const nm_node *refused;
} task;

typedef struct compiler {
    nm_ctx *ctx;
    const nm_graph *graph;
    nm_builder builder;
    nm_arena *arena;
    task *tasks;
    int task_count;
    int64_t socket_count;
    bool *known_acyclic; // for each group
} compiler;

// The functions that give a term return false on failure, or to wait for a task that they have pushed.

static void compiler_release(compiler *c) {
    nm_builder_release(&c->builder);
    nm_release(c->arena);
    nm_release(c->tasks);
}

static void *allocate(compiler *c, int count, size_t size) {
    c->socket_count += count + 1;
    if (c->socket_count <= MOST_INLINED_SOCKETS)
        return nm_arena_alloc(c->ctx, c->arena, count, size);
    nm_fail(c->ctx, NM_LIMIT_EXCEEDED, "With its groups inlined, the graph passes the limit of %d nodes and sockets.",
            MOST_INLINED_SOCKETS);
    return NULL;
}

static instance *instantiate(compiler *c, const nm_group *group, instance *caller, const nm_node *call) {
    int depth = 0;
    for (const instance *outer = caller; outer; outer = outer->caller, depth++) {
        if (outer->group == group) {
            nm_fail(c->ctx, NM_CYCLE, "The group '%s' calls itself.", group->name);
            return NULL;
        }
    }
    if (depth >= MOST_NESTED_GROUPS) {
        nm_fail(c->ctx, NM_LIMIT_EXCEEDED, "Groups nest deeper than the limit of %d.", MOST_NESTED_GROUPS);
        return NULL;
    }
    bool *acyclic = &c->known_acyclic[group - c->graph->groups];
    NM_TRY(*acyclic || (*acyclic = nm_check_acyclic(c->ctx, group)));
    instance *scope = allocate(c, 1, sizeof *scope);
    NM_TRY(scope);
    *scope = (instance){group,
                        caller,
                        call,
                        allocate(c, group->input_count, sizeof(term)),
                        allocate(c, group->node_count, sizeof(term *)),
                        NM_ARENA_NEW(c->ctx, c->arena, instance *, group->node_count)};
    return scope->inputs && scope->outputs && scope->callees ? scope : NULL;
}

static bool fail_at_link(compiler *c, const nm_origin *origin, const nm_place *place) {
    nm_error *error = nm_ctx_error(c->ctx);
    if (origin->pointer && !error->pointer[0])
        nm_text_copy(error->pointer, sizeof error->pointer, origin->pointer);
    return nm_blame(c->ctx, place);
}

static bool follow_link(compiler *c, term *out, instance *scope, const nm_origin *origin) {
    task next = {scope, .node = -1, .socket = origin->index};
    if (origin->kind == NM_FROM_INPUT) {
        next.result = &scope->inputs[origin->index];
    } else {
        const nm_node *node = &scope->group->nodes[origin->index];
        bool refused = node->problem && !node->muted;
        if (refused || origin->socket < 0) {
            *out = (term){refused ? TERM_REFUSED : TERM_ZERO, .refused = node};
            return true;
        }
        term **outputs = &scope->outputs[origin->index];
        NM_TRY(*outputs || (*outputs = allocate(c, node->output_count, sizeof(term))));
        next = (task){scope, *outputs + origin->socket, origin->index, origin->socket};
    }
    *out = *next.result;
    if (out->kind != TERM_UNSEEN)
        return true;
    NM_TRY(NM_RESERVE(c->ctx, c->tasks, c->task_count + 1));
    c->tasks[c->task_count++] = next;
    return false;
}

static bool constant_term(compiler *c, term *out, nm_value value) {
    *out = (term){TERM_OPERAND};
    return nm_build_constant(&c->builder, &out->operand, value);
}

static bool unlinked_term(compiler *c, term *out, const nm_port *port, const nm_place *place) {
    nm_implicit implicit = port->declared->implicit;
    const nm_value *literal = port->origin.literal ? port->origin.literal : port->initial;
    if (port->origin.kind == NM_FROM_LITERAL || (!implicit && literal))
        return constant_term(c, out, nm_value_share(literal));
    if (implicit == NM_IMPLICIT_SCENE_FRAME || implicit == NM_IMPLICIT_SELF_OBJECT) {
        bool frame = implicit == NM_IMPLICIT_SCENE_FRAME;
        nm_step step = {frame ? NM_STEP_FRAME : NM_STEP_SELF, .place = *place};
        *out = (term){TERM_OPERAND};
        return nm_build_step(&c->builder, &out->operand, frame ? NM_FLOAT : NM_OBJECT, step, NULL);
    }
    nm_value value = nm_socket_initial(port->declared, port->type);
    return (!implicit || nm_field_implicit(c->ctx, &value, implicit)) && constant_term(c, out, value);
}

static bool convert(compiler *c, term *value, const nm_port *port, const nm_place *place) {
    if (value->kind == TERM_ZERO)
        return constant_term(c, value, nm_value_default(port->type));
    if (value->kind != TERM_OPERAND)
        return true;
    nm_type type = nm_operand_type(&c->builder, value->operand);
    if (!nm_link_converts(type, port->type)) {
        nm_fail(c->ctx, NM_WRONG_TYPE, "'%s' takes the type %s, but is linked to the type %s.", port->label,
                nm_types[port->type].name, nm_types[type].name);
        return fail_at_link(c, &port->origin, place);
    }
    if (value->operand < 0 && port->menu.names && nm_menu_is_unset(&c->builder.plan->constants[~value->operand]))
        return constant_term(c, value, nm_menu_first(port->menu));
    if (value->operand < 0 &&
        !nm_menu_check(c->ctx, &c->builder.plan->constants[~value->operand], port->menu, port->label))
        return fail_at_link(c, &port->origin, place);
    return nm_build_conversion(&c->builder, &value->operand, port->type, *place);
}

static bool is_link(const nm_origin *origin) {
    return origin->kind == NM_FROM_INPUT || origin->kind == NM_FROM_NODE;
}

// What an input port receives, in its own type: an operand, or a refusal.
static bool port_term(compiler *c, term *out, instance *scope, const nm_port *port, const nm_place *place) {
    *out = (term){TERM_DANGLING};
    NM_TRY(!is_link(&port->origin) || follow_link(c, out, scope, &port->origin));
    NM_TRY(out->kind != TERM_DANGLING || unlinked_term(c, out, port, place));
    return convert(c, out, port, place);
}

static bool require_single(compiler *c, term *value, const nm_port *port, const nm_place *place) {
    return value->kind != TERM_OPERAND || nm_build_single(&c->builder, &value->operand, *place, port->label);
}

static bool wait_for(compiler *c, term *value, term effect, const instance *scope) {
    if (value->kind != TERM_OPERAND || effect.kind != TERM_OPERAND)
        return true;
    nm_step step = {NM_STEP_AFTER, .place = {scope->group->name}, .operand_count = 2};
    return nm_build_step(&c->builder, &value->operand, nm_operand_type(&c->builder, value->operand), step,
                         (int32_t[]){value->operand, effect.operand});
}

// Joins the group's Warning nodes that nothing links to.
static bool gather_side_effects(compiler *c, instance *scope) {
    for (; scope->nodes_searched < scope->group->node_count; scope->nodes_searched++) {
        const nm_node *node = &scope->group->nodes[scope->nodes_searched];
        if (!node->type || node->type->role != NM_ROLE_SIDE_EFFECT || node->linked || node->muted)
            continue;
        term effect;
        NM_TRY(follow_link(c, &effect, scope, &(nm_origin){NM_FROM_NODE, scope->nodes_searched}) &&
               wait_for(c, &scope->effects, effect, scope));
        if (scope->effects.kind != TERM_OPERAND)
            scope->effects = effect;
    }
    return true;
}

static nm_port output_port(const nm_parameter *output) {
    return (nm_port){.declared = &output->socket,
                     .label = output->name,
                     .type = output->socket.type,
                     .initial = &output->initial,
                     .origin = output->origin};
}

static bool group_output_term(compiler *c, term *out, instance *scope, int output) {
    nm_port port = output_port(&scope->group->outputs[output]);
    return gather_side_effects(c, scope) && port_term(c, out, scope, &port, &(nm_place){scope->group->name}) &&
           wait_for(c, out, scope->effects, scope);
}

static bool group_input_term(compiler *c, term *out, const instance *scope, int input) {
    *out = (term){TERM_OPERAND, input};
    if (!scope->call) // the main group's inputs are the first slots
        return true;
    const nm_port *port = &scope->call->inputs[input];
    NM_TRY(port_term(c, out, scope->caller, port, &scope->call->place));
    return port->declared->field || require_single(c, out, port, &scope->call->place);
}

static bool group_call_term(compiler *c, term *out, instance *scope, int node_index, int output) {
    const nm_node *node = &scope->group->nodes[node_index];
    instance **callee = &scope->callees[node_index];
    if (!*callee && !(*callee = instantiate(c, node->group, scope, node)))
        return nm_blame(c->ctx, &node->place);
    return group_output_term(c, out, *callee, output);
}

static bool reroute_term(compiler *c, term *out, instance *scope, const nm_node *node) {
    const nm_origin *origin = &node->inputs[0].origin;
    *out = (term){TERM_DANGLING};
    if (origin->kind == NM_FROM_LITERAL)
        return constant_term(c, out, nm_value_share(origin->literal));
    return !is_link(origin) || follow_link(c, out, scope, origin);
}

static bool muted_term(compiler *c, term *out, instance *scope, const nm_node *node, int output) {
    const nm_port *port = &node->outputs[output];
    *out = (term){TERM_ZERO};
    NM_TRY(port->passes < 0 || port_term(c, out, scope, &node->inputs[port->passes], &node->place));
    if (out->kind == TERM_OPERAND && !nm_link_converts(nm_operand_type(&c->builder, out->operand), port->type))
        *out = (term){TERM_ZERO};
    return convert(c, out, port, &node->place);
}

// The first of the links that suit the reader's type best. A reader without a type of its own prefers geometry.
static bool muted_unknown_term(compiler *c, term *out, task *work, const nm_node *node) {
    term link;
    for (; work->cursor < node->input_count; work->cursor++)
        NM_TRY(follow_link(c, &link, work->scope, &node->inputs[work->cursor].origin));
    nm_type wanted = (nm_type)work->socket;
    *out = (term){TERM_ZERO};
    for (int i = 0, best = 0; i < node->input_count && best < NM_SAME_TYPE; i++) {
        NM_TRY(follow_link(c, &link, work->scope, &node->inputs[i].origin));
        int suitability = link.kind == TERM_REFUSED ? NM_SAME_TYPE : 0; // its type is unknown, so it may be the one
        if (link.kind == TERM_OPERAND) {
            nm_type type = nm_operand_type(&c->builder, link.operand);
            suitability =
                wanted ? nm_mute_suitability(type, wanted) : NM_MAX(nm_mute_suitability(type, NM_GEOMETRY), 1);
        }
        if (suitability > best) {
            best = suitability;
            *out = link;
        }
    }
    return true;
}

// One pass over the node's inputs: those that are not lazy, or the lazy ones that it may choose.
static bool compile_inputs(compiler *c, task *work, const nm_node *node) {
    bool takes_fields = nm_node_has_kernel(node);
    for (; work->cursor < node->input_count; work->cursor++) {
        const nm_port *port = &node->inputs[work->cursor];
        bool placeholder = port->declared->multi && work->cursor < node->input_count - node->link_count;
        bool chosen = work->choice == NM_CHOOSE_ALL || work->choice == work->cursor;
        if (port->type == NM_NONE || placeholder || port->declared->lazy != work->in_lazy_inputs || !chosen)
            continue;
        term value;
        NM_TRY(port_term(c, &value, work->scope, port, &node->place));
        NM_TRY(takes_fields || port->declared->field || require_single(c, &value, port, &node->place));
        if (value.kind == TERM_OPERAND)
            work->operands[work->cursor] = value.operand;
        else if (!work->refused)
            work->refused = value.refused;
    }
    return true;
}

static bool compile_operands(compiler *c, task *work, const nm_node *node) {
    if (!work->operands) {
        work->operands = allocate(c, node->input_count + node->output_count, sizeof(int32_t));
        NM_TRY(work->operands);
        for (int i = 0; i < node->input_count; i++)
            work->operands[i] = c->builder.nothing;
        work->choice = NM_CHOOSE_ALL;
    }
    NM_TRY(compile_inputs(c, work, node));
    if (work->in_lazy_inputs || work->refused || !node->type->choose)
        return true;
    NM_TRY(nm_build_choice(&c->builder, &work->choice, node, work->operands));
    work->in_lazy_inputs = true;
    work->cursor = 0;
    return compile_inputs(c, work, node);
}

// Fills the terms of all the node's outputs.
static bool call_term(compiler *c, term *out, task *work, const nm_node *node) {
    NM_TRY(compile_operands(c, work, node));
    int32_t *outputs = work->operands + node->input_count;
    if (!work->refused) {
        // A switch that is decided folds away, and its first output is the input that it chose.
        int32_t chosen = work->choice >= 0 ? work->operands[work->choice] : c->builder.nothing;
        if (work->choice >= 0)
            work->operands[work->choice] = c->builder.nothing;
        NM_TRY(nm_build_node(&c->builder, outputs, node, work->operands));
        if (work->choice >= 0)
            outputs[0] = chosen;
    }
    term *terms = work->scope->outputs[work->node];
    for (int i = 0; i < node->output_count; i++)
        terms[i] = (term){work->refused ? TERM_REFUSED : TERM_OPERAND, outputs[i], work->refused};
    *out = terms[work->socket];
    return true;
}

static bool task_term(compiler *c, term *out, task *work) {
    if (work->node < 0)
        return group_input_term(c, out, work->scope, work->socket);
    const nm_node *node = &work->scope->group->nodes[work->node];
    if (node->type && node->type->role == NM_ROLE_REROUTE)
        return reroute_term(c, out, work->scope, node);
    if (nm_is_muted_unknown(node))
        return muted_unknown_term(c, out, work, node);
    if (node->muted || !node->type)
        return muted_term(c, out, work->scope, node, work->socket);
    if (node->type->role == NM_ROLE_GROUP)
        return group_call_term(c, out, work->scope, work->node, work->socket);
    return call_term(c, out, work, node);
}

static bool run_tasks(compiler *c) {
    while (c->task_count > 0 && nm_poll(c->ctx)) {
        int top = c->task_count - 1;
        task work = c->tasks[top]; // a copy, since the stack may move
        term result;
        if (task_term(c, &result, &work)) {
            *work.result = result;
            c->task_count--;
        } else {
            c->tasks[top] = work;
        }
    }
    return !nm_failed(c->ctx);
}

static bool compile_result(compiler *c, instance *main, int output) {
    term value;
    while (!group_output_term(c, &value, main, output))
        NM_TRY(run_tasks(c));
    if (value.kind == TERM_REFUSED)
        return nm_fail_with(c->ctx, value.refused->problem);
    nm_port port = output_port(&main->group->outputs[output]);
    NM_TRY(require_single(c, &value, &port, &(nm_place){main->group->name}));
    c->builder.plan->results[output] = value.operand;
    return true;
}

const nm_plan *nm_compile(nm_ctx *ctx, const nm_graph *graph) {
    __attribute__((cleanup(compiler_release))) compiler c = {.ctx = ctx, .graph = graph, .arena = nm_arena_new(ctx)};
    NM_TRY(c.arena && nm_builder_begin(&c.builder, ctx, graph));
    NM_TRY(c.known_acyclic = NM_ARENA_NEW(ctx, c.arena, bool, graph->group_count));
    instance *main = instantiate(&c, graph->main, NULL, NULL);
    NM_TRY(main);
    for (int i = 0; i < graph->main->output_count; i++)
        NM_TRY(compile_result(&c, main, i));
    NM_TRY(nm_menus_trace(ctx, c.builder.plan) && nm_builder_finish(&c.builder));
    return NM_TAKE(c.builder.plan);
}
