// Every node type with its settings and sockets, made from their declarations.
#pragma once

#include <jansson.h>

// A new reference, or NULL when the machine is out of memory.
json_t *nm_catalogue(void);
