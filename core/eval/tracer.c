#include "core/eval/tracer.h"

#include "core/base/ctx_hooks.h"
#include "core/eval/hoard.h"
#include "core/eval/revival.h"
#include "core/fields/sources.h"

#include <uv.h>

enum {
    MOST_ORIGINS = 4,
    // A trace that adds less than this part to what it shares with the new one gives way to it. So a slider that is
    // dragged leaves one trace, and its memory goes round.
    LEAST_OWN_PART = 4,
    NEGLIGIBLE_PART = 4096, // of a run's memory limit
};

struct nm_tracer {
    nm_shelf shelf;
    nm_hoard hoard; // its trace is the tracer's to release
    nm_ctx *echo;   // has the warnings of the present step
    int64_t replaced;

    int step; // that is running, or -1
    uint64_t lap_started;
    double seconds;
    bool has_inherited, has_hit, was_misled;

    // For each inherited value that is a needed attribute, its field, until it is replayed. Geometry that carries the
    // attribute may be changed before that, if the step that is replayed only handed the field on.
    nm_value *fields;
    int field_count;

    float *debts; // for each step: its time, and that of the steps before it which nothing kept accounts for
    bool *covered;
    nm_need *needs;
};

static void release_fields(nm_tracer *tracer) {
    while (tracer->field_count > 0)
        nm_value_release(&tracer->fields[--tracer->field_count]);
    nm_release(NM_TAKE(tracer->fields));
}

static void destroy(void *block) {
    nm_tracer *tracer = block;
    nm_ctx_set_echo(tracer->hoard.ctx, NULL);
    nm_ctx_destroy(tracer->echo);
    release_fields(tracer);
    nm_hoard_release(&tracer->hoard);
    nm_release(tracer->hoard.trace);
}

// The trace that saves the most comes first. Others may add branches that have no geometry in common with it.
static bool inherit(nm_tracer *tracer, const nm_history *history) {
    nm_trace *trace = tracer->hoard.trace;
    nm_worth worths[NM_MOST_TRACES];
    for (int i = 0; i < history->count; i++)
        worths[i] = nm_trace_worth(history->traces[i], &trace->occasion);
    for (int origin = 1, tried = 0; origin <= MOST_ORIGINS && tried < history->count; tried++) {
        int best = 0;
        for (int i = 1; i < history->count; i++)
            best = worths[i].valid > worths[best].valid ? i : best;
        if (worths[best].valid > 0 && nm_trace_would_gain(trace, history->traces[best])) {
            NM_TRY(nm_trace_inherit(tracer->hoard.ctx, trace, history->traces[best], origin));
            int64_t serial = nm_shelf_use(&tracer->shelf, history->traces[best]);
            if (origin++ == 1 && worths[best].outdated * LEAST_OWN_PART < worths[best].valid)
                tracer->replaced = serial;
            tracer->has_inherited = true;
        }
        worths[best].valid = 0;
    }
    return true;
}

static bool make_fields(nm_tracer *tracer) {
    const nm_trace *trace = tracer->hoard.trace;
    for (int i = 0; i < trace->kept_count; i++) {
        const nm_kept *kept = &trace->kept[i];
        if (!kept->name || tracer->needs[kept->slot] != NM_NEEDED)
            continue;
        NM_TRY(tracer->fields || (tracer->fields = NM_NEW_ZEROED(tracer->hoard.ctx, nm_value, trace->kept_count)));
        tracer->field_count = i + 1;
        NM_TRY(nm_field_anonymous(tracer->hoard.ctx, &tracer->fields[i], kept->name, kept->value.type));
    }
    return true;
}

nm_tracer *nm_tracer_new(nm_ctx *ctx, const nm_shelf *shelf, const nm_occasion *occasion, const nm_history *history) {
    const nm_body *body = &occasion->plan->bodies[0];
    size_t bytes =
        (size_t)body->step_count * (sizeof(float) + sizeof(bool)) + (size_t)body->slot_count * sizeof(nm_need);
    NM_AUTO nm_tracer *tracer = nm_alloc_object(ctx, sizeof *tracer + bytes, destroy);
    NM_TRY(tracer);
    *tracer =
        (nm_tracer){*shelf, {ctx, &tracer->shelf, nm_trace_new(ctx, occasion)}, nm_ctx_branch(ctx, 0), .step = -1};
    tracer->debts = (float *)(tracer + 1);
    tracer->covered = (bool *)(tracer->debts + body->step_count);
    tracer->needs = (nm_need *)(tracer->covered + body->step_count);
    nm_trace *trace = tracer->hoard.trace;
    NM_TRY(trace && tracer->echo && inherit(tracer, history));
    NM_TRY(!tracer->has_inherited || (nm_find_coverage(ctx, tracer->covered, tracer->needs, trace) &&
                                      nm_revive_attributes(ctx, trace, tracer->needs) && make_fields(tracer)));
    nm_ctx_set_echo(ctx, tracer->echo);
    return NM_TAKE(tracer);
}

