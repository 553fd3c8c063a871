#include "core/eval/machine.h"

#include "core/base/limits.h"

#include <string.h>

enum {
    // A loop may capture the result of another, which captures that of a third, and so on. Past this many, a loop gets
    // all of its captures before it starts, which needs no recursion.
    MOST_NESTED_FETCHES = 16,
    CHOOSE_AS_TRACED = NM_CHOOSE_ALL - 1, // for a covered step, which needs what it used when it ran
};

// A step that is waiting for its operands.
typedef struct nm_demand {
    int step;
    int cursor;
    int choice;
    bool has_chosen;
} demand;

static void destroy(void *block) {
    nm_machine *m = block;
    nm_machine_leave(m);
    for (int i = 0; i < m->body->site_count; i++)
        nm_release(m->sites[i]);
}

static void *carve(char **space, int count, size_t size) {
    void *part = *space;
    *space += (size_t)count * size;
    return part;
}

nm_machine *nm_machine_new(nm_ctx *ctx, const nm_body *body) {
    size_t bytes = (size_t)body->slot_count * (sizeof(nm_value) + sizeof(int32_t)) +
                   (size_t)body->site_count * sizeof(void *) +
                   (size_t)body->widest_step * (sizeof(nm_value *) + sizeof(bool)) +
                   (size_t)body->step_count * (sizeof(demand) + sizeof(int32_t) + 2 * sizeof(bool));
    nm_machine *m = nm_alloc_object(ctx, sizeof *m + bytes, destroy);
    NM_TRY(m);
    char *space = (char *)(m + 1); // carved in order of alignment
    m->body = body;
    m->slots = carve(&space, body->slot_count, sizeof(nm_value));
    m->sites = carve(&space, body->site_count, sizeof(void *));
    m->inputs = carve(&space, body->widest_step, sizeof(nm_value *));
    m->demands = carve(&space, body->step_count, sizeof(demand));
    m->abandoned = carve(&space, body->step_count, sizeof(int32_t));
    m->readers = carve(&space, body->slot_count, sizeof(int32_t));
    m->settled = carve(&space, body->step_count, sizeof(bool));
    m->fetched = carve(&space, body->step_count, sizeof(bool));
    m->last_use = carve(&space, body->widest_step, sizeof(bool));
    return m;
}

void nm_machine_leave(nm_machine *m) {
    for (int slot = 0; slot < m->body->slot_count; slot++)
        nm_value_release(&m->slots[slot]);
    for (int i = 0; i < m->body->capture_count; i++)
        m->fetched[m->body->captures[i]] = false;
    m->demand_count = 0;
}

void nm_machine_start(nm_machine *m) {
    const nm_body *body = m->body;
    if (body->slot_count > 0)
        memcpy(m->readers, body->slot_readers, (size_t)body->slot_count * sizeof(int32_t));
    memcpy(m->settled, m->fetched, (size_t)body->step_count);
    m->settled_weight = 0;
}

NM_INLINE bool is_ready(const nm_machine *m, int32_t operand) {
    return operand < m->body->input_count || m->settled[m->body->slot_steps[operand]];
}

NM_INLINE nm_value *value_of(const nm_machine *m, int32_t operand) {
    return operand < 0 ? &m->body->constants[~operand] : &m->slots[operand];
}

static bool is_read(const nm_machine *m, const nm_step *step) {
    for (int i = 0; i < step->output_count; i++) {
        if (m->readers[step->first_slot + i] > 0)
            return true;
    }
    return false;
}

NM_INLINE void settle(nm_machine *m, int index, const nm_step *step) {
    m->settled[index] = true;
    m->settled_weight += step->weight;
}

// Takes one reader from an operand. Gives the step that has thereby lost its last reader before running, or -1.
static int drop_reader(nm_machine *m, int32_t operand) {
    if (operand < 0 || --m->readers[operand] > 0)
        return -1;
    if (is_ready(m, operand)) {
        nm_value_release(&m->slots[operand]);
        return -1;
    }
    int step = m->body->slot_steps[operand];
    return is_read(m, &m->body->steps[step]) ? -1 : step;
}

