// The shell of a lattice. Vertices run along X, then Y, then Z; faces come side by side.
#include "core/kernels/primitives.h"

#include "core/geometry/mesh_edges.h"

#include <string.h>

enum { X, Y, Z };

typedef struct side {
    int inner, outer; // the axes that its faces run along
    bool is_far;      // at the end of the third axis, not at its start
    bool outer_first; // a face's first edge runs along the outer axis
    nm_float2 uv_start, uv_size;
} side;

static const side sides[] = {
    {X, Y, false, true, {0.25f, 0.375f}, {0.25f, -0.25f}}, {X, Z, false, false, {0.25f, 0.375f}, {0.25f, 0.25f}},
    {X, Y, true, false, {0.25f, 0.625f}, {0.25f, 0.25f}},  {X, Z, true, true, {1, 0.375f}, {-0.25f, 0.25f}},
    {Y, Z, false, true, {0.25f, 0.375f}, {-0.25f, 0.25f}}, {Y, Z, true, false, {0.5f, 0.375f}, {0.25f, 0.25f}},
};

typedef struct cuboid {
    nm_ctx *ctx;
    int segments[3];
    nm_topology topology;
    nm_float2 *uvs;
    uint8_t *corner_axes; // along which each corner's edge runs
} cuboid;

static int vertex_at(const cuboid *job, const int at[3]) {
    int row = job->segments[X] + 1;
    int lid = row * (job->segments[Y] + 1), ring = 2 * (job->segments[X] + job->segments[Y]);
    int layer = at[Z] ? lid + (at[Z] - 1) * ring : 0;
    if (at[Z] == 0 || at[Z] == job->segments[Z] || at[Y] == 0)
        return layer + at[Y] * row + at[X];
    return layer + row + 2 * (at[Y] - 1) + (at[Y] == job->segments[Y] ? at[X] : at[X] > 0);
}

static bool fill_positions(const cuboid *job, nm_float3 *positions, nm_float3 size) {
    const int *last = job->segments;
    nm_float3 start = nm_scale(size, -0.5f);
    nm_float3 step = {size.x / (float)last[X], size.y / (float)last[Y], size.z / (float)last[Z]};
    int count = 0;
    for (int z = 0; z <= last[Z]; z++) {
        for (int y = 0; y <= last[Y]; y++) {
            bool is_hollow = z > 0 && z < last[Z] && y > 0 && y < last[Y];
            for (int x = 0; x <= last[X]; x += is_hollow ? last[X] : 1) {
                NM_TRY(nm_poll_at(job->ctx, count));
                positions[count++] = nm_add(start, nm_mul(step, (nm_float3){(float)x, (float)y, (float)z}));
            }
        }
    }
    return true;
}

static void fill_face(const cuboid *job, int face, const side *on, int inner, int outer) {
    int across = X + Y + Z - on->inner - on->outer;
    nm_float2 uv_step = {on->uv_size.x / (float)job->segments[on->inner],
                         on->uv_size.y / (float)job->segments[on->outer]};
    job->topology.offsets[face] = 4 * face;
    for (int i = 0; i < 4; i++) {
        int first = i == 1 || i == 2, second = i >= 2, corner = 4 * face + i;
        int at[3];
        at[on->inner] = inner + (on->outer_first ? second : first);
        at[on->outer] = outer + (on->outer_first ? first : second);
        at[across] = on->is_far ? job->segments[across] : 0;
        job->topology.corner_verts[corner] = vertex_at(job, at);
        job->corner_axes[corner] = (uint8_t)((i % 2 == 0) == on->outer_first ? on->outer : on->inner);
        if (job->uvs)
            job->uvs[corner] = (nm_float2){on->uv_start.x + (float)at[on->inner] * uv_step.x,
                                           on->uv_start.y + (float)at[on->outer] * uv_step.y};
    }
}

