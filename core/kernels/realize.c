// Instances form a graph in which a geometry may be reached by many paths. It is surveyed once as a graph, which gives
// the size of the result, and only then walked as a tree, to list the pieces that are concatenated.
#include "core/kernels/realize.h"

#include "core/base/limits.h"
#include "core/base/map.h"
#include "core/base/stoppable.h"
#include "core/kernels/concatenate.h"
#include "core/kernels/hash.h"
#include "core/kernels/subset.h"

enum { NONE = -1 };

// A geometry with a number of levels left to realise inside it.
typedef struct branch {
    int source[NM_KIND_COUNT]; // its components that become pieces, or NONE
    int level;                 // its instances if they are opened, or NONE
    int first_child;           // where `children` has a branch, or NONE, for each of those instances
    double copies;             // how many paths lead here, which can pass any integer
} branch;

typedef struct realization {
    nm_ctx *ctx;
    const nm_realize_options *options;
    nm_geometry *result;

    nm_map geometry_numbers;
    nm_component_list reachable[NM_KIND_COUNT]; // realised or not

    nm_map branch_numbers, source_numbers, level_numbers;
    nm_component_list sources[NM_KIND_COUNT], levels;
    branch *branches; // each after all that it contains
    int branch_count;
    int *children;
    int child_count;
    nm_instances *kept; // the top-level instances that are not realised

    nm_piece *pieces[NM_KIND_COUNT];
    int piece_count[NM_KIND_COUNT];
    nm_placement *placements;
    int placement_count;
    nm_mat4 *nested_transforms;
    int nested_count;
} realization;

static void release_realization(realization *work) {
    const void *blocks[] = {work->geometry_numbers.entries,
                            work->branch_numbers.entries,
                            work->source_numbers.entries,
                            work->level_numbers.entries,
                            work->levels.at,
                            work->branches,
                            work->children,
                            work->kept,
                            work->placements,
                            work->nested_transforms};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        nm_release(work->reachable[kind].at);
        nm_release(work->sources[kind].at);
        nm_release(work->pieces[kind]);
    }
}

static bool append(nm_ctx *ctx, nm_component_list *list, const nm_component *component) {
    NM_TRY(nm_reserve(ctx, &list->at, (int64_t)list->count + 1, sizeof(void *)));
    list->at[list->count++] = component;
    return true;
}

static bool find_or_append(nm_ctx *ctx, int *number, nm_map *numbers, nm_component_list *list,
                           const nm_component *component) {
    *number = nm_map_get(numbers, (uintptr_t)component);
    if (*number >= 0)
        return true;
    *number = list->count;
    return append(ctx, list, component) && nm_map_put(ctx, numbers, (uintptr_t)component, *number);
}

static const nm_geometry *reference_at(const nm_instances *instances, int reference) {
    const nm_geometry *geometry = instances->references[reference];
    return geometry->hierarchy ? geometry->hierarchy : geometry;
}

// Survey

// In the order of the references, which becomes that of the material slots.
static bool number_geometries(realization *work, const nm_geometry *geometry) {
    nm_map *numbers = &work->geometry_numbers;
    if (nm_map_get(numbers, (uintptr_t)geometry) >= 0)
        return true;
    NM_TRY(nm_poll(work->ctx) && nm_map_put(work->ctx, numbers, (uintptr_t)geometry, (int32_t)numbers->count));
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++)
        NM_TRY(!nm_part(geometry, kind) || append(work->ctx, &work->reachable[kind], geometry->parts[kind]));
    const nm_instances *instances = nm_part(geometry, NM_INSTANCES);
    for (int i = 0; instances && i < instances->reference_count; i++)
        NM_TRY(number_geometries(work, instances->references[i]));
    return !geometry->hierarchy || number_geometries(work, geometry->hierarchy);
}

static int one_deeper(int depth) {
    return depth == NM_REALIZE_ALL ? depth : depth - 1;
}

static bool find_branch(realization *work, int *number, const nm_geometry *geometry, int depth);

// *is_used is set if any instance leads to a piece.
static bool open_instances(realization *work, branch *parent, const nm_instances *instances, nm_column depths,
                           bool *is_used) {
    nm_ctx *ctx = work->ctx;
    int count = instances->size[NM_INSTANCE];
    NM_TRY(find_or_append(ctx, &parent->level, &work->level_numbers, &work->levels, instances));
    int64_t child_count = (int64_t)work->child_count + count;
    NM_TRY(nm_check_count(ctx, child_count, "instances") && NM_RESERVE(ctx, work->children, child_count));
    parent->first_child = work->child_count;
    work->child_count += count;

    struct lookup {
        int depth, branch;
    };
    NM_AUTO struct lookup *latest = NM_NEW_ZEROED(ctx, struct lookup, instances->reference_count);
    NM_TRY(latest);
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int depth = NM_AT(depths, int32_t, i), reference = instances->reference_index[i];
        struct lookup *found = &latest[reference];
        if (depth > 0 && found->depth != depth) {
            found->depth = depth;
            NM_TRY(find_branch(work, &found->branch, reference_at(instances, reference), one_deeper(depth)));
        }
        int child = depth > 0 ? found->branch : NONE;
        work->children[parent->first_child + i] = child;
        *is_used |= child != NONE;
    }
    return true;
}

