#include "core/base/map.h"
#include "core/kernels/font.h"
#include "core/kernels/strings.h"
#include "core/kernels/text_layout.h"
#include "core/nodes/node.h"

enum { MIDPOINT, TOP_LEFT, TOP_CENTER, TOP_RIGHT, BOTTOM_LEFT, BOTTOM_CENTER, BOTTOM_RIGHT };

enum {
    IN_STRING,
    IN_SIZE,
    IN_FONT,
    IN_ALIGN_X,
    IN_ALIGN_Y,
    IN_PIVOT,
    IN_CHARACTER_SPACING,
    IN_WORD_SPACING,
    IN_LINE_SPACING,
    IN_OVERFLOW,
    IN_WIDTH,
    IN_HEIGHT,
};
static const nm_socket inputs[] = {
    [IN_STRING] = {"String", NM_STRING},
    [IN_SIZE] = {"Size", NM_FLOAT, {.f = 1}},
    [IN_FONT] = {"Font", NM_FONT, {.block = NM_DEFAULT_FONT}},
    [IN_ALIGN_X] = {"Align X", NM_MENU, .options = NM_OPTIONS("Left", "Center", "Right", "Justify", "Flush")},
    [IN_ALIGN_Y] = {"Align Y",
                    NM_MENU,
                    {.i = NM_TOP_BASELINE},
                    .options = NM_OPTIONS("Top", "Top Baseline", "Middle", "Bottom Baseline", "Bottom")},
    [IN_PIVOT] = {"Pivot Point", NM_MENU,
                  .options = NM_OPTIONS("Midpoint", "Top Left", "Top Center", "Top Right", "Bottom Left",
                                        "Bottom Center", "Bottom Right")},
    [IN_CHARACTER_SPACING] = {"Character Spacing", NM_FLOAT, {.f = 1}},
    [IN_WORD_SPACING] = {"Word Spacing", NM_FLOAT, {.f = 1}},
    [IN_LINE_SPACING] = {"Line Spacing", NM_FLOAT, {.f = 1}},
    [IN_OVERFLOW] = {"Overflow", NM_MENU, .options = NM_OPTIONS("Overflow", "Scale To Fit", "Truncate")},
    [IN_WIDTH] = {"Text Box Width", NM_FLOAT},
    [IN_HEIGHT] = {"Text Box Height", NM_FLOAT},
};

enum { OUT_INSTANCES, OUT_REMAINDER, OUT_LINE, OUT_WORD, OUT_PIVOT };
static const nm_socket outputs[] = {
    [OUT_INSTANCES] = {"Curve Instances", NM_GEOMETRY},
    [OUT_REMAINDER] = {"Remainder", NM_STRING, .single = true},
    [OUT_LINE] = {"Line", NM_INT},
    [OUT_WORD] = {"Word", NM_INT},
    [OUT_PIVOT] = {"Pivot Point", NM_VECTOR},
};

static nm_text_style style_of(const nm_call *call) {
    return (nm_text_style){
        .size = fmaxf(nm_in_float(call, IN_SIZE), 0),
        .align_x = NM_MAX(nm_in_menu(call, IN_ALIGN_X), 0),
        .align_y = NM_MAX(nm_in_menu(call, IN_ALIGN_Y), 0),
        .character_spacing = nm_in_float(call, IN_CHARACTER_SPACING),
        .word_spacing = nm_in_float(call, IN_WORD_SPACING),
        .line_spacing = nm_in_float(call, IN_LINE_SPACING),
        .overflow = NM_MAX(nm_in_menu(call, IN_OVERFLOW), 0),
        .width = nm_in_float(call, IN_WIDTH),
        .height = nm_in_float(call, IN_HEIGHT),
    };
}

