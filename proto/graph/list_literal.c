// Reads a list: an array of literals, or an output of a result that is given as an asset.
#include "core/fields/list.h"
#include "proto/array_reader.h"
#include "proto/document_file.h"

static bool is_tuple(nm_type type) {
    return nm_types[type].components > 1;
}

bool nm_is_list_literal(nm_type type, const json_t *json) {
    return json_is_array(json) &&
           (!is_tuple(type) || json_array_size(json) == 0 || json_is_array(json_array_get(json, 0)));
}

// `file` is the one that the member lies in, or NULL.
static bool read_member(const nm_reader *reader, nm_value *out, nm_type type, const nm_document_file *file,
                        const json_t *json, const nm_path *path) {
    if (file && type == NM_GEOMETRY) {
        *out = NM_VALUE(type, block, nm_read_geometry_in_file(reader, file, json, path));
        return out->as.block != NULL;
    }
    // One number can stand for a vector, but here that would turn a flat array into too many of them.
    if (is_tuple(type) && !json_is_array(json))
        return nm_fail_at(reader->ctx, path, NM_WRONG_TYPE,
                          "Each member of a list of %s is an array of its own, as in [[x, y, z], [x, y, z]]; found %s.",
                          nm_types[type].name, nm_json_kind(json));
    if (type == NM_FLOAT && json_is_null(json)) {
        *out = NM_VALUE(NM_FLOAT, f, NAN);
        return true;
    }
    return nm_read_literal(reader, out, type, json, path);
}

static nm_list *read_members(const nm_reader *reader, nm_type type, const nm_document_file *file, const json_t *json,
                             const nm_path *path) {
    if (!json_is_array(json)) {
        nm_fail_at(reader->ctx, path, NM_WRONG_TYPE, "Expected a list of %s, as an array, but found %s.",
                   nm_types[type].name, nm_json_kind(json));
        return NULL;
    }
    NM_AUTO nm_list *list = nm_list_new(reader->ctx, type, (int64_t)json_array_size(json));
    NM_TRY(list);
    for (int i = 0; i < list->count; i++) {
        nm_value member = {0};
        NM_TRY(nm_poll_at(reader->ctx, i) &&
               read_member(reader, &member, type, file, json_array_get(json, i), NM_INDEX(path, i)) &&
               nm_list_set(reader->ctx, &list, i, member));
    }
    return NM_TAKE(list);
}

static nm_list *read_view(nm_ctx *ctx, nm_type type, nm_block_view block, const json_t *outputs, const nm_path *path) {
    int components = nm_types[type].components;
    double stated = 1;
    nm_flat_array numbers;
    NM_TRY(nm_member_number(ctx, &stated, json_object_get(outputs, path->key), "components", path));
    NM_TRY(stated == components || nm_fail_at(ctx, path, NM_WRONG_TYPE, "Each member has %g numbers, but a %s has %d.",
                                              stated, nm_types[type].name, components));
    NM_TRY(nm_flat_array_open(ctx, &numbers, block, outputs, path->key, components, path->parent));
    int64_t count = (int64_t)(numbers.length / (size_t)components);
    NM_TRY(nm_list_check_length(ctx, count));
    NM_AUTO void *array = nm_alloc(ctx, count, nm_type_size(type));
    NM_TRY(array && nm_flat_array_read(ctx, array, nm_number_of(type), &numbers));
    return nm_list_of_array(ctx, type, NM_TAKE(array), (int)count);
}

static nm_list *read_output(const nm_reader *reader, nm_type type, const nm_document_file *file, const char *name) {
    const json_t *outputs = json_object_get(file->json, "outputs");
    const json_t *json = json_object_get(outputs, name);
    const nm_path *path = NM_KEY(NM_KEY(NULL, "outputs"), name);
    if (file->block.bytes && json_is_object(json) && nm_types[type].components > 0 && type != NM_MENU)
        return read_view(reader->ctx, type, file->block, outputs, path);
    // A file stands alone: it names no assets and no graphs.
    return read_members(
        &(nm_reader){reader->ctx, reader->graph, .loans = reader->loans, .is_request = reader->is_request}, type, file,
        json, path);
}

static nm_list *read_from_result(const nm_reader *reader, nm_type type, const json_t *json, const nm_path *path) {
    nm_ctx *ctx = reader->ctx;
    const json_t *asset = json_object_get(json, "asset"), *output = json_object_get(json, "output");
    NM_AUTO_DOCUMENT_FILE file = {0};
    NM_TRY(nm_expect_keys(ctx, json, NM_NAMES("asset", "output"), path) &&
           nm_expect(ctx, output, JSON_STRING, NM_KEY(path, "output")));
    NM_TRY(json_is_object(asset) ||
           nm_fail_at(ctx, NM_KEY(path, "asset"), NM_WRONG_TYPE,
                      "A stored asset is one geometry. Give a list's asset in place, with 'base64'."));
    NM_TRY(nm_document_file_decode(ctx, &file, asset, NM_KEY(path, "asset")));
    const char *name = json_string_value(output);
    const json_t *outputs = json_object_get(file.json, "outputs");
    NM_TRY(json_object_get(outputs, name) ||
           nm_fail_at(ctx, NM_KEY(path, "output"), NM_UNKNOWN_SOCKET, "The asset has no output '%s'.%s", name,
                      nm_suggest_key(&(nm_suggestion){name}, outputs)));
    nm_list *list = read_output(reader, type, &file, name);
    if (!list)
        nm_blame_encoded(ctx, NM_KEY(path, "asset"));
    return list;
}

bool nm_read_list(const nm_reader *reader, nm_value *out, nm_type type, const json_t *json, const nm_path *path) {
    const nm_list *list = json_object_get(json, "asset") && type != NM_CLOSURE
                              ? read_from_result(reader, type, json, path)
                              : read_members(reader, type, NULL, json, path);
    *out = NM_LIST_VALUE(type, list);
    return list != NULL;
}
