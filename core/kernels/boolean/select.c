// Decides which fragments are part of the result. A patch, which no cut runs through, shares one fate.
#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/boolean/parts.h"
#include "core/kernels/disjoint_sets.h"

enum { LEAST_PATCHES_IN_RANGE = 16, MOST_RANGES = 64 };

typedef enum fate { DROP, KEEP, TURN_ROUND, FATE_COUNT } fate;

// What rays from one place have found out about one operand.
typedef struct tally {
    int ahead; // crossings that leave it, less those that enter
    int here;  // the same for its triangles that the place lies on
    int votes;
    bool listed;
} tally;

typedef struct judge {
    const nm_boolean *job;
    nm_box_tree tree;
    tally *tallies;
    int32_t *met; // the operands whose tally is in use
    int met_count;
} judge;

typedef bool patch_judge(judge *j, fate *out, const int32_t *fragments, int count);

static tally *tally_of(judge *j, int operand) {
    if (!j->tallies[operand].listed)
        j->met[j->met_count++] = operand;
    j->tallies[operand].listed = true;
    return &j->tallies[operand];
}

static void forget_tallies(judge *j) {
    while (j->met_count > 0)
        j->tallies[j->met[--j->met_count]] = (tally){0};
}

static bool is_in_result(const nm_boolean *job, int operands_around, bool first_is_around) {
    if (job->options.operation == NM_DIFFERENCE)
        return first_is_around && operands_around == 1;
    return job->options.operation == NM_UNION ? operands_around > 0 : operands_around == job->operand_count;
}

// Visits the triangles whose boxes a ray may touch.
typedef struct ray_walk {
    double origin[3], direction[3];
    double slowness[3]; // 1 / direction
    double slack;
    uint32_t stack[64];
    int size;
} ray_walk;

// Across an axis that the ray does not move along, the times are infinite, or NaN, which is passed over.
static bool touches_box(const ray_walk *walk, const nm_box_node *box) {
    double enter = 0, leave = INFINITY;
    for (int i = 0; i < 3; i++) {
        double low = box->low[i] - walk->origin[i] - walk->slack, high = box->high[i] - walk->origin[i] + walk->slack;
        double slowness = walk->slowness[i];
        double near = (slowness > 0 ? low : high) * slowness, far = (slowness > 0 ? high : low) * slowness;
        enter = NM_MAX(enter, near);
        leave = NM_MIN(leave, far);
    }
    return enter <= leave;
}

// Forwards along an axis, or backwards with a sign of -1, and leaning so much towards the next and the last.
static ray_walk start_walk(const judge *j, int axis, double sign, double to_next, double to_last) {
    ray_walk walk = {.slack = 4 * j->job->points->step, .stack = {1}, .size = 1};
    walk.direction[axis] = sign;
    walk.direction[nm_after(axis)] = to_next;
    walk.direction[nm_before(axis)] = to_last;
    for (int i = 0; i < 3; i++)
        walk.slowness[i] = 1 / walk.direction[i];
    return walk;
}

static const nm_operand_triangle *walk_on(const judge *j, ray_walk *walk) {
    while (walk->size > 0) {
        uint32_t node = walk->stack[--walk->size];
        if (!touches_box(walk, &j->tree.nodes[node]))
            continue;
        if (node >= j->tree.leaf_count)
            return &j->job->triangles[j->tree.nodes[node].element];
        walk->stack[walk->size++] = 2 * node;
        walk->stack[walk->size++] = 2 * node + 1;
    }
    return NULL;
}