bool nm_tracer_was_misled(const nm_tracer *tracer) {
    return tracer->was_misled;
}

bool nm_tracer_holds_memory(const nm_tracer *tracer) {
    size_t limit = nm_budget_limit(nm_ctx_budget(tracer->hoard.ctx));
    return tracer->hoard.most_bytes >= limit / NEGLIGIBLE_PART || tracer->has_inherited;
}

bool nm_tracer_covers(const nm_tracer *tracer, int step) {
    return tracer->covered[step];
}

bool nm_tracer_had_used(const nm_tracer *tracer, int operand) {
    return tracer->hoard.trace->used[operand];
}

void nm_tracer_use(nm_tracer *tracer, int operand) {
    tracer->hoard.trace->used[operand] = true;
}

static void destroy_batch(void *block) {
    nm_warning_batch *batch = block;
    for (int i = 0; i < batch->count; i++)
        nm_release(batch->warnings[i].message);
    nm_release(batch->earlier);
}

// Gives the running step the warnings so far. A failure is left in the context.
static void file_warnings(nm_tracer *tracer) {
    nm_ctx *ctx = tracer->hoard.ctx;
    int count = 0;
    const nm_warning *warnings = nm_ctx_warnings(tracer->echo, &count);
    if (nm_failed(tracer->echo))
        nm_fail_with(ctx, nm_ctx_error(tracer->echo));
    if (count == 0)
        return;
    nm_warning_batch *batch =
        tracer->step < 0 ? NULL : nm_alloc_object(ctx, sizeof *batch + (size_t)count * sizeof *warnings, destroy_batch);
    if (batch) {
        nm_step_record *record = &tracer->hoard.trace->steps[tracer->step];
        for (; batch->count < count; batch->count++) {
            batch->warnings[batch->count] = warnings[batch->count];
            nm_retain(warnings[batch->count].message);
        }
        batch->earlier = record->warnings;
        record->warnings = batch;
    }
    nm_forget_warnings(tracer->echo);
}

// Arithmetic and switches are too quick to be worth a look at the clock.
static void end_lap(nm_tracer *tracer, const nm_step *step) {
    file_warnings(tracer);
    if (step->idiom != NM_IDIOM_NONE && tracer->lap_started)
        return;
    uint64_t now = uv_hrtime();
    if (tracer->step >= 0) {
        double seconds = (double)(now - tracer->lap_started) * 1e-9;
        tracer->debts[tracer->step] += (float)seconds;
        tracer->seconds += seconds;
    }
    tracer->lap_started = now;
}

int nm_tracer_begin(nm_tracer *tracer, int step) {
    nm_trace *trace = tracer->hoard.trace;
    int outer = tracer->step;
    end_lap(tracer, &trace->body->steps[step]);
    if (trace->steps[step].ran)
        nm_trace_forget(trace, step);
    tracer->step = step;
    return outer;
}

// Each debt is passed on once.
static void collect_debts(nm_tracer *tracer, int index) {
    const nm_trace *trace = tracer->hoard.trace;
    const nm_step *step = &trace->body->steps[index];
    for (int at = step->first_operand; at < step->first_operand + step->operand_count; at++) {
        int32_t slot = trace->body->operands[at];
        if (!trace->used[at] || slot < trace->body->input_count)
            continue;
        tracer->debts[index] += tracer->debts[trace->body->slot_steps[slot]];
        tracer->debts[trace->body->slot_steps[slot]] = 0;
    }
}

