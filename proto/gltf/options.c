#include "proto/gltf/options.h"

#include "core/base/text.h"

#include <string.h>

const nm_gltf_options nm_gltf_defaults = {
    .instances = NM_GLTF_GPU,
    .normals = NM_GLTF_ALWAYS,
    .position_bits = 14,
    .textures = true,
    .selections = {[NM_GLTF_UV_MAPS].all = true, [NM_GLTF_COLORS].all = true, [NM_GLTF_INSTANCE_ATTRIBUTES].all = true},
};

const char *const nm_gltf_role_keys[NM_GLTF_ROLE_COUNT] = {"uv_maps", "colors", "attributes", "instance_attributes"};

enum { MODE_COUNT = 3, LEAST_POSITION_BITS = 8, MOST_POSITION_BITS = 20 };

static void destroy(void *block) {
    const nm_gltf_options *options = block;
    for (int role = 0; role < NM_GLTF_ROLE_COUNT; role++)
        for (int i = 0; i < options->selections[role].count; i++)
            nm_release(options->selections[role].names[i]);
}

// The position in `modes` of the member's value, 0 if it is absent, and -1 on failure.
static int read_mode(nm_ctx *ctx, const json_t *json, const char *key, const char *const modes[MODE_COUNT],
                     const nm_path *path) {
    const json_t *value = json_object_get(json, key);
    if (!value || json_is_null(value))
        return 0;
    for (int mode = 0; json_is_string(value) && mode < MODE_COUNT; mode++)
        if (strcmp(json_string_value(value), modes[mode]) == 0)
            return mode;
    nm_fail_at(ctx, NM_KEY(path, key), NM_UNKNOWN_MODE, "The glTF option '%s' is \"%s\", \"%s\" or \"%s\".", key,
               modes[0], modes[1], modes[2]);
    return -1;
}

static bool add_name(nm_ctx *ctx, nm_gltf_selection *selection, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect(ctx, json, JSON_STRING, path));
    const char *name = json_string_value(json);
    if (nm_is_anonymous(name))
        return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "An attribute cannot be named '%s'.", name);
    for (int i = 0; i < selection->count; i++)
        if (strcmp(selection->names[i], name) == 0)
            return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "'%s' is listed twice.", name);
    if (selection->count == NM_MOST_GLTF_NAMES)
        return nm_refuse(ctx, NM_LIMIT_GLTF_NAMES, "Too many attributes are listed.") || nm_blame_path(ctx, path);
    NM_TRY(selection->names[selection->count] = nm_string_new(ctx, name));
    selection->count++;
    return true;
}

static bool read_selection(nm_ctx *ctx, nm_gltf_selection *selection, const json_t *json, const nm_path *path) {
    if (!json || json_is_null(json))
        return true;
    if (!json_is_boolean(json) && !json_is_array(json))
        return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT,
                          "The glTF option '%s' is true, false or an array of attribute names, not %s.", path->key,
                          nm_json_kind(json));
    selection->all = json_is_true(json);
    for (size_t i = 0; i < json_array_size(json); i++)
        NM_TRY(add_name(ctx, selection, json_array_get(json, i), NM_INDEX(path, i)));
    return true;
}

static bool read_compression(nm_ctx *ctx, nm_gltf_options *options, const json_t *json, const nm_path *path) {
    int compression = read_mode(ctx, json, "compression", NM_NAMES("none", "meshopt", "meshopt_lossless"), path);
    double bits = options->position_bits;
    NM_TRY(compression >= 0 && nm_member_number(ctx, &bits, json, "position_bits", path));
    if (bits < LEAST_POSITION_BITS || bits > MOST_POSITION_BITS || bits != floor(bits))
        return nm_fail_at(ctx, NM_KEY(path, "position_bits"), NM_OUT_OF_RANGE,
                          "The glTF option 'position_bits' is a whole number from %d to %d.", LEAST_POSITION_BITS,
                          MOST_POSITION_BITS);
    options->compression = (nm_gltf_compression)compression;
    options->position_bits = (int)bits;
    return true;
}

const nm_gltf_options *nm_read_gltf_options(nm_ctx *ctx, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect_keys(ctx, json,
                          NM_NAMES("instances", "normals", "uv_maps", "colors", "attributes", "instance_attributes",
                                   "textures", "compression", "position_bits"),
                          path));
    int instances = read_mode(ctx, json, "instances", NM_NAMES("gpu", "nodes", "realize"), path);
    int normals = read_mode(ctx, json, "normals", NM_NAMES("always", "unless_flat", "never"), path);
    NM_TRY(instances >= 0 && normals >= 0);

    NM_AUTO nm_gltf_options *options = nm_alloc_object(ctx, sizeof *options, destroy);
    NM_TRY(options);
    *options = nm_gltf_defaults;
    options->instances = (nm_gltf_instancing)instances;
    options->normals = (nm_gltf_normals)normals;
    NM_TRY(nm_member_bool(ctx, &options->textures, json, "textures", path) &&
           read_compression(ctx, options, json, path));
    for (int role = 0; role < NM_GLTF_ROLE_COUNT; role++) {
        const char *key = nm_gltf_role_keys[role];
        NM_TRY(read_selection(ctx, &options->selections[role], json_object_get(json, key), NM_KEY(path, key)));
    }
    return NM_TAKE(options);
}
