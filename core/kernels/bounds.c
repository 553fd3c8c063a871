#include "core/kernels/bounds.h"

#include "core/base/parallel.h"
#include "core/geometry/curves.h"

static const nm_bounds EMPTY = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

// Of points and curves that have none. For curves it is not what the Radius node reads.
static const float DEFAULT_RADIUS = 0.01f;

static inline nm_bounds merged(nm_bounds a, nm_bounds b) {
    return (nm_bounds){{NM_MIN(a.min.x, b.min.x), NM_MIN(a.min.y, b.min.y), NM_MIN(a.min.z, b.min.z)},
                       {NM_MAX(a.max.x, b.max.x), NM_MAX(a.max.y, b.max.y), NM_MAX(a.max.z, b.max.z)}};
}

static inline nm_bounds padded(nm_bounds bounds, float radius) {
    nm_float3 padding = {radius, radius, radius};
    return (nm_bounds){nm_sub(bounds.min, padding), nm_add(bounds.max, padding)};
}

typedef struct bounds_job {
    nm_bounds *partial;
    const nm_float3 *positions;
    const float *radii; // or NULL
} bounds_job;

static void bound_range(void *data, int begin, int end) {
    const bounds_job *job = data;
    nm_bounds bounds = EMPTY;
    for (int i = begin; i < end; i++) {
        nm_bounds point = {job->positions[i], job->positions[i]};
        bounds = merged(bounds, job->radii ? padded(point, job->radii[i]) : point);
    }
    job->partial[begin / NM_GRAIN] = bounds;
}

static bool bound_points(nm_ctx *ctx, nm_bounds *out, const nm_float3 *positions, const float *radii, int count) {
    int ranges = nm_range_count(count, NM_GRAIN);
    NM_AUTO nm_bounds *partial = NM_NEW(ctx, nm_bounds, ranges);
    NM_TRY(partial && nm_parallel_for(ctx, count, NM_GRAIN, bound_range, &(bounds_job){partial, positions, radii}));
    // Blender starts from the bare first point, which shows only where radii are negative.
    *out = merged(EMPTY, (nm_bounds){positions[0], positions[0]});
    for (int i = 0; i < ranges; i++)
        *out = merged(*out, partial[i]);
    return true;
}

static bool bound_curves(nm_ctx *ctx, nm_bounds *out, const nm_curves *curves, const float *radii) {
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(ctx, curves);
    NM_AUTO const nm_float3 *positions = nm_evaluated_positions(ctx, curves);
    NM_AUTO const float *evaluated_radii = radii ? nm_interpolate_to_evaluated(ctx, curves, NM_FLOAT, radii) : NULL;
    NM_TRY(offsets && positions && (evaluated_radii || !radii));
    return bound_points(ctx, out, positions, evaluated_radii, offsets[curves->size[NM_CURVE]]);
}

bool nm_geometry_bounds(nm_ctx *ctx, nm_bounds *out, const nm_geometry *geometry, bool use_radius) {
    *out = EMPTY;
    for (nm_kind kind = 0; kind < NM_INSTANCES; kind++) {
        const nm_component *part = nm_part(geometry, kind);
        if (!part)
            continue;
        bool is_thick = use_radius && kind != NM_MESH;
        const nm_attribute *radius = is_thick ? nm_attribute_find(part, "radius") : NULL;
        const float *radii = radius && !radius->single ? radius->data : NULL;
        float padding = radius && radius->single ? *(const float *)radius->single : DEFAULT_RADIUS;
        nm_bounds bounds;
        NM_TRY(kind == NM_CURVES ? bound_curves(ctx, &bounds, part, radii)
                                 : bound_points(ctx, &bounds, nm_positions(part), radii, part->size[NM_POINT]));
        *out = merged(*out, is_thick && !radii ? padded(bounds, padding) : bounds);
    }
    return true;
}
