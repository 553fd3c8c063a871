// The topology and the positions of a swept mesh.
#include "core/kernels/sweep.h"

#include "core/geometry/attributes.h"
#include "core/kernels/quad.h"
#include "core/kernels/sweep_layout.h"

static void fill_ring_edges(nm_topology out, const nm_tube *tube, int ring) {
    int first = nm_ring_vert(tube, ring), points = tube->profile.points;
    nm_int2 *edges = out.edges + nm_ring_edge(tube, ring);
    for (int i = 0; i < tube->profile.segments; i++)
        edges[i] = (nm_int2){first + i, first + (i + 1 < points ? i + 1 : 0)};
}

// What lies between a ring and the next.
static void fill_band(nm_topology out, const nm_tube *tube, int ring) {
    int next_ring = ring + 1 < tube->path.points ? ring + 1 : 0;
    int here = nm_ring_vert(tube, ring), there = nm_ring_vert(tube, next_ring);
    int strand = nm_strand_edge(tube, ring, 0), stride = tube->path.segments;
    for (int i = 0; i < tube->profile.points; i++)
        out.edges[strand + i * stride] = (nm_int2){here + i, there + i};

    int face = nm_ring_face(tube, ring), corner = tube->first.corners + 4 * ring * tube->profile.segments;
    nm_quad verts = {here, here + 1, there + 1, there};
    nm_quad edges = {nm_ring_edge(tube, ring), strand + stride, nm_ring_edge(tube, next_ring), strand};
    for (int i = 0; i < tube->profile.segments; i++, corner += 4) {
        if (i + 1 == tube->profile.points) {
            verts = (nm_quad){verts[0], here, there, verts[3]};
            edges[1] = strand;
        }
        out.offsets[face + i] = corner;
        *(nm_quad *)&out.corner_verts[corner] = verts;
        *(nm_quad *)&out.corner_edges[corner] = edges;
        verts += 1;
        edges += (nm_quad){1, stride, 1, stride};
    }
}

// The first cap runs backwards, so that both face outwards.
static void fill_caps(nm_topology out, const nm_tube *tube) {
    int points = tube->profile.points, last_ring = tube->path.points - 1;
    int face = nm_ring_face(tube, tube->path.segments);
    int start = tube->first.corners + 4 * tube->path.segments * points, end = start + points;
    out.offsets[face] = start;
    out.offsets[face + 1] = end;
    for (int i = 0; i < points; i++) {
        out.corner_verts[end - 1 - i] = nm_ring_vert(tube, 0) + i;
        out.corner_edges[end - 1 - i] = nm_ring_edge(tube, 0) + (i ? i : points) - 1;
        out.corner_verts[end + i] = nm_ring_vert(tube, last_ring) + i;
        out.corner_edges[end + i] = nm_ring_edge(tube, last_ring) + i;
    }
}

static void fill_topology(const void *data, const nm_tube *shared, int begin, int end) {
    nm_topology out = *(const nm_topology *)data;
    nm_tube tube = *shared; // a copy, which the stores below cannot alias
    for (int ring = begin; ring < end; ring++) {
        fill_ring_edges(out, &tube, ring);
        if (ring < tube.path.segments)
            fill_band(out, &tube, ring);
    }
    if (tube.has_caps && begin == 0)
        fill_caps(out, &tube);
}

typedef struct placement {
    const nm_float3 *centres, *tangents, *normals, *outline;
    nm_column scales;
    nm_float3 *positions;
} placement;

typedef float wide_point __attribute__((vector_size(16), aligned(4), may_alias));

static wide_point widened(nm_float3 point) {
    return (wide_point){point.x, point.y, point.z, 0};
}

// The profile's X goes along the normal, and its Z along the tangent.
static void place_rings(const void *data, const nm_tube *tube, int begin, int end) {
    const placement *job = data;
    const nm_float3 *outline = job->outline + tube->profile.first;
    int points = tube->profile.points;
    for (int ring = begin; ring < end; ring++) {
        int at = tube->path.first + ring;
        float scale = NM_AT(job->scales, float, at);
        nm_float3 centre = job->centres[at], normal = job->normals[at], tangent = job->tangents[at];
        nm_float3 binormal = nm_normalize(nm_cross(tangent, normal));
        wide_point x = widened(normal) * scale, y = widened(binormal) * scale, z = widened(tangent) * scale;
        nm_float3 *positions = job->positions + nm_ring_vert(tube, ring);
        for (int i = 0; i < points; i++) {
            wide_point placed = x * outline[i].x + y * outline[i].y + z * outline[i].z + widened(centre);
            positions[i] = (nm_float3){placed[0], placed[1], placed[2]};
        }
    }
}

// Blending rounds even a constant, so only 1, which Blender does not apply, stays a single value on smooth curves.
static nm_column evaluate_scales(nm_ctx *ctx, const nm_curves *paths, nm_column scales) {
    if ((!scales.step && NM_AT(scales, float, 0) == 1) || nm_curves_all_are(paths, NM_POLY))
        return (nm_column){nm_retain(scales.data), scales.step};
    NM_AUTO const float *values = nm_column_array(ctx, NM_FLOAT, scales, paths->size[NM_POINT]);
    return (nm_column){values ? nm_interpolate_to_evaluated(ctx, paths, NM_FLOAT, values) : NULL, 1};
}

static bool place_vertices(nm_ctx *ctx, nm_mesh *mesh, const nm_sweep_layout *layout, nm_column scales) {
    const nm_curves *paths = layout->paths.curves;
    NM_AUTO const nm_float3 *centres = nm_evaluated_positions(ctx, paths);
    if (!layout->profiles.curves)
        return nm_attribute_set(ctx, mesh, "position", NM_POINT, NM_VECTOR, NM_TAKE(centres));
    NM_AUTO const nm_float3 *tangents = nm_evaluated_tangents(ctx, paths);
    NM_AUTO const nm_float3 *normals = nm_evaluated_normals(ctx, paths);
    NM_AUTO const nm_float3 *outline = nm_evaluated_positions(ctx, layout->profiles.curves);
    NM_AUTO_COLUMN evaluated_scales = evaluate_scales(ctx, paths, scales);
    NM_TRY(!nm_failed(ctx));
    placement job = {centres, tangents, normals, outline, evaluated_scales, nm_positions_edit(ctx, mesh)};
    return nm_visit_tubes(ctx, layout, place_rings, &job);
}

nm_mesh *nm_sweep_curves(nm_ctx *ctx, const nm_curves *paths, const nm_sweep_options *options) {
    NM_AUTO nm_sweep_layout *layout =
        nm_sweep_layout_new(ctx, paths, options->profiles, options->profiles && options->fill_caps);
    NM_TRY(layout);
    nm_mesh_counts total = layout->starts[layout->paths.count];
    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, total.verts, total.edges, total.faces, total.corners);
    nm_topology topology;
    NM_TRY(mesh && nm_topology_edit(ctx, &topology, mesh) && nm_visit_tubes(ctx, layout, fill_topology, &topology));
    NM_TRY(place_vertices(ctx, mesh, layout, options->scales));
    NM_TRY(nm_sweep_attributes(ctx, mesh, layout) && nm_component_inherit(ctx, mesh, paths));
    return NM_TAKE(mesh);
}
