#include "proto/gltf/packing.h"

#include "core/base/enclosure.h"
#include "core/base/parallel.h"

#include <meshoptimizer.h>

enum { BYTE = 5120, SHORT = 5122, UNSIGNED_SHORT = 5123, UNSIGNED_INT = 5125, FLOAT = 5126 };
// The exponential filter holds a float as a signed mantissa of 24 bits, under an exponent of 8.
enum { MANTISSA_BITS = 24, MOST_EXPONENT = 100 };

// The specification requires this version, which is not the default of every release of the library.
__attribute__((constructor)) static void choose_versions(void) {
    meshopt_encodeVertexVersion(0);
    meshopt_encodeIndexVersion(1);
}

bool nm_gltf_snap(nm_ctx *ctx, nm_gltf_precision *out, float *values, int count, int components, int bits,
                  bool is_absolute) {
    double extent = is_absolute, reach = 0;
    size_t total = (size_t)count * (size_t)components;
    for (int axis = 0; axis < components && count > 0; axis++) {
        float low = INFINITY, high = -INFINITY;
        for (size_t i = (size_t)axis; i < total; i += (size_t)components)
            low = NM_MIN(low, values[i]), high = NM_MAX(high, values[i]);
        extent = is_absolute ? extent : fmax(extent, (double)high - low);
        reach = fmax(reach, fmaxf(high, -low));
        NM_TRY(nm_poll(ctx));
    }
    int exponent = extent > 0 ? ilogb(extent) - bits : INT32_MIN;
    // Where the mantissa or the exponent would not fit, the floats stay as they are.
    if (exponent < -MOST_EXPONENT || exponent > MOST_EXPONENT ||
        ldexp(reach, -exponent) >= (1 << (MANTISSA_BITS - 1)) - 1)
        return true;
    *out = (nm_gltf_precision){NM_GLTF_STEPS, exponent};
    float step = ldexpf(1, exponent), steps = ldexpf(1, -exponent);
    for (size_t i = 0; i < total && nm_poll_at(ctx, (int64_t)i); i++)
        values[i] = rintf(values[i] * steps) * step + 0;
    return !nm_failed(ctx);
}

typedef struct quantising_job {
    void *out;
    const float *values;
    size_t components;
    int exponent;
} quantising_job;

static void pack_steps(void *data, int begin, int end) {
    const quantising_job job = *(const quantising_job *)data;
    float steps = ldexpf(1, -job.exponent);
    for (size_t i = begin * job.components; i < end * job.components; i++)
        ((uint32_t *)job.out)[i] = ((uint32_t)(int32_t)(job.values[i] * steps) & ((1U << MANTISSA_BITS) - 1)) |
                                   (uint32_t)job.exponent << MANTISSA_BITS;
}

static void pack_directions(void *data, int begin, int end) {
    const quantising_job job = *(const quantising_job *)data;
    for (size_t i = begin; i < (size_t)end; i++) {
        const float padded[] = {job.values[3 * i], job.values[3 * i + 1], job.values[3 * i + 2], 0};
        meshopt_encodeFilterOct((int8_t *)job.out + 4 * i, 1, 4, 8, padded);
    }
}

static void pack_fractions(void *data, int begin, int end) {
    const quantising_job job = *(const quantising_job *)data;
    for (size_t i = begin * job.components; i < end * job.components; i++)
        ((uint16_t *)job.out)[i] = (uint16_t)rintf(job.values[i] * UINT16_MAX);
}

static void pack_rotations(void *data, int begin, int end) {
    const quantising_job job = *(const quantising_job *)data;
    meshopt_encodeFilterQuat((int16_t *)job.out + 4 * (size_t)begin, (size_t)(end - begin), 8, 16,
                             job.values + 4 * (size_t)begin);
}

