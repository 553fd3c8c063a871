#include "core/kernels/font_trace.h"

#include "core/base/inflate.h"

#include <string.h>

enum { MOST_INFLATION = 1032 }; // of any deflate stream
#define UNIT 0.001f

typedef struct trace_header {
    float ascent, descent;
    uint32_t glyphs, contours, points;
} trace_header;

typedef struct traced_glyph {
    uint32_t character;
    float advance;
    uint32_t contours;
} traced_glyph;

// A position, then its left and right handle.
typedef int16_t point_steps[3][2];
typedef uint32_t point_corrections[3][2];

// What is still to be read of each array.
typedef struct trace {
    const uint32_t *sizes;
    const point_corrections *corrections;
    const point_steps *steps;
    const uint8_t (*types)[2];
    uint32_t contours, points;
} trace;

static bool damaged(nm_ctx *ctx, const char *cause) {
    return nm_fail(ctx, NM_INVALID_ASSET, "The traced font is damaged: %s.", cause);
}

static uint8_t *inflate_body(nm_ctx *ctx, uint32_t *size, nm_bytes bytes) {
    size_t start = strlen(NM_TRACE_MAGIC) + sizeof *size;
    NM_TRY(bytes.size > start || damaged(ctx, "it ends in its header"));
    memcpy(size, bytes.data + strlen(NM_TRACE_MAGIC), sizeof *size);
    NM_TRY((*size >= sizeof(trace_header) && *size / MOST_INFLATION <= bytes.size) ||
           damaged(ctx, "it states a length that it cannot have"));
    NM_AUTO uint8_t *body = NM_NEW(ctx, uint8_t, *size);
    nm_inflation job = {bytes.data + start, bytes.size - start, body, *size};
    NM_TRY(body && nm_inflate(ctx, &job));
    NM_TRY(job.result == LIBDEFLATE_SUCCESS || damaged(ctx, "its compressed data is cut short or wrong"));
    return NM_TAKE(body);
}

static nm_float3 corrected(const float guess[2], const uint32_t correction[2]) {
    uint32_t bits[3] = {0};
    memcpy(bits, guess, 2 * sizeof *guess);
    bits[0] += correction[0];
    bits[1] += correction[1];
    nm_float3 place;
    memcpy(&place, bits, sizeof place);
    return place;
}

// Point `i` of the arrays is the trace's next; `grid` is where the one before it lies, in thousandths.
static bool read_point(nm_ctx *ctx, const nm_outline_arrays *out, int i, int32_t grid[2], trace *from) {
    const int16_t(*steps)[2] = *from->steps++;
    const uint32_t(*corrections)[2] = *from->corrections++;
    const uint8_t *types = *from->types++;
    float position[2];
    for (int axis = 0; axis < 2; axis++) {
        grid[axis] += steps[0][axis];
        position[axis] = (float)grid[axis] * UNIT;
    }
    out->positions[i] = corrected(position, corrections[0]);
    for (int side = 0; side < 2; side++) {
        NM_TRY(types[side] <= NM_HANDLE_ALIGN || damaged(ctx, "a handle has an unknown type"));
        float handle[2];
        for (int axis = 0; axis < 2; axis++) {
            int step = steps[1 + side][axis];
            handle[axis] = types[side] == NM_HANDLE_VECTOR ? position[axis] + (float)step * UNIT / 3
                                                           : (float)(grid[axis] + step) * UNIT;
        }
        out->handles[side][i] = corrected(handle, corrections[1 + side]);
        out->handle_types[side][i] = (int8_t)types[side];
    }
    return true;
}

static void enclose(nm_glyph *glyph, nm_float3 place) {
    glyph->low = (nm_float2){fminf(glyph->low.x, place.x), fminf(glyph->low.y, place.y)};
    glyph->high = (nm_float2){fmaxf(glyph->high.x, place.x), fmaxf(glyph->high.y, place.y)};
}

static bool read_outline(nm_ctx *ctx, nm_glyph *glyph, uint32_t contours, trace *from) {
    NM_TRY(contours <= from->contours || damaged(ctx, "its glyphs have more contours than it holds"));
    from->contours -= contours;
    int points = 0;
    for (uint32_t i = 0; i < contours; i++) {
        NM_TRY((from->sizes[i] > 0 && from->sizes[i] <= from->points) ||
               damaged(ctx, "a contour has no points, or more than it holds"));
        from->points -= from->sizes[i];
        points += (int)from->sizes[i];
    }
    nm_outline_arrays out;
    NM_TRY(nm_glyph_add_outline(ctx, &out, glyph, points, (int)contours));
    for (uint32_t i = 0; i < contours; i++)
        out.offsets[i + 1] = out.offsets[i] + (int32_t)*from->sizes++;
    int32_t grid[2] = {0};
    glyph->low = (nm_float2){INFINITY, INFINITY};
    glyph->high = (nm_float2){-INFINITY, -INFINITY};
    for (int i = 0; i < points; i++) {
        NM_TRY(nm_poll_at(ctx, i) && read_point(ctx, &out, i, grid, from));
        enclose(glyph, out.positions[i]);
        enclose(glyph, out.handles[0][i]);
        enclose(glyph, out.handles[1][i]);
    }
    return true;
}

const nm_glyphs *nm_read_font_trace(nm_ctx *ctx, nm_bytes bytes) {
    uint32_t size = 0;
    NM_AUTO uint8_t *body = inflate_body(ctx, &size, bytes);
    NM_TRY(body);
    const trace_header *header = (const trace_header *)body;
    uint64_t needed = sizeof *header + (uint64_t)header->glyphs * sizeof(traced_glyph) +
                      (uint64_t)header->contours * sizeof(uint32_t) +
                      (uint64_t)header->points * (sizeof(point_corrections) + sizeof(point_steps) + 2);
    NM_TRY(needed == size || damaged(ctx, "its counts do not fit its length"));
    const traced_glyph *traced = (const traced_glyph *)(header + 1);
    trace from = {(const uint32_t *)(traced + header->glyphs), .contours = header->contours, .points = header->points};
    from.corrections = (const point_corrections *)(from.sizes + header->contours);
    from.steps = (const point_steps *)(from.corrections + header->points);
    from.types = (const uint8_t(*)[2])(from.steps + header->points);

    NM_AUTO nm_glyphs *glyphs = nm_glyphs_new(ctx, (int)header->glyphs);
    NM_TRY(glyphs);
    glyphs->ascent = header->ascent;
    glyphs->descent = header->descent;
    for (int i = 0; i < glyphs->count; i++) {
        NM_TRY(i == 0 || traced[i].character > traced[i - 1].character ||
               damaged(ctx, "its characters are not in order"));
        glyphs->at[i] = (nm_glyph){traced[i].character, traced[i].advance};
        NM_TRY(traced[i].contours == 0 || read_outline(ctx, &glyphs->at[i], traced[i].contours, &from));
    }
    return NM_TAKE(glyphs);
}
