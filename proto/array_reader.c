#include "proto/array_reader.h"

#include "core/geometry/attributes.h"

#include <string.h>

static bool read_size(nm_ctx *ctx, size_t *out, const json_t *view, const char *key, const nm_path *path) {
    const json_t *json = json_object_get(view, key);
    if (!json_is_integer(json) || json_integer_value(json) < 0)
        return nm_fail_at(ctx, NM_KEY(path, key), NM_INVALID_DOCUMENT, "'%s' must be a whole number, 0 or more.", key);
    *out = (size_t)json_integer_value(json);
    return true;
}

static bool read_stored_number(nm_ctx *ctx, nm_number *out, const json_t *json, const nm_path *path) {
    NM_TRY(nm_expect(ctx, json, JSON_STRING, path));
    for (*out = 0; *out < NM_NUMBER_COUNT; (*out)++)
        if (strcmp(json_string_value(json), nm_numbers[*out].name) == 0)
            return true;
    return nm_fail_at(ctx, path, NM_INVALID_DOCUMENT,
                      "An array's type is float32, int32, int16, int8 or uint8, not '%s'.", json_string_value(json));
}

static bool open_view(nm_ctx *ctx, nm_flat_array *array, nm_block_view block, const json_t *view) {
    const nm_path *path = &array->path;
    size_t offset = 0;
    NM_TRY(nm_expect_keys(ctx, view, NM_NAMES("type", "offset", "length", "components"), path));
    NM_TRY(read_stored_number(ctx, &array->stored, json_object_get(view, "type"), NM_KEY(path, "type")));
    NM_TRY(read_size(ctx, &offset, view, "offset", path));
    NM_TRY(read_size(ctx, &array->length, view, "length", path));
    if (offset > block.size || array->length > (block.size - offset) / nm_numbers[array->stored].size)
        return nm_fail_at(ctx, path, NM_INVALID_GEOMETRY,
                          "%zu numbers from byte %zu run past the end of the block, which has %zu bytes.",
                          array->length, offset, block.size);
    array->bytes = block.bytes + offset;
    return true;
}

bool nm_flat_array_open(nm_ctx *ctx, nm_flat_array *out, nm_block_view block, const json_t *object, const char *key,
                        int width, const nm_path *path) {
    *out = (nm_flat_array){.path = {.parent = path, .key = key}};
    const json_t *json = json_object_get(object, key);
    if (!json || json_is_null(json))
        return true;
    if (block.bytes && json_is_object(json)) {
        NM_TRY(open_view(ctx, out, block, json));
    } else {
        NM_TRY(nm_expect(ctx, json, JSON_ARRAY, &out->path));
        out->json = json;
        out->length = json_array_size(json);
    }
    if (json_is_array(json_array_get(out->json, 0)))
        return nm_fail_at(ctx, NM_INDEX(&out->path, 0), NM_INVALID_GEOMETRY,
                          "'%s' is flat: write [x, y, z, x, y, z], not [[x, y, z], [x, y, z]].", key);
    if (out->length % (size_t)width != 0)
        return nm_fail_at(ctx, &out->path, NM_INVALID_GEOMETRY, "'%s' has %zu numbers, which is not a multiple of %d.",
                          key, out->length, width);
    return true;
}

static bool load(nm_ctx *ctx, double *out, nm_number number, const nm_flat_array *array, size_t index) {
    if (!array->json) {
        *out = nm_number_at(array->bytes, array->stored, index);
        return true;
    }
    const json_t *json = json_array_get(array->json, index);
    if (json_is_number(json))
        *out = json_number_value(json);
    else if (number == NM_NUMBER_BOOL && json_is_boolean(json))
        *out = json_is_true(json);
    else if (number == NM_NUMBER_FLOAT32 && json_is_null(json))
        *out = NAN;
    else
        return nm_fail_at(ctx, NM_INDEX(&array->path, index), NM_INVALID_GEOMETRY, "Expected %s, found %s.",
                          number == NM_NUMBER_BOOL ? "a boolean" : "a number", nm_json_kind(json));
    return true;
}

static void store(void *out, nm_number number, size_t index, double value) {
    switch (number) {
    case NM_NUMBER_FLOAT32:
        ((float *)out)[index] = (float)value;
        break;
    case NM_NUMBER_INT32:
        ((int32_t *)out)[index] = (int32_t)value;
        break;
    case NM_NUMBER_INT16:
        ((int16_t *)out)[index] = (int16_t)value;
        break;
    default:
        ((int8_t *)out)[index] = (int8_t)value;
    }
}

bool nm_flat_array_read(nm_ctx *ctx, void *out, nm_number number, const nm_flat_array *array) {
    const nm_number_info *info = &nm_numbers[number];
    if (array->bytes && array->stored == number && number != NM_NUMBER_BOOL) {
        memcpy(out, array->bytes, array->length * info->size);
        return nm_poll(ctx);
    }
    for (size_t i = 0; i < array->length; i++) {
        double value = 0;
        NM_TRY(nm_poll_at(ctx, (int64_t)i) && load(ctx, &value, number, array, i));
        if (number != NM_NUMBER_FLOAT32 && !(value >= info->low && value <= info->high && value == floor(value)))
            return nm_fail_at(ctx, NM_INDEX(&array->path, i), NM_INVALID_GEOMETRY,
                              "Expected a whole number from %.0f to %.0f, found %.10g.", info->low, info->high, value);
        store(out, number, i, value);
    }
    return true;
}