// What is not needed gives up everything that only it would have read.
void nm_machine_skip(nm_machine *m, int32_t operand) {
    int count = 0;
    for (int step = drop_reader(m, operand); step >= 0; step = count ? m->abandoned[--count] : -1) {
        const nm_step *unneeded = &m->body->steps[step];
        settle(m, step, unneeded);
        for (int i = 0; i < unneeded->operand_count; i++) {
            int upstream = drop_reader(m, m->body->operands[unneeded->first_operand + i]);
            if (upstream >= 0)
                m->abandoned[count++] = upstream;
        }
    }
}

NM_INLINE bool is_needed(const nm_machine *m, const nm_step *step, const demand *waiting, int operand) {
    return operand < step->eager_count || waiting->choice == NM_CHOOSE_ALL || waiting->choice == operand ||
           (waiting->choice == CHOOSE_AS_TRACED && nm_tracer_had_used(m->tracer, step->first_operand + operand));
}

NM_INLINE nm_call prepare_call(nm_machine *m, const nm_step *step, const demand *waiting) {
    static nm_value nothing;
    const int32_t *operands = m->body->operands + step->first_operand;
    for (int i = 0; i < step->operand_count; i++) {
        bool needed = is_needed(m, step, waiting, i);
        m->last_use[i] = needed && operands[i] >= 0 && m->readers[operands[i]] == 1;
        m->inputs[i] = needed ? value_of(m, operands[i]) : &nothing;
    }
    return (nm_call){.ctx = m->around.ctx,
                     .scene = m->around.scene,
                     .inputs = m->inputs,
                     .last_use = m->last_use,
                     .outputs = m->slots + step->first_slot,
                     .readers = m->readers + step->first_slot};
}

static void choose(nm_machine *m, const nm_step *step, demand *waiting) {
    nm_call call = prepare_call(m, step, waiting);
    int choice = waiting->choice;
    if (choice != CHOOSE_AS_TRACED)
        choice = nm_wanted(&call, 0) ? step->choose(step, &call) : NM_CHOOSE_NONE;
    *waiting = (demand){waiting->step, step->eager_count, choice, true};
    for (int i = step->eager_count; i < step->operand_count; i++) {
        if (!is_needed(m, step, waiting, i))
            nm_machine_skip(m, m->body->operands[step->first_operand + i]);
    }
}

// Tells the context which step runs, and gives its share of progress. False if the work should stop.
static bool announce(const nm_machine *m, const nm_step *step, float *from, float *span) {
    float scale = m->around.progress_span / (float)m->body->weight;
    *from = m->around.progress_from + scale * (float)m->settled_weight;
    *span = scale * (float)step->weight;
    nm_progress_enter(m->around.ctx, &step->place, *from, *from + *span);
    return nm_poll(m->around.ctx);
}

static bool run_nested(nm_machine *m, const nm_step *step, nm_call *call) {
    static nm_nested_runner *const runners[] = {[NM_STEP_SERIAL] = nm_run_serial,
                                                [NM_STEP_FRAMES] = nm_run_frames,
                                                [NM_STEP_MAP] = nm_run_map,
                                                [NM_STEP_CALL] = nm_run_call};
    nm_nested nested = {m, step, call, m->around, nm_ctx_iteration(call->ctx)};
    nested.inside.loop = &nested;
    nested.inside.captured = NULL;
    if (!nm_allows(call->ctx, NM_LIMIT_RUN_DEPTH, ++nested.inside.depth))
        return nm_refuse(call->ctx, NM_LIMIT_RUN_DEPTH, "Loops and calls run too deep within each other.");
    return announce(m, step, &nested.inside.progress_from, &nested.inside.progress_span) &&
           runners[step->kind](&nested);
}

bool nm_machine_fetch(nm_machine *m, int capture) {
    int step = m->body->captures[capture];
    nm_value *out = &m->slots[m->body->steps[step].first_slot];
    m->fetched[step] = true;
    if (m->around.captured) {
        *out = nm_value_share(&m->around.captured[capture]);
        return true;
    }
    bool fetched = nm_nested_fetch(m->around.loop, out, capture, m->around.depth);
    if (m->around.loop->lock)
        nm_stopwatch_skip(m->around.stopwatch);
    // If the loop's context has failed, polling fails a branch of it too.
    return fetched || nm_poll(m->around.ctx);
}

