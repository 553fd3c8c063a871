#include "proto/graph/resources.h"

#include "core/kernels/font.h"
#include "proto/assets.h"
#include "proto/files/imports.h"
#include "proto/graph/pictures.h"
#include "proto/ids.h"

typedef struct resource_kind {
    const char *table;
    const char *const *keys; // of an entry
    // Checks the resource's bytes, and makes its content from them and the entry's options. May be NULL.
    bool (*read_content)(const nm_reader *reader, nm_resource *resource, const json_t *entry, const nm_path *path);
} resource_kind;

static bool read_font(const nm_reader *reader, nm_resource *resource, const json_t *entry, const nm_path *path) {
    (void)entry;
    (void)path;
    resource->content = nm_font_read(reader->ctx, resource->bytes);
    return resource->content != NULL;
}

static const resource_kind images = {"images", NM_NAMES("name", "asset", "color_space", "alpha_mode"), nm_read_image};
static const resource_kind fonts = {"fonts", NM_NAMES("name", "asset"), read_font};
static const resource_kind files = {"files", NM_NAMES("name", "asset", "encoding", "decimal"), nm_read_file_entry};

// Without a name, it is called by its asset's id, since names are what tells resources apart.
static const nm_resource *read_entry(const nm_reader *reader, const resource_kind *kind, const char *name,
                                     const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect_keys(reader->ctx, json, kind->keys, path));
    NM_AUTO_BYTES bytes = nm_read_asset(reader, json, path);
    NM_TRY(bytes.data);
    name = name ? name : json_string_value(json_object_get(json, "asset"));
    nm_id id = name ? (nm_id){0} : nm_id_of_bytes(bytes.data, bytes.size);
    NM_AUTO nm_resource *resource = nm_resource_new(reader->ctx, name ? name : id.text);
    NM_TRY(resource);
    resource->bytes = (nm_bytes){NM_TAKE(bytes.data), bytes.size};
    NM_TRY(!kind->read_content || kind->read_content(reader, resource, json, path) ||
           nm_blame_path(reader->ctx, NM_KEY(path, "asset")));
    return NM_TAKE(resource);
}

const nm_resource *nm_resolve_resource(const nm_reader *reader, nm_type type, const json_t *json, const nm_path *path) {
    const char *name = json_string_value(json);
    if (!name) {
        NM_TRY(nm_member_string(reader->ctx, &name, json, "name", path));
        return read_entry(reader, type == NM_IMAGE ? &images : &fonts, name, json, path);
    }
    const nm_graph *graph = reader->graph;
    const nm_resource *listed = graph ? nm_resource_find(type == NM_IMAGE ? graph->images : graph->fonts, name) : NULL;
    return listed ? nm_retain(listed) : nm_resource_new(reader->ctx, name);
}

const nm_resource *nm_read_resource_literal(const nm_reader *reader, nm_type type, const json_t *json,
                                            const nm_path *path) {
    NM_AUTO nm_resource *resource = (nm_resource *)nm_resolve_resource(reader, type, json, path);
    // A node will read its pixels. Those of a graph that is finished are shared, and left for the node to decode.
    if (resource && type == NM_IMAGE && (json_is_object(json) || !reader->is_request))
        NM_TRY(nm_decode_image(reader, resource, json_string_value(json_object_get(json, "asset"))) ||
               nm_blame_path(reader->ctx, path));
    return NM_TAKE(resource);
}

static bool read_table(const nm_reader *reader, nm_resources *out, const resource_kind *kind, const json_t *document,
                       const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const json_t *json = NULL;
    NM_TRY(nm_member(ctx, &json, document, kind->table, JSON_OBJECT, path));
    NM_AUTO const char **names = nm_sorted_keys(ctx, json);
    out->entries = NM_ARENA_NEW(ctx, reader->graph->arena, const nm_resource *, (int64_t)json_object_size(json));
    NM_TRY(names && out->entries);
    for (const char *name; (name = names[out->count]); out->count++) {
        const nm_resource *entry =
            read_entry(reader, kind, name, json_object_get(json, name), NM_KEY(NM_KEY(path, kind->table), name));
        NM_TRY(nm_arena_keep(ctx, reader->graph->arena, entry) && nm_poll(ctx));
        out->entries[out->count] = entry;
    }
    return true;
}

bool nm_read_resources(const nm_reader *reader, nm_graph *graph, const json_t *document, const nm_path *path) {
    return read_table(reader, &graph->images, &images, document, path) &&
           read_table(reader, &graph->fonts, &fonts, document, path) &&
           read_table(reader, &graph->files, &files, document, path);
}
