#include "core/kernels/number_format.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// Every float is exact in this many digits, so the rest are zeros.
enum { EXACT_DIGITS = 160, NUMBER_ROOM = 256 };

static char fill_of(const nm_format *format) {
    return format->fill ? format->fill : ' ';
}

// `align` is the type's own.
static bool append_aligned(nm_string_builder *out, const char *text, size_t length, int64_t columns, char align,
                           const nm_format *format) {
    int64_t spare = NM_MAX(format->width - columns, 0);
    align = format->align ? format->align : align;
    int64_t before = align == '>' ? spare : align == '^' ? spare / 2 : 0;
    return nm_append_repeated(out, fill_of(format), before) && nm_append_bytes(out, text, length) &&
           nm_append_repeated(out, fill_of(format), spare - before);
}

// Some zeros may have to go into the digits, after `split` of them.
typedef struct numeral {
    bool negative;
    const char *digits;
    size_t split;
    int64_t zeros;
} numeral;

static bool append_numeral(nm_string_builder *out, numeral number, char align, const nm_format *format) {
    NM_AUTO_STRING text = {out->ctx};
    char sign = number.negative ? '-' : format->sign;
    nm_append_bytes(&text, &sign, sign != 0);
    if (format->zeros && !format->align)
        nm_append_repeated(&text, '0', format->width - number.zeros - (int64_t)(text.length + strlen(number.digits)));
    nm_append_bytes(&text, number.digits, number.split);
    nm_append_repeated(&text, '0', number.zeros);
    return nm_append_text(&text, number.digits + number.split) &&
           append_aligned(out, text.bytes, text.length, (int64_t)text.length, align, format);
}

bool nm_format_integer(nm_string_builder *out, int64_t value, int base, const nm_format *format) {
    char room[NUMBER_ROOM] = {0}, *digits = room + NUMBER_ROOM - 1;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do {
        int digit = (int)(rest % (unsigned)base);
        *--digits = (char)(digit < 10 ? '0' + digit : (format->type == 'X' ? 'A' : 'a') + digit - 10);
    } while ((rest /= (unsigned)base) != 0);
    return append_numeral(out, (numeral){value < 0, digits}, '>', format);
}

static void print_shortest(char *digits, float value) {
    int decimals = -1;
    do {
        (void)snprintf(digits, NUMBER_ROOM, "%.*e", ++decimals, value);
    } while (strtof(digits, NULL) != value);
    int exponent = (int)strtol(strchr(digits, 'e') + 1, NULL, 10);
    if (exponent >= -4 && exponent <= FLT_DIG)
        (void)snprintf(digits, NUMBER_ROOM, "%.*f", NM_MAX(decimals - exponent, 0), strtod(digits, NULL));
}

static void print_digits(char *digits, double value, int type, int precision) {
    if (type == 'e')
        (void)snprintf(digits, NUMBER_ROOM, "%.*e", precision, value);
    else if (type == 'f')
        (void)snprintf(digits, NUMBER_ROOM, "%.*f", precision, value);
    else if (type == 'a' && value == 0) // which has the least exponent, as in {fmt}
        (void)snprintf(digits, NUMBER_ROOM, "0x%.*fp-1022", NM_MAX(precision, 0), value);
    else if (type == 'a')
        (void)snprintf(digits, NUMBER_ROOM, "%.*a", precision, value);
    else if (type == 'g' || precision >= 0 || !isfinite(value))
        (void)snprintf(digits, NUMBER_ROOM, "%.*g", precision, value);
    else
        print_shortest(digits, (float)value);
}

bool nm_format_float(nm_string_builder *out, double value, const nm_format *format) {
    char digits[NUMBER_ROOM];
    int type = tolower(format->type);
    print_digits(digits, fabs(value), type, NM_MIN(format->precision, EXACT_DIGITS));
    numeral number = {signbit(value) != 0, digits, strcspn(digits, type == 'a' ? "p" : "e")};
    for (char *letter = digits; type != format->type && *letter; letter++)
        *letter = (char)toupper(*letter);
    if (isfinite(value)) {
        number.zeros = type && type != 'g' && format->precision > EXACT_DIGITS ? format->precision - EXACT_DIGITS : 0;
        return append_numeral(out, number, '>', format);
    }
    nm_format spaced = *format;
    spaced.zeros = false;
    return append_numeral(out, number, format->zeros ? '>' : '<', &spaced);
}

// The ranges that the C++ standard gives for estimating a field's width.
static int columns_of(uint32_t character) {
    static const uint32_t wide[][2] = {{0x1100, 0x115f},   {0x2329, 0x232a},  {0x2e80, 0x303e},   {0x3040, 0xa4cf},
                                       {0xac00, 0xd7a3},   {0xf900, 0xfaff},  {0xfe10, 0xfe19},   {0xfe30, 0xfe6f},
                                       {0xff00, 0xff60},   {0xffe0, 0xffe6},  {0x1f300, 0x1f64f}, {0x1f900, 0x1f9ff},
                                       {0x20000, 0x2fffd}, {0x30000, 0x3fffd}};
    for (int i = 0; i < NM_COUNT_OF(wide) && character >= wide[i][0]; i++) {
        if (character <= wide[i][1])
            return 2;
    }
    return 1;
}

static bool append_quoted(nm_string_builder *out, const char *text) {
    static const char special[] = "\n\r\t\"\\", letters[] = "nrt\"\\";
    nm_append_text(out, "\"");
    for (; *text; text++) {
        char escape[8] = {*text};
        const char *found = strchr(special, *text);
        if (found)
            (void)snprintf(escape, sizeof escape, "\\%c", letters[found - special]);
        else if (iscntrl((unsigned char)*text))
            (void)snprintf(escape, sizeof escape, "\\x%02x", (unsigned char)*text);
        NM_TRY(nm_append_text(out, escape));
    }
    return nm_append_text(out, "\"");
}

bool nm_format_text(nm_string_builder *out, const char *text, const nm_format *format) {
    NM_AUTO_STRING quoted = {out->ctx};
    if (format->type == '?') {
        NM_TRY(append_quoted(&quoted, text));
        text = quoted.bytes;
    }
    const char *end = text;
    int64_t columns = 0;
    for (const char *next = text; *next; end = next) {
        int more = columns_of(nm_next_character(&next));
        if (format->precision >= 0 && columns + more > format->precision)
            break;
        columns += more;
    }
    return append_aligned(out, text, (size_t)(end - text), columns, '<', format);
}
