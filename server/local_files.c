#include "server/local_files.h"

#include "proto/base64.h"
#include "proto/inputs.h"
#include "proto/json_dump.h"
#include "server/command.h"
#include "server/files.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static json_t *base64_after(nm_ctx *ctx, const char *prefix, const void *bytes, size_t size) {
    size_t length = strlen(prefix) + nm_base64_length(size);
    NM_AUTO char *text = NM_NEW(ctx, char, (int64_t)length + 1);
    NM_TRY(text);
    nm_base64_encode(stpcpy(text, prefix), bytes, size);
    return json_stringn_nocheck(text, length);
}

// `name` from the folder that holds `neighbour`. Blender's own relative paths start with two slashes.
static bool path_beside(char out[PATH_MAX], const char *neighbour, const char *name) {
    name += strncmp(name, "//", 2) == 0 ? 2 : 0;
    const char *slash = name[0] == '/' ? NULL : strrchr(neighbour, '/');
    return snprintf(out, PATH_MAX, "%.*s%s", slash ? (int)(slash + 1 - neighbour) : 0, neighbour, name) < PATH_MAX;
}

static bool is_regular_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

static void decode_percents(char *text) {
    char *out = text;
    for (; *text; text++) {
        bool is_escape = *text == '%' && isxdigit((uint8_t)text[1]) && isxdigit((uint8_t)text[2]);
        *out++ = (char)(is_escape ? strtol((char[]){text[1], text[2], '\0'}, NULL, 16) : *text);
        text += is_escape ? 2 : 0;
    }
    *out = '\0';
}

// Only buffers in the file's own folder or below it: a model from a stranger must not pull in other files.
static bool embed_buffers(nm_ctx *ctx, json_t *gltf, const char *gltf_path) {
    const json_t *buffers = json_object_get(gltf, "buffers");
    for (size_t i = 0; i < json_array_size(buffers); i++) {
        const char *uri = json_string_value(json_object_get(json_array_get(buffers, i), "uri"));
        char name[PATH_MAX], path[PATH_MAX];
        if (!uri || strlen(uri) >= sizeof name || strchr(uri, ':'))
            continue;
        decode_percents(memcpy(name, uri, strlen(uri) + 1));
        if (name[0] == '/' || strstr(name, "../") || !path_beside(path, gltf_path, name))
            continue;
        size_t size = 0;
        NM_AUTO const char *bytes = nm_read_file(ctx, path, &size);
        NM_TRY(bytes);
        json_object_set_new(json_array_get(buffers, i), "uri",
                            base64_after(ctx, "data:application/octet-stream;base64,", bytes, size));
    }
    return true;
}

// {"asset": {"base64": ...}}
static json_t *entry_of(nm_ctx *ctx, const char *path) {
    size_t size = 0;
    NM_AUTO const char *bytes = nm_read_file(ctx, path, &size);
    NM_TRY(bytes);
    // What is wrong with a file is left for its reader to say.
    json_auto_t *gltf = has_extension(path, ".gltf") ? nm_parse_json(ctx, bytes, size) : NULL;
    nm_ctx_recover(ctx, &(nm_error){0});
    NM_TRY(embed_buffers(ctx, gltf, path));
    char *whole = gltf ? nm_dump_json(gltf, JSON_COMPACT) : NULL;
    json_t *entry = json_pack("{s{so}}", "asset", "base64",
                              base64_after(ctx, "", whole ? whole : bytes, whole ? strlen(whole) : size));
    free(whole);
    if (!entry)
        nm_complain("out of memory");
    return entry;
}

typedef struct gathering {
    nm_ctx *ctx;
    json_t *graph;
    const char *request_path;
} gathering;

static bool add_file(const gathering *work, const char *name, const char *path) {
    if (json_object_get(json_object_get(work->graph, "files"), name) || !is_regular_file(path))
        return true;
    if (!json_object_get(work->graph, "files"))
        json_object_set_new(work->graph, "files", json_object());
    json_t *entry = entry_of(work->ctx, path);
    json_object_set_new(json_object_get(work->graph, "files"), name, entry);
    return entry != NULL;
}

static bool add_named_file(const gathering *work, const char *name) {
    char path[PATH_MAX];
    return !path_beside(path, work->request_path, name) || add_file(work, name, path);
}

