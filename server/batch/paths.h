// Row names as the names of files, on any file system.
#pragma once

#include "core/base/map.h"

enum { NM_PATH_BYTES = 256 };

// Notes a name in `taken`, and tells whether its path needs the row's number to be unlike those before it.
NM_CHECKED bool nm_take_path(nm_ctx *ctx, nm_map *taken, const char *name, bool *needs_number);
// `row` is zero unless it is needed.
void nm_format_path(char path[NM_PATH_BYTES], const char *name, int row, const char *extension);
