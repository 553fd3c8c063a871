#include "proto/gltf/encodings.h"

#include "core/base/parallel.h"

typedef struct encoding_job {
    nm_gltf *gltf;
    void *out;
    const void *source;
    size_t width; // floats in an element
} encoding_job;

static void encode_positions(void *data, int begin, int end) {
    const encoding_job job = *(const encoding_job *)data;
    for (int i = begin; i < end; i++) {
        nm_float3 a = ((const nm_float3 *)job.source)[i];
        if (!isfinite(a.x + a.y + a.z))
            a = (nm_float3){nm_gltf_finite(job.gltf, a.x), nm_gltf_finite(job.gltf, a.y),
                            nm_gltf_finite(job.gltf, a.z)};
        ((nm_float3 *)job.out)[i] = nm_y_up(a);
    }
}

// Up, for a vector that has no direction.
static nm_float3 unit_or_up(nm_float3 a) {
    double length = sqrt((double)a.x * a.x + (double)a.y * a.y + (double)a.z * a.z);
    if (length == 0 || !isfinite(length))
        return (nm_float3){0, 0, 1};
    return (nm_float3){(float)(a.x / length), (float)(a.y / length), (float)(a.z / length)};
}

static void encode_normals(void *data, int begin, int end) {
    const encoding_job job = *(const encoding_job *)data;
    for (int i = begin; i < end; i++) {
        nm_float3 normal = ((const nm_float3 *)job.source)[i];
        if (!(fabsf(nm_dot(normal, normal) - 1) < 1e-5f))
            normal = unit_or_up(normal);
        // Adding zero turns -0 into 0, so that equal normals have equal bytes.
        ((nm_float3 *)job.out)[i] = nm_y_up(nm_add(normal, (nm_float3){0, 0, 0}));
    }
}

static void encode_uvs(void *data, int begin, int end) {
    const encoding_job job = *(const encoding_job *)data;
    for (int i = begin; i < end; i++) {
        nm_float2 uv = ((const nm_float2 *)job.source)[i];
        ((nm_float2 *)job.out)[i] = (nm_float2){nm_gltf_finite(job.gltf, uv.x), 1 - nm_gltf_finite(job.gltf, uv.y)};
    }
}

static void encode_colors(void *data, int begin, int end) {
    const encoding_job job = *(const encoding_job *)data;
    for (size_t i = begin * job.width; i < end * job.width; i++)
        ((float *)job.out)[i] = nm_gltf_clamp(((const float *)job.source)[i], 1);
}

static void encode_as_is(void *data, int begin, int end) {
    const encoding_job job = *(const encoding_job *)data;
    for (size_t i = begin * job.width; i < end * job.width; i++)
        ((float *)job.out)[i] = nm_gltf_finite(job.gltf, ((const float *)job.source)[i]);
}

const void *nm_gltf_encode(nm_gltf *gltf, nm_gltf_encoding encoding, nm_type type, const void *values, int count) {
    static nm_range_task *const tasks[] = {[NM_GLTF_AS_POSITION] = encode_positions,
                                           [NM_GLTF_AS_NORMAL] = encode_normals,
                                           [NM_GLTF_AS_UV] = encode_uvs,
                                           [NM_GLTF_AS_COLOR] = encode_colors,
                                           [NM_GLTF_AS_IS] = encode_as_is};
    NM_AUTO void *out = nm_alloc(gltf->ctx, count, nm_type_size(type));
    encoding_job job = {gltf, out, values, nm_types[type].components};
    NM_TRY(out && nm_parallel_for(gltf->ctx, count, NM_GRAIN, tasks[encoding], &job));
    return NM_TAKE(out);
}
