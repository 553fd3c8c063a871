#include "core/kernels/triangulate.h"

#include "core/base/parallel.h"
#include "core/geometry/ear_clipping.h"
#include "core/geometry/mesh_edges.h"
#include "core/geometry/mesh_normals.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/kernels/beauty.h"
#include "core/kernels/subset.h"

enum { NGONS, QUADS, OTHERS, CLASS_COUNT };

// Until the edges are settled, each side of each diagonal has an edge of its own, numbered after the old ones.
typedef struct cutting {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    nm_quad_method quads;
    nm_ngon_method ngons;
    const int32_t *order;  // of the old faces: those that are cut come first
    const int32_t *starts; // of the triangles of each of those
    int cut_count, triangle_count;
    const nm_float3 *normals; // of the old faces; NULL for their true ones
    nm_topology out;
    int32_t *face_sources, *corner_sources;
    int32_t *low, *high; // the ends of each edge
} cutting;

static bool uses_second_diagonal(const cutting *job, int first) {
    nm_float3 p[4];
    for (int i = 0; i < 4; i++)
        p[i] = nm_positions(job->mesh)[job->mesh->corner_verts[first + i]];
    nm_float3 one = nm_sub(p[0], p[2]), other = nm_sub(p[1], p[3]);
    switch (job->quads) {
    case NM_QUAD_BEAUTY:
        return nm_prefers_second_diagonal(p);
    case NM_QUAD_SHORTEST:
        return !(nm_dot(one, one) < nm_dot(other, other));
    case NM_QUAD_LONGEST:
        return !(nm_dot(one, one) > nm_dot(other, other));
    default:
        return job->quads == NM_QUAD_ALTERNATE;
    }
}

static void set_ends(const cutting *job, int edge, int a, int b) {
    job->low[edge] = NM_MIN(a, b);
    job->high[edge] = NM_MAX(a, b);
}

// Turns the triangles' corners, so far counted within their face, into the new corners.
static void write_triangles(const cutting *job, int place, int first, int size) {
    const nm_mesh *mesh = job->mesh;
    int diagonal = mesh->size[NM_EDGE] + 2 * (job->starts[place] - place);
    for (int triangle = job->starts[place]; triangle < job->starts[place + 1] && nm_poll_at(job->ctx, triangle);
         triangle++) {
        int32_t *sources = job->corner_sources + 3 * triangle;
        job->face_sources[triangle] = job->order[place];
        job->out.offsets[triangle] = 3 * triangle;
        for (int i = 0; i < 3; i++)
            job->out.corner_verts[3 * triangle + i] = mesh->corner_verts[sources[i] += first];
        for (int from = 2, to = 0; to < 3; from = to++) {
            bool is_old = sources[to] - sources[from] == 1 || sources[from] - sources[to] == size - 1;
            job->out.corner_edges[3 * triangle + from] = is_old ? mesh->corner_edges[sources[from]] : diagonal;
            if (!is_old)
                set_ends(job, diagonal++, mesh->corner_verts[sources[from]], mesh->corner_verts[sources[to]]);
        }
    }
}

static void cut_faces(void *data, int begin, int end) {
    static const nm_int3 halves[2][2] = {{{2, 0, 1}, {0, 2, 3}}, {{1, 3, 0}, {3, 1, 2}}};
    const cutting *job = data;
    NM_AUTO nm_float2 *points = NULL;
    for (int place = begin; place < end; place++) {
        int face = job->order[place], first = job->mesh->offsets[face], size = job->mesh->offsets[face + 1] - first;
        nm_int3 *triangles = (nm_int3 *)job->corner_sources + job->starts[place];
        if (size == 4) {
            const nm_int3 *chosen = halves[uses_second_diagonal(job, first)];
            triangles[0] = chosen[0];
            triangles[1] = chosen[1];
        } else {
            if (!nm_poll(job->ctx) || !NM_RESERVE(job->ctx, points, size))
                return;
            nm_flatten_face(points, job->mesh, face, job->normals ? &job->normals[face] : NULL);
            if (!nm_clip_ears(job->ctx, triangles, points, size) ||
                (job->ngons == NM_NGON_BEAUTY && !nm_beautify(job->ctx, triangles, points, size)))
                return;
        }
        write_triangles(job, place, first, size);
    }
}

static bool copy_other_faces(const cutting *job) {
    const nm_mesh *mesh = job->mesh;
    int face = job->triangle_count, corner = 3 * face;
    for (int place = job->cut_count; place < mesh->size[NM_FACE]; place++, face++) {
        NM_TRY(nm_poll_at(job->ctx, place));
        int source = job->face_sources[face] = job->order[place];
        job->out.offsets[face] = corner;
        for (int old = mesh->offsets[source]; old < mesh->offsets[source + 1]; old++, corner++) {
            job->corner_sources[corner] = old;
            job->out.corner_verts[corner] = mesh->corner_verts[old];
            job->out.corner_edges[corner] = mesh->corner_edges[old];
        }
    }
    return true;
}

