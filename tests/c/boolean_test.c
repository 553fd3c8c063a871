// What the recorded cases cannot show: many degenerate meetings, operands that Blender gets wrong, and limits.
#include "core/geometry/validate.h"
#include "core/kernels/boolean/boolean.h"
#include "core/kernels/boolean/exact_points.h"
#include "core/kernels/boolean/manifold_library.h"
#include "core/kernels/flip_faces.h"
#include "core/kernels/hash.h"
#include "core/kernels/join.h"
#include "core/kernels/primitives.h"
#include "core/kernels/transform_geometry.h"
#include "tests/c/harness.h"

#include <string.h>

static int random_below(uint32_t *seed, int limit) {
    return (int)(nm_hash2((*seed)++, 1) % (uint32_t)limit);
}

static nm_mesh *box(nm_float3 low, nm_float3 high) {
    nm_mesh *mesh = nm_mesh_cuboid(test_ctx, (nm_int3){2, 2, 2}, nm_sub(high, low), NULL);
    ASSERT_OK(mesh && nm_shift_positions(test_ctx, mesh, nm_lerp(low, high, 0.5f)));
    return mesh;
}

static nm_mesh *unit_box(float x, float y, float z) {
    return box((nm_float3){x, y, z}, (nm_float3){x + 1, y + 1, z + 1});
}

// Takes both.
static nm_mesh *joined(nm_mesh *a, nm_mesh *b) {
    nm_mesh *both = nm_join_components(test_ctx, (const nm_mesh *[]){a, b}, 2);
    ASSERT_OK(both);
    nm_release(a);
    nm_release(b);
    return both;
}

static double volume_of(const nm_mesh *mesh) {
    double volume = 0;
    const nm_float3 *p = nm_positions(mesh);
    const int32_t *verts = mesh->corner_verts;
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        for (int first = mesh->offsets[face], c = first + 2; c < mesh->offsets[face + 1]; c++)
            volume += nm_dot(p[verts[first]], nm_cross(p[verts[c - 1]], p[verts[c]])) / 6.0;
    }
    return volume;
}

static bool is_closed(const nm_mesh *mesh) {
    NM_AUTO int32_t *balance = NM_NEW_ZEROED(test_ctx, int32_t, mesh->size[NM_EDGE]);
    ASSERT_OK(balance);
    for (int corner = 0; corner < mesh->size[NM_CORNER]; corner++) {
        int edge = mesh->corner_edges[corner];
        balance[edge] += mesh->edges[edge].x == mesh->corner_verts[corner] ? 1 : -1;
    }
    for (int edge = 0; edge < mesh->size[NM_EDGE]; edge++) {
        if (balance[edge] != 0)
            return false;
    }
    return true;
}

// Of a result that must be valid and closed.
static double solid_volume(const nm_mesh **operands, int count, nm_boolean_options options) {
    nm_boolean_complaint complaint;
    NM_AUTO nm_mesh *result = nm_mesh_boolean(test_ctx, &complaint, operands, count, &options);
    ASSERT_OK(result && nm_component_validate(test_ctx, result));
    ck_assert(!complaint.fault && !complaint.doubt && is_closed(result));
    return volume_of(result);
}

enum { SIDE = 4, BOXES = 4 };

// Boxes on a small lattice meet in every degenerate way, and counting cells gives their boolean.
NM_TEST(boxes_on_a_lattice_give_the_volume_of_their_cells) {
    for (uint32_t run = 0, seed = 0; run < 90; run++) {
        const nm_mesh *boxes[BOXES];
        int count = 2 + (int)(run / 9 % (BOXES - 1)), owners[SIDE * SIDE * SIDE] = {0};
        for (int i = 0; i < count; i++) {
            int low[3], high[3];
            for (int axis = 0; axis < 3; axis++) {
                low[axis] = random_below(&seed, SIDE - 1);
                high[axis] = low[axis] + 1 + random_below(&seed, SIDE - low[axis]);
            }
            boxes[i] = box((nm_float3){low[0], low[1], low[2]}, (nm_float3){high[0], high[1], high[2]});
            for (int cell = 0; cell < SIDE * SIDE * SIDE; cell++) {
                int x = cell % SIDE, y = cell / SIDE % SIDE, z = cell / SIDE / SIDE;
                bool inside = x >= low[0] && x < high[0] && y >= low[1] && y < high[1] && z >= low[2] && z < high[2];
                owners[cell] |= inside << i;
            }
        }
        nm_boolean_options options = {run % 3, run / 3 % 3};
        int wanted[3] = {0};
        for (int cell = 0; cell < SIDE * SIDE * SIDE; cell++) {
            wanted[NM_INTERSECT] += owners[cell] == (1 << count) - 1;
            wanted[NM_UNION] += owners[cell] != 0;
            wanted[NM_DIFFERENCE] += owners[cell] == 1;
        }
        ck_assert_double_eq_tol(solid_volume(boxes, count, options), wanted[options.operation], 1e-4);
        for (int i = 0; i < count; i++)
            nm_release(boxes[i]);
    }
}

