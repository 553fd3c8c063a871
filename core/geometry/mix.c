#include "core/geometry/mix.h"

#include "core/base/parallel.h"
#include "core/base/polar.h"
#include "core/base/transform.h"

#include <string.h>

// Every type blends as a few numbers: most as their own components, rotations and matrices in a form that can be
// summed.
enum { MAX_NUMBERS = 9 };

typedef struct blend {
    float numbers[MAX_NUMBERS];
} blend;

typedef struct mixing {
    void *out;
    nm_type type;
    const void *source;
    nm_groups groups;
    const nm_int2 *pairs;
    const nm_int3 *triples;
    const float *weights;
    bool equal_shares;
} mixing;

NM_INLINE int number_count(nm_type type) {
    switch (type) {
    case NM_FLOAT2:
    case NM_SHORT2:
    case NM_INT2:
        return 2;
    case NM_VECTOR:
    case NM_ROTATION:
        return 3;
    case NM_COLOR:
    case NM_FLOAT4:
    case NM_BYTE_COLOR:
        return 4;
    case NM_MATRIX:
        return MAX_NUMBERS;
    default:
        return 1;
    }
}

#define EACH_NUMBER(n, type) _Pragma("GCC unroll 4") for (int n = 0; (n) < number_count(type); (n)++)

// A mirror becomes a negative scale on every axis, or is lost.
static void split_matrix(float *numbers, nm_mat4 matrix, bool keeps_mirror) {
    nm_mat3 axes = nm_mat4_linear_part(&matrix);
    float sign = keeps_mirror && nm_dot(nm_cross(axes.x, axes.y), axes.z) < 0 ? -1 : 1;
    for (int column = 0; column < 3; column++)
        nm_mat4_set_column(&matrix, column, nm_scale(nm_mat4_column(&matrix, column), sign));
    nm_float3 translation, scale;
    nm_quat rotation;
    nm_mat4_decompose(&matrix, &translation, &rotation, &scale);
    nm_float3 parts[] = {translation, nm_quat_to_expmap(rotation), nm_scale(scale, sign)};
    memcpy(numbers, parts, sizeof parts);
}

NM_INLINE float read_number(nm_type type, const void *array, size_t at) {
    switch (type) {
    case NM_BOOL:
    case NM_BYTE_COLOR:
        return ((const uint8_t *)array)[at];
    case NM_INT8:
        return ((const int8_t *)array)[at];
    case NM_SHORT2:
        return ((const int16_t *)array)[at];
    case NM_INT:
    case NM_INT2:
        return (float)((const int32_t *)array)[at];
    default:
        return ((const float *)array)[at];
    }
}

NM_INLINE blend read_element(nm_type type, const void *source, size_t index) {
    blend element = {0};
    if (type == NM_MATRIX) {
        split_matrix(element.numbers, ((const nm_mat4 *)source)[index], true);
    } else if (type == NM_ROTATION) {
        nm_float3 expmap = nm_quat_to_expmap(((const nm_quat *)source)[index]);
        memcpy(element.numbers, &expmap, sizeof expmap);
    } else {
        EACH_NUMBER (n, type)
            element.numbers[n] = read_number(type, source, index * number_count(type) + n);
    }
    return element;
}

NM_INLINE void add_element(blend *sum, nm_type type, const void *source, size_t index, float weight) {
    blend element = read_element(type, source, index);
    EACH_NUMBER (n, type)
        sum->numbers[n] += element.numbers[n] * weight;
}

NM_INLINE void write_number(nm_type type, void *array, size_t at, float number) {
    switch (type) {
    case NM_INT:
    case NM_INT2:
        ((int32_t *)array)[at] = nm_int_from_float(number);
        break;
    case NM_BOOL:
        ((bool *)array)[at] = number >= 0.5f;
        break;
    case NM_BYTE_COLOR:
    case NM_INT8:
        ((uint8_t *)array)[at] = (uint8_t)nm_int_from_float(number);
        break;
    case NM_SHORT2:
        ((int16_t *)array)[at] = (int16_t)nm_int_from_float(number);
        break;
    default:
        ((float *)array)[at] = number;
    }
}

// Whether a type's integers round or are cut off depends on the kind of mix.
NM_INLINE void write_element(void *out, nm_type type, size_t index, const blend *sum, bool rounds) {
    const nm_float3 *parts = (const nm_float3 *)sum->numbers;
    if (type == NM_MATRIX) {
        ((nm_mat4 *)out)[index] = nm_mat4_compose(parts[0], nm_quat_from_expmap(parts[1]), parts[2]);
    } else if (type == NM_ROTATION) {
        ((nm_quat *)out)[index] = nm_quat_from_expmap(parts[0]);
    } else {
        EACH_NUMBER (n, type)
            write_number(type, out, index * number_count(type) + n, rounds ? roundf(sum->numbers[n]) : sum->numbers[n]);
    }
}

