// At each end of a chosen edge, the corners fall into fans that only edges which are not chosen hold together. Every
// fan but the last gets a copy of the vertex, and then every chosen loose edge does.
#include "core/kernels/split_edges.h"

#include "core/base/map.h"
#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/separate_faces.h"

enum { KEEPS_VERTEX = -1, FEW_FACES = 8 };

typedef struct splitting {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    const nm_groups *vert_corners, *edge_corners;
    const int32_t *faces; // of the corners
    bool *chosen;         // for each edge
    bool *touched;        // for each vertex: a chosen edge ends there
    int32_t *fans; // for each corner: an earlier one of its fan, then its copy of the vertex, then the next vertex
    int32_t *vert_copies, *edge_copies; // how many each has; then where they start among all copies
    int32_t *corner_verts, *corner_edges;
    nm_int2 *edges;
    int32_t *vert_sources, *edge_sources;
} splitting;

static bool is_loose(const splitting *job, int edge) {
    return job->edge_corners->offsets[edge] == job->edge_corners->offsets[edge + 1];
}

static int first_of_fan(int32_t *fans, int corner) {
    while (fans[corner] != corner)
        corner = fans[corner] = fans[fans[corner]];
    return corner;
}

// Joins a corner's fan to that of the edge's first face.
static void join_across(const splitting *job, int corner, int edge) {
    const nm_mesh *mesh = job->mesh;
    if (job->chosen[edge])
        return;
    int other = job->edge_corners->indices[job->edge_corners->offsets[edge]];
    if (mesh->corner_verts[other] != mesh->corner_verts[corner])
        other = nm_next_corner(mesh, job->faces[other], other);
    int a = first_of_fan(job->fans, corner), b = first_of_fan(job->fans, other);
    job->fans[NM_MAX(a, b)] = NM_MIN(a, b);
}

static void find_fans(void *data, int begin, int end) {
    const splitting *job = data;
    const nm_mesh *mesh = job->mesh;
    for (int vert = begin; vert < end; vert++) {
        const int32_t *corners = job->vert_corners->indices + job->vert_corners->offsets[vert];
        int count = job->vert_corners->offsets[vert + 1] - job->vert_corners->offsets[vert], fan_count = 0;
        for (int i = 0; i < count; i++)
            job->fans[corners[i]] = job->touched[vert] ? corners[i] : corners[0];
        for (int i = 0; job->touched[vert] && i < count; i++) {
            int corner = corners[i];
            join_across(job, corner, mesh->corner_edges[corner]);
            join_across(job, corner, mesh->corner_edges[nm_previous_corner(mesh, job->faces[corner], corner)]);
        }
        for (int i = 0; i < count; i++) {
            int32_t *fan = &job->fans[corners[i]];
            *fan = *fan == corners[i] ? fan_count++ : job->fans[*fan];
        }
        for (int i = 0; i < count; i++) {
            if (job->fans[corners[i]] == fan_count - 1)
                job->fans[corners[i]] = KEEPS_VERTEX;
        }
        job->vert_copies[vert] = NM_MAX(fan_count - 1, 0);
    }
}

// For both ends of each loose edge, which copy of the vertex it gets. A vertex that nothing else keeps stays with the
// last of them.
static int32_t *count_loose_ends(const splitting *job) {
    const nm_mesh *mesh = job->mesh;
    const int32_t *ends = (const int32_t *)mesh->edges;
    NM_AUTO int32_t *copies =
        nm_array_filled(job->ctx, NM_INT2, &(nm_int2){KEEPS_VERTEX, KEEPS_VERTEX}, mesh->size[NM_EDGE]);
    NM_AUTO const nm_groups *vert_edges = nm_vert_edges(job->ctx, mesh);
    NM_TRY(copies && vert_edges);
    for (int vert = 0; vert < mesh->size[NM_POINT]; vert++) {
        NM_TRY(nm_poll_at(job->ctx, vert));
        bool is_kept = false;
        for (int at = vert_edges->offsets[vert], last = vert_edges->offsets[vert + 1] - 1; at <= last; at++) {
            int edge = vert_edges->indices[at];
            if (!job->chosen[edge] || !is_loose(job, edge))
                is_kept = true;
            else if (is_kept || at < last)
                copies[2 * edge + (ends[2 * edge] != vert)] = job->vert_copies[vert]++;
        }
    }
    return NM_TAKE(copies);
}

