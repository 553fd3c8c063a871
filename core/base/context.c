#include "core/base/context.h"

#include "core/base/ctx_hooks.h"
#include "core/base/limits.h"
#include "core/base/text.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <uv.h>

// Past this, new kinds of warning are dropped: nobody reads them, and folding them would take quadratic time.
enum { MOST_WARNINGS = 1000 };

// A branch tells its parent of progress in steps no smaller, since all branches write to the same place.
static const float LEAST_REPORTED_PROGRESS = 1e-4f;

struct nm_ctx {
    nm_ctx *parent; // of a branch
    nm_budget *budget;
    nm_pool *pool;
    double seconds;
    double deadline;
    const nm_limits *limits;
    atomic_bool failed;
    atomic_bool cancelled;

    _Atomic(const nm_place *) place;
    _Atomic float progress;
    _Atomic float node_from;
    _Atomic float node_to;
    float share;
    _Atomic float reported;
    const nm_iteration *iteration;

    uv_mutex_t error_mutex;
    nm_error error;
    uv_mutex_t warning_mutex;
    nm_warning *warnings;
    int warning_count;
    nm_ctx *echo;
    const nm_ctx *leader;
    void *attachment; // a branch borrows it
};

// The coarse clock is a few milliseconds behind, and several times cheaper to read.
static double now(void) {
    struct timespec time;
#ifdef CLOCK_MONOTONIC_COARSE
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
#else
    clock_gettime(CLOCK_MONOTONIC, &time);
#endif
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static nm_ctx *blank_ctx(void) {
    nm_ctx *ctx = calloc(1, sizeof *ctx);
    if (ctx && uv_mutex_init(&ctx->error_mutex) == 0 && uv_mutex_init(&ctx->warning_mutex) == 0)
        return ctx;
    free(ctx);
    return NULL;
}

nm_ctx *nm_ctx_create(const nm_ctx_options *options) {
    nm_ctx *ctx = blank_ctx();
    NM_TRY(ctx);
    const nm_limits *limits = ctx->limits = options->limits;
    ctx->pool = options->pool;
    ctx->seconds = options->seconds > 0 || !limits ? options->seconds : limits->values[NM_LIMIT_SECONDS];
    ctx->deadline = now() + ctx->seconds;
    size_t bytes = options->memory_bytes ? options->memory_bytes : (size_t)nm_limit_amount(limits, NM_LIMIT_MEMORY);
    ctx->budget = nm_budget_open(bytes, options->commons, options->is_keeper ? NULL : ctx);
    if (ctx->budget)
        return ctx;
    free(ctx);
    return NULL;
}

nm_ctx *nm_ctx_branch(nm_ctx *parent, float share) {
    nm_ctx *branch = blank_ctx();
    NM_TRY(branch || nm_fail(parent, NM_OUT_OF_MEMORY, "The machine is out of memory."));
    branch->parent = parent;
    branch->budget = parent->budget;
    branch->pool = parent->pool;
    branch->limits = parent->limits;
    branch->attachment = parent->attachment;
    branch->share = share;
    return branch;
}

bool nm_ctx_merge(nm_ctx *parent, const nm_ctx *branch) {
    for (int i = 0; i < branch->warning_count; i++)
        nm_repeat_warning(parent, &branch->warnings[i]);
    return nm_failed(branch) ? nm_fail_with(parent, &branch->error) : !nm_failed(parent);
}

void nm_ctx_destroy(nm_ctx *ctx) {
    if (!ctx)
        return;
    nm_forget_warnings(ctx);
    nm_release(ctx->warnings);
    if (!ctx->parent) {
        nm_release(ctx->attachment);
        nm_budget_close(ctx->budget);
    }
    uv_mutex_destroy(&ctx->error_mutex);
    uv_mutex_destroy(&ctx->warning_mutex);
    free(ctx);
}

nm_pool *nm_ctx_pool(const nm_ctx *ctx) {
    return ctx->pool;
}

nm_budget *nm_ctx_budget(const nm_ctx *ctx) {
    return ctx->budget;
}

const nm_limits *nm_ctx_limits(const nm_ctx *ctx) {
    return ctx->limits;
}

void nm_ctx_follow(nm_ctx *ctx, const nm_ctx *leader) {
    ctx->leader = leader;
}

void nm_ctx_attach(nm_ctx *ctx, void *block) {
    nm_release(ctx->attachment);
    ctx->attachment = block;
}

void *nm_ctx_attachment(const nm_ctx *ctx) {
    return ctx->attachment;
}

bool nm_fail_with(nm_ctx *ctx, const nm_error *error) {
    uv_mutex_lock(&ctx->error_mutex);
    if (!nm_failed(ctx)) {
        ctx->error = *error;
        atomic_store(&ctx->failed, true);
    }
    uv_mutex_unlock(&ctx->error_mutex);
    return false;
}

bool nm_fail(nm_ctx *ctx, nm_code code, const char *format, ...) {
    nm_error error = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(error.detail, sizeof error.detail, format, arguments);
    va_end(arguments);
    return nm_fail_with(ctx, &error);
}

bool nm_failed(const nm_ctx *ctx) {
    return atomic_load_explicit(&ctx->failed, memory_order_relaxed);
}

nm_error *nm_ctx_error(nm_ctx *ctx) {
    return &ctx->error;
}

bool nm_blame(nm_ctx *ctx, const nm_place *place) {
    uv_mutex_lock(&ctx->error_mutex);
    if (place && !ctx->error.group[0] && !ctx->error.node[0]) {
        nm_text_copy(ctx->error.group, sizeof ctx->error.group, place->group ? place->group : "");
        nm_text_copy(ctx->error.node, sizeof ctx->error.node, place->node ? place->node : "");
    }
    uv_mutex_unlock(&ctx->error_mutex);
    return false;
}

bool nm_explain(nm_ctx *ctx, const char *format, ...) {
    char sentence[sizeof ctx->error.detail];
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    uv_mutex_lock(&ctx->error_mutex);
    size_t length = strlen(ctx->error.detail);
    if (length + 1 + strlen(sentence) < sizeof ctx->error.detail) {
        ctx->error.detail[length++] = ' ';
        nm_text_copy(ctx->error.detail + length, sizeof ctx->error.detail - length, sentence);
    }
    uv_mutex_unlock(&ctx->error_mutex);
    return false;
}

void nm_ctx_recover(nm_ctx *ctx, nm_error *error) {
    uv_mutex_lock(&ctx->error_mutex);
    *error = ctx->error;
    ctx->error = (nm_error){0};
    atomic_store(&ctx->failed, false);
    uv_mutex_unlock(&ctx->error_mutex);
}

void nm_cancel(nm_ctx *ctx) {
    atomic_store(&ctx->cancelled, true);
}

bool nm_poll(nm_ctx *ctx) {
    if (nm_failed(ctx))
        return false;
    const nm_ctx *root = ctx;
    while (root->parent && !nm_failed(root))
        root = root->parent;
    // A branch's error never replaces the one that stopped it.
    if (nm_failed(root) || atomic_load_explicit(&root->cancelled, memory_order_relaxed) ||
        (root->leader && root->leader->cancelled))
        return nm_fail(ctx, NM_CANCELLED, "The evaluation was cancelled.");
    if (root->seconds > 0 && now() > root->deadline)
        return nm_refuse(ctx, NM_LIMIT_SECONDS, "The work passed its time limit.");
    return true;
}

bool nm_check_count(nm_ctx *ctx, int64_t count, const char *what) {
    return (count >= 0 && count <= (int64_t)nm_limit_table[NM_LIMIT_INDICES].most) ||
           nm_refuse(ctx, NM_LIMIT_INDICES, "The geometry would have %" PRIu64 " %s.", (uint64_t)count, what);
}

bool nm_check_iterations(nm_ctx *ctx, int count) {
    return nm_allows(ctx, NM_LIMIT_ITERATIONS, count) ||
           nm_refuse(ctx, NM_LIMIT_ITERATIONS, "The loop would run %d times.", count);
}

const nm_iteration *nm_ctx_iteration(const nm_ctx *ctx) {
    return ctx->iteration;
}

void nm_ctx_set_iteration(nm_ctx *ctx, const nm_iteration *iteration) {
    ctx->iteration = iteration;
}

static int compare_iterations(const nm_warning *a, const nm_warning *b) {
    for (int i = 0; i < a->loop_count && i < b->loop_count; i++) {
        if (a->iteration[i] != b->iteration[i])
            return a->iteration[i] < b->iteration[i] ? -1 : 1;
    }
    return a->loop_count - b->loop_count;
}

static void record_warning(nm_ctx *ctx, nm_warning warning) {
    for (int i = 0; i < ctx->warning_count; i++) {
        nm_warning *known = &ctx->warnings[i];
        if (known->place.group == warning.place.group && known->place.node == warning.place.node &&
            known->severity == warning.severity && strcmp(known->message, warning.message) == 0) {
            warning.message = known->message;
            int64_t count = known->count + warning.count;
            if (compare_iterations(&warning, known) < 0)
                *known = warning;
            known->count = count;
            return;
        }
    }
    if (ctx->warning_count == MOST_WARNINGS || !NM_RESERVE(ctx, ctx->warnings, ctx->warning_count + 1))
        return;
    warning.message = nm_string_new(ctx, warning.message);
    if (warning.message)
        ctx->warnings[ctx->warning_count++] = warning;
}

void nm_repeat_warning(nm_ctx *ctx, const nm_warning *warning) {
    uv_mutex_lock(&ctx->warning_mutex);
    record_warning(ctx, *warning);
    if (ctx->echo)
        record_warning(ctx->echo, *warning);
    uv_mutex_unlock(&ctx->warning_mutex);
}

void nm_ctx_set_echo(nm_ctx *ctx, nm_ctx *echo) {
    ctx->echo = echo;
}

void nm_add_warning(nm_ctx *ctx, const nm_place *place, nm_severity severity, const char *format, va_list arguments) {
    char message[1024];
    nm_text_format(message, sizeof message, format, arguments);
    nm_warning warning = {*place, severity, message, 1};
    int depth = 0;
    for (const nm_iteration *loop = ctx->iteration; loop; loop = loop->outer)
        depth++;
    warning.loop_count = NM_MIN(depth, NM_WARNING_LOOPS);
    for (const nm_iteration *loop = ctx->iteration; loop; loop = loop->outer) {
        if (--depth < NM_WARNING_LOOPS)
            warning.iteration[depth] = loop->index;
    }
    nm_repeat_warning(ctx, &warning);
}

void nm_forget_warnings(nm_ctx *ctx) {
    while (ctx->warning_count > 0)
        nm_release(ctx->warnings[--ctx->warning_count].message);
}

void nm_warn_at(nm_ctx *ctx, const nm_place *place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    nm_add_warning(ctx, place, NM_SEVERITY_WARNING, format, arguments);
    va_end(arguments);
}

static int compare_names(const char *a, const char *b) {
    return strcmp(a ? a : "", b ? b : "");
}

static int compare_warnings(const void *first, const void *second) {
    const nm_warning *a = first;
    const nm_warning *b = second;
    const int orders[] = {compare_names(a->place.group, b->place.group), compare_names(a->place.node, b->place.node),
                          compare_iterations(a, b), strcmp(a->message, b->message)};
    for (int i = 0; i < NM_COUNT_OF(orders); i++) {
        if (orders[i])
            return orders[i];
    }
    return (int)a->severity - (int)b->severity;
}

void nm_settle_warnings(nm_ctx *ctx) {
    if (ctx->warning_count > 1)
        qsort(ctx->warnings, (size_t)ctx->warning_count, sizeof *ctx->warnings, compare_warnings);
}

const nm_warning *nm_ctx_warnings(const nm_ctx *ctx, int *count) {
    *count = ctx->warning_count;
    return ctx->warnings;
}

// Adds a branch's gain to its parent's progress, and gives the sum.
static float credit_parent(nm_ctx *parent, float gain) {
    float end = atomic_load_explicit(&parent->node_to, memory_order_relaxed);
    float known = atomic_load_explicit(&parent->progress, memory_order_relaxed);
    while (known < end && !atomic_compare_exchange_weak(&parent->progress, &known, NM_MIN(known + gain, end))) {
    }
    return atomic_load_explicit(&parent->progress, memory_order_relaxed);
}

static void advance(nm_ctx *ctx, float progress) {
    float known = atomic_load_explicit(&ctx->progress, memory_order_relaxed);
    while (known < progress && !atomic_compare_exchange_weak(&ctx->progress, &known, progress)) {
    }
    for (; ctx->parent; ctx = ctx->parent) {
        float reported = atomic_load_explicit(&ctx->reported, memory_order_relaxed);
        float gain = (progress - reported) * ctx->share;
        bool due = gain >= LEAST_REPORTED_PROGRESS || (progress >= 1 && gain > 0);
        if (!due || !atomic_compare_exchange_strong(&ctx->reported, &reported, progress))
            return;
        progress = credit_parent(ctx->parent, gain);
    }
}

void nm_progress_enter(nm_ctx *ctx, const nm_place *place, float from, float to) {
    atomic_store_explicit(&ctx->place, place, memory_order_release);
    atomic_store_explicit(&ctx->node_from, from, memory_order_relaxed);
    atomic_store_explicit(&ctx->node_to, to, memory_order_relaxed);
    advance(ctx, from);
}

void nm_progress_within(nm_ctx *ctx, float fraction_of_node) {
    float from = atomic_load_explicit(&ctx->node_from, memory_order_relaxed);
    float to = atomic_load_explicit(&ctx->node_to, memory_order_relaxed);
    advance(ctx, from + (to - from) * fraction_of_node);
}

float nm_ctx_progress(const nm_ctx *ctx) {
    return atomic_load_explicit(&ctx->progress, memory_order_relaxed);
}

const nm_place *nm_ctx_place(const nm_ctx *ctx) {
    return atomic_load_explicit(&ctx->place, memory_order_acquire);
}
