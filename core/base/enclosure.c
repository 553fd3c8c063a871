#include "core/base/enclosure.h"

#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

// Nothing else sends this signal, and debuggers pass it on in silence.
enum { TICK_SIGNAL = SIGURG, TICK_NANOSECONDS = 2000000 };

// Comes before each block. Outside an enclosure it is in no list.
typedef struct nm_loan {
    alignas(16) LIST_ENTRY(nm_loan) links;
} nm_loan;

typedef struct enclosed_run {
    nm_ctx *ctx;
    nm_enclosure *enclosure;
    sigjmp_buf escape;
} enclosed_run;

static _Thread_local enclosed_run *volatile running;
static _Thread_local volatile sig_atomic_t shields, is_poll_due;

void nm_enclosed_shield(void) {
    shields++;
    atomic_signal_fence(memory_order_seq_cst);
}

void nm_enclosed_unshield(void) {
    atomic_signal_fence(memory_order_seq_cst);
    shields--;
}

void nm_enclosed_abandon(void) {
    nm_enclosed_shield();
    siglongjmp(running->escape, 1);
}

static void poll_if_due(void) {
    if (!is_poll_due)
        return;
    int code = errno;
    nm_enclosed_shield();
    is_poll_due = false;
    if (!nm_poll(running->ctx))
        nm_enclosed_abandon();
    nm_enclosed_unshield();
    errno = code;
}

// It interrupts only code that holds no lock, so it may do more than a signal's handler usually may.
static void on_tick(int signal) {
    (void)signal;
    is_poll_due = true;
    if (running && shields == 0)
        poll_if_due();
}

// The signal is not blocked while it is handled, since the handler may never return.
static void handle_ticks(void) {
    sigaction(TICK_SIGNAL, &(struct sigaction){.sa_handler = on_tick, .sa_flags = SA_NODEFER | SA_RESTART}, NULL);
}

static bool start_ticks(nm_ctx *ctx, timer_t *timer) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, handle_ticks);
    sigset_t ticks;
    sigemptyset(&ticks);
    sigaddset(&ticks, TICK_SIGNAL);
    pthread_sigmask(SIG_UNBLOCK, &ticks, NULL);
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = TICK_SIGNAL, ._sigev_un._tid = gettid()};
    if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, timer) != 0)
        return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine could not supply a timer.");
    timer_settime(*timer, 0, &(struct itimerspec){{0, TICK_NANOSECONDS}, {0, TICK_NANOSECONDS}}, NULL);
    return true;
}

static void run_or_abandon(enclosed_run *run, const nm_enclosed_work *work) {
    if (sigsetjmp(run->escape, false) == 0) {
        running = run;
        work->run(work->data);
    }
    running = NULL;
    shields = 0;
}

bool nm_run_enclosed(nm_ctx *ctx, nm_enclosure *enclosure, nm_enclosed_work work) {
    timer_t timer = 0;
    NM_TRY(nm_poll(ctx) && (work.is_brief || start_ticks(ctx, &timer)));
    run_or_abandon(&(enclosed_run){ctx, enclosure}, &work);
    if (!work.is_brief)
        timer_delete(timer);
    return !nm_failed(ctx);
}

void nm_enclosure_release(nm_enclosure *enclosure) {
    for (nm_loan *loan = LIST_FIRST(&enclosure->loans), *next = NULL; loan; loan = next) {
        next = LIST_NEXT(loan, links);
        nm_release(loan);
    }
    LIST_INIT(&enclosure->loans);
}

void *nm_enclosed_malloc(size_t size) {
    size_t total = NM_MIN(size, SIZE_MAX / 4) + sizeof(nm_loan);
    if (!running) {
        nm_loan *plain = malloc(total);
        NM_TRY(plain);
        *plain = (nm_loan){0};
        return plain + 1;
    }
    poll_if_due();
    nm_enclosed_shield();
    nm_loan *loan = nm_alloc(running->ctx, 1, total);
    if (!loan)
        nm_enclosed_abandon();
    LIST_INSERT_HEAD(&running->enclosure->loans, loan, links);
    nm_enclosed_unshield();
    return loan + 1;
}

void *nm_enclosed_calloc(size_t count, size_t size) {
    size_t total = 0;
    void *block = nm_enclosed_malloc(__builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total);
    return block ? memset(block, 0, total) : NULL;
}

void nm_enclosed_free(void *block) {
    if (!block)
        return;
    nm_loan *loan = (nm_loan *)block - 1;
    nm_enclosed_shield();
    if (loan->links.le_prev) {
        LIST_REMOVE(loan, links);
        nm_release(loan);
    } else {
        free(loan);
    }
    nm_enclosed_unshield();
}
