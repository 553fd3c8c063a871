#include "core/geometry/attributes.h"
#include "core/geometry/ear_clipping.h"
#include "core/geometry/mesh_normals.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/geometry/normal_math.h"
#include "tests/c/harness.h"

#include <string.h>

// Large enough for two threads to share the keys.
NM_TEST(groups_list_their_members_in_order) {
    enum { COUNT = 200000, GROUPS = 1001 };
    NM_AUTO int32_t *keys = NM_NEW(test_ctx, int32_t, COUNT);
    int listed = 0;
    for (int i = 0; i < COUNT; i++) {
        keys[i] = i < COUNT / 2 ? i / 100 : i * 7919 % (GROUPS + 1) - 1;
        listed += keys[i] >= 0;
    }
    NM_AUTO const nm_groups *groups = nm_groups_by_key(test_ctx, keys, COUNT, GROUPS);
    ASSERT_OK(groups);
    ck_assert_int_eq(groups->offsets[0], 0);
    ck_assert_int_eq(groups->offsets[GROUPS], listed);
    int misplaced = 0;
    for (int group = 0; group < GROUPS; group++) {
        for (int at = groups->offsets[group], last = -1; at < groups->offsets[group + 1]; last = groups->indices[at++])
            misplaced += keys[groups->indices[at]] != group || groups->indices[at] <= last;
    }
    ck_assert_int_eq(misplaced, 0);
}

NM_TEST(completing_edges_keeps_the_old_ones_and_their_values) {
    NM_AUTO nm_mesh *mesh = nm_mesh_new(test_ctx, 4, 1, 2, 6);
    nm_topology topology;
    ASSERT_OK(mesh && nm_topology_edit(test_ctx, &topology, mesh));
    topology.edges[0] = (nm_int2){2, 1};
    topology.offsets[1] = 3;
    memcpy(topology.corner_verts, (int32_t[]){0, 1, 2, 2, 1, 3}, 6 * sizeof(int32_t));
    *(float *)nm_attribute_edit(test_ctx, mesh, "crease", NM_EDGE, NM_FLOAT) = 0.5f;

    ASSERT_OK(nm_mesh_complete_edges(test_ctx, mesh));
    ck_assert_int_eq(mesh->size[NM_EDGE], 5);
    const int32_t edges[] = {2, 1, 0, 1, 0, 2, 1, 3, 2, 3}, corner_edges[] = {1, 0, 2, 0, 3, 4};
    ck_assert(memcmp(mesh->edges, edges, sizeof edges) == 0);
    ck_assert(memcmp(mesh->corner_edges, corner_edges, sizeof corner_edges) == 0);
    const float *creases = nm_attribute_data(mesh, "crease", NM_EDGE, NM_FLOAT);
    for (int edge = 0; edge < 5; edge++)
        ck_assert_float_eq(creases[edge], edge == 0 ? 0.5f : 0);
}

static double clockwise_area(const nm_float2 *points, nm_int3 at) {
    nm_float2 a = points[at.x], b = points[at.y], c = points[at.z];
    return ((double)(c.x - a.x) * (b.y - a.y) - (double)(b.x - a.x) * (c.y - a.y)) / 2;
}

NM_TEST(ears_cover_a_long_comb_exactly) {
    enum { TEETH = 1000, COUNT = 3 * TEETH + 1 };
    NM_AUTO nm_float2 *points = NM_NEW(test_ctx, nm_float2, COUNT);
    NM_AUTO nm_int3 *triangles = NM_NEW(test_ctx, nm_int3, COUNT - 2);
    double area = 0;
    for (int i = 0; i < TEETH; i++) {
        float height = (float)(1 + i % 2);
        points[2 * i] = (nm_float2){(float)i, height};
        points[2 * i + 1] = (nm_float2){(float)i + 1, height};
        area += height;
    }
    for (int i = 0; i <= TEETH; i++)
        points[2 * TEETH + i] = (nm_float2){(float)(TEETH - i), 0};

    ASSERT_OK(nm_clip_ears(test_ctx, triangles, points, COUNT));
    double covered = 0;
    for (int i = 0; i < COUNT - 2; i++)
        covered += fabs(clockwise_area(points, triangles[i]));
    ck_assert_double_eq(covered, area);
}

