// What the recorded cases cannot show: exactness, corner edges, hostile outlines, parallel ranges and failed
// allocations.
#include "core/geometry/normal_math.h"
#include "core/geometry/validate.h"
#include "core/kernels/dual.h"
#include "core/kernels/fill.h"
#include "core/kernels/fill_regions.h"
#include "core/kernels/hash.h"
#include "core/kernels/plane_delaunay.h"
#include "core/kernels/predicates.h"
#include "core/kernels/primitives.h"
#include "core/kernels/split_edges.h"
#include "core/kernels/subdivide.h"
#include "core/kernels/triangulate.h"
#include "tests/c/harness.h"
#include "tests/c/scarce_memory.h"

#include <string.h>

// The example of Kettner et al., "Classroom Examples of Robustness Problems in Geometric Computations", 2008.
NM_TEST(orientation_is_exact_next_to_a_line) {
    for (int x = 0; x < 64; x++) {
        for (int y = 0; y < 64; y++) {
            nm_double2 near = {0.5 + x * 0x1p-53, 0.5 + y * 0x1p-53};
            ck_assert_int_eq(nm_orientation((nm_double2){12, 12}, (nm_double2){24, 24}, near), (y > x) - (y < x));
        }
    }
}

NM_TEST(the_circle_test_is_exact_next_to_a_circle) {
    for (uint32_t run = 0; run < 200; run++) {
        double left = -nm_hash_to_unit(nm_hash2(run, 0)) / 3.0 - 1e-9, right = 1e7 / (run + 3);
        double low = -0.7, high = 1.0 / (run + 7);
        nm_double2 a = {left, low}, b = {right, low}, c = {right, high};
        ck_assert_int_eq(nm_in_circle(a, b, c, (nm_double2){left, high}), 0);
        ck_assert_int_eq(nm_in_circle(a, b, c, (nm_double2){nextafter(left, 1), high}), 1);
        ck_assert_int_eq(nm_in_circle(a, b, c, (nm_double2){left, nextafter(high, 1)}), -1);
    }
}

static nm_mesh *fill_one_group(nm_ctx *ctx, const nm_float3 *points, int outlines, int size, nm_fill_options options) {
    int32_t offsets[] = {0, size, 2 * size, 3 * size};
    return nm_fill_outlines(ctx, points, offsets, (nm_groups){(const int32_t[]){0, outlines}, NULL, 1}, options);
}

static int outline_winding(const nm_float3 *points, const int32_t *indices, int size, nm_double2 at) {
    int winding = 0;
    for (int i = 0; i < size; i++) {
        int next = (i + 1) % size;
        nm_float3 a = points[indices ? indices[i] : i], b = points[indices ? indices[next] : next];
        int side = nm_orientation((nm_double2){a.x, a.y}, (nm_double2){b.x, b.y}, at);
        winding += (a.y <= at.y && b.y > at.y && side > 0) - (a.y > at.y && b.y <= at.y && side < 0);
    }
    return winding;
}

static int faces_over(const nm_mesh *mesh, nm_double2 at) {
    int count = 0;
    for (int face = 0; face < mesh->size[NM_FACE]; face++)
        count += outline_winding(nm_positions(mesh), mesh->corner_verts + mesh->offsets[face],
                                 mesh->offsets[face + 1] - mesh->offsets[face], at);
    return count;
}