// A box with its corners on the lattice, sheared so that faces cross at points that no float holds.
static nm_mesh *sheared_box(uint32_t *seed) {
    nm_mat4 shear = NM_MAT4_IDENTITY;
    for (nm_mat3 axes = {0}; nm_dot(nm_cross(axes.x, axes.y), axes.z) <= 0; axes = nm_mat4_linear_part(&shear)) {
        for (int i = 0; i < 12; i++)
            shear.m[i / 3][i % 3] = (float)(i < 9 ? random_below(seed, 5) - 2 : random_below(seed, 2));
    }
    nm_mesh *mesh = unit_box(0, 0, 0);
    ASSERT_OK(nm_transform_component(test_ctx, mesh, &shear));
    return mesh;
}

NM_TEST(the_parts_of_sheared_boxes_add_up) {
    for (uint32_t run = 0, seed = 0; run < 100; run++) {
        NM_AUTO nm_mesh *a = sheared_box(&seed);
        NM_AUTO nm_mesh *b = joined(sheared_box(&seed), sheared_box(&seed));
        const nm_mesh *operands[] = {a, b};
        double volumes[3], b_alone = solid_volume(operands + 1, 1, (nm_boolean_options){NM_UNION});
        for (nm_boolean_operation operation = 0; operation < 3; operation++)
            volumes[operation] = solid_volume(operands, 2, (nm_boolean_options){operation, .self_intersection = true});
        ck_assert_double_eq_tol(volumes[NM_INTERSECT] + volumes[NM_DIFFERENCE], volume_of(a), 1e-4);
        ck_assert_double_eq_tol(volumes[NM_UNION] - volumes[NM_DIFFERENCE], b_alone, 1e-4);
    }
}

NM_TEST(a_cutter_that_overlaps_itself_cuts_without_being_told) {
    NM_AUTO nm_mesh *block = unit_box(0, 0, 0);
    NM_AUTO nm_mesh *cutter = joined(unit_box(0.3f, 0.4f, 0.6f), unit_box(0.1f, 0.6f, 0.7f));
    for (nm_boolean_solver solver = NM_SOLVER_EXACT; solver <= NM_SOLVER_FLOAT; solver++) {
        double volume =
            solid_volume((const nm_mesh *[]){block, cutter}, 2, (nm_boolean_options){NM_DIFFERENCE, solver});
        ck_assert_double_eq_tol(volume, 1 - 0.7 * 0.6 * 0.4 - 0.2 * 0.4 * 0.3, 1e-5);
    }
}

static void assert_complaint(nm_mesh *second, nm_boolean_solver solver, const char *fault, const char *doubt) {
    NM_AUTO nm_mesh *first = unit_box(0, 0, 0);
    nm_boolean_complaint complaint;
    NM_AUTO nm_mesh *result = nm_mesh_boolean(test_ctx, &complaint, (const nm_mesh *[]){first, second}, 2,
                                              &(nm_boolean_options){NM_UNION, solver});
    nm_release(second);
    ASSERT_OK(result);
    const char *said = fault ? complaint.fault : complaint.doubt;
    ck_assert(said && strstr(said, fault ? fault : doubt));
    ck_assert_int_eq(complaint.operand, 1);
    ck_assert_int_eq(nm_component_is_empty(result), fault != NULL);
}

NM_TEST(an_operand_that_spoils_the_result_is_named) {
    assert_complaint(unit_box(INFINITY, 0, 0), NM_SOLVER_EXACT, "not finite", NULL);
    assert_complaint(nm_mesh_circle(test_ctx, 5, 1, NM_FILL_NGON), NM_SOLVER_MANIFOLD, "not a closed", NULL);
    assert_complaint(joined(unit_box(0.3f, 0.4f, 0.6f), unit_box(0.1f, 0.6f, 0.7f)), NM_SOLVER_MANIFOLD, NULL,
                     "through itself");
    nm_mesh *flipped = unit_box(0.3f, 0.4f, 0.6f);
    ASSERT_OK(nm_flip_faces(test_ctx, flipped, &(nm_mask){NULL, 6}));
    assert_complaint(flipped, NM_SOLVER_MANIFOLD, NULL, "inside out");
}