bool nm_tracer_end(nm_tracer *tracer, int outer, const nm_call *call) {
    nm_trace *trace = tracer->hoard.trace;
    int index = tracer->step;
    const nm_step *step = &trace->body->steps[index];
    end_lap(tracer, step);
    tracer->step = outer;
    collect_debts(tracer, index);
    for (int i = 0; call && i < step->output_count; i++)
        trace->slots[step->first_slot + i].wanted = nm_wanted(call, i);
    trace->steps[index].ran =
        call && !nm_failed(call->ctx) &&
        (step->kind == NM_STEP_KERNEL || nm_hoard_outputs(&tracer->hoard, index, call, &tracer->debts[index]));
    if (!trace->steps[index].ran) {
        nm_footprint_release(&tracer->hoard.footprint);
        nm_trace_forget(trace, index);
    }
    return trace->steps[index].ran;
}

// What a node gives and warns of may depend on which outputs are read, and that on the switches that came before it.
static bool wants_the_same(const nm_trace *trace, const nm_step *step, const nm_call *call) {
    for (int i = 0; step->kind != NM_STEP_KERNEL && i < step->output_count; i++) {
        const nm_kept *kept = nm_trace_kept(trace, step->first_slot + i);
        bool is_spare_attribute = step->kind == NM_STEP_NODE && kept && kept->name;
        if (nm_wanted(call, i) != trace->slots[step->first_slot + i].wanted && !is_spare_attribute)
            return false;
    }
    return true;
}

// The machine releases it if it is not wanted after all.
static bool replay_output(nm_tracer *tracer, nm_value *out, const nm_kept *kept) {
    if (tracer->needs[kept->slot] == NM_NEEDED) {
        tracer->has_hit = true;
        *out = kept->name ? nm_value_take(&tracer->fields[kept - tracer->hoard.trace->kept])
                          : nm_value_share(&kept->value);
    }
    return !kept->name || nm_hoard_watch(&tracer->hoard, kept->name, kept->slot);
}

bool nm_tracer_replay(nm_tracer *tracer, int step, nm_call *call) {
    const nm_trace *trace = tracer->hoard.trace;
    const nm_step *covered = &trace->body->steps[step];
    if (!wants_the_same(trace, covered, call)) {
        tracer->was_misled = !nm_failed(call->ctx);
        return nm_fail(call->ctx, NM_INTERNAL, "The cached results do not fit this run.");
    }
    nm_ctx_set_echo(call->ctx, NULL);
    for (const nm_warning_batch *batch = trace->steps[step].warnings; batch; batch = batch->earlier) {
        for (int i = 0; i < batch->count; i++)
            nm_repeat_warning(call->ctx, &batch->warnings[i]);
    }
    nm_ctx_set_echo(call->ctx, tracer->echo);
    for (int i = 0; i < covered->output_count; i++) {
        const nm_kept *kept = nm_trace_kept(trace, covered->first_slot + i);
        NM_TRY(!kept || replay_output(tracer, &call->outputs[i], kept));
    }
    return !nm_failed(call->ctx);
}

// False if another run could not rely on the trace's dead attributes to stay so.
static bool measure(nm_ctx *scratch, nm_footprint *footprint, const nm_trace *trace) {
    for (const nm_kept *kept = trace->kept; kept < trace->kept + trace->kept_count; kept++)
        NM_TRY((!kept->name || atomic_load(&kept->name->readers) == 0) &&
               nm_footprint_add(scratch, footprint, &kept->value, 1));
    return true;
}

void nm_tracer_finish(nm_tracer *tracer) {
    const nm_trace *trace = tracer->hoard.trace;
    nm_result_cache *cache = tracer->shelf.cache;
    nm_result_cache_count(cache, tracer->has_hit);
    release_fields(tracer);
    if (trace->kept_count == 0 || tracer->seconds == 0 ||
        !nm_result_cache_wants(cache, tracer->seconds, tracer->hoard.bytes))
        return;
    // A context of its own, since the run's may have been stopped. The copies of revived values are still charged to
    // that.
    nm_ctx *scratch = nm_ctx_create(&(nm_ctx_options){0});
    NM_AUTO_FOOTPRINT footprint = {0};
    if (scratch && measure(scratch, &footprint, trace) &&
        nm_result_cache_take_over(cache, &footprint, 0, nm_ctx_budget(tracer->hoard.ctx)))
        nm_shelf_put(&tracer->shelf, trace,
                     nm_block_bytes(trace) + nm_block_bytes(trace->kept) + trace->occasion.lender_bytes +
                         footprint.sum.derived_bytes,
                     tracer->replaced);
    nm_ctx_destroy(scratch);
}
