// Text as people save it.
#pragma once

#include "core/base/context.h"

// As UTF-8 that ends in NUL and has no byte-order mark. Such a mark, or UTF-16's zero bytes, win over `encoding`.
// Without either it must be UTF-8, since code pages cannot be told apart. `encoding` may be NULL.
NM_CHECKED const char *nm_decode_text(nm_ctx *ctx, const char *bytes, size_t size, const char *encoding);

// The same for a file in which only names can be beyond ASCII, so that a wrong guess does no harm to its numbers:
// what is not UTF-8 is taken for Windows-1252.
NM_CHECKED const char *nm_decode_data_text(nm_ctx *ctx, const char *bytes, size_t size, const char *encoding);

// Takes a character from valid UTF-8, and gives the lower case of its upper case, as a letter may have two.
uint32_t nm_next_lower_case(const char **text);
