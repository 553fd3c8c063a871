#include "tests/fuzz/bounds.h"

#include <jansson.h>

enum { MICROSECONDS_TO_CANCEL = 250000 };

static const nm_limits *small_limits(void) {
    static nm_limits limits = {.values = {[NM_LIMIT_MEMORY] = 24, // a WOFF2 font sets 20 aside
                                          [NM_LIMIT_ITERATIONS] = 300,
                                          [NM_LIMIT_ELEMENTS] = 20000,
                                          [NM_LIMIT_LIST_ITEMS] = 2000,
                                          [NM_LIMIT_STRING] = 1,
                                          [NM_LIMIT_PICTURE] = 1,
                                          [NM_LIMIT_RESULT] = 4,
                                          [NM_LIMIT_INFLATED] = 1,
                                          [NM_LIMIT_NODES] = 20000,
                                          [NM_LIMIT_BODY] = 1,
                                          [NM_LIMIT_BATCH_ROWS] = 200}};
    return &limits;
}

nm_ctx *open_work(void) {
    return watch_work(nm_ctx_create(&(nm_ctx_options){.limits = small_limits()}), MICROSECONDS_TO_CANCEL);
}

nm_ctx *harness_ctx(void) {
    static nm_ctx *ctx;
    return ctx ? ctx : (ctx = nm_ctx_create(&(nm_ctx_options){0}));
}

bool is_utf8(const char *text) {
    json_auto_t *string = json_string(text);
    return string != NULL;
}

bool outcome(nm_ctx *ctx, bool succeeded) {
    if (succeeded)
        return true;
    const nm_error *error = nm_ctx_error(ctx);
    REQUIRE(error->code != NM_OK && error->detail[0], "a failure has no cause");
    REQUIRE(error->code != NM_INTERNAL && error->code != NM_OUT_OF_MEMORY, "%s: %s", nm_code_name(error->code),
            error->detail);
    REQUIRE(is_utf8(error->detail) && is_utf8(error->pointer) && is_utf8(error->group) && is_utf8(error->node),
            "an error is not UTF-8: %s", error->detail);
    return false;
}
