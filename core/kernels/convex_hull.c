// Which points are corners and which faces are flat is decided exactly, on a lattice over the points' box. With this
// lattice the answers are Blender's.
#include "core/kernels/convex_hull.h"

#include "core/base/stoppable.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/hull_facets.h"
#include "core/kernels/sort.h"

#include <stdlib.h>

enum { LATTICE_STEPS = 10216, KEY_BITS = 14 };

typedef struct wide3 {
    int64_t at[3];
} wide3;

typedef struct lattice {
    nm_int3 *points;  // distinct, and sorted by x, then y, then z
    int32_t *sources; // of each
    int count;
} lattice;

static void release_lattice(lattice *own) {
    nm_release(own->points);
    nm_release(own->sources);
}

static bool is_finite(nm_float3 point) {
    return isfinite(point.x) && isfinite(point.y) && isfinite(point.z);
}

static uint64_t *lattice_keys(nm_ctx *ctx, const nm_float3 *points, int count) {
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY}, scale[3];
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        for (int axis = 0; axis < 3 && is_finite(points[i]); axis++) {
            low[axis] = NM_MIN(low[axis], (&points[i].x)[axis]);
            high[axis] = NM_MAX(high[axis], (&points[i].x)[axis]);
        }
    }
    for (int axis = 0; axis < 3; axis++)
        scale[axis] = high[axis] > low[axis] ? 1 / ((high[axis] - low[axis]) * (1.0 / LATTICE_STEPS)) : 0;
    NM_AUTO uint64_t *keys = NM_NEW(ctx, uint64_t, count);
    for (int i = 0; keys && i < count && nm_poll_at(ctx, i); i++) {
        keys[i] = is_finite(points[i]) ? 0 : UINT64_MAX;
        for (int axis = 0; axis < 3 && keys[i] != UINT64_MAX; axis++) {
            int step = (int)(((&points[i].x)[axis] - (low[axis] + high[axis]) / 2) * scale[axis]);
            keys[i] = keys[i] << KEY_BITS | (uint64_t)(step + LATTICE_STEPS / 2);
        }
    }
    return nm_failed(ctx) ? NULL : NM_TAKE(keys);
}

// Of the points in one upright line, only the lowest and the highest can be corners.
static bool snap(nm_ctx *ctx, lattice *out, const nm_float3 *points, int count) {
    NM_AUTO uint64_t *keys = lattice_keys(ctx, points, count);
    NM_TRY(keys && (out->sources = nm_sorted_order(ctx, keys, count)) && (out->points = NM_NEW(ctx, nm_int3, count)));
    const int mask = (1 << KEY_BITS) - 1;
    for (int i = 0; i < count && keys[out->sources[i]] != UINT64_MAX; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        uint64_t key = keys[out->sources[i]];
        if (out->count > 0 && keys[out->sources[out->count - 1]] == key)
            continue;
        if (out->count > 1 && keys[out->sources[out->count - 2]] >> KEY_BITS == key >> KEY_BITS)
            out->count--;
        out->sources[out->count] = out->sources[i];
        out->points[out->count++] =
            (nm_int3){(int)(key >> 2 * KEY_BITS), (int)(key >> KEY_BITS) & mask, (int)key & mask};
    }
    return true;
}

static wide3 normal_of(const nm_int3 *points, int a, int b, int c) {
    nm_int3 p = points[a], u = {points[b].x - p.x, points[b].y - p.y, points[b].z - p.z},
            v = {points[c].x - p.x, points[c].y - p.y, points[c].z - p.z};
    return (wide3){{u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x}};
}

static int64_t height_over(wide3 normal, nm_int3 base, nm_int3 point) {
    return normal.at[0] * (point.x - base.x) + normal.at[1] * (point.y - base.y) + normal.at[2] * (point.z - base.z);
}

// An axis along which a plane with this normal is not seen edge on, or -1 if the normal is zero.
static int facing_axis(wide3 normal) {
    return normal.at[2] ? 2 : normal.at[1] ? 1 : normal.at[0] ? 0 : -1;
}

// The plane of the first two members and the first that is not in line with them; zero if there is none.
static wide3 plane_of(const nm_int3 *points, const int32_t *members, int count) {
    wide3 normal = {{0}};
    for (int i = 2; i < count && facing_axis(normal) < 0; i++)
        normal = normal_of(points, members[0], members[1], members[i]);
    return normal;
}

// Andrew's monotone chain (1979), anticlockwise around the normal. The members are sorted, and lie in its plane.
// `out` has room for twice as many. On failure it is cut short.
static int outline(nm_ctx *ctx, int32_t *out, const nm_int3 *points, const int32_t *members, int count, wide3 normal) {
    int axis = facing_axis(normal), sign = normal.at[axis] > 0 ? 1 : -1, size = 0;
    for (int i = 0, floor = 0; i < 2 * count - 1 && nm_poll_at(ctx, i + 1); i++) {
        int next = members[i < count ? i : 2 * count - 2 - i];
        if (i == count)
            floor = size - 1;
        while (size > floor + 1 && sign * normal_of(points, out[size - 2], out[size - 1], next).at[axis] <= 0)
            size--;
        out[size++] = next;
    }
    return size - 1;
}

static wide3 reversed(wide3 normal) {
    return (wide3){{-normal.at[0], -normal.at[1], -normal.at[2]}};
}

