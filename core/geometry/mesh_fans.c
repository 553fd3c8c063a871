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

// What a packed normal is measured against: the fan's own normal, its first and last edges, and its edges' mean tilt.
typedef struct fan_shape {
    nm_float3 normal, first_edge, last_edge;
    float tilt;
    nm_int2 packed; // the mean over the fan
} fan_shape;

static fan_shape measure_fan(const fanning *f, int first, nm_float3 normal) {
    fan_shape shape = {normal, towards_next(f, first)};
    int corners = 0, corner = first, last;
    int64_t x = 0, y = 0;
    do {
        shape.tilt += nm_rough_acos(nm_dot(towards_next(f, corner), normal));
        x += f->shading.packed_normals[corner].x;
        y += f->shading.packed_normals[corner].y;
        corners++;
        last = corner;
        corner = fan_step(f, first, corner);
    } while (corner >= 0);
    shape.last_edge = towards_previous(f, last);
    // A fan that goes all the way round, even to a sharp edge, has met its last edge already.
    bool open =
        f->mesh->corner_edges[nm_previous_corner(f->mesh, f->faces[last], last)] != f->mesh->corner_edges[first];
    if (open)
        shape.tilt += nm_rough_acos(nm_dot(shape.last_edge, normal));
    shape.tilt /= (float)(corners + open);
    shape.packed = (nm_int2){(int32_t)(x / corners), (int32_t)(y / corners)};
    return shape;
}

// Positive numbers span the reference angle, and negative ones the rest of the turn, backwards.
static float unpack_angle(int packed, float reference) {
    float share = (float)packed / INT16_MAX;
    return (share > 0 ? reference : FULL_TURN - reference) * share;
}

static nm_float3 unpack_normal(const fan_shape *shape) {
    nm_float3 z = shape->normal;
    float first_height = nm_dot(shape->first_edge, z), last_height = nm_dot(shape->last_edge, z);
    if (fabsf(first_height) >= PARALLEL_COSINE || fabsf(last_height) >= PARALLEL_COSINE)
        return (nm_float3){0, 0, 0}; // An edge along the normal leaves nothing to measure against.
    if (shape->packed.x == 0)
        return z;
    nm_float3 x = nm_normalize(nm_sub(shape->first_edge, nm_scale(z, first_height)));
    nm_float3 y = nm_normalize(nm_cross(z, x));
    nm_float3 last = nm_normalize(nm_sub(shape->last_edge, nm_scale(z, last_height)));
    float sweep = FULL_TURN;
    if (nm_dot(x, last) < PARALLEL_COSINE) {
        float angle = nm_rough_acos(nm_dot(x, last));
        sweep = nm_dot(y, last) < 0 ? FULL_TURN - angle : angle;
    }
    float tilt = unpack_angle(shape->packed.x, shape->tilt), turn = unpack_angle(shape->packed.y, sweep);
    nm_float3 normal = nm_add(nm_scale(z, cosf(tilt)), nm_scale(x, sinf(tilt) * cosf(turn)));
    return nm_add(normal, nm_scale(y, sinf(tilt) * sinf(turn)));
}

static void shade_fans(void *data, int begin, int end) {
    const fanning *f = data;
    for (int first = begin; first < end; first++) {
        if (!starts_fan(f, first))
            continue;
        nm_float3 normal = fan_normal(f, first);
        if (f->shading.packed_normals) {
            fan_shape shape = measure_fan(f, first, normal);
            normal = unpack_normal(&shape);
        }
        for (int corner = first; corner >= 0; corner = fan_step(f, first, corner))
            f->normals[corner] = normal;
    }
}

const nm_float3 *nm_fan_normals(nm_ctx *ctx, const nm_mesh *mesh, const nm_shading *shading) {
    int count = mesh->size[NM_CORNER];
    NM_AUTO const nm_groups *edge_corners = nm_edge_corners(ctx, mesh);
    NM_AUTO const int32_t *faces = nm_element_owners(ctx, mesh);
    NM_AUTO const nm_float3 *face_normals = nm_true_face_normals(ctx, mesh);
    NM_AUTO int32_t *next = NM_NEW(ctx, int32_t, count);
    NM_AUTO int32_t *previous = NM_NEW(ctx, int32_t, count);
    NM_AUTO float *angles = NM_NEW(ctx, float, count);
    NM_AUTO nm_float3 *normals = NM_NEW(ctx, nm_float3, count);
    NM_TRY(edge_corners && faces && face_normals && next && previous && angles && normals);
    fanning f = {mesh, *shading, edge_corners, faces, face_normals, next, previous, angles, normals};
    NM_TRY(nm_parallel_for(ctx, count, NM_SCATTER_BLOCK, link_corners, &f));
    NM_TRY(nm_parallel_for(ctx, count, NM_GRAIN / 2, shade_fans, &f));
    return NM_TAKE(normals);
}
