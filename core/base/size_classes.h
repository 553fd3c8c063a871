// Freed memory is kept by size, rounded up to one of four steps in each power of two.
#pragma once

#include "core/base/common.h"

enum { NM_CLASS_STEPS = 4, NM_CLASS_COUNT = 62 * NM_CLASS_STEPS };

// For more than four bytes.
static inline int nm_size_class(size_t bytes) {
    int step_power = 61 - __builtin_clzll(bytes - 1);
    return step_power * NM_CLASS_STEPS + (int)((bytes - 1) >> step_power) - NM_CLASS_STEPS;
}

static inline size_t nm_class_bytes(int size_class) {
    return (size_t)(NM_CLASS_STEPS + size_class % NM_CLASS_STEPS + 1) << (size_class / NM_CLASS_STEPS);
}

// The sanitizer sees overruns only in blocks of the exact size, from malloc.
#ifdef __SANITIZE_ADDRESS__
enum { NM_USES_MALLOC = true };
#else
enum { NM_USES_MALLOC = false };
#endif