// Reads the letters, and gives a glyph, yet to be loaded, for each character that they need.
static nm_glyphs *read_letters(nm_ctx *ctx, nm_letter *letters, int count, const char *string) {
    NM_AUTO_MAP nm_map glyph_of = {0};
    for (int i = 0; i < count; i++) {
        uint32_t character = nm_next_character(&string), drawn = nm_drawn_character(character);
        letters[i] = (nm_letter){character, nm_map_get(&glyph_of, drawn)};
        if (letters[i].glyph < 0) {
            letters[i].glyph = (int)glyph_of.count;
            NM_TRY(nm_map_put(ctx, &glyph_of, drawn, letters[i].glyph));
        }
        NM_TRY(nm_poll_at(ctx, i));
    }
    nm_glyphs *glyphs = nm_glyphs_new(ctx, (int)glyph_of.count);
    for (int i = 0; glyphs && i < count; i++)
        glyphs->at[letters[i].glyph].character = nm_drawn_character(letters[i].character);
    return glyphs;
}

static bool load_glyphs(nm_call *call, nm_glyphs *glyphs, const nm_resource *font) {
    if (!font->content && strcmp(font->name, NM_DEFAULT_FONT) != 0)
        nm_warn(call, NM_SEVERITY_WARNING, "The scene has no font '%s', so the default font is used.", font->name);
    NM_TRY(nm_font_load(call->ctx, glyphs, font->content));
    for (int i = 0; i < glyphs->count; i++) {
        if (glyphs->at[i].substituted)
            return nm_warn(call, NM_SEVERITY_WARNING,
                           "The font '%s' was exported without U+%04X. What it lacks comes from the default font.",
                           font->name, glyphs->at[i].character);
    }
    return true;
}

// Named for its character, unless it is blank.
static int add_reference(nm_ctx *ctx, nm_instances *instances, const nm_glyph *glyph, float size) {
    NM_AUTO nm_geometry *geometry =
        glyph->outline ? nm_geometry_of(ctx, nm_glyph_scaled(ctx, glyph, size)) : nm_geometry_new(ctx);
    NM_AUTO_STRING name = {ctx};
    if (!geometry || (glyph->outline && !nm_append_character(&name, glyph->character)))
        return -1;
    geometry->name = NM_TAKE(name.bytes);
    return nm_reference_append(ctx, instances, geometry);
}

// Glyphs get references in the order of their first use, and all blank ones share one.
static nm_instances *instance_letters(nm_ctx *ctx, const nm_text *text) {
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, text->shown);
    int blank = text->glyphs->count;
    NM_AUTO int32_t *references = NM_NEW(ctx, int32_t, blank + 1);
    nm_topology topology;
    NM_TRY(instances && references && nm_topology_edit(ctx, &topology, instances));
    memset(references, -1, ((size_t)blank + 1) * sizeof *references);
    nm_mat4 *transforms = nm_transforms_edit(ctx, instances);
    for (int i = 0; i < text->shown; i++) {
        const nm_letter *letter = &text->letters[i];
        const nm_glyph *glyph = &text->glyphs->at[letter->glyph];
        int32_t *reference = &references[glyph->outline ? letter->glyph : blank];
        if (*reference < 0)
            *reference = add_reference(ctx, instances, glyph, text->size);
        NM_TRY(*reference >= 0 && nm_poll_at(ctx, i));
        topology.reference_index[i] = *reference;
        transforms[i] = NM_MAT4_IDENTITY;
        transforms[i].m[3][0] = letter->place.x;
        transforms[i].m[3][1] = letter->place.y;
    }
    return NM_TAKE(instances);
}

// Blender bounds the control points, which a curve may bulge past.
static nm_float3 pivot_of(const nm_curves *outline, int pivot) {
    const nm_float3 *points = nm_positions(outline);
    nm_float3 low = points[0], high = points[0];
    for (int i = 1; i < outline->size[NM_POINT]; i++) {
        low = (nm_float3){fminf(low.x, points[i].x), fminf(low.y, points[i].y), 0};
        high = (nm_float3){fmaxf(high.x, points[i].x), fmaxf(high.y, points[i].y), 0};
    }
    nm_float3 middle = nm_scale(nm_add(low, high), 0.5f);
    if (pivot <= MIDPOINT)
        return middle;
    float across[] = {low.x, middle.x, high.x};
    return (nm_float3){across[(pivot - TOP_LEFT) % 3], pivot < BOTTOM_LEFT ? high.y : low.y, 0};
}

