#include "core/geometry/convert.h"

#include "core/base/parallel.h"
#include "core/base/transform.h"

#include <string.h>

float nm_linear_from_srgb(float value) {
    return value < 0.04045f ? value * (1.0f / 12.92f) : powf((value + 0.055f) * (1.0f / 1.055f), 2.4f);
}

static float srgb_from_linear(float value) {
    return value < 0.0031308f ? value * 12.92f : 1.055f * powf(value, 1.0f / 2.4f) - 0.055f;
}

static float unit_from_byte(uint8_t value) {
    return (float)value * (1.0f / 255);
}

static uint8_t byte_from_unit(float value) {
    return value > 0 ? (uint8_t)NM_MIN(255.0f * value + 0.5f, 255.0f) : 0;
}

nm_float4 nm_color_from_bytes(nm_byte_color color) {
    return (nm_float4){nm_linear_from_srgb(unit_from_byte(color.r)), nm_linear_from_srgb(unit_from_byte(color.g)),
                       nm_linear_from_srgb(unit_from_byte(color.b)), unit_from_byte(color.a)};
}

nm_byte_color nm_color_to_bytes(nm_float4 color) {
    return (nm_byte_color){byte_from_unit(srgb_from_linear(color.x)), byte_from_unit(srgb_from_linear(color.y)),
                           byte_from_unit(srgb_from_linear(color.z)), byte_from_unit(color.w)};
}

static bool is_number(nm_type type) {
    return nm_types[type].attribute_name && type != NM_ROTATION && type != NM_MATRIX;
}

bool nm_can_convert(nm_type from, nm_type to) {
    if (from == to || (is_number(from) && is_number(to)))
        return true;
    if (to == NM_ROTATION)
        return from == NM_FLOAT || from == NM_FLOAT2 || from == NM_VECTOR || from == NM_FLOAT4 || from == NM_MATRIX;
    return from == NM_ROTATION && (to == NM_VECTOR || to == NM_FLOAT4 || to == NM_MATRIX);
}

// Any number, vector or colour, seen in each of the ways that another type can take it.
typedef struct views {
    float scalar;
    int32_t integer;
    bool truth;
    nm_float4 vector;
    float alpha;
} views;

NM_INLINE views view_scalar(float value, int32_t integer, bool truth) {
    return (views){value, integer, truth, {value, value, value, value}, 1};
}

NM_INLINE views view_integer(int32_t value) {
    return view_scalar((float)value, value, value > 0);
}

NM_INLINE views view_vector(nm_float4 vector, int length) {
    float mean = (vector.x + vector.y + vector.z + vector.w) / (float)length;
    bool truth = vector.x != 0 || vector.y != 0 || vector.z != 0 || vector.w != 0;
    return (views){mean, nm_int_from_float(mean), truth, vector, length == 4 ? vector.w : 1};
}

// As one integer, they give the point halfway, rounded towards the first.
static views view_integers(int32_t x, int32_t y) {
    views pair = view_vector((nm_float4){(float)x, (float)y, 0, 0}, 2);
    pair.integer = (int32_t)(x + ((int64_t)y - x) / 2);
    return pair;
}

NM_INLINE views view_color(nm_float4 color) {
    float grey = NM_LUMINANCE(color.x, color.y, color.z);
    return (views){grey, nm_int_from_float(grey), grey > 0, color, color.w};
}

NM_INLINE views view(const void *source, nm_type type) {
    const float *floats = source;
    const int32_t *ints = source;
    const int16_t *shorts = source;
    switch (type) {
    case NM_FLOAT:
        return view_scalar(floats[0], nm_int_from_float(floats[0]), floats[0] > 0);
    case NM_INT:
        return view_integer(ints[0]);
    case NM_INT8:
        return view_integer(*(const int8_t *)source);
    case NM_BOOL:
        return view_integer(*(const bool *)source);
    case NM_SHORT2:
        return view_integers(shorts[0], shorts[1]);
    case NM_INT2:
        return view_integers(ints[0], ints[1]);
    case NM_FLOAT2:
        return view_vector((nm_float4){floats[0], floats[1], 0, 0}, 2);
    case NM_VECTOR:
        return view_vector((nm_float4){floats[0], floats[1], floats[2], 0}, 3);
    case NM_FLOAT4:
        return view_vector(*(const nm_float4 *)source, 4);
    case NM_COLOR:
        return view_color(*(const nm_float4 *)source);
    default:
        return view_color(nm_color_from_bytes(*(const nm_byte_color *)source));
    }
}

