// jansson when the machine denies it memory: whatever comes out is whole.
#include "proto/describe.h"
#include "proto/formats.h"
#include "proto/json_dump.h"
#include "tests/c/harness.h"

#include <stdlib.h>
#include <string.h>

static json_malloc_t usual_malloc;
static int until_denial;

static void *deny_one(size_t size) {
    return usual_malloc(until_denial-- == 0 ? SIZE_MAX : size);
}

// Denies each allocation in turn. `make` gives NULL or text to free.
static void sweep(char *(*make)(void)) {
    char *whole = make();
    ck_assert_ptr_nonnull(whole);
    json_get_alloc_funcs(&usual_malloc, NULL);
    json_set_alloc_funcs(deny_one, free);
    int allowed = 0;
    for (bool was_denied = true; was_denied; allowed++) {
        until_denial = allowed;
        char *text = make();
        was_denied = until_denial < 0;
        ck_assert_pstr_eq(text, was_denied ? NULL : whole);
        free(text);
    }
    json_set_alloc_funcs(usual_malloc, free);
    free(whole);
    ck_assert_int_gt(allowed, 10);
}

static char *describe_warning(void) {
    const nm_warning warning = {{"Main", "it"}, NM_SEVERITY_WARNING, "Something", 1, 2, {3, 4}};
    json_auto_t *json = nm_describe_warnings(&warning, 1);
    return nm_dump_json(json, NM_DUMP_FLAGS);
}

NM_TEST(a_description_never_lacks_a_member) {
    sweep(describe_warning);
}

static char *parse_and_dump(void) {
    static const char text[] = "{\"a\": [1, \"b\", {\"c\": 2.5}], \"d\": \"e\"}";
    json_auto_t *json = nm_parse_json(test_ctx, text, strlen(text));
    nm_error error;
    nm_ctx_recover(test_ctx, &error);
    ck_assert_int_eq(error.code, json ? NM_OK : NM_OUT_OF_MEMORY);
    return nm_dump_json(json, NM_DUMP_FLAGS);
}

NM_TEST(a_lack_of_memory_is_not_blamed_on_the_text) {
    sweep(parse_and_dump);
}
