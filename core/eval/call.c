// Calls of functions. Each place that calls keeps how its sockets match those of the functions that it has met, and a
// machine for each, so that a call in a loop looks up no name and allocates nothing.
#include "core/base/limits.h"
#include "core/eval/functions.h"
#include "core/eval/machine.h"
#include "core/eval/run.h"
#include "core/graph/contract.h"
#include "core/graph/menus.h"

enum {
    MOST_KEPT_CALLEES = 32, // at one place
    // Deeper calls keep no machine, or a recursion would keep one for every call that it ever made.
    DEEPEST_KEPT_CALL = 4,
};

// A counted object, which owns the next that the same place has met.
typedef struct callee {
    struct callee *next;
    const nm_group *group;
    const nm_body *body;
    const nm_compiled *compiled; // NULL for a closure zone
    nm_machine *machine;
    bool fits_exactly; // it has each of the call's sockets, with the same type
    int *arguments;    // for each of the function's inputs, the call's that gives it, or -1
    int results[];     // for each of the call's outputs, the function's, or -1
} callee;

static void destroy(void *block) {
    nm_release(((callee *)block)->next);
    nm_release(((callee *)block)->machine);
}

typedef enum side { INPUT, OUTPUT } side;

static bool refuse_mismatch(nm_ctx *ctx, const nm_step *step, const nm_closure *closure, side at,
                            const nm_parameter *wanted, const nm_parameter *found) {
    const char *noun = at == INPUT ? "input" : "output";
    const nm_closure_text function = nm_closure_describe(closure);
    if (!found)
        return nm_fail(ctx, NM_FUNCTION_MISMATCH,
                       "The call '%s' needs the %s '%s' (%s), but the function %s, has none.", step->place.node, noun,
                       wanted->name, nm_types[wanted->socket.type].name, function.text);
    return nm_fail(
        ctx, NM_FUNCTION_MISMATCH,
        "The call '%s' has the type %s%s for the %s '%s', but the function %s, has %s%s: they do not convert.",
        step->place.node, nm_types[wanted->socket.type].name, wanted->socket.list ? "[]" : "", noun, wanted->name,
        function.text, nm_types[found->socket.type].name, found->socket.list ? "[]" : "");
}

static const nm_parameter *counterpart(const nm_step *step, const nm_group *group, side at,
                                       const nm_parameter *wanted) {
    const nm_parameter *sockets = at == INPUT ? group->inputs : group->outputs;
    int index = nm_contract_match(step->group, wanted, sockets, at == INPUT ? group->input_count : group->output_count);
    return index < 0 ? NULL : &sockets[index];
}

static bool connects(side at, const nm_parameter *wanted, const nm_parameter *found) {
    return found && (at == INPUT ? nm_link_converts(wanted->socket.type, found->socket.type)
                                 : nm_link_converts(found->socket.type, wanted->socket.type));
}

// The function's socket for one of the call's, or -1. Fails the context if the call cannot do without it.
static int match(nm_ctx *ctx, callee *function, const nm_step *step, const nm_closure *closure, side at,
                 const nm_parameter *wanted) {
    const nm_group *group = closure->group;
    const nm_parameter *found = counterpart(step, group, at, wanted);
    function->fits_exactly &= found && found->socket.type == wanted->socket.type;
    if (connects(at, wanted, found))
        return (int)(found - (at == INPUT ? group->inputs : group->outputs));
    if (step->option == NM_MATCH_STRICTLY && (found || at == OUTPUT || !wanted->optional))
        refuse_mismatch(ctx, step, closure, at, wanted, found);
    return -1;
}

static callee *resolve(nm_ctx *ctx, const nm_step *step, const nm_closure *closure) {
    const nm_group *sockets = step->group;
    int input_count = closure->group->input_count;
    NM_AUTO callee *function =
        nm_alloc_object(ctx, sizeof *function + (size_t)(sockets->output_count + input_count) * sizeof(int), destroy);
    NM_TRY(function && (closure->zone || (function->compiled = nm_function_plan(ctx, closure->group))));
    function->group = closure->group;
    function->body = closure->zone ? closure->zone : &function->compiled->plan->bodies[0];
    function->fits_exactly = true;
    function->arguments = function->results + sockets->output_count;
    for (int i = 0; i < input_count; i++)
        function->arguments[i] = -1;
    for (int i = 0; i < sockets->input_count; i++) {
        int input = match(ctx, function, step, closure, INPUT, &sockets->inputs[i]);
        if (input >= 0)
            function->arguments[input] = i;
    }
    for (int i = 0; i < sockets->output_count; i++)
        function->results[i] = match(ctx, function, step, closure, OUTPUT, &sockets->outputs[i]);
    return nm_failed(ctx) ? NULL : NM_TAKE(function);
}

// Borrowed from the place that calls.
static callee *find_callee(const nm_nested *nested, const nm_closure *closure) {
    callee **link = (callee **)&nested->outer->sites[nested->step->site];
    for (int count = 1; *link; link = &(*link)->next, count++) {
        if ((*link)->group == closure->group && (!closure->zone || (*link)->body == closure->zone))
            return *link;
        if (count == MOST_KEPT_CALLEES)
            break;
    }
    nm_release(*link);
    return *link = resolve(nested->inside.ctx, nested->step, closure);
}

// Takes the value.
static bool convert(nm_ctx *ctx, nm_value *value, nm_type type) {
    if (value->type == type)
        return true;
    NM_AUTO_VALUE original = nm_value_take(value);
    return nm_value_convert(ctx, value, type, &original);
}

