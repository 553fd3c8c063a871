#include "tests/properties/literals.h"

#include "tests/properties/dice.h"
#include "tests/properties/shapes.h"

#include <libdeflate.h>
#include <math.h>
#include <sodium.h>
#include <string.h>

static const struct {
    const char *name, *text;
} files[] = {
    {"a.obj", "v 0 0 0\nv 1e38 0 0\nv 0 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\nl 1 4\n"},
    {"a.stl", "solid a\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1e38 0\nendloop\n"
              "endfacet\nendsolid a\n"},
    {"a.ply", "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n"
              "end_header\n0 1 2\n"},
    {"a.csv", "id,radius,a\n1,2.5,3\n-1,1e38,0\n"},
};

static json_t *float_literal(void) {
    float value = any_float();
    return isfinite(value) ? json_real(value) : json_string(isnan(value) ? "nan" : value > 0 ? "inf" : "-inf");
}

static json_t *int_literal(void) {
    return json_integer(any_int());
}

// For the keys that take only finite numbers.
static json_t *finite_literal(void) {
    float value = any_float();
    return json_real(isfinite(value) ? value : 0);
}

static json_t *several(json_t *(*make)(void), int count) {
    json_t *array = json_array();
    while (count-- > 0)
        json_array_append_new(array, make());
    return array;
}

static json_t *any_string(void) {
    static const char *const texts[] = {"",       "*",   "a*",          "a/b",         " ",   "é漢😀 x\nyB8",
                                        "-1.5e3", "nan", "99999999999", "{} {:>9.3f}", "{a}", "{Value:#.40}"};
    return json_string(ONE_IN(3) ? ANY_OF(texts) : any_attribute_name());
}

static json_t *any_option(nm_options options) {
    const char *name = NULL;
    while (options.count > 0 && !name)
        name = options.names[below(options.count)];
    return json_string(name ? name : "");
}

static json_t *asset(const void *bytes, size_t size) {
    char text[1024];
    sodium_bin2base64(text, sizeof text, bytes, size, sodium_base64_VARIANT_ORIGINAL);
    return json_pack("{s{ss}}", "asset", "base64", text);
}

static json_t *any_picture(void) {
    static struct libdeflate_compressor *compressor;
    compressor = compressor ? compressor : libdeflate_alloc_compressor(0);
    struct {
        char magic[4];
        int32_t width, height, has_alpha;
        uint8_t stream[256];
    } file = {{'N', 'M', 'P', 'X'}, 1 + below(3), 1 + below(3), below(2)};
    float pixels[3 * 3 * 4];
    size_t count = 4 * (size_t)(file.width * file.height);
    for (size_t i = 0; i < count; i++)
        pixels[i] = any_float();
    size_t size = libdeflate_zlib_compress(compressor, pixels, count * sizeof *pixels, file.stream, sizeof file.stream);
    return asset(&file, sizeof file - sizeof file.stream + size);
}

static json_t *any_object(void) {
    json_t *object = json_pack("{so so}", "name", json_sprintf("%d", below(1000)), "geometry", any_geometry());
    json_object_set_new(object, "transform", several(float_literal, 16));
    if (ONE_IN(2))
        json_object_set_new(object, "camera", json_pack("{so}", "lens", finite_literal()));
    return object;
}

json_t *any_literal(nm_type type, nm_options menu) {
    switch (type) {
    case NM_FLOAT:
        return float_literal();
    case NM_INT:
        return int_literal();
    case NM_BOOL:
        return json_boolean(below(3));
    case NM_INT_VECTOR:
        return several(int_literal, 3);
    case NM_VECTOR:
    case NM_COLOR:
    case NM_MATRIX:
        return several(float_literal, nm_types[type].components);
    case NM_ROTATION:
        return several(float_literal, 3 + below(2));
    case NM_MENU:
        return any_option(menu);
    case NM_STRING:
        return any_string();
    case NM_MATERIAL:
        return ONE_IN(4) ? json_null() : json_string(ONE_IN(2) ? "a" : "b");
    case NM_GEOMETRY:
        return any_geometry();
    case NM_OBJECT:
        return any_object();
    case NM_COLLECTION:
        return json_pack("{ss so}", "name", "Parts", "objects", several(any_object, below(3)));
    case NM_IMAGE:
        return any_picture();
    default:
        return json_null();
    }
}

