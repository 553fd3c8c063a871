#include "proto/text/cell_numbers.h"

#include "proto/text/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NUMBER_BYTES = 128 };

static const char digits[] = "0123456789";

// The length of a thousands separator with its three digits, or zero.
static size_t group_length(const char *text, char mark) {
    size_t separator = *text == (mark == '.' ? ',' : '.') || *text == '\'' ? 1
                       : strncmp(text, "\u2019", 3) == 0                   ? 3
                                                                           : (size_t)nm_space_length(text);
    return separator && strspn(text + separator, digits) == 3 ? separator + 3 : 0;
}

// Such as "-1.234,5e3", with the given decimal mark.
static bool read_number(const char *text, char mark, double *value) {
    char plain[MOST_NUMBER_BYTES], *out = plain;
    NM_TRY(strlen(text) < sizeof plain);
    text = nm_skip_spaces(text);
    size_t sign = *text == '-' || *text == '+' ? 1 : strncmp(text, "\u2212", 3) == 0 ? 3 : 0;
    if (sign && *text != '+')
        *out++ = '-';
    text += sign;
    size_t whole = strspn(text, digits);
    bool may_group = whole >= 1 && whole <= 3 && *text != '0';
    out = mempcpy(out, text, whole);
    text += whole;
    for (size_t group; may_group && (group = group_length(text, mark)); text += group)
        out = mempcpy(out, text + group - 3, 3);
    if (*text == mark) {
        *out++ = '.';
        text++;
    }
    size_t rest = strspn(text, "0123456789eE+-");
    *(char *)mempcpy(out, text, rest) = '\0';
    *value = strtod(plain, &out);
    return out != plain && !*out && !*nm_skip_spaces(text + rest) && isfinite(*value);
}

int nm_possible_marks(const char *cell) {
    double value = 0;
    return read_number(cell, '.', &value) * NM_DECIMAL_POINT | read_number(cell, ',', &value) * NM_DECIMAL_COMMA;
}

bool nm_read_cell_number(nm_ctx *ctx, double *value, const char *cell, int marks) {
    double by_point = 0, by_comma = 0;
    bool has_point = marks & NM_DECIMAL_POINT && read_number(cell, '.', &by_point);
    bool has_comma = marks & NM_DECIMAL_COMMA && read_number(cell, ',', &by_comma);
    *value = has_point ? by_point : by_comma;
    if (has_point && has_comma && by_point != by_comma)
        nm_fail(ctx, NM_INVALID_DOCUMENT,
                "'%.60s' is %.15g with a decimal point and %.15g with a decimal comma, and the file does not show "
                "which it uses. Give 'decimal' as point or comma.",
                cell, by_point, by_comma);
    else if (!has_point && !has_comma)
        nm_fail(ctx, NM_WRONG_TYPE, "'%.60s' is not a number%s.", cell,
                !nm_possible_marks(cell)    ? ""
                : marks == NM_DECIMAL_POINT ? " with a decimal point"
                                            : " with a decimal comma");
    else
        return true;
    return false;
}

bool nm_read_decimal_option(nm_ctx *ctx, int *marks, const char *decimal) {
    if (decimal && strcmp(decimal, "point") != 0 && strcmp(decimal, "comma") != 0)
        return nm_fail(ctx, NM_UNKNOWN_MODE, "'decimal' is '%.40s', but must be point or comma.", decimal);
    if (decimal)
        *marks = strcmp(decimal, "point") == 0 ? NM_DECIMAL_POINT : NM_DECIMAL_COMMA;
    return true;
}
