// The Manifold solver: hands the operands to that library, and makes fragments of its triangles.
#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/kernels/boolean/manifold_library.h"
#include "core/kernels/boolean/parts.h"

static const char NOT_CLOSED[] = "is not a closed manifold mesh, which the Manifold solver needs; Exact takes any mesh";

// Vertices in the same place stay apart, or the result would no longer be manifold.
static int add_result_vertex(nm_boolean *job, bool *taken, const float *position) {
    nm_exact_points *points = job->points;
    int count = points->count, point = nm_add_vertex(points, (nm_float3){position[0], position[1], position[2]});
    if (point < 0 || point == count)
        return point;
    if (point < job->vertex_points && !taken[point]) {
        taken[point] = true;
        return point;
    }
    if (!nm_check_count(job->ctx, (int64_t)count + 1, "vertices") || !NM_RESERVE(job->ctx, points->at, count + 1))
        return -1;
    points->at[count] = points->at[point];
    return points->count++;
}

static bool make_fragments(nm_boolean *job, const nm_solid *result) {
    NM_TRY(nm_check_count(job->ctx, 3 * result->triangle_count, "corners"));
    NM_AUTO int32_t *points = NM_NEW(job->ctx, int32_t, result->vert_count);
    NM_AUTO bool *taken = NM_NEW_ZEROED(job->ctx, bool, job->vertex_points);
    NM_AUTO const nm_groups *by_face = nm_groups_by_key(job->ctx, (const int32_t *)result->face_ids,
                                                        (int)result->triangle_count, job->mesh->size[NM_FACE]);
    NM_TRY(points && taken && by_face);
    for (int64_t vert = 0; vert < result->vert_count; vert++) {
        points[vert] = add_result_vertex(job, taken, result->positions + 3 * vert);
        NM_TRY(points[vert] >= 0 && nm_poll_at(job->ctx, vert));
    }
    for (int i = 0; i < result->triangle_count; i++) {
        const uint32_t *corners = result->corners + 3 * by_face->indices[i];
        nm_fragment fragment = {{points[corners[0]], points[corners[1]], points[corners[2]]},
                                {NM_ON_NOTHING, NM_ON_NOTHING, NM_ON_NOTHING},
                                nm_first_triangle(job->mesh, (int)result->face_ids[by_face->indices[i]])};
        NM_TRY(nm_add_fragment(job, fragment));
    }
    job->point_order = NM_TAKE(points);
    return true;
}

// As in Blender, taking away a single quad takes away all that lies behind its plane.
static nm_manifold_operation operation_of(const nm_boolean *job, const nm_solid *solids) {
    if (job->options.operation != NM_DIFFERENCE)
        return job->options.operation == NM_UNION ? NM_MANIFOLD_UNION : NM_MANIFOLD_INTERSECT;
    bool is_plane = job->operand_count == 2 && solids[1].vert_count == 4 && solids[1].triangle_count == 2 &&
                    solids[1].face_ids[0] == solids[1].face_ids[1] &&
                    nm_has_area(&job->triangles[job->triangle_count - 2]);
    return is_plane ? NM_MANIFOLD_TRIM : NM_MANIFOLD_DIFFERENCE;
}

static bool is_inside_out(const nm_solid *solid) {
    const nm_float3 *positions = (const nm_float3 *)solid->positions;
    double volume = 0;
    for (const uint32_t *c = solid->corners; c < solid->corners + 3 * solid->triangle_count; c += 3) {
        nm_float3 a = positions[c[0]];
        volume += nm_dot(nm_sub(a, positions[0]), nm_cross(nm_sub(positions[c[1]], a), nm_sub(positions[c[2]], a)));
    }
    return volume < 0;
}

// The library takes such operands without a word, and makes a closed mesh that need not be their boolean.
static bool check_operands(nm_boolean *job, nm_boolean_complaint *complaint, const nm_solid *solids, int count) {
    for (int i = 0; i < count; i++) {
        if (is_inside_out(&solids[i])) {
            *complaint = (nm_boolean_complaint){.operand = i, .doubt = "is inside out; flip its faces"};
            return true;
        }
    }
    NM_TRY(job->triangle_count == 0 || nm_build_boxes(job));
    NM_TRY(nm_find_self_crossing(job, &complaint->operand));
    if (complaint->operand >= 0)
        complaint->doubt = "passes through itself, which the Manifold solver does not see; Exact does";
    return true;
}