static bool quantise(nm_gltf *gltf, nm_gltf_stored *array, const nm_gltf_accessor *accessor) {
    static const struct {
        nm_range_task *pack;
        size_t stride; // 0 for that of the floats
        int component_type;
        const char *filter;
    } forms[] = {[NM_GLTF_STEPS] = {pack_steps, 0, FLOAT, "EXPONENTIAL"},
                 [NM_GLTF_DIRECTIONS] = {pack_directions, 4, BYTE, "OCTAHEDRAL"},
                 [NM_GLTF_FRACTIONS] = {pack_fractions, 8, UNSIGNED_SHORT},
                 [NM_GLTF_ROTATIONS] = {pack_rotations, 8, SHORT, "QUATERNION"}};
    nm_gltf_form form = accessor->precision.form;
    array->stride = forms[form].stride ? forms[form].stride : array->stride;
    array->component_type = forms[form].component_type;
    array->normalized = array->component_type != FLOAT;
    array->filter = forms[form].filter;
    gltf->uses[NM_GLTF_QUANTIZATION] |= form == NM_GLTF_DIRECTIONS;
    quantising_job job = {nm_alloc(gltf->ctx, accessor->count, array->stride), accessor->data,
                          nm_types[accessor->type].components, accessor->precision.exponent};
    nm_release(array->data);
    return (array->data = job.out) && nm_parallel_for(gltf->ctx, accessor->count, NM_GRAIN, forms[form].pack, &job);
}

typedef struct encoding {
    nm_gltf_stored *array;
    const nm_gltf_accessor *accessor;
    uint8_t *packed;
    size_t room;
} encoding;

// These three functions of the library neither allocate nor throw.
static void encode(void *data) {
    const encoding job = *(const encoding *)data;
    nm_gltf_stored *array = job.array;
    size_t count = (size_t)job.accessor->count;
    array->size = job.accessor->type != NM_NONE
                      ? meshopt_encodeVertexBuffer(job.packed, job.room, array->data, count, array->stride)
                  : job.accessor->is_triangles ? meshopt_encodeIndexBuffer(job.packed, job.room, array->data, count)
                                               : meshopt_encodeIndexSequence(job.packed, job.room, array->data, count);
}

static bool compress(nm_gltf *gltf, nm_gltf_stored *array, const nm_gltf_accessor *accessor) {
    size_t count = (size_t)accessor->count;
    bool is_indices = accessor->type == NM_NONE;
    size_t room = !is_indices              ? meshopt_encodeVertexBufferBound(count, array->stride)
                  : accessor->is_triangles ? meshopt_encodeIndexBufferBound(count, INT32_MAX)
                                           : meshopt_encodeIndexSequenceBound(count, INT32_MAX);
    NM_AUTO uint8_t *packed = NM_NEW(gltf->ctx, uint8_t, (int64_t)room);
    nm_enclosed_work work = {encode, &(encoding){array, accessor, packed, room}, count <= NM_GRAIN};
    NM_TRY(packed && nm_run_enclosed(gltf->ctx, &(nm_enclosure){0}, work));
    array->mode = !is_indices ? "ATTRIBUTES" : accessor->is_triangles ? "TRIANGLES" : "INDICES";
    nm_release(array->data);
    gltf->uses[NM_GLTF_MESHOPT] = true;
    return (array->data = nm_alloc_copy(gltf->ctx, packed, (int64_t)array->size, 1)) != NULL;
}

bool nm_gltf_store(nm_gltf *gltf, nm_gltf_stored *out, const nm_gltf_accessor *accessor) {
    bool is_indices = accessor->type == NM_NONE;
    size_t stride = is_indices ? accessor->index_size : nm_type_size(accessor->type);
    int index_type = stride == sizeof(uint16_t) ? UNSIGNED_SHORT : UNSIGNED_INT;
    *out = (nm_gltf_stored){nm_retain(accessor->data), (size_t)accessor->count * stride, stride,
                            is_indices ? index_type : FLOAT};
    if (gltf->options->compression == NM_GLTF_UNCOMPRESSED)
        return true;
    bool quantises = gltf->options->compression == NM_GLTF_QUANTISED && accessor->precision.form != NM_GLTF_FLOATS;
    return (!quantises || quantise(gltf, out, accessor)) && compress(gltf, out, accessor);
}