// A linked path may come from any string, so those that are named as a file to import are tried.
static bool add_likely_files(const gathering *work, json_t *json) {
    static const char *const extensions[] = {".obj", ".ply", ".stl", ".csv", ".txt"};
    for (int i = 0; json_is_string(json) && i < NM_COUNT_OF(extensions); i++)
        NM_TRY(!has_extension(json_string_value(json), extensions[i]) || add_named_file(work, json_string_value(json)));
    for (size_t i = 0; i < json_array_size(json); i++)
        NM_TRY(add_likely_files(work, json_array_get(json, i)));
    for (void *member = json_object_iter(json); member; member = json_object_iter_next(json, member))
        NM_TRY(add_likely_files(work, json_object_iter_value(member)));
    return true;
}

static bool is_import(const json_t *node) {
    const char *type = json_string_value(json_object_get(node, "type"));
    type += type && strncmp(type, "GeometryNode", strlen("GeometryNode")) == 0 ? strlen("GeometryNode") : 0;
    return type && nm_names_contain(NM_NAMES("ImportOBJ", "ImportPLY", "ImportSTL", "ImportCSV", "ImportText"), type);
}

bool nm_embed_imported_files(nm_ctx *ctx, const nm_request *request, const char *request_path) {
    const gathering work = {ctx, (json_t *)request->graph, request_path};
    json_t *groups = json_object_get(work.graph, "groups"), *group, *node, *value;
    const char *name, *id;
    bool has_linked_path = false;
    json_object_foreach (groups, name, group) {
        json_object_foreach (json_object_get(group, "nodes"), id, node) {
            const json_t *path = is_import(node) ? json_object_get(json_object_get(node, "inputs"), "Path") : NULL;
            has_linked_path |= json_is_object(path);
            NM_TRY(!json_is_string(path) || add_named_file(&work, json_string_value(path)));
        }
    }
    if (!has_linked_path)
        return true;
    json_object_foreach ((json_t *)request->text_inputs, name, value) {
        const char *text = json_string_value(value);
        NM_TRY(add_file(&work, text, text + (text[0] == '@')));
    }
    return add_likely_files(&work, groups) && add_likely_files(&work, (json_t *)request->inputs);
}

// Takes options off the end of `path`, as long as they are known ones.
static json_t *take_options(char *path) {
    json_t *options = json_object();
    for (char *comma; (comma = strrchr(path, ',')) && strchr(comma, '=');) {
        char *equals = strchr(comma, '=');
        *equals = '\0';
        if (!nm_names_contain(NM_NAMES("up", "scale", "encoding", "decimal", "color_space"), comma + 1)) {
            *equals = '=';
            break;
        }
        json_object_set_new(options, comma + 1, nm_json_from_text(equals + 1));
        *comma = '\0';
    }
    return options;
}

// An object or a collection of the scene may have a name that begins with the sign.
static bool names_file(const nm_graph *graph, nm_type type, const char *text) {
    for (int i = 0; type == NM_OBJECT && i < graph->object_count; i++)
        NM_TRY(strcmp(graph->objects[i]->name, text) != 0);
    for (int i = 0; type == NM_COLLECTION && i < graph->collection_count; i++)
        NM_TRY(strcmp(graph->collections[i]->name, text) != 0);
    return text[0] == '@' &&
           (type == NM_GEOMETRY || type == NM_IMAGE || type == NM_FONT || type == NM_OBJECT || type == NM_COLLECTION);
}

bool nm_embed_input_files(nm_ctx *ctx, json_t *text_inputs, const nm_group *main) {
    for (const nm_parameter *input = main->inputs; input < main->inputs + main->input_count; input++) {
        const char *text = json_string_value(json_object_get(text_inputs, input->name));
        if (!text || !names_file(main->graph, input->socket.type, text))
            continue;
        NM_AUTO char *path = (char *)nm_string_new(ctx, text + 1);
        json_auto_t *options = path ? take_options(path) : NULL;
        json_auto_t *entry = options ? entry_of(ctx, path) : NULL;
        NM_TRY(entry);
        json_object_update(entry, options);
        json_object_set_new(text_inputs, input->name,
                            input->socket.list ? json_pack("[O]", entry) : json_incref(entry));
    }
    return true;
}
