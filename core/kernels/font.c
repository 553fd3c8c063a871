#include "core/kernels/font.h"

#include "core/base/enclosure.h"
#include "core/base/limits.h"
#include "core/kernels/font_trace.h"

#include <ft2build.h>

#include <errno.h>
#include <freetype/freetype.h>
#include <freetype/ftmodapi.h>
#include <freetype/ftoutln.h>
#include <freetype/tttables.h>
#include <stdlib.h>
#include <string.h>

// The Makefile names the file.
__asm__(".pushsection .rodata\n.global nm_default_font, nm_default_font_end\nnm_default_font:\n.incbin "
        "\"" NM_DEFAULT_FONT_FILE "\"\nnm_default_font_end:\n.popsection");
extern const uint8_t nm_default_font[], nm_default_font_end[];

// For a font that states none, as parts of the size.
#define USUAL_ASCENT 0.8f
#define USUAL_DESCENT 0.2f

// Brotli allocates for itself: a window of 16 MB at most, and its tables.
enum { BROTLI_BYTES = 20 << 20 };

// A face serves one thread, so each use opens its own. FreeType allocates and reads through the context, which holds
// a hostile file to the limits of its request. It runs enclosed, since it can crash when it is denied memory, and loses
// track of blocks on some damaged files.
typedef struct open_face {
    nm_ctx *ctx;
    nm_bytes file;
    bool is_packed;
    struct FT_MemoryRec_ memory;
    FT_StreamRec stream;
    FT_Face face;
    float scale; // of the font's units
    nm_enclosure enclosure;
    FT_UInt wanted_glyph;
    FT_Error error; // of the last enclosed call
} open_face;

static void close_face(open_face *open) {
    nm_enclosure_release(&open->enclosure);
}

#define AUTO_FACE __attribute__((cleanup(close_face))) open_face

static void *allocate(FT_Memory memory, long size) {
    const open_face *open = memory->user;
    if (open->is_packed && !nm_allows(open->ctx, NM_LIMIT_WEB_FONT, size)) {
        nm_refuse(open->ctx, NM_LIMIT_WEB_FONT, "The font unpacks to too much. Give it as TrueType or OpenType.");
        nm_enclosed_abandon();
    }
    return nm_enclosed_malloc((size_t)size);
}

static void release(FT_Memory memory, void *block) {
    (void)memory;
    nm_enclosed_free(block);
}

static void *reallocate(FT_Memory memory, long old_size, long size, void *block) {
    void *moved = memcpy(allocate(memory, size), block, (size_t)NM_MIN(old_size, size));
    nm_enclosed_free(block);
    return moved;
}

// A count of zero is a seek, which answers zero for success.
static unsigned long read_bytes(FT_Stream stream, unsigned long offset, unsigned char *out, unsigned long count) {
    const open_face *open = stream->descriptor.pointer;
    if (offset > open->file.size || !nm_poll(open->ctx))
        return count == 0;
    count = NM_MIN(count, open->file.size - offset);
    if (count > 0)
        memcpy(out, open->file.data + offset, count);
    return count;
}

// FreeType's own texts, which most builds of it leave out.
static const char *cause_of(FT_Error error) {
#undef FTERRORS_H_
#define FT_ERRORDEF(name, value, text) {value, text},
#define FT_ERROR_START_LIST
#define FT_ERROR_END_LIST
    static const struct {
        int code;
        const char *text;
    } causes[] = {
#include <freetype/fterrors.h>
    };
    for (int i = 0; i < NM_COUNT_OF(causes); i++) {
        if (causes[i].code == FT_ERROR_BASE(error))
            return causes[i].text;
    }
    return "unknown error";
}

static bool check(nm_ctx *ctx, FT_Error error) {
    return error ? nm_fail(ctx, NM_INVALID_ASSET, "The font is damaged or cut short: %s.", cause_of(error))
                 : !nm_failed(ctx);
}

// There is no timer: FreeType polls as it reads, and calls the C library's malloc by way of Brotli and qsort.
static bool call_library(open_face *open, void (*call)(void *open)) {
    return nm_run_enclosed(open->ctx, &open->enclosure, (nm_enclosed_work){call, open, .is_brief = true}) &&
           check(open->ctx, open->error);
}

