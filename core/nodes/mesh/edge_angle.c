#include "core/geometry/domains.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/geometry/normal_math.h"
#include "core/nodes/node.h"

enum { OUT_UNSIGNED, OUT_SIGNED };
static const nm_socket outputs[] = {
    [OUT_UNSIGNED] = {"Unsigned Angle", NM_FLOAT},
    [OUT_SIGNED] = {"Signed Angle", NM_FLOAT},
};

typedef struct measuring {
    const nm_mesh *mesh;
    const nm_groups *edge_corners;
    const int32_t *faces; // of the corners
    nm_float3 *normals;
    float *angles;
    // For the sign only: the third vertex of the triangle that lies along each corner's edge.
    const nm_int3 *triangles;
    int32_t *apexes;
} measuring;

// Thresholds on this angle are common, so its last bits matter: triangles and quads get theirs from a cross product.
static nm_float3 face_normal(const nm_mesh *mesh, int face) {
    const nm_float3 *p = nm_positions(mesh), up = {0, 0, 1};
    const int32_t *v = mesh->corner_verts + mesh->offsets[face];
    int size = mesh->offsets[face + 1] - mesh->offsets[face];
    if (size == 4)
        return nm_unit_or(nm_cross(nm_sub(p[v[0]], p[v[2]]), nm_sub(p[v[1]], p[v[3]])), up);
    if (size > 4)
        return nm_unit_or(nm_newell_vector(mesh, face), up);
    nm_float3 normal = nm_normalize(nm_triangle_vector(p[v[0]], p[v[1]], p[v[2]]));
    return nm_is_zero(normal) ? up : normal;
}

static void find_apexes(const measuring *m, int face) {
    for (int triangle = nm_first_triangle(m->mesh, face); triangle < nm_first_triangle(m->mesh, face + 1); triangle++) {
        const int32_t *corners = (const int32_t *)&m->triangles[triangle];
        for (int i = 0; i < 3; i++) {
            if (corners[(i + 1) % 3] == nm_next_corner(m->mesh, face, corners[i]))
                m->apexes[corners[i]] = m->mesh->corner_verts[corners[(i + 2) % 3]];
        }
    }
}

static void measure_faces(void *data, int begin, int end) {
    const measuring *m = data;
    for (int face = begin; face < end; face++) {
        m->normals[face] = face_normal(m->mesh, face);
        if (m->apexes)
            find_apexes(m, face);
    }
}

// From the chord between two unit vectors, which unlike their dot product is precise for small angles.
static float angle_between(nm_float3 a, nm_float3 b) {
    if (nm_dot(a, b) >= 0)
        return 2 * asinf(NM_MIN(nm_distance(a, b) / 2, 1));
    return (float)NM_PI - 2 * asinf(NM_MIN(nm_length(nm_add(a, b)) / 2, 1));
}

static float edge_angle(const measuring *m, int edge, const int32_t corners[2]) {
    nm_float3 first_normal = m->normals[m->faces[corners[0]]];
    float angle = angle_between(first_normal, m->normals[m->faces[corners[1]]]);
    if (!m->apexes || angle == 0)
        return angle;
    const nm_float3 *positions = nm_positions(m->mesh);
    nm_float3 middle = nm_scale(nm_add(positions[m->mesh->edges[edge].x], positions[m->mesh->edges[edge].y]), 0.5f);
    bool is_convex = nm_dot(nm_normalize(nm_sub(positions[m->apexes[corners[1]]], middle)), first_normal) < 0;
    return is_convex ? angle : -angle;
}

static void measure_edges(void *data, int begin, int end) {
    const measuring *m = data;
    const int32_t *offsets = m->edge_corners->offsets;
    for (int edge = begin; edge < end; edge++) {
        bool has_two_faces = offsets[edge + 1] - offsets[edge] == 2;
        m->angles[edge] = has_two_faces ? edge_angle(m, edge, m->edge_corners->indices + offsets[edge]) : 0;
    }
}

static bool read_angles(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_mesh *mesh = scope->component;
    if (mesh->kind != NM_MESH || mesh->size[NM_FACE] == 0)
        return true;
    bool is_signed = source->option == OUT_SIGNED;
    NM_AUTO const nm_groups *edge_corners = nm_edge_corners(ctx, mesh);
    NM_AUTO const int32_t *faces = nm_element_owners(ctx, mesh);
    NM_AUTO nm_float3 *normals = NM_NEW(ctx, nm_float3, mesh->size[NM_FACE]);
    NM_AUTO float *angles = NM_NEW(ctx, float, mesh->size[NM_EDGE]);
    NM_AUTO const nm_int3 *triangles = is_signed ? nm_corner_triangles(ctx, mesh) : NULL;
    NM_AUTO int32_t *apexes = is_signed ? NM_NEW(ctx, int32_t, mesh->size[NM_CORNER]) : NULL;
    NM_TRY(!nm_failed(ctx));
    measuring job = {mesh, edge_corners, faces, normals, angles, triangles, apexes};
    NM_TRY(nm_parallel_for(ctx, mesh->size[NM_FACE], NM_GRAIN / 2, measure_faces, &job));
    NM_TRY(nm_parallel_for(ctx, mesh->size[NM_EDGE], NM_GRAIN / 2, measure_edges, &job));
    *out = (nm_column){nm_adapt_domain(ctx, mesh, NM_FLOAT, angles, NM_EDGE, scope->domain), 1};
    return out->data;
}

static bool run(nm_call *call) {
    for (int socket = 0; socket < NM_COUNT_OF(outputs); socket++) {
        nm_source source = {read_angles, NM_FLOAT, .option = socket};
        NM_TRY(nm_field_from_source(call->ctx, &call->outputs[socket], &source));
    }
    return true;
}

NM_NODE(GeometryNodeInputMeshEdgeAngle, .label = "Edge Angle",
        .description =
            "The angle between the normals of an edge's two faces; signed, it is negative where they are concave.",
        .outputs = NM_LIST(outputs), .run = run, .foldable = true);
