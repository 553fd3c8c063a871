#include "core/kernels/subdivision_surface.h"

#include "core/base/parallel.h"
#include "core/geometry/memo.h"
#include "core/kernels/subdivide_layout.h"
#include "core/kernels/surface_cages.h"
#include "core/kernels/surface_sampling.h"

#include <math.h>
#include <string.h>

// Patches are kept for the next mesh of this topology, up to so many bytes and this part of the memory limit.
enum { KEPT_BYTES = 32 << 20, KEPT_PART = 16 };
static const float same_uv = 1e-4f;

typedef struct surface {
    nm_surface_shape shape;
    const nm_groups *runs;
    const nm_surface_patches **patches; // for each channel of each run; NULL where they were not kept
} surface;

typedef struct smoothing {
    nm_ctx *ctx;
    nm_surface_sampling how;
    const nm_groups *vert_edges;
    const char **smoothed; // the names of the position and the UV maps, then NULL
    nm_mesh *result;
    nm_float3 *positions;
    const surface *surface;
    bool is_new;
    atomic_llong room; // for more patches
} smoothing;

static void destroy_surface(void *block) {
    surface *own = block;
    for (int64_t i = 0; own->patches && i < (int64_t)own->runs->count * (1 + own->shape.uv_count); i++)
        nm_release(own->patches[i]);
    nm_release(own->patches);
    nm_release(own->runs);
    nm_release(own->shape.edge_sharpness);
    nm_release(own->shape.vert_sharpness);
    nm_release(own->shape.uv_leaders);
}

static float *sharpness_of(nm_ctx *ctx, nm_column creases, int count) {
    float *sharpness = NM_NEW(ctx, float, count);
    for (int i = 0; sharpness && i < count; i++) {
        float crease = NM_AT(creases, float, i) > 0 ? NM_MIN(NM_AT(creases, float, i), 1) : 0;
        sharpness[i] = crease * crease * NM_INFINITELY_SHARP;
    }
    return sharpness;
}

static bool *clockwise_corners(nm_ctx *ctx, const nm_mesh *mesh, const nm_float2 *uvs) {
    bool *clockwise = NM_NEW(ctx, bool, mesh->size[NM_CORNER]);
    for (int face = 0; clockwise && face < mesh->size[NM_FACE]; face++) {
        float area = 0;
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
            nm_float2 from = uvs[nm_previous_corner(mesh, face, corner)], to = uvs[corner];
            area += (from.x - to.x) * (from.y + to.y);
        }
        memset(clockwise + mesh->offsets[face], area < 0, mesh->offsets[face + 1] - mesh->offsets[face]);
    }
    return clockwise;
}

// A map is whole where the corners of a vertex lie together, and their faces wind the same way in it.
static bool weld_uvs(nm_ctx *ctx, int32_t *leaders, const nm_mesh *mesh, const nm_float2 *uvs) {
    NM_AUTO const nm_groups *vert_corners = nm_vert_corners(ctx, mesh);
    NM_AUTO bool *clockwise = clockwise_corners(ctx, mesh, uvs);
    NM_TRY(vert_corners && clockwise);
    memset(leaders, -1, mesh->size[NM_CORNER] * sizeof *leaders);
    for (int vert = 0; vert < vert_corners->count; vert++) {
        for (int i = vert_corners->offsets[vert + 1] - 1; i >= vert_corners->offsets[vert]; i--) {
            NM_TRY(nm_poll_at(ctx, i));
            int leader = vert_corners->indices[i];
            if (leaders[leader] >= 0)
                continue;
            leaders[leader] = leader;
            NM_TRY(i - vert_corners->offsets[vert] < 256 || nm_poll(ctx));
            for (int before = vert_corners->offsets[vert]; before < i; before++) {
                int other = vert_corners->indices[before];
                if (leaders[other] < 0 && clockwise[other] == clockwise[leader] &&
                    fabsf(uvs[other].x - uvs[leader].x) < same_uv && fabsf(uvs[other].y - uvs[leader].y) < same_uv)
                    leaders[other] = leader;
            }
        }
    }
    return true;
}

static bool is_uv_map(const nm_attribute *attribute) {
    return attribute->domain == NM_CORNER && attribute->type == NM_FLOAT2 && !attribute->single;
}

// Lists the UV maps, and makes room for them in the result.
static bool find_uv_maps(smoothing *job, nm_surface_shape *shape) {
    const nm_mesh *mesh = job->how.mesh;
    job->smoothed[0] = "position";
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        if (!is_uv_map(attribute))
            continue;
        job->smoothed[++shape->uv_count] = attribute->name->text;
        NM_TRY(nm_attribute_put(job->ctx, job->result, attribute->name, NM_CORNER, NM_FLOAT2,
                                NM_NEW(job->ctx, nm_float2, job->result->size[NM_CORNER])));
    }
    int32_t *leaders = NM_NEW(job->ctx, int32_t, (int64_t)shape->uv_count * mesh->size[NM_CORNER]);
    NM_TRY(shape->uv_leaders = leaders);
    for (int map = 1; map <= shape->uv_count; map++, leaders += mesh->size[NM_CORNER])
        NM_TRY(weld_uvs(job->ctx, leaders, mesh, nm_attribute_find(mesh, job->smoothed[map])->data));
    return true;
}

