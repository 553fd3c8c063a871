// Custom knots, which Blender's Python cannot export, and curves too large for recorded cases.
#include "core/base/isa.h"
#include "core/geometry/validate.h"
#include "core/kernels/resample.h"
#include "core/kernels/sweep.h"
#include "tests/c/harness.h"

#include <string.h>

#define EACH_CURVE(curves, name, nm_type, c_type, value)                                                               \
    ASSERT_OK(nm_attribute_set(test_ctx, curves, name, NM_CURVE, nm_type,                                              \
                               nm_array_filled(test_ctx, nm_type, &(c_type){value}, (curves)->size[NM_CURVE])))

static const nm_float3 control_points[] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 1}, {0, 3, 1}, {2, 3, 1}};
static const float uneven_knots[] = {0, 1, 1.5f, 3, 3.2f, 5, 8, 9, 11, 12};
// What Blender makes of them, read from an OBJ file, when cyclic and at resolution 2. Open, it gives the first seven.
static const nm_float3 uneven_points[] = {
    {0.9893f, 0.3782f, 0},     {0.9982f, 0.4573f, 0.0005f}, {0.996f, 0.5371f, 0.004f}, {0.7564f, 0.9712f, 0.2436f},
    {0.375f, 1.2328f, 0.625f}, {0.1406f, 2.1218f, 0.9531f}, {0.75f, 2.9138f, 1},       {1.1424f, 2.958f, 0.9896f},
    {1.3889f, 2.75f, 0.9167f}, {0.9965f, 1.5f, 0.5f},       {0.5833f, 0.25f, 0.0833f}, {0.7826f, 0.066f, 0.0104f},
};

// Two curves over the same points: the first with even knots, the second with the uneven ones.
static nm_curves *with_custom_knots(bool cyclic) {
    enum { POINTS = NM_COUNT_OF(control_points), KNOTS = NM_COUNT_OF(uneven_knots) };
    nm_curves *curves = nm_curves_new(test_ctx, 2 * POINTS, 2);
    nm_topology topology;
    ASSERT_OK(curves && nm_topology_edit(test_ctx, &topology, curves));
    topology.offsets[1] = POINTS;
    for (int i = 0; i < 2; i++)
        memcpy(nm_positions_edit(test_ctx, curves) + i * POINTS, control_points, sizeof control_points);
    float *knots = NM_NEW(test_ctx, float, 2 * KNOTS);
    for (int i = 0; i < KNOTS; i++) {
        knots[i] = (float)i;
        knots[KNOTS + i] = uneven_knots[i];
    }
    curves->custom_knots = knots;
    EACH_CURVE(curves, "curve_type", NM_INT8, int8_t, NM_NURBS);
    EACH_CURVE(curves, "knots_mode", NM_INT8, int8_t, NM_KNOTS_CUSTOM);
    EACH_CURVE(curves, "resolution", NM_INT, int32_t, 2);
    EACH_CURVE(curves, "cyclic", NM_BOOL, bool, cyclic);
    return curves;
}

static void check_second_curve(const nm_curves *curves, int count) {
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(test_ctx, curves);
    NM_AUTO const nm_float3 *positions = nm_evaluated_positions(test_ctx, curves);
    ASSERT_OK(offsets && positions);
    ck_assert_int_eq(offsets[2] - offsets[1], count);
    for (int i = 0; i < count; i++)
        ck_assert_float_lt(nm_distance(positions[offsets[1] + i], uneven_points[i]), 1e-4f);
}

NM_TEST(custom_knots_shape_open_and_cyclic_curves) {
    NM_AUTO nm_curves *open = with_custom_knots(false);
    NM_AUTO nm_curves *cyclic = with_custom_knots(true);
    check_second_curve(open, 7);
    check_second_curve(cyclic, 12);
}

NM_TEST(custom_knots_stay_with_curves_that_are_not_resampled) {
    NM_AUTO nm_curves *curves = with_custom_knots(false);
    NM_AUTO nm_curves *resampled = nm_resample_evaluated(test_ctx, curves, &(nm_mask){NULL, 1});
    ASSERT_OK(resampled);
    check_second_curve(resampled, 7);
}

