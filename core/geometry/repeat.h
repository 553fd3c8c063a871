// Fills a short run with one element, on this thread. nm_fill is for whole arrays.
#pragma once

#include "core/base/linear.h"

#include <string.h>

NM_INLINE void nm_repeat_sized(char *out, const void *element, size_t size, int count) {
    char value[sizeof(nm_mat4)];
    memcpy(value, element, size);
    for (int i = 0; i < count; i++)
        memcpy(out + (size_t)i * size, value, size);
}

// The common sizes get loops of their own, without a call for each element.
static inline void nm_repeat_element(void *out, const void *element, size_t size, int count) {
    switch (size) {
    case 1:
        memset(out, *(const char *)element, (size_t)count);
        break;
    case 4:
        nm_repeat_sized(out, element, 4, count);
        break;
    case 8:
        nm_repeat_sized(out, element, 8, count);
        break;
    case 12:
        nm_repeat_sized(out, element, 12, count);
        break;
    case 16:
        nm_repeat_sized(out, element, 16, count);
        break;
    default:
        nm_repeat_sized(out, element, size, count);
    }
}
