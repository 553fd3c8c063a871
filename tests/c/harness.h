// C tests register themselves, so a new one touches only its own file. CK_RUN_CASE=file runs one file's tests.
#pragma once

#include "core/base/context.h"

#include <check.h>

void nm_test_register(const char *file, const TTest *test);

// A fresh context on a pool of two threads. The test fails if anything allocated from it is still alive at its end.
extern nm_ctx *test_ctx;

#define NM_TEST(name)                                                                                                  \
    static void name##_body(void);                                                                                     \
    START_TEST(name) {                                                                                                 \
        name##_body();                                                                                                 \
    }                                                                                                                  \
    END_TEST                                                                                                           \
    __attribute__((constructor)) static void name##_register(void) {                                                   \
        nm_test_register(__FILE__, name);                                                                              \
    }                                                                                                                  \
    static void name##_body(void)

#define ASSERT_OK(succeeded) ck_assert_msg(succeeded, "%s: %s", #succeeded, nm_ctx_error(test_ctx)->detail)