// The library pairs up the sides of triangles before it checks them, and follows a wild index if one is left over. So
// each edge must be passed as often one way as the other. `open` becomes the first operand where one is not.
static bool find_open_operand(const nm_boolean *job, int *open, int count) {
    const nm_mesh *mesh = job->mesh;
    NM_AUTO int32_t *balances = NM_NEW_ZEROED(job->ctx, int32_t, mesh->size[NM_EDGE]);
    NM_TRY(balances);
    for (int operand = 0; operand < count && *open < 0; operand++) {
        int uneven = 0, end = mesh->offsets[job->first_faces[operand + 1]];
        for (int corner = mesh->offsets[job->first_faces[operand]]; corner < end; corner++) {
            NM_TRY(nm_poll_at(job->ctx, corner));
            int edge = mesh->corner_edges[corner], vert = mesh->corner_verts[corner], before = balances[edge];
            balances[edge] += (mesh->edges[edge].x == vert) - (mesh->edges[edge].y == vert);
            uneven += (balances[edge] != 0) - (before != 0);
        }
        *open = uneven > 0 ? operand : -1;
    }
    return true;
}

// The library's work, and beside it the check of its operands.
typedef struct solving {
    nm_boolean *job;
    nm_manifold_task task;
    nm_solid result;
    int open_solid;
    nm_boolean_complaint doubt;
} solving;

static void release_solving(solving *both) {
    nm_release(both->result.positions);
    nm_release(both->result.corners);
    nm_release(both->result.face_ids);
}

static void solve_or_check(void *data, int begin, int end) {
    solving *both = data;
    const nm_manifold_task *task = &both->task;
    if (begin == 0)
        nm_run_manifold(both->job->ctx, &both->result, &both->open_solid, task);
    if (end == 2)
        check_operands(both->job, &both->doubt, task->solids, task->count - (task->operation == NM_MANIFOLD_TRIM));
}

bool nm_solve_with_manifold(nm_boolean *job, nm_boolean_complaint *complaint) {
    nm_ctx *ctx = job->ctx;
    const nm_mesh *mesh = job->mesh;
    NM_AUTO const nm_int3 *triples = nm_corner_triangles(ctx, mesh);
    NM_AUTO nm_int3 *corners = NM_NEW(ctx, nm_int3, job->triangle_count);
    NM_AUTO uint32_t *faces = NM_NEW(ctx, uint32_t, job->triangle_count);
    NM_AUTO nm_solid *solids = NM_NEW(ctx, nm_solid, job->operand_count);
    NM_TRY(triples && corners && faces && solids);
    for (int i = 0; i < job->triangle_count; i++) {
        int first = job->first_verts[job->triangles[i].operand];
        const int32_t *verts = mesh->corner_verts;
        corners[i] = (nm_int3){verts[triples[i].x] - first, verts[triples[i].y] - first, verts[triples[i].z] - first};
        faces[i] = (uint32_t)job->triangles[i].face;
    }
    for (int i = 0; i < job->operand_count; i++) {
        if (job->first_faces[i] == job->first_faces[i + 1] && job->first_verts[i] < job->first_verts[i + 1]) {
            *complaint = (nm_boolean_complaint){NOT_CLOSED, i};
            return true;
        }
        int first = nm_first_triangle(mesh, job->first_faces[i]);
        solids[i] =
            (nm_solid){(const float *)(nm_positions(mesh) + job->first_verts[i]), (const uint32_t *)(corners + first),
                       faces + first, job->first_verts[i + 1] - job->first_verts[i],
                       nm_first_triangle(mesh, job->first_faces[i + 1]) - first};
    }
    __attribute__((cleanup(release_solving)))
    solving both = {job, {operation_of(job, solids), solids, job->operand_count}, .open_solid = -1};
    NM_TRY(find_open_operand(job, &both.open_solid, both.task.count - (both.task.operation == NM_MANIFOLD_TRIM)));
    NM_TRY(both.open_solid >= 0 || nm_parallel_for(ctx, job->operand_count > 1 ? 2 : 1, 1, solve_or_check, &both));
    *complaint = both.open_solid >= 0 ? (nm_boolean_complaint){NOT_CLOSED, both.open_solid} : both.doubt;
    return both.open_solid >= 0 || make_fragments(job, &both.result);
}
