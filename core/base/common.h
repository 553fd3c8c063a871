// Macros that every layer uses.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A short evaluation meets most branches for the first time, when the processor guesses that they are not taken. These
// keep the usual path straight, and the others out of its cache lines.
#define NM_RARELY(condition) __builtin_expect_with_probability(!!(condition), 0, 0.999)
#define NM_COLD __attribute__((cold))

// A fallible function returns false or NULL, and leaves the cause in its context.
#define NM_CHECKED __attribute__((warn_unused_result))
#define NM_TRY(succeeded)                                                                                              \
    do {                                                                                                               \
        if (NM_RARELY(!(succeeded)))                                                                                   \
            return 0;                                                                                                  \
    } while (0)

#define NM_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define NM_INLINE static inline __attribute__((always_inline))
#define NM_COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define NM_MIN(a, b) ((b) < (a) ? (b) : (a))
#define NM_MAX(a, b) ((a) < (b) ? (b) : (a))
#define NM_CLAMP(value, low, high) NM_MIN(NM_MAX(value, low), high)

#define NM_PASTE_EXPANDED(a, b) a##_##b
#define NM_PASTE(a, b) NM_PASTE_EXPANDED(a, b)

typedef struct nm_ctx nm_ctx;
