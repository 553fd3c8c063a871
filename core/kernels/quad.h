// The four vertices or edges of a quad, which are stepped and stored as one vector.
#pragma once

#include <stdint.h>

typedef int32_t nm_quad __attribute__((vector_size(16), aligned(4), may_alias));
