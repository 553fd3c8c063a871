#include "proto/graph/scene.h"

#include "proto/graph/document.h"
#include "proto/graph/pictures.h"
#include "proto/graph/resources.h"
#include "proto/ids.h"

#include <stdlib.h>
#include <string.h>

// One of the graph's three lists.
typedef struct table {
    nm_type type;
    const void *const *entries;
    int count;
} table;

static table table_of(const nm_graph *graph, nm_type type) {
    if (!graph)
        return (table){type};
    if (type == NM_MATERIAL)
        return (table){type, (const void *const *)graph->materials, graph->material_count};
    if (type == NM_OBJECT)
        return (table){type, (const void *const *)graph->objects, graph->object_count};
    return (table){type, (const void *const *)graph->collections, graph->collection_count};
}

static const char *name_at(table list, int index) {
    const void *entry = list.entries[index];
    if (list.type == NM_MATERIAL)
        return ((const nm_material *)entry)->name;
    return list.type == NM_OBJECT ? ((const nm_object *)entry)->name : ((const nm_collection *)entry)->name;
}

static int find(table list, const char *name) {
    for (int low = 0, high = list.count; low < high;) {
        int middle = low + (high - low) / 2;
        int order = strcmp(name, name_at(list, middle));
        if (order == 0)
            return middle;
        *(order < 0 ? &high : &low) = order < 0 ? middle : middle + 1;
    }
    return -1;
}

bool nm_lists_material(const nm_reader *reader, const char *name) {
    return find(table_of(reader->graph, NM_MATERIAL), name) >= 0;
}

const nm_material *nm_resolve_material(const nm_reader *reader, const char *name) {
    int index = find(table_of(reader->graph, NM_MATERIAL), name);
    return index >= 0 ? nm_retain(reader->graph->materials[index]) : nm_material_new(reader->ctx, name);
}

static const void *resolve(const nm_reader *reader, nm_type type, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect(reader->ctx, json, JSON_STRING, path));
    const char *name = json_string_value(json);
    if (type == NM_MATERIAL)
        return nm_resolve_material(reader, name);
    table list = table_of(reader->graph, type);
    int index = find(list, name);
    if (index >= 0)
        return nm_retain(list.entries[index]);
    nm_suggestion suggestion = {name};
    for (int i = 0; i < list.count; i++)
        nm_suggestion_offer(&suggestion, name_at(list, i));
    nm_fail_at(reader->ctx, path, NM_INVALID_DOCUMENT, "The graph's scene has no %s '%s'.%s", nm_types[type].name, name,
               nm_suggestion_text(&suggestion));
    return NULL;
}

static const void *read_material(const nm_reader *reader, const char *name, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    NM_TRY(nm_expect_keys(
        ctx, json,
        NM_NAMES("name", "base_color", "metallic", "roughness", "emission", "alpha_mode", "double_sided", "textures"),
        path));
    NM_AUTO nm_material *material = nm_material_new(ctx, name);
    const char *alpha_mode = "OPAQUE";
    NM_TRY(material && nm_member_literal(reader, &material->base_color, NM_COLOR, json, "base_color", path) &&
           nm_member_literal(reader, &material->metallic, NM_FLOAT, json, "metallic", path) &&
           nm_member_literal(reader, &material->roughness, NM_FLOAT, json, "roughness", path) &&
           nm_member_literal(reader, &material->emission, NM_VECTOR, json, "emission", path) &&
           nm_member_bool(ctx, &material->double_sided, json, "double_sided", path) &&
           nm_member_string(ctx, &alpha_mode, json, "alpha_mode", path));
    const json_t *textures = NULL;
    NM_TRY(nm_member(ctx, &textures, json, "textures", JSON_OBJECT, path));
    NM_TRY(!textures || (material->textures = nm_read_textures(reader, textures, NM_KEY(path, "textures"))));
    material->blended = strcmp(alpha_mode, "BLEND") == 0;
    NM_TRY(material->blended || strcmp(alpha_mode, "OPAQUE") == 0 ||
           nm_fail_at(ctx, NM_KEY(path, "alpha_mode"), NM_UNKNOWN_MODE, "'alpha_mode' is OPAQUE or BLEND, not '%s'.",
                      alpha_mode));
    return NM_TAKE(material);
}

