#include "tests/c/harness.h"

#include "core/base/parallel.h"

#include <stdlib.h>
#include <string.h>

nm_ctx *test_ctx;
static nm_pool *pool;
static Suite *suite;

static void set_up(void) {
    pool = nm_pool_create(2);
    test_ctx = nm_ctx_create(&(nm_ctx_options){.pool = pool});
}

static void tear_down(void) {
    int warning_count = 0;
    nm_ctx_warnings(test_ctx, &warning_count);
    if (warning_count == 0) // warnings live as long as the context
        ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(test_ctx)), 0);
    nm_ctx_destroy(test_ctx);
    nm_pool_destroy(pool);
}

void nm_test_register(const char *file, const TTest *test) {
    static TCase *current;
    static const char *current_file;
    if (!suite)
        suite = suite_create("nodemill");
    if (!current || strcmp(file, current_file) != 0) {
        current_file = file;
        current = tcase_create(strrchr(file, '/') + 1);
        tcase_add_checked_fixture(current, set_up, tear_down);
        tcase_set_timeout(current, 120);
        suite_add_tcase(suite, current);
    }
    tcase_add_test(current, test);
}

int main(void) {
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
