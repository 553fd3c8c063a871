#include "core/base/transform.h"
#include "proto/graph/resources.h"
#include "proto/graph/scene.h"

#include <float.h>
#include <string.h>

static bool read_number(double *out, const json_t *json) {
    const char *text = json_string_value(json);
    if (json_is_number(json) || json_is_boolean(json))
        *out = json_is_boolean(json) ? json_is_true(json) : json_number_value(json);
    else if (text && (strcmp(text, "inf") == 0 || strcmp(text, "-inf") == 0))
        *out = text[0] == '-' ? -INFINITY : INFINITY;
    else if (text && strcmp(text, "nan") == 0)
        *out = NAN;
    else
        return false;
    return true;
}

static bool wrong_type(nm_ctx *ctx, const char *expected, const json_t *json, const nm_path *path) {
    if (json_is_array(json))
        return nm_fail_at(ctx, path, NM_WRONG_TYPE, "Expected %s, but found an array of %zu.", expected,
                          json_array_size(json));
    return nm_fail_at(ctx, path, NM_WRONG_TYPE, "Expected %s, but found %s.", expected, nm_json_kind(json));
}

static bool read_float(nm_ctx *ctx, float *out, const json_t *json, const nm_path *path) {
    double number = 0;
    if (!read_number(&number, json))
        return wrong_type(ctx, "a number", json, path);
    *out = (float)number;
    if (isinf(*out) && !isinf(number))
        return nm_fail_at(ctx, path, NM_OUT_OF_RANGE, "%g is beyond the range of a float, %g.", number, FLT_MAX);
    return true;
}

// A fraction is cut off, as on a link.
static bool read_int(nm_ctx *ctx, int32_t *out, const json_t *json, const nm_path *path) {
    double number = 0;
    if (!read_number(&number, json) || !isfinite(number))
        return wrong_type(ctx, "a whole number", json, path);
    if (number < INT32_MIN || number > INT32_MAX)
        return nm_fail_at(ctx, path, NM_OUT_OF_RANGE, "%.0f is beyond the range of a 32-bit integer.", number);
    *out = (int32_t)number;
    return true;
}

static bool read_bool(nm_ctx *ctx, int32_t *out, const json_t *json, const nm_path *path) {
    double number = 0;
    if (json_is_string(json) || !read_number(&number, json))
        return wrong_type(ctx, "true or false", json, path);
    *out = number > 0;
    return true;
}

typedef struct tuple_form {
    size_t shortest;
    size_t longest;
    bool from_scalar; // one number stands for the first three
    const char *description;
} tuple_form;

static bool read_tuple(nm_ctx *ctx, float *out, const tuple_form *form, const json_t *json, const nm_path *path) {
    if (form->from_scalar && (json_is_number(json) || json_is_boolean(json))) {
        NM_TRY(read_float(ctx, out, json, path));
        out[1] = out[2] = out[0];
        return true;
    }
    size_t length = json_array_size(json);
    if (length < form->shortest || length > form->longest)
        return wrong_type(ctx, form->description, json, path);
    for (size_t i = 0; i < length; i++)
        NM_TRY(read_float(ctx, &out[i], json_array_get(json, i), NM_INDEX(path, i)));
    return true;
}

static bool read_floats(nm_ctx *ctx, nm_value *out, const json_t *json, const nm_path *path) {
    static const tuple_form forms[] = {
        [NM_VECTOR] = {2, 4, true, "a vector, [x, y, z]"},
        [NM_COLOR] = {3, 4, true, "a colour, [r, g, b, a]"},
        [NM_ROTATION] = {3, 4, true, "a rotation, as Euler angles [x, y, z] or a quaternion [w, x, y, z]"},
        [NM_MATRIX] = {16, 16, false, "a matrix, as 16 numbers column by column"},
    };
    out->as.color = (nm_float4){0, 0, 0, out->type == NM_COLOR ? 1 : 0};
    NM_TRY(read_tuple(ctx, out->as.matrix.m[0], &forms[out->type], json, path));
    if (out->type == NM_ROTATION && json_array_size(json) != 4)
        out->as.rotation = nm_quat_from_euler(out->as.vector);
    return true;
}

