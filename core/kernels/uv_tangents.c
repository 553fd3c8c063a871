// The exact ones follow Mikkelsen, "Simulation of Wrinkled Surfaces Revisited" (2008): triangles share a tangent around
// a vertex as far as their position, normal and UV agree along an edge, and they wind the same way in the map.
#include "core/kernels/uv_tangents.h"

#include "core/base/stoppable.h"
#include "core/geometry/mesh_edges.h"
#include "core/geometry/mesh_normals.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/geometry/normal_math.h"
#include "core/kernels/uv_slopes.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct triangle {
    int32_t corners[3];
    nm_float3 tangent;
    bool is_collapsed; // in space
    bool is_flat;      // in the map: it has no tangent of its own, and joins either winding
    bool is_mirrored;
} triangle;

// A wedge is one corner of one triangle, numbered 3 * triangle + its place.
typedef struct spacing {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    const nm_float3 *uvs, *normals;
    const nm_int3 *drawn;
    triangle *triangles;
    int wedge_count;
    const int32_t *twins; // for each corner, the first with the same position, normal and UV
} spacing;

static nm_float3 position_at(const spacing *job, int corner) {
    return nm_positions(job->mesh)[job->mesh->corner_verts[corner]];
}

static int corner_of(const spacing *job, int wedge, int steps) {
    return job->triangles[wedge / 3].corners[(wedge % 3 + steps) % 3];
}

static triangle describe(const spacing *job, int a, int b, int c) {
    triangle own = {{a, b, c}};
    nm_uv_slopes change = nm_uv_slopes_of(job->mesh, job->uvs, own.corners);
    for (int i = 0; i < 3; i++)
        own.is_collapsed |=
            nm_is_zero(nm_sub(position_at(job, own.corners[i]), position_at(job, own.corners[(i + 1) % 3])));
    own.is_mirrored = !(change.area > 0);
    own.is_flat = !(fabsf(change.area) > FLT_MIN) || nm_is_zero(change.along_u) || nm_is_zero(change.along_v);
    if (fabsf(change.area) > FLT_MIN)
        own.tangent = nm_scale(nm_normalize(change.along_u), own.is_mirrored ? -1 : 1);
    return own;
}

static float squared_gap(nm_float3 a, nm_float3 b, bool in_map) {
    nm_float3 gap = nm_mul(nm_sub(a, b), (nm_float3){1, 1, !in_map});
    return nm_dot(gap, gap);
}

// Along its shorter diagonal in the map, or else in space. Both halves wind as the larger does.
static void describe_quad(const spacing *job, triangle *out, int c) {
    float even = squared_gap(job->uvs[c], job->uvs[c + 2], true),
          odd = squared_gap(job->uvs[c + 1], job->uvs[c + 3], true);
    if (even == odd) {
        even = squared_gap(position_at(job, c), position_at(job, c + 2), false);
        odd = squared_gap(position_at(job, c + 1), position_at(job, c + 3), false);
    }
    out[0] = describe(job, c, c + 1, odd < even ? c + 3 : c + 2);
    out[1] = describe(job, odd < even ? c + 1 : c, c + 2, c + 3);
    if (out[0].is_collapsed || out[1].is_collapsed)
        return;
    bool first_leads = out[1].is_flat || fabsf(nm_uv_slopes_of(job->mesh, job->uvs, out[0].corners).area) >=
                                             fabsf(nm_uv_slopes_of(job->mesh, job->uvs, out[1].corners).area);
    out[first_leads].is_mirrored = out[!first_leads].is_mirrored;
}

static void describe_faces(void *data, int begin, int end) {
    const spacing *job = data;
    for (int face = begin; face < end; face++) {
        int first = nm_first_triangle(job->mesh, face), next = nm_first_triangle(job->mesh, face + 1);
        if (next - first == 2)
            describe_quad(job, job->triangles + first, job->mesh->offsets[face]);
        for (int i = first; i < next && next - first != 2; i++)
            job->triangles[i] = describe(job, job->drawn[i].x, job->drawn[i].y, job->drawn[i].z);
    }
}

