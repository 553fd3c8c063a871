#include "proto/value_writer.h"

#include "core/base/limits.h"
#include "core/fields/bundle.h"
#include "core/fields/list.h"

typedef struct output {
    nm_ctx *ctx;
    nm_json_writer *json;
    nm_array_block *block;
} output;

static const char *name_of(const nm_value *value) {
    const void *block = value->as.block;
    if (!block)
        return value->type == NM_STRING ? "" : NULL;
    switch (value->type) {
    case NM_STRING:
        return block;
    case NM_MATERIAL:
        return ((const nm_material *)block)->name;
    case NM_OBJECT:
        return ((const nm_object *)block)->name;
    case NM_COLLECTION:
        return ((const nm_collection *)block)->name;
    case NM_IMAGE:
    case NM_FONT:
        return ((const nm_resource *)block)->name;
    default:
        return NULL;
    }
}

static void write_plain(nm_json_writer *writer, const char *key, const nm_value *value) {
    switch (value->type) {
    case NM_FLOAT:
        nm_json_float(writer, key, value->as.f);
        break;
    case NM_INT:
        nm_json_int(writer, key, value->as.i);
        break;
    case NM_BOOL:
        nm_json_bool(writer, key, value->as.i != 0);
        break;
    case NM_VECTOR:
    case NM_INT_VECTOR:
    case NM_COLOR:
    case NM_ROTATION:
    case NM_MATRIX:
        nm_json_numbers(writer, key, nm_number_of(value->type), &value->as, nm_types[value->type].components);
        break;
    case NM_MENU:
        nm_json_string(writer, key, value->as.menu.name ? value->as.menu.name : "");
        break;
    default:
        nm_json_string(writer, key, name_of(value));
    }
}

static bool write_value(const output *out, const char *key, const nm_value *value, int depth);

static bool write_list_view(const output *out, const char *key, nm_type type, const nm_list *list) {
    NM_AUTO const void *array = nm_list_array(out->ctx, list);
    nm_json_open(out->json, key, '{');
    NM_TRY(array && nm_write_view_members(out->json, out->block, type, array, nm_list_count(list)));
    if (nm_types[type].components > 1)
        nm_json_int(out->json, "components", nm_types[type].components);
    nm_json_close(out->json, '}');
    return true;
}

static bool write_list(const output *out, const char *key, nm_type type, const nm_list *list, int depth) {
    bool is_numeric = nm_types[type].components > 0 && type != NM_MENU && nm_list_is_flat(list);
    if (is_numeric && out->block)
        return write_list_view(out, key, type, list);
    if (list && !list->boxed && nm_types[type].components == 1) {
        nm_json_numbers(out->json, key, nm_number_of(type), list->data, (size_t)list->count);
        return true;
    }
    nm_json_open(out->json, key, '[');
    for (int i = 0; i < nm_list_count(list); i++) {
        NM_AUTO_VALUE member = nm_list_get(list, i);
        NM_TRY(write_value(out, NULL, &member, depth + 1));
    }
    nm_json_close(out->json, ']');
    return true;
}

// The object around the items tells it from a geometry.
static bool write_bundle(const output *out, const char *key, const nm_bundle *bundle, int depth) {
    nm_json_open(out->json, key, '{');
    nm_json_open(out->json, "bundle", '{');
    for (int i = 0; i < bundle->count; i++)
        NM_TRY(write_value(out, bundle->items[i].key, &bundle->items[i].value, depth + 1));
    nm_json_close(out->json, '}');
    nm_json_close(out->json, '}');
    return true;
}

static bool write_value(const output *out, const char *key, const nm_value *value, int depth) {
    NM_TRY(nm_poll(out->ctx));
    if (!nm_allows(out->ctx, NM_LIMIT_VALUE_DEPTH, depth))
        return nm_refuse(out->ctx, NM_LIMIT_VALUE_DEPTH, "An output nests lists and bundles too deep.");
    if (value->is_list)
        return write_list(out, key, value->type, value->as.list, depth);
    if (nm_value_bundle(value))
        return write_bundle(out, key, value->as.block, depth);
    if (value->type == NM_GEOMETRY)
        return nm_write_geometry(out->json, out->block, key, value->as.block);
    if (value->field)
        nm_json_string(out->json, key, NULL);
    else
        write_plain(out->json, key, value);
    return true;
}

bool nm_write_value(nm_json_writer *writer, nm_array_block *block, const char *key, const nm_value *value) {
    return write_value(&(output){writer->sink.ctx, writer, block}, key, value, 0);
}