// Whether the line through a place, along an axis, passes through the triangle. The line is nudged by an endlessly
// small amount, so that it meets no edge (Edelsbrunner and Mücke, "Simulation of Simplicity", 1990).
static bool passes_through(const nm_exact_points *points, const nm_operand_triangle *triangle, int axis,
                           const nm_exact_point *place) {
    for (int i = 0; i < 3 && triangle->facing[axis]; i++) {
        const nm_exact_point *a = &points->at[triangle->plane.verts[i]];
        const nm_exact_point *b = &points->at[triangle->plane.verts[nm_after(i)]];
        int turn = nm_turn_about(points, axis, a, b, place);
        turn = turn ? turn : nm_compare_along(points, nm_before(axis), a, b);
        turn = turn ? turn : nm_compare_along(points, nm_after(axis), b, a);
        if (turn != triangle->facing[axis])
            return false;
    }
    return triangle->facing[axis] != 0;
}

// Tallies the winding numbers on both sides of a fragment. Of the triangles that lie on top of each other there, it
// gives the first that faces down the axis and the first that faces up it.
static void wind(judge *j, int firsts[2], const nm_fragment *fragment) {
    const nm_exact_points *points = j->job->points;
    int axis = (unsigned char)j->job->triangles[fragment->triangle].axis;
    nm_exact_point place = nm_centroid(points, fragment->points);
    ray_walk walk = start_walk(j, axis, 1, 0, 0);
    for (int i = 0; i < 3; i++)
        walk.origin[i] = (double)place.cell[i] * points->step;
    forget_tallies(j);
    firsts[0] = firsts[1] = INT32_MAX;
    for (const nm_operand_triangle *triangle; (triangle = walk_on(j, &walk));) {
        if (!passes_through(points, triangle, axis, &place))
            continue;
        int facing = triangle->facing[axis] > 0 ? 1 : -1, side = nm_side_of(points, triangle->plane, &place);
        if (side == -facing) {
            tally_of(j, triangle->operand)->ahead += facing;
        } else if (side == 0) {
            tally_of(j, triangle->operand)->here += facing;
            firsts[facing > 0] = NM_MIN(firsts[facing > 0], (int)(triangle - j->job->triangles));
        }
    }
}

static bool is_in_result_beside(const judge *j, bool behind) {
    int around = 0;
    bool first_is_around = false;
    for (int i = 0; i < j->met_count; i++) {
        const tally *t = &j->tallies[j->met[i]];
        int winding = t->ahead + (behind ? t->here : 0);
        // A cutter that is inside out takes nothing away, as in Blender.
        bool is_cutter = j->job->options.operation == NM_DIFFERENCE && j->met[i] > 0;
        bool inside = is_cutter && j->job->options.solver == NM_SOLVER_EXACT ? winding > 0 : winding != 0;
        around += inside;
        first_is_around |= inside && j->met[i] == 0;
    }
    return is_in_result(j->job, around, first_is_around);
}

static bool judge_by_winding(judge *j, fate *out, const int32_t *fragments, int count) {
    const nm_boolean *job = j->job;
    *out = DROP;
    // An operand that is not cut by itself may still overlap itself, so a patch of it is buried only if all of it is.
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll(job->ctx));
        const nm_fragment *fragment = &job->fragments[fragments[i]];
        const nm_operand_triangle *triangle = &job->triangles[fragment->triangle];
        int firsts[2];
        wind(j, firsts, fragment);
        tally *own = tally_of(j, triangle->operand);
        bool faces_up = triangle->facing[triangle->axis] > 0, cuts_itself = job->options.self_intersection;
        if (!cuts_itself && job->options.solver == NM_SOLVER_FLOAT)
            own->ahead = faces_up ? 0 : -own->here;
        if (!cuts_itself && (own->ahead == 0) == (own->ahead + own->here == 0))
            continue;
        bool result_faces_up = is_in_result_beside(j, true);
        int chosen = firsts[result_faces_up] != INT32_MAX ? firsts[result_faces_up] : firsts[!result_faces_up];
        if (result_faces_up != is_in_result_beside(j, false) && chosen == fragment->triangle)
            *out = faces_up == result_faces_up ? KEEP : TURN_ROUND;
        break;
    }
    return true;
}

