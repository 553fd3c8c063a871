#include "core/base/context.h"

#include "core/base/text.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <uv.h>

// Past this, new kinds of warning are dropped: nobody reads them, and folding them would take quadratic time.
enum { MOST_WARNINGS = 1000 };

struct nm_ctx {
    nm_budget *budget;
    nm_pool *pool;
    double seconds;
    double deadline;
    atomic_bool failed;
    atomic_bool cancelled;

    _Atomic(const nm_place *) place;
    _Atomic float progress;
    _Atomic float node_from;
    _Atomic float node_to;

    uv_mutex_t error_mutex;
    nm_error error;
    uv_mutex_t warning_mutex;
    nm_warning *warnings;
    int warning_count;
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

nm_ctx *nm_ctx_create(const nm_ctx_options *options) {
    nm_ctx *ctx = calloc(1, sizeof *ctx);
    NM_TRY(ctx);
    if (uv_mutex_init(&ctx->error_mutex) != 0 || uv_mutex_init(&ctx->warning_mutex) != 0 ||
        !(ctx->budget = nm_budget_open(options->memory_bytes))) {
        free(ctx);
        return NULL;
    }
    ctx->pool = options->pool;
    ctx->seconds = options->seconds;
    ctx->deadline = now() + options->seconds;
    return ctx;
}

void nm_ctx_destroy(nm_ctx *ctx) {
    if (!ctx)
        return;
    for (int i = 0; i < ctx->warning_count; i++)
        nm_release(ctx->warnings[i].message);
    nm_release(ctx->warnings);
    nm_budget_close(ctx->budget);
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
    if (atomic_load_explicit(&ctx->cancelled, memory_order_relaxed))
        return nm_fail(ctx, NM_CANCELLED, "The evaluation was cancelled.");
    if (ctx->seconds > 0 && now() > ctx->deadline)
        return nm_fail(ctx, NM_TIME_LIMIT, "The work passed its time limit of %g seconds.", ctx->seconds);
    return true;
}

bool nm_check_count(nm_ctx *ctx, int64_t count, const char *what) {
    // Leaves room for a closing offset and for stepping past the end by a grain.
    const int64_t most = INT32_MAX - (1 << 24);
    if (count >= 0 && count <= most)
        return true;
    return nm_fail(ctx, NM_LIMIT_EXCEEDED, "The geometry would have %" PRIu64 " %s; the limit is %" PRId64 ".",
                   (uint64_t)count, what, most);
}

static void record_warning(nm_ctx *ctx, nm_warning warning) {
    for (int i = 0; i < ctx->warning_count; i++) {
        nm_warning *known = &ctx->warnings[i];
        if (known->place.group == warning.place.group && known->place.node == warning.place.node &&
            known->severity == warning.severity && strcmp(known->message, warning.message) == 0) {
            known->count++;
            return;
        }
    }
    if (ctx->warning_count == MOST_WARNINGS || !NM_RESERVE(ctx, ctx->warnings, ctx->warning_count + 1))
        return;
    warning.message = nm_string_new(ctx, warning.message);
    if (warning.message)
        ctx->warnings[ctx->warning_count++] = warning;
}

void nm_add_warning(nm_ctx *ctx, const nm_place *place, nm_severity severity, const char *format, va_list arguments) {
    char message[1024];
    nm_text_format(message, sizeof message, format, arguments);
    uv_mutex_lock(&ctx->warning_mutex);
    record_warning(ctx, (nm_warning){*place, severity, message, 1});
    uv_mutex_unlock(&ctx->warning_mutex);
}

const nm_warning *nm_ctx_warnings(const nm_ctx *ctx, int *count) {
    *count = ctx->warning_count;
    return ctx->warnings;
}

static void advance(nm_ctx *ctx, float progress) {
    float known = atomic_load_explicit(&ctx->progress, memory_order_relaxed);
    while (known < progress && !atomic_compare_exchange_weak(&ctx->progress, &known, progress)) {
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
