// jansson's parser, held to a context's bounds.
#pragma once

#include "core/base/context.h"

#include <jansson.h>

// As json_loadb, but it also gives NULL, having failed the context, on a cancel, at the deadline, or when the tree
// outgrows what is left of the memory budget. The tree is not charged to the budget afterwards.
NM_CHECKED json_t *nm_load_json(nm_ctx *ctx, const char *text, size_t size, size_t flags, json_error_t *error);