static const nm_camera *read_camera(const nm_reader *reader, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    nm_camera camera = {0};
    const struct {
        const char *key;
        float *value;
        float initial;
    } numbers[] = {
        {"lens", &camera.lens, 50},
        {"ortho_scale", &camera.ortho_scale, 6},
        {"sensor_width", &camera.sensor_width, 36},
        {"sensor_height", &camera.sensor_height, 24},
        {"shift_x", &camera.shift_x, 0},
        {"shift_y", &camera.shift_y, 0},
        {"clip_start", &camera.clip_start, 0.1f},
        {"clip_end", &camera.clip_end, 1000},
        {"focus_distance", &camera.focus_distance, 10},
        {"aspect_ratio", &camera.aspect_ratio, 16.f / 9},
    };
    const char *keys[NM_COUNT_OF(numbers) + 3] = {"type", "sensor_fit"};
    for (int i = 0; i < NM_COUNT_OF(numbers); i++) {
        keys[2 + i] = numbers[i].key;
        *numbers[i].value = numbers[i].initial;
        NM_TRY(nm_member_literal(reader, numbers[i].value, NM_FLOAT, json, numbers[i].key, path));
    }
    enum { PERSPECTIVE, ORTHOGRAPHIC };
    const nm_options types = NM_OPTIONS([PERSPECTIVE] = "PERSP", [ORTHOGRAPHIC] = "ORTHO", "PANO", "CUSTOM");
    const nm_options fits =
        NM_OPTIONS([NM_FIT_AUTO] = "AUTO", [NM_FIT_HORIZONTAL] = "HORIZONTAL", [NM_FIT_VERTICAL] = "VERTICAL");
    int type = PERSPECTIVE, fit = NM_FIT_AUTO;
    NM_TRY(nm_expect_keys(ctx, json, keys, path) && nm_member_option(ctx, &type, types, json, "type", path) &&
           nm_member_option(ctx, &fit, fits, json, "sensor_fit", path));
    camera.orthographic = type == ORTHOGRAPHIC;
    camera.sensor_fit = (nm_sensor_fit)fit;
    return nm_alloc_copy(ctx, &camera, 1, sizeof camera);
}

// Replaces the geometry if the member is there.
static bool read_member_geometry(const nm_reader *reader, const nm_geometry **out, const json_t *json, const char *key,
                                 const nm_path *path) {
    const json_t *geometry = NULL;
    NM_TRY(nm_member(reader->ctx, &geometry, json, key, JSON_OBJECT, path));
    if (geometry) {
        nm_release(*out);
        *out = nm_read_geometry(reader, geometry, NM_KEY(path, key));
    }
    return *out != NULL;
}

static const nm_surface *read_surface(const nm_reader *reader, const json_t *json, const nm_path *path) {
    const json_t *uv_map = NULL;
    NM_TRY(nm_expect_keys(reader->ctx, json, NM_NAMES("transform", "uv_map", "original", "deformed"), path) &&
           nm_member(reader->ctx, &uv_map, json, "uv_map", JSON_STRING, path));
    NM_AUTO nm_surface *surface = nm_surface_new(reader->ctx, uv_map ? json_string_value(uv_map) : "");
    NM_TRY(surface && nm_member_literal(reader, &surface->transform, NM_MATRIX, json, "transform", path) &&
           read_member_geometry(reader, &surface->original, json, "original", path) &&
           read_member_geometry(reader, &surface->deformed, json, "deformed", path));
    return NM_TAKE(surface);
}

