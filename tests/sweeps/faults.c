// --wrap reaches only the program's own calls. So malloc is replaced as well, for the shared libraries.
#include "tests/sweeps/faults.h"

#include "core/base/size_classes.h"
#include "tests/sweeps/serving.h"

#include <errno.h>
#include <execinfo.h>
#include <iconv.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_CALLS = 14, TELLING_CALLS = 10 };

static bool is_on, is_parsing, has_struck;
static void (*visitor)(fault place, uint64_t calls);
static fault armed;
static int counts[FAULT_KIND_COUNT];
static long live_blocks;
static void *calls[MOST_CALLS];
static int call_count;

// The sanitizer allocates before it can check memory.
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))

static void start(void (*visit)(fault place, uint64_t calls), fault place) {
    backtrace(calls, 1); // its first call loads a library
    visitor = visit;
    armed = place;
    counts[FAULT_DENIAL] = counts[FAULT_CANCEL] = call_count = 0;
    has_struck = false;
    is_on = true;
}

void faults_survey(void (*visit)(fault place, uint64_t calls)) {
    start(visit, (fault){.number = -1});
}

void faults_arm(fault place) {
    start(NULL, place);
}

void faults_end(void) {
    is_on = false;
}

bool fault_has_struck(void) {
    return has_struck;
}

void fault_print_calls(void) {
    backtrace_symbols_fd(calls, call_count, STDERR_FILENO);
}

long faults_live_blocks(void) {
    return live_blocks;
}

UNCHECKED static inline __attribute__((always_inline)) bool strikes(fault_kind kind) {
    NM_TRY(is_on);
    fault place = {kind, counts[kind]++};
    bool is_armed = kind == armed.kind && place.number == armed.number;
    NM_TRY(is_armed || visitor);
    is_on = false;
    call_count = backtrace(calls, is_armed ? MOST_CALLS : TELLING_CALLS);
    uint64_t hash = kind;
    for (int i = 0; i < call_count; i++)
        hash = (hash ^ (uintptr_t)calls[i]) * 0x9e3779b97f4a7c15U;
    if (visitor)
        visitor(place, hash);
    is_on = !is_armed;
    return has_struck = is_armed;
}

// The parser's buffer for a token doubles from 16 bytes, and it reads on past the end of one that could not.
UNCHECKED static bool may_hold_token(size_t size) {
    return is_parsing && size > 16 && (size & (size - 1)) == 0;
}

UNCHECKED static void *counted(void *block) {
    live_blocks += block != NULL;
    return block;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-*)
#ifdef __SANITIZE_ADDRESS__
#define SYSTEM(function) __interceptor_##function
#else
#define SYSTEM(function) __libc_##function
#endif
void *SYSTEM(malloc)(size_t size);
void *SYSTEM(calloc)(size_t count, size_t size);
void *SYSTEM(realloc)(void *block, size_t size);
void SYSTEM(free)(void *block);

UNCHECKED static void *denial(void) {
    errno = ENOMEM;
    return NULL;
}

UNCHECKED void *malloc(size_t size) {
    return !may_hold_token(size) && strikes(FAULT_DENIAL) ? denial() : counted(SYSTEM(malloc)(size));
}

UNCHECKED void *calloc(size_t count, size_t size) {
    return strikes(FAULT_DENIAL) ? denial() : counted(SYSTEM(calloc)(count, size));
}

UNCHECKED void *realloc(void *block, size_t size) {
    if (!block)
        return malloc(size);
    return strikes(FAULT_DENIAL) ? denial() : SYSTEM(realloc)(block, size);
}

UNCHECKED void free(void *block) {
    live_blocks -= block != NULL;
    SYSTEM(free)(block);
}

#define WRAP(type, function, ...)                                                                                      \
    type __real_##function(__VA_ARGS__);                                                                               \
    type __wrap_##function(__VA_ARGS__);                                                                               \
    type __wrap_##function(__VA_ARGS__)

// Every block comes from malloc. Without the sanitizer it may grow in place, up to the size of its class.
static void *acquire(size_t size) {
    return malloc(NM_USES_MALLOC ? size : nm_class_bytes(nm_size_class(size)));
}

WRAP(void *, nm_slabs_acquire, size_t size) {
    return acquire(size);
}

WRAP(void *, nm_pages_acquire, size_t size) {
    return acquire(size);
}

WRAP(void, nm_slabs_release, void *block) {
    free(block);
}

WRAP(void, nm_pages_release, void *block, size_t size) {
    (void)size;
    free(block);
}

WRAP(json_t *, json_load_callback, json_load_callback_t feed, void *data, size_t flags, json_error_t *error) {
    is_parsing = true;
    json_t *json = __real_json_load_callback(feed, data, flags, error);
    is_parsing = false;
    return json;
}

// It fails as a whole, since the C library leaks when one of its own allocations does.
WRAP(iconv_t, iconv_open, const char *to, const char *from) {
    if (strikes(FAULT_DENIAL))
        return denial(), (iconv_t)-1; // NOLINT(performance-no-int-to-ptr)
    bool was_on = is_on;
    is_on = false;
    iconv_t converter = __real_iconv_open(to, from);
    is_on = was_on;
    return converter;
}

WRAP(bool, nm_poll, nm_ctx *ctx) {
    if (strikes(FAULT_CANCEL))
        serving_cancel();
    return __real_nm_poll(ctx);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-*)
