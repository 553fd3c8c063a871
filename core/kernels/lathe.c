#include "core/kernels/lathe.h"

#include "core/base/parallel.h"
#include "core/kernels/quad.h"

typedef struct turning {
    nm_lathe shape;
    nm_float3 *positions;
    nm_topology topology;
    nm_float2 *uvs;
    // What the top lid has, and so where the first ring's elements start.
    int first_vert, first_edge, first_face, first_corner;
} turning;

static int lid_corners(nm_fill_type lid, int columns) {
    return lid == NM_FILL_NONE ? 0 : columns * (lid == NM_FILL_FAN ? 3 : 1);
}

static int ring_vert(const turning *job, int ring) {
    return job->first_vert + ring * job->shape.columns;
}

// A ring's own edges are followed by those that lead down from it.
static int ring_edge(const turning *job, int ring) {
    return job->first_edge + 2 * ring * job->shape.columns;
}

static void fill_band(const turning *job, int ring, int begin, int end) {
    nm_topology out = job->topology;
    int columns = job->shape.columns;
    int upper = ring_vert(job, ring), lower = upper + columns;
    int above = ring_edge(job, ring), down = above + columns, below = down + columns;
    int first_face = job->first_face + ring * columns, first_corner = job->first_corner + 4 * ring * columns;
    for (int i = begin; i < end; i++) {
        int next = i + 1 < columns ? i + 1 : 0, corner = first_corner + 4 * i;
        out.edges[down + i] = (nm_int2){upper + i, lower + i};
        out.offsets[first_face + i] = corner;
        *(nm_quad *)&out.corner_verts[corner] = (nm_quad){upper + i, lower + i, lower + next, upper + next};
        *(nm_quad *)&out.corner_edges[corner] = (nm_quad){down + i, below + i, down + next, above + i};
    }
}

// Neighbouring quads agree on the two corners that they share.
static void fill_band_uvs(const turning *job, int ring, int begin, int end) {
    const nm_lathe *shape = &job->shape;
    nm_float2 *uvs = job->uvs + job->first_corner + 4 * (size_t)ring * shape->columns;
    for (int i = begin; i <= end; i++) {
        nm_float2 upper = shape->uv_at(shape, ring + 1, i, NM_UPPER_RING);
        nm_float2 lower = shape->uv_at(shape, ring + 1, i, NM_LOWER_RING);
        if (i > begin) {
            uvs[4 * i - 2] = lower;
            uvs[4 * i - 1] = upper;
        }
        if (i < end) {
            uvs[4 * i] = upper;
            uvs[4 * i + 1] = lower;
        }
    }
}

static void fill_ring(const turning *job, int ring, int begin, int end) {
    nm_lathe shape = job->shape;
    nm_float2 outline = shape.outline[ring];
    int first = ring_vert(job, ring);
    nm_float3 *positions = job->positions + first;
    nm_int2 *edges = job->topology.edges + ring_edge(job, ring);
    for (int i = begin; i < end; i++) {
        nm_float2 direction = shape.directions[i];
        positions[i] =
            (nm_float3){direction.x * outline.x * shape.scale, direction.y * outline.x * shape.scale, outline.y};
        edges[i] = (nm_int2){first + i, first + (i + 1 < shape.columns ? i + 1 : 0)};
    }
}

// One end of the surface.
typedef struct lid {
    bool is_top;
    int rim_vert, rim_edge; // the first of the ring that it closes
    int pole, spoke;        // a fan's middle vertex and first edge
    int face, corner;
} lid;

static lid lid_at(const turning *job, bool is_top) {
    int columns = job->shape.columns, ring = is_top ? 0 : job->shape.rings - 1;
    lid end = {is_top, ring_vert(job, ring), ring_edge(job, ring)};
    if (!is_top) {
        end.pole = end.rim_vert + columns;
        end.spoke = end.rim_edge + columns;
        end.face = job->first_face + ring * columns;
        end.corner = job->first_corner + 4 * ring * columns;
    }
    return end;
}

static void put_lid_uv(const turning *job, const lid *end, int corner, int column, bool is_pole) {
    if (!job->uvs)
        return;
    nm_band_side rim = end->is_top ? NM_LOWER_RING : NM_UPPER_RING, pole = end->is_top ? NM_TOP_POLE : NM_BOTTOM_POLE;
    job->uvs[corner] = job->shape.uv_at(&job->shape, end->is_top ? 0 : job->shape.rings, column, is_pole ? pole : rim);
}