NM_TEST(knots_that_no_longer_fit_are_not_read) {
    NM_AUTO nm_curves *curves = with_custom_knots(false);
    EACH_CURVE(curves, "nurbs_order", NM_INT8, int8_t, 6);
    NM_AUTO const nm_float3 *positions = nm_evaluated_positions(test_ctx, curves);
    EACH_CURVE(curves, "knots_mode", NM_INT8, int8_t, NM_KNOTS_UNIFORM);
    NM_AUTO const nm_float3 *uniform = nm_evaluated_positions(test_ctx, curves);
    ASSERT_OK(positions && uniform);
    ck_assert_mem_eq(positions, uniform, 6 * sizeof(nm_float3));
}

NM_TEST(too_many_evaluated_points_are_refused) {
    NM_AUTO nm_curves *curves = with_custom_knots(true);
    EACH_CURVE(curves, "resolution", NM_INT, int32_t, INT32_MAX);
    ck_assert_ptr_null(nm_evaluated_positions(test_ctx, curves));
    ck_assert_int_eq(nm_ctx_error(test_ctx)->code, NM_LIMIT_EXCEEDED);
}

NM_TEST(long_sweeps_are_closed_surfaces) {
    NM_AUTO nm_curves *profiles = with_custom_knots(true);
    NM_AUTO_COLUMN scales = {nm_array_filled(test_ctx, NM_FLOAT, &(float){0.1f}, 1), 0};
    for (int cyclic = 0; cyclic < 2; cyclic++) {
        NM_AUTO nm_curves *paths = with_custom_knots(cyclic);
        EACH_CURVE(paths, "resolution", NM_INT, int32_t, 300);
        NM_AUTO nm_mesh *mesh = nm_sweep_curves(test_ctx, paths, &(nm_sweep_options){profiles, scales, true});
        ASSERT_OK(mesh && nm_component_validate(test_ctx, mesh));
        ck_assert_int_eq(mesh->size[NM_CORNER], 2 * mesh->size[NM_EDGE]);
        // Four tori, or four capped tubes.
        ck_assert_int_eq(mesh->size[NM_POINT] - mesh->size[NM_EDGE] + mesh->size[NM_FACE], cyclic ? 0 : 8);
    }
}

// The second curve has a sharp turn, so it is measured a point at a time, and the first in bulk.
NM_TEST(tangents_in_bulk_are_those_found_one_by_one) {
    enum { SIZE = 70000 };
    NM_AUTO nm_curves *curves = nm_poly_curves_new(test_ctx, 2 * SIZE, 2);
    nm_topology topology;
    ASSERT_OK(curves && nm_topology_edit(test_ctx, &topology, curves));
    topology.offsets[1] = SIZE;
    nm_float3 *points = nm_positions_edit(test_ctx, curves);
    for (int i = 0; i < SIZE; i++)
        points[i] = points[SIZE + i] = (nm_float3){sinf((float)i), cosf((float)i), (float)(i % 977) / 977};
    points[2 * SIZE - 1] = points[2 * SIZE - 3];
    NM_AUTO const nm_float3 *tangents = nm_evaluated_tangents(test_ctx, curves);
    ASSERT_OK(tangents);
    ck_assert_mem_eq(tangents, tangents + SIZE, (SIZE - 2) * sizeof *tangents);
}

// The first curves go through a vector together. The last few, which repeat them, are too few to.
NM_TEST(normals_found_together_are_those_found_alone) {
    enum { TOGETHER = NM_MAX_WIDTH, COUNT = 2 * TOGETHER - 1 };
    int total = 0;
    for (int i = 0; i < COUNT; i++)
        total += 1 + 3 * (i % TOGETHER);
    NM_AUTO nm_curves *curves = nm_poly_curves_new(test_ctx, total, COUNT);
    nm_topology topology;
    ASSERT_OK(curves && nm_topology_edit(test_ctx, &topology, curves));
    nm_float3 *points = nm_positions_edit(test_ctx, curves);
    for (int i = 0; i < COUNT; i++) {
        int size = 1 + 3 * (i % TOGETHER);
        topology.offsets[i + 1] = topology.offsets[i] + size;
        for (int k = 0; k < size; k++) // straight at first, and then at every angle
            *points++ =
                (nm_float3){k < 4 ? 0 : sinf((float)(k * k)), k < 4 ? 0 : cosf((float)(k * size)), 0.1f * (float)k};
    }
    NM_AUTO const nm_float3 *normals = nm_evaluated_normals(test_ctx, curves);
    ASSERT_OK(normals);
    int repeated = curves->offsets[TOGETHER];
    ck_assert_mem_eq(normals, normals + repeated, (total - repeated) * sizeof *normals);
}