static void traits_of(uint32_t out[8], const spacing *job, int corner) {
    const nm_float3 zero = {0, 0, 0}; // Adding it makes both zeros one.
    const nm_float3 traits[] = {nm_add(position_at(job, corner), zero), nm_add(job->normals[corner], zero),
                                nm_add(job->uvs[corner], zero)};
    memcpy(out, traits, 8 * sizeof *out);
}

typedef struct hashing {
    const spacing *spacing;
    uint32_t *hashes;
} hashing;

static void hash_traits(void *data, int begin, int end) {
    const hashing *job = data;
    for (int corner = begin; corner < end; corner++) {
        uint32_t own[8];
        traits_of(own, job->spacing, corner);
        uint64_t key = 0;
        for (int i = 0; i < 8; i++)
            key = (key ^ key >> 29 ^ own[i]) * 0x9e3779b97f4a7c15ULL;
        job->hashes[corner] = (uint32_t)(key >> 32);
    }
}

static bool are_twins(const spacing *job, int a, int b) {
    uint32_t of_a[8], of_b[8];
    traits_of(of_a, job, a);
    traits_of(of_b, job, b);
    return memcmp(of_a, of_b, sizeof of_a) == 0;
}

static int32_t *find_twins(const spacing *job) {
    enum { PREFETCH_DISTANCE = 16 };
    int count = job->mesh->size[NM_CORNER];
    uint64_t slot_count = 2 * (uint64_t)count;
    NM_AUTO uint32_t *hashes = NM_NEW(job->ctx, uint32_t, count);
    NM_AUTO int32_t *slots = nm_array_filled(job->ctx, NM_INT2, &(nm_int2){-1, -1}, count);
    NM_AUTO int32_t *twins = NM_NEW(job->ctx, int32_t, count);
    NM_TRY(hashes && slots && twins &&
           nm_parallel_for(job->ctx, count, NM_GRAIN / 2, hash_traits, &(hashing){job, hashes}));
    for (int corner = 0; corner < count; corner++) {
        NM_TRY(nm_poll_at(job->ctx, corner));
        if (corner < count - PREFETCH_DISTANCE)
            __builtin_prefetch(&slots[hashes[corner + PREFETCH_DISTANCE] * slot_count >> 32]);
        uint64_t slot = hashes[corner] * slot_count >> 32;
        while (slots[slot] >= 0 && (hashes[slots[slot]] != hashes[corner] || !are_twins(job, slots[slot], corner)))
            slot = slot + 1 < slot_count ? slot + 1 : 0;
        twins[corner] = slots[slot] = slots[slot] < 0 ? corner : slots[slot];
    }
    return NM_TAKE(twins);
}

// The edge that starts at each wedge, as the twins at its ends.
typedef struct edge_listing {
    const spacing *spacing;
    int32_t *low, *high;
} edge_listing;

static void list_edges(void *data, int begin, int end) {
    const edge_listing *list = data;
    const spacing *job = list->spacing;
    for (int wedge = begin; wedge < end; wedge++) {
        int from = job->twins[corner_of(job, wedge, 0)], to = job->twins[corner_of(job, wedge, 1)];
        list->low[wedge] = NM_MIN(from, to);
        list->high[wedge] = NM_MAX(from, to);
    }
}

