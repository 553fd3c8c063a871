#include "core/eval/tape.h"

#include "core/base/arena.h"

// As wide as the widest vector. Its first number is the value.
typedef struct lane {
    uint32_t at[16];
} lane;

// A value's lanes, as kernels take them. NULL where there are none.
typedef void *const *wiring;

typedef struct operation {
    nm_kernel *kernel;
    nm_batch batch;
} operation;

typedef struct outlet {
    const nm_channel *channel;
    nm_type type;
    wiring value, condition;
    wiring held;  // the state
    wiring spare; // where its next value waits, since that may be another's state
} outlet;

struct nm_tape {
    nm_ctx *ctx;
    nm_serial *serial;
    nm_arena *arena;
    wiring *slots;
    wiring entry, stop;
    operation *operations;
    int operation_count;
    outlet *outlets;
    bool unfit;
};

static void destroy(void *block) {
    nm_release(((nm_tape *)block)->arena);
}

static uint32_t first_of(wiring value) {
    return ((const lane *)value[0])->at[0];
}

static void spread(void *to, uint32_t number) {
    for (int i = 0; i < NM_COUNT_OF(((lane *)to)->at); i++)
        ((lane *)to)->at[i] = number;
}

static void copy(wiring to, const void *const *from, nm_type type) {
    for (int i = 0; i < nm_types[type].lanes; i++)
        *(lane *)to[i] = *(const lane *)from[i];
}

static void load(wiring to, const nm_value *value) {
    for (int i = 0; i < nm_types[value->type].lanes; i++)
        spread(to[i], value->as.lanes[i]);
}

static nm_value value_in(wiring from, nm_type type) {
    nm_value value = {.type = type};
    for (int i = 0; i < nm_types[type].lanes; i++)
        value.as.lanes[i] = first_of(from + i);
    return value;
}

// `data` is the type.
static void select_kernel(const nm_batch *batch) {
    copy(batch->out[0], batch->in[first_of((wiring)batch->in[0]) ? 2 : 1], *(const nm_type *)batch->data);
}

// `data` is the list.
static void member_kernel(const nm_batch *batch) {
    const nm_value member = nm_list_get(batch->data, (int)first_of((wiring)batch->in[1]));
    load(batch->out[0], &member);
}

// What is not there marks the tape as unfit, as does a failure.
static void *needed(nm_tape *tape, const void *found) {
    tape->unfit |= !found;
    return (void *)found;
}

#define NEW(tape, type, count) ((type *)needed(tape, NM_ARENA_NEW((tape)->ctx, (tape)->arena, type, count)))

// A menu's value has a name besides its lane.
static bool is_plain(nm_type type) {
    return type != NM_NONE && type <= NM_MATRIX;
}

static wiring new_lanes(nm_tape *tape, nm_type type) {
    int count = nm_types[type].lanes;
    void **wires = NEW(tape, void *, count);
    char *space = (char *)NEW(tape, lane, count + 1);
    NM_TRY(wires && space);
    space += -(uintptr_t)space % sizeof(lane); // so that none straddles two cache lines
    for (int i = 0; i < count; i++)
        wires[i] = (lane *)space + i;
    return wires;
}

static wiring lanes_holding(nm_tape *tape, const nm_value *value) {
    wiring wires = nm_value_is_single(value) && nm_types[value->type].lanes > 0 ? new_lanes(tape, value->type) : NULL;
    if (wires)
        load(wires, value);
    return wires;
}

// NULL only for an absent one, while the tape is fit.
static wiring operand_lanes(nm_tape *tape, int32_t operand) {
    const nm_body *body = tape->serial->machine->body;
    if (operand == NM_NOTHING)
        return NULL;
    return needed(tape, operand < 0 ? lanes_holding(tape, &body->constants[~operand]) : tape->slots[operand]);
}

// A regrouping only renames lanes.
static void regroup(nm_tape *tape, const nm_step *step, const wiring *in) {
    const nm_body *body = tape->serial->machine->body;
    void **wires = NEW(tape, void *, step->operand_count *NM_COUNT_OF(((nm_value *)NULL)->as.lanes));
    for (int i = 0, count = 0; !tape->unfit && i < step->operand_count; i++) {
        int32_t operand = body->operands[step->first_operand + i];
        nm_type type = operand < 0 ? body->constants[~operand].type : body->slot_types[operand];
        for (int at = 0; at < nm_types[type].lanes; at++)
            wires[count++] = in[i][at];
    }
    for (int i = 0; !tape->unfit && i < step->output_count; i++) {
        tape->slots[step->first_slot + i] = wires;
        wires += nm_types[step->output_types[i]].lanes;
    }
}

static void add_operation(nm_tape *tape, const nm_step *step, nm_kernel *kernel, const wiring *in, const void *data) {
    wiring *out = tape->slots + step->first_slot;
    uint64_t wanted = 0;
    for (int i = 0; i < step->output_count; i++) {
        tape->unfit |= step->output_types[i] > NM_MATRIX;
        out[i] = step->output_types[i] ? new_lanes(tape, step->output_types[i]) : NULL;
        wanted |= (uint64_t)(out[i] != NULL) << i;
    }
    tape->operations[tape->operation_count++] = (operation){
        kernel,
        {1, (const void *const *const *)in, out, UINT64_MAX, wanted, step->node ? step->node->settings : NULL, data}};
}