NM_TEST(one_point_made_in_two_ways_has_one_number) {
    NM_AUTO nm_exact_points *points = nm_exact_points_new(test_ctx, 1);
    ASSERT_OK(points);
    const nm_float3 corners[] = {{0, 0, 0}, {1, 1, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int i = 0; i < NM_COUNT_OF(corners); i++)
        ck_assert_int_eq(nm_add_vertex(points, corners[i]), i);
    nm_exact_plane slope = {{2, 3, 4}};
    int third = nm_add_piercing(points, 0, 1, slope);
    ck_assert_float_eq(nm_rounded_point(points, third).x, 1.0f / 3);
    ck_assert_int_eq(nm_add_meeting(points, slope, (nm_exact_plane){{0, 1, 2}}, (nm_exact_plane){{1, 0, 3}}), third);
    ck_assert_int_eq(nm_side_of(points, slope, &points->at[third]), 0);
    ck_assert_int_eq(nm_turn_of(points, 2, 0, 1, third), 0);
}

NM_TEST(booleans_that_run_out_of_memory_leave_nothing_behind) {
    for (nm_boolean_solver solver = 0; solver <= NM_SOLVER_MANIFOLD; solver++) {
        NM_AUTO nm_mesh *a = unit_box(0, 0, 0);
        NM_AUTO nm_mesh *b = unit_box(0.3f, 0.4f, 0.6f);
        ASSERT_OK(nm_attribute_edit(test_ctx, a, "uv", NM_CORNER, NM_FLOAT2));
        bool succeeded = false;
        for (size_t limit = 16; !succeeded; limit += 128) {
            nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = limit});
            nm_boolean_complaint complaint;
            nm_mesh *result =
                nm_mesh_boolean(ctx, &complaint, (const nm_mesh *[]){a, b}, 2, &(nm_boolean_options){NM_UNION, solver});
            succeeded = result != NULL;
            ck_assert_int_eq(nm_ctx_error(ctx)->code, succeeded ? NM_OK : NM_MEMORY_LIMIT);
            nm_release(result);
            ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
            nm_ctx_destroy(ctx);
        }
    }
}

// A thousand overlapping tetrahedra take the library far longer than this limit.
NM_TEST(manifold_stops_when_it_is_told_to) {
    enum { COUNT = 1000 };
    static const uint32_t corners[] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3}, faces[] = {0, 1, 2, 3};
    static float positions[COUNT][12];
    static nm_solid solids[COUNT];
    for (int i = 0; i < COUNT; i++) {
        for (int j = 0; j < 12; j++)
            positions[i][j] = nm_hash_to_unit(nm_hash2(i, j % 3)) + (j / 3 == j % 3 + 1);
        solids[i] = (nm_solid){positions[i], corners, faces, 4, 4};
    }
    int at_fault;
    nm_solid result = {0};
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.seconds = 0.02});
    nm_manifold_task task = {NM_MANIFOLD_UNION, solids, COUNT};
    ck_assert(!nm_run_manifold(ctx, &result, &at_fault, &task));
    ck_assert_int_eq(nm_ctx_error(ctx)->code, NM_TIME_LIMIT);
    ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
    ck_assert_ptr_null(result.corners);
    nm_ctx_destroy(ctx);
}

NM_TEST(manifold_gives_the_same_bytes_when_threads_share_its_operands) {
    NM_AUTO nm_mesh *a = nm_mesh_ico_sphere(test_ctx, 4, 1, NULL);
    NM_AUTO nm_mesh *b = nm_mesh_cuboid(test_ctx, (nm_int3){9, 9, 9}, (nm_float3){3, 1, 0.7f}, NULL);
    ASSERT_OK(a && b);
    nm_ctx *alone = nm_ctx_create(&(nm_ctx_options){0});
    nm_boolean_complaint complaint;
    nm_boolean_options options = {NM_DIFFERENCE, NM_SOLVER_MANIFOLD};
    NM_AUTO nm_mesh *serial = nm_mesh_boolean(alone, &complaint, (const nm_mesh *[]){a, b}, 2, &options);
    NM_AUTO nm_mesh *shared = nm_mesh_boolean(test_ctx, &complaint, (const nm_mesh *[]){a, b}, 2, &options);
    ASSERT_OK(serial && shared && is_closed(shared) && volume_of(shared) > 1);
    ck_assert_mem_eq(serial->size, shared->size, sizeof serial->size);
    ck_assert_mem_eq(serial->corner_verts, shared->corner_verts, serial->size[NM_CORNER] * sizeof(int32_t));
    ck_assert_mem_eq(nm_positions(serial), nm_positions(shared), serial->size[NM_POINT] * sizeof(nm_float3));
    nm_ctx_destroy(alone);
}