static void list_old_edges(void *data, int begin, int end) {
    const cutting *job = data;
    for (int edge = begin; edge < end; edge++)
        set_ends(job, edge, job->mesh->edges[edge].x, job->mesh->edges[edge].y);
}

typedef struct renumbering {
    int32_t *values;
    const int32_t *numbers;
} renumbering;

static void renumber(void *data, int begin, int end) {
    renumbering job = *(const renumbering *)data;
    for (int i = begin; i < end; i++)
        job.values[i] = job.numbers[job.values[i]];
}

// Gives the sides of diagonals that join the same vertices one edge, which may be an old one.
static bool settle_edges(const cutting *job, nm_mesh *result, int count) {
    nm_ctx *ctx = job->ctx;
    int old = job->mesh->size[NM_EDGE], hands = result->size[NM_FACE] < NM_DEALT_FACES ? 1 : NM_DEALT_HANDS;
    NM_TRY(nm_parallel_for(ctx, old, NM_GRAIN, list_old_edges, (void *)job));
    NM_AUTO int32_t *numbers = nm_first_equal_pairs(ctx, job->low, job->high, count, result->size[NM_POINT]);
    NM_TRY(numbers);
    int32_t next[NM_DEALT_HANDS + 1] = {0};
    for (int i = old; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        next[job->low[i] & (hands - 1)] += numbers[i] == i;
    }
    NM_TRY(nm_sizes_to_offsets(ctx, next, hands, "edges"));
    NM_AUTO nm_int2 *edges = NM_NEW(ctx, nm_int2, old + next[hands]);
    NM_TRY(edges && nm_copy(ctx, edges, NM_INT2, job->mesh->edges, old));
    for (int i = old; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        if (numbers[i] != i) {
            numbers[i] = numbers[numbers[i]];
            continue;
        }
        numbers[i] = old + next[job->low[i] & (hands - 1)]++;
        edges[numbers[i]] = (nm_int2){job->low[i], job->high[i]};
    }
    result->size[NM_EDGE] = old + next[hands];
    nm_topology_replace(result, &result->edges, NM_TAKE(edges));
    return nm_parallel_for(ctx, result->size[NM_CORNER], NM_GRAIN, renumber,
                           &(renumbering){job->out.corner_edges, numbers});
}

// New edges get the default, unless the attribute is a single value.
static bool carry_to_edges(nm_ctx *ctx, nm_mesh *result, const nm_mesh *mesh, const nm_attribute *attribute) {
    if (attribute->single)
        return nm_attribute_repeat(ctx, result, attribute);
    NM_AUTO void *longer = nm_array_filled(ctx, attribute->type, NULL, result->size[NM_EDGE]);
    return longer && nm_copy(ctx, longer, attribute->type, attribute->data, mesh->size[NM_EDGE]) &&
           nm_attribute_put(ctx, result, attribute->name, NM_EDGE, attribute->type, NM_TAKE(longer));
}

static bool carry_attributes(const cutting *job, nm_mesh *result) {
    nm_ctx *ctx = job->ctx;
    const nm_mesh *mesh = job->mesh;
    NM_EACH_ATTRIBUTE (attribute, mesh)
        NM_TRY(attribute->domain != NM_EDGE || carry_to_edges(ctx, result, mesh, attribute));
    return nm_component_inherit(ctx, result, mesh) &&
           nm_attributes_gather(ctx, result, NM_POINT, mesh, NM_POINT, NULL, NULL) &&
           nm_attributes_gather(ctx, result, NM_FACE, mesh, NM_FACE, job->face_sources, NULL) &&
           nm_attributes_gather(ctx, result, NM_CORNER, mesh, NM_CORNER, job->corner_sources, NULL);
}

