// The new vertices are the centres of the faces and then, if boundaries are kept, the middles of the boundary edges and
// the vertices between those.
#include "core/kernels/dual.h"

#include "core/base/stoppable.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/primitives.h"

enum { NONE = -1, BOUNDARY_CORNERS = 3 };

typedef struct fan {
    int32_t first_edge; // the boundary before its first corner, or NONE if it is closed
    int32_t size;       // 0 unless all corners of the vertex are in it
} fan;

// A corner of a fan, and the edge that the fan goes on across.
typedef struct blade {
    int32_t corner, edge;
} blade;

typedef struct dualizing {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    bool keep_boundaries;
    const nm_groups *vert_corners, *edge_corners;
    const int32_t *faces; // of the corners
    fan *fans;
    blade *blades;    // laid out like vert_corners
    int32_t *crosses; // for each old edge, the new one that crosses it, or NONE
    int32_t *middles; // for each old edge on a kept boundary, its new vertex

    nm_topology out;
    nm_float3 *positions;
    int32_t *sources[NM_CORNER + 1]; // by the new element's domain
    int count[NM_CORNER + 1];        // written so far
} dualizing;

static int face_count(const dualizing *job, int edge) {
    return job->edge_corners->offsets[edge + 1] - job->edge_corners->offsets[edge];
}

static int edge_before(const dualizing *job, int corner) {
    return job->mesh->corner_edges[nm_previous_corner(job->mesh, job->faces[corner], corner)];
}

// The corner at the same vertex on the other side of the edge, and its other edge.
static blade next_blade(const dualizing *job, blade from) {
    const nm_mesh *mesh = job->mesh;
    const int32_t *pair = job->edge_corners->indices + job->edge_corners->offsets[from.edge];
    int other = job->faces[pair[0]] == job->faces[from.corner] ? pair[1] : pair[0];
    if (mesh->corner_verts[other] == mesh->corner_verts[from.corner])
        return (blade){other, edge_before(job, other)};
    other = nm_next_corner(mesh, job->faces[other], other);
    return (blade){other, mesh->corner_edges[other]};
}

// A fan turns the way that its first face does, if it can.
static fan order_fan(const dualizing *job, blade *blades, const int32_t *corners, int count) {
    fan result = {NONE};
    blades[0] = (blade){corners[0], edge_before(job, corners[0])};
    bool forwards = false;
    for (int i = 0; i < count; i++) {
        int before = edge_before(job, corners[i]), after = job->mesh->corner_edges[corners[i]];
        if (face_count(job, before) > 2 || face_count(job, after) > 2)
            return result;
        if (face_count(job, after) == 1 && !forwards) {
            forwards = true;
            result.first_edge = after;
            blades[0] = (blade){corners[i], before};
        } else if (face_count(job, before) == 1 && result.first_edge == NONE) {
            result.first_edge = before;
            blades[0] = (blade){corners[i], after};
        }
    }
    for (int i = 1; i < count; i++) {
        if (face_count(job, blades[i - 1].edge) == 1)
            return result;
        blades[i] = next_blade(job, blades[i - 1]);
        if (blades[i].corner == blades[0].corner)
            return result;
    }
    result.size = (face_count(job, blades[count - 1].edge) == 1) == (result.first_edge != NONE) ? count : 0;
    return result;
}

static void order_fans(void *data, int begin, int end) {
    const dualizing *job = data;
    for (int vert = begin; vert < end; vert++) {
        int first = job->vert_corners->offsets[vert], count = job->vert_corners->offsets[vert + 1] - first;
        job->fans[vert] =
            count ? order_fan(job, job->blades + first, job->vert_corners->indices + first, count) : (fan){NONE};
    }
}

// 0 if the vertex gives no face.
static int new_face_size(const dualizing *job, int vert) {
    fan own = job->fans[vert];
    if (own.first_edge == NONE)
        return own.size > 2 ? own.size : 0;
    return job->keep_boundaries && own.size > 0 ? own.size + BOUNDARY_CORNERS : 0;
}

static int add_vert(dualizing *job, nm_float3 position, int face) {
    job->positions[job->count[NM_POINT]] = position;
    job->sources[NM_POINT][job->count[NM_POINT]] = face;
    return job->count[NM_POINT]++;
}

static int add_edge(dualizing *job, int from, int to, int source) {
    job->out.edges[job->count[NM_EDGE]] = (nm_int2){from, to};
    job->sources[NM_EDGE][job->count[NM_EDGE]] = source;
    return job->count[NM_EDGE]++;
}

static int edge_across(dualizing *job, int from, int to, int old) {
    if (job->crosses[old] == NONE)
        job->crosses[old] = add_edge(job, from, to, old);
    return job->crosses[old];
}

static void add_corner(dualizing *job, int vert, int edge, int source) {
    job->out.corner_verts[job->count[NM_CORNER]] = vert;
    job->out.corner_edges[job->count[NM_CORNER]] = edge;
    job->sources[NM_CORNER][job->count[NM_CORNER]++] = source;
}

