// Gregory patches are those of Loop, Schaefer, Ni and Castaño, "Approximating Subdivision Surfaces with Gregory Patches
// for Hardware Tessellation" (2009).
#include "core/kernels/surface_sampling.h"

#include "core/kernels/subdivide_layout.h"

#include <string.h>

typedef float point __attribute__((vector_size(16), aligned(4)));

typedef struct sampler {
    const nm_surface_sampling *how;
    nm_float3 *positions; // one of these two
    nm_float2 *uvs;
    point *row;
    point *spline_weights; // for each step of a whole edge
} sampler;

NM_INLINE point weigh(const point *points, int stride, point weights) {
    return points[0] * weights[0] + points[stride] * weights[1] + points[2 * stride] * weights[2] +
           points[3 * stride] * weights[3];
}

static point bezier_weights(float t) {
    float s = 1 - t;
    return (point){s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t};
}

static point spline_weights(float t) {
    float s = 1 - t;
    return (point){s * s * s, (3 * t - 6) * t * t + 4, (3 * s - 6) * s * s + 4, t * t * t} / 6;
}

// A control point of the refined spline lies off the limit by a sixth of its second difference.
NM_INLINE point weights_at(const sampler *job, const nm_surface_patch *patch, int step, int stride) {
    point weights = job->spline_weights[step * stride];
    if (job->how->rules->limit_surface)
        return weights;
    float width = 1 / (float)patch->cells, t = (float)step * width;
    return weights - (point){1 - t, 3 * t - 2, 1 - 3 * t, t} * (width * width / 6);
}

static void extend_past_boundary(point *p, unsigned boundary) {
    static const struct { int first, along, inwards; } sides[] = {{0, 1, 4}, {3, 4, -1}, {12, 1, -4}, {0, 4, 1}};
    for (int side = 0; side < 4; side++) {
        for (int i = 0; i < 4 && (boundary >> side & 1); i++) {
            point *beyond = p + sides[side].first + i * sides[side].along;
            *beyond = 2 * beyond[sides[side].inwards] - beyond[2 * sides[side].inwards];
        }
    }
}

NM_INLINE point between(point a, float share_a, point b, float share_b) {
    return share_a + share_b > 0 ? (a * share_a + b * share_b) / (share_a + share_b) : a;
}

// Each corner has its own point, those along its two edges, and two inner ones.
static point gregory_at(const point *p, float u, float v) {
    const point net[4][4] = {
        {p[0], p[1], p[7], p[5]},
        {p[2], between(p[3], u, p[4], v), between(p[8], v, p[9], 1 - u), p[6]},
        {p[16], between(p[18], 1 - v, p[19], u), between(p[13], 1 - u, p[14], 1 - v), p[12]},
        {p[15], p[17], p[11], p[10]},
    };
    point across = bezier_weights(u), rows[4];
    for (int i = 0; i < 4; i++)
        rows[i] = weigh(net[i], 1, across);
    return weigh(rows, 1, bezier_weights(v));
}

