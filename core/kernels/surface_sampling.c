// Gregory patches are those of Loop, Schaefer, Ni and Castaño, "Approximating Subdivision Surfaces with Gregory Patches
// for Hardware Tessellation" (2009).
#include "core/kernels/surface_sampling.h"

#include "core/kernels/subdivide_layout.h"

#include <string.h>

typedef float point __attribute__((vector_size(16), aligned(4)));

typedef struct sampler {
    const nm_surface_sampling *how;
    void *out;
    bool are_uvs; // or else positions
    const nm_surface_patches *set;
    int first_face;
    const point *points;
    point *row;
    point (*weights)[20]; // for each column of a row, each in all lanes
} sampler;

static point spline_weights(float t) {
    float s = 1 - t;
    return (point){s * s * s, (3 * t - 6) * t * t + 4, (3 * s - 6) * s * s + 4, t * t * t} * (1.0f / 6);
}

static point bezier_weights(float t) {
    float s = 1 - t;
    return (point){s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t};
}

// A control point of the refined spline lies off the limit by a sixth of its second difference.
static point refined_weights(float t, float width) {
    return spline_weights(t) - (point){1 - t, 3 * t - 2, 1 - 3 * t, t} * (width * width / 6);
}

// Past a boundary the points go straight on, so their weights go to the two rows within.
static void weigh_spline(float out[16], point across, point up, unsigned boundary) {
    static const struct { int first, along, inwards; } sides[] = {{0, 1, 4}, {3, 4, -1}, {12, 1, -4}, {0, 4, 1}};
    for (int i = 0; i < 4; i++)
        ((point *)out)[i] = across * up[i];
    for (int side = 0; boundary >> side; side++) {
        for (int i = 0; i < 4 && (boundary >> side & 1); i++) {
            float *beyond = out + sides[side].first + i * sides[side].along;
            beyond[2 * sides[side].inwards] -= *beyond;
            beyond[sides[side].inwards] += 2 * *beyond;
            *beyond = 0;
        }
    }
}

// Each corner has its own point, one along each of its edges, and two that share an inner place of the Bézier net.
static void weigh_gregory(float out[20], float u, float v) {
    static const int columns[] = {0, 1, 0, 1, 1, 3, 3, 2, 2, 2, 3, 2, 3, 2, 2, 0, 0, 1, 1, 1};
    static const int rows[] = {0, 0, 1, 1, 1, 0, 1, 0, 1, 1, 3, 3, 2, 2, 2, 3, 2, 3, 2, 2};
    point across = bezier_weights(u), up = bezier_weights(v);
    for (int i = 0; i < 20; i++)
        out[i] = across[columns[i]] * up[rows[i]];
    const float along[] = {u, v, 1 - u, 1 - v};
    for (int corner = 0; corner < 4; corner++) {
        float sum = along[corner] + along[(corner + 1) % 4];
        float share = sum > 0 ? along[corner] * (1 / sum) : 0;
        out[5 * corner + 3] *= share;
        out[5 * corner + 4] *= 1 - share;
    }
}

static void weigh_row(const sampler *job, const nm_surface_patch *like, int row) {
    float width = 1 / (float)like->cells, v = (float)row * width;
    for (int column = 0; column <= like->cells; column++) {
        float u = (float)column * width, out[20] = {0};
        if (like->basis == NM_BILINEAR)
            *(point *)out = (point){(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v};
        else if (like->basis == NM_GREGORY)
            weigh_gregory(out, u, v);
        else if (job->how->rules->limit_surface)
            weigh_spline(out, spline_weights(u), spline_weights(v), like->boundary);
        else
            weigh_spline(out, refined_weights(u, width), refined_weights(v, width), like->boundary);
        for (int i = 0; i < 20; i++)
            job->weights[column][i] = (point){out[i], out[i], out[i], out[i]};
    }
}

// Point by point, which rounds as Blender does.
NM_INLINE void sample_row_of(const sampler *job, const nm_surface_patch *patch, int count) {
    point own[20];
    for (int i = 0; i < count; i++)
        own[i] = job->points[job->set->patch_points[patch->first_point + i]];
    point *row = job->row;
    const point *weights = job->weights[patch->first_column];
    // Two columns at a time, since each sum waits for its last term.
    for (int column = patch->first_column, last = patch->last_column; column <= last; column += 2, weights += 40) {
        point sum = {0}, next = {0};
#pragma GCC unroll 20
        for (int i = 0; i < count; i++) {
            sum += own[i] * weights[i];
            next += own[i] * weights[20 + i];
        }
        row[column] = sum;
        row[column + 1] = next;
    }
}

static void sample_row(const sampler *job, const nm_surface_patch *patch) {
    if (patch->basis == NM_BILINEAR)
        sample_row_of(job, patch, 4);
    else if (patch->basis == NM_B_SPLINE)
        sample_row_of(job, patch, 16);
    else
        sample_row_of(job, patch, 20);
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
        int x = patch->x + column;
        if (x > 0 && y > 0 && x < square->size && y < square->size) {
            // Within the square, the vertices of a row follow each other.
            nm_float3 *out = (nm_float3 *)job->out + nm_patch_vert(square, x, y);
            for (int last = NM_MIN(patch->last_column, square->size - 1 - patch->x); column < last; column++)
                memcpy(out++, job->row + column, sizeof *out);
            memcpy(out, job->row + column, sizeof *out);
        } else if (owns_vert(job->how, square, x, y)) {
            memcpy((nm_float3 *)job->out + nm_patch_vert(square, x, y), job->row + column, sizeof(nm_float3));
        }
    }
}

