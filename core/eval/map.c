// Iterations side by side. They are cut into ranges by their number alone, and each range has lists, warnings and an
// error of its own. These are put together in order, so nothing depends on the number of threads.
#include "core/base/parallel.h"
#include "core/eval/machine.h"

enum {
    MOST_RANGES = 256,
    LEAST_RANGE_WEIGHT = 200, // less work than this is not worth a machine and a context
    POLL_INTERVAL = 64,
};

typedef struct range {
    nm_ctx *ctx;
    nm_list **lists; // for each channel
    nm_stopwatch *stopwatch;
} range;

typedef struct map {
    nm_nested *loop;
    int count;
    int grain;
    range *ranges;
    atomic_int first_failure; // later iterations no longer matter
} map;

static bool run_iteration(nm_machine *m, const nm_call *call, nm_list **lists, int index) {
    const nm_body *body = m->body;
    nm_machine_start(m);
    nm_machine_give(m, 0, &NM_VALUE(NM_INT, i, index));
    nm_machine_test(m, body->effects, true);
    NM_TRY(!nm_failed(m->around.ctx));
    for (int i = 0; i < body->channel_count; i++) {
        nm_value value;
        if (!nm_wanted(call, body->channels[i].output))
            nm_machine_skip(m, body->channels[i].value);
        else
            NM_TRY(nm_machine_take(m, &value, body->channels[i].value) &&
                   nm_list_append(m->around.ctx, &lists[i], value));
    }
    return true;
}

static bool run_iterations(map *work, const range *part, nm_iteration *iteration, int end) {
    const nm_nested *loop = work->loop;
    NM_AUTO nm_machine *m = nm_machine_new(part->ctx, loop->step->body);
    NM_TRY(m);
    int begin = iteration->index;
    m->around = loop->inside;
    m->around.ctx = part->ctx;
    m->around.stopwatch = part->stopwatch;
    m->around.progress_span = 1 / (float)(end - begin);
    for (int index = begin; index < end && index < work->first_failure; iteration->index = ++index) {
        m->around.progress_from = m->around.progress_span * (float)(index - begin);
        NM_TRY(((index - begin) % POLL_INTERVAL > 0 || nm_poll(part->ctx)) &&
               run_iteration(m, loop->call, part->lists, index));
    }
    nm_progress_enter(part->ctx, NULL, 1, 1);
    return true;
}

static void run_range(void *data, int begin, int end) {
    map *work = data;
    const nm_nested *loop = work->loop;
    range *part = &work->ranges[begin / work->grain];
    part->ctx = nm_ctx_branch(loop->inside.ctx, loop->inside.progress_span * (float)(end - begin) / (float)work->count);
    if (!part->ctx)
        return;
    nm_iteration iteration = {loop->iteration, begin};
    nm_ctx_set_iteration(part->ctx, &iteration);
    const nm_stopwatch *outer = loop->inside.stopwatch;
    part->stopwatch = outer ? nm_stopwatch_start(part->ctx, outer->profile) : NULL;
    bool succeeded = (!outer || part->stopwatch) && run_iterations(work, part, &iteration, end);
    nm_stopwatch_stop(part->stopwatch);
    if (succeeded)
        return;
    nm_explain_iteration(part->ctx, loop->step, iteration.index);
    int known = work->first_failure;
    while (iteration.index < known && !atomic_compare_exchange_weak(&work->first_failure, &known, iteration.index)) {
    }
}

// Hands a range's lists, warnings and error to the loop, and releases it.
static void collect(const nm_nested *loop, const range *part) {
    nm_ctx *ctx = loop->inside.ctx;
    const nm_body *body = loop->step->body;
    bool succeeded = part->ctx && nm_ctx_merge(ctx, part->ctx);
    for (int i = 0; i < body->channel_count; i++) {
        nm_list **list = (nm_list **)&loop->call->outputs[body->channels[i].output].as.list;
        succeeded = succeeded && nm_list_extend(ctx, list, part->lists[i]);
        nm_release(part->lists[i]);
    }
    nm_ctx_destroy(part->ctx);
}

// One thread computes a capture while the others wait, so those that are sure to be needed come first, on all cores.
static bool fetch_certain(const nm_nested *loop) {
    const nm_body *body = loop->step->body;
    for (int i = 0; i < body->capture_count; i++)
        NM_TRY(!body->steps[body->captures[i]].certain || nm_nested_fetch(loop, NULL, i, loop->inside.depth));
    return true;
}

bool nm_run_map(nm_nested *loop) {
    nm_ctx *ctx = loop->inside.ctx;
    const nm_step *step = loop->step;
    map work = {loop, nm_in_int(loop->call, 0), .first_failure = INT32_MAX};
    for (int i = 0; i < step->output_count; i++)
        nm_out(loop->call, i, NM_LIST_VALUE(step->output_types[i], NULL));
    if (work.count <= 0)
        return true;
    work.grain = NM_MAX(nm_range_count(work.count, MOST_RANGES), (int)(LEAST_RANGE_WEIGHT / (step->body->weight + 1)));
    int range_count = nm_range_count(work.count, work.grain);
    NM_AUTO range *ranges = work.ranges = NM_NEW_ZEROED(ctx, range, range_count);
    NM_AUTO nm_list **lists = NM_NEW_ZEROED(ctx, nm_list *, (int64_t)range_count * step->body->channel_count);
    uv_mutex_t lock;
    NM_TRY(ranges && lists && nm_check_iterations(ctx, work.count) &&
           (uv_mutex_init(&lock) == 0 || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory.")));
    for (int i = 0; i < range_count; i++)
        ranges[i].lists = lists + (size_t)i * (size_t)step->body->channel_count;
    loop->lock = &lock;
    bool ran = fetch_certain(loop) && nm_parallel_for(ctx, work.count, work.grain, run_range, &work);
    nm_stopwatch_skip(loop->inside.stopwatch);
    loop->lock = NULL;
    uv_mutex_destroy(&lock);
    for (int i = 0; i < range_count; i++)
        collect(loop, &ranges[i]);
    return ran && !nm_failed(ctx);
}