static bool add_middles(dualizing *job) {
    const nm_float3 *positions = nm_positions(job->mesh);
    for (int edge = 0; edge < job->mesh->size[NM_EDGE]; edge++) {
        NM_TRY(nm_poll_at(job->ctx, edge));
        if (face_count(job, edge) != 1)
            continue;
        nm_int2 ends = job->mesh->edges[edge];
        job->middles[edge] = add_vert(job, nm_scale(nm_add(positions[ends.x], positions[ends.y]), 0.5f),
                                      job->faces[job->edge_corners->indices[job->edge_corners->offsets[edge]]]);
    }
    return true;
}

static bool lies_within_run(const dualizing *job, int vert) {
    return job->fans[vert].size == 2 && job->fans[vert].first_edge == NONE;
}

// For each edge of a run that two faces share, the first such edge between them; else NONE.
static int32_t *find_run_leaders(const dualizing *job) {
    const nm_mesh *mesh = job->mesh;
    NM_AUTO int32_t *leaders = nm_array_filled(job->ctx, NM_INT, &(int32_t){NONE}, mesh->size[NM_EDGE]);
    // For each face, the leading corner of the last face that had a run with it.
    NM_AUTO int32_t *latest = nm_array_filled(job->ctx, NM_INT, &(int32_t){NONE}, mesh->size[NM_FACE]);
    NM_TRY(leaders && latest);
    for (int corner = 0; corner < mesh->size[NM_CORNER]; corner++) {
        NM_TRY(nm_poll_at(job->ctx, corner));
        int edge = mesh->corner_edges[corner];
        if (!(lies_within_run(job, mesh->edges[edge].x) || lies_within_run(job, mesh->edges[edge].y)) ||
            face_count(job, edge) != 2 || leaders[edge] != NONE)
            continue;
        int other = job->faces[next_blade(job, (blade){corner, edge}).corner];
        if (latest[other] < mesh->offsets[job->faces[corner]])
            latest[other] = corner;
        leaders[edge] = mesh->corner_edges[latest[other]];
    }
    return NM_TAKE(leaders);
}

// Two faces get one edge across all their runs. These edges come before all others.
static bool add_edges_across_runs(dualizing *job) {
    NM_AUTO int32_t *leaders = NULL;
    for (int vert = 0; vert < job->mesh->size[NM_POINT]; vert++) {
        NM_TRY(nm_poll_at(job->ctx, vert));
        if (!lies_within_run(job, vert))
            continue;
        NM_TRY(leaders || (leaders = find_run_leaders(job)));
        const blade *pair = job->blades + job->vert_corners->offsets[vert];
        for (int i = 0; i < 2; i++)
            job->crosses[pair[i].edge] =
                edge_across(job, job->faces[pair[0].corner], job->faces[pair[1].corner], leaders[pair[i].edge]);
    }
    return true;
}

// Blender takes a corner's values from the one whose edge the fan comes in by, which on a face that turns the other way
// is the corner before.
static int corner_source(const dualizing *job, blade own) {
    bool backwards = job->mesh->corner_edges[own.corner] == own.edge;
    return backwards ? nm_previous_corner(job->mesh, job->faces[own.corner], own.corner) : own.corner;
}

static void add_face(dualizing *job, int vert) {
    const blade *blades = job->blades + job->vert_corners->offsets[vert];
    fan own = job->fans[vert];
    blade first = blades[0], last = blades[own.size - 1];
    int start = job->faces[first.corner], end = own.first_edge == NONE ? start : job->middles[last.edge];
    job->out.offsets[job->count[NM_FACE]] = job->count[NM_CORNER];
    job->sources[NM_FACE][job->count[NM_FACE]++] = vert;
    for (int i = 0; i < own.size; i++) {
        int from = job->faces[blades[i].corner], to = i + 1 < own.size ? job->faces[blades[i + 1].corner] : end;
        add_corner(job, from, edge_across(job, from, to, blades[i].edge), corner_source(job, blades[i]));
    }
    if (own.first_edge == NONE)
        return;
    int kept = add_vert(job, nm_positions(job->mesh)[vert], job->faces[last.corner]);
    int middle = job->middles[own.first_edge];
    add_corner(job, end, add_edge(job, end, kept, last.edge), corner_source(job, last));
    add_corner(job, kept, add_edge(job, kept, middle, own.first_edge), corner_source(job, first));
    add_corner(job, middle, edge_across(job, middle, start, own.first_edge), corner_source(job, first));
}

static void add_faces(void *data) {
    dualizing *job = data;
    for (int vert = 0; vert < job->mesh->size[NM_POINT]; vert++) {
        if (new_face_size(job, vert) > 0)
            add_face(job, vert);
    }
}

