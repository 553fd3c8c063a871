// What recorded cases cannot show: corner edges, sizes that span many parallel ranges, and counts that are refused.
#include "core/kernels/primitives.h"

#include "core/geometry/attributes.h"
#include "core/geometry/validate.h"
#include "tests/c/harness.h"

#include <string.h>

// Takes the mesh. `euler` is its vertices less its edges plus its faces.
static void check_surface(nm_mesh *mesh, int euler) {
    ASSERT_OK(mesh && nm_component_validate(test_ctx, mesh));
    ck_assert_int_eq(mesh->size[NM_POINT] - mesh->size[NM_EDGE] + mesh->size[NM_FACE], euler);
    NM_AUTO int32_t *uses = NM_NEW_ZEROED(test_ctx, int32_t, mesh->size[NM_EDGE]);
    for (int corner = 0; corner < mesh->size[NM_CORNER]; corner++)
        uses[mesh->corner_edges[corner]]++;
    int misused = 0;
    for (int edge = 0; edge < mesh->size[NM_EDGE]; edge++)
        misused += uses[edge] > 2 || uses[edge] < (euler == 2 ? 2 : 1);
    ck_assert_int_eq(misused, 0);
    nm_release(mesh);
}

NM_TEST(large_primitives_are_sound_surfaces) {
    check_surface(nm_mesh_grid(test_ctx, (nm_int2){301, 257}, (nm_float2){1, 1}, NULL), 1);
    check_surface(nm_mesh_grid(test_ctx, (nm_int2){2, 40000}, (nm_float2){1, 1}, NULL), 1);
    check_surface(nm_mesh_cuboid(test_ctx, (nm_int3){31, 2, 47}, (nm_float3){1, 1, 1}, NULL), 2);
    check_surface(nm_mesh_uv_sphere(test_ctx, 10007, 4, 1, NULL), 2);
    check_surface(nm_mesh_ico_sphere(test_ctx, 7, 1, NULL), 2);
    check_surface(nm_mesh_circle(test_ctx, 20000, 1, NM_FILL_FAN), 1);
    for (nm_fill_type fill = NM_FILL_NONE; fill <= NM_FILL_FAN; fill++) {
        nm_cone cone = {9001, 2, 2, fill, .top_radius = 1, .bottom_radius = 2, .depth = 1};
        check_surface(nm_mesh_cone(test_ctx, &cone), fill == NM_FILL_NONE ? 0 : 2);
    }
}

// As Blender gives them on two threads.
NM_TEST(a_plain_box_has_the_same_topology_with_a_uv_map_and_without) {
    NM_AUTO const nm_name *uv = nm_name_new(test_ctx, "uv");
    NM_AUTO nm_mesh *plain = nm_mesh_cuboid(test_ctx, (nm_int3){2, 2, 2}, (nm_float3){1, 2, 3}, NULL);
    NM_AUTO nm_mesh *mapped = nm_mesh_cuboid(test_ctx, (nm_int3){2, 2, 2}, (nm_float3){1, 2, 3}, uv);
    ASSERT_OK(uv && plain && mapped);
    ck_assert_mem_eq(plain->offsets, mapped->offsets, 7 * sizeof(int32_t));
    ck_assert_mem_eq(plain->edges, mapped->edges, 12 * sizeof(nm_int2));
    ck_assert_mem_eq(plain->corner_verts, mapped->corner_verts, 24 * sizeof(int32_t));
    ck_assert_mem_eq(plain->corner_edges, mapped->corner_edges, 24 * sizeof(int32_t));
}

NM_TEST(a_large_cuboid_deals_its_edges_by_their_lower_vertex) {
    NM_AUTO nm_mesh *mesh = nm_mesh_cuboid(test_ctx, (nm_int3){15, 15, 15}, (nm_float3){1, 1, 1}, NULL);
    const nm_int2 expected[] = {{0, 1}, {0, 15}, {16, 17}, {2, 17}, {2, 3}, {18, 19}, {4, 19}, {4, 5}};
    ASSERT_OK(mesh);
    ck_assert_int_eq(memcmp(mesh->edges, expected, sizeof expected), 0);
}

static void check_refused(const nm_mesh *mesh) {
    nm_error error;
    ck_assert_ptr_null(mesh);
    nm_ctx_recover(test_ctx, &error);
    ck_assert_int_eq(error.code, NM_LIMIT_EXCEEDED);
    ck_assert_uint_eq(nm_budget_peak(nm_ctx_budget(test_ctx)), 0);
}

NM_TEST(huge_counts_are_refused_before_allocating) {
    const int most = INT32_MAX;
    check_refused(nm_mesh_grid(test_ctx, (nm_int2){most, most}, (nm_float2){1, 1}, NULL));
    check_refused(nm_mesh_grid(test_ctx, (nm_int2){30000, 30000}, (nm_float2){1, 1}, NULL));
    check_refused(nm_mesh_cuboid(test_ctx, (nm_int3){most, most, most}, (nm_float3){1, 1, 1}, NULL));
    check_refused(nm_mesh_uv_sphere(test_ctx, most, most, 1, NULL));
    check_refused(nm_mesh_uv_sphere(test_ctx, most, 2, 1, NULL));
    check_refused(nm_mesh_circle(test_ctx, most, 1, NM_FILL_FAN));
    check_refused(nm_mesh_cone(test_ctx, &(nm_cone){most, most, most, NM_FILL_FAN, 1, 1}));
}
