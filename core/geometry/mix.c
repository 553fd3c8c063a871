#include "core/geometry/mix.h"

#include "core/base/parallel.h"
#include "core/base/transform.h"

#include <string.h>

// Every type blends as a few numbers: most as their own components, rotations and matrices in a form that can be
// summed.
enum { MAX_NUMBERS = 9 };

typedef struct blend {
    float numbers[MAX_NUMBERS];
    double wide[2]; // for 32-bit integers, which a float cannot hold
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

NM_INLINE bool is_wide(nm_type type) {
    return type == NM_INT || type == NM_INT2;
}

static void split_matrix(float *numbers, const nm_mat4 *matrix) {
    nm_float3 parts[3];
    nm_quat rotation;
    nm_mat4_decompose(matrix, &parts[0], &rotation, &parts[2]);
    parts[1] = nm_quat_to_expmap(rotation);
    memcpy(numbers, parts, sizeof parts);
}

NM_INLINE float read_number(nm_type type, const void *array, size_t at) {
    switch (type) {
    case NM_BOOL:
    case NM_BYTE_COLOR:
        return ((const uint8_t *)array)[at];
    case NM_INT:
    case NM_INT2:
        return (float)((const int32_t *)array)[at];
    case NM_INT8:
        return ((const int8_t *)array)[at];
    case NM_SHORT2:
        return ((const int16_t *)array)[at];
    default:
        return ((const float *)array)[at];
    }
}

NM_INLINE void add_element(blend *sum, nm_type type, const void *source, size_t index, float weight) {
    int count = number_count(type);
    float numbers[MAX_NUMBERS];
    if (type == NM_MATRIX) {
        split_matrix(numbers, (const nm_mat4 *)source + index);
    } else if (type == NM_ROTATION) {
        nm_float3 expmap = nm_quat_to_expmap(((const nm_quat *)source)[index]);
        memcpy(numbers, &expmap, sizeof expmap);
    }
#pragma GCC unroll 4
    for (int n = 0; n < count; n++) {
        if (is_wide(type))
            sum->wide[n] += (double)((const int32_t *)source)[index * count + n] * weight;
        else if (type == NM_MATRIX || type == NM_ROTATION)
            sum->numbers[n] += numbers[n] * weight;
        else
            sum->numbers[n] += read_number(type, source, index * count + n) * weight;
    }
}

NM_INLINE void write_number(nm_type type, void *array, size_t at, const blend *sum, int n) {
    switch (type) {
    case NM_INT:
    case NM_INT2: {
        double whole = round(sum->wide[n]);
        ((int32_t *)array)[at] = fabs(whole) < 0x1p31 ? (int32_t)whole : INT32_MIN;
        break;
    }
    case NM_BOOL:
        ((bool *)array)[at] = sum->numbers[n] >= 0.5f;
        break;
    case NM_BYTE_COLOR:
        ((uint8_t *)array)[at] = (uint8_t)nm_int_from_float(sum->numbers[n]);
        break;
    case NM_INT8:
        ((int8_t *)array)[at] = (int8_t)nm_int_from_float(roundf(sum->numbers[n]));
        break;
    case NM_SHORT2:
        ((int16_t *)array)[at] = (int16_t)nm_int_from_float(roundf(sum->numbers[n]));
        break;
    default:
        ((float *)array)[at] = sum->numbers[n];
    }
}

NM_INLINE void write_element(void *out, nm_type type, size_t index, const blend *sum) {
    int count = number_count(type);
    const nm_float3 *parts = (const nm_float3 *)sum->numbers;
    if (type == NM_MATRIX) {
        ((nm_mat4 *)out)[index] = nm_mat4_compose(parts[0], nm_quat_from_expmap(parts[1]), parts[2]);
    } else if (type == NM_ROTATION) {
        ((nm_quat *)out)[index] = nm_quat_from_expmap(parts[0]);
    } else {
#pragma GCC unroll 4
        for (int n = 0; n < count; n++)
            write_number(type, out, index * count + n, sum, n);
    }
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

NM_INLINE void mix_group(const mixing *m, nm_type type, int i) {
    blend sum = {0};
    float total = 0;
    for (int at = m->groups.offsets[i]; at < m->groups.offsets[i + 1]; at++) {
        float weight = m->weights ? m->weights[at] : 1;
        add_element(&sum, type, m->source, m->groups.indices ? m->groups.indices[at] : at, weight);
        total += weight;
    }
    if (type == NM_BOOL) {
        ((bool *)m->out)[i] = sum.numbers[0] != 0;
    } else if (total > 0) {
        float share = 1 / total;
#pragma GCC unroll 4
        for (int n = 0; n < number_count(type); n++) {
            if (is_wide(type))
                sum.wide[n] *= share;
            else
                sum.numbers[n] *= share;
        }
        write_element(m->out, type, i, &sum);
    } else {
        write_empty(m->out, type, i);
    }
}

NM_INLINE void mix_shares(const mixing *m, nm_type type, int i) {
    int first = m->groups.offsets[i], end = m->groups.offsets[i + 1];
    float share = type == NM_BOOL ? 1 : 1 / (float)(end - first);
    blend sum = {0};
    for (int at = first; at < end; at++)
        add_element(&sum, type, m->source, m->groups.indices ? m->groups.indices[at] : at, share);
    write_element(m->out, type, i, &sum);
}

static nm_mat4 mix_matrices(const nm_mat4 *a, const nm_mat4 *b, float factor) {
    nm_float3 translation[2], scale[2];
    nm_quat rotation[2];
    nm_mat4_decompose(a, &translation[0], &rotation[0], &scale[0]);
    nm_mat4_decompose(b, &translation[1], &rotation[1], &scale[1]);
    return nm_mat4_compose(nm_lerp(translation[0], translation[1], factor),
                           nm_quat_slerp(rotation[0], rotation[1], factor), nm_lerp(scale[0], scale[1], factor));
}

// Between two values, whole numbers blend as floats: those of a vector lose each term's fraction, and the rest round.
static void mix_whole_pair(const mixing *m, nm_type type, size_t index, nm_int2 pair, float factor) {
    size_t count = number_count(type);
    for (size_t n = 0; n < count; n++) {
        float a = read_number(type, m->source, pair.x * count + n) * (1 - factor);
        float b = read_number(type, m->source, pair.y * count + n) * factor;
        double whole = count == 2 ? (double)truncf(a) + truncf(b) : roundf(a + b);
        write_number(type, m->out, index * count + n, &(blend){{(float)whole}, {whole}}, 0);
    }
}

NM_INLINE void mix_pair(const mixing *m, nm_type type, int i) {
    nm_int2 pair = m->pairs[i];
    float factor = m->weights ? m->weights[i] : 0.5f;
    if (type == NM_ROTATION) {
        const nm_quat *source = m->source;
        ((nm_quat *)m->out)[i] = nm_quat_slerp(source[pair.x], source[pair.y], factor);
    } else if (type == NM_MATRIX) {
        const nm_mat4 *source = m->source;
        ((nm_mat4 *)m->out)[i] = mix_matrices(&source[pair.x], &source[pair.y], factor);
    } else if (is_wide(type) || type == NM_SHORT2 || type == NM_BYTE_COLOR) {
        mix_whole_pair(m, type, i, pair, factor);
    } else {
        blend sum = {0};
        add_element(&sum, type, m->source, pair.x, 1 - factor);
        add_element(&sum, type, m->source, pair.y, factor);
        write_element(m->out, type, i, &sum);
    }
}

NM_INLINE void mix_triple(const mixing *m, nm_type type, int i) {
    const float *weights = m->weights + 3 * (size_t)i;
    blend sum = {0};
    add_element(&sum, type, m->source, m->triples[i].x, weights[0]);
    add_element(&sum, type, m->source, m->triples[i].y, weights[1]);
    add_element(&sum, type, m->source, m->triples[i].z, weights[2]);
    write_element(m->out, type, i, &sum);
}

NM_INLINE void mix_range_as(const mixing *m, nm_type type, int begin, int end) {
    for (int i = begin; i < end; i++) {
        if (m->pairs)
            mix_pair(m, type, i);
        else if (m->triples)
            mix_triple(m, type, i);
        else if (m->equal_shares)
            mix_shares(m, type, i);
        else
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

bool nm_mix_triples(nm_ctx *ctx, void *out, nm_type type, const void *source, const nm_int3 *triples,
                    const nm_float3 *weights, int count) {
    return mix(ctx, &(mixing){out, type, source, .triples = triples, .weights = (const float *)weights}, count);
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

void nm_mix_four(void *out, nm_type type, const void *source, const int32_t indices[4], const float weights[4]) {
    if (type == NM_MATRIX) {
        *(nm_mat4 *)out = mix_four_matrices(source, indices, weights);
        return;
    }
    blend sum = {0};
    for (int i = 0; i < 4; i++)
        add_element(&sum, type, source, indices[i], weights[i]);
    // Whole numbers blend as floats, and those of a vector lose their fraction.
    for (int n = 0, count = number_count(type); n < count && (is_wide(type) || type == NM_SHORT2); n++) {
        float number = 0;
        for (int i = 0; i < 4; i++)
            number += read_number(type, source, (size_t)indices[i] * count + n) * weights[i];
        sum.wide[n] = sum.numbers[n] = count == 2 ? truncf(number) : number;
    }
    write_element(out, type, 0, &sum);
}
