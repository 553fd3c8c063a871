// Numbers as JSON text.
#pragma once

#include "core/base/common.h"

// No number is longer than NM_NUMBER_TEXT_MAX, but writing one may touch NM_NUMBER_TEXT_ROOM bytes.
enum { NM_NUMBER_TEXT_MAX = 16, NM_NUMBER_TEXT_ROOM = 24 };

// Both return the end of the text, which they do not terminate.

// The fewest digits that read back to the same bits, as a float or by way of a double. `null` if it is not finite.
char *nm_float_text(char *out, float value);
char *nm_int_text(char *out, int32_t value);
