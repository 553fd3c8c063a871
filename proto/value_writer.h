// Writes the value of an output.
#pragma once

#include "proto/geometry_writer.h"

// Arrays go to `block`, or into the text if that is NULL. A field or a function is null.
NM_CHECKED bool nm_write_value(nm_json_writer *writer, nm_array_block *block, const char *key, const nm_value *value);
