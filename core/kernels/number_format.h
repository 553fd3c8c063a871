// Numbers and strings as text, laid out as the {fmt} library's format specifications say.
#pragma once

#include "core/kernels/strings.h"

typedef struct nm_format {
    char fill;     // or 0 for spaces
    char align;    // '<', '^', '>', or 0 for the type's own
    char sign;     // '+' or ' ' before what is not negative, or 0
    bool zeros;    // pads between the sign and the digits, unless there is an `align`
    int width;     // in columns, of which an East Asian character or an emoji takes two
    int precision; // negative for none
    char type;     // or 0 for the default
} nm_format;

// These return false once the context has failed.

// In a base from 2 to 36, with small letters unless the type is 'X'.
bool nm_format_integer(nm_string_builder *out, int64_t value, int base, const nm_format *format);
// The types are printf's. With neither a type nor a precision, the fewest digits that read back the same.
bool nm_format_float(nm_string_builder *out, double value, const nm_format *format);
// The precision cuts it short. The type '?' puts it in quotes, with escapes.
bool nm_format_text(nm_string_builder *out, const char *text, const nm_format *format);
