// What the recorded cases cannot show: corner edges, inputs that span many parallel ranges, and extremes.
#include "core/geometry/validate.h"
#include "core/kernels/claim_tree.h"
#include "core/kernels/clusters.h"
#include "core/kernels/extrude.h"
#include "core/kernels/flip_faces.h"
#include "core/kernels/hash.h"
#include "core/kernels/merge.h"
#include "core/kernels/primitives.h"
#include "core/kernels/split_edges.h"
#include "core/kernels/subset.h"
#include "tests/c/harness.h"
#include "tests/c/scarce_memory.h"

enum { MANY = 200000 };

static float unit_random(uint32_t seed, uint32_t index) {
    return nm_hash_to_unit(nm_hash2(seed, index));
}

// Leaders claim in turn, each testing every point.
static int32_t *clusters_by_definition(const nm_float3 *positions, int count, float distance, nm_claim_order order) {
    NM_AUTO const nm_claim_tree *tree = nm_claim_tree_new(test_ctx, positions, count, &(nm_mask){NULL, count});
    NM_AUTO int32_t *claimants = nm_array_filled(test_ctx, NM_INT, &(int32_t){-1}, count);
    int32_t *leaders = NM_NEW(test_ctx, int32_t, count);
    ASSERT_OK(tree && claimants && leaders);
    for (int turn = 0; turn < count; turn++) {
        int point = order == NM_CLAIM_BY_TREE ? tree->points[turn] : turn;
        for (int other = 0, is_free = claimants[point] < 0; is_free && other < count; other++) {
            nm_float3 gap = nm_sub(positions[other], positions[point]);
            if (other != point && claimants[other] < 0 && nm_dot(gap, gap) <= distance * distance &&
                nm_claim_tree_reaches(tree, positions[point], distance, other))
                claimants[other] = claimants[point] = point;
        }
    }
    for (int point = 0; point < count; point++) {
        int lowest = 0;
        while (claimants[lowest] != claimants[point])
            lowest++;
        leaders[point] = claimants[point] < 0 ? point : order == NM_CLAIM_BY_TREE ? lowest : claimants[point];
    }
    return leaders;
}

NM_TEST(the_grid_finds_the_clusters_of_the_definition) {
    enum { COUNT = 1500 };
    static const float distances[] = {1e-9f, 0.001f, 0.02f, 0.0625f, 0.07f, 0.3f, 5};
    NM_AUTO nm_float3 *positions = NM_NEW(test_ctx, nm_float3, COUNT);
    ASSERT_OK(positions);
    for (uint32_t run = 0; run < 4 * NM_COUNT_OF(distances); run++) {
        nm_claim_order order = run % 2 ? NM_CLAIM_BY_TREE : NM_CLAIM_BY_INDEX;
        float steps = run / 2 % 2 ? 16 : 65536, distance = distances[run / 4];
        for (uint32_t i = 0; i < 3 * COUNT; i++)
            ((float *)positions)[i] = floorf(unit_random(run, i) * steps) / steps - 0.5f;
        NM_AUTO int32_t *wanted = clusters_by_definition(positions, COUNT, distance, order);
        NM_AUTO int32_t *got =
            nm_cluster_by_distance(test_ctx, positions, COUNT, &(nm_mask){NULL, COUNT}, distance, order);
        ASSERT_OK(got);
        ck_assert_msg(memcmp(got, wanted, COUNT * sizeof *got) == 0, "run %u has other clusters", run);
    }
}

// Point i lies at start + i * step.
static int count_clusters(nm_float3 start, nm_float3 step, float distance, nm_claim_order order) {
    NM_AUTO nm_float3 *positions = NM_NEW(test_ctx, nm_float3, MANY);
    ASSERT_OK(positions);
    for (int i = 0; i < MANY; i++)
        positions[i] = nm_add(start, nm_scale(step, (float)i));
    NM_AUTO int32_t *leaders =
        nm_cluster_by_distance(test_ctx, positions, MANY, &(nm_mask){NULL, MANY}, distance, order);
    ASSERT_OK(leaders);
    int count = 0;
    for (int i = 0; i < MANY; i++)
        count += leaders[i] == i;
    return count;
}

// Enough points for the tree to be built, and their cells found, on several threads.
NM_TEST(large_clouds_cluster_the_same_on_one_thread) {
    enum { COUNT = 40000 };
    NM_AUTO nm_float3 *positions = NM_NEW(test_ctx, nm_float3, COUNT);
    ASSERT_OK(positions);
    for (uint32_t i = 0; i < 3 * COUNT; i++)
        ((float *)positions)[i] = unit_random(1, i);
    nm_ctx *alone = nm_ctx_create(&(nm_ctx_options){0});
    nm_mask all = {NULL, COUNT};
    NM_AUTO int32_t *a = nm_cluster_by_distance(test_ctx, positions, COUNT, &all, 0.02f, NM_CLAIM_BY_TREE);
    NM_AUTO int32_t *b = nm_cluster_by_distance(alone, positions, COUNT, &all, 0.02f, NM_CLAIM_BY_TREE);
    ASSERT_OK(a && b);
    ck_assert(memcmp(a, b, COUNT * sizeof *a) == 0);
    nm_ctx_destroy(alone);
}