NM_TEST(ears_of_a_senseless_outline_still_join_its_neighbours) {
    enum { COUNT = 500 };
    const float coordinates[] = {0, 1, -1, NAN, 2, INFINITY, 1e30f};
    nm_float2 points[COUNT];
    nm_int3 triangles[COUNT - 2];
    for (int i = 0; i < COUNT; i++)
        points[i] = (nm_float2){coordinates[i * i % 11 % 7], coordinates[i % 13 % 7]};

    ASSERT_OK(nm_clip_ears(test_ctx, triangles, points, COUNT));
    int sides_on_outline = 0;
    for (const nm_int3 *t = triangles; t < triangles + COUNT - 2; t++)
        sides_on_outline += (t->y == (t->x + 1) % COUNT) + (t->z == (t->y + 1) % COUNT) + (t->x == (t->z + 1) % COUNT);
    ck_assert_int_eq(sides_on_outline, COUNT);
}

// Faces of three to six corners that share their vertices at random, with enough corners for two threads.
static nm_mesh *tangled_mesh(void) {
    enum { VERTS = 9001, FACES = 16000, CORNERS = FACES / 4 * 18 };
    nm_mesh *mesh = nm_mesh_new(test_ctx, VERTS, 0, FACES, CORNERS);
    nm_topology topology;
    ASSERT_OK(mesh && nm_topology_edit(test_ctx, &topology, mesh));
    nm_float3 *positions = nm_positions_edit(test_ctx, mesh);
    for (int i = 0; i < VERTS; i++)
        positions[i] = (nm_float3){sinf((float)i), cosf(3 * (float)i), sinf(7 * (float)i)};
    for (int face = 0; face < FACES; face++)
        topology.offsets[face + 1] = topology.offsets[face] + 3 + face % 4;
    for (int corner = 0; corner < CORNERS; corner++)
        topology.corner_verts[corner] = corner * 7919 % VERTS;
    return mesh;
}

NM_TEST(normals_have_the_bits_of_the_plain_formulas) {
    NM_AUTO nm_mesh *mesh = tangled_mesh();
    NM_AUTO const nm_float3 *of_faces = nm_true_face_normals(test_ctx, mesh);
    NM_AUTO const nm_float3 *of_verts = nm_true_vert_normals(test_ctx, mesh);
    NM_AUTO nm_float3 *sums = NM_NEW_ZEROED(test_ctx, nm_float3, mesh->size[NM_POINT]);
    ASSERT_OK(of_faces && of_verts && sums);
    const nm_float3 *positions = nm_positions(mesh);
    const int32_t *verts = mesh->corner_verts;
    int wrong = 0;
    for (int face = 0; face < mesh->size[NM_FACE]; face++) {
        nm_float3 normal = nm_unit_or(nm_newell_vector(mesh, face), (nm_float3){0, 0, 1});
        wrong += !nm_is_zero(nm_sub(normal, of_faces[face]));
        for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
            nm_float3 tip = positions[verts[corner]];
            nm_float3 back = nm_normalize(nm_sub(positions[verts[nm_previous_corner(mesh, face, corner)]], tip));
            nm_float3 ahead = nm_normalize(nm_sub(positions[verts[nm_next_corner(mesh, face, corner)]], tip));
            sums[verts[corner]] = nm_add(sums[verts[corner]], nm_scale(normal, nm_rough_acos(nm_dot(back, ahead))));
        }
    }
    for (int vert = 0; vert < mesh->size[NM_POINT]; vert++)
        wrong += !nm_is_zero(nm_sub(nm_normalize(sums[vert]), of_verts[vert]));
    ck_assert_int_eq(wrong, 0);
}

NM_TEST(vertex_triangles_are_the_corner_triangles_vertices) {
    NM_AUTO nm_mesh *mesh = tangled_mesh();
    NM_AUTO const int32_t *corners = (const int32_t *)nm_corner_triangles(test_ctx, mesh);
    NM_AUTO const int32_t *verts = (const int32_t *)nm_vert_triangles(test_ctx, mesh);
    ASSERT_OK(corners && verts);
    int wrong = 0;
    for (int i = 0; i < 3 * nm_first_triangle(mesh, mesh->size[NM_FACE]); i++)
        wrong += verts[i] != mesh->corner_verts[corners[i]];
    ck_assert_int_eq(wrong, 0);
}
