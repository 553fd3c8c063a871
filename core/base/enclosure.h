// Runs library code that neither counts its memory nor polls. What it allocates is lent from the context. When that
// fails, or a timer's poll does, the code is abandoned where it stands: nothing unwinds, and the loans are taken back.
//
// So enclosed code may write only to its loans and to its caller's buffers, and may take no lock that outlives them.
// Unless it is brief, that rules out every other nm_ function, and the C library's own malloc. tools/enclosed-symbols
// leads Manifold's calls here, and tests/sweeps/test_enclosed_calls.py checks what is left.
#pragma once

#include "core/base/context.h"

#include <sys/queue.h>

// Zeroed, it is empty. It must not move. One thread at a time may use it, or free what it has lent.
typedef struct nm_enclosure {
    LIST_HEAD(nm_loan_list, nm_loan) loans;
} nm_enclosure;

void nm_enclosure_release(nm_enclosure *enclosure);
#define NM_AUTO_ENCLOSURE __attribute__((cleanup(nm_enclosure_release))) nm_enclosure

typedef struct nm_enclosed_work {
    void (*run)(void *data);
    void *data;
    bool is_brief; // over in a few milliseconds at worst, so not worth a timer
} nm_enclosed_work;

// False if the context has failed. What the work has built in its loans is then in pieces, and must not be read.
NM_CHECKED bool nm_run_enclosed(nm_ctx *ctx, nm_enclosure *enclosure, nm_enclosed_work work);

// --- For enclosed code. Anywhere else the first two are the C library's, and may give NULL.

void *nm_enclosed_malloc(size_t size);
void *nm_enclosed_calloc(size_t count, size_t size);
void nm_enclosed_free(void *block);

// For code that has failed the context.
__attribute__((noreturn)) void nm_enclosed_abandon(void);

// Between these two the code is not abandoned. They nest.
void nm_enclosed_shield(void);
void nm_enclosed_unshield(void);
