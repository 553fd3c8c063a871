#include "core/kernels/fill_regions.h"

#include "core/base/stoppable.h"
#include "core/kernels/sort.h"

typedef struct face {
    int32_t first; // the half-edge of its first corner
    int32_t size;  // 0 if there is no such face
    int32_t winding;
    // The face whose half-edges bear this one's number. Merging renumbers the smaller part, whichever face stays.
    int32_t owner;
    bool reached, filled;
} face;

typedef struct regions {
    nm_plane *plane;
    face *faces; // from NM_PLANE_OUTSIDE on
    int edge_count;
} regions;

static face *face_of(const regions *r, int half) {
    return &r->faces[r->faces[r->plane->halves[half].face].owner];
}

static bool list_faces(const regions *r) {
    for (int half = 0; half < r->plane->half_count; half++) {
        NM_TRY(nm_poll_at(r->plane->ctx, half));
        int number = r->plane->halves[half].face;
        if (r->plane->halves[half].origin >= 0 && r->faces[number].size++ == 0)
            r->faces[number] = (face){half, 1, .owner = number};
    }
    return true;
}

// Spreads winding numbers inwards from the outside.
static bool mark_filled(const regions *r, bool non_zero) {
    const nm_half_edge *halves = r->plane->halves;
    NM_AUTO int32_t *stack = NM_NEW(r->plane->ctx, int32_t, r->edge_count + 1);
    NM_TRY(stack);
    r->faces[NM_PLANE_OUTSIDE].reached = true;
    stack[0] = NM_PLANE_OUTSIDE;
    for (int waiting = r->edge_count > 0, done = 0; waiting > 0;) {
        const face *from = &r->faces[stack[--waiting]];
        NM_EACH_OF_FACE (half, r->plane, from->first) {
            NM_TRY(nm_poll_at(r->plane->ctx, done++));
            face *to = &r->faces[halves[half ^ 1].face];
            if (to->reached)
                continue;
            to->reached = true;
            to->winding = from->winding + halves[half ^ 1].passes - halves[half].passes;
            to->filled = non_zero ? to->winding != 0 : to->winding % 2 != 0;
            stack[waiting++] = halves[half ^ 1].face;
        }
    }
    return true;
}

static bool is_diagonal(const regions *r, int half) {
    return r->plane->halves[half].origin >= 0 && !nm_plane_is_outline(r->plane, half) && face_of(r, half)->filled &&
           face_of(r, half ^ 1)->filled;
}

// Whether the face of this half-edge and the one across it have a point in common besides its ends.
static bool faces_meet_again(const nm_plane *plane, int half) {
    int across = plane->halves[half ^ 1].face;
    for (int corner = plane->halves[plane->halves[half].next].next; corner != half;
         corner = plane->halves[corner].next) {
        NM_EACH_OF_POINT (leaving, plane, corner) {
            if (plane->halves[leaving].face == across)
                return true;
        }
    }
    return false;
}

// The face on the left of the edge stays, and keeps its place and, if it can, its first corner.
static void dissolve(const regions *r, int half) {
    face *left = face_of(r, half), *right = face_of(r, half ^ 1);
    int of_smaller = left->size < right->size ? half : half ^ 1;
    if (faces_meet_again(r->plane, of_smaller))
        return;
    if (left->first == half)
        left->first = r->plane->halves[half].next;
    r->faces[r->plane->halves[of_smaller ^ 1].face].owner = (int32_t)(left - r->faces);
    left->size += right->size - 2;
    right->filled = false;
    nm_plane_delete_edge(r->plane, of_smaller ^ 1);
}

static uint64_t length_key(const nm_plane *plane, int half) {
    double squared = nm_squared_gap(nm_plane_start(plane, half), nm_plane_end(plane, half));
    uint64_t bits;
    memcpy(&bits, &squared, sizeof bits);
    return bits;
}

static uint64_t ends_key(const nm_plane *plane, int half) {
    int a = plane->halves[half].origin, b = nm_plane_target(plane, half);
    return (uint64_t)NM_MIN(a, b) << 32 | (uint32_t)NM_MAX(a, b);
}

