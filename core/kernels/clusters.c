// Clusters by distance in one walk: each point joins the first leader within the distance, or becomes one. That is the
// same as leaders claiming points in turn. Blender's tree is built only for inputs on which its shape can matter.
#include "core/kernels/clusters.h"

#include "core/kernels/claim_tree.h"
#include "core/kernels/company.h"
#include "core/kernels/leader_grid.h"

// Leaders that the tree hides from each other can crowd any cell. A walk gives up past this many entries read.
enum { STEPS_PER_POINT = 1000, SPARE_STEPS = 1 << 24 };

typedef enum outcome { CLUSTERED, NARROWED, CROWDED, NEEDS_TREE, FAILED } outcome;

typedef enum rule {
    // Give up unless clusters are so tight and so far apart that any order of turns gives the same.
    ONLY_IF_ORDER_IS_MOOT,
    // Give up if the tree might hide a point from its leader.
    ONLY_IF_NONE_IS_HIDDEN,
    ASK_THE_TREE,
    IGNORE_THE_TREE,
} rule;

typedef struct clustering {
    nm_ctx *ctx;
    const nm_float3 *positions;
    int count;
    float distance;
    nm_mask walk;
    rule rule;
    const nm_claim_tree *tree;
    int32_t *leaders;
} clustering;

static bool is_inside_span(float centre, float distance, float value) {
    return centre - distance < value && value < centre + distance;
}

// No search misses such a point.
NM_INLINE bool is_inside_box(nm_float3 centre, float distance, nm_float3 at) {
    return is_inside_span(centre.x, distance, at.x) && is_inside_span(centre.y, distance, at.y) &&
           is_inside_span(centre.z, distance, at.z);
}

static bool is_hidden(const clustering *job, int claimant, int point) {
    nm_float3 from = job->positions[claimant];
    return !is_inside_box(from, job->distance, job->positions[point]) &&
           !nm_claim_tree_reaches(job->tree, from, job->distance, point);
}

NM_INLINE bool needs_tree(const clustering *job, nm_float3 leader, nm_float3 member) {
    float tight = job->distance / 4;
    if (job->rule == ONLY_IF_ORDER_IS_MOOT)
        return !is_inside_box(leader, tight, member) || nm_distance(leader, member) > tight;
    return job->rule == ONLY_IF_NONE_IS_HIDDEN && !is_inside_box(leader, job->distance, member);
}

// The turn of the first leader that claims the point, or its own.
NM_INLINE int first_claim(const clustering *job, const int32_t *near, int found, int turn) {
    int first = turn;
    for (int i = 0; i < found; i++) {
        if (near[i] < first && (job->rule != ASK_THE_TREE ||
                                !is_hidden(job, nm_mask_at(&job->walk, near[i]), nm_mask_at(&job->walk, turn))))
            first = near[i];
    }
    return first;
}

static outcome walk_points(const clustering job, nm_leader_grid *grid, bool while_cells_are_wide) {
    for (int turn = 0; turn < job.walk.count; turn++) {
        if (!nm_leader_grid_search(grid, turn))
            return FAILED;
        if (while_cells_are_wide && grid->level > 0)
            return NARROWED;
        if (job.rule != IGNORE_THE_TREE &&
            (grid->found == NM_MAX_NEAR || grid->steps > (int64_t)STEPS_PER_POINT * turn + SPARE_STEPS))
            return CROWDED;
        int point = nm_mask_at(&job.walk, turn);
        int leader = job.leaders[point] = nm_mask_at(&job.walk, first_claim(&job, grid->near, grid->found, turn));
        if (leader == point && !nm_leader_grid_enter(grid, turn))
            return FAILED;
        if (leader != point && needs_tree(&job, job.positions[leader], job.positions[point]))
            return NEEDS_TREE;
    }
    return CLUSTERED;
}

// A leader that claimed nobody in its turn is still free, and a later one that was hidden from it may claim it.
static bool claim_lone_leaders(const clustering *job, nm_leader_grid *grid) {
    NM_AUTO bool *has_members = NM_NEW_ZEROED(job->ctx, bool, job->count);
    NM_TRY(has_members);
    int32_t *leaders = job->leaders;
    for (int point = 0; point < job->count; point++) {
        NM_TRY(nm_poll_at(job->ctx, point));
        has_members[leaders[point]] |= leaders[point] != point;
    }
    for (int turn = 0; turn < job->walk.count; turn++) {
        NM_TRY(nm_poll_at(job->ctx, turn));
        int point = nm_mask_at(&job->walk, turn);
        if (leaders[point] != point)
            continue;
        NM_TRY(nm_leader_grid_search(grid, turn));
        for (int i = 0; i < grid->found; i++) {
            int other = nm_mask_at(&job->walk, grid->near[i]);
            if (grid->near[i] < turn && leaders[other] == other && !has_members[other] &&
                !is_hidden(job, point, other)) {
                leaders[other] = point;
                has_members[point] = true;
            }
        }
    }
    return true;
}

