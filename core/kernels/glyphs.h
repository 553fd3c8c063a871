// The shapes and widths of characters, for text of size 1.
#pragma once

#include "core/geometry/curves.h"

typedef struct nm_glyph {
    uint32_t character;
    float advance;
    nm_float2 low, high;      // of the outline's points and control points; zero without one
    const nm_curves *outline; // counted, or NULL
    bool substituted;         // it comes from the default font
} nm_glyph;

// A counted object.
typedef struct nm_glyphs {
    float ascent, descent; // above and below the baseline; both are usually positive
    int count;
    nm_glyph at[];
} nm_glyphs;

// Zeroed glyphs.
NM_CHECKED nm_glyphs *nm_glyphs_new(nm_ctx *ctx, int count);

// The arrays of an outline that are left to fill, all but the first and last offset.
typedef struct nm_outline_arrays {
    int32_t *offsets;
    nm_float3 *positions;
    nm_float3 *handles[2]; // left and right
    int8_t *handle_types[2];
} nm_outline_arrays;

// Gives the glyph closed Bézier curves, with the attributes that Blender's have.
NM_CHECKED bool nm_glyph_add_outline(nm_ctx *ctx, nm_outline_arrays *out, nm_glyph *glyph, int points, int contours);

// The outline, which must exist, at another size.
NM_CHECKED nm_curves *nm_glyph_scaled(nm_ctx *ctx, const nm_glyph *glyph, float size);

// Whether it stands over or under the character before it, as an accent does.
bool nm_glyph_combines(const nm_glyph *glyph);
