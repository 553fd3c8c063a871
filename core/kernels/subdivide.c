#include "core/kernels/subdivide.h"

#include "core/base/parallel.h"
#include "core/kernels/quad.h"
#include "core/kernels/subdivide_layout.h"

typedef struct subdividing {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    int segments;
    nm_topology out;
} subdividing;

static void cut_edges(void *data, int begin, int end) {
    const subdividing *job = data;
    for (int edge = begin; edge < end; edge++) {
        for (int step = 0; step < job->segments; step++)
            job->out.edges[edge * job->segments + step] =
                (nm_int2){nm_vert_on_edge(job->mesh, job->segments, edge, step),
                          nm_vert_on_edge(job->mesh, job->segments, edge, step + 1)};
    }
}

// The edge that starts so many steps along a side of the face.
NM_INLINE int rim_edge(const nm_patch *p, int side, int step) {
    int corner = p->first_corner + side;
    return p->mesh->corner_edges[corner] * p->segments +
           (nm_runs_along_edge(p, corner) ? step : p->segments - 1 - step);
}

// Among the edges between inner vertices, which go row by row: those of a row, then those up to the next.
NM_INLINE int lattice_edge(int width, int x, int y, bool upwards) {
    return (y - 1) * (2 * width - 1) + (upwards ? width - 1 : 0) + x - 1;
}

// The edge from (x, y) up or to the right. After the lattice come the spokes from each side.
NM_INLINE int quad_edge(const nm_patch *p, int x, int y, bool upwards) {
    int last = p->size - 1, spokes = p->edges + 2 * last * (last - 1);
    if (upwards ? x == p->size : y == p->size)
        return upwards ? rim_edge(p, 1, y) : rim_edge(p, 2, last - x);
    if (upwards && (y == 0 || y == last))
        return spokes + (y == 0 ? x - 1 : 3 * last - x);
    if (!upwards && (x == 0 || x == last))
        return spokes + (x == 0 ? 4 * last - y : last + y - 1);
    return p->edges + lattice_edge(last, x, y, upwards);
}

// After the lattices of all patches come the edges between patches, those to the centre, and the spokes.
NM_INLINE int corner_patch_edge(const nm_patch *p, int patch, int x, int y, bool upwards) {
    int size = p->size, lattice = size - 1 + (size - 2) * (2 * size - 1), links = p->edges + p->corners * lattice;
    if (upwards ? y == 0 : x == 0)
        return links + p->corners * size + patch * (2 * size - 1) + (upwards ? x - 1 : size + y - 1);
    if (upwards && y == size - 1)
        return links + (x < size ? p->previous * (size - 1) + x - 1 : p->corners * (size - 1) + patch);
    return p->edges + patch * lattice + lattice_edge(size, x, y, upwards);
}

NM_INLINE int edge_at(const nm_patch *p, int x, int y, bool upwards) {
    if (upwards ? x == 0 : y == 0)
        return upwards ? rim_edge(p, p->previous, p->segments - 1 - y) : rim_edge(p, p->own, x);
    if (nm_patch_is_quad(p))
        return quad_edge(p, x, y, upwards);
    if (y == p->size)
        return corner_patch_edge(p, p->previous, p->size, x, true);
    return corner_patch_edge(p, p->own, x, y, upwards);
}

// A cell writes the edges on its right and at its top. Those that end a patch point inwards from its far side.
static void write_row(const subdividing *job, const nm_patch *p, int y) {
    int last = p->size - 1;
    nm_quad verts = {0, nm_patch_vert(p, 0, y), nm_patch_vert(p, 0, y + 1)}, edges = {0, edge_at(p, 0, y, true)};
    for (int x = 0; x <= last; x++) {
        verts = (nm_quad){verts[1], nm_patch_vert(p, x + 1, y), nm_patch_vert(p, x + 1, y + 1), verts[2]};
        edges = (nm_quad){edge_at(p, x, y, false), edge_at(p, x + 1, y, true), edge_at(p, x, y + 1, false), edges[1]};
        int cell = nm_patch_cell(p, x, y);
        job->out.offsets[cell] = 4 * cell;
        ((nm_quad *)job->out.corner_verts)[cell] = verts;
        ((nm_quad *)job->out.corner_edges)[cell] = edges;
        bool downwards = y == last && y > 0, leftwards = x == last && nm_patch_is_quad(p);
        if (!leftwards)
            job->out.edges[edges[1]] = downwards ? (nm_int2){verts[2], verts[1]} : (nm_int2){verts[1], verts[2]};
        if (y < last)
            job->out.edges[edges[2]] = leftwards ? (nm_int2){verts[2], verts[3]} : (nm_int2){verts[3], verts[2]};
    }
}

static void cut_faces(void *data, int begin, int end) {
    const subdividing *job = data;
    for (int face = begin; face < end; face++) {
        nm_patch patch = nm_patch_of(job->mesh, job->segments, face);
        int parts = 0;
        do {
            if (!nm_poll_at(job->ctx, ++parts))
                return;
            for (int y = 0; y < patch.size; y++) {
                if (y % 16 == 15 && !nm_poll(job->ctx))
                    return;
                write_row(job, &patch, y);
            }
        } while (nm_patch_advance(&patch));
    }
}

nm_mesh *nm_subdivide_topology(nm_ctx *ctx, const nm_mesh *mesh, int segments) {
    int half = segments / 2;
    int64_t edges = mesh->size[NM_EDGE], faces = mesh->size[NM_FACE], corners = mesh->size[NM_CORNER];
    int64_t verts = mesh->size[NM_POINT] + edges * (segments - 1) + faces + corners * half * (half - 1);
    NM_AUTO nm_mesh *result = nm_mesh_new(ctx, verts, edges * segments + corners * half * (segments - 1),
                                          corners * half * half, corners * segments * segments);
    subdividing job = {ctx, mesh, segments};
    NM_TRY(result && nm_topology_edit(ctx, &job.out, result) && nm_component_inherit(ctx, result, mesh));
    NM_TRY(nm_parallel_for(ctx, (int)edges, 1 + NM_GRAIN / segments, cut_edges, &job) &&
           nm_parallel_for(ctx, (int)faces, nm_subdivision_grain(segments), cut_faces, &job));
    return NM_TAKE(result);
}

nm_mesh *nm_subdivide_mesh(nm_ctx *ctx, const nm_mesh *mesh, int level) {
    NM_AUTO nm_mesh *result = nm_subdivide_topology(ctx, mesh, 1 << level);
    NM_TRY(result && nm_subdivide_attributes(ctx, result, mesh, 1 << level, NULL));
    return NM_TAKE(result);
}