static const void *read_object(const nm_reader *reader, const char *name, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect_keys(reader->ctx, json, NM_NAMES("name", "transform", "geometry", "camera", "surface"), path));
    NM_AUTO nm_object *object = nm_object_new(reader->ctx, name);
    const json_t *camera = NULL;
    const json_t *surface = NULL;
    NM_TRY(object && nm_member_literal(reader, &object->transform, NM_MATRIX, json, "transform", path) &&
           nm_member(reader->ctx, &camera, json, "camera", JSON_OBJECT, path) &&
           nm_member(reader->ctx, &surface, json, "surface", JSON_OBJECT, path));
    NM_TRY(!camera || (object->camera = read_camera(reader, camera, NM_KEY(path, "camera"))));
    NM_TRY(!surface || (object->surface = read_surface(reader, surface, NM_KEY(path, "surface"))));
    NM_TRY(read_member_geometry(reader, &object->geometry, json, "geometry", path));
    return NM_TAKE(object);
}

// Its children are left for later, since they may not have been read yet.
static const void *read_collection(const nm_reader *reader, const char *name, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const json_t *objects = NULL;
    const json_t *children = NULL;
    NM_TRY(nm_expect_keys(ctx, json, NM_NAMES("name", "objects", "children", "instance_offset"), path) &&
           nm_member(ctx, &objects, json, "objects", JSON_ARRAY, path) &&
           nm_member(ctx, &children, json, "children", JSON_ARRAY, path));
    NM_AUTO nm_collection *collection =
        nm_collection_new(ctx, name, (int)json_array_size(objects), (int)json_array_size(children));
    NM_TRY(collection &&
           nm_member_literal(reader, &collection->instance_offset, NM_VECTOR, json, "instance_offset", path));
    for (int i = 0; i < collection->object_count; i++) {
        collection->objects[i] =
            nm_read_scene_literal(reader, NM_OBJECT, json_array_get(objects, i), NM_INDEX(NM_KEY(path, "objects"), i));
        NM_TRY(collection->objects[i]);
    }
    return NM_TAKE(collection);
}

static const void *read_entry(const nm_reader *reader, nm_type type, const char *name, const json_t *json,
                              const nm_path *path) {
    if (type == NM_MATERIAL)
        return read_material(reader, name, json, path);
    return (type == NM_OBJECT ? read_object : read_collection)(reader, name, json, path);
}

static const void *resolve_child(const nm_reader *reader, const json_t *parent, int index, const nm_path *path) {
    return resolve(reader, NM_COLLECTION, json_array_get(json_object_get(parent, "children"), index),
                   NM_INDEX(NM_KEY(path, "children"), index));
}

// An object with the asset as its geometry, or a collection of that one. It is named by what it is made from.
static const void *read_from_asset(const nm_reader *reader, nm_type type, const json_t *json, const nm_path *path) {
    nm_id id;
    NM_TRY(nm_id_of_document(reader->ctx, &id, json, NULL));
    NM_AUTO nm_object *object = nm_object_new(reader->ctx, id.text);
    NM_TRY(object);
    nm_release(object->geometry);
    NM_TRY(object->geometry = nm_read_geometry(reader, json, path));
    if (type == NM_OBJECT)
        return NM_TAKE(object);
    nm_collection *collection = nm_collection_new(reader->ctx, id.text, 1, 0);
    if (collection)
        collection->objects[0] = NM_TAKE(object);
    return collection;
}

const void *nm_read_scene_literal(const nm_reader *reader, nm_type type, const json_t *json, const nm_path *path) {
    if (!json_is_object(json))
        return resolve(reader, type, json, path);
    if (type != NM_MATERIAL && json_object_get(json, "asset"))
        return read_from_asset(reader, type, json, path);
    const json_t *name = json_object_get(json, "name");
    NM_TRY(nm_expect(reader->ctx, name, JSON_STRING, NM_KEY(path, "name")));
    NM_AUTO const void *entry = read_entry(reader, type, json_string_value(name), json, path);
    const nm_collection *collection = type == NM_COLLECTION ? entry : NULL;
    for (int i = 0; collection && i < collection->child_count; i++)
        NM_TRY(collection->children[i] = resolve_child(reader, json, i, path));
    return NM_TAKE(entry);
}

