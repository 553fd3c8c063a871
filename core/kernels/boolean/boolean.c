#include "core/base/stoppable.h"
#include "core/geometry/mesh_edges.h"
#include "core/kernels/boolean/parts.h"

bool nm_add_fragment(nm_boolean *job, nm_fragment fragment) {
    int64_t count = (int64_t)job->fragment_count + 1;
    NM_TRY(nm_check_count(job->ctx, 3 * count, "corners") && NM_RESERVE(job->ctx, job->fragments, count));
    job->fragments[job->fragment_count++] = fragment;
    return true;
}

int32_t *nm_first_equal_sides(const nm_boolean *job) {
    int sides = 3 * job->fragment_count;
    NM_AUTO int32_t *low = NM_NEW(job->ctx, int32_t, sides);
    NM_AUTO int32_t *high = NM_NEW(job->ctx, int32_t, sides);
    NM_TRY(low && high);
    NM_FOR_POLLING (job->ctx, side, sides) {
        low[side] = NM_MIN(nm_side_start(job, side), nm_side_end(job, side));
        high[side] = NM_MAX(nm_side_start(job, side), nm_side_end(job, side));
    }
    return nm_first_equal_pairs(job->ctx, low, high, sides, job->points->count);
}

// Whether the fragments enclose a volume: every edge is passed as often one way as the other.
static bool check_closed(const nm_boolean *job, bool *closed, bool each_operand) {
    int sides = 3 * job->fragment_count;
    NM_AUTO int32_t *first = nm_first_equal_sides(job);
    NM_AUTO int32_t *balance = NM_NEW_ZEROED(job->ctx, int32_t, sides);
    NM_TRY(first && balance);
    *closed = true;
    for (int begin = 0, end = 0; begin < sides; begin = end) {
        int operand = job->triangles[job->fragments[begin / 3].triangle].operand;
        for (; end < sides && (!each_operand || job->triangles[job->fragments[end / 3].triangle].operand == operand);
             end++) {
            NM_TRY(nm_poll_at(job->ctx, end));
            balance[first[end]] += nm_side_start(job, end) < nm_side_end(job, end) ? 1 : -1;
        }
        NM_FOR_POLLING (job->ctx, i, end - begin)
            *closed &= balance[first[begin + i]] == 0;
    }
    return true;
}

// Uncut, the operands' triangles are their fragments. Those without area count here, since they close gaps.
static bool check_operands_closed(nm_boolean *job, bool *closed) {
    NM_FOR_POLLING (job->ctx, i, job->triangle_count) {
        const int32_t *v = job->triangles[i].plane.verts;
        if (v[0] != v[1] && v[1] != v[2] && v[2] != v[0])
            NM_TRY(nm_add_fragment(job, (nm_fragment){{v[0], v[1], v[2]}, .triangle = i}));
    }
    return check_closed(job, closed, true);
}

// A side that lies on no edge of its own face takes over what another between the same points lies on.
static bool share_edges(nm_boolean *job) {
    int sides = 3 * job->fragment_count;
    NM_AUTO int32_t *first = nm_first_equal_sides(job);
    NM_AUTO int32_t *shared = nm_array_filled(job->ctx, NM_INT, &(int32_t){NM_ON_NOTHING}, sides);
    NM_TRY(first && shared);
    NM_FOR_POLLING (job->ctx, side, sides)
        shared[first[side]] = NM_MIN(shared[first[side]], job->fragments[side / 3].edges[side % 3]);
    NM_FOR_POLLING (job->ctx, side, sides) {
        int32_t *own = &job->fragments[side / 3].edges[side % 3];
        *own = *own < NM_ON_CUT ? *own : shared[first[side]];
    }
    return true;
}

static bool flag_points_on_edges(nm_boolean *job) {
    nm_release(job->points_on_edges);
    job->points_on_edges = NM_NEW_ZEROED(job->ctx, bool, job->points->count);
    NM_TRY(job->points_on_edges);
    NM_FOR_POLLING (job->ctx, side, 3 * job->fragment_count) {
        if (job->fragments[side / 3].edges[side % 3] < NM_ON_CUT)
            job->points_on_edges[nm_side_start(job, side)] = job->points_on_edges[nm_side_end(job, side)] = true;
    }
    return true;
}

static bool arrange(nm_boolean *job) {
    int count = 0;
    NM_AUTO nm_cut *cuts = nm_find_cuts(job, &count);
    job->fragment_count = 0;
    return cuts && nm_split_triangles(job, cuts, count) && share_edges(job) && flag_points_on_edges(job);
}

static bool solve_exactly(nm_boolean *job) {
    if (job->triangle_count == 0)
        return true;
    bool closed;
    NM_TRY(nm_build_boxes(job) && check_operands_closed(job, &closed) && arrange(job));
    if (!closed)
        return nm_select_by_rays(job);
    NM_TRY(nm_select_by_winding(job) && check_closed(job, &closed, false));
    if (!closed && !job->options.self_intersection) { // An operand overlaps itself where it is cut.
        job->options.self_intersection = true;
        NM_TRY(arrange(job) && nm_select_by_winding(job) && check_closed(job, &closed, false));
    }
    return closed || nm_fail(job->ctx, NM_INTERNAL, "The boolean of closed meshes came out with a hole in it.");
}

nm_mesh *nm_mesh_boolean(nm_ctx *ctx, nm_boolean_complaint *complaint, const nm_mesh **operands, int count,
                         const nm_boolean_options *options) {
    *complaint = (nm_boolean_complaint){0};
    if (count == 1 && options->solver == NM_SOLVER_FLOAT)
        return nm_join_operands(ctx, operands, 1, options);
    NM_AUTO nm_boolean *job = nm_boolean_new(ctx, complaint, operands, count, options);
    NM_TRY(job);
    if (!complaint->fault)
        NM_TRY(options->solver == NM_SOLVER_MANIFOLD ? nm_solve_with_manifold(job, complaint) : solve_exactly(job));
    if (complaint->fault)
        return nm_mesh_new(ctx, 0, 0, 0, 0);
    NM_AUTO nm_polygons *polygons = nm_join_fragments(job);
    return polygons ? nm_boolean_result(job, polygons) : NULL;
}
