#include "tests/properties/watchdog.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

enum { SECONDS_TO_STOP = 10 };

static nm_ctx *volatile uncancelled;

static void interrupt_work(int signal_number) {
    static const char complaint[] = "The work goes on long after a cancel.\n";
    (void)signal_number;
    if (!uncancelled) {
        (void)!write(STDERR_FILENO, complaint, sizeof complaint - 1);
        abort();
    }
    nm_cancel(uncancelled);
    uncancelled = NULL;
}

nm_ctx *watch_work(nm_ctx *ctx, int microseconds) {
    uncancelled = ctx;
    struct sigaction action = {.sa_handler = interrupt_work, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask); // an enclosure's handler may never return
    sigaction(SIGVTALRM, &action, NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){{SECONDS_TO_STOP}, {.tv_usec = microseconds}}, NULL);
    return ctx;
}

void close_work(nm_ctx **ctx) {
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){0}, NULL);
    nm_ctx_destroy(*ctx);
}
