// Reads text that is lines of words and numbers, as OBJ, STL and PLY are.
#pragma once

#include "core/base/context.h"

// Start with the first three members.
typedef struct nm_words {
    nm_ctx *ctx;
    const char *next; // ends in NUL
    int line;
    bool is_obj; // a backslash continues a line, and a # starts a comment
} nm_words;

typedef struct nm_word {
    const char *text;
    int length; // zero at the end of the line
} nm_word;

// For "%.*s", cut short.
#define NM_SHOW_WORD(word) nm_shown_length(word), (word).text
int nm_shown_length(nm_word word);

// Skips spaces. False at the end of the line.
bool nm_has_word(nm_words *words);
nm_word nm_next_word(nm_words *words);
// Without the spaces around it.
nm_word nm_rest_of_line(nm_words *words);
// Skips the rest of this line. False if the text ends with it.
bool nm_next_line(nm_words *words);
// Moves on to a word, across lines. False at the end of the text, and on failure.
bool nm_find_word(nm_words *words);

NM_CHECKED const char *nm_string_of_word(nm_ctx *ctx, nm_word word);

// In any case. `lower` is in lower case.
bool nm_word_is(nm_word word, const char *lower);

// With a decimal point or a decimal comma. NaN and infinity are numbers, as any C library spells them.
NM_CHECKED bool nm_next_number(nm_words *words, double *out);
// The same for a float that is finite.
NM_CHECKED bool nm_next_coordinate(nm_words *words, float *out);

// Fails with NM_INVALID_GEOMETRY, naming the line. Returns false.
bool nm_fail_on_line(const nm_words *words, const char *format, ...) NM_PRINTF(2);