// `opened` and `kept` stand for the geometry's instances, and may be NULL. *number is NONE if nothing real is inside.
static bool add_branch(realization *work, int *number, const nm_geometry *geometry, const nm_instances *opened,
                       nm_column depths, const nm_instances *kept) {
    branch made = {.level = NONE};
    bool is_used = false;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = kind == NM_INSTANCES ? kept : nm_part(geometry, kind);
        made.source[kind] = NONE;
        is_used |= part != NULL;
        NM_TRY(!part ||
               find_or_append(work->ctx, &made.source[kind], &work->source_numbers, &work->sources[kind], part));
    }
    NM_TRY(!opened || open_instances(work, &made, opened, depths, &is_used));
    NM_TRY(NM_RESERVE(work->ctx, work->branches, (int64_t)work->branch_count + 1));
    *number = is_used ? work->branch_count : NONE;
    work->branches[work->branch_count++] = made;
    return true;
}

static bool find_branch(realization *work, int *number, const nm_geometry *geometry, int depth) {
    const nm_instances *instances = nm_part(geometry, NM_INSTANCES);
    // Depths that reach the bottom are all alike. A collection's hierarchy can add to the nesting, twice at most.
    if (!instances || depth > 3 * NM_MAX_NESTING)
        depth = NM_REALIZE_ALL;
    uint64_t key = (uint64_t)nm_map_get(&work->geometry_numbers, (uintptr_t)geometry) << 32 | (uint32_t)depth;
    int known = nm_map_get(&work->branch_numbers, key); // stored one higher, so that NONE fits
    if (known >= 0) {
        *number = known - 1;
        return true;
    }
    NM_TRY(!work->options->merge_bundle || work->options->merge_bundle(work->ctx, work->result, geometry));
    // Below the top level, Blender takes attributes from references that no instance uses, too.
    for (int i = 0, unused; depth > 0 && instances && i < instances->reference_count; i++)
        NM_TRY(nm_poll(work->ctx) && find_branch(work, &unused, reference_at(instances, i), one_deeper(depth)));
    NM_TRY(add_branch(work, number, geometry, depth > 0 ? instances : NULL, (nm_column){&depth, 0},
                      depth > 0 ? NULL : instances));
    return nm_map_put(work->ctx, &work->branch_numbers, key, *number + 1);
}

static bool set_kept_aside(realization *work, const nm_instances *instances, nm_column depths) {
    if (depths.step == 0) {
        work->kept = NM_AT(depths, int32_t, 0) <= 0 ? nm_retain(instances) : NULL;
        return true;
    }
    nm_ctx *ctx = work->ctx;
    NM_AUTO int32_t *kept = NM_NEW(ctx, int32_t, instances->size[NM_INSTANCE]);
    NM_TRY(kept);
    int count = 0;
    NM_FOR_POLLING (ctx, i, instances->size[NM_INSTANCE])
        if (NM_AT(depths, int32_t, i) <= 0)
            kept[count++] = i;
    return count == 0 || (work->kept = nm_instances_subset(ctx, instances, &(nm_mask){kept, count}));
}

// Counting

typedef struct totals {
    double pieces[NM_KIND_COUNT];
    double elements[NM_KIND_COUNT][NM_DOMAIN_COUNT];
    double placements, nested_placements;
} totals;

static bool count_branch(realization *work, totals *sum, const branch *parent, bool is_root) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (parent->source[kind] == NONE)
            continue;
        sum->pieces[kind] += parent->copies;
        const int *size = work->sources[kind].at[parent->source[kind]]->size;
        for (nm_domain domain = 0; domain < NM_DOMAIN_COUNT; domain++)
            sum->elements[kind][domain] += parent->copies * size[domain];
    }
    int placed = 0;
    for (int i = 0; parent->level != NONE && i < work->levels.at[parent->level]->size[NM_INSTANCE]; i++) {
        NM_TRY(nm_poll_at(work->ctx, i));
        int child = work->children[parent->first_child + i];
        if (child != NONE) {
            work->branches[child].copies += parent->copies;
            placed++;
        }
    }
    sum->placements += parent->copies * placed;
    sum->nested_placements += is_root ? 0 : parent->copies * placed;
    return true;
}

static bool check_total(nm_ctx *ctx, double total, const char *what) {
    return nm_check_elements(ctx, total < 0x1p62 ? (int64_t)total : INT64_MAX, what);
}

