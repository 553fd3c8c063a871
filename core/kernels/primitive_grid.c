// Vertices and faces run along Y first. The edges along Y come before those along X.
#include "core/base/parallel.h"
#include "core/kernels/primitives.h"
#include "core/kernels/quad.h"

typedef struct grid {
    nm_int2 verts;
    nm_float2 size;
    nm_float3 *positions;
    nm_topology topology;
    nm_float2 *uvs;
} grid;

typedef struct axis {
    float middle, step;
    float half_size, inverse_size;
} axis;

static axis axis_of(int verts, float size) {
    float edges = (float)(verts - 1);
    return (axis){edges / 2, verts > 1 ? size / edges : 0, size / 2, size == 0 ? 0 : 1 / size};
}

static float position_on(axis along, int index) {
    return ((float)index - along.middle) * along.step;
}

static float uv_on(axis along, int index) {
    return (position_on(along, index) + along.half_size) * along.inverse_size;
}

static void fill_faces(const grid *job, int x, int begin, int end) {
    nm_topology out = job->topology;
    int rows = job->verts.y, columns = job->verts.x;
    int face = x * (rows - 1) + begin, vert = x * rows + begin;
    int x_edge = columns * (rows - 1) + begin * (columns - 1) + x;
    nm_quad verts = {vert, vert + rows, vert + rows + 1, vert + 1};
    nm_quad edges = {x_edge, face + rows - 1, x_edge + columns - 1, face};
    nm_quad edge_step = {columns - 1, 1, columns - 1, 1};
    for (int y = begin; y < end; y++, face++, verts += 1, edges += edge_step) {
        out.offsets[face] = 4 * face;
        ((nm_quad *)out.corner_verts)[face] = verts;
        ((nm_quad *)out.corner_edges)[face] = edges;
    }
}

static void fill_uvs(const grid *job, int x, int begin, int end) {
    axis along_x = axis_of(job->verts.x, job->size.x), along_y = axis_of(job->verts.y, job->size.y);
    float left = uv_on(along_x, x), right = uv_on(along_x, x + 1);
    for (int y = begin; y < end; y++) {
        float low = uv_on(along_y, y), high = uv_on(along_y, y + 1);
        nm_float2 *corners = job->uvs + 4 * ((size_t)x * (job->verts.y - 1) + y);
        corners[0] = (nm_float2){left, low};
        corners[1] = (nm_float2){right, low};
        corners[2] = (nm_float2){right, high};
        corners[3] = (nm_float2){left, high};
    }
}

// A stretch of the vertices at one x, and the edges along Y and the faces that start at them.
static void fill_column(const grid *job, int x, int begin, int end) {
    int rows = job->verts.y, first = x * rows;
    axis along_y = axis_of(rows, job->size.y);
    float position_x = position_on(axis_of(job->verts.x, job->size.x), x);
    nm_float3 *positions = job->positions + first;
    for (int y = begin; y < end; y++)
        positions[y] = (nm_float3){position_x, position_on(along_y, y), 0};

    end = NM_MIN(end, rows - 1);
    nm_int2 *edges = job->topology.edges + (first - x);
    for (int y = begin; y < end; y++)
        edges[y] = (nm_int2){first + y, first + y + 1};
    if (x == job->verts.x - 1)
        return;
    fill_faces(job, x, begin, end);
    if (job->uvs)
        fill_uvs(job, x, begin, end);
}

static void fill_columns(void *data, int begin, int end) {
    const grid *job = data;
    int rows = job->verts.y;
    for (int x = begin / rows; x * rows < end; x++)
        fill_column(job, x, NM_MAX(begin - x * rows, 0), NM_MIN(end - x * rows, rows));
}

static void fill_x_edges(void *data, int begin, int end) {
    const grid *job = data;
    int rows = job->verts.y, per_row = job->verts.x - 1;
    nm_int2 *edges = job->topology.edges + (size_t)job->verts.x * (rows - 1);
    for (int y = begin / per_row, i = begin; i < end; y++) {
        int row_end = NM_MIN((y + 1) * per_row, end);
        for (int vert = (i - y * per_row) * rows + y; i < row_end; i++, vert += rows)
            edges[i] = (nm_int2){vert, vert + rows};
    }
}

nm_mesh *nm_mesh_grid(nm_ctx *ctx, nm_int2 verts, nm_float2 size, const nm_name *uv) {
    int64_t count = (int64_t)verts.x * verts.y;
    NM_TRY(nm_check_count(ctx, count, "vertices"));
    int64_t x_edges = count - verts.y, y_edges = count - verts.x, faces = y_edges - (verts.y - 1);
    NM_AUTO nm_mesh *mesh = nm_primitive_new(ctx, count, x_edges + y_edges, faces, 4 * faces, true);
    NM_TRY(mesh);
    grid job = {verts, size, nm_positions_edit(ctx, mesh)};
    NM_TRY(nm_topology_edit(ctx, &job.topology, mesh) && nm_primitive_add_uvs(ctx, &job.uvs, mesh, uv));
    NM_TRY(nm_parallel_for(ctx, (int)count, NM_GRAIN, fill_columns, &job));
    NM_TRY(!x_edges || nm_parallel_for(ctx, (int)x_edges, 4 * NM_GRAIN, fill_x_edges, &job));
    return NM_TAKE(mesh);
}
