#include "core/graph/lower/lower.h"

#include "core/fields/list.h"

nm_lowerer *nm_lowerer_for(const nm_node *node) {
    static nm_lowerer *const lowerers[] = {
        [NM_ROLE_LOOP] = nm_lower_loop,
        [NM_ROLE_GEOMETRY_LOOP] = nm_lower_geometry_loop,
        [NM_ROLE_LIST_LOOP] = nm_lower_list_loop,
        [NM_ROLE_ITERATION] = nm_lower_iteration,
        [NM_ROLE_ELEMENT_GEOMETRY] = nm_lower_element_geometry,
        [NM_ROLE_AT_ELEMENT] = nm_lower_at_element,
        [NM_ROLE_EVALUATE_FUNCTION] = nm_lower_call,
        [NM_ROLE_EVALUATE_CLOSURE] = nm_lower_call,
        [NM_ROLE_APPLY_STACK] = nm_lower_apply_stack,
        [NM_ROLE_CLOSURE_TO_LIST] = nm_lower_closure_to_list,
        [NM_ROLE_REPEAT] = nm_lower_repeat,
        [NM_ROLE_FOR_EACH] = nm_lower_for_each,
        [NM_ROLE_CLOSURE] = nm_lower_closure,
        [NM_ROLE_SIMULATION] = nm_lower_simulation,
    };
    nm_role role = node->type ? node->type->role : NM_ROLE_CALL;
    // A serial loop that is muted is one that runs no iteration.
    bool passes_on = node->muted && role != NM_ROLE_LOOP && role != NM_ROLE_LIST_LOOP;
    return passes_on || role >= NM_COUNT_OF(lowerers) ? NULL : lowerers[role];
}

void nm_refuse_node(const nm_lowering *l, nm_code code, const char *format, ...) {
    nm_error error = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(error.detail, sizeof error.detail, format, arguments);
    va_end(arguments);
    nm_fail_with(l->c->ctx, &error);
    nm_blame(l->c->ctx, &l->node->place);
}

int32_t nm_lower_step(const nm_lowering *l, nm_shape shape, nm_step_runner *run, int operand_count,
                      const int32_t *operands) {
    nm_step step = {.run = run, .operand_count = operand_count, .place = l->node->place, .node = l->node};
    return nm_build_step(l->builder, shape, l->around->region, step, operands);
}

static bool run_length(const nm_step *step, nm_call *call) {
    (void)step;
    int length = nm_list_count(nm_in(call, 1)->as.list);
    bool bounded = nm_in(call, 0)->type != NM_NONE;
    return nm_out(call, 0, NM_VALUE(NM_INT, i, bounded ? NM_MIN(length, nm_in_int(call, 0)) : length));
}

int32_t nm_lower_length(const nm_lowering *l, int32_t count, int32_t list) {
    return NM_LOWER_STEP(l, nm_single(NM_INT), run_length, count, list);
}

static bool run_member(const nm_step *step, nm_call *call) {
    (void)step;
    return nm_out(call, 0, nm_list_get(nm_in(call, 0)->as.list, nm_in_int(call, 1)));
}

int32_t nm_lower_member(const nm_lowering *l, nm_shape shape, int32_t list, int32_t index) {
    nm_step step = {.run = run_member, .operand_count = 2, .place = l->node->place, .idiom = NM_IDIOM_MEMBER};
    return nm_build_step(l->builder, shape, l->around->region, step, NM_OPERANDS(list, index));
}

nm_enclosure nm_open_loop(const nm_lowering *l, nm_step_kind kind, int32_t count) {
    int region = nm_region_open(l->builder, kind, l->around->region);
    return (nm_enclosure){l->around, region, nm_region_input(l->builder, region, nm_single(NM_INT)), count, NM_NOTHING};
}

int32_t nm_close_loop(const nm_lowering *l, const nm_enclosure *loop) {
    return nm_region_close(l->builder, loop->region, (nm_step){.place = l->node->place}, loop->count);
}

nm_term *nm_enter_zone(const nm_lowering *l, const nm_enclosure *inside) {
    nm_term *terms = nm_failed(l->c->ctx) ? NULL : nm_terms_of(l->c, l->scope, l->node->pair);
    l->scope->open_zones[l->index] = terms ? inside : NULL;
    return terms;
}

int32_t nm_leave_zone(const nm_lowering *l) {
    int32_t effects = nm_resolve_effects(l->c, l->scope, l->index);
    l->scope->open_zones[l->index] = NULL;
    return effects;
}
