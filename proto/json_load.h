// jansson's parser, held to a context's bounds.
#pragma once

#include "core/base/context.h"

#include <jansson.h>

// Whether the machine has denied jansson memory on this thread since this was last asked. jansson then leaves out a
// member or a piece of text, often without saying so. Whatever parses, dumps or evaluates asks before it succeeds.
bool nm_json_ran_out(void);
// Fails if so, in place of any other error, which may only be the effect of what was left out.
NM_CHECKED bool nm_check_json_memory(nm_ctx *ctx);

// As json_loadb, but it also gives NULL, having failed the context, on a cancel, at the deadline, or when the tree
// outgrows what is left of the memory budget. The tree counts against it until the context ends.
NM_CHECKED json_t *nm_load_json(nm_ctx *ctx, const char *text, size_t size, size_t flags, json_error_t *error);
