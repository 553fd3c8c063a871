#pragma once

#include "core/base/common.h"

#include <sys/socket.h>

bool nm_is_loopback(const struct sockaddr *address);

// A socket that listens on HOST:PORT, where port 0 picks a free one, and the URL that reaches it. On failure -1, with
// the cause on standard error.
int nm_listen(const char *address, bool may_leave_loopback, char *url, size_t url_capacity);
