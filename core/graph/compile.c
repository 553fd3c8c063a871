// The front half of the compiler. It works backwards from the group's outputs, so it never visits a node that cannot
// reach one, and inlines each group call as it meets it. Graphs can be deep, so it keeps a stack of its own: a task
// that needs an uncompiled value pushes a task for it, and is resumed afterwards.
#include "core/base/limits.h"
#include "core/graph/dependence.h"
#include "core/graph/layout.h"
#include "core/graph/lower/lower.h"
#include "core/graph/menus.h"
#include "core/graph/muting.h"
#include "core/graph/ports.h"
#include "core/graph/zones.h"

typedef struct nm_task {
    nm_instance *scope;
    nm_term *result;
    int node;   // or -1 for an input of the group
    int socket; // the node's output, or the group's input
    int cursor; // the next input to compile
    bool in_lazy_inputs;
    int choice;
    int32_t *operands;
    const nm_node *refused;
} task;

// The functions that give a term return false on failure, or to wait for a task that they have pushed.

static void compiler_release(nm_compiler *c) {
    nm_builder_release(&c->builder);
    nm_release(c->arena);
    nm_release(c->tasks);
}

void *nm_compiler_alloc(nm_compiler *c, int count, size_t size) {
    c->socket_count += count + 1;
    if (nm_allows(c->ctx, NM_LIMIT_NODES, c->socket_count))
        return nm_arena_alloc(c->ctx, c->arena, count, size);
    nm_refuse(c->ctx, NM_LIMIT_NODES, "With its groups inlined, the graph has too many nodes and sockets.");
    return NULL;
}

static bool check_nesting(nm_compiler *c, const nm_group *group, const nm_instance *caller) {
    int depth = 0;
    for (const nm_instance *outer = caller; outer; outer = outer->caller, depth++) {
        if (outer->group == group)
            return nm_fail(c->ctx, NM_CYCLE, "The group '%s' calls itself.", group->name);
    }
    return nm_allows(c->ctx, NM_LIMIT_GROUP_DEPTH, depth + 1) ||
           nm_refuse(c->ctx, NM_LIMIT_GROUP_DEPTH, "Groups nest too deep.");
}

static nm_instance *instantiate(nm_compiler *c, const nm_group *group, nm_instance *caller,
                                const nm_enclosure *around) {
    const int32_t **zones = &c->zones[group - group->graph->groups];
    NM_TRY(check_nesting(c, group, caller) &&
           (*zones || nm_arena_keep(c->ctx, c->arena, *zones = nm_find_zones(c->ctx, group))));
    nm_instance *scope = nm_compiler_alloc(c, 1, sizeof *scope);
    NM_TRY(scope);
    *scope = (nm_instance){.group = group,
                           .caller = caller,
                           .around = around,
                           .zones = *zones,
                           .inputs = nm_compiler_alloc(c, group->input_count, sizeof(nm_term)),
                           .outputs = nm_compiler_alloc(c, group->node_count, sizeof(nm_term *)),
                           .callees = NM_ARENA_NEW(c->ctx, c->arena, nm_instance *, group->node_count),
                           .open_zones = NM_ARENA_NEW(c->ctx, c->arena, const nm_enclosure *, group->node_count),
                           .effects = NM_NOTHING};
    return scope->inputs && scope->outputs && scope->callees && scope->open_zones ? scope : NULL;
}

nm_instance *nm_inline(nm_compiler *c, nm_instance *caller, int node, const nm_enclosure *around) {
    const nm_node *call = &caller->group->nodes[node];
    nm_instance **callee = &caller->callees[node];
    NM_TRY(!nm_failed(c->ctx));
    if (!*callee && !(*callee = instantiate(c, call->group, caller, around))) {
        nm_blame(c->ctx, &call->place);
        return NULL;
    }
    (*callee)->call = call;
    return *callee;
}

nm_term *nm_terms_of(nm_compiler *c, nm_instance *scope, int node) {
    nm_term **terms = &scope->outputs[node];
    return *terms ? *terms : (*terms = nm_compiler_alloc(c, scope->group->nodes[node].output_count, sizeof **terms));
}