// `entries` is the address of the graph's list.
static bool read_table(const nm_reader *reader, void *entries, int *count, nm_type type, const json_t *document,
                       const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const json_t *json = NULL;
    NM_TRY(nm_member(ctx, &json, document, path->key, JSON_OBJECT, path->parent));
    int size = (int)json_object_size(json);
    NM_AUTO const char **names = nm_sorted_keys(ctx, json);
    const void **list = NM_ARENA_NEW(ctx, reader->graph->arena, const void *, size);
    NM_TRY(names && list);
    for (int i = 0; i < size; i++) {
        list[i] = read_entry(reader, type, names[i], json_object_get(json, names[i]), NM_KEY(path, names[i]));
        NM_TRY(nm_arena_keep(ctx, reader->graph->arena, list[i]) && nm_poll_at(ctx, i));
    }
    *(const void ***)entries = list;
    *count = size;
    return true;
}

typedef struct linker {
    const nm_reader *reader;
    const json_t *collections;
    const nm_path *path;
    int *heights; // 0 until a collection is linked
} linker;

// Children first, so that a cycle is refused before it can tie counted objects into a ring.
static bool link_children(const linker *link, int index, int depth) {
    nm_ctx *ctx = link->reader->ctx;
    const nm_collection *collection = link->reader->graph->collections[index];
    const nm_path *path = NM_KEY(link->path, collection->name);
    int height = NM_MAX(link->heights[index], 1);
    for (int i = 0; !link->heights[index] && depth < NM_MAX_NESTING && i < collection->child_count; i++) {
        NM_AUTO const nm_collection *child =
            resolve_child(link->reader, json_object_get(link->collections, collection->name), i, path);
        NM_TRY(child);
        int child_index = find(table_of(link->reader->graph, NM_COLLECTION), child->name);
        NM_TRY(link_children(link, child_index, depth + 1));
        height = NM_MAX(height, link->heights[child_index] + 1);
        collection->children[i] = NM_TAKE(child);
    }
    link->heights[index] = height;
    return depth + height < NM_MAX_NESTING ||
           nm_fail_at(ctx, path, NM_CYCLE, "The collection '%s' contains itself, or nests deeper than the limit of %d.",
                      collection->name, NM_MAX_NESTING);
}

bool nm_read_scene(const nm_reader *reader, nm_graph *graph, const json_t *document, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const nm_path *collections = NM_KEY(path, "collections");
    NM_TRY(nm_read_resources(reader, graph, document, path));
    NM_TRY(read_table(reader, &graph->materials, &graph->material_count, NM_MATERIAL, document,
                      NM_KEY(path, "materials")) &&
           read_table(reader, &graph->objects, &graph->object_count, NM_OBJECT, document, NM_KEY(path, "objects")) &&
           read_table(reader, &graph->collections, &graph->collection_count, NM_COLLECTION, document, collections));
    NM_AUTO int *heights = NM_NEW_ZEROED(ctx, int, graph->collection_count);
    NM_TRY(heights);
    const linker link = {reader, json_object_get(document, "collections"), collections, heights};
    for (int i = 0; i < graph->collection_count; i++)
        NM_TRY(link_children(&link, i, 0));
    const json_t *camera = json_object_get(document, "camera");
    if (camera && !json_is_null(camera)) {
        graph->camera = nm_read_scene_literal(reader, NM_OBJECT, camera, NM_KEY(path, "camera"));
        NM_TRY(nm_arena_keep(ctx, graph->arena, graph->camera));
    }
    const json_t *self = json_object_get(document, "self");
    graph->self = self && !json_is_null(self) ? nm_read_scene_literal(reader, NM_OBJECT, self, NM_KEY(path, "self"))
                                              : nm_object_new(ctx, "");
    return nm_arena_keep(ctx, graph->arena, graph->self);
}
