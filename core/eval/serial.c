#include "core/eval/serial.h"

#include "core/eval/tape.h"

// Iterations between polls, for a body whose own steps never poll. A tape is worth recording only after as many.
enum { STRETCH = 64 };

#define EACH_CHANNEL(channel, body)                                                                                    \
    for (const nm_channel *channel = (body)->channels; (channel) < (body)->channels + (body)->channel_count;           \
         (channel)++)

nm_serial nm_serial_begin(const nm_nested *loop, nm_machine *machine) {
    nm_call *call = loop->call;
    machine->around = loop->inside;
    EACH_CHANNEL(channel, machine->body) {
        if (channel->kind == NM_GENERATED)
            nm_out(call, channel->output, NM_LIST_VALUE(loop->step->output_types[channel->output], NULL));
        else if (channel->start >= 0)
            nm_out(call, channel->output, nm_take_input(call, channel->start));
    }
    return (nm_serial){machine, call->outputs, call->readers};
}

// Gives the state back if the iteration is not to happen.
static bool may_enter(const nm_serial *serial) {
    nm_machine *m = serial->machine;
    bool enters = nm_machine_test(m, m->body->entry, true);
    EACH_CHANNEL(channel, m->body) {
        if (channel->kind == NM_CARRIED && enters)
            nm_machine_skip(m, channel->input);
        else if (channel->kind == NM_CARRIED)
            NM_TRY(nm_machine_take(m, &serial->state[channel->output], channel->input));
        else if (channel->kind == NM_LAST && enters) // or it could share what this iteration changes
            nm_value_release(&serial->state[channel->output]);
    }
    return enters;
}

static bool generate(const nm_serial *serial, const nm_channel *channel) {
    nm_machine *m = serial->machine;
    bool is_wanted = serial->readers[channel->output] > 0;
    if (!is_wanted)
        nm_machine_skip(m, channel->condition);
    if (!is_wanted || !nm_machine_test(m, channel->condition, true)) {
        NM_TRY(!nm_failed(m->around.ctx));
        nm_machine_skip(m, channel->value);
        return true;
    }
    nm_list **list = (nm_list **)&serial->state[channel->output].as.list;
    NM_AUTO_VALUE value = {0};
    NM_TRY(nm_machine_take(m, &value, channel->value));
    return channel->many ? nm_list_extend(m->around.ctx, list, value.as.list)
                         : nm_list_append(m->around.ctx, list, nm_value_take(&value));
}

// Before anything is changed, so that what these would have read is no longer shared.
static void skip_last_outputs(const nm_serial *serial) {
    EACH_CHANNEL(channel, serial->machine->body) {
        if (channel->kind == NM_LAST && !(serial->concludes && serial->readers[channel->output] > 0))
            nm_machine_skip(serial->machine, channel->value);
    }
}

bool nm_serial_advance(nm_serial *serial, int index, bool is_last) {
    nm_machine *m = serial->machine;
    const nm_body *body = m->body;
    nm_machine_start(m);
    m->slots[0].type = NM_INT;
    m->slots[0].as.i = index;
    EACH_CHANNEL(channel, body) {
        if (channel->kind == NM_CARRIED)
            nm_machine_give(m, channel->input, &serial->state[channel->output]);
    }
    if (body->entry != NM_NOTHING && !may_enter(serial)) {
        serial->has_ended = true;
        serial->concludes = false;
        return !nm_failed(m->around.ctx);
    }
    if (body->effects != NM_NOTHING || body->stop != NM_NOTHING) {
        nm_machine_test(m, body->effects, true);
        is_last |= !nm_failed(m->around.ctx) && nm_machine_test(m, body->stop, false);
        NM_TRY(!nm_failed(m->around.ctx));
    }
    serial->has_ended = is_last;
    serial->concludes = is_last || body->entry != NM_NOTHING; // which hides whether another iteration follows
    skip_last_outputs(serial);
    EACH_CHANNEL(channel, body) {
        if (channel->kind == NM_GENERATED)
            NM_TRY(generate(serial, channel));
        else if (channel->kind == NM_CARRIED)
            NM_TRY(nm_machine_take(m, &serial->state[channel->output], channel->value));
    }
    return true;
}

bool nm_serial_conclude(const nm_serial *serial) {
    nm_machine *m = serial->machine;
    EACH_CHANNEL(channel, m->body) {
        nm_value *output = &serial->state[channel->output];
        if (channel->kind != NM_LAST || serial->readers[channel->output] == 0)
            continue;
        nm_value_release(output);
        NM_TRY(nm_machine_take(m, output, channel->value));
    }
    return true;
}

static void share_out_progress(const nm_nested *loop, nm_surroundings *around, int index) {
    around->progress_from = loop->inside.progress_from + around->progress_span * (float)index;
}

static bool iterate(const nm_nested *loop, nm_serial *serial, int *index, int count) {
    nm_surroundings *around = &serial->machine->around;
    NM_AUTO const nm_tape *tape = NULL;
    around->progress_span = loop->inside.progress_span / (float)count;
    for (int stretch = 1;; stretch++) {
        int end = *index + NM_MIN(STRETCH, count - *index);
        NM_TRY(!tape || nm_tape_play(tape, index, end));
        for (; *index < end && !serial->has_ended; ++*index) {
            share_out_progress(loop, around, *index);
            NM_TRY(nm_serial_advance(serial, *index, *index == count - 1) &&
                   (!serial->concludes || nm_serial_conclude(serial)));
        }
        if (serial->has_ended || *index == count)
            return true;
        // Ever more seldom, since only a capture that arrives late can make a body fit.
        if (!tape && (stretch & (stretch - 1)) == 0)
            tape = nm_tape_record(serial);
        share_out_progress(loop, around, *index);
        nm_progress_enter(around->ctx, &loop->step->place, around->progress_from, around->progress_from);
        NM_TRY(nm_poll(around->ctx));
    }
}

bool nm_run_serial(nm_nested *loop) {
    nm_ctx *ctx = loop->inside.ctx;
    int count = nm_in_int(loop->call, 0);
    void **machine = &loop->outer->sites[loop->step->site];
    NM_TRY(nm_check_iterations(ctx, count) && (*machine || (*machine = nm_machine_new(ctx, loop->step->body))));
    nm_serial serial = nm_serial_begin(loop, *machine);
    nm_iteration iteration = {loop->iteration};
    nm_ctx_set_iteration(ctx, &iteration);
    bool succeeded = count <= 0 || iterate(loop, &serial, &iteration.index, count);
    nm_ctx_set_iteration(ctx, loop->iteration);
    nm_machine_leave(serial.machine);
    return succeeded || nm_explain_iteration(ctx, loop->step, iteration.index);
}