static bool sort_halves(const nm_plane *plane, int32_t **halves, int count, uint64_t key(const nm_plane *, int)) {
    NM_AUTO uint64_t *keys = NM_NEW(plane->ctx, uint64_t, count);
    NM_TRY(keys);
    for (int i = 0; i < count; i++)
        keys[i] = key(plane, (*halves)[i]);
    NM_AUTO int32_t *order = nm_sorted_order(plane->ctx, keys, count);
    NM_AUTO int32_t *unsorted = NM_TAKE(*halves);
    return order && (*halves = nm_array_gathered(plane->ctx, NM_INT, unsorted, order, count));
}

// From the shortest on, so that a ring keeps its two longest.
static bool dissolve_diagonals(const regions *r) {
    NM_AUTO int32_t *diagonals = NM_NEW(r->plane->ctx, int32_t, r->edge_count);
    NM_TRY(diagonals);
    int count = 0;
    for (int edge = 0; edge < r->edge_count; edge++) {
        if (is_diagonal(r, 2 * edge))
            diagonals[count++] = 2 * edge;
    }
    NM_TRY(sort_halves(r->plane, &diagonals, count, ends_key) && sort_halves(r->plane, &diagonals, count, length_key));
    for (int i = 0; i < count; i++) {
        NM_TRY(i % 16 != 0 || nm_poll(r->plane->ctx));
        dissolve(r, diagonals[i]);
    }
    return true;
}

// Outlines stay even where they bound nothing, and so do the edges between points that all lie on a line.
static bool keeps_edge(const regions *r, int half) {
    const nm_half_edge *sides = &r->plane->halves[half];
    return sides->origin >= 0 && (nm_plane_is_outline(r->plane, half) || face_of(r, half)->filled ||
                                  face_of(r, half + 1)->filled || sides[0].face == sides[1].face);
}

static nm_mesh *write_mesh(const regions *r) {
    const nm_plane *plane = r->plane;
    NM_AUTO int32_t *numbers = NM_NEW(plane->ctx, int32_t, r->edge_count);
    NM_TRY(numbers);
    int edges = 0, faces = 0, corners = 0;
    for (int i = 0; i < r->edge_count; i++) {
        NM_TRY(nm_poll_at(plane->ctx, i));
        numbers[i] = keeps_edge(r, 2 * i) ? edges++ : NM_PLANE_NONE;
        faces += r->faces[i].filled;
        corners += r->faces[i].filled ? r->faces[i].size : 0;
    }
    NM_AUTO nm_mesh *mesh = nm_mesh_new(plane->ctx, plane->point_count, edges, faces, corners);
    nm_topology out;
    NM_TRY(mesh && nm_topology_edit(plane->ctx, &out, mesh));
    nm_float3 *positions = nm_positions_edit(plane->ctx, mesh);
    for (int i = 0; i < plane->point_count; i++)
        positions[i] = (nm_float3){(float)plane->points[i].x, (float)plane->points[i].y, 0};
    for (int i = 0, corner = 0; i < r->edge_count; i++) {
        NM_TRY(nm_poll_at(plane->ctx, i));
        if (numbers[i] >= 0)
            out.edges[numbers[i]] = (nm_int2){nm_plane_target(plane, 2 * i + 1), nm_plane_target(plane, 2 * i)};
        if (!r->faces[i].filled)
            continue;
        *out.offsets++ = corner;
        NM_EACH_OF_FACE (half, plane, r->faces[i].first) {
            out.corner_verts[corner] = plane->halves[half].origin;
            out.corner_edges[corner++] = numbers[half / 2];
        }
    }
    return NM_TAKE(mesh);
}

nm_mesh *nm_mesh_of_regions(nm_plane *plane, nm_fill_options options) {
    int edge_count = plane->half_count / 2;
    NM_AUTO face *faces = NM_NEW_ZEROED(plane->ctx, face, edge_count + 1);
    NM_TRY(faces);
    regions r = {plane, faces - NM_PLANE_OUTSIDE, edge_count};
    NM_TRY(list_faces(&r) && mark_filled(&r, options.non_zero) && (!options.ngons || dissolve_diagonals(&r)));
    return write_mesh(&r);
}