static bool read_int_vector(nm_ctx *ctx, nm_value *out, const json_t *json, const nm_path *path) {
    size_t length = json_array_size(json);
    if (length < 2 || length > 3)
        return wrong_type(ctx, "two or three whole numbers", json, path);
    for (size_t i = 0; i < length; i++)
        NM_TRY(read_int(ctx, (int32_t *)&out->as.lanes[i], json_array_get(json, i), NM_INDEX(path, i)));
    return true;
}

static const void *read_block(const nm_reader *reader, nm_type type, const json_t *json, const nm_path *path) {
    bool in_scene = type == NM_MATERIAL || type == NM_OBJECT || type == NM_COLLECTION;
    if (in_scene && (json_is_string(json) || json_is_object(json)))
        return nm_read_scene_literal(reader, type, json, path);
    if (type == NM_GEOMETRY && json_is_object(json))
        return nm_read_geometry(reader, json, path);
    if (type == NM_CLOSURE && json_is_object(json))
        return nm_read_closure(reader, json, path);
    if ((type == NM_IMAGE || type == NM_FONT) && (json_is_string(json) || json_is_object(json)))
        return nm_read_resource_literal(reader, type, json, path);
    // No node reads the contents of a sound, so its name is all there is to it.
    if (json_is_string(json) && (type == NM_STRING || type == NM_SOUND))
        return nm_string_new(reader->ctx, json_string_value(json));
    const char *expected = type == NM_STRING ? "a string" : "a name";
    if (type == NM_CLOSURE)
        wrong_type(reader->ctx, "a function, {\"group\": NAME}", json, path);
    else if (type == NM_BUNDLE)
        nm_fail_at(reader->ctx, path, NM_WRONG_TYPE, "A bundle's literal can only be null. Combine Bundle makes one.");
    else
        wrong_type(reader->ctx, type == NM_GEOMETRY ? "a geometry document" : expected, json, path);
    return NULL;
}

static bool read_data(const nm_reader *reader, nm_value *value, const json_t *json, const nm_path *path) {
    switch (value->type) {
    case NM_FLOAT:
        return read_float(reader->ctx, &value->as.f, json, path);
    case NM_INT:
        return read_int(reader->ctx, &value->as.i, json, path);
    case NM_BOOL:
        return read_bool(reader->ctx, &value->as.i, json, path);
    case NM_VECTOR:
    case NM_COLOR:
    case NM_ROTATION:
    case NM_MATRIX:
        return read_floats(reader->ctx, value, json, path);
    case NM_INT_VECTOR:
        return read_int_vector(reader->ctx, value, json, path);
    case NM_MENU:
        if (!json_is_string(json))
            return wrong_type(reader->ctx, "the name of a menu item", json, path);
        *value = nm_menu_value(json_string_value(json));
        if (reader->loans)
            value->as.menu.name = nm_arena_string(reader->ctx, reader->loans->arena, value->as.menu.name);
        return value->as.menu.name != NULL;
    default:
        return json_is_null(json) || (value->as.block = read_block(reader, value->type, json, path));
    }
}

bool nm_read_literal(const nm_reader *reader, nm_value *out, nm_type type, const json_t *json, const nm_path *path) {
    nm_value value = nm_value_default(type);
    NM_TRY(read_data(reader, &value, json, path));
    *out = value;
    return true;
}

bool nm_member_literal(const nm_reader *reader, void *element, nm_type type, const json_t *object, const char *key,
                       const nm_path *path) {
    const json_t *member = json_object_get(object, key);
    if (!member || json_is_null(member))
        return true;
    nm_value value;
    NM_TRY(nm_read_literal(reader, &value, type, member, NM_KEY(path, key)));
    nm_value_to_element(element, &value);
    return true;
}
