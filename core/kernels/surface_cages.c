#include "core/kernels/surface_cages.h"

#include "core/base/limits.h"
#include "core/base/map.h"
#include "core/geometry/mesh_edges.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/sort.h"

#include <stdlib.h>

// A unit of cost is about what one regular patch takes OpenSubdiv.
enum { RUN_COST = 8192, BYTES_PER_COST = 256, CELLS_PER_COST = 8 };

// Later nodes break ties by the last bits of a position. Up to these sizes, Blender's are worth the time they take.
enum { EXACT_CELLS = 1 << 16, EXACT_VALENCE = 64 };

typedef struct cutting {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    const nm_surface_shape *shape;
    const nm_groups *vert_faces;
} cutting;

static int faces_at(const cutting *job, int vert) {
    return job->vert_faces->offsets[vert + 1] - job->vert_faces->offsets[vert];
}

static int64_t cell_count(const cutting *job) {
    return (int64_t)job->mesh->size[NM_CORNER] << 2 * (job->shape->rules.level - 1);
}

// Without the limit surface, only refining everything rounds as Blender does.
static bool is_uniform(const cutting *job) {
    return !job->shape->rules.limit_surface && cell_count(job) <= EXACT_CELLS;
}

// Refining past the samples changes only last bits, but at creases and round corners, whose limits are only approached.
static int depth_of(const cutting *job, bool approached) {
    const nm_surface_rules *rules = &job->shape->rules;
    if (!rules->limit_surface)
        return NM_MIN(rules->level, NM_MAX_SURFACE_QUALITY);
    return approached || cell_count(job) <= EXACT_CELLS ? rules->quality : NM_MIN(rules->quality, rules->level);
}

// Refinement closes in on irregular vertices, and runs all along creases and the seams of UV maps.
static int64_t cost_of(const cutting *job, int face) {
    const nm_mesh *mesh = job->mesh;
    const nm_surface_shape *shape = job->shape;
    int size = mesh->offsets[face + 1] - mesh->offsets[face];
    int64_t cost = 1;
    for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
        int vert = mesh->corner_verts[corner], valence = faces_at(job, vert);
        bool crease = shape->edge_sharpness[mesh->corner_edges[corner]] > 0;
        int depth = depth_of(job, crease || shape->vert_sharpness[vert] > 0 || valence == 1);
        if (valence != 4 || size != 4 || shape->vert_sharpness[vert] > 0)
            cost += 4 * depth + valence + size;
        if (crease || shape->uv_count > 0)
            cost += (crease ? 4 : 1) << depth;
    }
    return cost * (1 + shape->uv_count);
}

const nm_groups *nm_surface_runs(nm_ctx *ctx, const nm_mesh *mesh, const nm_surface_shape *shape) {
    NM_AUTO const nm_groups *vert_faces = nm_vert_faces(ctx, mesh);
    NM_AUTO int32_t *starts = NULL;
    NM_TRY(vert_faces && NM_RESERVE(ctx, starts, 1));
    cutting job = {ctx, mesh, shape, vert_faces};
    int count = 0;
    int64_t cost = 0;
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        NM_TRY(nm_poll_at(ctx, face));
        if (face == 0 || (cost >= RUN_COST && !is_uniform(&job))) {
            NM_TRY(NM_RESERVE(ctx, starts, count + 2));
            starts[count++] = face;
            cost = 0;
        }
        cost += cost_of(&job, face) + (1 << 2 * shape->rules.level) / CELLS_PER_COST;
    }
    starts[count] = mesh->size[NM_FACE];
    nm_groups *runs = nm_groups_new(ctx, count);
    NM_TRY(runs);
    runs->offsets = NM_TAKE(starts);
    return runs;
}

// Numbers keys in the order in which they are met.
typedef struct numbering {
    nm_map map;
    int32_t *keys;
    int count;
} numbering;

static void release_numbering(numbering *numbers) {
    nm_map_release(&numbers->map);
    nm_release(numbers->keys);
}

#define AUTO_NUMBERING __attribute__((cleanup(release_numbering))) numbering

// -1 on failure.
static int number(nm_ctx *ctx, numbering *numbers, int key) {
    int known = nm_map_get(&numbers->map, key);
    if (known >= 0)
        return known;
    if (!NM_RESERVE(ctx, numbers->keys, numbers->count + 1) || !nm_map_put(ctx, &numbers->map, key, numbers->count))
        return -1;
    numbers->keys[numbers->count] = key;
    return numbers->count++;
}

static bool check_valence(nm_ctx *ctx, int valence, const char *what) {
    return nm_allows(ctx, NM_LIMIT_VALENCE, valence) ||
           nm_refuse(ctx, NM_LIMIT_VALENCE, "The mesh has %d %s, too many to subdivide.", valence, what);
}

static bool gather_faces(const cutting *job, numbering *faces, int begin, int end) {
    const nm_mesh *mesh = job->mesh;
    AUTO_NUMBERING verts = {0};
    NM_TRY(NM_RESERVE(job->ctx, faces->keys, end - begin) && faces->keys);
    for (int face = begin; face < end; face++)
        NM_TRY(number(job->ctx, faces, face) >= 0);
    for (int corner = mesh->offsets[begin]; corner < mesh->offsets[end]; corner++)
        NM_TRY(number(job->ctx, &verts, mesh->corner_verts[corner]) >= 0);
    for (int i = 0; i < verts.count; i++) {
        int vert = verts.keys[i];
        NM_TRY(check_valence(job->ctx, faces_at(job, vert), "faces at one vertex"));
        for (int at = job->vert_faces->offsets[vert]; at < job->vert_faces->offsets[vert + 1]; at++)
            NM_TRY(number(job->ctx, faces, job->vert_faces->indices[at]) >= 0);
    }
    qsort(faces->keys, faces->count, sizeof *faces->keys, nm_compare_ints);
    return true;
}