NM_INLINE bool is_integer(nm_type type) {
    return type == NM_INT || type == NM_INT8;
}

static void write_empty(void *out, nm_type type, size_t index) {
    if (type == NM_COLOR)
        ((nm_float4 *)out)[index] = (nm_float4){0, 0, 0, 1};
    else if (type == NM_BYTE_COLOR)
        ((nm_byte_color *)out)[index] = (nm_byte_color){0, 0, 0, UINT8_MAX};
    else if (type == NM_MATRIX)
        ((nm_mat4 *)out)[index] = NM_MAT4_IDENTITY;
    else
        memset((char *)out + index * nm_type_size(type), 0, nm_type_size(type));
}

NM_INLINE size_t member_at(const mixing *m, int at) {
    return m->groups.indices ? m->groups.indices[at] : at;
}

// In doubles, since a float cannot hold every 32-bit integer.
NM_INLINE void mix_wide_group(const mixing *m, int width, int i, float share) {
    for (int n = 0; n < width; n++) {
        double sum = 0;
        for (int at = m->groups.offsets[i]; at < m->groups.offsets[i + 1]; at++)
            sum +=
                (double)((const int32_t *)m->source)[member_at(m, at) * width + n] * (m->weights ? m->weights[at] : 1);
        double mean = round(sum * share);
        ((int32_t *)m->out)[(size_t)i * width + n] = fabs(mean) < 0x1p31 ? (int32_t)mean : INT32_MIN;
    }
}

NM_INLINE void mix_group(const mixing *m, nm_type type, int i) {
    blend sum = {0};
    float total = 0;
    for (int at = m->groups.offsets[i]; at < m->groups.offsets[i + 1]; at++) {
        float weight = m->weights ? m->weights[at] : 1;
        add_element(&sum, type, m->source, member_at(m, at), weight);
        total += weight;
    }
    if (type == NM_BOOL) {
        ((bool *)m->out)[i] = sum.numbers[0] != 0;
    } else if (!(total > 0)) {
        write_empty(m->out, type, i);
    } else if (type == NM_INT || type == NM_INT2) {
        mix_wide_group(m, number_count(type), i, 1 / total);
    } else {
        EACH_NUMBER (n, type)
            sum.numbers[n] *= 1 / total;
        write_element(m->out, type, i, &sum, type == NM_INT8 || type == NM_SHORT2);
    }
}

NM_INLINE void mix_shares(const mixing *m, nm_type type, int i) {
    int first = m->groups.offsets[i], end = m->groups.offsets[i + 1];
    float share = type == NM_BOOL ? 1 : 1 / (float)(end - first);
    if (type == NM_INT || type == NM_INT2) {
        mix_wide_group(m, number_count(type), i, share);
        return;
    }
    blend sum = {0};
    for (int at = first; at < end; at++)
        add_element(&sum, type, m->source, member_at(m, at), share);
    write_element(m->out, type, i, &sum, type == NM_INT8 || type == NM_SHORT2);
}

NM_INLINE void mix_pair(const mixing *m, nm_type type, int i) {
    nm_int2 pair = m->pairs[i];
    float factor = m->weights ? m->weights[i] : 0.5f;
    if (type == NM_ROTATION) {
        const nm_quat *source = m->source;
        ((nm_quat *)m->out)[i] = nm_quat_slerp(source[pair.x], source[pair.y], factor);
    } else if (type == NM_MATRIX) {
        const nm_mat4 *source = m->source;
        ((nm_mat4 *)m->out)[i] = nm_mat4_interpolate(&source[pair.x], &source[pair.y], factor);
    } else {
        blend a = read_element(type, m->source, pair.x), b = read_element(type, m->source, pair.y);
        EACH_NUMBER (n, type) {
            float of_a = a.numbers[n] * (1 - factor), of_b = b.numbers[n] * factor;
            a.numbers[n] = type == NM_SHORT2 || type == NM_INT2 ? truncf(of_a) + truncf(of_b) : of_a + of_b;
        }
        write_element(m->out, type, i, &a, is_integer(type) || type == NM_BYTE_COLOR);
    }
}

NM_INLINE void mix_triple(const mixing *m, nm_type type, int i) {
    const float *weights = m->weights + 3 * (size_t)i;
    const int32_t *indices = (const int32_t *)&m->triples[i];
    blend terms[3];
    for (int k = 0; k < 3; k++) {
        if (type == NM_MATRIX)
            split_matrix(terms[k].numbers, ((const nm_mat4 *)m->source)[indices[k]], false);
        else
            terms[k] = read_element(type, m->source, indices[k]);
    }
    blend sum = {0};
    EACH_NUMBER (n, type)
        sum.numbers[n] =
            terms[0].numbers[n] * weights[0] + terms[1].numbers[n] * weights[1] + terms[2].numbers[n] * weights[2];
    write_element(m->out, type, i, &sum, is_integer(type));
}