// The first two are named like the sockets of the group that functions and loops run.
static json_t *any_items(void) {
    static const char *const names[] = {"Value", "Geometry", "a"};
    static const char *const usual[] = {"FLOAT", "GEOMETRY", "INT"};
    json_t *items = json_array();
    int count = ONE_IN(8) ? 0 : 1 + below(NM_COUNT_OF(names));
    for (int i = 0; i < NM_MIN(count, NM_COUNT_OF(names)); i++) {
        nm_type field_type = (nm_type)(NM_FLOAT + below(NM_MATRIX));
        json_t *type = ONE_IN(2)   ? json_string(usual[i])
                       : ONE_IN(3) ? any_option((nm_options)NM_SOCKET_TYPE_OPTIONS)
                                   : json_string(nm_types[field_type].socket_name);
        json_array_append_new(items, json_pack("{ss so ss}", "name", names[i], "socket_type", type, "domain",
                                               nm_domain_names[below(NM_LAYER)]));
    }
    return items;
}

static json_t *any_stop(void) {
    json_t *position = finite_literal();
    return json_pack("{so so}", "position", position, "color", several(finite_literal, 4));
}

static json_t *any_ramp(void) {
    json_t *ramp = json_pack("{so}", "elements", several(any_stop, 1 + below(5)));
    json_object_set_new(ramp, "color_mode", any_option((nm_options)NM_OPTIONS("RGB", "RGB", "HSV", "HSL")));
    json_object_set_new(ramp, "interpolation",
                        any_option((nm_options)NM_OPTIONS("LINEAR", "EASE", "CARDINAL", "B_SPLINE", "CONSTANT")));
    json_object_set_new(ramp, "hue_interpolation", any_option((nm_options)NM_OPTIONS("NEAR", "FAR", "CW", "CCW")));
    return ramp;
}

static json_t *any_curve_point(void) {
    json_t *location = several(finite_literal, 2);
    return json_pack("{so so}", "location", location, "handle_type",
                     any_option((nm_options)NM_OPTIONS("AUTO", "AUTO_CLAMPED", "VECTOR")));
}

static json_t *any_curve(void) {
    return json_pack("{so}", "points", several(any_curve_point, 2 + below(4)));
}

// One, three or four curves: each node takes one of these counts.
static json_t *any_mapping(void) {
    static const int counts[] = {1, 3, 4};
    json_t *mapping = json_pack("{so}", "curves", several(any_curve, ANY_OF(counts)));
    json_object_set_new(mapping, "extend", any_option((nm_options)NM_OPTIONS("EXTRAPOLATED", "HORIZONTAL")));
    json_object_set_new(mapping, ONE_IN(2) ? "clip_min_x" : "clip_max_x", finite_literal());
    return mapping;
}

json_t *any_setting(const nm_setting *setting) {
    if (setting->is_item_list)
        return any_items();
    if (strcmp(setting->name, "color_ramp") == 0)
        return any_ramp();
    if (strcmp(setting->name, "mapping") == 0)
        return any_mapping();
    return setting->type == NM_OPAQUE || ONE_IN(3) ? NULL : any_literal(setting->type, setting->options);
}

json_t *file_name_for(const nm_node_type *importer) {
    int index = NM_COUNT_OF(files) - 1;
    while (index > 0 && !strcasestr(importer->name, strchr(files[index].name, '.') + 1))
        index--;
    return json_string(files[index].name);
}

void add_scene(json_t *document) {
    json_t *listed = json_object();
    for (int i = 0; i < NM_COUNT_OF(files); i++)
        json_object_set_new(listed, files[i].name, asset(files[i].text, strlen(files[i].text)));
    json_t *mesh = any_mesh_geometry();
    json_t *self =
        json_pack("{s{ss sO so} s{}}", "surface", "uv_map", "UVMap", "original", mesh, "deformed", mesh, "camera");
    json_object_set_new(self, "transform", several(float_literal, 16));
    json_object_update_new(document, json_pack("{so s{so} ss ss}", "files", listed, "objects", "Self", self, "self",
                                               "Self", "camera", "Self"));
}
