// Lines for a file descriptor, written by a thread of their own: a reader that stalls costs lines, never service.
#pragma once

#include "core/base/common.h"

typedef struct nm_log nm_log;

// NULL on failure.
nm_log *nm_log_open(int descriptor);
// Gives what is left a moment to be written. Accepts NULL.
void nm_log_close(nm_log *log);

// False if the line, which includes its line feed, was dropped for want of room.
bool nm_log_write(nm_log *log, const char *line, size_t length);
