// Geometry in each form that it arrives in: a document, a result that holds one, an asset, or the bytes of a file.
#include "core/base/limits.h"
#include "core/base/text.h"
#include "proto/assets.h"
#include "proto/component_reader.h"
#include "proto/document_file.h"
#include "proto/files/readers.h"
#include "proto/formats.h"
#include "proto/graph/scene.h"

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
    if (!nm_allows(ctx, NM_LIMIT_INSTANCE_DEPTH, ++from.nesting))
        return nm_refuse(ctx, NM_LIMIT_INSTANCE_DEPTH, "Instances nest too deep.") || nm_blame_path(ctx, path);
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

bool nm_is_geometry_output(const json_t *json) {
    return json_is_object(json) && !json_object_get(json, "bundle") && !json_object_get(json, "offset");
}

static const nm_geometry *read_first_output(document from, json_t *outputs, const nm_path *path) {
    const char *name;
    json_t *value;
    json_object_foreach (outputs, name, value)
        if (nm_is_geometry_output(value))
            return read_components(from, value, NM_KEY(path, name));
    nm_fail_at(from.reader->ctx, path, NM_INVALID_GEOMETRY, "This result has no geometry among its outputs.");
    return NULL;
}

// A material that the scene lists has the scene's look, whatever the asset says.
static bool resolve_materials(nm_ctx *ctx, nm_geometry *geometry, void *reader) {
    for (int kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!geometry->parts[kind] || geometry->parts[kind]->material_count == 0)
            continue;
        nm_component *part = nm_part_edit(ctx, geometry, (nm_kind)kind);
        NM_TRY(part);
        for (int slot = 0; slot < part->material_count; slot++) {
            if (!part->materials[slot] || !nm_lists_material(reader, part->materials[slot]->name))
                continue;
            NM_AUTO const nm_material *own = NM_TAKE(part->materials[slot]);
            NM_TRY(part->materials[slot] = nm_resolve_material(reader, own->name));
        }
    }
    return true;
}

// A store keeps the geometry of an asset as it is read without options, so most need no reading again.
static const nm_geometry *read_stored(const nm_file_source *source, const char *id, nm_axes axes) {
    const nm_asset_source *assets = source->reader->assets;
    nm_up custom = nm_up_of_file(source->bytes);
    if (source->encoding || source->decimal || (axes.up && !custom))
        return nm_read_geometry_file(source, axes);
    NM_AUTO const nm_geometry *kept = assets->find_geometry(assets->store, id);
    return kept ? nm_change_axes(source->reader->ctx, kept, axes.up ? axes.up : custom, custom, axes.scale) : NULL;
}

static const nm_geometry *read_asset(document from, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = from.reader->ctx;
    const nm_path *asset_path = NM_KEY(path, "asset");
    const char *id = json_string_value(json_object_get(json, "asset"));
    nm_file_source source = {from.reader};
    nm_axes axes = {0};
    NM_TRY(nm_expect_keys(ctx, json, NM_NAMES("asset", "up", "scale", "encoding", "decimal"), path));
    NM_TRY(!from.in_file || nm_fail_at(ctx, asset_path, NM_INVALID_DOCUMENT, "An asset cannot refer to other assets."));
    NM_TRY(nm_member_axes(ctx, &axes, json, path) && nm_member_string(ctx, &source.encoding, json, "encoding", path) &&
           nm_member_string(ctx, &source.decimal, json, "decimal", path));
    NM_AUTO_BYTES bytes = source.bytes = nm_read_asset(from.reader, json, path);
    NM_TRY(bytes.data);
    NM_AUTO nm_geometry *geometry =
        (nm_geometry *)(id ? read_stored(&source, id, axes) : nm_read_geometry_file(&source, axes));
    if (!geometry && id)
        nm_blame_path(ctx, asset_path);
    else if (!geometry)
        nm_blame_encoded(ctx, asset_path);
    else if (from.reader->graph && from.reader->graph->material_count > 0)
        NM_TRY(nm_geometry_edit(ctx, &geometry) &&
               nm_geometry_edit_nested(ctx, geometry, resolve_materials, (void *)from.reader));
    return NM_TAKE(geometry);
}

static const nm_geometry *read_document(document from, const json_t *json, const nm_path *path) {
    json_t *outputs = json_object_get(json, "outputs");
    if (json_object_get(json, "asset"))
        return read_asset(from, json, path);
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
    return nm_read_geometry_file(&(nm_file_source){reader, {bytes, size}}, (nm_axes){0});
}
