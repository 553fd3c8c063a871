#include "core/kernels/surface_samples.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/geometry/mix.h"
#include "core/geometry/normal_math.h"
#include "core/kernels/hash.h"
#include "core/kernels/random_sequence.h"

enum { SAMPLE_GRAIN = NM_GRAIN / 4 };

typedef struct sampling {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    const nm_int3 *corners; // of the triangles
    int triangle_count;
    float density;
    const float *factors;
    uint32_t seed;
    int32_t *offsets; // of each triangle's samples
    const nm_surface_samples *samples;
} sampling;

NM_INLINE nm_mat3 triangle_points(const sampling *s, int triangle) {
    const nm_float3 *positions = nm_positions(s->mesh);
    const int32_t *verts = s->mesh->corner_verts;
    nm_int3 corners = s->corners[triangle];
    return (nm_mat3){positions[verts[corners.x]], positions[verts[corners.y]], positions[verts[corners.z]]};
}

NM_INLINE nm_float3 positive_factors(const float *factors, nm_int3 corners) {
    return (nm_float3){NM_MAX(0, factors[corners.x]), NM_MAX(0, factors[corners.y]), NM_MAX(0, factors[corners.z])};
}

NM_INLINE nm_sequence triangle_sequence(const sampling *s, int triangle) {
    return nm_sequence_from(nm_hash2((uint32_t)triangle, s->seed));
}

// A sequence's first number rounds the expected count up or down.
static void count_samples(void *data, int begin, int end) {
    const sampling *s = data;
    for (int triangle = begin; triangle < end; triangle++) {
        nm_mat3 points = triangle_points(s, triangle);
        float expected = nm_length(nm_triangle_vector(points.x, points.y, points.z)) * 0.5f * s->density;
        if (s->factors) {
            nm_float3 factors = positive_factors(s->factors, s->corners[triangle]);
            expected *= (factors.x + factors.y + factors.z) / 3;
        }
        if (!(expected > 0) || isinf(expected))
            expected = 0;
        int32_t whole = nm_int_from_float(expected);
        if (whole < 0) {
            nm_refuse(s->ctx, NM_LIMIT_ELEMENTS, "One triangle would get %.3g points; lower the density.", expected);
            return;
        }
        nm_sequence sequence = triangle_sequence(s, triangle);
        s->offsets[triangle] = whole + (expected - (float)whole > nm_sequence_next(&sequence));
    }
}

// A point of the unit square, folded onto its lower half.
NM_INLINE nm_float3 random_weights(nm_sequence *sequence) {
    float u = nm_sequence_next(sequence), v = nm_sequence_next(sequence);
    // Either case is as likely, so a branch would be a guess.
    float flip = (float)(u + v > 1);
    u = fabsf(flip - u);
    v = fabsf(flip - v);
    return (nm_float3){u, v, 1 - u - v};
}

// The range is one of samples, so that threads share even a single large triangle.
static void place_samples(void *data, int begin, int end) {
    const sampling *s = data;
    for (int i = begin, triangle = nm_group_containing(s->offsets, s->triangle_count, begin); i < end; triangle++) {
        int stop = NM_MIN(s->offsets[triangle + 1], end);
        if (i == stop)
            continue;
        nm_mat3 points = triangle_points(s, triangle);
        nm_sequence sequence = triangle_sequence(s, triangle);
        nm_sequence_skip(&sequence, 1 + 2 * (uint64_t)(i - s->offsets[triangle]));
        for (; i < stop; i++) {
            s->samples->triangles[i] = triangle;
            nm_float3 weights = s->samples->weights[i] = random_weights(&sequence);
            s->samples->positions[i] = nm_mat3_apply(&points, weights);
        }
    }
}

static void destroy_samples(void *block) {
    const nm_surface_samples *samples = block;
    nm_release(samples->triangles);
    nm_release(samples->weights);
    nm_release(samples->positions);
}

nm_surface_samples *nm_sample_surface(nm_ctx *ctx, const nm_mesh *mesh, float density, const float *factors,
                                      uint32_t seed) {
    int triangle_count = nm_first_triangle(mesh, mesh->size[NM_FACE]);
    NM_AUTO const nm_int3 *corners = nm_corner_triangles(ctx, mesh);
    NM_AUTO int32_t *offsets = NM_NEW(ctx, int32_t, (int64_t)triangle_count + 1);
    NM_AUTO nm_surface_samples *samples = nm_alloc_object(ctx, sizeof *samples, destroy_samples);
    sampling s = {ctx, mesh, corners, triangle_count, density, factors, seed, offsets, samples};
    NM_TRY(corners && offsets && samples && nm_parallel_for(ctx, triangle_count, SAMPLE_GRAIN, count_samples, &s));
    NM_TRY(nm_sizes_to_offsets(ctx, offsets, triangle_count, "points"));
    samples->count = offsets[triangle_count];
    NM_TRY(samples->positions = NM_NEW(ctx, nm_float3, samples->count));
    NM_TRY(samples->weights = NM_NEW(ctx, nm_float3, samples->count));
    NM_TRY(samples->triangles = NM_NEW(ctx, int32_t, samples->count));
    NM_TRY(nm_parallel_for(ctx, samples->count, SAMPLE_GRAIN, place_samples, &s));
    return NM_TAKE(samples);
}