static void start_library(void *data) {
    open_face *open = data;
    FT_Library library = NULL;
    if ((open->error = FT_New_Library(&open->memory, &library)))
        return;
    FT_Add_Default_Modules(library);
    errno = 0;
    open->error =
        FT_Open_Face(library, &(FT_Open_Args){.flags = FT_OPEN_STREAM, .stream = &open->stream}, 0, &open->face);
    if (open->error && errno == ENOMEM) // Brotli's failure would pass for damage
        nm_fail(open->ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory while unpacking a font.");
}

static void load_wanted_glyph(void *data) {
    open_face *open = data;
    open->error = FT_Load_Glyph(open->face, open->wanted_glyph, FT_LOAD_NO_SCALE | FT_LOAD_NO_BITMAP);
}

static bool open_file(nm_ctx *ctx, open_face *open, nm_bytes file) {
    bool is_packed = file.size > 3 && memcmp(file.data, "wOF", 3) == 0;
    *open = (open_face){ctx, file, is_packed, {open, allocate, release, reallocate}};
    open->stream = (FT_StreamRec){.size = file.size, .descriptor.pointer = open, .read = read_bytes};
    NM_AUTO void *for_brotli = is_packed && file.data[3] == '2' ? nm_alloc(ctx, BROTLI_BYTES, 1) : NULL;
    NM_TRY(call_library(open, start_library));
    FT_Face face = open->face;
    if (!FT_IS_SCALABLE(face))
        return nm_fail(ctx, NM_INVALID_ASSET, "The font has no outlines: it holds only bitmaps, or is cut short.");
    if (face->num_charmaps == 0)
        return nm_fail(ctx, NM_INVALID_ASSET, "The font has no table of its characters, or is cut short.");
    // Blender makes the box around all glyphs one unit high.
    float height = (float)face->bbox.yMax - (float)face->bbox.yMin;
    open->scale = height != 0 ? 1 / height : 0.001f;
    return face->charmap || check(ctx, FT_Set_Charmap(face, face->charmaps[0]));
}

// Its em is one unit, like that of Blender's built-in font, which it stands in for.
static bool open_default(nm_ctx *ctx, open_face *open) {
    NM_TRY(
        open_file(ctx, open, (nm_bytes){nm_default_font, (uintptr_t)nm_default_font_end - (uintptr_t)nm_default_font}));
    open->scale = 1 / (float)open->face->units_per_EM;
    return true;
}

static nm_float3 point_at(const FT_Outline *outline, int i) {
    return (nm_float3){(float)outline->points[i].x, (float)outline->points[i].y, 0};
}

static int tag_at(const FT_Outline *outline, int i) {
    return FT_CURVE_TAG(outline->tags[i]);
}

// Between two quadratic control points lies a point of the curve that the file leaves out.
static bool implies_point(const FT_Outline *outline, int i, int next) {
    return tag_at(outline, i) == FT_CURVE_TAG_CONIC && tag_at(outline, next) == FT_CURVE_TAG_CONIC;
}

// Blender's measure: the handles lie on either side, and the left one within 0.001 of the right one's line.
static bool is_smooth(nm_float3 left, nm_float3 position, nm_float3 right) {
    float left_length = nm_distance(left, position), right_length = nm_distance(right, position);
    float area = fabsf(nm_cross(nm_sub(left, position), nm_sub(right, position)).z);
    return fminf(left_length, right_length) > 0.0001f && area < 0.001f * right_length &&
           nm_distance(left, right) > fmaxf(left_length, right_length);
}

static void write_stated_point(const nm_outline_arrays *out, int at, const FT_Outline *outline, int i,
                               const int neighbours[2], float scale) {
    nm_float3 point = point_at(outline, i);
    out->positions[at] = nm_scale(point, scale);
    bool curved = true;
    for (int side = 0; side < 2; side++) {
        nm_float3 other = point_at(outline, neighbours[side]);
        int tag = tag_at(outline, neighbours[side]);
        if (tag == FT_CURVE_TAG_ON)
            out->handles[side][at] = nm_add(out->positions[at], nm_divide(nm_scale(nm_sub(other, point), scale), 3));
        else if (tag == FT_CURVE_TAG_CONIC)
            out->handles[side][at] = nm_divide(nm_scale(nm_add(point, nm_scale(other, 2)), scale), 3);
        else
            out->handles[side][at] = nm_scale(other, scale);
        out->handle_types[side][at] = tag == FT_CURVE_TAG_ON ? NM_HANDLE_VECTOR : NM_HANDLE_FREE;
        curved = curved && tag != FT_CURVE_TAG_ON;
    }
    if (curved && is_smooth(out->handles[0][at], out->positions[at], out->handles[1][at]))
        out->handle_types[0][at] = out->handle_types[1][at] = NM_HANDLE_ALIGN;
}

static void write_implied_point(const nm_outline_arrays *out, int at, const nm_float3 controls[2], float scale) {
    out->positions[at] = nm_divide(nm_scale(nm_add(controls[0], controls[1]), scale), 2);
    for (int side = 0; side < 2; side++) {
        out->handles[side][at] = nm_divide(nm_add(out->positions[at], nm_scale(controls[side], 2 * scale)), 3);
        out->handle_types[side][at] = NM_HANDLE_ALIGN;
    }
}

// Gives the number of points and of contours that have any. Without `out` it only counts.
static nm_int2 convert_outline(const nm_outline_arrays *out, const FT_Outline *outline, float scale) {
    int points = 0, contours = 0;
    for (int contour = 0, first = 0; contour < outline->n_contours; contour++) {
        int last = outline->contours[contour], before = points;
        for (int i = first; i <= last; i++) {
            int previous = i > first ? i - 1 : last, next = i < last ? i + 1 : first;
            bool stated = tag_at(outline, i) == FT_CURVE_TAG_ON;
            if (!stated && !implies_point(outline, i, next))
                continue;
            if (out && stated)
                write_stated_point(out, points, outline, i, (int[]){previous, next}, scale);
            else if (out)
                write_implied_point(out, points, (nm_float3[]){point_at(outline, i), point_at(outline, next)}, scale);
            points++;
        }
        contours += points > before;
        if (out)
            out->offsets[contours] = points;
        first = last + 1;
    }
    return (nm_int2){points, contours};
}

static bool load_glyph(open_face *open, nm_glyph *glyph, const nm_glyphs *metrics) {
    nm_ctx *ctx = open->ctx;
    NM_TRY(nm_poll(ctx));
    FT_UInt index = glyph->character ? FT_Get_Char_Index(open->face, glyph->character) : 0;
    if (index == 0) {
        glyph->advance = (metrics->ascent + metrics->descent) / 2;
        return true;
    }
    FT_Outline *outline = &open->face->glyph->outline;
    open->wanted_glyph = index;
    if (!call_library(open, load_wanted_glyph) || !check(ctx, FT_Outline_Check(outline)))
        return nm_explain(ctx, "It was reading the character U+%04X.", glyph->character);
    float scale = open->scale;
    FT_BBox box;
    FT_Outline_Get_CBox(outline, &box);
    glyph->advance = (float)open->face->glyph->advance.x * scale;
    glyph->low = (nm_float2){(float)box.xMin * scale, (float)box.yMin * scale};
    glyph->high = (nm_float2){(float)box.xMax * scale, (float)box.yMax * scale};
    nm_int2 counts = convert_outline(NULL, outline, scale);
    if (counts.x == 0)
        return true;
    nm_outline_arrays out;
    NM_TRY(nm_glyph_add_outline(ctx, &out, glyph, counts.x, counts.y));
    convert_outline(&out, outline, scale);
    return true;
}

static int compare_character(const void *key, const void *element) {
    uint32_t a = ((const nm_glyph *)key)->character, b = ((const nm_glyph *)element)->character;
    return (a > b) - (a < b);
}

static bool load_traced(nm_ctx *ctx, nm_glyphs *glyphs, const nm_glyphs *trace) {
    AUTO_FACE substitute = {0};
    glyphs->ascent = trace->ascent;
    glyphs->descent = trace->descent;
    for (nm_glyph *glyph = glyphs->at; glyph < glyphs->at + glyphs->count; glyph++) {
        const nm_glyph *traced = bsearch(glyph, trace->at, (size_t)trace->count, sizeof *glyph, compare_character);
        if (traced) {
            *glyph = *traced;
            nm_retain(glyph->outline);
        } else {
            glyph->substituted = glyph->character != 0;
            NM_TRY((substitute.face || open_default(ctx, &substitute)) && load_glyph(&substitute, glyph, glyphs));
        }
    }
    return true;
}

bool nm_font_load(nm_ctx *ctx, nm_glyphs *glyphs, const nm_font *font) {
    if (font && font->trace)
        return load_traced(ctx, glyphs, font->trace);
    AUTO_FACE open = {0};
    NM_TRY(font ? open_file(ctx, &open, font->file) : open_default(ctx, &open));
    FT_Face face = open.face;
    bool stated = font && face->ascender != 0 && face->descender != 0;
    float scale = face->bbox.yMax != face->bbox.yMin ? open.scale : 0;
    glyphs->ascent = stated ? (float)face->ascender * scale : USUAL_ASCENT;
    glyphs->descent = stated ? (float)-face->descender * scale : USUAL_DESCENT;
    for (int i = 0; i < glyphs->count; i++)
        NM_TRY(load_glyph(&open, &glyphs->at[i], glyphs));
    return true;
}

static const char *format_of(nm_bytes bytes) {
#define SIGNATURE(magic, format)                                                                                       \
    { magic, sizeof(magic) - 1, format }
    static const struct {
        const char *magic;
        size_t length;
        const char *format;
    } signatures[] = {
        SIGNATURE("\0\1\0\0\0", "truetype"), SIGNATURE("true\0", "truetype"),
        SIGNATURE("OTTO\0", "opentype"),     SIGNATURE("ttcf\0", "collection"),
        SIGNATURE("wOFF", "woff"),           SIGNATURE("wOF2", "woff2"),
        SIGNATURE("\x80\x01", "type1"),      SIGNATURE("%!PS-AdobeFont", "type1"),
        SIGNATURE("%!FontType1", "type1"),   SIGNATURE(NM_TRACE_MAGIC, "trace"),
    };
    for (int i = 0; i < NM_COUNT_OF(signatures); i++) {
        if (bytes.size >= signatures[i].length && memcmp(bytes.data, signatures[i].magic, signatures[i].length) == 0)
            return signatures[i].format;
    }
    return NULL;
}

bool nm_is_font(nm_bytes bytes) {
    return format_of(bytes) != NULL;
}

static void destroy_font(void *block) {
    nm_font *font = block;
    nm_release(font->file.data);
    nm_release(font->trace);
}

// A web font is kept unpacked, since unpacking takes far longer than setting a line of text.
static bool keep_file(const open_face *open, nm_font *font) {
    if (strncmp(font->format, "woff", strlen("woff")) != 0) {
        font->file = (nm_bytes){nm_retain(open->file.data), open->file.size};
        return true;
    }
    FT_ULong size = 0;
    NM_TRY(check(open->ctx, FT_Load_Sfnt_Table(open->face, 0, 0, NULL, &size)));
    uint8_t *unpacked = NM_NEW(open->ctx, uint8_t, (int64_t)size);
    font->file = (nm_bytes){unpacked, size};
    return unpacked && check(open->ctx, FT_Load_Sfnt_Table(open->face, 0, 0, unpacked, &size));
}

const nm_font *nm_font_read(nm_ctx *ctx, nm_bytes bytes) {
    NM_AUTO nm_font *font = nm_alloc_object(ctx, sizeof *font, destroy_font);
    NM_TRY(font);
    font->format = format_of(bytes);
    NM_TRY(font->format ||
           nm_fail(ctx, NM_INVALID_ASSET, "This is not a font in TrueType, OpenType, WOFF or Type 1 format."));
    if (strcmp(font->format, "trace") == 0) {
        font->trace = nm_read_font_trace(ctx, bytes);
        NM_TRY(font->trace);
        font->glyph_count = font->trace->count;
    } else {
        AUTO_FACE open = {0};
        NM_TRY(open_file(ctx, &open, bytes) && keep_file(&open, font));
        font->glyph_count = (int)open.face->num_glyphs;
    }
    return NM_TAKE(font);
}
