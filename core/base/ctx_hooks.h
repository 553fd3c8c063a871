// What the caches hang on a context. Only for the thread that owns it, outside parallel work.
#pragma once

#include "core/base/context.h"

// From now on each warning is given to `echo` as well, which is borrowed. NULL ends that.
void nm_ctx_set_echo(nm_ctx *ctx, nm_ctx *echo);

// From now on a cancel of `leader` cancels this context too. Neither is a branch, and the leader outlives it.
void nm_ctx_follow(nm_ctx *ctx, const nm_ctx *leader);

// Takes a counted block, which the context's later branches share. Not for a branch.
void nm_ctx_attach(nm_ctx *ctx, void *block);
// Borrowed; NULL if there is none. Any thread may ask.
void *nm_ctx_attachment(const nm_ctx *ctx);
