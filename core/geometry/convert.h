// Blender's implicit conversions between attribute types.
#pragma once

#include "core/geometry/types.h"

bool nm_can_convert(nm_type from, nm_type to);
// The types must be convertible.
void nm_convert_element(void *out, nm_type to, const void *source, nm_type from);
// `source` is a counted array, which is shared if the types are the same.
NM_CHECKED const void *nm_array_converted(nm_ctx *ctx, nm_type to, const void *source, nm_type from, int count);

float nm_linear_from_srgb(float value);
nm_float4 nm_color_from_bytes(nm_byte_color color);
nm_byte_color nm_color_to_bytes(nm_float4 color);

// The grey that a colour converts to, for floats and vectors of them alike.
#define NM_LUMINANCE(red, green, blue) (0.2126f * (red) + 0.7152f * (green) + 0.0722f * (blue))