static double triple_product(const double *a, const double *b, const double *c) {
    return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

// 1 if the ray leaves through the triangle, -1 if it enters, 0 if it misses. Of two triangles, one has their edge.
static int ray_crossing(const nm_exact_points *points, const ray_walk *ray, const int32_t *verts) {
    double corners[3][3];
    for (int c = 0; c < 3; c++) {
        for (int i = 0; i < 3; i++)
            corners[c][i] = (double)points->at[verts[c]].cell[i] * points->step - ray->origin[i];
    }
    double volume = triple_product(corners[0], corners[1], corners[2]);
    for (int c = 0; c < 3; c++) {
        double turn = triple_product(ray->direction, corners[c], corners[nm_after(c)]);
        if (volume == 0 || (turn == 0 ? verts[c] < verts[nm_after(c)] : turn > 0) != (volume > 0))
            return 0;
    }
    return volume > 0 ? 1 : -1;
}

// A little way off the middle of a fragment, so that what lies in its plane is behind it.
static void place_in_front(double *place, const nm_boolean *job, const nm_fragment *fragment) {
    const nm_exact_points *points = job->points;
    __int128 exact[3];
    nm_exact_normal(exact, points, job->triangles[fragment->triangle].plane);
    double normal[3] = {(double)exact[0], (double)exact[1], (double)exact[2]};
    double length = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    double gap = 1e-5 * fmin(1, points->step * 0x1p51);
    for (int i = 0; i < 3; i++) {
        int64_t sum = 0;
        for (int c = 0; c < 3; c++)
            sum += points->at[fragment->points[c]].cell[i];
        place[i] = (double)sum / 3 * points->step + normal[i] / length * gap;
    }
}

// An open mesh has no inside, so rays vote on it. Exact sends six, near the axes, and Float one along x.
static void vote(judge *j, const nm_fragment *fragment) {
    bool is_float = j->job->options.solver == NM_SOLVER_FLOAT;
    forget_tallies(j);
    for (int ray = 0; ray < (is_float ? 1 : 6); ray++) {
        int sign = ray % 2 ? -1 : 1;
        ray_walk walk = start_walk(j, ray / 2, sign, is_float ? 0 : sign / 20.0, is_float ? 0 : sign / 100.0);
        place_in_front(walk.origin, j->job, fragment);
        for (const nm_operand_triangle *triangle; (triangle = walk_on(j, &walk));) {
            if (nm_has_area(triangle) && triangle->operand != j->job->triangles[fragment->triangle].operand)
                tally_of(j, triangle->operand)->ahead += ray_crossing(j->job->points, &walk, triangle->plane.verts);
        }
        for (int i = 0; i < j->met_count; i++) {
            tally *t = &j->tallies[j->met[i]];
            t->votes += is_float ? 6 * (t->ahead & 1) : t->ahead > 0;
            t->ahead = 0;
        }
    }
}

// Where being inside keeps a fragment, half the rays must say so. Where it drops one, one ray is enough.
static fate fate_by_rays(judge *j, const nm_fragment *fragment) {
    const nm_boolean *job = j->job;
    int own = job->triangles[fragment->triangle].operand, around = 0;
    bool is_cutter = job->options.operation == NM_DIFFERENCE && own > 0;
    int needed = is_cutter || job->options.operation == NM_INTERSECT ? 3 : 1;
    vote(j, fragment);
    for (int i = 0; i < j->met_count; i++)
        around += j->tallies[j->met[i]].votes >= needed;
    bool first_is_around = j->tallies[0].votes >= needed;
    if (is_in_result(job, around, first_is_around) == is_in_result(job, around + 1, first_is_around || own == 0))
        return DROP;
    return is_cutter ? TURN_ROUND : KEEP;
}

static bool judge_by_rays(judge *j, fate *out, const int32_t *fragments, int count) {
    enum { MOST_SAMPLES = 9 };
    int samples = NM_MIN(count, MOST_SAMPLES), votes[FATE_COUNT] = {0};
    for (int i = 0; i < samples; i++)
        votes[fate_by_rays(j, &j->job->fragments[fragments[(int64_t)i * count / samples]])]++;
    *out = 2 * votes[DROP] > samples ? DROP : votes[KEEP] ? KEEP : TURN_ROUND;
    return nm_poll(j->job->ctx);
}

static bool join_neighbours(const nm_boolean *job, int32_t *patches) {
    int sides = 3 * job->fragment_count;
    NM_AUTO int32_t *first = nm_first_equal_sides(job);
    NM_AUTO int32_t *uses = NM_NEW_ZEROED(job->ctx, int32_t, sides);
    NM_TRY(first && uses);
    for (int side = 0; side < sides; side++)
        uses[first[side]]++;
    for (int side = 0; side < sides; side++) {
        NM_TRY(nm_poll_at(job->ctx, side));
        int other = first[side];
        // Where an operand overlaps itself unawares, the two sides of a cut can be all that join its ends.
        if (uses[other] == 2 && !job->fragments[side / 3].is_cut[side % 3] &&
            nm_side_start(job, side) == nm_side_end(job, other) &&
            job->face_operands[nm_fragment_face(job, side / 3)] == job->face_operands[nm_fragment_face(job, other / 3)])
            nm_sets_join(patches, side / 3, other / 3);
    }
    return true;
}

static nm_fragment turned_round(nm_fragment f) {
    return (nm_fragment){{f.points[0], f.points[2], f.points[1]}, {f.edges[2], f.edges[1], f.edges[0]}, f.triangle};
}

typedef struct trial {
    const nm_boolean *job;
    patch_judge *decide;
    const nm_groups *patches;
    fate *fates;
} trial;

static void judge_range(void *data, int begin, int end) {
    const trial *t = data;
    NM_AUTO tally *tallies = NM_NEW_ZEROED(t->job->ctx, tally, t->job->operand_count);
    NM_AUTO int32_t *met = NM_NEW(t->job->ctx, int32_t, t->job->operand_count);
    judge j = {t->job, t->job->tree, tallies, met};
    const int32_t *offsets = t->patches->offsets;
    for (int i = begin; tallies && met && i < end; i++) {
        if (!t->decide(&j, &t->fates[i], t->patches->indices + offsets[i], offsets[i + 1] - offsets[i]))
            return;
    }
}

static bool select_patches(nm_boolean *job, patch_judge *decide, bool one_by_one) {
    nm_ctx *ctx = job->ctx;
    NM_AUTO int32_t *patch_of = nm_array_indices(ctx, job->fragment_count);
    NM_TRY(patch_of && (one_by_one || join_neighbours(job, patch_of)));
    int count = nm_sets_number(patch_of, job->fragment_count);
    NM_AUTO const nm_groups *patches = nm_groups_by_key(ctx, patch_of, job->fragment_count, count);
    NM_AUTO fate *fates = NM_NEW(ctx, fate, count);
    int grain = NM_MAX(LEAST_PATCHES_IN_RANGE, count / MOST_RANGES);
    NM_TRY(patches && fates && nm_parallel_for(ctx, count, grain, judge_range, &(trial){job, decide, patches, fates}));
    int kept = 0;
    for (int i = 0; i < job->fragment_count; i++) {
        if (fates[patch_of[i]] != DROP)
            job->fragments[kept++] = fates[patch_of[i]] == KEEP ? job->fragments[i] : turned_round(job->fragments[i]);
    }
    job->fragment_count = kept;
    return true;
}

bool nm_select_by_winding(nm_boolean *job) {
    return select_patches(job, judge_by_winding, false);
}

bool nm_select_by_rays(nm_boolean *job) {
    return select_patches(job, judge_by_rays, job->options.hole_tolerant);
}