// NULL if the node is in a zone that is not being compiled.
static const nm_enclosure *enclosure_of(const nm_instance *scope, int node) {
    return scope->zones[node] < 0 ? scope->around : scope->open_zones[scope->zones[node]];
}

static bool fail_at_link(nm_compiler *c, const nm_origin *origin, const nm_place *place) {
    nm_error *error = nm_ctx_error(c->ctx);
    if (origin->pointer && !error->pointer[0])
        nm_text_copy(error->pointer, sizeof error->pointer, origin->pointer);
    return nm_blame(c->ctx, place);
}

static bool refuse_leaving(nm_compiler *c, const nm_instance *scope, const nm_origin *origin) {
    const nm_node *nodes = scope->group->nodes;
    const nm_node *end = &nodes[scope->zones[origin->index]];
    nm_fail(c->ctx, NM_MISPLACED_NODE,
            "A link leaves the zone from '%s' to '%s' other than through its output: '%s' depends on the zone's input.",
            nodes[end->pair].place.node, end->place.node, nodes[origin->index].place.node);
    return fail_at_link(c, origin, &nodes[origin->index].place);
}

static bool follow_link(nm_compiler *c, nm_term *out, nm_instance *scope, const nm_origin *origin) {
    task next = {scope, .node = -1, .socket = origin->index};
    if (origin->kind == NM_FROM_INPUT) {
        next.result = &scope->inputs[origin->index];
    } else {
        const nm_node *node = &scope->group->nodes[origin->index];
        bool refused = node->problem && !node->muted;
        if (refused || origin->socket < 0) {
            *out = (nm_term){refused ? NM_TERM_REFUSED : NM_TERM_ZERO, .refused = node};
            return true;
        }
        NM_TRY(enclosure_of(scope, origin->index) || refuse_leaving(c, scope, origin));
        nm_term *outputs = nm_terms_of(c, scope, origin->index);
        NM_TRY(outputs);
        next = (task){scope, outputs + origin->socket, origin->index, origin->socket};
    }
    *out = *next.result;
    if (out->kind != NM_TERM_UNSEEN)
        return true;
    NM_TRY(NM_RESERVE(c->ctx, c->tasks, c->task_count + 1));
    c->tasks[c->task_count++] = next;
    return false;
}

static bool operand_term(const nm_compiler *c, nm_term *out, int32_t operand) {
    *out = (nm_term){NM_TERM_OPERAND, operand};
    return !nm_failed(c->ctx);
}

static bool constant_term(nm_compiler *c, nm_term *out, nm_value value) {
    return operand_term(c, out, nm_build_constant(&c->builder, value));
}

static bool unlinked_term(nm_compiler *c, nm_term *out, const nm_port *port, const nm_place *place) {
    nm_implicit implicit = port->list ? NM_IMPLICIT_NONE : port->declared->implicit;
    const nm_value *literal = port->origin.literal ? port->origin.literal : port->initial;
    if (port->origin.kind == NM_FROM_LITERAL || (!implicit && literal))
        return constant_term(c, out, nm_value_share(literal));
    if (implicit == NM_IMPLICIT_SCENE_FRAME || implicit == NM_IMPLICIT_SELF_OBJECT) {
        nm_shape shape = nm_single(implicit == NM_IMPLICIT_SCENE_FRAME ? NM_FLOAT : NM_OBJECT);
        return operand_term(c, out, nm_build_step(&c->builder, shape, 0, nm_step_scene_input(*place, implicit), NULL));
    }
    // A declaration cannot hold a counted block, so it gives a font by name, and a string as a literal.
    if (port->type == NM_FONT && !port->list && port->declared->initial.block) {
        const nm_resource *font = nm_resource_new(c->ctx, port->declared->initial.block);
        return font && constant_term(c, out, NM_VALUE(NM_FONT, block, font));
    }
    if (port->type == NM_STRING && !port->list && port->declared->type == NM_STRING && port->declared->initial.block) {
        const char *text = nm_string_new(c->ctx, port->declared->initial.block);
        return text && constant_term(c, out, NM_VALUE(NM_STRING, block, text));
    }
    nm_value value = port->list ? nm_port_zero(port) : nm_socket_initial(port->declared, port->type);
    return (!implicit || nm_field_implicit(c->ctx, &value, implicit)) && constant_term(c, out, value);
}