// A vertex of just two edges gains the sharpness of the softer one.
static bool sharpen_bends(const smoothing *job, float *vert_sharpness, const float *edge_sharpness) {
    NM_AUTO const nm_groups *vert_edges = nm_vert_edges(job->ctx, job->how.mesh);
    NM_TRY(vert_edges);
    for (int vert = 0; vert < vert_edges->count; vert++) {
        const int32_t *edges = vert_edges->indices + vert_edges->offsets[vert];
        if (vert_edges->offsets[vert + 1] - vert_edges->offsets[vert] == 2)
            vert_sharpness[vert] = fminf(
                vert_sharpness[vert] + fminf(edge_sharpness[edges[0]], edge_sharpness[edges[1]]), NM_INFINITELY_SHARP);
    }
    return true;
}

static bool describe_shape(smoothing *job, nm_surface_shape *shape, nm_column edge_creases, nm_column vert_creases) {
    const nm_mesh *mesh = job->how.mesh;
    float *vert_sharpness = sharpness_of(job->ctx, vert_creases, mesh->size[NM_POINT]);
    *shape =
        (nm_surface_shape){*job->how.rules, sharpness_of(job->ctx, edge_creases, mesh->size[NM_EDGE]), vert_sharpness};
    NM_TRY(shape->edge_sharpness && vert_sharpness);
    for (int edge = 0; edge < mesh->size[NM_EDGE]; edge++) {
        if (job->how.edge_corners[edge] < 0)
            vert_sharpness[mesh->edges[edge].x] = vert_sharpness[mesh->edges[edge].y] = NM_INFINITELY_SHARP;
    }
    return sharpen_bends(job, vert_sharpness, shape->edge_sharpness) && find_uv_maps(job, shape);
}

static bool same_shape(const nm_surface_shape *a, const nm_surface_shape *b, const nm_mesh *mesh) {
    return a->rules.level == b->rules.level && a->rules.quality == b->rules.quality &&
           a->rules.limit_surface == b->rules.limit_surface && a->rules.keep_corners == b->rules.keep_corners &&
           a->rules.uv_smoothing == b->rules.uv_smoothing && a->uv_count == b->uv_count &&
           !memcmp((const void *)a->edge_sharpness, b->edge_sharpness, mesh->size[NM_EDGE] * sizeof(float)) &&
           !memcmp((const void *)a->vert_sharpness, b->vert_sharpness, mesh->size[NM_POINT] * sizeof(float)) &&
           !memcmp(a->uv_leaders, b->uv_leaders, (size_t)a->uv_count * mesh->size[NM_CORNER] * sizeof(int32_t));
}

static bool sample_run(const smoothing *job, const nm_surface_patches *const *patches, int first_face) {
    NM_TRY(nm_sample_positions(job->ctx, job->positions, &job->how, patches[0], first_face));
    for (int map = 1; map <= job->surface->shape.uv_count; map++) {
        nm_float2 *out = (nm_float2 *)nm_attribute_find(job->result, job->smoothed[map])->data;
        const nm_float2 *uvs = nm_attribute_find(job->how.mesh, job->smoothed[map])->data;
        NM_TRY(nm_sample_uvs(job->ctx, out, uvs, &job->how, patches[map], first_face));
    }
    return true;
}

static bool smooth_run(smoothing *job, int run) {
    const surface *own = job->surface;
    int channels = 1 + own->shape.uv_count, begin = own->runs->offsets[run];
    const nm_surface_patches **kept = own->patches + (size_t)run * channels;
    if (kept[0])
        return sample_run(job, kept, begin);
    NM_AUTO const nm_surface_patches **made = NM_NEW_ZEROED(job->ctx, const nm_surface_patches *, channels);
    NM_TRY(made);
    bool done = nm_patches_of_run(job->ctx, made, job->how.mesh, &own->shape, begin, own->runs->offsets[run + 1]) &&
                sample_run(job, made, begin);
    long long bytes = 0;
    for (int i = 0; done && i < channels; i++)
        bytes += (long long)made[i]->bytes;
    if (done && job->is_new && atomic_fetch_sub(&job->room, bytes) >= bytes) {
        memcpy(kept, made, channels * sizeof *made);
        return true;
    }
    for (int i = 0; i < channels; i++)
        nm_release(made[i]);
    return done;
}

static void smooth_runs(void *data, int begin, int end) {
    for (int run = begin; run < end && smooth_run(data, run); run++) {
    }
}

