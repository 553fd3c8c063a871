// The layout of a binary STL file: a header, then its facets. Numbers are little-endian.
#pragma once

#include "core/base/linear.h"

typedef struct nm_stl_header {
    char title[80];
    uint32_t facet_count;
} nm_stl_header;

typedef struct __attribute__((packed)) nm_stl_facet {
    nm_float3 normal;
    nm_float3 corners[3];
    uint16_t spare;
} nm_stl_facet;