static void fill_ngon_corner(const turning *job, const lid *end, int column) {
    int columns = job->shape.columns;
    int corner = end->corner + (end->is_top ? column : columns - 1 - column);
    int previous = column ? column - 1 : columns - 1;
    if (column == 0)
        job->topology.offsets[end->face] = end->corner;
    job->topology.corner_verts[corner] = end->rim_vert + column;
    job->topology.corner_edges[corner] = end->rim_edge + (end->is_top ? column : previous);
    put_lid_uv(job, end, corner, column, false);
}

static void fill_fan_face(const turning *job, const lid *end, int column) {
    const nm_topology *out = &job->topology;
    int columns = job->shape.columns;
    int rim = end->rim_vert + column, first_corner = end->corner + 3 * column;
    bool starts_at_pole = end->is_top || job->shape.poles_lead;
    out->edges[end->spoke + column] = starts_at_pole ? (nm_int2){end->pole, rim} : (nm_int2){rim, end->pole};
    out->offsets[end->face + column] = first_corner;

    // From the pole round, which seen from above is the other way at the bottom.
    int out_column = column + !end->is_top, back_column = column + end->is_top;
    int verts[] = {end->pole, end->rim_vert + out_column % columns, end->rim_vert + back_column % columns};
    int edges[] = {end->spoke + out_column % columns, end->rim_edge + column, end->spoke + back_column % columns};
    int uv_columns[] = {column, out_column, back_column};
    int start = job->shape.poles_lead ? 0 : 2 - end->is_top;
    for (int i = 0; i < 3; i++) {
        int k = (start + i) % 3;
        out->corner_verts[first_corner + i] = verts[k];
        out->corner_edges[first_corner + i] = edges[k];
        put_lid_uv(job, end, first_corner + i, uv_columns[k], k == 0);
    }
}

static void fill_lid(const turning *job, bool is_top, int begin, int end) {
    nm_fill_type fill = is_top ? job->shape.top : job->shape.bottom;
    lid closing = lid_at(job, is_top);
    for (int column = begin; fill != NM_FILL_NONE && column < end; column++)
        (fill == NM_FILL_FAN ? fill_fan_face : fill_ngon_corner)(job, &closing, column);
    if (fill == NM_FILL_FAN && begin == 0)
        job->positions[closing.pole] = (nm_float3){0, 0, is_top ? job->shape.top_pole : job->shape.bottom_pole};
}

static void fill_range(void *data, int begin, int end) {
    const turning *job = data;
    int columns = job->shape.columns;
    for (int ring = begin / columns; ring * columns < end; ring++) {
        int from = NM_MAX(begin - ring * columns, 0), to = NM_MIN(end - ring * columns, columns);
        fill_ring(job, ring, from, to);
        if (ring == 0)
            fill_lid(job, true, from, to);
        if (ring == job->shape.rings - 1) {
            fill_lid(job, false, from, to);
            continue;
        }
        fill_band(job, ring, from, to);
        if (job->uvs)
            fill_band_uvs(job, ring, from, to);
    }
}

bool nm_lathe_check_size(nm_ctx *ctx, int64_t rings, int columns) {
    NM_TRY(nm_check_count(ctx, rings, "rings") && nm_check_count(ctx, rings * columns, "vertices"));
    return nm_check_count(ctx, (4 * rings + 2) * columns, "face corners");
}

nm_mesh *nm_lathe_mesh(nm_ctx *ctx, const nm_lathe *lathe) {
    int columns = lathe->columns, ring_verts = lathe->rings * columns, quads = ring_verts - columns;
    bool top_fan = lathe->top == NM_FILL_FAN;
    int fans = top_fan + (lathe->bottom == NM_FILL_FAN);
    turning job = {*lathe, .first_vert = top_fan, .first_edge = top_fan * columns,
                   .first_face = nm_lid_faces(lathe->top, columns), .first_corner = lid_corners(lathe->top, columns)};
    NM_AUTO nm_mesh *mesh = nm_primitive_new(ctx, ring_verts + fans, ring_verts + quads + fans * columns,
                                             job.first_face + quads + nm_lid_faces(lathe->bottom, columns),
                                             job.first_corner + 4 * quads + lid_corners(lathe->bottom, columns), true);
    NM_TRY(mesh && nm_topology_edit(ctx, &job.topology, mesh) && nm_primitive_add_uvs(ctx, &job.uvs, mesh, lathe->uv));
    job.positions = nm_positions_edit(ctx, mesh);
    NM_TRY(nm_parallel_for(ctx, ring_verts, NM_GRAIN / 2, fill_range, &job));
    return NM_TAKE(mesh);
}
