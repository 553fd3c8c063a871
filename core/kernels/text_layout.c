// Lengths here are for text of size 1, until the last step.
#include "core/kernels/text_layout.h"

#define TAB_STOP 2.0f

typedef struct text_line {
    float width;
    int columns; // before the character that ends it
    int gaps;    // among which justifying shares the spare room
    bool wrapped;
} text_line;

// A letter that accents are stacked on.
typedef struct accent_base {
    bool exists;
    float left, center_y;
    float top, bottom;
} accent_base;

typedef struct layout {
    nm_ctx *ctx;
    nm_text *text;
    const nm_text_style *style;
    text_line *lines;
    // What one pass finds.
    float width, height; // of the box
    int line_count;
    int box_lines;         // how many the box has room for
    int fitting;           // letters before the first that the box cannot hold
    float longest;         // of the lines as they would be unwrapped
    bool ends_past_margin; // the last line is wider than the box
} layout;

typedef struct cursor {
    float x;
    float unwrapped_x;
    int column, gaps, word;
    bool in_word;
    accent_base base;
} cursor;

uint32_t nm_drawn_character(uint32_t character) {
    // Blender shows control characters as spaces, but for these two.
    return character == 0x10 || character == 0x13 ? 0 : NM_MAX(character, (uint32_t)' ');
}

static bool ends_paragraph(const nm_letter *letter) {
    return letter->character == '\n' || letter->character == 0;
}

static float width_of(const nm_text *text, const nm_letter *letter) {
    return ends_paragraph(letter) ? 0 : text->glyphs->at[letter->glyph].advance;
}

// Wide spacing adds a length; narrow spacing takes a share.
static float spaced(const nm_text_style *style, float width) {
    return style->character_spacing < 1 ? width * style->character_spacing : width + (style->character_spacing - 1) / 2;
}

static void count_word(cursor *at, uint32_t character) {
    bool blank = character == ' ' || character == '\t' || character == '\n' || character == '\r';
    at->word += blank && at->in_word;
    at->in_word = !blank;
}

// Centres an accent on its base, and stacks it a small gap above or below.
static void place_accent(const nm_glyphs *glyphs, nm_letter *letter, accent_base *base) {
    const nm_glyph *accent = &glyphs->at[letter->glyph];
    letter->place.x = (base->left + letter->place.x) / 2 - (accent->low.x + accent->high.x) / 2;
    if (!base->exists)
        return;
    float gap = (glyphs->ascent + glyphs->descent) / 16;
    if ((accent->low.y + accent->high.y) / 2 > base->center_y) {
        float rise = base->top + gap - accent->low.y;
        rise = rise < 0 ? rise / 2 : rise;
        base->top = accent->high.y + rise;
        letter->place.y += rise;
    } else {
        float rise = fminf(base->bottom - gap - accent->high.y, 0);
        base->bottom = accent->low.y + rise;
        letter->place.y += rise;
    }
}

static void advance(const layout *l, cursor *at, nm_letter *letter) {
    const nm_glyph *glyph = &l->text->glyphs->at[letter->glyph];
    at->column++;
    if (letter->character == '\t') {
        at->x = TAB_STOP * ceilf((at->x + 0.01f) / TAB_STOP);
        at->base = (accent_base){.left = at->x};
    } else if (nm_glyph_combines(glyph)) {
        place_accent(l->text->glyphs, letter, &at->base);
    } else {
        bool space = letter->character == ' ';
        float step = spaced(l->style, glyph->advance) + (space ? glyph->advance * (l->style->word_spacing - 1) : 0);
        float center_y = (glyph->low.y + glyph->high.y) / 2;
        at->base = (accent_base){true, at->x, center_y, glyph->high.y, glyph->low.y};
        at->x += step;
        at->gaps += space;
    }
}

static bool end_line(layout *l, cursor *at, int index) {
    const nm_letter *last = &l->text->letters[index];
    float width = width_of(l->text, last);
    NM_TRY(NM_RESERVE(l->ctx, l->lines, (int64_t)l->line_count + 1));
    l->lines[l->line_count++] =
        (text_line){at->x + (width - spaced(l->style, width)), at->column, at->gaps, last->wraps};
    bool fills_box = l->height != 0 ? l->line_count == l->box_lines : last->wraps;
    if (fills_box)
        l->fitting = NM_MIN(l->fitting, index + 1);
    float unwrapped_x = at->unwrapped_x + at->x + width;
    l->longest = fmaxf(l->longest, unwrapped_x);
    l->ends_past_margin = l->width != 0 && at->x > l->width;
    *at = (cursor){.unwrapped_x = last->wraps ? unwrapped_x : 0, .word = at->word, .in_word = at->in_word};
    return true;
}

// Gives the letter to go on from when the one at `index` passes the margin, or `index` if its line cannot be broken.
// Blender sets the letter before the break a second time, which shows in the counts of words, gaps and lines.
static int break_line(const layout *l, cursor *at, int index) {
    nm_letter *letters = l->text->letters;
    int end = letters[index].last_break;
    if (end == 0 || letters[end].wraps || letters[end].character == '\n')
        return index;
    letters[end].wraps = true;
    at->gaps += letters[end].character == ' ' ? -1 : 1;
    at->column -= index - end + 1;
    at->x = letters[end - 1].place.x;
    at->word = letters[end - 1].word;
    return end - 1;
}