// Drops each triangle with the vertices of an earlier, new one. A triangle is known by its lowest vertex and the edge
// opposite.
static nm_mesh *without_repeated_triangles(nm_ctx *ctx, const nm_mesh *mesh, int new_count) {
    int faces = mesh->size[NM_FACE];
    NM_AUTO int32_t *verts = NM_NEW_ZEROED(ctx, int32_t, faces);
    NM_AUTO int32_t *edges = NM_NEW_ZEROED(ctx, int32_t, faces);
    NM_AUTO bool *keeps = NM_NEW(ctx, bool, faces);
    NM_TRY(verts && edges && keeps);
    for (int face = 0; face < faces; face++) {
        NM_TRY(nm_poll_at(ctx, face));
        int first = mesh->offsets[face];
        const int32_t *own = mesh->corner_verts + first;
        if (mesh->offsets[face + 1] - first > 3)
            continue;
        int lowest = own[0] <= own[1] && own[0] <= own[2] ? 0 : own[1] <= own[2] ? 1 : 2;
        verts[face] = own[lowest] + 1;
        edges[face] = mesh->corner_edges[first + (lowest + 1) % 3];
    }
    int limit = NM_MAX(mesh->size[NM_POINT] + 1, mesh->size[NM_EDGE]);
    NM_AUTO int32_t *first = nm_first_equal_pairs(ctx, verts, edges, faces, limit);
    NM_TRY(first);
    for (int face = 0; face < faces; face++)
        keeps[face] = first[face] == face || first[face] >= new_count || verts[face] == 0;
    NM_AUTO_MASK kept = {0};
    NM_TRY(nm_mask_from_flags(ctx, &kept, keeps, faces, true));
    return nm_mesh_subset(ctx, mesh, NM_FACE, &kept, NM_DELETE_ONLY_FACES);
}

static nm_mesh *cut(cutting *job, int64_t other_corners) {
    nm_ctx *ctx = job->ctx;
    const nm_mesh *mesh = job->mesh;
    int diagonals = job->triangle_count - job->cut_count;
    int64_t faces = (int64_t)mesh->size[NM_FACE] + diagonals,
            corners = 3 * (int64_t)job->triangle_count + other_corners;
    int64_t edges = mesh->size[NM_EDGE] + 2 * (int64_t)diagonals;
    NM_AUTO nm_mesh *result = nm_mesh_new(ctx, mesh->size[NM_POINT], 0, faces, corners);
    NM_TRY(result && nm_check_count(ctx, edges, "edges") && nm_topology_edit(ctx, &job->out, result));
    NM_AUTO int32_t *face_sources = job->face_sources = NM_NEW(ctx, int32_t, faces);
    NM_AUTO int32_t *corner_sources = job->corner_sources = NM_NEW(ctx, int32_t, corners);
    NM_AUTO int32_t *low = job->low = NM_NEW(ctx, int32_t, edges);
    NM_AUTO int32_t *high = job->high = NM_NEW(ctx, int32_t, edges);
    NM_TRY(face_sources && corner_sources && low && high);
    int grain = (int)(1 + (int64_t)NM_GRAIN / 4 * job->cut_count / job->triangle_count);
    NM_TRY(nm_parallel_for(ctx, job->cut_count, grain, cut_faces, job) && copy_other_faces(job) &&
           settle_edges(job, result, (int)edges) && carry_attributes(job, result));
    // A new triangle can only repeat another where one of its diagonals does.
    bool may_repeat = result->size[NM_EDGE] < mesh->size[NM_EDGE] + diagonals;
    return may_repeat ? without_repeated_triangles(ctx, result, job->triangle_count) : NM_TAKE(result);
}

nm_mesh *nm_triangulate(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *faces, nm_quad_method quads,
                        nm_ngon_method ngons) {
    NM_AUTO int32_t *classes = nm_array_filled(ctx, NM_INT, &(int32_t){OTHERS}, mesh->size[NM_FACE]);
    NM_TRY(classes);
    for (int i = 0; i < faces->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int face = nm_mask_at(faces, i), size = mesh->offsets[face + 1] - mesh->offsets[face];
        classes[face] = size > 4 ? NGONS : size == 4 ? QUADS : OTHERS;
    }
    NM_AUTO const nm_groups *by_class = nm_groups_by_key(ctx, classes, mesh->size[NM_FACE], CLASS_COUNT);
    NM_TRY(by_class);
    int cut_count = by_class->offsets[OTHERS];
    if (cut_count == 0)
        return nm_retain(mesh);
    NM_AUTO int32_t *starts = NM_NEW(ctx, int32_t, cut_count + 1);
    NM_TRY(starts);
    for (int place = 0; place < cut_count; place++) {
        NM_TRY(nm_poll_at(ctx, place));
        starts[place] = mesh->offsets[by_class->indices[place] + 1] - mesh->offsets[by_class->indices[place]] - 2;
    }
    NM_TRY(nm_sizes_to_offsets(ctx, starts, cut_count, "faces"));
    cutting job = {ctx, mesh, quads, ngons, by_class->indices, starts, cut_count, starts[cut_count]};
    // Custom normals count only where n-gons are over a quarter of the faces, as in Blender.
    NM_AUTO const nm_float3 *normals = NULL;
    NM_TRY(by_class->offsets[QUADS] <= mesh->size[NM_FACE] / 4 || (job.normals = normals = nm_face_normals(ctx, mesh)));
    return cut(&job, mesh->size[NM_CORNER] - (starts[cut_count] + 2 * (int64_t)cut_count));
}
