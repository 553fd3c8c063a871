// A spreadsheet's cells as literals.
#pragma once

#include "core/graph/node_type.h"
#include "proto/text/cell_numbers.h"

#include <jansson.h>

// A cell that is not empty. `marks` are those that the file may be using. It fails where they would give different
// values; whether the value suits the socket is left to the caller.
NM_CHECKED json_t *nm_read_cell(nm_ctx *ctx, const char *cell, const nm_socket *socket, nm_options menu, int marks);

// Whether two names differ at most in case, spaces, underscores and hyphens.
bool nm_names_are_alike(const char *a, const char *b);