// Points on a small grid repeat, lie on each other's edges and cross in threes. Every other run repeats an outline.
NM_TEST(fills_cover_just_what_tangled_outlines_enclose) {
    enum { RUNS = 3000, OUTLINES = 3, SIZE = 7, SAMPLES = 24 };
    for (uint32_t run = 0; run < RUNS; run++) {
        nm_float3 points[OUTLINES * SIZE];
        uint32_t steps = run % 3 == 0 ? 5 : run % 3 == 1 ? 9 : 1000;
        for (uint32_t i = 0; i < OUTLINES * SIZE; i++) {
            uint32_t draw = nm_hash2(run, run % 2 ? i % (2 * SIZE) : i);
            points[i] = (nm_float3){(float)(draw % steps), (float)(draw / steps % steps), 0};
        }
        nm_fill_options options = {run / 2 % 2, run / 4 % 2};
        NM_AUTO nm_mesh *mesh = fill_one_group(test_ctx, points, OUTLINES, SIZE, options);
        ASSERT_OK(mesh && nm_component_validate(test_ctx, mesh));
        int wrong = 0;
        for (uint32_t i = 0; i < SAMPLES; i++) {
            nm_double2 at = {(steps - 1) * (double)nm_hash_to_unit(nm_hash2(i, run)),
                             (steps - 1) * (double)nm_hash_to_unit(nm_hash2(i + SAMPLES, run))};
            int winding = 0;
            for (int outline = 0; outline < OUTLINES; outline++)
                winding += outline_winding(points + outline * SIZE, NULL, SIZE, at);
            wrong += faces_over(mesh, at) != (options.non_zero ? winding != 0 : winding % 2 != 0);
        }
        ck_assert_msg(wrong == 0, "run %u covers %d samples wrongly", run, wrong);
    }
}

// Its triangulation and its outline each delete more edges than they leave.
NM_TEST(a_large_star_is_filled_whole) {
    enum { SIZE = 6000 };
    static nm_float3 points[SIZE];
    for (int i = 0; i < SIZE; i++) {
        double angle = 2 * M_PI * i / SIZE, radius = 1 + i % 2;
        points[i] = (nm_float3){(float)(radius * cos(angle)), (float)(radius * sin(angle)), 0};
    }
    NM_AUTO nm_mesh *mesh = fill_one_group(test_ctx, points, 1, SIZE, (nm_fill_options){0});
    ASSERT_OK(mesh && nm_component_validate(test_ctx, mesh));
    ck_assert_int_eq(mesh->size[NM_FACE], SIZE - 2);
    double area = 0;
    for (int face = 0; face < mesh->size[NM_FACE]; face++)
        area += fabsf(nm_newell_vector(mesh, face).z) / 2;
    ck_assert_double_eq_tol(area, SIZE * sin(2 * M_PI / SIZE), 1e-3);
}

// Few enough points that nothing else compacts their triangulation.
static nm_mesh *fill_random_triangles(uint32_t seed, bool compacts) {
    enum { COUNT = 60 };
    NM_AUTO nm_plane *plane = nm_plane_new(test_ctx, COUNT);
    ASSERT_OK(plane);
    int32_t sorted[COUNT];
    for (uint32_t i = 0; i < COUNT; i++)
        sorted[i] = nm_plane_add_point(plane, (nm_double2){i, nm_hash2(seed, i) % COUNT});
    ASSERT_OK(nm_plane_triangulate(plane, sorted, COUNT) && nm_plane_reserve(plane, 10000));
    for (int32_t i = 0; i < 5; i++) {
        ASSERT_OK(nm_plane_add_outline(plane, (int32_t[]){i, 25 + i, 50 + i}, 3));
        int before = plane->half_count;
        ASSERT_OK(!compacts || nm_plane_compact(plane, 0, NULL, 0));
        ck_assert(!compacts || i > 0 || plane->half_count < before);
    }
    return nm_mesh_of_regions(plane, (nm_fill_options){.ngons = seed % 2});
}

NM_TEST(compacting_a_plane_keeps_the_order_of_its_edges_and_faces) {
    for (uint32_t seed = 0; seed < 100; seed++) {
        NM_AUTO nm_mesh *plain = fill_random_triangles(seed, false);
        NM_AUTO nm_mesh *compacted = fill_random_triangles(seed, true);
        ASSERT_OK(plain && compacted);
        ck_assert_mem_eq(plain->size, compacted->size, sizeof plain->size);
        ck_assert_mem_eq(plain->edges, compacted->edges, nm_block_bytes(plain->edges));
        ck_assert_mem_eq(plain->offsets, compacted->offsets, nm_block_bytes(plain->offsets));
        ck_assert_mem_eq(plain->corner_edges, compacted->corner_edges, nm_block_bytes(plain->corner_edges));
    }
}

