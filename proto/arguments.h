// A literal that is given to an input of a group: by a request, or in a function's `bind`.
#pragma once

#include "proto/reader.h"

// Checks the value against the input's contract and its menu, whose `names` are NULL where they are not known; and in a
// request, against its bounds. A null function leaves an input with a template unset, as NM_NONE.
NM_CHECKED bool nm_read_argument(const nm_reader *reader, nm_value *out, const nm_parameter *input, nm_options menu,
                                 const json_t *json, const nm_path *path);
