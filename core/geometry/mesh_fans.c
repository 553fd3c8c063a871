#include "core/geometry/mesh_fans.h"

#include "core/base/parallel.h"
#include "core/geometry/corner_angles.h"
#include "core/geometry/mesh_normals.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/normal_math.h"

#define FULL_TURN ((float)(2 * NM_PI))
#define PARALLEL_COSINE (1 - 1e-4f)

typedef struct fanning {
    const nm_mesh *mesh;
    nm_shading shading;
    const nm_groups *edge_corners;
    const int32_t *faces; // of the corners
    const nm_float3 *face_normals;
    // The next corner of a fan lies across the edge that arrives at this one; -1 where that edge is sharp.
    int32_t *next;
    int32_t *previous;
    float *angles;
    nm_float3 *normals;
} fanning;

// The corner that runs the other way along the same edge, if the two are shaded as one surface.
static int smooth_twin(const fanning *f, int corner) {
    int edge = f->mesh->corner_edges[corner];
    const int32_t *users = f->edge_corners->indices + f->edge_corners->offsets[edge];
    if (f->edge_corners->offsets[edge + 1] - f->edge_corners->offsets[edge] != 2)
        return -1;
    int twin = users[0] == corner ? users[1] : users[0];
    const bool *sharp_edges = f->shading.sharp_edges, *sharp_faces = f->shading.sharp_faces;
    bool sharp = (sharp_edges && sharp_edges[edge]) ||
                 (sharp_faces && (sharp_faces[f->faces[corner]] || sharp_faces[f->faces[twin]])) ||
                 f->mesh->corner_verts[corner] == f->mesh->corner_verts[twin];
    return sharp ? -1 : twin;
}

static void link_corners(void *data, int begin, int end) {
    const fanning *f = data;
    nm_corner_block block;
    NM_DISPATCH(nm_measure_corners)(&block, f->mesh, begin, end, (nm_key_range){0, f->mesh->size[NM_POINT]});
    for (int corner = begin; corner < end; corner++) {
        f->angles[corner] = block.angles[corner - begin];
        int twin = smooth_twin(f, corner);
        f->previous[corner] = twin < 0 ? -1 : nm_next_corner(f->mesh, f->faces[twin], twin);
        f->next[nm_next_corner(f->mesh, f->faces[corner], corner)] = twin;
    }
}

// An open fan starts at its sharp edge, and a closed one at its lowest corner.
static bool starts_fan(const fanning *f, int corner) {
    int other = f->previous[corner];
    if (other < 0)
        return true;
    // Looking both ways at once finds a lower corner soon enough to keep huge fans from being quadratic.
    for (int ahead = f->next[corner]; other > corner && ahead > corner; ahead = f->next[ahead])
        other = f->previous[other];
    return other == corner;
}

// -1 at the end.
static int fan_step(const fanning *f, int first, int corner) {
    return f->next[corner] == first ? -1 : f->next[corner];
}

static nm_float3 direction_between(const nm_mesh *mesh, int from, int to) {
    const nm_float3 *positions = nm_positions(mesh);
    return nm_normalize(nm_sub(positions[mesh->corner_verts[to]], positions[mesh->corner_verts[from]]));
}

static nm_float3 towards_next(const fanning *f, int corner) {
    return direction_between(f->mesh, corner, nm_next_corner(f->mesh, f->faces[corner], corner));
}

static nm_float3 towards_previous(const fanning *f, int corner) {
    return direction_between(f->mesh, corner, nm_previous_corner(f->mesh, f->faces[corner], corner));
}

static nm_float3 fan_normal(const fanning *f, int first) {
    if (fan_step(f, first, first) < 0)
        return f->face_normals[f->faces[first]];
    nm_float3 sum = {0, 0, 0};
    for (int corner = first; corner >= 0; corner = fan_step(f, first, corner))
        sum = nm_add(sum, nm_scale(f->face_normals[f->faces[corner]], f->angles[corner]));
    return nm_normalize(sum);
}

// Whether a fan ends on the edge that it starts from, even a sharp one.
static bool goes_round(const fanning *f, int first, int last) {
    return f->mesh->corner_edges[nm_previous_corner(f->mesh, f->faces[last], last)] == f->mesh->corner_edges[first];
}

// What a packed normal is measured against: two angles about the fan's own normal `z`. The first is the mean tilt of
// the fan's edges, and the second runs from its first edge, which `x` lies under, to its last.
typedef struct fan_frame {
    nm_float3 x, y, z;
    float tilt, sweep;
} fan_frame;

