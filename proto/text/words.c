#include "proto/text/words.h"

#include "core/base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SHOWN_BYTES = 40, MOST_NUMBER_BYTES = 400, EXACT_DIGITS = 15 };

static bool ends_line(char character) {
    return !character || character == '\n' || character == '\r';
}

// Control characters count, such as the one that ends a DOS file.
static bool is_space(char character) {
    return (uint8_t)character <= ' ' && !ends_line(character);
}

static const char *after_line_end(const char *at) {
    // A CRLF that was written through a text stream has a second CR.
    int returns = at[0] != '\r' ? 0 : at[1] != '\r' ? 1 : 2;
    return at + (at[returns] == '\n' ? returns + 1 : 1);
}

// The start of the next line, if a backslash here continues this one.
static const char *continuation(const nm_words *words, const char *at) {
    NM_TRY(*at++ == '\\' && words->is_obj);
    while (is_space(*at))
        at++;
    return *at && ends_line(*at) ? after_line_end(at) : NULL;
}

int nm_shown_length(nm_word word) {
    int length = NM_MIN(word.length, MOST_SHOWN_BYTES);
    while (length < word.length && (word.text[length] & 0xc0) == 0x80)
        length++;
    return length;
}

bool nm_has_word(nm_words *words) {
    for (;;) {
        while (is_space(*words->next))
            words->next++;
        const char *continued = continuation(words, words->next);
        if (!continued)
            return !ends_line(*words->next) && !(*words->next == '#' && words->is_obj);
        words->next = continued;
        words->line++;
    }
}

static nm_word word_between(const char *start, const char *end) {
    return (nm_word){start, (int)NM_MIN(end - start, INT32_MAX)};
}

nm_word nm_next_word(nm_words *words) {
    if (!nm_has_word(words))
        return (nm_word){words->next, 0};
    const char *start = words->next, *end = start;
    while ((uint8_t)*end > ' ' && !(*end == '#' && words->is_obj) && !continuation(words, end))
        end++;
    words->next = end;
    return word_between(start, end);
}

nm_word nm_rest_of_line(nm_words *words) {
    nm_has_word(words);
    const char *start = words->next, *end = words->next += strcspn(start, "\r\n");
    while (end > start && is_space(end[-1]))
        end--;
    return word_between(start, end);
}

bool nm_next_line(nm_words *words) {
    while (!ends_line(*words->next))
        words->next++;
    NM_TRY(*words->next);
    words->next = after_line_end(words->next);
    words->line += words->line < INT32_MAX;
    return true;
}

bool nm_find_word(nm_words *words) {
    while (!nm_has_word(words))
        NM_TRY(nm_next_line(words) && nm_poll_at(words->ctx, words->line));
    return true;
}

const char *nm_string_of_word(nm_ctx *ctx, nm_word word) {
    char *text = NM_NEW_ZEROED(ctx, char, word.length + 1LL);
    return text ? memcpy(text, word.text, (size_t)word.length) : NULL;
}

bool nm_word_is(nm_word word, const char *lower) {
    return strlen(lower) == (size_t)word.length && strncasecmp(word.text, lower, (size_t)word.length) == 0;
}

// Few digits and no exponent, as nearly all are. Both the digits and the power of ten are then exact in a double, so
// one division rounds as strtod would (Clinger, "How to Read Floating Point Numbers Accurately").
static bool read_short_number(nm_word word, double *out) {
    static const double powers[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    int64_t value = 0;
    int digits = 0, whole_digits = -1;
    for (int i = word.text[0] == '-'; i < word.length; i++) {
        if (word.text[i] == '.' && whole_digits < 0) {
            whole_digits = digits;
            continue;
        }
        NM_TRY(word.text[i] >= '0' && word.text[i] <= '9' && ++digits <= EXACT_DIGITS);
        value = value * 10 + (word.text[i] - '0');
    }
    *out = (double)value / powers[whole_digits < 0 ? 0 : digits - whole_digits];
    *out = word.text[0] == '-' ? -*out : *out;
    return digits > 0;
}

static bool read_any_number(nm_word word, double *out) {
    char text[MOST_NUMBER_BYTES], *end = NULL;
    NM_TRY(word.length < MOST_NUMBER_BYTES);
    *(char *)mempcpy(text, word.text, (size_t)word.length) = '\0';
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    *out = strtod(text, &end);
    // Windows writes 1.#QNAN and 1.#INF.
    if (end > text && *end == '#')
        *out = NAN;
    return end > text && (!*end || *end == '#');
}

bool nm_next_number(nm_words *words, double *out) {
    nm_word word = nm_next_word(words);
    if (word.length == 0)
        return nm_fail_on_line(words, "The %s ends where a number should be.", *word.text ? "line" : "file");
    if (*words->next == '#' && words->next[-1] == '.') {
        words->next += strcspn(words->next, " \t\r\n");
        word = word_between(word.text, words->next);
    }
    return read_short_number(word, out) || read_any_number(word, out) ||
           nm_fail_on_line(words, "'%.*s' is not a number.", NM_SHOW_WORD(word));
}

bool nm_next_coordinate(nm_words *words, float *out) {
    double value = 0;
    NM_TRY(nm_next_number(words, &value));
    *out = (float)value;
    return isfinite(*out) || nm_fail_on_line(words, "A coordinate is %g, which is not a finite 32-bit float.", value);
}

bool nm_fail_on_line(const nm_words *words, const char *format, ...) {
    char cause[400];
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return nm_fail(words->ctx, NM_INVALID_GEOMETRY, "Line %d: %s", words->line, cause);
}