static bool store_pivots(nm_call *call, nm_instances *instances, const nm_name *name) {
    NM_AUTO nm_float3 *of_reference = NM_NEW_ZEROED(call->ctx, nm_float3, instances->reference_count);
    NM_AUTO nm_float3 *pivots = NM_NEW(call->ctx, nm_float3, instances->size[NM_INSTANCE]);
    NM_TRY(of_reference && pivots);
    for (int i = 0; i < instances->reference_count; i++) {
        const nm_curves *outline = nm_part(instances->references[i], NM_CURVES);
        if (outline)
            of_reference[i] = pivot_of(outline, nm_in_menu(call, IN_PIVOT));
    }
    for (int i = 0; i < instances->size[NM_INSTANCE]; i++)
        pivots[i] = of_reference[instances->reference_index[i]];
    return nm_attribute_put(call->ctx, instances, name, NM_INSTANCE, NM_VECTOR, NM_TAKE(pivots));
}

static bool store_numbers(nm_call *call, nm_instances *instances, const nm_text *text, int output) {
    const nm_name *name = nm_out_attribute(call, output);
    if (!name)
        return !nm_failed(call->ctx);
    int32_t *numbers = NM_NEW(call->ctx, int32_t, text->shown);
    for (int i = 0; numbers && i < text->shown; i++)
        numbers[i] = output == OUT_LINE ? text->letters[i].line : text->letters[i].word;
    return nm_attribute_put(call->ctx, instances, name, NM_INSTANCE, NM_INT, numbers);
}

static bool run(nm_call *call) {
    nm_ctx *ctx = call->ctx;
    const nm_resource *font = nm_in_block(call, IN_FONT);
    if (!font)
        return nm_warn(call, NM_SEVERITY_ERROR, "Font not specified");
    const char *string = nm_in_string(call, IN_STRING);
    size_t bytes = strlen(string);
    if (bytes == 0)
        return true;
    // A letter can end two lines.
    NM_TRY(nm_check_count(ctx, 2 * (int64_t)bytes + 1, "lines"));
    int count = nm_count_characters(string, string + bytes);
    NM_AUTO nm_letter *letters = NM_NEW(ctx, nm_letter, (int64_t)count + 1);
    NM_AUTO nm_glyphs *glyphs = letters ? read_letters(ctx, letters, count, string) : NULL;
    NM_TRY(glyphs && load_glyphs(call, glyphs, font));
    nm_text text = {glyphs, letters, count};
    nm_text_style style = style_of(call);
    NM_TRY(nm_lay_out_text(ctx, &text, &style));

    const char *remainder = nm_string_new(ctx, nm_skip_characters(string, text.shown));
    NM_TRY(remainder && nm_out(call, OUT_REMAINDER, NM_VALUE(NM_STRING, block, remainder)));
    NM_AUTO nm_instances *instances = instance_letters(ctx, &text);
    NM_TRY(instances && store_numbers(call, instances, &text, OUT_LINE) &&
           store_numbers(call, instances, &text, OUT_WORD));
    const nm_name *pivot = nm_out_attribute(call, OUT_PIVOT);
    NM_TRY(!pivot || store_pivots(call, instances, pivot));
    return nm_out_component(call, OUT_INSTANCES, NM_TAKE(instances));
}

NM_NODE(GeometryNodeStringToCurves, .label = "String to Curves",
        .description = "Sets a text in a font, as an instance of curves for each character.",
        .difference =
            "Font defaults to Inter, and Remainder is empty without Truncate, where Blender fails. Letters that "
            "Blender puts at infinity, with Justify or a box of negative width, get finite places.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
