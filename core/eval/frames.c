// The serial loop over frames, which steps all simulations and may resume from a checkpoint. Step n runs frame n + 1.
//
// A result must not tell whether its run resumed. So it has the warnings of its own frame alone, and of the work that
// is lifted out of the loop. A checkpoint holds the carried values, then the captures that may have warned.
#include "core/eval/serial.h"

typedef struct frames {
    nm_nested *loop;
    nm_serial serial;
    nm_scene scene;
    int last_step;
    int carried_count; // those channels come first
} frames;

static bool gather_state(nm_ctx *ctx, nm_list **state, const frames *f) {
    const nm_machine *m = f->serial.machine;
    NM_TRY(*state = nm_list_new(ctx, NM_NONE, 0));
    for (int i = 0; i < f->carried_count; i++)
        NM_TRY(nm_list_append(ctx, state, nm_value_share(&f->serial.state[m->body->channels[i].output])));
    int warning_count = 0;
    nm_ctx_warnings(f->loop->inside.ctx, &warning_count);
    for (int i = 0; warning_count > 0 && i < m->body->capture_count; i++)
        NM_TRY(!m->fetched[m->body->captures[i]] || nm_list_append(ctx, state, NM_VALUE(NM_INT, i, i)));
    return true;
}

static bool offer_state(const frames *f, int step) {
    const nm_checkpoint_series *series = f->loop->inside.checkpoints;
    if (!series || f->carried_count == 0 || !nm_checkpoints_want(series, step, f->last_step))
        return true;
    NM_AUTO nm_list *state = NULL;
    NM_TRY(gather_state(f->serial.machine->around.ctx, &state, f));
    nm_checkpoints_save(series, step, state);
    return true;
}

// Gives the step to go on from.
static int resume(const frames *f) {
    const nm_checkpoint_series *series = f->loop->inside.checkpoints;
    nm_machine *m = f->serial.machine;
    int step = f->last_step;
    if (f->carried_count == 0)
        return step;
    NM_AUTO const nm_list *state = series ? nm_checkpoints_find(series, &step) : NULL;
    for (int i = 0; i < nm_list_count(state); i++) {
        nm_value value = nm_list_get(state, i);
        if (i < f->carried_count)
            f->serial.state[m->body->channels[i].output] = value;
        else if (!nm_machine_fetch(m, value.as.i))
            break;
    }
    return state ? step : 0;
}

static bool run_steps(frames *f) {
    nm_surroundings *around = &f->serial.machine->around;
    float requested = f->scene.frame;
    int first = resume(f);
    around->progress_span = 1 / (float)(f->last_step + 1 - first);
    for (int step = first; step <= f->last_step; step++) {
        f->scene.frame = step < f->last_step ? (float)(step + 1) : requested;
        around->progress_from = around->progress_span * (float)(step - first);
        nm_progress_enter(around->ctx, NULL, around->progress_from, around->progress_from);
        nm_forget_warnings(around->ctx);
        NM_TRY(nm_poll(around->ctx) && offer_state(f, step) &&
               nm_serial_advance(&f->serial, step, step == f->last_step));
    }
    bool is_whole = requested == (float)(f->last_step + 1);
    return (!is_whole || offer_state(f, f->last_step + 1)) && nm_serial_conclude(&f->serial);
}

bool nm_run_frames(nm_nested *loop) {
    nm_ctx *ctx = loop->inside.ctx;
    const nm_body *body = loop->step->body;
    frames f = {loop, .scene = *loop->inside.scene};
    f.last_step = NM_MAX(nm_int_from_float(ceilf(f.scene.frame)), 1) - 1;
    while (f.carried_count < body->channel_count && body->channels[f.carried_count].kind == NM_CARRIED)
        f.carried_count++;
    NM_TRY(f.carried_count == 0 || nm_check_iterations(ctx, f.last_step + 1));
    NM_AUTO nm_machine *m = nm_machine_new(ctx, body);
    nm_ctx *branch = m ? nm_ctx_branch(ctx, loop->inside.progress_span) : NULL;
    NM_TRY(branch);
    f.serial = nm_serial_begin(loop, m);
    m->around.ctx = branch;
    m->around.scene = &f.scene;
    bool stepped = run_steps(&f);
    bool merged = nm_ctx_merge(ctx, branch);
    nm_ctx_destroy(branch);
    return (stepped && merged) || nm_explain(ctx, "At frame %g.", f.scene.frame);
}