static bool convert(nm_compiler *c, nm_term *value, const nm_port *port, const nm_place *place) {
    if (value->kind == NM_TERM_ZERO)
        return constant_term(c, value, nm_port_zero(port));
    if (value->kind != NM_TERM_OPERAND || port->type == NM_NONE)
        return true;
    nm_type type = nm_operand_shape(&c->builder, value->operand).type;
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
    return operand_term(c, value, nm_build_conversion(&c->builder, value->operand, port->type, *place));
}

static bool is_link(const nm_origin *origin) {
    return origin->kind == NM_FROM_INPUT || origin->kind == NM_FROM_NODE;
}

// What an input port receives, in its own type: an operand, or a refusal.
static bool port_term(nm_compiler *c, nm_term *out, nm_instance *scope, const nm_port *port, const nm_place *place) {
    *out = (nm_term){NM_TERM_DANGLING};
    NM_TRY(!is_link(&port->origin) || follow_link(c, out, scope, &port->origin));
    NM_TRY(out->kind != NM_TERM_DANGLING || unlinked_term(c, out, port, place));
    return convert(c, out, port, place);
}

static nm_forms forms_taken(const nm_port *port) {
    if (port->list)
        return NM_AS_LIST;
    if (port->declared->dynamic || (port->borrowed && port->declared->field))
        return NM_AS_ANY;
    return port->declared->field ? NM_AS_SINGLE | NM_AS_FIELD : NM_AS_SINGLE;
}

static bool guard(nm_compiler *c, nm_term *value, const nm_port *port, nm_forms forms, const nm_place *place) {
    return value->kind != NM_TERM_OPERAND ||
           operand_term(c, value, nm_build_guard(&c->builder, value->operand, forms, *place, port->label)) ||
           fail_at_link(c, &port->origin, place);
}

// Goes on from the node at *cursor.
static bool gather_effects(nm_compiler *c, int32_t *effects, int *cursor, nm_instance *scope, int zone) {
    for (; *cursor < scope->group->node_count; ++*cursor) {
        const nm_node *node = &scope->group->nodes[*cursor];
        if (!node->type || node->type->role != NM_ROLE_SIDE_EFFECT || node->linked || node->muted ||
            scope->zones[*cursor] != zone)
            continue;
        nm_term effect;
        NM_TRY(follow_link(c, &effect, scope, &(nm_origin){NM_FROM_NODE, *cursor}));
        if (effect.kind == NM_TERM_OPERAND)
            *effects = nm_build_after(&c->builder, *effects, effect.operand, (nm_place){scope->group->name});
    }
    return !nm_failed(c->ctx);
}

static bool output_value_term(nm_compiler *c, nm_term *out, nm_instance *scope, int output) {
    const nm_port port = nm_port_for_value(&scope->group->outputs[output]);
    const nm_place place = {scope->group->name};
    return port_term(c, out, scope, &port, &place) && (!port.list || guard(c, out, &port, NM_AS_LIST, &place));
}

static bool group_output_term(nm_compiler *c, nm_term *out, nm_instance *scope, int output) {
    NM_TRY(gather_effects(c, &scope->effects, &scope->nodes_searched, scope, -1) &&
           output_value_term(c, out, scope, output));
    return out->kind != NM_TERM_OPERAND ||
           operand_term(c, out,
                        nm_build_after(&c->builder, out->operand, scope->effects, (nm_place){scope->group->name}));
}

static bool group_input_term(nm_compiler *c, nm_term *out, const nm_instance *scope, int input) {
    const nm_port *port = &scope->call->inputs[input];
    const nm_place *place = &scope->call->place;
    NM_TRY(port_term(c, out, scope->caller, port, place));
    return out->kind != NM_TERM_OPERAND ||
           operand_term(c, out, nm_lower_argument(&c->builder, out->operand, &scope->group->inputs[input], *place)) ||
           fail_at_link(c, &port->origin, place);
}

static bool group_call_term(nm_compiler *c, nm_term *out, const task *work) {
    nm_instance *callee = nm_inline(c, work->scope, work->node, enclosure_of(work->scope, work->node));
    return callee && group_output_term(c, out, callee, work->socket);
}