// Channel after channel, `controls` has room for two numbers for each corner.
static bool fill_channels(const cutting *job, nm_cage_channel *channels, int32_t *controls, const int32_t *corners,
                          int count) {
    for (int channel = 0; channel <= job->shape->uv_count; channel++, controls += 2 * (size_t)count) {
        const int32_t *values = channel ? job->shape->uv_leaders + (size_t)(channel - 1) * job->mesh->size[NM_CORNER]
                                        : job->mesh->corner_verts;
        AUTO_NUMBERING numbers = {0};
        for (int i = 0; i < count; i++) {
            controls[i] = number(job->ctx, &numbers, values[corners[i]]);
            NM_TRY(controls[i] >= 0);
            controls[count + controls[i]] = values[corners[i]];
        }
        channels[channel] = (nm_cage_channel){controls, controls + count, numbers.count};
    }
    return true;
}

static int32_t *first_equal_sides(nm_ctx *ctx, const nm_cage_channel *verts, const int32_t *sizes, int corners) {
    NM_AUTO int32_t *low = NM_NEW(ctx, int32_t, 2 * (int64_t)corners);
    NM_TRY(low);
    int32_t *high = low + corners;
    for (int first = 0; first < corners; first += *sizes++) {
        for (int corner = first, end = first + *sizes; corner < end; corner++) {
            int from = verts->corner_controls[corner],
                to = verts->corner_controls[corner + 1 < end ? corner + 1 : first];
            low[corner] = NM_MIN(from, to);
            high[corner] = NM_MAX(from, to);
        }
    }
    return nm_first_equal_pairs(ctx, low, high, corners, verts->control_count);
}

static bool any_sharp(const float *sharpness, int count) {
    for (int i = 0; i < count; i++) {
        if (sharpness[i] > 0)
            return true;
    }
    return false;
}

static bool has_round_corner(const cutting *job, const nm_cage_channel *verts) {
    for (int i = 0; !job->shape->rules.keep_corners && i < verts->control_count; i++) {
        if (faces_at(job, verts->sources[i]) == 1)
            return true;
    }
    return job->shape->uv_count > 0 && job->shape->rules.uv_smoothing == NM_UV_SMOOTH_ALL;
}

bool nm_patches_of_run(nm_ctx *ctx, const nm_surface_patches **out, const nm_mesh *mesh, const nm_surface_shape *shape,
                       int begin, int end) {
    NM_AUTO const nm_groups *vert_faces = nm_vert_faces(ctx, mesh);
    cutting job = {ctx, mesh, shape, vert_faces};
    AUTO_NUMBERING faces = {0};
    NM_TRY(vert_faces && gather_faces(&job, &faces, begin, end));
    NM_AUTO int32_t *sizes = NM_NEW(ctx, int32_t, faces.count);
    NM_AUTO int32_t *corners = NULL;
    NM_TRY(sizes);
    int count = 0, first_wanted = 0, widest = 0;
    int64_t cost = is_uniform(&job) ? 2 * cell_count(&job) * (1 + shape->uv_count) : 0;
    for (int i = 0; i < faces.count; i++) {
        int face = faces.keys[i];
        sizes[i] = mesh->offsets[face + 1] - mesh->offsets[face];
        NM_TRY(check_valence(ctx, sizes[i], "corners in one face") && NM_RESERVE(ctx, corners, count + sizes[i]));
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
            corners[count++] = corner;
            widest = NM_MAX(widest, NM_MAX(sizes[i], faces_at(&job, mesh->corner_verts[corner])));
        }
        first_wanted += face < begin;
        cost += face >= begin && face < end && !is_uniform(&job) ? cost_of(&job, face) : sizes[i] / 2;
    }
    // Never touched: it holds the library's share of the budget.
    NM_AUTO void *reserved = nm_alloc(ctx, cost, BYTES_PER_COST);
    NM_AUTO nm_cage_channel *channels = NM_NEW(ctx, nm_cage_channel, 1 + shape->uv_count);
    NM_AUTO int32_t *controls = NM_NEW(ctx, int32_t, 2 * (int64_t)count * (1 + shape->uv_count));
    NM_AUTO float *sharpness = NM_NEW(ctx, float, 2 * (int64_t)count);
    NM_TRY(reserved && channels && controls && sharpness && fill_channels(&job, channels, controls, corners, count));
    for (int i = 0; i < count; i++) {
        sharpness[i] = shape->edge_sharpness[mesh->corner_edges[corners[i]]];
        sharpness[count + controls[i]] = shape->vert_sharpness[mesh->corner_verts[corners[i]]];
    }
    int depth =
        depth_of(&job, any_sharp(sharpness, count + channels[0].control_count) || has_round_corner(&job, &channels[0]));
    NM_AUTO const int32_t *first_sides = first_equal_sides(ctx, &channels[0], sizes, count);
    NM_TRY(first_sides);
    nm_cage cage = {sizes,
                    faces.count,
                    first_wanted,
                    end - begin,
                    first_sides,
                    sharpness,
                    sharpness + count,
                    channels,
                    1 + shape->uv_count,
                    depth,
                    is_uniform(&job),
                    widest <= EXACT_VALENCE};
    return nm_surface_patches_of(ctx, out, &cage, &shape->rules);
}
