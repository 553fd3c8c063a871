// Fonts: files that FreeType reads, traces of fonts that have no file, and the default font.
#pragma once

#include "core/geometry/resource.h"
#include "core/kernels/glyphs.h"

// The name that stands for the default font where a scene lists no font of that name.
#define NM_DEFAULT_FONT "default"

// A counted object that never changes. It has a file or a trace.
typedef struct nm_font {
    nm_bytes file;
    const nm_glyphs *trace; // sorted by character
    const char *format;
    int glyph_count;
} nm_font;

// Whether the bytes begin as a font does.
bool nm_is_font(nm_bytes bytes);
NM_CHECKED const nm_font *nm_font_read(nm_ctx *ctx, nm_bytes bytes);

// Fills in the metrics, and the glyphs from their characters. `font` is NULL for the default font. A character that a
// file lacks is blank and half a line wide, as in Blender; one that a trace lacks comes from the default font.
NM_CHECKED bool nm_font_load(nm_ctx *ctx, nm_glyphs *glyphs, const nm_font *font);