static bool count_and_allocate(realization *work, int root) {
    static const char *const elements[NM_DOMAIN_COUNT] = {
        [NM_POINT] = "realised points", [NM_EDGE] = "realised edges",
        [NM_FACE] = "realised faces",   [NM_CORNER] = "realised corners",
        [NM_CURVE] = "realised curves", [NM_INSTANCE] = "instances",
        [NM_LAYER] = "layers"};
    nm_ctx *ctx = work->ctx;
    totals sum = {0};
    work->branches[root].copies = 1;
    for (int i = root; i >= 0; i--) {
        NM_TRY(nm_poll(ctx) && count_branch(work, &sum, &work->branches[i], i == root));
    }
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++)
        for (nm_domain domain = 0; domain < NM_DOMAIN_COUNT; domain++)
            NM_TRY(check_total(ctx, sum.elements[kind][domain], elements[domain]));
    NM_TRY(check_total(ctx, sum.placements, "instances to realise"));
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++)
        NM_TRY(work->pieces[kind] = NM_NEW(ctx, nm_piece, (int64_t)sum.pieces[kind]));
    NM_TRY(work->placements = NM_NEW(ctx, nm_placement, (int64_t)sum.placements));
    return (work->nested_transforms = NM_NEW(ctx, nm_mat4, (int64_t)sum.nested_placements));
}

// Walking

static void add_piece(realization *work, const branch *from, nm_kind kind, int placement) {
    if (from->source[kind] != NONE)
        work->pieces[kind][work->piece_count[kind]++] = (nm_piece){from->source[kind], placement};
}

static bool walk(realization *work, const branch *at, int placement);

static bool walk_instances(realization *work, const branch *at, int parent) {
    const nm_instances *instances = work->levels.at[at->level];
    const int32_t *ids = nm_attribute_data(instances, "id", NM_INSTANCE, NM_INT);
    const nm_placement *around = parent == NM_UNPLACED ? NULL : &work->placements[parent];
    for (int i = 0; i < instances->size[NM_INSTANCE]; i++) {
        int child = work->children[at->first_child + i];
        NM_TRY(nm_poll_at(work->ctx, child == NONE ? i + 1 : work->placement_count));
        if (child == NONE)
            continue;
        const nm_mat4 *transform = &nm_transforms(instances)[i];
        if (around) {
            work->nested_transforms[work->nested_count] = nm_mat4_multiply(around->transform, transform);
            transform = &work->nested_transforms[work->nested_count++];
        }
        uint32_t id = nm_hash2(around ? around->id : 0, (uint32_t)(ids ? ids[i] : i));
        int placement = work->placement_count++;
        work->placements[placement] = (nm_placement){transform, id, parent, at->level, i};
        NM_TRY(walk(work, &work->branches[child], placement));
    }
    return true;
}

// Blender's order: a geometry's own curves come after those of its instances, and all else before.
static bool walk(realization *work, const branch *at, int placement) {
    add_piece(work, at, NM_MESH, placement);
    add_piece(work, at, NM_POINTS, placement);
    add_piece(work, at, NM_INSTANCES, placement);
    NM_TRY(at->level == NONE || walk_instances(work, at, placement));
    add_piece(work, at, NM_CURVES, placement);
    return true;
}

static bool concatenate_pieces(const realization *work) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (work->piece_count[kind] == 0)
            continue;
        nm_arrangement arrangement = {.sources = work->sources[kind],
                                      .reachable = work->reachable[kind],
                                      .pieces = work->pieces[kind],
                                      .piece_count = work->piece_count[kind],
                                      .placements = work->placements,
                                      .levels = work->levels,
                                      .inherits_on_points = work->options->to_point_domain,
                                      .hashes_ids = true};
        nm_component *part = nm_concatenate(work->ctx, &arrangement);
        NM_TRY(part);
        nm_part_set(work->result, kind, part);
    }
    return true;
}

nm_geometry *nm_realize_instances(nm_ctx *ctx, const nm_geometry *geometry, const nm_realize_options *options) {
    static const int32_t all = NM_REALIZE_ALL;
    static const nm_realize_options defaults;
    options = options ? options : &defaults;
    nm_column depths = options->depths.data ? options->depths : (nm_column){&all, 0};
    const nm_instances *instances = nm_part(geometry, NM_INSTANCES);
    if (!instances)
        return nm_retain(geometry);

    NM_AUTO nm_geometry *realized = nm_geometry_new(ctx);
    NM_TRY(realized);
    realized->name = nm_retain(geometry->name);
    realized->bundle = nm_retain(geometry->bundle);
    __attribute__((cleanup(release_realization))) realization work = {ctx, options, realized};
    int root;
    NM_TRY(number_geometries(&work, geometry) && set_kept_aside(&work, instances, depths));
    NM_TRY(add_branch(&work, &root, geometry, instances, depths, work.kept));
    if (root != NONE) {
        NM_TRY(count_and_allocate(&work, root) && walk(&work, &work.branches[root], NM_UNPLACED));
        NM_TRY(concatenate_pieces(&work));
    }
    return NM_TAKE(realized);
}