static void sample_row(const sampler *job, const nm_surface_patch *patch, const point *p, int row) {
    float width = 1 / (float)patch->cells, v = (float)row * width;
    if (patch->basis == NM_B_SPLINE) {
        int stride = (1 << job->how->rules->level) >> __builtin_ctz(patch->cells);
        point up = weights_at(job, patch, row, stride);
        const point curve[] = {weigh(p, 4, up), weigh(p + 1, 4, up), weigh(p + 2, 4, up), weigh(p + 3, 4, up)};
        for (int column = patch->first_column; column <= patch->last_column; column++)
            job->row[column] = weigh(curve, 1, weights_at(job, patch, column, stride));
        return;
    }
    for (int column = patch->first_column; column <= patch->last_column; column++) {
        float u = (float)column * width;
        job->row[column] = patch->basis == NM_GREGORY
                               ? gregory_at(p, u, v)
                               : weigh(p, 1, (point){(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v});
    }
}

NM_INLINE bool owns_vert(const nm_surface_sampling *how, const nm_patch *square, int x, int y) {
    bool right = x == square->segments, top = y == square->segments;
    if ((x > 0 && !right) || (y > 0 && !top))
        return nm_patch_owns_new_vert(square, how->edge_corners, x, y);
    int corner = square->first_corner + (top ? 3 - right : right ? 1 : square->own);
    return how->vert_corners[square->mesh->corner_verts[corner]] == corner;
}

static void write_positions(const sampler *job, const nm_surface_patch *patch, const nm_patch *square, int y) {
    for (int column = patch->first_column; column <= patch->last_column; column++) {
        if (owns_vert(job->how, square, patch->x + column, y))
            memcpy(job->positions + nm_patch_vert(square, patch->x + column, y), job->row + column, sizeof(nm_float3));
    }
}

static void write_uvs(const sampler *job, const nm_surface_patch *patch, const nm_patch *square, int y) {
    for (int column = patch->first_column; column <= patch->last_column; column++) {
        for (int corner = 0; corner < 4; corner++) {
            int left = patch->x + column - (corner == 1 || corner == 2), bottom = y - (corner >= 2);
            if (left >= 0 && bottom >= 0 && left < square->size && bottom < square->size)
                memcpy(job->uvs + 4 * (size_t)nm_patch_cell(square, left, bottom) + corner, job->row + column,
                       sizeof(nm_float2));
        }
    }
}

static point *refine_points(nm_ctx *ctx, const nm_surface_patches *set, const float *values, size_t width) {
    point *points = NM_NEW(ctx, point, (int64_t)set->control_count + set->sum_count);
    NM_TRY(points);
    for (int i = 0; i < set->control_count; i++) {
        const float *value = values + width * set->sources[i];
        points[i] = (point){value[0], value[1], width > 2 ? value[2] : 0};
    }
    for (int i = 0; i < set->sum_count; i++) {
        point sum = {0};
        for (int term = set->sum_offsets[i]; term < set->sum_offsets[i + 1]; term++)
            sum += points[set->terms[term].point] * set->terms[term].weight;
        points[set->control_count + i] = sum;
    }
    return points;
}

static bool sample(nm_ctx *ctx, sampler job, const nm_surface_patches *set, const float *values, int first_face) {
    static const int point_counts[] = {[NM_BILINEAR] = 4, [NM_B_SPLINE] = 16, [NM_GREGORY] = 20};
    int segments = 1 << job.how->rules->level;
    NM_AUTO point *points = refine_points(ctx, set, values, job.uvs ? 2 : 3);
    NM_AUTO point *scratch = NM_NEW(ctx, point, 2 * (segments + 1));
    NM_TRY(points && scratch);
    job.row = scratch;
    job.spline_weights = scratch + segments + 1;
    for (int step = 0; step <= segments; step++)
        job.spline_weights[step] = spline_weights((float)step / (float)segments);
    for (const nm_surface_patch *patch = set->patches; patch < set->patches + set->patch_count; patch++) {
        point own[20] = {0};
        for (int i = 0; i < point_counts[patch->basis]; i++)
            own[i] = points[set->patch_points[patch->first_point + i]];
        if (patch->basis == NM_B_SPLINE && patch->boundary)
            extend_past_boundary(own, patch->boundary);
        nm_patch square = nm_patch_of(job.how->mesh, segments, first_face + patch->face);
        square.own = patch->square;
        square.previous = (square.own + square.corners - 1) % square.corners;
        for (int row = patch->first_row; row <= patch->last_row; row++) {
            NM_TRY(row % 16 != 15 || nm_poll(ctx));
            sample_row(&job, patch, own, row);
            (job.uvs ? write_uvs : write_positions)(&job, patch, &square, patch->y + row);
        }
    }
    return true;
}

bool nm_sample_positions(nm_ctx *ctx, nm_float3 *out, const nm_surface_sampling *how, const nm_surface_patches *patches,
                         int first_face) {
    return sample(ctx, (sampler){how, .positions = out}, patches, (const float *)nm_positions(how->mesh), first_face);
}

bool nm_sample_uvs(nm_ctx *ctx, nm_float2 *out, const nm_float2 *uvs, const nm_surface_sampling *how,
                   const nm_surface_patches *patches, int first_face) {
    return sample(ctx, (sampler){how, .uvs = out}, patches, (const float *)uvs, first_face);
}

nm_float3 nm_b_spline_at(const nm_float3 points[4], float t) {
    point weights = spline_weights(t);
    nm_float3 sum = {0, 0, 0};
    for (int i = 0; i < 4; i++)
        sum = nm_add(sum, nm_scale(points[i], weights[i]));
    return sum;
}