NM_TEST(a_fill_closes_over_points_that_are_not_finite) {
    nm_float3 points[] = {{0, 0}, {NAN, 0}, {2, 0}, {1, INFINITY}, {2, 2}, {NAN, 0}, {0, 2}};
    NM_AUTO nm_mesh *mesh = fill_one_group(test_ctx, points, 1, NM_COUNT_OF(points), (nm_fill_options){.ngons = true});
    ASSERT_OK(mesh && nm_component_validate(test_ctx, mesh));
    ck_assert_int_eq(mesh->size[NM_POINT], NM_COUNT_OF(points));
    ck_assert_int_eq(mesh->size[NM_FACE], 1);
    ck_assert_float_eq(nm_newell_vector(mesh, 0).z, 8);
}

typedef enum edit { TRIANGULATE, SPLIT, SUBDIVIDE, DUAL, FILL, EDIT_COUNT } edit;

// Quads and two n-gons.
static nm_mesh *cylinder(int size) {
    nm_cone cone = {size, size, 1, NM_FILL_NGON, .top_radius = 1, .bottom_radius = 2, .depth = 1};
    nm_mesh *mesh = nm_mesh_cone(test_ctx, &cone);
    ASSERT_OK(mesh);
    return mesh;
}

static nm_mesh *fill_rings(nm_ctx *ctx, const nm_mesh *mesh) {
    int size = mesh->offsets[1], pairs = size / 2;
    NM_AUTO int32_t *offsets = nm_array_indices(test_ctx, size + 1);
    NM_AUTO int32_t *groups = nm_array_indices(test_ctx, pairs + 1);
    ASSERT_OK(offsets && groups);
    for (int i = 0; i <= size; i++)
        offsets[i] *= size;
    for (int i = 0; i <= pairs; i++)
        groups[i] *= 2;
    return nm_fill_outlines(ctx, nm_positions(mesh), offsets, (nm_groups){groups, NULL, pairs},
                            (nm_fill_options){true});
}

static nm_mesh *edited(nm_ctx *ctx, const nm_mesh *mesh, edit which) {
    switch (which) {
    case TRIANGULATE:
        return nm_triangulate(ctx, mesh, &(nm_mask){NULL, mesh->size[NM_FACE] - 1}, NM_QUAD_BEAUTY, NM_NGON_BEAUTY);
    case SPLIT:
        return nm_split_edges(ctx, mesh, &(nm_mask){NULL, mesh->size[NM_EDGE] / 2});
    case SUBDIVIDE:
        return nm_subdivide_mesh(ctx, mesh, mesh->size[NM_FACE] < 100 ? 3 : 1);
    case DUAL:
        return nm_dual_mesh(ctx, mesh, true);
    default:
        return fill_rings(ctx, mesh);
    }
}

static bool same_blocks(const void *a, const void *b) {
    return nm_block_bytes(a) == nm_block_bytes(b) && memcmp(a, b, nm_block_bytes(a)) == 0;
}

NM_TEST(new_faces_are_valid_and_the_same_on_one_thread) {
    nm_ctx *alone = nm_ctx_create(&(nm_ctx_options){0});
    for (edit which = 0; which < EDIT_COUNT; which++) {
        NM_AUTO nm_mesh *mesh = cylinder(180);
        NM_AUTO nm_mesh *together = edited(test_ctx, mesh, which);
        NM_AUTO nm_mesh *serial = edited(alone, mesh, which);
        ASSERT_OK(together && serial && nm_component_validate(test_ctx, together));
        ck_assert_int_ge(together->size[NM_FACE], 180);
        ck_assert(same_blocks(nm_positions(together), nm_positions(serial)) &&
                  same_blocks(together->edges, serial->edges) &&
                  same_blocks(together->corner_verts, serial->corner_verts) &&
                  same_blocks(together->corner_edges, serial->corner_edges));
    }
    nm_ctx_destroy(alone);
}

static nm_mesh *small_edit(nm_ctx *ctx, int which) {
    NM_AUTO nm_mesh *mesh = cylinder(5);
    return edited(ctx, mesh, which);
}

NM_TEST(new_faces_that_run_out_of_memory_leave_nothing_behind) {
    for (edit which = 0; which < EDIT_COUNT; which++)
        assert_failures_leave_nothing_behind(small_edit, which);
}