// An input is what the call gives, else what is bound, else its default.
static bool give_inputs(nm_call *call, const callee *function, const nm_closure *closure) {
    for (int i = 0; i < function->group->input_count; i++) {
        const nm_parameter *input = &function->group->inputs[i];
        int argument = function->arguments[i];
        NM_AUTO_VALUE value = argument < 0 ? (nm_value){0} : nm_take_input(call, 1 + argument);
        if (value.type == NM_NONE)
            value = nm_value_share(&closure->values[i]);
        if (value.type != NM_NONE)
            NM_TRY(convert(call->ctx, &value, input->socket.type));
        else if (function->compiled)
            NM_TRY(nm_default_input(call->ctx, &value, function->compiled->plan, i, call->scene));
        else
            value = nm_value_share(&input->initial);
        if (value.type == NM_MENU && function->compiled)
            NM_TRY(nm_menu_check(call->ctx, &value, function->compiled->plan->menus[i], input->name));
        nm_machine_give(function->machine, i, &value);
    }
    return true;
}

// Two of the call's outputs may name the same one of the function's.
static int first_reader(const nm_call *call, const callee *function, int output_count, int result) {
    for (int i = 0; i < output_count; i++) {
        if (function->results[i] == result && nm_wanted(call, i))
            return i;
    }
    return -1;
}

static bool take_outputs(const nm_step *step, nm_call *call, const callee *function) {
    const nm_body *body = function->body;
    for (int result = 0; result < body->channel_count; result++) {
        if (first_reader(call, function, step->output_count, result) < 0)
            nm_machine_skip(function->machine, body->channels[result].value);
    }
    for (int i = 0; i < step->output_count; i++) {
        int result = function->results[i];
        if (result < 0)
            call->outputs[i] = nm_value_default(step->output_types[i]);
        if (result < 0 || !nm_wanted(call, i))
            continue;
        int first = first_reader(call, function, i, result);
        if (first >= 0)
            call->outputs[i] = nm_value_share(&call->outputs[first]);
        else
            NM_TRY(nm_machine_take(function->machine, &call->outputs[i], body->channels[result].value));
    }
    for (int i = 0; i < step->output_count; i++)
        NM_TRY(call->outputs[i].type == NM_NONE || convert(call->ctx, &call->outputs[i], step->output_types[i]));
    return true;
}

// Without a function, an output is the input of its name, or else zero.
static bool pass_through(const nm_step *step, nm_call *call) {
    const nm_group *sockets = step->group;
    for (int i = 0; i < step->output_count; i++) {
        nm_type type = step->output_types[i];
        int input = nm_parameter_find(sockets->inputs, sockets->input_count, sockets->outputs[i].name);
        if (input >= 0 && nm_link_converts(nm_in(call, 1 + input)->type, type))
            NM_TRY(nm_value_convert(call->ctx, &call->outputs[i], type, nm_in(call, 1 + input)));
        else
            call->outputs[i] = nm_value_default(type);
    }
    return true;
}

static void warn_of_misfits(nm_ctx *ctx, const nm_step *step, const nm_group *function, side at) {
    const char *noun = at == INPUT ? "input" : "output";
    const nm_parameter *sockets = at == INPUT ? step->group->inputs : step->group->outputs;
    for (int i = 0; i < (at == INPUT ? step->group->input_count : step->group->output_count); i++) {
        const nm_parameter *wanted = &sockets[i], *found = counterpart(step, function, at, wanted);
        if (!found)
            nm_warn_at(ctx, &step->place, "The closure has no %s '%s'.", noun, wanted->name);
        else if (found->socket.type != wanted->socket.type)
            nm_warn_at(ctx, &step->place, "The closure's %s '%s' has the type %s, and the call's has %s: %s.", noun,
                       wanted->name, nm_types[found->socket.type].name, nm_types[wanted->socket.type].name,
                       connects(at, wanted, found) ? "it is converted" : "they do not convert");
    }
}

static bool run_function(const nm_nested *nested, callee *function, const nm_closure *closure) {
    nm_ctx *ctx = nested->inside.ctx;
    NM_TRY(function->machine || (function->machine = nm_machine_new(ctx, function->body)));
    nm_machine *m = function->machine;
    m->around = nested->inside;
    m->around.call_depth++;
    m->around.captured = closure->values + closure->group->input_count;
    if (function->compiled)
        nm_repeat_warnings(ctx, function->compiled);
    if (!function->fits_exactly && nested->step->option == NM_MATCH_LENIENTLY) {
        warn_of_misfits(ctx, nested->step, function->group, INPUT);
        warn_of_misfits(ctx, nested->step, function->group, OUTPUT);
    }
    nm_machine_start(m);
    bool succeeded = give_inputs(nested->call, function, closure) && take_outputs(nested->step, nested->call, function);
    nm_machine_leave(m);
    if (m->around.call_depth > DEEPEST_KEPT_CALL)
        nm_release(NM_TAKE(function->machine));
    return succeeded;
}

bool nm_run_call(nm_nested *nested) {
    nm_ctx *ctx = nested->inside.ctx;
    const nm_step *step = nested->step;
    const nm_closure *closure = nm_in_block(nested->call, 0);
    // A stack of modifiers may have gaps.
    if (!closure && (step->option != NM_MATCH_STRICTLY || step->group == &nm_builtin_contracts[NM_MODIFIER]))
        return pass_through(step, nested->call);
    if (!closure)
        return nm_fail(ctx, NM_FUNCTION_MISMATCH, "The call '%s' is given no function.", step->place.node);
    if (!nm_allows(ctx, NM_LIMIT_CALL_DEPTH, nested->inside.call_depth + 1))
        return nm_refuse(ctx, NM_LIMIT_CALL_DEPTH, "Functions call each other too deep, at %s.",
                         nm_closure_describe(closure).text);
    callee *function = find_callee(nested, closure);
    return function && run_function(nested, function, closure);
}
