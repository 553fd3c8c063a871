// Builds strings, and walks their characters. A character is a Unicode code point, and text is UTF-8.
#pragma once

#include "core/base/context.h"

#include <string.h>

// Start with {ctx}. Once something does not fit, the context has failed and nothing more is added.
typedef struct nm_string_builder {
    nm_ctx *ctx;
    char *bytes; // NULL, or ends in NUL
    size_t length;
} nm_string_builder;

static inline void nm_string_builder_release(nm_string_builder *builder) {
    nm_release(builder->bytes);
}

#define NM_AUTO_STRING __attribute__((cleanup(nm_string_builder_release))) nm_string_builder

// These return false once the context has failed.
bool nm_append_bytes(nm_string_builder *builder, const char *bytes, size_t count);
bool nm_append_repeated(nm_string_builder *builder, char byte, int64_t count);
bool nm_append_character(nm_string_builder *builder, uint32_t character);

static inline bool nm_append_text(nm_string_builder *builder, const char *text) {
    return nm_append_bytes(builder, text, strlen(text));
}

static inline bool nm_continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

// Reads the character at *text, which is not the final NUL, and moves past it.
uint32_t nm_next_character(const char **text);
int32_t nm_count_characters(const char *begin, const char *end);
// Stops at the end of the text.
const char *nm_skip_characters(const char *text, int64_t count);

// One character for one, and only those that Blender changes: about what Unicode 1.1 had.
uint32_t nm_to_uppercase(uint32_t character);
uint32_t nm_to_lowercase(uint32_t character);