static bool smooth_faces(smoothing *job, nm_column edge_creases, nm_column vert_creases) {
    static const char kind = 0;
    nm_ctx *ctx = job->ctx;
    const nm_mesh *mesh = job->how.mesh;
    NM_AUTO surface *fresh = nm_alloc_object(ctx, sizeof *fresh, destroy_surface);
    NM_TRY(fresh && describe_shape(job, &fresh->shape, edge_creases, vert_creases));
    NM_AUTO const surface *known = nm_memo_recall(ctx, mesh, &kind);
    job->is_new = !known || !same_shape(&known->shape, &fresh->shape, mesh);
    job->surface = job->is_new ? fresh : known;
    if (job->is_new) {
        size_t limit = nm_budget_limit(nm_ctx_budget(ctx));
        job->room = (long long)(limit ? NM_MIN(limit / KEPT_PART, KEPT_BYTES) : KEPT_BYTES);
        NM_TRY(fresh->runs = nm_surface_runs(ctx, mesh, &fresh->shape));
        NM_TRY(fresh->patches = NM_NEW_ZEROED(ctx, const nm_surface_patches *,
                                              (int64_t)fresh->runs->count *(1 + fresh->shape.uv_count)));
    }
    long long room = job->room;
    NM_TRY(nm_parallel_for(ctx, job->surface->runs->count, 1, smooth_runs, job));
    return !job->is_new || nm_memo_keep(ctx, mesh, &kind, fresh, (size_t)(room - NM_MAX(job->room, 0)));
}

// Where a chain of edges goes on past `end`. If it ends or forks there, the mirror image of `other` pins the curve.
static nm_float3 point_beyond(const smoothing *job, int edge, int end, int other) {
    const nm_mesh *mesh = job->how.mesh;
    const int32_t *edges = job->vert_edges->indices + job->vert_edges->offsets[end];
    const nm_float3 *positions = nm_positions(mesh);
    if (job->vert_edges->offsets[end + 1] - job->vert_edges->offsets[end] != 2)
        return nm_add(positions[end], nm_sub(positions[end], positions[other]));
    nm_int2 next = mesh->edges[edges[edges[0] == edge]];
    return positions[next.x == end ? next.y : next.x];
}

// Loose edges become cubic B-splines. The last edge of a vertex places it.
static void smooth_loose_edges(void *data, int begin, int end) {
    const smoothing *job = data;
    const nm_mesh *mesh = job->how.mesh;
    int segments = 1 << job->how.rules->level;
    for (int edge = begin; edge < end; edge++) {
        if (job->how.edge_corners[edge] >= 0)
            continue;
        nm_int2 ends = mesh->edges[edge];
        const nm_float3 points[] = {point_beyond(job, edge, ends.x, ends.y), nm_positions(mesh)[ends.x],
                                    nm_positions(mesh)[ends.y], point_beyond(job, edge, ends.y, ends.x)};
        for (int step = 0; step <= segments; step++) {
            int vert = nm_vert_on_edge(mesh, segments, edge, step);
            if (step % segments == 0 && (job->how.vert_corners[vert] >= 0 ||
                                         job->vert_edges->indices[job->vert_edges->offsets[vert + 1] - 1] != edge))
                continue;
            job->positions[vert] = nm_b_spline_at(points, (float)step / (float)segments);
        }
    }
}

static bool smooth_loose_parts(smoothing *job) {
    const nm_mesh *mesh = job->how.mesh;
    NM_TRY(nm_copy(job->ctx, job->positions, NM_VECTOR, nm_positions(mesh), mesh->size[NM_POINT]));
    int first = 0;
    while (first < mesh->size[NM_EDGE] && job->how.edge_corners[first] >= 0)
        first++;
    if (first == mesh->size[NM_EDGE])
        return true;
    NM_AUTO const nm_groups *vert_edges = job->vert_edges = nm_vert_edges(job->ctx, mesh);
    return vert_edges && nm_parallel_for(job->ctx, mesh->size[NM_EDGE], 1 + (NM_GRAIN >> job->how.rules->level),
                                         smooth_loose_edges, job);
}

nm_mesh *nm_subdivision_surface(nm_ctx *ctx, const nm_mesh *mesh, const nm_surface_rules *rules, nm_column edge_creases,
                                nm_column vert_creases) {
    NM_AUTO nm_mesh *result = nm_subdivide_topology(ctx, mesh, 1 << rules->level);
    NM_AUTO const int32_t *vert_corners = nm_first_corners(ctx, mesh, NM_POINT);
    NM_AUTO const int32_t *edge_corners = nm_first_corners(ctx, mesh, NM_EDGE);
    NM_AUTO const char **smoothed = NM_NEW_ZEROED(ctx, const char *, mesh->attribute_count + 1);
    NM_TRY(result && vert_corners && edge_corners && smoothed);
    smoothing job = {ctx, {mesh, rules, vert_corners, edge_corners}, .smoothed = smoothed, .result = result};
    NM_TRY(job.positions = nm_positions_edit(ctx, result));
    NM_TRY(smooth_loose_parts(&job) && smooth_faces(&job, edge_creases, vert_creases) &&
           nm_subdivide_attributes(ctx, result, mesh, 1 << rules->level, smoothed));
    return NM_TAKE(result);
}