NM_INLINE bool dispatch(nm_machine *m, const nm_step *step, nm_call *call) {
    float from = 0;
    float span = 0;
    if (step->kind <= NM_STEP_KERNEL) // too short to be worth announcing, or polling by themselves
        return step->run(step, call);
    if (step->run)
        return announce(m, step, &from, &span) && step->run(step, call);
    return step->kind == NM_STEP_CAPTURE ? nm_machine_fetch(m, step->option) : run_nested(m, step, call);
}

static bool dispatch_and_weigh(nm_machine *m, const nm_step *step, nm_call *call, nm_tally *tally) {
    nm_budget *budget = nm_ctx_budget(call->ctx);
    bool is_nested = step->kind >= NM_STEP_SERIAL;
    size_t before = is_nested ? nm_budget_used(budget) : nm_budget_mark(budget);
    bool succeeded = dispatch(m, step, call);
    // The steps within a loop or a call have their own peaks.
    size_t after = is_nested ? nm_budget_used(budget) : nm_budget_peak_since_mark(budget);
    if (after > before + tally->bytes)
        tally->bytes = after - before;
    return succeeded;
}

__attribute__((noinline)) static bool dispatch_and_time(nm_machine *m, int index, nm_call *call) {
    nm_stopwatch *watch = m->around.stopwatch;
    NM_TRY(m->tallies || (m->tallies = nm_stopwatch_tallies(call->ctx, watch, m->body)));
    const nm_step *step = &m->body->steps[index];
    nm_tally *tally = &m->tallies[index];
    bool is_outermost = m->around.depth == 0;
    bool is_slight = step->kind <= NM_STEP_KERNEL && tally->calls > 0;
    bool succeeded = is_slight ? step->run(step, call) : dispatch_and_weigh(m, step, call, tally);
    nm_stopwatch_count(watch, tally, is_outermost);
    return succeeded;
}

static bool replay(nm_machine *m, int index, nm_call *call) {
    nm_stopwatch *watch = m->around.stopwatch;
    NM_TRY(!watch || m->tallies || (m->tallies = nm_stopwatch_tallies(call->ctx, watch, m->body)));
    if (watch)
        m->tallies[index].is_cached = true;
    return nm_tracer_replay(m->tracer, index, call);
}

__attribute__((noinline)) static bool dispatch_and_trace(nm_machine *m, const demand *waiting, nm_call *call) {
    if (waiting->choice == CHOOSE_AS_TRACED)
        return replay(m, waiting->step, call);
    const nm_step *step = &m->body->steps[waiting->step];
    int outer = nm_tracer_begin(m->tracer, waiting->step);
    for (int i = 0; i < step->operand_count; i++) {
        if (is_needed(m, step, waiting, i))
            nm_tracer_use(m->tracer, step->first_operand + i);
    }
    bool succeeded = m->around.stopwatch ? dispatch_and_time(m, waiting->step, call) : dispatch(m, step, call);
    return nm_tracer_end(m->tracer, outer, succeeded ? call : NULL);
}

NM_INLINE bool execute(nm_machine *m, const nm_step *step, const demand *waiting) {
    nm_call call = prepare_call(m, step, waiting);
    bool succeeded = m->tracer             ? dispatch_and_trace(m, waiting, &call)
                     : m->around.stopwatch ? dispatch_and_time(m, waiting->step, &call)
                                           : dispatch(m, step, &call);
    if (!succeeded)
        return nm_blame(call.ctx, &step->place);
    settle(m, waiting->step, step);
    const int32_t *operands = m->body->operands + step->first_operand;
    for (int i = 0; i < step->eager_count; i++) {
        if (operands[i] >= 0 && --m->readers[operands[i]] == 0)
            nm_value_release(&m->slots[operands[i]]);
    }
    // A choice has given up the others already. A loop's captures may or may not have been computed.
    for (int i = step->eager_count; i < step->operand_count; i++) {
        if (!step->choose || is_needed(m, step, waiting, i))
            nm_machine_skip(m, operands[i]);
    }
    for (int i = 0; i < step->output_count; i++) {
        if (!nm_wanted(&call, i))
            nm_value_release(&call.outputs[i]);
    }
    return true;
}

