// Places the characters of a text on lines, as Blender does: with no kerning and no shaping.
#pragma once

#include "core/kernels/glyphs.h"

typedef enum nm_align_x { NM_LEFT, NM_CENTER, NM_RIGHT, NM_JUSTIFY, NM_FLUSH } nm_align_x;
typedef enum nm_align_y { NM_TOP, NM_TOP_BASELINE, NM_MIDDLE, NM_BOTTOM_BASELINE, NM_BOTTOM } nm_align_y;
typedef enum nm_overflow { NM_OVERFLOW, NM_SCALE_TO_FIT, NM_TRUNCATE } nm_overflow;

typedef struct nm_text_style {
    float size;
    nm_align_x align_x;
    nm_align_y align_y;
    float character_spacing, word_spacing, line_spacing;
    nm_overflow overflow;
    float width, height; // of the box; zero is no limit
} nm_text_style;

typedef struct nm_letter {
    uint32_t character;
    int glyph;
    // The rest is the layout's.
    nm_float2 place;
    int line, word;
    int column;
    int last_break; // the nearest space, hyphen or line feed up to here, or 0
    bool wraps;     // the line was broken after it
} nm_letter;

typedef struct nm_text {
    const nm_glyphs *glyphs;
    nm_letter *letters; // with room for one more
    int count;
    // These are the layout's.
    int shown; // how many are left after truncating
    float size;
} nm_text;

// The character whose glyph is drawn for this one; zero for that of a missing character.
uint32_t nm_drawn_character(uint32_t character);

NM_CHECKED bool nm_lay_out_text(nm_ctx *ctx, nm_text *text, const nm_text_style *style);