static float angle_about_normal(const fan_frame *frame, nm_float3 level) {
    float angle = nm_rough_acos(nm_dot(frame->x, level));
    return nm_dot(frame->y, level) < 0 ? FULL_TURN - angle : angle;
}

// False where an edge along the normal leaves nothing to measure against.
static bool measure_fan(fan_frame *frame, const fanning *f, int first) {
    nm_float3 z = fan_normal(f, first);
    float tilt = 0;
    int corners = 0, last = first;
    for (int corner = first; corner >= 0; corner = fan_step(f, first, corner), corners++) {
        tilt += nm_rough_acos(nm_dot(towards_next(f, corner), z));
        last = corner;
    }
    nm_float3 first_edge = towards_next(f, first), last_edge = towards_previous(f, last);
    float first_height = nm_dot(first_edge, z), last_height = nm_dot(last_edge, z);
    if (fabsf(first_height) >= PARALLEL_COSINE || fabsf(last_height) >= PARALLEL_COSINE)
        return false;
    bool open = !goes_round(f, first, last);
    if (open)
        tilt += nm_rough_acos(last_height);
    nm_float3 x = nm_normalize(nm_sub(first_edge, nm_scale(z, first_height)));
    *frame = (fan_frame){x, nm_normalize(nm_cross(z, x)), z, tilt / (float)(corners + open), FULL_TURN};
    nm_float3 end = nm_normalize(nm_sub(last_edge, nm_scale(z, last_height)));
    if (nm_dot(x, end) < PARALLEL_COSINE)
        frame->sweep = angle_about_normal(frame, end);
    return true;
}

// Positive numbers span the reference angle, and negative ones the rest of the turn, backwards.
static float unpack_angle(int packed, float reference) {
    float share = (float)packed / INT16_MAX;
    return (share > 0 ? reference : FULL_TURN - reference) * share;
}

static int16_t pack_angle(float angle, float reference) {
    float share = angle > reference ? -(FULL_TURN - angle) / (FULL_TURN - reference) : angle / reference;
    return (int16_t)nm_int_from_float(floorf(share * INT16_MAX + 0.5f));
}

// From the mean of the packed normals of the fan.
static nm_float3 unpack_normal(const fanning *f, int first) {
    fan_frame frame;
    if (!measure_fan(&frame, f, first))
        return (nm_float3){0, 0, 0};
    int64_t x = 0, y = 0, corners = 0;
    for (int corner = first; corner >= 0; corner = fan_step(f, first, corner), corners++) {
        x += f->shading.packed_normals[corner].x;
        y += f->shading.packed_normals[corner].y;
    }
    if (corners == 0 || x / corners == 0)
        return frame.z;
    float tilt = unpack_angle((int)(x / corners), frame.tilt), turn = unpack_angle((int)(y / corners), frame.sweep);
    nm_float3 normal = nm_add(nm_scale(frame.z, cosf(tilt)), nm_scale(frame.x, sinf(tilt) * cosf(turn)));
    return nm_add(normal, nm_scale(frame.y, sinf(tilt) * sinf(turn)));
}

// Zeros stand for the fan's own normal.
static nm_short2 pack_normal(const fanning *f, int first, nm_float3 normal) {
    fan_frame frame;
    if (nm_is_zero(normal) || !measure_fan(&frame, f, first))
        return (nm_short2){0, 0};
    nm_float3 change = nm_sub(normal, frame.z);
    if (fabsf(change.x) <= 1e-4f && fabsf(change.y) <= 1e-4f && fabsf(change.z) <= 1e-4f)
        return (nm_short2){0, 0};
    float height = nm_dot(frame.z, normal);
    nm_float3 level = nm_normalize(nm_sub(normal, nm_scale(frame.z, height)));
    nm_short2 packed = {pack_angle(nm_rough_acos(height), frame.tilt)};
    if (nm_dot(frame.x, level) < PARALLEL_COSINE)
        packed.y = pack_angle(angle_about_normal(&frame, level), frame.sweep);
    return packed;
}

static void shade_fans(void *data, int begin, int end) {
    const fanning *f = data;
    for (int first = begin; first < end; first++) {
        if (!starts_fan(f, first))
            continue;
        nm_float3 normal = f->shading.packed_normals ? unpack_normal(f, first) : fan_normal(f, first);
        for (int corner = first; corner >= 0; corner = fan_step(f, first, corner))
            f->normals[corner] = normal;
    }
}