// For the edge that starts at each wedge, the wedge where it starts in the other direction, or -1.
static int32_t *pair_edges(const spacing *job) {
    nm_ctx *ctx = job->ctx;
    int count = job->wedge_count;
    NM_AUTO int32_t *low = NM_NEW(ctx, int32_t, count);
    NM_AUTO int32_t *high = NM_NEW(ctx, int32_t, count);
    NM_TRY(low && high && nm_parallel_for(ctx, count, NM_GRAIN, list_edges, &(edge_listing){job, low, high}));
    NM_AUTO int32_t *edges = nm_first_equal_pairs(ctx, low, high, count, job->mesh->size[NM_CORNER]);
    NM_AUTO int32_t *waiting = nm_array_filled(ctx, NM_INT2, &(nm_int2){-1, -1}, count); // by edge and direction
    NM_AUTO int32_t *opposites = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, count);
    NM_TRY(edges && waiting && opposites);
    for (int wedge = 0; wedge < count; wedge++) {
        NM_TRY(nm_poll_at(ctx, wedge));
        if (job->triangles[wedge / 3].is_collapsed)
            continue;
        int from = job->twins[corner_of(job, wedge, 0)];
        int32_t *both = waiting + 2 * (size_t)edges[wedge];
        int32_t *earlier = &both[from != low[wedge]], other = both[from != high[wedge]];
        if (other >= 0 && opposites[other] < 0) {
            opposites[other] = wedge;
            opposites[wedge] = other;
        } else if (*earlier < 0 || opposites[*earlier] >= 0) {
            *earlier = wedge;
        }
    }
    return NM_TAKE(opposites);
}

static int wedge_beside(int wedge, int steps) {
    return wedge - wedge % 3 + (wedge % 3 + steps) % 3;
}

// Walks around the vertex one way. A flat triangle takes the winding of the first fan that reaches it.
static void spread_fan(const spacing *job, int32_t *fans, const int32_t *opposites, int start, bool forwards) {
    bool is_mirrored = job->triangles[start / 3].is_mirrored;
    for (int wedge = start;;) {
        int across = opposites[forwards ? wedge : wedge_beside(wedge, 2)];
        if (across < 0)
            return;
        wedge = forwards ? wedge_beside(across, 1) : across;
        triangle *own = &job->triangles[wedge / 3];
        if (own->is_flat && fans[wedge] < 0 && fans[wedge_beside(wedge, 1)] < 0 && fans[wedge_beside(wedge, 2)] < 0)
            own->is_mirrored = is_mirrored;
        if (fans[wedge] >= 0 || own->is_mirrored != is_mirrored)
            return;
        fans[wedge] = start;
    }
}

// For each wedge, the one that stands for its fan, or -1.
static int32_t *find_fans(const spacing *job) {
    NM_AUTO int32_t *opposites = pair_edges(job);
    NM_AUTO int32_t *fans = nm_array_filled(job->ctx, NM_INT, &(int32_t){-1}, job->wedge_count);
    NM_TRY(opposites && fans);
    for (int wedge = 0; wedge < job->wedge_count; wedge++) {
        NM_TRY(nm_poll_at(job->ctx, wedge));
        if (fans[wedge] < 0 && !job->triangles[wedge / 3].is_flat && !job->triangles[wedge / 3].is_collapsed) {
            fans[wedge] = wedge;
            spread_fan(job, fans, opposites, wedge, true);
            spread_fan(job, fans, opposites, wedge, false);
        }
    }
    return NM_TAKE(fans);
}

static nm_float3 along_surface(nm_float3 direction, nm_float3 normal) {
    return nm_normalize(nm_sub(direction, nm_scale(normal, nm_dot(normal, direction))));
}

static nm_float3 *sum_fans(const spacing *job, const int32_t *fans) {
    NM_AUTO nm_float3 *sums = NM_NEW_ZEROED(job->ctx, nm_float3, job->wedge_count);
    for (int wedge = 0; sums && wedge < job->wedge_count; wedge++) {
        NM_TRY(nm_poll_at(job->ctx, wedge));
        if (fans[wedge] < 0 || job->triangles[wedge / 3].is_flat)
            continue;
        nm_float3 normal = job->normals[corner_of(job, wedge, 0)], at = position_at(job, corner_of(job, wedge, 0));
        float cosine = nm_dot(along_surface(nm_sub(position_at(job, corner_of(job, wedge, 1)), at), normal),
                              along_surface(nm_sub(position_at(job, corner_of(job, wedge, 2)), at), normal));
        sums[fans[wedge]] = nm_add(sums[fans[wedge]], nm_scale(along_surface(job->triangles[wedge / 3].tangent, normal),
                                                               nm_rough_acos(cosine)));
    }
    return NM_TAKE(sums);
}