NM_INLINE void mix_range_as(const mixing *m, nm_type type, int begin, int end) {
    // Between domains: the same, written so that the compiler can drop the tests and the weights from the loop.
    if (m->groups.indices && !m->weights && !m->equal_shares) {
        const mixing plain = {m->out, type, m->source, m->groups};
        for (int i = begin; i < end; i++)
            mix_group(&plain, type, i);
        return;
    }
    for (int i = begin; i < end; i++) {
        if (m->pairs)
            mix_pair(m, type, i);
        else if (m->triples)
            mix_triple(m, type, i);
        else if (m->equal_shares)
            mix_shares(m, type, i);
        else if (m->groups.offsets)
            mix_group(m, type, i);
    }
}

// The common types get loops of their own, with the type folded in.
static void mix_range(void *data, int begin, int end) {
    mixing m = *(const mixing *)data;
    if (m.type == NM_FLOAT)
        mix_range_as(&m, NM_FLOAT, begin, end);
    else if (m.type == NM_FLOAT2)
        mix_range_as(&m, NM_FLOAT2, begin, end);
    else if (m.type == NM_VECTOR)
        mix_range_as(&m, NM_VECTOR, begin, end);
    else if (m.type == NM_COLOR)
        mix_range_as(&m, NM_COLOR, begin, end);
    else if (m.type == NM_INT)
        mix_range_as(&m, NM_INT, begin, end);
    else
        mix_range_as(&m, m.type, begin, end);
}

static bool mix(nm_ctx *ctx, mixing *m, int count) {
    bool slow = m->type == NM_ROTATION || m->type == NM_MATRIX;
    return nm_parallel_for(ctx, count, slow ? NM_GRAIN / 32 : NM_GRAIN / 2, mix_range, m);
}

bool nm_mix_groups(nm_ctx *ctx, void *out, nm_type type, const void *source, nm_groups groups, const float *weights) {
    return mix(ctx, &(mixing){out, type, source, .groups = groups, .weights = weights}, groups.count);
}

bool nm_mix_shares(nm_ctx *ctx, void *out, nm_type type, const void *source, nm_groups groups) {
    return mix(ctx, &(mixing){out, type, source, .groups = groups, .equal_shares = true}, groups.count);
}

bool nm_mix_pairs(nm_ctx *ctx, void *out, nm_type type, const void *source, const nm_int2 *pairs, const float *factors,
                  int count) {
    return mix(ctx, &(mixing){out, type, source, .pairs = pairs, .weights = factors}, count);
}

void nm_mix_few_pairs(void *out, nm_type type, const void *source, const nm_int2 *pairs, const float *factors,
                      int count) {
    mix_range(&(mixing){out, type, source, .pairs = pairs, .weights = factors}, 0, count);
}

bool nm_mix_triples(nm_ctx *ctx, void *out, nm_type type, const void *source, const nm_int3 *triples,
                    const nm_float3 *weights, int count) {
    return mix(ctx, &(mixing){out, type, source, .triples = triples, .weights = (const float *)weights}, count);
}

void nm_mix_three(void *out, nm_type type, const void *source, nm_int3 triple, nm_float3 weights) {
    mix_triple(&(mixing){out, type, source, .triples = &triple, .weights = (const float *)&weights}, type, 0);
}

// Here Blender reads each matrix's rotation without taking out its scale first.
static nm_mat4 mix_four_matrices(const nm_mat4 *source, const int32_t indices[4], const float weights[4]) {
    nm_float3 translation = {0}, expmap = {0}, scale = {0};
    for (int i = 0; i < 4; i++) {
        nm_mat3 linear = nm_mat4_linear_part(&source[indices[i]]);
        nm_float3 lengths = {nm_length(linear.x), nm_length(linear.y), nm_length(linear.z)};
        translation = nm_add(translation, nm_scale(nm_mat4_column(&source[indices[i]], 3), weights[i]));
        expmap = nm_add(expmap, nm_scale(nm_quat_to_expmap(nm_quat_from_mat3(&linear)), weights[i]));
        scale = nm_add(scale, nm_scale(lengths, weights[i]));
    }
    return nm_mat4_compose(translation, nm_quat_from_expmap(expmap), scale);
}

NM_INLINE void mix_four_as(void *out, nm_type type, const void *source, const int32_t *indices, const float *weights) {
    blend sum = {0};
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        add_element(&sum, type, source, indices[i], weights[i]);
    write_element(out, type, 0, &sum, is_integer(type));
}

void nm_mix_four(void *out, nm_type type, const void *source, const int32_t indices[4], const float weights[4]) {
    if (type == NM_FLOAT)
        mix_four_as(out, NM_FLOAT, source, indices, weights);
    else if (type == NM_VECTOR)
        mix_four_as(out, NM_VECTOR, source, indices, weights);
    else if (type == NM_MATRIX)
        *(nm_mat4 *)out = mix_four_matrices(source, indices, weights);
    else
        mix_four_as(out, type, source, indices, weights);
}