static void write_uvs(const sampler *job, const nm_surface_patch *patch, const nm_patch *square, int y) {
    for (int column = patch->first_column; column <= patch->last_column; column++) {
        for (int corner = 0; corner < 4; corner++) {
            int left = patch->x + column - (corner == 1 || corner == 2), bottom = y - (corner >= 2);
            if (left >= 0 && bottom >= 0 && left < square->size && bottom < square->size)
                memcpy((nm_float2 *)job->out + 4 * (size_t)nm_patch_cell(square, left, bottom) + corner,
                       job->row + column, sizeof(nm_float2));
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

// Patches that are alike share their weights, so they go row by row together.
static bool sample_alike(nm_ctx *ctx, const sampler *job, const nm_surface_patch *first, const nm_surface_patch *end) {
    for (int row = 0; row <= first->cells; row++) {
        NM_TRY(nm_poll(ctx));
        weigh_row(job, first, row);
        for (const nm_surface_patch *patch = first; patch < end; patch++) {
            if (row < patch->first_row || row > patch->last_row)
                continue;
            nm_patch square = nm_patch_of(job->how->mesh, 1 << job->how->rules->level, job->first_face + patch->face);
            square.own = patch->square;
            square.previous = (square.own ? square.own : square.corners) - 1;
            sample_row(job, patch);
            (job->are_uvs ? write_uvs : write_positions)(job, patch, &square, patch->y + row);
        }
    }
    return true;
}

static bool sample(nm_ctx *ctx, sampler job, const float *values) {
    int columns = (1 << job.how->rules->level) + 2; // with one to spare
    NM_AUTO const point *points = job.points = refine_points(ctx, job.set, values, job.are_uvs ? 2 : 3);
    NM_AUTO point *row = job.row = NM_NEW(ctx, point, columns);
    NM_AUTO void *weights = job.weights = nm_alloc_zeroed(ctx, columns, sizeof *job.weights);
    NM_TRY(points && row && weights);
    const nm_surface_patch *end = job.set->patches + job.set->patch_count;
    for (const nm_surface_patch *first = job.set->patches, *next = first; first < end; first = next) {
        while (next < end && next->basis == first->basis && next->boundary == first->boundary &&
               next->cells == first->cells)
            next++;
        NM_TRY(sample_alike(ctx, &job, first, next));
    }
    return true;
}

bool nm_sample_positions(nm_ctx *ctx, nm_float3 *out, const nm_surface_sampling *how, const nm_surface_patches *patches,
                         int first_face) {
    return sample(ctx, (sampler){how, out, false, patches, first_face}, (const float *)nm_positions(how->mesh));
}

bool nm_sample_uvs(nm_ctx *ctx, nm_float2 *out, const nm_float2 *uvs, const nm_surface_sampling *how,
                   const nm_surface_patches *patches, int first_face) {
    return sample(ctx, (sampler){how, out, true, patches, first_face}, (const float *)uvs);
}

nm_float3 nm_b_spline_at(const nm_float3 points[4], float t) {
    point weights = spline_weights(t);
    nm_float3 sum = {0, 0, 0};
    for (int i = 0; i < 4; i++)
        sum = nm_add(sum, nm_scale(points[i], weights[i]));
    return sum;
}