static void release_fanning(const fanning *f) {
    const void *blocks[] = {f->edge_corners, f->faces, f->face_normals, f->next, f->previous, f->angles, f->normals};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

static bool find_fans(nm_ctx *ctx, fanning *f) {
    int count = f->mesh->size[NM_CORNER];
    NM_TRY((f->edge_corners = nm_edge_corners(ctx, f->mesh)) && (f->faces = nm_element_owners(ctx, f->mesh)) &&
           (f->face_normals = nm_true_face_normals(ctx, f->mesh)) && (f->next = NM_NEW(ctx, int32_t, count)) &&
           (f->previous = NM_NEW(ctx, int32_t, count)) && (f->angles = NM_NEW(ctx, float, count)) &&
           (f->normals = NM_NEW(ctx, nm_float3, count)));
    return nm_parallel_for(ctx, count, NM_SCATTER_BLOCK, link_corners, f);
}

const nm_float3 *nm_fan_normals(nm_ctx *ctx, const nm_mesh *mesh, const nm_shading *shading) {
    __attribute__((cleanup(release_fanning))) fanning f = {mesh, *shading};
    NM_TRY(find_fans(ctx, &f) && nm_parallel_for(ctx, mesh->size[NM_CORNER], NM_GRAIN / 2, shade_fans, &f));
    return NM_TAKE(f.normals);
}

typedef struct packing {
    const fanning *f; // whose normals are the wanted ones
    const nm_float3 *given;
    bool *parts; // for each corner: its edge becomes sharp
    nm_short2 *packed;
} packing;

static bool differ(nm_float3 a, nm_float3 b) {
    return nm_dot(a, b) < PARALLEL_COSINE;
}

// A fan is parted wherever a normal strays from the first of its part.
static void part_fans(void *data, int begin, int end) {
    const packing *job = data;
    const fanning *f = job->f;
    for (int first = begin; first < end; first++) {
        if (!starts_fan(f, first))
            continue;
        int leader = first, last = first;
        for (int corner = first; corner >= 0; last = corner, corner = fan_step(f, first, corner)) {
            nm_float3 normal = nm_normalize(job->given[corner]);
            f->normals[corner] = nm_is_zero(normal) ? f->normals[corner] : normal;
            if (corner != first && differ(f->normals[leader], f->normals[corner]))
                job->parts[leader = corner] = true;
        }
        job->parts[first] =
            goes_round(f, first, last) && leader != first && differ(f->normals[leader], f->normals[first]);
    }
}

static void pack_fans(void *data, int begin, int end) {
    const packing *job = data;
    const fanning *f = job->f;
    for (int first = begin; first < end; first++) {
        if (!starts_fan(f, first))
            continue;
        nm_float3 sum = {0, 0, 0};
        int corners = 0;
        for (int corner = first; corner >= 0; corner = fan_step(f, first, corner), corners++)
            sum = nm_add(sum, f->normals[corner]);
        nm_short2 packed = pack_normal(f, first, nm_scale(sum, 1 / (float)corners));
        for (int corner = first; corner >= 0; corner = fan_step(f, first, corner))
            job->packed[corner] = packed;
    }
}

nm_short2 *nm_pack_normals(nm_ctx *ctx, bool *sharp_edges, const nm_mesh *mesh, const bool *sharp_faces,
                           const nm_float3 *normals) {
    int count = mesh->size[NM_CORNER];
    __attribute__((cleanup(release_fanning))) fanning f = {mesh, {sharp_edges, sharp_faces}};
    NM_AUTO bool *parts = NM_NEW_ZEROED(ctx, bool, count);
    NM_AUTO nm_short2 *packed = NM_NEW(ctx, nm_short2, count);
    packing job = {&f, normals, parts, packed};
    NM_TRY(parts && packed && find_fans(ctx, &f) && nm_parallel_for(ctx, count, NM_GRAIN / 2, shade_fans, &f) &&
           nm_parallel_for(ctx, count, NM_GRAIN / 2, part_fans, &job));
    for (int corner = 0; corner < count; corner++)
        sharp_edges[mesh->corner_edges[corner]] |= parts[corner];
    NM_TRY(nm_parallel_for(ctx, count, NM_SCATTER_BLOCK, link_corners, &f) &&
           nm_parallel_for(ctx, count, NM_GRAIN / 4, pack_fans, &job));
    return NM_TAKE(packed);
}