// `simplex` is four points that span the space, so some lie below any face.
static bool solid_faces(nm_ctx *ctx, nm_groups *faces, const lattice *grid, const int32_t simplex[4]) {
    NM_AUTO const nm_groups *facets = nm_hull_facets(ctx, grid->points, grid->count, simplex);
    NM_TRY(facets);
    int total = facets->offsets[facets->count];
    NM_AUTO int32_t *members = nm_alloc_copy(ctx, facets->indices, total, sizeof *members);
    int32_t *offsets = NM_NEW_ZEROED(ctx, int32_t, facets->count + 1),
            *corners = NM_NEW(ctx, int32_t, 2 * (int64_t)total);
    *faces = (nm_groups){offsets, corners};
    NM_TRY(members && offsets && corners);
    for (int facet = 0; facet < facets->count; facet++) {
        NM_TRY(nm_poll_at(ctx, facet));
        int32_t *own = members + facets->offsets[facet];
        int size = facets->offsets[facet + 1] - facets->offsets[facet], first = offsets[faces->count];
        qsort(own, size, sizeof *own, nm_compare_ints);
        wide3 normal = plane_of(grid->points, own, size);
        int64_t height = 0;
        for (int i = 0; i < 4; i++)
            height += height_over(normal, grid->points[own[0]], grid->points[simplex[i]]);
        if (height != 0)
            offsets[++faces->count] =
                first + outline(ctx, corners + first, grid->points, own, size, height > 0 ? reversed(normal) : normal);
    }
    return !nm_failed(ctx);
}

static bool flat_faces(nm_ctx *ctx, nm_groups *faces, const lattice *grid, const int32_t *all, wide3 normal) {
    int32_t *offsets = NM_NEW_ZEROED(ctx, int32_t, 3), *corners = NM_NEW(ctx, int32_t, 3 * (int64_t)grid->count);
    *faces = (nm_groups){offsets, corners, 2};
    NM_TRY(offsets && corners);
    offsets[1] = outline(ctx, corners, grid->points, all, grid->count, normal);
    offsets[2] = offsets[1] + outline(ctx, corners + offsets[1], grid->points, all, grid->count, reversed(normal));
    return !nm_failed(ctx);
}

static nm_mesh *mesh_of_faces(nm_ctx *ctx, const nm_groups *faces, const lattice *grid, const nm_float3 *points) {
    int corners = faces->offsets[faces->count], verts = 0;
    NM_AUTO int32_t *numbers = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, grid->count);
    NM_TRY(numbers);
    NM_FOR_POLLING (ctx, corner, corners) {
        if (numbers[faces->indices[corner]] < 0)
            numbers[faces->indices[corner]] = verts++;
    }
    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, verts, 0, faces->count, corners);
    nm_topology topology;
    NM_TRY(mesh && nm_topology_edit(ctx, &topology, mesh));
    nm_float3 *positions = nm_positions_edit(ctx, mesh);
    memcpy(topology.offsets, faces->offsets, (faces->count + 1) * sizeof(int32_t));
    NM_FOR_POLLING (ctx, corner, corners) {
        topology.corner_verts[corner] = numbers[faces->indices[corner]];
        positions[topology.corner_verts[corner]] = points[grid->sources[faces->indices[corner]]];
    }
    NM_TRY(nm_mesh_complete_edges(ctx, mesh));
    return NM_TAKE(mesh);
}

static nm_mesh *mesh_of_line(nm_ctx *ctx, const lattice *grid, const nm_float3 *points) {
    int verts = NM_MIN(grid->count, 2);
    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, verts, verts / 2, 0, 0);
    nm_topology topology;
    NM_TRY(mesh && nm_topology_edit(ctx, &topology, mesh));
    nm_float3 *positions = nm_positions_edit(ctx, mesh);
    for (int vert = 0; vert < verts; vert++)
        positions[vert] = points[grid->sources[vert ? 0 : grid->count - 1]];
    if (verts == 2)
        topology.edges[0] = (nm_int2){0, 1};
    return NM_TAKE(mesh);
}

static void release_faces(nm_groups *faces) {
    nm_release(faces->offsets);
    nm_release(faces->indices);
}

nm_mesh *nm_convex_hull(nm_ctx *ctx, const nm_float3 *points, int count) {
    __attribute__((cleanup(release_lattice))) lattice grid = {0};
    NM_TRY(snap(ctx, &grid, points, count));
    int32_t simplex[4] = {0, 1, 2};
    while (simplex[2] < grid.count && facing_axis(normal_of(grid.points, 0, 1, simplex[2])) < 0 &&
           nm_poll_at(ctx, simplex[2]))
        simplex[2]++;
    NM_TRY(!nm_failed(ctx));
    if (simplex[2] >= grid.count)
        return mesh_of_line(ctx, &grid, points);
    wide3 normal = normal_of(grid.points, 0, 1, simplex[2]);
    while (simplex[3] < grid.count && height_over(normal, grid.points[0], grid.points[simplex[3]]) == 0 &&
           nm_poll_at(ctx, simplex[3]))
        simplex[3]++;
    NM_TRY(!nm_failed(ctx));
    __attribute__((cleanup(release_faces))) nm_groups faces = {0};
    if (simplex[3] < grid.count) {
        NM_TRY(solid_faces(ctx, &faces, &grid, simplex));
    } else {
        NM_AUTO int32_t *all = nm_array_indices(ctx, grid.count);
        NM_TRY(all && flat_faces(ctx, &faces, &grid, all, normal));
    }
    return mesh_of_faces(ctx, &faces, &grid, points);
}
