#include "core/geometry/validate.h"
#include "core/kernels/instancing.h"
#include "core/kernels/join.h"
#include "core/kernels/primitives.h"
#include "core/kernels/realize.h"
#include "tests/c/harness.h"

#include <string.h>

// Takes the geometry. Instance i is moved by i along z.
static nm_geometry *copies_of(nm_geometry *geometry, int count) {
    NM_AUTO nm_geometry *taken = geometry;
    nm_instances *instances = nm_instances_new(test_ctx, count);
    ASSERT_OK(taken && instances);
    for (int i = 0; i < count; i++) {
        nm_mat4 transform = NM_MAT4_IDENTITY;
        transform.m[3][2] = (float)i;
        ASSERT_OK(nm_instance_set(test_ctx, instances, i, taken, &transform));
    }
    return nm_geometry_of(test_ctx, instances);
}

static nm_geometry *trillion_of(nm_geometry *geometry) {
    for (int level = 0; level < 4; level++)
        geometry = copies_of(geometry, 1000);
    return geometry;
}

static nm_geometry *grid(int side) {
    return nm_geometry_of(test_ctx, nm_mesh_grid(test_ctx, (nm_int2){side, side}, (nm_float2){1, 1}, NULL));
}

NM_TEST(a_trillion_copies_are_refused_before_any_is_made) {
    NM_AUTO nm_geometry *nested = trillion_of(grid(2));
    ck_assert_ptr_null(nm_realize_instances(test_ctx, nested, NULL));
    ck_assert_int_eq(nm_ctx_error(test_ctx)->code, NM_LIMIT_EXCEEDED);
    ck_assert_ptr_nonnull(strstr(nm_ctx_error(test_ctx)->detail, "4000000000000"));
    ck_assert_uint_lt(nm_budget_peak(nm_ctx_budget(test_ctx)), 4 << 20);
}

NM_TEST(a_count_beyond_64_bits_is_refused) {
    NM_AUTO nm_geometry *nested = grid(2);
    for (int level = 0; level < NM_MAX_NESTING; level++)
        nested = copies_of(nested, 2000);
    ck_assert_ptr_null(nm_realize_instances(test_ctx, nested, NULL));
    ck_assert_int_eq(nm_ctx_error(test_ctx)->code, NM_LIMIT_EXCEEDED);
}

NM_TEST(a_trillion_copies_of_nothing_are_nothing) {
    NM_AUTO nm_geometry *nested = trillion_of(nm_geometry_new(test_ctx));
    NM_AUTO nm_geometry *realized = nm_realize_instances(test_ctx, nested, NULL);
    ASSERT_OK(realized);
    ck_assert(nm_geometry_is_empty(realized));
}

NM_TEST(the_top_level_of_a_trillion_copies_can_be_realised) {
    NM_AUTO nm_geometry *nested = trillion_of(grid(2));
    nm_realize_options options = {.depths = {&(int32_t){1}, 0}};
    NM_AUTO nm_geometry *realized = nm_realize_instances(test_ctx, nested, &options);
    ASSERT_OK(realized);
    ck_assert_int_eq(realized->parts[NM_INSTANCES]->size[NM_INSTANCE], 1000 * 1000);
    ck_assert_int_eq(realized->parts[NM_INSTANCES]->reference_count, 1);
}

static bool is_copy(const nm_mesh *whole, const nm_mesh *part, int copy) {
    int verts = copy * part->size[NM_POINT], edges = copy * part->size[NM_EDGE];
    int faces = copy * part->size[NM_FACE], corners = copy * part->size[NM_CORNER];
    bool same = true;
    for (int i = 0; i < part->size[NM_POINT]; i++)
        same &=
            nm_distance(nm_positions(whole)[verts + i], nm_add(nm_positions(part)[i], (nm_float3){0, 0, copy})) == 0;
    for (int i = 0; i < part->size[NM_EDGE]; i++)
        same &= whole->edges[edges + i].x == part->edges[i].x + verts &&
                whole->edges[edges + i].y == part->edges[i].y + verts;
    for (int i = 0; i < part->size[NM_FACE]; i++)
        same &= whole->offsets[faces + i] == part->offsets[i] + corners;
    for (int i = 0; i < part->size[NM_CORNER]; i++)
        same &= whole->corner_verts[corners + i] == part->corner_verts[i] + verts &&
                whole->corner_edges[corners + i] == part->corner_edges[i] + edges;
    return same;
}

// Many pieces to a parallel range, and many ranges to a piece.
NM_TEST(ranges_may_cut_pieces_anywhere) {
    const struct { int side, copies; } shapes[] = {{4, 9001}, {301, 3}};
    for (int i = 0; i < NM_COUNT_OF(shapes); i++) {
        NM_AUTO nm_geometry *one = grid(shapes[i].side);
        NM_AUTO nm_geometry *many = copies_of(nm_retain(one), shapes[i].copies);
        NM_AUTO nm_geometry *realized = nm_realize_instances(test_ctx, many, NULL);
        ASSERT_OK(realized && nm_geometry_validate(test_ctx, realized));
        for (int copy = 0; copy < shapes[i].copies; copy++)
            ck_assert(is_copy(realized->parts[NM_MESH], one->parts[NM_MESH], copy));
    }
}

static nm_curves *curve_with_knots(const float *knots, int count) {
    nm_curves *curves = nm_curves_new(test_ctx, 2, 1);
    ASSERT_OK(curves);
    memset(nm_positions_edit(test_ctx, curves), 0, 2 * sizeof(nm_float3));
    curves->custom_knots = knots ? nm_alloc_copy(test_ctx, knots, count, sizeof(float)) : NULL;
    return curves;
}

// Blender's Python API cannot make these, so no recorded case has them.
NM_TEST(custom_knots_follow_their_curves) {
    const float knots[] = {0, 1, 3, 4, 0, 2, 5, 9};
    NM_AUTO nm_curves *first = curve_with_knots(knots, 4);
    NM_AUTO nm_curves *plain = curve_with_knots(NULL, 0);
    NM_AUTO nm_curves *last = curve_with_knots(knots + 4, 4);
    NM_AUTO nm_curves *joined = nm_join_components(test_ctx, (const nm_component *[]){first, plain, last}, 3);
    ASSERT_OK(joined);
    ck_assert_uint_eq(nm_block_bytes(joined->custom_knots), sizeof knots);
    for (int i = 0; i < NM_COUNT_OF(knots); i++)
        ck_assert_float_eq(joined->custom_knots[i], knots[i]);
}