static bool set_lines(layout *l, float size, bool may_wrap) {
    const nm_text_style *style = l->style;
    nm_text *text = l->text;
    text->size = size;
    l->width = size == 0 ? 0 : style->width / size;
    l->height = size == 0 || style->overflow == NM_OVERFLOW ? 0 : style->height / size;
    // Lines that do not go down pass the bottom at once or never.
    float unspaced_room = 2 * style->line_spacing > l->height ? 1 : INFINITY;
    float room = style->line_spacing > 0 ? floorf(l->height / style->line_spacing + 1e-6f) : unspaced_room;
    l->box_lines = (int)fminf(fmaxf(room, 1), 0x1p30f);
    l->line_count = 0;
    l->fitting = text->count;
    l->longest = 0;
    for (int i = 0; i <= text->count; i++)
        text->letters[i].wraps = false;
    cursor at = {0};
    for (int i = 0; i <= text->count;) {
        NM_TRY(nm_poll_at(l->ctx, i));
        nm_letter *letter = &text->letters[i];
        count_word(&at, letter->character);
        bool passes_margin = may_wrap && l->width != 0 && at.x + width_of(text, letter) > l->width;
        int again = passes_margin ? break_line(l, &at, i) : i;
        if (again != i) {
            i = again;
            continue;
        }
        letter->place = (nm_float2){at.x, (float)-l->line_count * style->line_spacing};
        letter->line = l->line_count;
        letter->word = at.word;
        letter->column = at.column;
        if (ends_paragraph(letter) || letter->wraps)
            NM_TRY(end_line(l, &at, i));
        else
            advance(l, &at, letter);
        i++;
    }
    return true;
}

// Sets the lines again at the largest size at which the box holds them.
static bool scale_to_fit(layout *l) {
    float size = l->style->size;
    if (l->height == 0 || l->line_count <= l->box_lines) {
        bool too_wide = l->width != 0 && l->longest > fmaxf(l->width, 0) && (l->height == 0 || l->line_count == 1);
        return !too_wide || set_lines(l, size * (l->width / l->longest), false);
    }
    // Smaller text wraps less, so a larger size than this may fit too.
    float fits = l->height / (l->style->line_spacing * (float)l->line_count), too_large = 1;
    for (int step = 0; step < 20 && l->style->width != 0; step++) {
        float middle = (fits + too_large) / 2;
        NM_TRY(set_lines(l, size * middle, true));
        *(l->line_count <= l->box_lines ? &fits : &too_large) = middle;
        if (too_large - fits < 1e-4f * size)
            break;
    }
    return set_lines(l, size * fits, true);
}

static float offset_in_line(const layout *l, const nm_letter *letter, float *justified) {
    const text_line *line = &l->lines[letter->line];
    float spare = l->width - line->width;
    switch (l->style->align_x) {
    case NM_CENTER:
        return spare / 2;
    case NM_RIGHT:
        return spare;
    case NM_FLUSH:
        return l->width == 0 ? 0 : (float)letter->column * (spare / (float)NM_MAX(line->columns - 1, 1));
    case NM_JUSTIFY:
        // Where it counts no gaps, Blender divides by zero.
        if (line->wrapped && letter->character == ' ' && !letter->wraps)
            *justified += spare / (float)(line->gaps ? line->gaps : 1);
        return *justified;
    default:
        return 0;
    }
}

static float offset_of_lines(const layout *l) {
    const nm_glyphs *font = l->text->glyphs;
    int lines = l->height != 0 ? NM_MIN(l->line_count, l->box_lines) - l->text->letters[0].line : l->line_count;
    float span = (float)(lines - 1) * l->style->line_spacing;
    // The box starts one unit above the first baseline. Blender leaves a lone line that is too wide out of it.
    bool boxed = l->height != 0 && !(l->line_count == 1 && l->ends_past_margin);
    float top = boxed ? 1 : 0, height = boxed ? l->height : 0;
    switch (l->style->align_y) {
    case NM_TOP:
        return top - font->ascent;
    case NM_MIDDLE:
        return top + (span - height - font->ascent + font->descent) / 2;
    case NM_BOTTOM_BASELINE:
        return top + span - height;
    case NM_BOTTOM:
        return top + span - height + font->descent;
    default:
        return 0;
    }
}

bool nm_lay_out_text(nm_ctx *ctx, nm_text *text, const nm_text_style *style) {
    nm_letter *letters = text->letters;
    letters[text->count] = (nm_letter){0};
    for (int i = 0, last_break = 0; i <= text->count; i++) {
        uint32_t character = letters[i].character;
        last_break = character == ' ' || character == '-' || character == '\n' ? i : last_break;
        letters[i].last_break = last_break;
    }
    layout l = {ctx, text, style};
    bool set = set_lines(&l, style->size, true);
    bool shrinks = set && style->overflow == NM_SCALE_TO_FIT;
    set = shrinks ? scale_to_fit(&l) : set;
    NM_AUTO text_line *lines = l.lines;
    NM_TRY(set);
    l.ends_past_margin = l.ends_past_margin && text->size == style->size;
    text->shown = style->overflow == NM_TRUNCATE ? l.fitting : text->count;
    float rise = offset_of_lines(&l), justified = 0;
    for (int i = 0; i < text->shown; i++) {
        justified = i == 0 || letters[i - 1].wraps || ends_paragraph(&letters[i - 1]) ? 0 : justified;
        letters[i].place.x = (letters[i].place.x + offset_in_line(&l, &letters[i], &justified)) * text->size;
        letters[i].place.y = (letters[i].place.y + rise) * text->size;
    }
    return true;
}