static uint32_t hash_weights(nm_float3 weights) {
    return nm_hash3(nm_float_bits(weights.x), nm_float_bits(weights.y), nm_float_bits(weights.z));
}

typedef struct per_sample {
    const nm_surface_samples *samples;
    void *out;
    const nm_int3 *corners;
    const void *by_corner;
} per_sample;

static void draw_range(void *data, int begin, int end) {
    const per_sample *job = data;
    bool *kept = job->out;
    for (int i = begin; i < end; i++) {
        if (!kept[i])
            continue;
        nm_float3 weights = job->samples->weights[i];
        float odds = nm_dot(positive_factors(job->by_corner, job->corners[job->samples->triangles[i]]), weights);
        kept[i] = !(nm_hash_to_unit(hash_weights(weights)) > odds);
    }
}

bool nm_draw_samples(nm_ctx *ctx, bool *kept, const nm_surface_samples *samples, const nm_mesh *mesh,
                     const float *odds) {
    NM_AUTO const nm_int3 *corners = nm_corner_triangles(ctx, mesh);
    per_sample job = {samples, kept, corners, odds};
    return corners && nm_parallel_for(ctx, samples->count, SAMPLE_GRAIN, draw_range, &job);
}

bool nm_drop_samples(nm_ctx *ctx, nm_surface_samples *samples, const bool *kept) {
    for (int i = samples->count - 1; i >= 0; i--) {
        NM_TRY(nm_poll_at(ctx, i));
        if (kept[i])
            continue;
        int last = --samples->count;
        samples->triangles[i] = samples->triangles[last];
        samples->weights[i] = samples->weights[last];
        samples->positions[i] = samples->positions[last];
    }
    return true;
}

static void find_faces(void *data, int begin, int end) {
    const per_sample *job = data;
    for (int i = begin; i < end; i++)
        ((int32_t *)job->out)[i] = ((const int32_t *)job->by_corner)[job->corners[job->samples->triangles[i]].x];
}

static void find_triples(void *data, int begin, int end) {
    const per_sample *job = data;
    const int32_t *verts = job->by_corner;
    for (int i = begin; i < end; i++) {
        nm_int3 corners = job->corners[job->samples->triangles[i]];
        ((nm_int3 *)job->out)[i] = verts ? (nm_int3){verts[corners.x], verts[corners.y], verts[corners.z]} : corners;
    }
}

void *nm_values_at_samples(nm_ctx *ctx, const nm_surface_samples *samples, const nm_mesh *mesh, nm_domain domain,
                           nm_type type, const void *values) {
    int count = samples->count;
    NM_AUTO const nm_int3 *corners = nm_corner_triangles(ctx, mesh);
    NM_AUTO void *sources = nm_alloc(ctx, count, domain == NM_FACE ? sizeof(int32_t) : sizeof(nm_int3));
    NM_TRY(corners && sources);
    per_sample job = {samples, sources, corners, domain == NM_POINT ? mesh->corner_verts : NULL};
    if (domain == NM_FACE) {
        NM_AUTO const int32_t *faces = job.by_corner = nm_element_owners(ctx, mesh);
        NM_TRY(faces && nm_parallel_for(ctx, count, NM_GRAIN, find_faces, &job));
        return nm_array_gathered(ctx, type, values, sources, count);
    }
    NM_AUTO void *out = nm_alloc(ctx, count, nm_type_size(type));
    NM_TRY(out && nm_parallel_for(ctx, count, NM_GRAIN, find_triples, &job));
    NM_TRY(nm_mix_triples(ctx, out, type, values, sources, samples->weights, count));
    return NM_TAKE(out);
}

static void hash_ids(void *data, int begin, int end) {
    const per_sample *job = data;
    for (int i = begin; i < end; i++)
        ((uint32_t *)job->out)[i] = nm_hash2(hash_weights(job->samples->weights[i]), job->samples->triangles[i]);
}

int32_t *nm_sample_ids(nm_ctx *ctx, const nm_surface_samples *samples) {
    NM_AUTO int32_t *ids = NM_NEW(ctx, int32_t, samples->count);
    NM_TRY(ids && nm_parallel_for(ctx, samples->count, SAMPLE_GRAIN, hash_ids, &(per_sample){samples, ids}));
    return NM_TAKE(ids);
}