NM_INLINE void convert_number(void *out, nm_type to, views value) {
    nm_float4 vector = value.vector;
    nm_float4 color = {vector.x, vector.y, vector.z, value.alpha};
    switch (to) {
    case NM_FLOAT:
        *(float *)out = value.scalar;
        break;
    case NM_INT:
        *(int32_t *)out = value.integer;
        break;
    case NM_INT8:
        *(int8_t *)out = (int8_t)NM_CLAMP(value.integer, INT8_MIN, INT8_MAX);
        break;
    case NM_BOOL:
        *(bool *)out = value.truth;
        break;
    case NM_SHORT2:
        *(nm_short2 *)out = (nm_short2){(int16_t)nm_int_from_float(vector.x), (int16_t)nm_int_from_float(vector.y)};
        break;
    case NM_INT2:
        *(nm_int2 *)out = (nm_int2){nm_int_from_float(vector.x), nm_int_from_float(vector.y)};
        break;
    case NM_COLOR:
        *(nm_float4 *)out = color;
        break;
    case NM_BYTE_COLOR:
        *(nm_byte_color *)out = nm_color_to_bytes(color);
        break;
    case NM_ROTATION:
        *(nm_quat *)out = nm_quat_from_euler((nm_float3){vector.x, vector.y, vector.z});
        break;
    default:
        memcpy(out, &vector, sizeof(float) * (to == NM_FLOAT2 ? 2 : to == NM_VECTOR ? 3 : 4));
    }
}

void nm_convert_element(void *out, nm_type to, const void *source, nm_type from) {
    if (from == to || (from == NM_ROTATION && to == NM_FLOAT4) || (from == NM_FLOAT4 && to == NM_ROTATION))
        memcpy(out, source, nm_type_size(to));
    else if (from == NM_MATRIX)
        *(nm_quat *)out = nm_mat4_to_quat(source);
    else if (from == NM_ROTATION && to == NM_VECTOR)
        *(nm_float3 *)out = nm_quat_to_euler(*(const nm_quat *)source);
    else if (from == NM_ROTATION)
        *(nm_mat4 *)out = nm_mat4_compose((nm_float3){0, 0, 0}, *(const nm_quat *)source, (nm_float3){1, 1, 1});
    else
        convert_number(out, to, view(source, from));
}

typedef struct conversion {
    char *out;
    const char *source;
    nm_type to;
    nm_type from;
} conversion;

NM_INLINE bool convert_numbers_if(conversion job, nm_type from, nm_type to, int begin, int end) {
    NM_TRY(job.from == from && job.to == to);
    size_t out_size = nm_type_size(to), source_size = nm_type_size(from);
    for (int i = begin; i < end; i++)
        convert_number(job.out + (size_t)i * out_size, to, view(job.source + (size_t)i * source_size, from));
    return true;
}

NM_INLINE bool convert_if_between(conversion job, nm_type a, nm_type b, int begin, int end) {
    return convert_numbers_if(job, a, b, begin, end) || convert_numbers_if(job, b, a, begin, end);
}

// The common pairs get loops of their own, with the types folded in. UV maps pass through the first.
static void convert_range(void *data, int begin, int end) {
    const conversion job = *(const conversion *)data;
    if (convert_if_between(job, NM_VECTOR, NM_FLOAT2, begin, end) ||
        convert_if_between(job, NM_VECTOR, NM_COLOR, begin, end) ||
        convert_if_between(job, NM_FLOAT, NM_VECTOR, begin, end) ||
        convert_if_between(job, NM_FLOAT, NM_COLOR, begin, end) ||
        convert_if_between(job, NM_FLOAT, NM_INT, begin, end) ||
        convert_if_between(job, NM_FLOAT, NM_BOOL, begin, end) || convert_if_between(job, NM_INT, NM_BOOL, begin, end))
        return;
    size_t out_size = nm_type_size(job.to);
    size_t source_size = nm_type_size(job.from);
    for (int i = begin; i < end; i++)
        nm_convert_element(job.out + (size_t)i * out_size, job.to, job.source + (size_t)i * source_size, job.from);
}

const void *nm_array_converted(nm_ctx *ctx, nm_type to, const void *source, nm_type from, int count) {
    if (from == to)
        return nm_retain(source);
    NM_AUTO void *array = nm_alloc(ctx, count, nm_type_size(to));
    conversion job = {array, source, to, from};
    NM_TRY(array && nm_parallel_for(ctx, count, NM_GRAIN / 4, convert_range, &job));
    return NM_TAKE(array);
}