NM_TEST(extreme_coordinates_and_distances_cluster) {
    nm_float3 zero = {0, 0, 0};
    for (nm_claim_order order = NM_CLAIM_BY_INDEX; order <= NM_CLAIM_BY_TREE; order++) {
        ck_assert_int_eq(count_clusters((nm_float3){1, 2, 3}, zero, 0.001f, order), 1);
        ck_assert_int_eq(count_clusters((nm_float3){3e38f, -1e6f, 0}, zero, 1e-45f, order), 1);
        ck_assert_int_eq(count_clusters(zero, (nm_float3){1e33f, -1e33f, 1e20f}, 0.001f, order), MANY);
        ck_assert_int_eq(count_clusters(zero, (nm_float3){1e33f, -1e33f, 1e20f}, INFINITY, order), 1);
        ck_assert_int_eq(count_clusters((nm_float3){NAN, 0, 0}, zero, 1, order), MANY);
        ck_assert_int_eq(count_clusters((nm_float3){0, INFINITY, 0}, zero, 1, order), MANY);
        ck_assert_int_eq(count_clusters(zero, zero, NAN, order), MANY);
    }
}

// One face whose every third corner merges into the first: a flower of triangles round a hub.
NM_TEST(a_face_that_folds_many_times_sheds_every_loop) {
    NM_AUTO nm_mesh *circle = nm_mesh_circle(test_ctx, 3 * MANY, 1, NM_FILL_NGON);
    NM_AUTO int32_t *leaders = nm_array_indices(test_ctx, 3 * MANY);
    ASSERT_OK(circle && leaders && nm_attribute_edit(test_ctx, circle, "weight", NM_CORNER, NM_FLOAT));
    for (int i = 0; i < 3 * MANY; i += 3)
        leaders[i] = 0;
    NM_AUTO nm_mesh *flower = nm_mesh_merged(test_ctx, circle, leaders);
    ASSERT_OK(flower && nm_component_validate(test_ctx, flower));
    ck_assert_int_eq(flower->size[NM_FACE], MANY);
    ck_assert_int_eq(flower->size[NM_CORNER], 3 * MANY);
}

typedef enum edit {
    EXTRUDE_VERTS,
    EXTRUDE_EDGES,
    EXTRUDE_FACES,
    EXTRUDE_REGIONS,
    KEEP_VERTS,
    KEEP_EDGES,
    KEEP_FACES,
    FLIP,
    SPLIT_ALL,
    MERGE_ALL,
    MERGE_CONNECTED,
    EDIT_COUNT,
} edit;

static const nm_domain edit_domains[EDIT_COUNT] = {
    [EXTRUDE_EDGES] = NM_EDGE, [EXTRUDE_FACES] = NM_FACE, [EXTRUDE_REGIONS] = NM_FACE,
    [KEEP_EDGES] = NM_EDGE,    [KEEP_FACES] = NM_FACE,    [FLIP] = NM_FACE};

static nm_mesh *edited(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *mask, edit which) {
    static __typeof__(nm_extrude_verts) *const extrusions[] = {nm_extrude_verts, nm_extrude_edges, nm_extrude_faces,
                                                               nm_extrude_regions};
    if (which <= EXTRUDE_REGIONS)
        return extrusions[which](ctx, mesh, mask, (nm_displacement){{&(nm_float3){0, 0, 1}}, {&(float){1}}});
    if (which <= KEEP_FACES)
        return nm_mesh_subset(ctx, mesh, edit_domains[which], mask, NM_DELETE_ALL);
    if (which == SPLIT_ALL)
        return nm_split_edges(ctx, mesh, &(nm_mask){NULL, mesh->size[NM_EDGE]});
    if (which == FLIP) {
        NM_AUTO nm_mesh *copy = nm_component_copy(ctx, mesh);
        return copy && nm_flip_faces(ctx, copy, mask) ? NM_TAKE(copy) : NULL;
    }
    NM_AUTO int32_t *leaders =
        which == MERGE_CONNECTED
            ? nm_cluster_along_edges(ctx, mesh, mask, 1)
            : nm_cluster_by_distance(ctx, nm_positions(mesh), mesh->size[NM_POINT], mask, 1, NM_CLAIM_BY_INDEX);
    return leaders ? nm_mesh_merged(ctx, mesh, leaders) : NULL;
}

// Of unit squares, with a third of them flipped and an attribute on every domain.
static nm_mesh *patchwork(int side) {
    nm_mesh *mesh = nm_mesh_grid(test_ctx, (nm_int2){side, side}, (nm_float2){(float)side - 1, (float)side - 1}, NULL);
    ASSERT_OK(mesh && nm_flip_faces(test_ctx, mesh, &(nm_mask){NULL, mesh->size[NM_FACE] / 3}));
    for (nm_domain domain = NM_POINT; domain <= NM_CORNER; domain++) {
        float *values = nm_attribute_edit(test_ctx, mesh, nm_domain_names[domain], domain, NM_FLOAT);
        ASSERT_OK(values);
        for (int i = 0; i < mesh->size[domain]; i++)
            values[i] = unit_random(domain, i);
    }
    return mesh;
}

