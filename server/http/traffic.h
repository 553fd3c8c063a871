// Apart from its user, because the kernel's header for TCP cannot stand beside the one that libuv includes.
#pragma once

#include <stdint.h>

// The bytes that a socket's peer has sent, and those that it has acknowledged. libmicrohttpd does not tell the latter.
uint64_t nm_socket_traffic(int socket);
