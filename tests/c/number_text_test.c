#include "proto/number_text.h"

#include "core/base/parallel.h"
#include "tests/c/harness.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { INFINITY_BITS = 0x7f800000 };

static const char *text_of(char text[NM_NUMBER_TEXT_ROOM], float value) {
    *nm_float_text(text, value) = '\0';
    return text;
}

static bool reads_back(const char *text, float value) {
    return strtof(text, NULL) == value && (float)strtod(text, NULL) == value;
}

static int significant_digits(const char *text) {
    int digits = 0, zeros = 0;
    for (; *text && *text != 'e'; text++) {
        if (*text == '0') {
            zeros += digits > 0;
        } else if (*text > '0') {
            digits += zeros + 1;
            zeros = 0;
        }
    }
    return digits;
}

// The C library is the judge: the text reads back, and one digit fewer would not.
static bool is_right(uint32_t bits) {
    char text[NM_NUMBER_TEXT_ROOM], shorter[32];
    float value;
    memcpy(&value, &bits, sizeof value);
    if (strlen(text_of(text, value)) >= NM_NUMBER_TEXT_MAX || !reads_back(text, value))
        return false;
    int digits = significant_digits(text);
    snprintf(shorter, sizeof shorter, "%.*e", NM_MAX(digits - 2, 0), value);
    return digits <= 1 || !reads_back(shorter, value);
}

static void check_range(void *data, int begin, int end) {
    uint32_t stride = *(const uint32_t *)data;
    for (uint32_t i = (uint32_t)begin; i < (uint32_t)end; i++)
        if (!is_right(i * stride))
            nm_fail(test_ctx, NM_INTERNAL, "The float with the bits %#x is written wrongly.", i * stride);
}

// FLOAT_STRIDE=1 checks every float, given some minutes and CK_TIMEOUT_MULTIPLIER=0.
NM_TEST(floats_are_short_and_read_back) {
    const char *setting = getenv("FLOAT_STRIDE");
    uint32_t stride = setting ? (uint32_t)strtoul(setting, NULL, 10) : 4099;
    ASSERT_OK(nm_parallel_for(test_ctx, (int)(INFINITY_BITS / stride), NM_GRAIN, check_range, &stride));
}

NM_TEST(powers_of_two_and_their_neighbours_read_back) {
    for (uint32_t bits = 1U << 23; bits < INFINITY_BITS; bits += 1U << 23)
        ck_assert_msg(is_right(bits - 1) && is_right(bits) && is_right(bits + 1), "near %#x", bits);
}

NM_TEST(floats_are_spelled_as_json) {
    static const struct {
        float value;
        const char *text;
    } cases[] = {
        {0, "0"},
        {-0.0f, "-0.0"},
        {1, "1"},
        {-1200, "-1200"},
        {0.1f, "0.1"},
        {12.375f, "12.375"},
        {0.00012f, "0.00012"},
        {1.5e-5f, "1.5e-5"},
        {123456792.0f, "123456790"},
        {1e9f, "1e9"},
        {-FLT_MAX, "-3.4028235e38"},
        {FLT_TRUE_MIN, "1e-45"},
        {7.0385307e-26f, "7.0385307e-26"},
        {INFINITY, "null"},
        {NAN, "null"},
    };
    char text[NM_NUMBER_TEXT_ROOM];
    for (int i = 0; i < NM_COUNT_OF(cases); i++)
        ck_assert_str_eq(text_of(text, cases[i].value), cases[i].text);
}

NM_TEST(integers_are_spelled_as_the_c_library_does) {
    char text[NM_NUMBER_TEXT_ROOM], expected[NM_NUMBER_TEXT_ROOM];
    for (int64_t power = 1; power <= 10000000000; power *= 10) {
        const int64_t values[] = {power - 1, power, 1 - power, -power};
        for (int i = 0; i < NM_COUNT_OF(values); i++) {
            int32_t value = (int32_t)NM_CLAMP(values[i], INT32_MIN, INT32_MAX);
            *nm_int_text(text, value) = '\0';
            snprintf(expected, sizeof expected, "%d", value);
            ck_assert_str_eq(text, expected);
        }
    }
}
