// Reads the settings that are colour ramps and curve mappings. Their keys are those of Blender's Python API.
#include "core/kernels/color_ramp.h"
#include "core/kernels/curve_map.h"
#include "core/kernels/sort.h"
#include "proto/graph/document.h"

#include <string.h>

static bool expect_count(nm_ctx *ctx, const json_t *array, size_t least, size_t most, const nm_path *path) {
    size_t count = json_array_size(array);
    if (!array || (count >= least && count <= most))
        return true;
    if (least == most)
        return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "'%s' has %zu entries, but this node takes %zu.", path->key,
                          count, least);
    return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "'%s' has %zu entries, but takes from %zu to %zu.", path->key,
                      count, least, most);
}

// It goes after the stops that are not further on.
static bool read_stop(const nm_reader *reader, nm_color_ramp *ramp, const json_t *json, const nm_path *path) {
    float position = 0;
    float color[4] = {0, 0, 0, 1};
    NM_TRY(nm_expect_keys(reader->ctx, json, NM_NAMES("position", "color", "alpha"), path) &&
           nm_member_literal(reader, &position, NM_FLOAT, json, "position", path) &&
           nm_member_literal(reader, color, NM_COLOR, json, "color", path) &&
           nm_member_literal(reader, &color[3], NM_FLOAT, json, "alpha", path));
    int at = ramp->count++;
    for (; at > 0 && ramp->positions[at - 1] > position; at--) {
        ramp->positions[at] = ramp->positions[at - 1];
        for (int channel = 0; channel < 4; channel++)
            ramp->channels[channel][at] = ramp->channels[channel][at - 1];
    }
    ramp->positions[at] = position;
    for (int channel = 0; channel < 4; channel++)
        ramp->channels[channel][at] = color[channel];
    return true;
}

static const nm_color_ramp *read_ramp(const nm_reader *reader, const json_t *json, const nm_path *path) {
    const nm_options interpolations =
        NM_OPTIONS([NM_RAMP_LINEAR] = "LINEAR", [NM_RAMP_EASE] = "EASE", [NM_RAMP_CARDINAL] = "CARDINAL",
                   [NM_RAMP_B_SPLINE] = "B_SPLINE", [NM_RAMP_CONSTANT] = "CONSTANT");
    const nm_options modes = NM_OPTIONS([NM_RAMP_RGB] = "RGB", [NM_RAMP_HSV] = "HSV", [NM_RAMP_HSL] = "HSL");
    const nm_options hue_paths = NM_OPTIONS([NM_HUE_NEAR] = "NEAR", [NM_HUE_FAR] = "FAR", [NM_HUE_CLOCKWISE] = "CW",
                                            [NM_HUE_COUNTERCLOCKWISE] = "CCW");
    nm_ctx *ctx = reader->ctx;
    int interpolation = NM_RAMP_LINEAR, mode = NM_RAMP_RGB, hue_path = NM_HUE_NEAR;
    const json_t *stops = NULL;
    const nm_path *stops_path = NM_KEY(path, "elements");
    NM_TRY(!json ||
           nm_expect_keys(ctx, json, NM_NAMES("elements", "interpolation", "color_mode", "hue_interpolation"), path));
    NM_TRY(nm_member_option(ctx, &interpolation, interpolations, json, "interpolation", path) &&
           nm_member_option(ctx, &mode, modes, json, "color_mode", path) &&
           nm_member_option(ctx, &hue_path, hue_paths, json, "hue_interpolation", path) &&
           nm_member(ctx, &stops, json, "elements", JSON_ARRAY, path) &&
           expect_count(ctx, stops, 1, NM_MOST_RAMP_STOPS, stops_path));
    nm_color_ramp ramp = {mode,
                          mode == NM_RAMP_RGB ? interpolation : NM_RAMP_LINEAR,
                          hue_path,
                          stops ? 0 : 2,
                          .positions = {0, 1},
                          .channels = {{0, 1}, {0, 1}, {0, 1}, {1, 1}}};
    for (size_t i = 0; i < json_array_size(stops); i++)
        NM_TRY(read_stop(reader, &ramp, json_array_get(stops, i), NM_INDEX(stops_path, i)));
    return nm_alloc_copy(ctx, &ramp, 1, sizeof ramp);
}

static bool read_point(const nm_reader *reader, nm_map_point *point, const json_t *json, const nm_path *path) {
    const nm_options handle_types =
        NM_OPTIONS([NM_MAP_AUTO] = "AUTO", [NM_MAP_AUTO_CLAMPED] = "AUTO_CLAMPED", [NM_MAP_VECTOR] = "VECTOR");
    nm_float3 location = {0};
    int handles = NM_MAP_AUTO;
    NM_TRY(nm_expect_keys(reader->ctx, json, NM_NAMES("location", "handle_type"), path) &&
           nm_member_literal(reader, &location, NM_VECTOR, json, "location", path) &&
           nm_member_option(reader->ctx, &handles, handle_types, json, "handle_type", path));
    *point = (nm_map_point){{location.x, location.y}, handles};
    return true;
}

