// One evaluation's bounds and outcome: memory budget, deadline, cancel flag, progress, warnings and first error.
// Every function here may be called from any thread.
#pragma once

#include "core/base/error.h"
#include "core/base/memory.h"

#include <stdarg.h>

typedef struct nm_pool nm_pool;
typedef struct nm_limits nm_limits;

// Zero means no limit; without a pool all work stays on the calling thread.
typedef struct nm_ctx_options {
    size_t memory_bytes;
    double seconds;
    nm_pool *pool;
    const nm_limits *limits; // borrowed. They give the first two where those are zero
    nm_commons *commons;     // the server's memory, which the budget draws on as well
    bool is_keeper;          // its blocks count there, but it is never refused or stopped for that
} nm_ctx_options;

// A node in a graph document. The strings belong to the graph.
typedef struct nm_place {
    const char *group;
    const char *node;
} nm_place;

typedef enum nm_severity { NM_SEVERITY_ERROR, NM_SEVERITY_WARNING, NM_SEVERITY_INFO } nm_severity;

// The running iteration of a loop, linked to that of the loop around it.
typedef struct nm_iteration {
    const struct nm_iteration *outer;
    int index;
} nm_iteration;

enum { NM_WARNING_LOOPS = 8 };

typedef struct nm_warning {
    nm_place place;
    nm_severity severity;
    const char *message;
    int64_t count; // equal warnings are folded into one
    int loop_count;
    int32_t iteration[NM_WARNING_LOOPS]; // where it first arose, from the outermost loop inwards
} nm_warning;

// The time limit runs from here. NULL only when the machine is out of memory.
nm_ctx *nm_ctx_create(const nm_ctx_options *options);
void nm_ctx_destroy(nm_ctx *ctx);
nm_pool *nm_ctx_pool(const nm_ctx *ctx);
nm_budget *nm_ctx_budget(const nm_ctx *ctx);
// May be NULL.
const nm_limits *nm_ctx_limits(const nm_ctx *ctx);

// A context for one part of parallel work, with its parent's bounds but an error and warnings of its own, so that these
// can be merged in a fixed order. Its progress moves the parent's by `share`, up to the end of the parent's node.
NM_CHECKED nm_ctx *nm_ctx_branch(nm_ctx *parent, float share);
// Hands a branch's warnings and error to its parent. False if the parent has then failed.
bool nm_ctx_merge(nm_ctx *parent, const nm_ctx *branch);

// Records the first failure, ignores later ones, and returns false.
NM_COLD bool nm_fail(nm_ctx *ctx, nm_code code, const char *format, ...) NM_PRINTF(3);
NM_COLD bool nm_fail_with(nm_ctx *ctx, const nm_error *error);
bool nm_failed(const nm_ctx *ctx);
// For the thread that owns the evaluation, once its parallel work has ended.
nm_error *nm_ctx_error(nm_ctx *ctx);
// Names the node at fault, unless the error already has one. Returns false.
NM_COLD bool nm_blame(nm_ctx *ctx, const nm_place *place);
// Adds a sentence to the error's detail, if there is room. Returns false.
NM_COLD bool nm_explain(nm_ctx *ctx, const char *format, ...) NM_PRINTF(2);
// Moves the error out, so that the context can go on.
void nm_ctx_recover(nm_ctx *ctx, nm_error *error);

void nm_cancel(nm_ctx *ctx);
// False once the work should stop: failed, cancelled or late. Costs about 10 ns; long serial loops use nm_poll_at.
NM_CHECKED bool nm_poll(nm_ctx *ctx);
NM_CHECKED static inline bool nm_poll_at(nm_ctx *ctx, int64_t iteration) {
    return !NM_RARELY((iteration & 0xfff) == 0) || nm_poll(ctx);
}

// Fails unless `count` fits the 32-bit indices of geometry. `what` is a plural noun, for the message.
NM_CHECKED bool nm_check_count(nm_ctx *ctx, int64_t count, const char *what);

// Fails if a loop may not run this often.
NM_CHECKED bool nm_check_iterations(nm_ctx *ctx, int count);
// The iteration that warnings arise in, or NULL. For the thread that owns the context.
const nm_iteration *nm_ctx_iteration(const nm_ctx *ctx);
void nm_ctx_set_iteration(nm_ctx *ctx, const nm_iteration *iteration);

void nm_add_warning(nm_ctx *ctx, const nm_place *place, nm_severity severity, const char *format, va_list arguments)
    __attribute__((format(printf, 4, 0)));
NM_COLD void nm_warn_at(nm_ctx *ctx, const nm_place *place, const char *format, ...) NM_PRINTF(3);
// Adds one from another context, with its count.
void nm_repeat_warning(nm_ctx *ctx, const nm_warning *warning);
void nm_forget_warnings(nm_ctx *ctx);
// Warnings from branches and from the result cache arrive in no fixed order. This gives them one.
void nm_settle_warnings(nm_ctx *ctx);
// Borrowed until the context is destroyed or warns again.
const nm_warning *nm_ctx_warnings(const nm_ctx *ctx, int *count);

// The node at `place` starts, and will carry progress from `from` to `to`. Progress never goes back.
void nm_progress_enter(nm_ctx *ctx, const nm_place *place, float from, float to);
void nm_progress_within(nm_ctx *ctx, float fraction_of_node);
float nm_ctx_progress(const nm_ctx *ctx);
// NULL outside any node. Valid while the plan lives.
const nm_place *nm_ctx_place(const nm_ctx *ctx);