static nm_mask most_of(int count) {
    NM_AUTO bool *flags = NM_NEW(test_ctx, bool, count);
    ASSERT_OK(flags);
    for (int i = 0; i < count; i++)
        flags[i] = unit_random(7, i) < 0.7f;
    nm_mask mask;
    ASSERT_OK(nm_mask_from_flags(test_ctx, &mask, flags, count, true));
    return mask;
}

static void assert_same_array(const void *a, const void *b, int count, nm_type type) {
    ck_assert(memcmp(a, b, (size_t)count * nm_type_size(type)) == 0);
}

static void assert_same_mesh(const nm_mesh *a, const nm_mesh *b) {
    assert_same_array(a->size, b->size, NM_DOMAIN_COUNT, NM_INT);
    assert_same_array(a->edges, b->edges, a->size[NM_EDGE], NM_INT2);
    assert_same_array(a->corner_verts, b->corner_verts, a->size[NM_CORNER], NM_INT);
    assert_same_array(a->corner_edges, b->corner_edges, a->size[NM_CORNER], NM_INT);
    NM_EACH_ATTRIBUTE (attribute, a) {
        const void *other = nm_attribute_find(b, attribute->name->text)->data;
        assert_same_array(attribute->data, other, a->size[attribute->domain], attribute->type);
    }
}

// The first edge lies on the boundary, so splitting it or not makes no difference.
NM_TEST(splitting_every_edge_agrees_with_splitting_fans) {
    NM_AUTO nm_mesh *mesh = patchwork(200);
    int count = mesh->size[NM_EDGE];
    NM_AUTO int32_t *indices = nm_array_indices(test_ctx, count);
    ASSERT_OK(indices);
    NM_AUTO nm_mesh *a = nm_split_edges(test_ctx, mesh, &(nm_mask){NULL, count});
    NM_AUTO nm_mesh *b = nm_split_edges(test_ctx, mesh, &(nm_mask){indices + 1, count - 1});
    ASSERT_OK(a && b);
    ck_assert_int_eq(a->size[NM_POINT], mesh->size[NM_CORNER]);
    assert_same_mesh(a, b);
}

// Where all edges are extruded each has the quad of its own number, with the same winding and values.
NM_TEST(a_few_extruded_edges_get_the_quads_that_they_do_among_all) {
    NM_AUTO nm_mesh *mesh = patchwork(12);
    const int32_t few[] = {0, 5, 17, 60, 131, 132, 140, 263};
    NM_AUTO nm_mesh *some = edited(test_ctx, mesh, &(nm_mask){few, NM_COUNT_OF(few)}, EXTRUDE_EDGES);
    NM_AUTO nm_mesh *all = edited(test_ctx, mesh, &(nm_mask){NULL, mesh->size[NM_EDGE]}, EXTRUDE_EDGES);
    ASSERT_OK(some && all && nm_component_validate(test_ctx, some));
    for (nm_domain domain = NM_FACE; domain <= NM_CORNER; domain++) {
        const float *got = nm_attribute_data(some, nm_domain_names[domain], domain, NM_FLOAT);
        const float *wanted = nm_attribute_data(all, nm_domain_names[domain], domain, NM_FLOAT);
        int first = mesh->size[domain], each = domain == NM_FACE ? 1 : 4;
        for (int i = 0; i < NM_COUNT_OF(few); i++)
            assert_same_array(&got[first + each * i], &wanted[first + each * few[i]], each, NM_FLOAT);
    }
}

NM_TEST(large_edits_are_valid_and_the_same_on_one_thread) {
    NM_AUTO nm_mesh *mesh = patchwork(300);
    nm_ctx *alone = nm_ctx_create(&(nm_ctx_options){0});
    for (edit which = 0; which < EDIT_COUNT; which++) {
        NM_AUTO_MASK mask = most_of(mesh->size[edit_domains[which]]);
        NM_AUTO nm_mesh *a = edited(test_ctx, mesh, &mask, which);
        NM_AUTO nm_mesh *b = edited(alone, mesh, &mask, which);
        ASSERT_OK(a && b && nm_component_validate(test_ctx, a));
        ck_assert(a != mesh && a->attribute_count == mesh->attribute_count);
        assert_same_mesh(a, b);
    }
    nm_ctx_destroy(alone);
}

static nm_mesh *small_edit(nm_ctx *ctx, int which) {
    NM_AUTO nm_mesh *mesh = patchwork(6);
    NM_AUTO_MASK mask = most_of(mesh->size[edit_domains[which]]);
    return edited(ctx, mesh, &mask, which);
}

NM_TEST(edits_that_run_out_of_memory_leave_nothing_behind) {
    for (edit which = 0; which < EDIT_COUNT; which++)
        assert_failures_leave_nothing_behind(small_edit, which);
}