static bool reroute_term(nm_compiler *c, nm_term *out, nm_instance *scope, const nm_node *node) {
    const nm_origin *origin = &node->inputs[0].origin;
    *out = (nm_term){NM_TERM_DANGLING};
    if (origin->kind == NM_FROM_LITERAL)
        return constant_term(c, out, nm_value_share(origin->literal));
    return !is_link(origin) || follow_link(c, out, scope, origin);
}

static bool muted_term(nm_compiler *c, nm_term *out, nm_instance *scope, const nm_node *node, int output) {
    const nm_port *port = &node->outputs[output];
    *out = (nm_term){NM_TERM_ZERO};
    NM_TRY(port->passes < 0 || port_term(c, out, scope, &node->inputs[port->passes], &node->place));
    nm_shape shape = nm_operand_shape(&c->builder, out->kind == NM_TERM_OPERAND ? out->operand : NM_NOTHING);
    bool fits = nm_link_converts(shape.type, port->type) && (!port->list || shape.forms & NM_AS_LIST);
    if (out->kind == NM_TERM_OPERAND && !fits)
        *out = (nm_term){NM_TERM_ZERO};
    return convert(c, out, port, &node->place);
}

// The first of the links that suit the reader's type best. A reader without a type of its own prefers geometry.
static bool muted_unknown_term(nm_compiler *c, nm_term *out, task *work, const nm_node *node) {
    nm_term link;
    for (; work->cursor < node->input_count; work->cursor++)
        NM_TRY(follow_link(c, &link, work->scope, &node->inputs[work->cursor].origin));
    nm_type wanted = (nm_type)work->socket;
    *out = (nm_term){NM_TERM_ZERO};
    for (int i = 0, best = 0; i < node->input_count && best < NM_SAME_TYPE; i++) {
        NM_TRY(follow_link(c, &link, work->scope, &node->inputs[i].origin));
        int suitability = link.kind == NM_TERM_REFUSED ? NM_SAME_TYPE : 0; // its type is unknown, so it may be the one
        if (link.kind == NM_TERM_OPERAND) {
            nm_type type = nm_operand_shape(&c->builder, link.operand).type;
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
static bool compile_inputs(nm_compiler *c, task *work, const nm_node *node) {
    bool has_kernel = nm_node_has_kernel(node);
    for (; work->cursor < node->input_count; work->cursor++) {
        const nm_port *port = &node->inputs[work->cursor];
        bool placeholder = port->declared->multi && work->cursor < node->input_count - node->link_count;
        bool chosen = work->choice == NM_CHOOSE_ALL || work->choice == work->cursor;
        if (!nm_port_is_available(port) || placeholder || port->declared->lazy != work->in_lazy_inputs || !chosen)
            continue;
        nm_term value;
        NM_TRY(port_term(c, &value, work->scope, port, &node->place) &&
               (has_kernel || guard(c, &value, port, forms_taken(port), &node->place)));
        if (value.kind == NM_TERM_OPERAND)
            work->operands[work->cursor] = value.operand;
        else if (!work->refused)
            work->refused = value.refused;
    }
    return true;
}

static int32_t *absent_operands(nm_compiler *c, int count) {
    int32_t *operands = nm_compiler_alloc(c, count, sizeof *operands);
    for (int i = 0; operands && i < count; i++)
        operands[i] = NM_NOTHING;
    return operands;
}

static bool compile_operands(nm_compiler *c, task *work, const nm_node *node) {
    if (!work->operands) {
        NM_TRY(work->operands = absent_operands(c, node->input_count + node->output_count));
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
static bool call_term(nm_compiler *c, nm_term *out, task *work, const nm_node *node) {
    NM_TRY(compile_operands(c, work, node));
    int32_t *outputs = work->operands + node->input_count;
    if (!work->refused) {
        // A switch that is decided folds away, and its first output is the input that it chose.
        int32_t chosen = work->choice >= 0 ? work->operands[work->choice] : NM_NOTHING;
        if (work->choice >= 0)
            work->operands[work->choice] = NM_NOTHING;
        NM_TRY(
            nm_build_node(&c->builder, outputs, enclosure_of(work->scope, work->node)->region, node, work->operands));
        if (work->choice >= 0)
            outputs[0] = chosen;
    }
    nm_term *terms = work->scope->outputs[work->node];
    for (int i = 0; i < node->output_count; i++)
        terms[i] = (nm_term){work->refused ? NM_TERM_REFUSED : NM_TERM_OPERAND, outputs[i], work->refused};
    *out = terms[work->socket];
    return true;
}

// A lowering recurses for what it needs. What flows into it is compiled first, so that a chain of them does not.
static bool lowered_term(nm_compiler *c, nm_term *out, task *work, const nm_node *node, nm_lowerer *lower) {
    const nm_node *entry = node->pair < 0 ? node : &work->scope->group->nodes[node->pair];
    for (; work->cursor < entry->input_count; work->cursor++) {
        const nm_origin *origin = &entry->inputs[work->cursor].origin;
        NM_TRY(!is_link(origin) || follow_link(c, out, work->scope, origin));
    }
    nm_lowering lowering = {.c = c,
                            .builder = &c->builder,
                            .scope = work->scope,
                            .index = work->node,
                            .node = node,
                            .around = enclosure_of(work->scope, work->node),
                            .outputs = absent_operands(c, node->output_count)};
    NM_TRY(lowering.outputs);
    if (!nm_allows(c->ctx, NM_LIMIT_ZONE_CHAIN, ++c->lowerings))
        nm_refuse(c->ctx, NM_LIMIT_ZONE_CHAIN, "Too many zones in a row read each other's results inside.");
    else
        lower(&lowering);
    c->lowerings--;
    NM_TRY(!nm_failed(c->ctx) || nm_blame(c->ctx, &node->place));
    nm_term *terms = work->scope->outputs[work->node];
    for (int i = 0; i < node->output_count; i++)
        terms[i] = nm_term_of(lowering.outputs[i]);
    *out = terms[work->socket];
    return true;
}

static bool task_term(nm_compiler *c, nm_term *out, task *work) {
    if (work->node < 0)
        return group_input_term(c, out, work->scope, work->socket);
    const nm_node *node = &work->scope->group->nodes[work->node];
    nm_lowerer *lower = nm_lowerer_for(node);
    if (lower)
        return lowered_term(c, out, work, node, lower);
    if (node->type && node->type->role == NM_ROLE_REROUTE)
        return reroute_term(c, out, work->scope, node);
    if (nm_is_muted_unknown(node))
        return muted_unknown_term(c, out, work, node);
    if (node->muted || !node->type)
        return muted_term(c, out, work->scope, node, work->socket);
    if (node->type->role == NM_ROLE_GROUP)
        return group_call_term(c, out, work);
    return call_term(c, out, work, node);
}

// Runs the tasks above the first `kept`.
static bool run_tasks(nm_compiler *c, int kept) {
    while (c->task_count > kept && nm_poll(c->ctx)) {
        int top = c->task_count - 1;
        task work = c->tasks[top]; // a copy, since the stack may move
        nm_term result;
        if (task_term(c, &result, &work)) {
            *work.result = result;
            c->task_count--;
        } else {
            c->tasks[top] = work;
        }
    }
    return !nm_failed(c->ctx);
}

// Tries until nothing is left to wait for, or the context has failed.
#define SETTLE(c, attempt)                                                                                             \
    for (int kept = (c)->task_count; !nm_failed((c)->ctx) && !(attempt);)                                              \
    run_tasks(c, kept)

// Whether a refusal gets to an output is known only once all of a loop has been compiled.
static int32_t operand_of(nm_compiler *c, nm_term value, const nm_port *port) {
    if (value.kind != NM_TERM_REFUSED)
        return nm_failed(c->ctx) ? NM_NOTHING : value.operand;
    nm_step step = {NM_STEP_REFUSED, .place = value.refused->place, .node = value.refused};
    return nm_build_step(&c->builder, (nm_shape){port->type, port->list ? NM_AS_LIST : NM_AS_SINGLE}, 0, step, NULL);
}

int32_t nm_resolve(nm_compiler *c, nm_instance *scope, const nm_port *port, nm_place place) {
    nm_term value = {0};
    SETTLE(c, port_term(c, &value, scope, port, &place));
    return operand_of(c, value, port);
}

int32_t nm_resolve_input(nm_compiler *c, nm_instance *scope, const nm_node *node, int input) {
    const nm_port *port = &node->inputs[input];
    nm_term value = nm_term_of(nm_resolve(c, scope, port, node->place));
    return guard(c, &value, port, forms_taken(port), &node->place) ? value.operand : NM_NOTHING;
}

int32_t nm_resolve_output(nm_compiler *c, nm_instance *scope, int output) {
    const nm_port port = nm_port_for_value(&scope->group->outputs[output]);
    nm_term value = {0};
    SETTLE(c, output_value_term(c, &value, scope, output));
    return operand_of(c, value, &port);
}

int32_t nm_resolve_effects(nm_compiler *c, nm_instance *scope, int zone) {
    int32_t effects = NM_NOTHING;
    int cursor = 0;
    SETTLE(c, gather_effects(c, &effects, &cursor, scope, zone));
    return effects;
}

// A request gives single values and lists, which it has checked. A call may give anything.
static int32_t entry_input(nm_builder *builder, const nm_parameter *input) {
    const nm_socket *socket = &input->socket;
    if (builder->plan->is_function)
        return nm_lower_argument(builder, nm_region_input(builder, 0, (nm_shape){socket->type, NM_AS_ANY}), input,
                                 (nm_place){builder->plan->group->name});
    builder->plan->reads_time |= socket->implicit == NM_IMPLICIT_SCENE_FRAME;
    nm_forms forms = socket->implicit ? NM_AS_SINGLE | NM_AS_FIELD : NM_AS_SINGLE;
    return nm_region_input(builder, 0, (nm_shape){socket->type, socket->list ? NM_AS_LIST : forms});
}

static bool compile_group(nm_compiler *c, const nm_group *group) {
    nm_builder *builder = &c->builder;
    const nm_enclosure outermost = {NULL, 0, NM_NOTHING, NM_NOTHING, NM_NOTHING};
    const nm_place place = {group->name};
    bool is_function = builder->plan->is_function;
    nm_instance *scope = instantiate(c, group, NULL, &outermost);
    int32_t *results = absent_operands(c, group->output_count);
    NM_TRY(scope && results);
    for (int i = 0; i < group->input_count; i++)
        scope->inputs[i] = nm_term_of(entry_input(builder, &group->inputs[i]));
    if (!is_function)
        nm_open_frames(c);
    int32_t effects = nm_resolve_effects(c, scope, -1);
    for (int i = 0; i < group->output_count; i++) {
        results[i] = nm_build_after(builder, nm_resolve_output(c, scope, i), effects, place);
        if (!is_function && !nm_port_for_value(&group->outputs[i]).list)
            results[i] = nm_build_guard(builder, results[i], NM_AS_SINGLE, place, group->outputs[i].name);
    }
    nm_close_frames(c, results, group->output_count);
    for (int i = 0; i < group->output_count; i++)
        nm_region_last(builder, 0, NM_NOTHING, results[i]);
    return !nm_failed(c->ctx);
}

static const nm_plan *compile(nm_ctx *ctx, const nm_group *group, bool is_function) {
    __attribute__((cleanup(compiler_release))) nm_compiler c = {.ctx = ctx, .arena = nm_arena_new(ctx)};
    NM_TRY(c.arena && nm_builder_begin(&c.builder, ctx, group, is_function));
    c.zones = NM_ARENA_NEW(ctx, c.arena, const int32_t *, group->graph->group_count);
    c.controls = NM_ARENA_NEW(ctx, c.arena, uint8_t, group->graph->group_count);
    NM_TRY(c.zones && c.controls && compile_group(&c, group) && nm_mark_live(&c.builder) &&
           nm_menus_trace(&c.builder) && nm_lay_out(&c.builder));
    nm_plan *plan = c.builder.plan;
    NM_TRY(is_function || (plan->dependences = nm_find_dependences(ctx, &plan->bodies[0], group)));
    return NM_TAKE(c.builder.plan);
}

const nm_plan *nm_compile(nm_ctx *ctx, const nm_graph *graph) {
    return compile(ctx, graph->main, false);
}

const nm_plan *nm_compile_function(nm_ctx *ctx, const nm_group *group) {
    return compile(ctx, group, true);
}