// With as many edges as there can be: at most one across each old one, and two for each kept vertex.
static nm_mesh *allocate_result(const dualizing *job) {
    const nm_mesh *mesh = job->mesh;
    int64_t middles = 0, kept = 0, faces = 0, corners = 0;
    for (int edge = 0; job->keep_boundaries && edge < mesh->size[NM_EDGE]; edge++)
        middles += face_count(job, edge) == 1;
    for (int vert = 0; vert < mesh->size[NM_POINT]; vert++) {
        NM_TRY(nm_poll_at(job->ctx, vert));
        int size = new_face_size(job, vert);
        faces += size > 0;
        kept += size > job->fans[vert].size;
        corners += size;
    }
    return nm_mesh_new(job->ctx, mesh->size[NM_FACE] + middles + kept, mesh->size[NM_EDGE] + 2 * kept, faces, corners);
}

static void write_centres(void *data, int begin, int end) {
    const dualizing *job = data;
    const nm_mesh *mesh = job->mesh;
    for (int face = begin; face < end; face++) {
        // Blender's last bits: a triangle's sum is divided, and any other face's is one of shares.
        int size = mesh->offsets[face + 1] - mesh->offsets[face];
        float share = size == 3 ? 1 : 1 / (float)size;
        nm_float3 sum = {0, 0, 0};
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++)
            sum = nm_add(sum, nm_scale(nm_positions(mesh)[mesh->corner_verts[corner]], share));
        job->positions[face] = size == 3 ? nm_divide(sum, 3) : sum;
        job->sources[NM_POINT][face] = face;
    }
}

static bool write_elements(dualizing *job) {
    const nm_mesh *mesh = job->mesh;
    job->count[NM_POINT] = mesh->size[NM_FACE];
    NM_TRY(nm_parallel_for_stoppable(job->ctx, mesh->size[NM_FACE], NM_GRAIN / 2, mesh->offsets, write_centres, job));
    NM_TRY((!job->keep_boundaries || add_middles(job)) && add_edges_across_runs(job));
    return nm_run_stoppable(job->ctx, (int64_t)mesh->size[NM_POINT] + mesh->size[NM_CORNER], add_faces, job);
}

static nm_mesh *build_dual(dualizing *job) {
    nm_ctx *ctx = job->ctx;
    NM_AUTO nm_mesh *result = allocate_result(job);
    NM_TRY(result && nm_topology_edit(ctx, &job->out, result) && (job->positions = nm_positions_edit(ctx, result)));
    NM_AUTO int32_t *vert_sources = job->sources[NM_POINT] = NM_NEW(ctx, int32_t, result->size[NM_POINT]);
    NM_AUTO int32_t *edge_sources = job->sources[NM_EDGE] = NM_NEW(ctx, int32_t, result->size[NM_EDGE]);
    NM_AUTO int32_t *face_sources = job->sources[NM_FACE] = NM_NEW(ctx, int32_t, result->size[NM_FACE]);
    NM_AUTO int32_t *corner_sources = job->sources[NM_CORNER] = NM_NEW(ctx, int32_t, result->size[NM_CORNER]);
    NM_TRY(vert_sources && edge_sources && face_sources && corner_sources && write_elements(job));
    if (job->count[NM_EDGE] < result->size[NM_EDGE]) {
        result->size[NM_EDGE] = job->count[NM_EDGE];
        nm_topology_replace(result, &result->edges,
                            nm_alloc_copy(ctx, result->edges, result->size[NM_EDGE], sizeof(nm_int2)));
        NM_TRY(result->edges);
    }
    static const nm_domain from[] = {[NM_POINT] = NM_FACE, [NM_EDGE] = NM_EDGE, [NM_FACE] = NM_POINT, NM_CORNER};
    for (nm_domain to = NM_POINT; to <= NM_CORNER; to++)
        NM_TRY(nm_attributes_gather(ctx, result, to, job->mesh, from[to], job->sources[to],
                                    NM_NAMES("position", "sharp_face")));
    NM_TRY(nm_shade_flat(ctx, result));
    return NM_TAKE(result);
}

nm_mesh *nm_dual_mesh(nm_ctx *ctx, const nm_mesh *mesh, bool keep_boundaries) {
    NM_AUTO const nm_groups *vert_corners = nm_vert_corners(ctx, mesh);
    NM_AUTO const nm_groups *edge_corners = nm_edge_corners(ctx, mesh);
    NM_AUTO const int32_t *faces = nm_element_owners(ctx, mesh);
    NM_AUTO fan *fans = NM_NEW(ctx, fan, mesh->size[NM_POINT]);
    NM_AUTO blade *blades = NM_NEW(ctx, blade, mesh->size[NM_CORNER]);
    NM_AUTO int32_t *crosses = nm_array_filled(ctx, NM_INT, &(int32_t){NONE}, mesh->size[NM_EDGE]);
    NM_AUTO int32_t *middles = NM_NEW(ctx, int32_t, keep_boundaries ? mesh->size[NM_EDGE] : 0);
    NM_TRY(vert_corners && edge_corners && faces && fans && blades && crosses && middles);
    dualizing job = {ctx, mesh, keep_boundaries, vert_corners, edge_corners, faces, fans, blades, crosses, middles};
    NM_TRY(nm_parallel_for_stoppable(ctx, mesh->size[NM_POINT], NM_GRAIN / 4, job.vert_corners->offsets, order_fans,
                                     &job));
    return build_dual(&job);
}