// A point with nobody near it leads itself, whatever the order. `kept` owns the shorter walk.
static bool leave_out_lone_points(clustering *job, int32_t **kept, float distance) {
    NM_AUTO bool *has_company = NULL;
    NM_TRY(nm_flag_company(job->ctx, &has_company, job->positions, job->walk, distance));
    if (!has_company)
        return true;
    int32_t *points = *kept = NM_NEW(job->ctx, int32_t, job->walk.count);
    NM_TRY(points);
    int count = 0;
    for (int turn = 0; turn < job->walk.count; turn++) {
        int point = points[count] = nm_mask_at(&job->walk, turn);
        job->leaders[point] = point;
        count += has_company[turn];
    }
    job->walk = (nm_mask){points, count};
    return true;
}

static outcome cluster_in_grid(const clustering *job, float distance, bool while_cells_are_wide) {
    NM_AUTO_LEADER_GRID grid = {0};
    if (!nm_leader_grid_start(job->ctx, &grid, job->positions, job->walk, distance, NM_MAX_NEAR))
        return FAILED;
    outcome result = walk_points(*job, &grid, while_cells_are_wide);
    return result == CLUSTERED && job->rule == ASK_THE_TREE && !claim_lone_leaders(job, &grid) ? FAILED : result;
}

// Narrow cells are dear, so a short walk that needs them starts again without its lone points.
static outcome cluster(clustering job) {
    float distance = job.rule == ONLY_IF_ORDER_IS_MOOT ? 2 * job.distance : job.distance;
    outcome result = cluster_in_grid(&job, distance, job.walk.count <= NM_MOST_FOR_SLABS);
    if (result != NARROWED)
        return result;
    NM_AUTO int32_t *shorter_walk = NULL;
    return leave_out_lone_points(&job, &shorter_walk, distance) ? cluster_in_grid(&job, distance, false) : FAILED;
}

static bool lead_by_lowest_index(nm_ctx *ctx, int32_t *leaders, int count) {
    NM_AUTO int32_t *lowest = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, count);
    NM_TRY(lowest);
    for (int point = 0; point < count; point++) {
        NM_TRY(nm_poll_at(ctx, point));
        int32_t *first = &lowest[leaders[point]];
        leaders[point] = *first = *first < 0 ? point : *first;
    }
    return true;
}

// Where the tree hides a multitude of coincident points from each other, following it would be quadratic; they merge.
static bool cluster_with_tree(clustering job, nm_claim_order order) {
    NM_AUTO const nm_claim_tree *tree = job.tree = nm_claim_tree_new(job.ctx, job.positions, job.count, &job.walk);
    NM_TRY(tree);
    if (order == NM_CLAIM_BY_TREE)
        job.walk = (nm_mask){tree->points, tree->count};
    outcome result = NEEDS_TREE;
    for (job.rule = order == NM_CLAIM_BY_TREE ? ONLY_IF_NONE_IS_HIDDEN : ASK_THE_TREE;
         job.rule <= IGNORE_THE_TREE && result != CLUSTERED; job.rule++)
        NM_TRY((result = cluster(job)) != FAILED);
    return order == NM_CLAIM_BY_INDEX || lead_by_lowest_index(job.ctx, job.leaders, job.count);
}

int32_t *nm_cluster_by_distance(nm_ctx *ctx, const nm_float3 *positions, int count, const nm_mask *mask, float distance,
                                nm_claim_order order) {
    NM_AUTO int32_t *leaders = nm_array_indices(ctx, count);
    if (!leaders || !(distance > 0))
        return NM_TAKE(leaders);
    rule first = order == NM_CLAIM_BY_TREE ? ONLY_IF_ORDER_IS_MOOT : ONLY_IF_NONE_IS_HIDDEN;
    clustering job = {ctx, positions, count, distance, *mask, first, .leaders = leaders};
    outcome result = cluster(job);
    NM_TRY(result == CLUSTERED || (result != FAILED && cluster_with_tree(job, order)));
    return NM_TAKE(leaders);
}