static int new_vert(const splitting *job, int vert, int copy) {
    return copy == KEEPS_VERTEX ? vert : job->mesh->size[NM_POINT] + job->vert_copies[vert] + copy;
}

static void write_corners(void *data, int begin, int end) {
    const splitting *job = data;
    const nm_mesh *mesh = job->mesh;
    for (int face = begin; face < end; face++) {
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
            job->corner_verts[corner] = new_vert(job, mesh->corner_verts[corner], job->fans[corner]);
            job->corner_edges[corner] = mesh->corner_edges[corner];
        }
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++)
            job->fans[corner] = job->corner_verts[nm_next_corner(mesh, face, corner)];
    }
}

// An edge that faces use starts from its lower vertex.
static nm_int2 in_order(int a, int b) {
    return (nm_int2){NM_MIN(a, b), NM_MAX(a, b)};
}

static nm_int2 ends_at(const splitting *job, int corner) {
    return in_order(job->corner_verts[corner], job->fans[corner]);
}

// Numbers the distinct pairs of ends that the edge's faces now have, in corner_edges, and returns how many there are.
static int number_ends(const splitting *job, const int32_t *corners, int count) {
    NM_AUTO_MAP nm_map many = {0};
    uint64_t few[FEW_FACES];
    int distinct = 0;
    for (int i = 0; i < count; i++) {
        nm_int2 ends = ends_at(job, corners[i]);
        uint64_t key = (uint64_t)ends.x << 32 | (uint32_t)ends.y;
        int number = 0;
        if (count <= FEW_FACES) {
            for (few[distinct] = key; few[number] != key;)
                number++;
        } else if ((number = nm_map_get(&many, key)) < 0) {
            NM_TRY(nm_map_put(job->ctx, &many, key, number = distinct));
        }
        job->corner_edges[corners[i]] = number;
        distinct += number == distinct;
    }
    return distinct;
}

static void count_edge_copies(void *data, int begin, int end) {
    const splitting *job = data;
    for (int edge = begin; edge < end; edge++) {
        int first = job->edge_corners->offsets[edge], count = job->edge_corners->offsets[edge + 1] - first;
        job->edge_copies[edge] =
            count && job->chosen[edge] ? number_ends(job, job->edge_corners->indices + first, count) - 1 : 0;
    }
}

static void write_edges(void *data, int begin, int end) {
    const splitting *job = data;
    for (int edge = begin; edge < end; edge++) {
        nm_int2 old = job->mesh->edges[edge];
        int first = job->edge_corners->offsets[edge], next = job->edge_corners->offsets[edge + 1];
        job->edge_sources[edge] = edge;
        if (first == next)
            job->edges[edge] = old;
        else if (!job->touched[old.x] && !job->touched[old.y])
            job->edges[edge] = in_order(old.x, old.y);
        else if (!job->chosen[edge])
            job->edges[edge] = ends_at(job, job->edge_corners->indices[first]);
        for (int at = first; job->chosen[edge] && at < next; at++) {
            int corner = job->edge_corners->indices[at], number = job->corner_edges[corner];
            int own = number == 0 ? edge : job->mesh->size[NM_EDGE] + job->edge_copies[edge] + number - 1;
            job->corner_edges[corner] = own;
            job->edges[own] = ends_at(job, corner);
            job->edge_sources[own] = edge;
        }
    }
}

static void list_vert_sources(void *data, int begin, int end) {
    const splitting *job = data;
    for (int vert = begin; vert < end; vert++) {
        job->vert_sources[vert] = vert;
        for (int copy = job->vert_copies[vert]; copy < job->vert_copies[vert + 1]; copy++)
            job->vert_sources[job->mesh->size[NM_POINT] + copy] = vert;
    }
}

