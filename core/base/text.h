// Strings. A counted string is a block of UTF-8 that ends in NUL.
#pragma once

#include "core/base/common.h"

#include <stdarg.h>

NM_CHECKED const char *nm_string_new(nm_ctx *ctx, const char *text);

// Both write what fits, never cutting a UTF-8 sequence in two.
void nm_text_copy(char *out, size_t capacity, const char *text);
void nm_text_format(char *out, size_t capacity, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
// Drops the incomplete UTF-8 sequence that truncation may have left at the end.
void nm_text_trim_partial(char *text);

// Finds the candidate nearest to a misspelt name: start with {.wrong = name}, then offer each.
typedef struct nm_suggestion {
    const char *wrong;
    const char *nearest;
    int distance;
    char sentence[160];
} nm_suggestion;

void nm_suggestion_offer(nm_suggestion *suggestion, const char *candidate);
// " Did you mean 'x'?", to append to a message; empty if nothing was offered.
const char *nm_suggestion_text(nm_suggestion *suggestion);