static const nm_map_point *from_left_to_right(nm_ctx *ctx, const nm_map_point *points, int count) {
    NM_AUTO uint64_t *keys = NM_NEW(ctx, uint64_t, count);
    NM_TRY(keys);
    for (int i = 0; i < count; i++)
        keys[i] = nm_float_sort_key(points[i].at.x);
    NM_AUTO const int32_t *order = nm_sorted_order(ctx, keys, count);
    nm_map_point *sorted = order ? NM_NEW(ctx, nm_map_point, count) : NULL;
    for (int i = 0; sorted && i < count; i++)
        sorted[i] = points[order[i]];
    return sorted;
}

// Without points, it is the identity from `start` to 1.
static bool read_curve(const nm_reader *reader, nm_curve_mapping *mapping, int index, float start, const json_t *json,
                       const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const json_t *listed = NULL;
    const nm_path *points_path = NM_KEY(path, "points");
    NM_TRY((!json || nm_expect_keys(ctx, json, NM_NAMES("points"), path)) && nm_poll(ctx) &&
           nm_member(ctx, &listed, json, "points", JSON_ARRAY, path) &&
           expect_count(ctx, listed, 1, INT16_MAX, points_path));
    if (!listed)
        return nm_curve_map_build(ctx, &mapping->curves[index], mapping, (nm_map_point[]){{{start, start}}, {{1, 1}}},
                                  2);
    int count = (int)json_array_size(listed);
    NM_AUTO nm_map_point *points = NM_NEW(ctx, nm_map_point, count);
    NM_TRY(points);
    for (int i = 0; i < count; i++)
        NM_TRY(read_point(reader, &points[i], json_array_get(listed, i), NM_INDEX(points_path, i)));
    NM_AUTO const nm_map_point *sorted = from_left_to_right(ctx, points, count);
    return sorted && nm_curve_map_build(ctx, &mapping->curves[index], mapping, sorted, count);
}

// Geometry nodes pay no heed to the tone and the levels.
static const nm_curve_mapping *read_curves(const nm_reader *reader, int count, const json_t *json,
                                           const nm_path *path) {
    enum { HORIZONTAL, EXTRAPOLATED };
    const nm_options extensions = NM_OPTIONS([HORIZONTAL] = "HORIZONTAL", [EXTRAPOLATED] = "EXTRAPOLATED");
    nm_ctx *ctx = reader->ctx;
    NM_AUTO nm_curve_mapping *mapping = nm_alloc(ctx, 1, sizeof *mapping + (size_t)count * sizeof(nm_curve_map));
    NM_TRY(mapping &&
           (!json || nm_expect_keys(ctx, json,
                                    NM_NAMES("curves", "extend", "use_clip", "clip_min_x", "clip_min_y", "clip_max_x",
                                             "clip_max_y", "tone", "black_level", "white_level"),
                                    path)));
    float start = count == 3 ? -1 : 0; // a vector's components have signs
    *mapping = (nm_curve_mapping){.clips = true, .clip_min = {start, start}, .clip_max = {1, 1}};
    int extension = EXTRAPOLATED;
    const json_t *curves = NULL;
    const nm_path *curves_path = NM_KEY(path, "curves");
    NM_TRY(nm_member_bool(ctx, &mapping->clips, json, "use_clip", path) &&
           nm_member_literal(reader, &mapping->clip_min.x, NM_FLOAT, json, "clip_min_x", path) &&
           nm_member_literal(reader, &mapping->clip_min.y, NM_FLOAT, json, "clip_min_y", path) &&
           nm_member_literal(reader, &mapping->clip_max.x, NM_FLOAT, json, "clip_max_x", path) &&
           nm_member_literal(reader, &mapping->clip_max.y, NM_FLOAT, json, "clip_max_y", path) &&
           nm_member_option(ctx, &extension, extensions, json, "extend", path) &&
           nm_member(ctx, &curves, json, "curves", JSON_ARRAY, path) &&
           expect_count(ctx, curves, (size_t)count, (size_t)count, curves_path));
    mapping->extrapolates = extension == EXTRAPOLATED;
    for (int i = 0; i < count; i++)
        NM_TRY(read_curve(reader, mapping, i, start, json_array_get(curves, i), NM_INDEX(curves_path, i)));
    return NM_TAKE(mapping);
}

bool nm_read_mapping(const nm_document *document, nm_value *out, const nm_setting *setting, const json_t *json,
                     const nm_path *path) {
    if (strcmp(setting->name, "color_ramp") == 0)
        *out = NM_VALUE(NM_OPAQUE, block, read_ramp(&document->reader, json, path));
    else if (strcmp(setting->name, "mapping") == 0)
        *out = NM_VALUE(NM_OPAQUE, block, read_curves(&document->reader, setting->initial.i, json, path));
    else
        return true;
    return nm_arena_keep(document->ctx, document->arena, out->as.block);
}