static bool fill_faces(const cuboid *job) {
    int face = 0;
    for (const side *on = sides; on < sides + NM_COUNT_OF(sides); on++) {
        for (int outer = 0; outer < job->segments[on->outer]; outer++) {
            for (int inner = 0; inner < job->segments[on->inner]; inner++) {
                NM_TRY(nm_poll_at(job->ctx, face));
                fill_face(job, face++, on, inner, outer);
            }
        }
    }
    return true;
}

// Numbers edges as the faces first use them, each face starting with the one that closes it.
static bool fill_edges(const cuboid *job, const nm_mesh *mesh) {
    const nm_topology *out = &job->topology;
    // An edge is known by its lower vertex and its axis. Zero stands for one not yet met.
    NM_AUTO int32_t *numbers = nm_alloc_zeroed(job->ctx, mesh->size[NM_POINT], 3 * sizeof(int32_t));
    NM_TRY(numbers);
    int hands = mesh->size[NM_FACE] >= NM_DEALT_FACES ? NM_DEALT_HANDS : 1;
    int count = 0;
    for (int hand = 0; hand < hands; hand++) {
        for (int corner = 0; corner < mesh->size[NM_CORNER]; corner++) {
            NM_TRY(nm_poll_at(job->ctx, corner));
            int previous = corner % 4 ? corner - 1 : corner + 3;
            int a = out->corner_verts[previous], b = out->corner_verts[corner];
            nm_int2 edge = {NM_MIN(a, b), NM_MAX(a, b)};
            if (edge.x % hands != hand)
                continue;
            int32_t *number = &numbers[3 * (size_t)edge.x + job->corner_axes[previous]];
            if (!*number) {
                out->edges[count] = edge;
                *number = ++count;
            }
            out->corner_edges[previous] = *number - 1;
        }
    }
    return true;
}

// What fill_faces and fill_edges give for six faces, which is by far the most common case.
static void fill_plain_box(nm_topology out) {
    static const int32_t offsets[] = {0, 4, 8, 12, 16, 20};
    static const int32_t corner_verts[] = {0, 2, 3, 1, 0, 1, 5, 4, 4, 5, 7, 6, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5};
    static const int32_t corner_edges[] = {1, 2, 3, 0, 0, 5, 6, 4, 6, 8, 9, 7, 10, 9, 11, 2, 4, 7, 10, 1, 3, 11, 8, 5};
    static const nm_int2 edges[] = {{0, 1}, {0, 2}, {2, 3}, {1, 3}, {0, 4}, {1, 5},
                                    {4, 5}, {4, 6}, {5, 7}, {6, 7}, {2, 6}, {3, 7}};
    memcpy(out.offsets, offsets, sizeof offsets);
    memcpy(out.corner_verts, corner_verts, sizeof corner_verts);
    memcpy(out.corner_edges, corner_edges, sizeof corner_edges);
    memcpy(out.edges, edges, sizeof edges);
}

nm_mesh *nm_mesh_cuboid(nm_ctx *ctx, nm_int3 verts, nm_float3 size, const nm_name *uv) {
    cuboid job = {ctx, {verts.x - 1, verts.y - 1, verts.z - 1}};
    int64_t faces = 0;
    for (const side *on = sides; on < sides + NM_COUNT_OF(sides); on++) {
        faces += (int64_t)job.segments[on->inner] * job.segments[on->outer];
        NM_TRY(nm_check_count(ctx, faces, "faces"));
    }
    NM_AUTO nm_mesh *mesh = nm_primitive_new(ctx, faces + 2, 2 * faces, faces, 4 * faces, true);
    NM_TRY(mesh && nm_topology_edit(ctx, &job.topology, mesh) && nm_primitive_add_uvs(ctx, &job.uvs, mesh, uv));
    NM_TRY(fill_positions(&job, nm_positions_edit(ctx, mesh), size));
    if (faces == NM_COUNT_OF(sides) && !uv) {
        fill_plain_box(job.topology);
        return NM_TAKE(mesh);
    }
    NM_AUTO uint8_t *corner_axes = job.corner_axes = NM_NEW(ctx, uint8_t, 4 * faces);
    NM_TRY(corner_axes && fill_faces(&job) && fill_edges(&job, mesh));
    return NM_TAKE(mesh);
}