static nm_mesh *build_mesh(splitting *job, const nm_int2 *loose_copies) {
    nm_ctx *ctx = job->ctx;
    const nm_mesh *mesh = job->mesh;
    int verts = mesh->size[NM_POINT], edges = mesh->size[NM_EDGE];
    NM_AUTO nm_mesh *result =
        nm_mesh_new(ctx, (int64_t)verts + job->vert_copies[verts], 0, mesh->size[NM_FACE], mesh->size[NM_CORNER]);
    nm_topology out;
    NM_TRY(result && nm_topology_edit(ctx, &out, result));
    job->corner_verts = out.corner_verts;
    job->corner_edges = out.corner_edges;
    NM_TRY(nm_parallel_for(ctx, mesh->size[NM_FACE], NM_GRAIN / 4, write_corners, job) &&
           nm_parallel_for(ctx, edges, NM_GRAIN / 2, count_edge_copies, job) &&
           nm_sizes_to_offsets(ctx, job->edge_copies, edges, "edges"));
    int64_t all_edges = (int64_t)edges + job->edge_copies[edges];
    NM_TRY(nm_check_count(ctx, all_edges, "edges") && (job->edges = NM_NEW(ctx, nm_int2, all_edges)));
    result->size[NM_EDGE] = (int)all_edges;
    nm_topology_replace(result, &result->edges, job->edges);
    nm_topology_replace(result, &result->offsets, nm_retain(mesh->offsets));
    NM_AUTO int32_t *vert_sources = job->vert_sources = NM_NEW(ctx, int32_t, result->size[NM_POINT]);
    NM_AUTO int32_t *edge_sources = job->edge_sources = NM_NEW(ctx, int32_t, all_edges);
    NM_TRY(vert_sources && edge_sources && nm_parallel_for(ctx, edges, NM_GRAIN / 2, write_edges, job) &&
           nm_parallel_for(ctx, verts, NM_GRAIN, list_vert_sources, job));
    for (int edge = 0; loose_copies && edge < edges; edge++) {
        NM_TRY(nm_poll_at(ctx, edge));
        nm_int2 ends = job->edges[edge], copies = loose_copies[edge];
        job->edges[edge] = (nm_int2){new_vert(job, ends.x, copies.x), new_vert(job, ends.y, copies.y)};
    }
    const int32_t *sources[] = {[NM_POINT] = vert_sources, [NM_EDGE] = edge_sources, [NM_CORNER] = NULL};
    for (nm_domain domain = NM_POINT; domain <= NM_CORNER; domain++)
        NM_TRY(nm_attributes_gather(ctx, result, domain, mesh, domain, sources[domain], NULL));
    NM_TRY(nm_component_inherit(ctx, result, mesh));
    return NM_TAKE(result);
}

static nm_mesh *split_fans(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *edges) {
    int verts = mesh->size[NM_POINT];
    NM_AUTO const nm_groups *vert_corners = nm_vert_corners(ctx, mesh);
    NM_AUTO const nm_groups *edge_corners = nm_edge_corners(ctx, mesh);
    NM_AUTO const int32_t *faces = nm_element_owners(ctx, mesh);
    NM_AUTO bool *chosen = NM_NEW_ZEROED(ctx, bool, mesh->size[NM_EDGE]);
    NM_AUTO bool *touched = NM_NEW_ZEROED(ctx, bool, verts);
    NM_AUTO int32_t *fans = NM_NEW(ctx, int32_t, mesh->size[NM_CORNER]);
    NM_AUTO int32_t *vert_copies = NM_NEW(ctx, int32_t, (int64_t)verts + 1);
    NM_AUTO int32_t *edge_copies = NM_NEW(ctx, int32_t, (int64_t)mesh->size[NM_EDGE] + 1);
    NM_TRY(vert_corners && edge_corners && faces && chosen && touched && fans && vert_copies && edge_copies);
    splitting job = {ctx, mesh, vert_corners, edge_corners, faces, chosen, touched, fans, vert_copies, edge_copies};
    bool any_loose = false;
    for (int i = 0; i < edges->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int edge = nm_mask_at(edges, i);
        chosen[edge] = touched[mesh->edges[edge].x] = touched[mesh->edges[edge].y] = true;
        any_loose |= is_loose(&job, edge);
    }
    NM_TRY(nm_parallel_for(ctx, verts, NM_GRAIN / 4, find_fans, &job));
    NM_AUTO int32_t *loose_copies = any_loose ? count_loose_ends(&job) : NULL;
    NM_TRY((loose_copies || !any_loose) && nm_sizes_to_offsets(ctx, vert_copies, verts, "vertices"));
    return build_mesh(&job, (const nm_int2 *)loose_copies);
}

nm_mesh *nm_split_edges(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *edges) {
    nm_mesh *separated = NULL;
    NM_TRY(edges->count < mesh->size[NM_EDGE] || nm_separate_faces(ctx, &separated, mesh));
    return separated ? separated : split_fans(ctx, mesh, edges);
}
