// Cancels work that takes too long, and aborts if it goes on regardless. It counts processor time, so that a busy
// machine changes nothing.
#pragma once

#include "core/base/context.h"

// For one context at a time, and less than a second. Gives `ctx`.
nm_ctx *watch_work(nm_ctx *ctx, int microseconds);
// Destroys the context.
void close_work(nm_ctx **ctx);
#define AUTO_WORK __attribute__((cleanup(close_work))) nm_ctx