// The step behind the next operand that is needed and not there yet, or -1.
NM_INLINE int next_missing(const nm_machine *m, const nm_step *step, demand *waiting) {
    for (; waiting->cursor < step->operand_count; waiting->cursor++) {
        int at = step->first_comes_last ? step->operand_count - 1 - waiting->cursor : waiting->cursor;
        int32_t operand = m->body->operands[step->first_operand + at];
        if (!is_ready(m, operand) && is_needed(m, step, waiting, at))
            return m->body->slot_steps[operand];
    }
    return -1;
}

NM_INLINE void push_demand(nm_machine *m, int step) {
    bool eager = m->fetch_count >= MOST_NESTED_FETCHES && m->body->steps[step].body;
    int choice = eager ? NM_CHOOSE_ALL : NM_CHOOSE_NONE;
    bool is_covered = m->tracer && nm_tracer_covers(m->tracer, step);
    m->demands[m->demand_count++] = (demand){step, .choice = is_covered ? CHOOSE_AS_TRACED : choice};
}

// A loop's body may call this again, for a capture, while the loop's own demand waits.
static bool compute(nm_machine *m, int32_t operand) {
    int waiting_before = m->demand_count;
    push_demand(m, m->body->slot_steps[operand]);
    while (m->demand_count > waiting_before) {
        demand *waiting = &m->demands[m->demand_count - 1];
        const nm_step *step = &m->body->steps[waiting->step];
        int missing = next_missing(m, step, waiting);
        if (missing >= 0) {
            push_demand(m, missing);
        } else if (step->choose && !waiting->has_chosen) {
            choose(m, step, waiting);
        } else {
            NM_TRY(execute(m, step, waiting));
            m->demand_count--;
        }
    }
    return true;
}

bool nm_machine_take(nm_machine *m, nm_value *out, int32_t operand) {
    NM_TRY(is_ready(m, operand) || compute(m, operand));
    bool last_use = operand >= 0 && --m->readers[operand] == 0;
    *out = last_use ? nm_value_take(value_of(m, operand)) : nm_value_share(value_of(m, operand));
    return true;
}

// Lifted work belongs to no iteration of the loop that asks for it, and takes none of its progress.
static bool compute_lifted(const nm_nested *loop, int32_t operand, int depth) {
    nm_machine *outer = loop->outer;
    const nm_surroundings around = outer->around;
    const nm_iteration *iteration = nm_ctx_iteration(around.ctx);
    nm_ctx_set_iteration(around.ctx, loop->iteration);
    outer->around.depth = depth + 1;
    outer->around.progress_span = 0;
    outer->fetch_count++;
    if (loop->lock)
        nm_stopwatch_skip(around.stopwatch);
    bool computed = nm_poll(around.ctx) && compute(outer, operand);
    outer->fetch_count--;
    outer->around = around;
    nm_ctx_set_iteration(around.ctx, iteration);
    // Branches move the progress of the context only within its present step.
    nm_progress_enter(around.ctx, &loop->step->place, loop->inside.progress_from,
                      loop->inside.progress_from + loop->inside.progress_span);
    return computed;
}

bool nm_nested_fetch(const nm_nested *loop, nm_value *out, int capture, int depth) {
    const nm_machine *outer = loop->outer;
    int at = loop->step->first_operand + loop->step->eager_count + capture;
    int32_t operand = outer->body->operands[at];
    if (loop->lock)
        uv_mutex_lock(loop->lock);
    if (outer->tracer)
        nm_tracer_use(outer->tracer, at);
    bool computed = is_ready(outer, operand) || compute_lifted(loop, operand, depth);
    if (computed && out)
        *out = nm_value_share(value_of(outer, operand));
    if (loop->lock)
        uv_mutex_unlock(loop->lock);
    return computed;
}