// The list is a capture or a constant, since no step here makes one.
static void add_member(nm_tape *tape, const nm_step *step, wiring *in) {
    const nm_machine *m = tape->serial->machine;
    const int32_t *operands = m->body->operands + step->first_operand;
    const nm_list *list = (operands[0] < 0 ? m->body->constants[~operands[0]] : m->slots[operands[0]]).as.list;
    in[1] = operand_lanes(tape, operands[1]);
    tape->unfit |= list->boxed;
    add_operation(tape, step, member_kernel, in, list);
}

static void add_step(nm_tape *tape, const nm_step *step) {
    const nm_machine *m = tape->serial->machine;
    wiring *in = NEW(tape, wiring, step->operand_count);
    for (int i = 0; in && step->idiom != NM_IDIOM_MEMBER && i < step->operand_count; i++)
        in[i] = operand_lanes(tape, m->body->operands[step->first_operand + i]);
    if (tape->unfit)
        return;
    if (step->kind == NM_STEP_CAPTURE)
        tape->slots[step->first_slot] = lanes_holding(tape, &m->slots[step->first_slot]);
    else if (step->idiom == NM_IDIOM_PASS)
        tape->slots[step->first_slot] = in[0];
    else if (step->idiom == NM_IDIOM_SELECT)
        add_operation(tape, step, select_kernel, in, step->output_types);
    else if (step->idiom == NM_IDIOM_MEMBER)
        add_member(tape, step, in);
    else if (step->kernel)
        add_operation(tape, step, step->kernel, in, NULL);
    else
        regroup(tape, step, in);
}

static bool may_fit(const nm_machine *m) {
    for (int i = 0; i < m->body->step_count; i++) {
        const nm_step *step = &m->body->steps[i];
        if (step->kind == NM_STEP_CAPTURE ? !m->fetched[i] : step->idiom == NM_IDIOM_NONE)
            return false;
    }
    return true;
}

static void hold_state(nm_tape *tape, outlet *out, const nm_channel *channel) {
    const nm_value *state = &tape->serial->state[channel->output];
    *out = (outlet){channel, state->type};
    tape->unfit |= !is_plain(state->type) || channel->many;
    if (channel->kind == NM_GENERATED)
        return;
    out->held = needed(tape, lanes_holding(tape, state));
    out->spare = new_lanes(tape, state->type);
    if (channel->kind == NM_CARRIED)
        tape->slots[channel->input] = out->held;
}

nm_tape *nm_tape_record(nm_serial *serial) {
    const nm_body *body = serial->machine->body;
    nm_ctx *ctx = serial->machine->around.ctx;
    NM_AUTO nm_tape *tape = may_fit(serial->machine) ? nm_alloc_object(ctx, sizeof *tape, destroy) : NULL;
    NM_TRY(tape && (tape->arena = nm_arena_new(ctx)));
    tape->ctx = ctx;
    tape->serial = serial;
    tape->slots = NEW(tape, wiring, body->slot_count);
    tape->operations = NEW(tape, operation, body->step_count);
    tape->outlets = NEW(tape, outlet, body->channel_count);
    NM_TRY(!tape->unfit);
    tape->slots[0] = new_lanes(tape, NM_INT);
    for (int i = 0; i < body->channel_count; i++)
        hold_state(tape, &tape->outlets[i], &body->channels[i]);
    for (int i = 0; i < body->step_count && !tape->unfit; i++)
        add_step(tape, &body->steps[i]);
    for (outlet *out = tape->outlets; out < tape->outlets + body->channel_count; out++) {
        out->value = operand_lanes(tape, out->channel->value);
        out->condition = operand_lanes(tape, out->channel->condition);
    }
    tape->entry = operand_lanes(tape, body->entry);
    tape->stop = operand_lanes(tape, body->stop);
    return tape->unfit ? NULL : NM_TAKE(tape);
}

static bool generate(const nm_tape *tape, const outlet *out) {
    const nm_serial *serial = tape->serial;
    int output = out->channel->output;
    return serial->readers[output] == 0 || (out->condition && !first_of(out->condition)) ||
           nm_list_append(tape->ctx, (nm_list **)&serial->state[output].as.list, value_in(out->value, out->type));
}

bool nm_tape_play(const nm_tape *tape, int *index, int end) {
    nm_serial *serial = tape->serial;
    const outlet *outlets_end = tape->outlets + serial->machine->body->channel_count;
    for (; *index < end && !serial->has_ended; ++*index) {
        spread(tape->slots[0][0], (uint32_t)*index);
        for (const operation *op = tape->operations; op < tape->operations + tape->operation_count; op++)
            op->kernel(&op->batch);
        if ((serial->has_ended = tape->entry && !first_of(tape->entry)))
            break;
        serial->has_ended = tape->stop && first_of(tape->stop);
        for (const outlet *out = tape->outlets; out < outlets_end; out++) {
            if (out->held)
                copy(out->spare, (const void *const *)out->value, out->type);
            else
                NM_TRY(generate(tape, out));
        }
        for (const outlet *out = tape->outlets; out < outlets_end; out++) {
            if (out->held)
                copy(out->held, (const void *const *)out->spare, out->type);
        }
    }
    for (const outlet *out = tape->outlets; out < outlets_end; out++) {
        if (out->held)
            serial->state[out->channel->output] = value_in(out->held, out->type);
    }
    return true;
}