// For a corner of a collapsed triangle: the one in its place in the sound half of its quad, or else its first twin.
static int donor_of(const spacing *job, int face, int wedge, const int32_t *donors) {
    int corner = corner_of(job, wedge, 0), first = nm_first_triangle(job->mesh, face);
    if (nm_first_triangle(job->mesh, face + 1) - first == 2) {
        const triangle *half = &job->triangles[first + (wedge / 3 == first)];
        for (int i = 0; i < 3 && !half->is_collapsed; i++) {
            if (nm_is_zero(nm_sub(position_at(job, half->corners[i]), position_at(job, corner))))
                return half->corners[i];
        }
    }
    return donors[job->twins[corner]];
}

// The two halves of a quad share a corner evenly. In a larger face the last triangle has it.
static nm_float3 *gather_tangents(const spacing *job, const int32_t *fans, const nm_float3 *sums) {
    const nm_mesh *mesh = job->mesh;
    NM_AUTO nm_float3 *tangents = nm_array_filled(job->ctx, NM_VECTOR, &(nm_float3){1, 0, 0}, mesh->size[NM_CORNER]);
    NM_AUTO bool *is_set = NM_NEW_ZEROED(job->ctx, bool, mesh->size[NM_CORNER]);
    NM_AUTO int32_t *donors = nm_array_filled(job->ctx, NM_INT, &(int32_t){-1}, mesh->size[NM_CORNER]);
    NM_AUTO const int32_t *faces = nm_element_owners(job->ctx, mesh);
    NM_TRY(!nm_failed(job->ctx));
    for (int wedge = 0; wedge < job->wedge_count; wedge++) {
        NM_TRY(nm_poll_at(job->ctx, wedge));
        int corner = corner_of(job, wedge, 0), face = faces[corner];
        if (!job->triangles[wedge / 3].is_collapsed && donors[job->twins[corner]] < 0)
            donors[job->twins[corner]] = corner;
        bool is_shared = is_set[corner] && mesh->offsets[face + 1] - mesh->offsets[face] == 4;
        if (fans[wedge] >= 0) {
            nm_float3 tangent = nm_normalize(sums[fans[wedge]]);
            tangents[corner] = is_shared ? nm_normalize(nm_add(tangents[corner], tangent)) : tangent;
            is_set[corner] = true;
        }
    }
    for (int wedge = 0; wedge < job->wedge_count; wedge++) {
        NM_TRY(nm_poll_at(job->ctx, wedge));
        int corner = corner_of(job, wedge, 0);
        if (!job->triangles[wedge / 3].is_collapsed || is_set[corner])
            continue;
        int donor = donor_of(job, faces[corner], wedge, donors);
        if (donor >= 0)
            tangents[corner] = tangents[donor];
    }
    return NM_TAKE(tangents);
}

nm_float3 *nm_exact_uv_tangents(nm_ctx *ctx, const nm_mesh *mesh, const nm_float3 *uvs) {
    int count = nm_first_triangle(mesh, mesh->size[NM_FACE]);
    NM_TRY(nm_check_count(ctx, 3 * (int64_t)count, "corners of triangles"));
    NM_AUTO const nm_float3 *normals = nm_corner_normals(ctx, mesh);
    NM_AUTO const nm_int3 *drawn = nm_corner_triangles(ctx, mesh);
    NM_AUTO triangle *triangles = NM_NEW(ctx, triangle, count);
    spacing job = {ctx, mesh, uvs, normals, drawn, triangles, 3 * count};
    NM_TRY(!nm_failed(ctx) &&
           nm_parallel_for_stoppable(ctx, mesh->size[NM_FACE], NM_GRAIN / 8, mesh->offsets, describe_faces, &job));
    NM_AUTO const int32_t *twins = job.twins = find_twins(&job);
    NM_AUTO int32_t *fans = twins ? find_fans(&job) : NULL;
    NM_AUTO nm_float3 *sums = fans ? sum_fans(&job, fans) : NULL;
    return sums ? gather_tangents(&job, fans, sums) : NULL;
}
