// gaps SECONDS: runs each request or upload that a line of standard input names, on one thread, cancels it after so
// long, and prints the longest stretches without a poll as JSON. They are in the thread's CPU time, so a busy machine
// does not matter. Samples of the stack say where each was spent.
#include "core/base/pages.h"
#include "core/base/size_classes.h"
#include "tests/sweeps/serving.h"

#include <execinfo.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

enum { KEPT_GAPS = 40, SAMPLES = 32, CALLS = 14, HANDLER_CALLS = 2, SAMPLE_MICROSECONDS = 500, PAGE_BYTES = 4096 };

// The thread's clock takes a system call, so it is read only once this much has passed on the wall.
static const double RESOLUTION = 2e-4;

typedef struct gap {
    double seconds;
    bool is_timed;    // by an enclosure, so it does not grow with the input
    int sample_count; // of which the array holds a fair draw
    void *samples[SAMPLES][CALLS];
} gap;

static bool has_timer;
static gap longest[KEPT_GAPS], present;
static double cpu_mark, wall_mark, started, most_seconds;
static volatile sig_atomic_t is_sampling;

static double read_clock(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void take_sample(int signal) {
    (void)signal;
    if (!is_sampling)
        return;
    if (present.sample_count % 256 == 255 && read_clock(CLOCK_THREAD_CPUTIME_ID) - cpu_mark > 2 * most_seconds)
        _Exit(EXIT_FAILURE);
    static uint32_t chance = 1;
    chance = chance * 1664525 + 1013904223;
    int seen = present.sample_count++, place = seen < SAMPLES ? seen : (int)((chance >> 8) % (uint32_t)(seen + 1));
    void *calls[HANDLER_CALLS + CALLS] = {0};
    backtrace(calls, NM_COUNT_OF(calls));
    for (int i = 0; i < CALLS && place < SAMPLES; i++)
        present.samples[place][i] = calls[HANDLER_CALLS + i];
}

static void end_gap(void) {
    double wall = read_clock(CLOCK_MONOTONIC);
    if (wall - wall_mark < RESOLUTION)
        return;
    is_sampling = false;
    double cpu = read_clock(CLOCK_THREAD_CPUTIME_ID);
    present.seconds = cpu - cpu_mark;
    present.is_timed = has_timer;
    gap *shortest = longest;
    for (gap *known = longest; known < longest + KEPT_GAPS; known++)
        shortest = known->seconds < shortest->seconds ? known : shortest;
    if (present.seconds > shortest->seconds)
        *shortest = present;
    present.sample_count = 0;
    cpu_mark = cpu, wall_mark = wall;
    is_sampling = true;
}

static void end_last_gap(void) {
    end_gap();
    is_sampling = false;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
extern char __executable_start[], etext[];
bool __real_nm_poll(nm_ctx *ctx);
bool __wrap_nm_poll(nm_ctx *ctx);
bool __wrap_nm_poll(nm_ctx *ctx) {
    end_gap();
    if (cpu_mark - started > most_seconds)
        serving_cancel();
    return __real_nm_poll(ctx);
}

int __real_timer_create(clockid_t clock, struct sigevent *event, timer_t *timer);
int __wrap_timer_create(clockid_t clock, struct sigevent *event, timer_t *timer);
int __wrap_timer_create(clockid_t clock, struct sigevent *event, timer_t *timer) {
    has_timer = true;
    return __real_timer_create(clock, event, timer);
}

int __real_timer_delete(timer_t timer);
int __wrap_timer_delete(timer_t timer);
int __wrap_timer_delete(timer_t timer) {
    end_gap();
    has_timer = false;
    return __real_timer_delete(timer);
}

// On a virtual machine one fresh page can take milliseconds, which would be scaled with the rest. So that is left out.
static void *touched(volatile char *pages, size_t bytes) {
    if (!pages || !is_sampling)
        return (void *)pages;
    is_sampling = false;
    double before = read_clock(CLOCK_THREAD_CPUTIME_ID);
    for (size_t at = 0; at < bytes; at += PAGE_BYTES)
        pages[at] = 0;
    double spent = read_clock(CLOCK_THREAD_CPUTIME_ID) - before;
    cpu_mark += spent, started += spent;
    is_sampling = true;
    return (void *)pages;
}

void *__real_nm_pages_acquire(size_t bytes);
void *__wrap_nm_pages_acquire(size_t bytes);
void *__wrap_nm_pages_acquire(size_t bytes) {
    size_t kept = nm_pages_kept_bytes();
    void *pages = __real_nm_pages_acquire(bytes);
    return nm_pages_kept_bytes() < kept ? pages : touched(pages, nm_class_bytes(nm_size_class(bytes)));
}

void *__real_nm_pages_acquire_slab(void);
void *__wrap_nm_pages_acquire_slab(void);
void *__wrap_nm_pages_acquire_slab(void) {
    return touched(__real_nm_pages_acquire_slab(), NM_SLAB_BYTES);
}

// Calls in shared libraries are left out.
static void print_calls(void *const calls[CALLS]) {
    const char *separator = "";
    for (int i = 0; i < CALLS; i++) {
        const char *address = calls[i];
        if (address >= __executable_start && address < etext) {
            printf("%s%td", separator, address - __executable_start - (i > 0));
            separator = ",";
        }
    }
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)

static void print_gaps(const outcome *result) {
    printf("{\"error\": \"%s\", \"peak_bytes\": %zu, \"seconds\": %g, \"gaps\": [",
           result->error.code ? nm_code_name(result->error.code) : "", result->peak_bytes, cpu_mark - started);
    for (const gap *own = longest; own < longest + KEPT_GAPS; own++) {
        printf("%s{\"seconds\": %g, \"is_timed\": %d, \"samples\": [", own > longest ? "," : "", own->seconds,
               own->is_timed);
        for (int i = 0; i < NM_MIN(own->sample_count, SAMPLES); i++) {
            fputs(i ? ",[" : "[", stdout);
            print_calls(own->samples[i]);
            putchar(']');
        }
        fputs("]}", stdout);
    }
    puts("]}");
    fflush(stdout);
}

static void measure(const char *path) {
    subject input = subject_read(path);
    serving server = {&(nm_holdings){0}};
    serving_start(&server);
    memset(longest, 0, sizeof longest);
    started = cpu_mark = read_clock(CLOCK_THREAD_CPUTIME_ID);
    is_sampling = true;
    outcome result = serving_run(&server, &input, end_last_gap);
    serving_stop(&server);
    nm_release(input.content.bytes);
    print_gaps(&result);
}

int main(int argc, char **argv) {
    if (argc != 2 || sodium_init() < 0) {
        fputs("usage: gaps SECONDS\n", stderr);
        return EXIT_FAILURE;
    }
    most_seconds = strtod(argv[1], NULL);
    backtrace(present.samples[0], 1); // its first call loads a library
    struct sigaction sampling = {.sa_handler = take_sample, .sa_flags = SA_RESTART};
    sigfillset(&sampling.sa_mask); // an enclosure must not be left from inside a sample
    sigaction(SIGALRM, &sampling, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, SAMPLE_MICROSECONDS}, {0, SAMPLE_MICROSECONDS}}, NULL);
    for (char path[PATH_MAX]; fgets(path, sizeof path, stdin);) {
        path[strcspn(path, "\n")] = '\0';
        measure(path);
    }
    return EXIT_SUCCESS;
}
