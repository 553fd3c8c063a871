// The server's engine on the calling thread, with caches of its own and a folder for its library of assets.
#pragma once

#include "server/work/engine.h"

#include <sodium.h>

// Zeroed, but for its first two members.
typedef struct serving {
    const nm_holdings *assets; // borrowed
    bool keeps_results;
    nm_holdings decoded; // its own copies, so that no other engine has decoded them or derived from them
    nm_ctx *heap;
    nm_library library;
    nm_engine engine;
} serving;

typedef struct outcome {
    nm_error error;
    bool is_unexplained; // it failed, and gave no cause
    bool has_lost_error; // it succeeded in a context that had failed
    size_t peak_bytes;
    uint8_t digest[crypto_generichash_BYTES_MIN];
} outcome;

// A file that is named *.request holds one. Any other is an upload.
typedef struct subject {
    const char *path;
    bool is_request;
    nm_blob content;
    json_t *parsed; // if it is set, the content is not parsed again
} subject;

// These three exit on failure.
subject subject_read(const char *path);
nm_holdings assets_read(const char *folder);
void serving_start(serving *self);

void serving_stop(serving *self);

// `on_end` is called once the work is over and has freed what it can, before its answer is looked at.
outcome serving_run(serving *self, const subject *input, void (*on_end)(void));
void serving_cancel(void);
