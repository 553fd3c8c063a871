// Whole files, for the command line. "-" is standard input or output. Failures are reported on standard error.
#pragma once

#include "proto/formats.h"

// A block, and how much of it the file fills.
NM_CHECKED char *nm_read_file(nm_ctx *ctx, const char *path, size_t *size);
// The file appears complete or not at all, and one that was there stays until then.
NM_CHECKED bool nm_write_file(const char *path, const nm_output *output);
