// Geometry in each form that it arrives in: a document, a result that holds one, an asset, or the bytes of a file.
#include "core/base/text.h"
#include "proto/component_reader.h"
#include "proto/document_file.h"
#include "proto/formats.h"

typedef struct document {
    const nm_reader *reader;
    nm_block_view block;
    int nesting;
    bool in_file; // a file stands alone: it names no assets
} document;

static const nm_geometry *read_document(document from, const json_t *json, const nm_path *path);

static bool read_references(document from, nm_instances *instances, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = from.reader->ctx;
    if (!json || json_is_null(json))
        return true;
    NM_TRY(nm_expect(ctx, json, JSON_ARRAY, path));
    if (++from.nesting > NM_MAX_NESTING)
        return nm_fail_at(ctx, path, NM_LIMIT_EXCEEDED, "Instances are nested more than %d deep.", NM_MAX_NESTING);
    for (size_t i = 0; i < json_array_size(json); i++) {
        NM_AUTO const nm_geometry *reference = read_document(from, json_array_get(json, i), NM_INDEX(path, i));
        if (!reference || !nm_poll(ctx) || nm_reference_append(ctx, instances, reference) < 0)
            return nm_blame_path(ctx, NM_INDEX(path, i));
    }
    return true;
}

static bool read_part(document from, nm_geometry *geometry, nm_kind kind, const json_t *json, const nm_path *path) {
    if (!json || json_is_null(json))
        return true;
    NM_AUTO nm_component *part = nm_read_component(from.reader, from.block, kind, json, path);
    NM_TRY(part && read_references(from, part, json_object_get(json, "references"), NM_KEY(path, "references")));
    NM_TRY(nm_finish_component(from.reader->ctx, part, path));
    nm_part_set(geometry, kind, NM_TAKE(part));
    return true;
}

static const nm_geometry *read_components(document from, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = from.reader->ctx;
    const char *name = NULL;
    NM_TRY(nm_expect_keys(ctx, json, NM_NAMES("name", "mesh", "curves", "points", "instances"), path));
    NM_TRY(nm_member_string(ctx, &name, json, "name", path));
    NM_AUTO nm_geometry *geometry = nm_geometry_new(ctx);
    NM_TRY(geometry);
    if (name && *name)
        NM_TRY(geometry->name = nm_string_new(ctx, name));
    for (int kind = 0; kind < NM_KIND_COUNT; kind++) {
        const char *key = nm_component_keys[kind];
        NM_TRY(read_part(from, geometry, (nm_kind)kind, json_object_get(json, key), NM_KEY(path, key)));
    }
    return NM_TAKE(geometry);
}

// The other objects are bundles, and lists in a block.
static bool is_geometry_output(const json_t *json) {
    return json_is_object(json) && !json_object_get(json, "bundle") && !json_object_get(json, "offset");
}

static const nm_geometry *read_first_output(document from, json_t *outputs, const nm_path *path) {
    const char *name;
    json_t *value;
    json_object_foreach (outputs, name, value)
        if (is_geometry_output(value))
            return read_components(from, value, NM_KEY(path, name));
    nm_fail_at(from.reader->ctx, path, NM_INVALID_GEOMETRY, "This result has no geometry among its outputs.");
    return NULL;
}

static const nm_geometry *read_inline_asset(const nm_reader *reader, const json_t *json, const nm_path *path) {
    NM_AUTO_DOCUMENT_FILE file = {0};
    NM_TRY(nm_document_file_decode(reader->ctx, &file, json, path));
    const nm_geometry *geometry = nm_read_geometry_in_file(reader, &file, file.json, NULL);
    if (!geometry)
        nm_blame_encoded(reader->ctx, path);
    return geometry;
}

static bool resolve_materials(nm_ctx *ctx, nm_geometry *geometry, void *reader) {
    for (int kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!geometry->parts[kind] || geometry->parts[kind]->material_count == 0)
            continue;
        nm_component *part = nm_part_edit(ctx, geometry, (nm_kind)kind);
        NM_TRY(part);
        for (int slot = 0; slot < part->material_count; slot++) {
            NM_AUTO const nm_material *plain = NM_TAKE(part->materials[slot]);
            NM_TRY(!plain || (part->materials[slot] = nm_resolve_material(reader, plain->name)));
        }
    }
    return true;
}

static const nm_geometry *find_asset(const nm_reader *reader, const char *id, const nm_path *path) {
    const nm_asset_source *assets = reader->assets;
    NM_AUTO nm_geometry *geometry = assets ? (nm_geometry *)assets->find_geometry(assets->store, id) : NULL;
    if (!geometry)
        nm_fail_at(reader->ctx, path, NM_NOT_FOUND, "There is no geometry asset with the id '%s'.", id);
    // It was stored with no scene to give its materials their looks.
    else if (reader->graph && reader->graph->material_count > 0)
        NM_TRY(nm_geometry_edit(reader->ctx, &geometry) &&
               nm_geometry_edit_nested(reader->ctx, geometry, resolve_materials, (void *)reader));
    return NM_TAKE(geometry);
}

static const nm_geometry *read_asset(document from, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = from.reader->ctx;
    if (from.in_file)
        nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "An asset cannot refer to other assets.");
    else if (json_is_string(json))
        return find_asset(from.reader, json_string_value(json), path);
    else if (json_is_object(json))
        return read_inline_asset(from.reader, json, path);
    else
        nm_fail_at(ctx, path, NM_INVALID_DOCUMENT, "An asset is an id or an object with 'base64', not %s.",
                   nm_json_kind(json));
    return NULL;
}

static const nm_geometry *read_document(document from, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = from.reader->ctx;
    const json_t *asset = json_object_get(json, "asset");
    json_t *outputs = json_object_get(json, "outputs");
    if (asset) {
        NM_TRY(nm_expect_keys(ctx, json, NM_NAMES("asset"), path));
        return read_asset(from, asset, NM_KEY(path, "asset"));
    }
    if (outputs)
        return read_first_output(from, outputs, NM_KEY(path, "outputs"));
    return read_components(from, json, path);
}

const nm_geometry *nm_read_geometry(const nm_reader *reader, const json_t *json, const nm_path *path) {
    const nm_geometry *geometry = read_document((document){.reader = reader}, json, path);
    if (!geometry)
        nm_blame_path(reader->ctx, path);
    return geometry;
}

const nm_geometry *nm_read_geometry_in_file(const nm_reader *reader, const nm_document_file *file, const json_t *json,
                                            const nm_path *path) {
    return read_document((document){.reader = reader, .block = file->block, .in_file = true}, json, path);
}

const nm_geometry *nm_read_geometry_bytes(const nm_reader *reader, const void *bytes, size_t size) {
    NM_AUTO_DOCUMENT_FILE file = {0};
    NM_TRY(nm_document_file_open(reader->ctx, &file, bytes, size));
    return nm_read_geometry_in_file(reader, &file, file.json, NULL);
}
