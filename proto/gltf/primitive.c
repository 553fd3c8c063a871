#include "proto/gltf/primitive.h"

#include "core/base/parallel.h"

static nm_gltf_box enclose(nm_gltf_box a, nm_float3 low, nm_float3 high) {
    nm_float3 least = a.corners[0], greatest = a.corners[1];
    return (nm_gltf_box){{{NM_MIN(least.x, low.x), NM_MIN(least.y, low.y), NM_MIN(least.z, low.z)},
                          {NM_MAX(greatest.x, high.x), NM_MAX(greatest.y, high.y), NM_MAX(greatest.z, high.z)}}};
}

nm_gltf_box nm_gltf_enclose(const nm_gltf_box *boxes, int count) {
    nm_gltf_box bounds = boxes[0];
    for (int i = 1; i < count; i++)
        bounds = enclose(bounds, boxes[i].corners[0], boxes[i].corners[1]);
    return bounds;
}

typedef struct position_job {
    nm_float3 *out; // NULL without `elements`
    const nm_float3 *source;
    const int32_t *elements;
    nm_gltf_box *boxes; // of each range
} position_job;

static void gather_and_measure(void *data, int begin, int end) {
    const position_job job = *(const position_job *)data;
    nm_gltf_box bounds = {{{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}}};
    for (int i = begin; i < end; i++) {
        nm_float3 position = job.source[job.elements ? job.elements[i] : i];
        if (job.out)
            job.out[i] = position;
        bounds = enclose(bounds, position, position);
    }
    job.boxes[begin / NM_GRAIN] = bounds;
}

static int add_array(nm_gltf *gltf, const nm_gltf_channel *channel, const void *values, int count,
                     const nm_gltf_box *bounds) {
    return nm_gltf_add_accessor(gltf, &(nm_gltf_accessor){values, count, channel->type, .target = NM_GLTF_VERTICES,
                                                          .bounds = bounds ? bounds->corners : NULL,
                                                          .precision = channel->precision});
}

static int add_positions(nm_gltf *gltf, const nm_gltf_channel *channel, const int32_t *elements, int count) {
    const nm_float3 *source = channel->values;
    int ranges = nm_range_count(count, NM_GRAIN);
    NM_AUTO nm_gltf_box *boxes = NM_NEW(gltf->ctx, nm_gltf_box, ranges);
    NM_AUTO nm_float3 *gathered = elements ? NM_NEW(gltf->ctx, nm_float3, count) : NULL;
    position_job job = {gathered, source, elements, boxes};
    if (nm_failed(gltf->ctx) || !nm_parallel_for(gltf->ctx, count, NM_GRAIN, gather_and_measure, &job))
        return NM_GLTF_NONE;
    nm_gltf_box bounds = nm_gltf_enclose(boxes, ranges);
    return add_array(gltf, channel, elements ? gathered : source, count, &bounds);
}

static int add_values(nm_gltf *gltf, const nm_gltf_channel *channel, const int32_t *elements, int count) {
    NM_AUTO const void *values = elements
                                     ? nm_array_gathered(gltf->ctx, channel->type, channel->values, elements, count)
                                     : nm_retain(channel->values);
    return add_array(gltf, channel, values, count, NULL);
}

typedef struct narrowing_job {
    uint16_t *out;
    const int32_t *indices;
} narrowing_job;

static void narrow_indices(void *data, int begin, int end) {
    const narrowing_job job = *(const narrowing_job *)data;
    for (int i = begin; i < end; i++)
        job.out[i] = (uint16_t)job.indices[i];
}

static int add_indices(nm_gltf *gltf, const nm_gltf_primitive *primitive) {
    nm_gltf_accessor accessor = {primitive->indices, (int)primitive->index_count, .index_size = sizeof(int32_t),
                                 .target = NM_GLTF_INDICES, .is_triangles = primitive->mode == NM_GLTF_TRIANGLES};
    // Compressed, narrow indices would be no smaller.
    if (primitive->vertex_count > NM_GLTF_SHORT_VERTICES || gltf->options->compression != NM_GLTF_UNCOMPRESSED)
        return nm_gltf_add_accessor(gltf, &accessor);
    NM_AUTO uint16_t *narrow = NM_NEW(gltf->ctx, uint16_t, accessor.count);
    narrowing_job job = {narrow, primitive->indices};
    if (!narrow || !nm_parallel_for(gltf->ctx, accessor.count, 4 * NM_GRAIN, narrow_indices, &job))
        return NM_GLTF_NONE;
    accessor.data = narrow;
    accessor.index_size = sizeof *narrow;
    return nm_gltf_add_accessor(gltf, &accessor);
}

// Refuses what cannot fit before any of it is built.
static bool check_room(nm_gltf *gltf, const nm_gltf_primitive *primitive) {
    uint64_t bytes = nm_sink_size(&gltf->buffer) + (uint64_t)primitive->index_count * sizeof(uint16_t);
    for (int i = 0; i < primitive->channels->count; i++)
        bytes += (uint64_t)primitive->vertex_count * nm_type_size(primitive->channels->items[i].type);
    return nm_gltf_check_size(gltf->ctx, bytes);
}

bool nm_gltf_add_primitive(nm_gltf *gltf, const nm_gltf_primitive *primitive) {
    if (primitive->vertex_count == 0)
        return true;
    NM_TRY(check_room(gltf, primitive));
    nm_json_writer *json = &gltf->meshes.json;
    nm_json_open(json, NULL, '{');
    nm_json_open(json, "attributes", '{');
    for (int i = 0; i < primitive->channels->count; i++) {
        const nm_gltf_channel *channel = &primitive->channels->items[i];
        const int32_t *elements = primitive->elements[channel->domain];
        int count = primitive->vertex_count;
        int accessor = i > 0               ? add_values(gltf, channel, elements, count)
                       : primitive->bounds ? add_array(gltf, channel, channel->values, count, primitive->bounds)
                                           : add_positions(gltf, channel, elements, count);
        NM_TRY(accessor != NM_GLTF_NONE);
        nm_json_int(json, channel->semantic, accessor);
    }
    nm_json_close(json, '}');
    if (primitive->indices)
        nm_json_int(json, "indices", add_indices(gltf, primitive));
    if (primitive->material != NM_GLTF_NONE)
        nm_json_int(json, "material", primitive->material);
    if (primitive->mode != NM_GLTF_TRIANGLES)
        nm_json_int(json, "mode", primitive->mode);
    nm_json_close(json, '}');
    return nm_poll(gltf->ctx);
}
