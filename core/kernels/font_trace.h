// A trace holds the curves that Blender drew for characters of a font whose file cannot be had, such as its built-in
// one. docs/text.md gives the format.
#pragma once

#include "core/geometry/resource.h"
#include "core/kernels/glyphs.h"

#define NM_TRACE_MAGIC "NMTRACE1"

// The glyphs are sorted by character.
NM_CHECKED const nm_glyphs *nm_read_font_trace(nm_ctx *ctx, nm_bytes bytes);
