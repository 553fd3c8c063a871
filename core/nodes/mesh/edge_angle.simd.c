#include "core/geometry/domains.h"
#include "core/geometry/face_vectors.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/geometry/normal_math.h"
#include "core/nodes/node.h"

enum { BLOCK = 64 };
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
NM_INLINE nm_xyz face_vector(const nm_mesh *mesh, int face, int size) {
    const nm_float3 *p = nm_positions(mesh);
    const int32_t *v = mesh->corner_verts + mesh->offsets[face];
    if (size > 4) {
        nm_float3 sum = nm_newell_vector(mesh, face);
        return nm_xyz_load(&sum);
    }
    nm_xyz a = nm_xyz_load(&p[v[0]]), b = nm_xyz_load(&p[v[1]]), c = nm_xyz_load(&p[v[2]]);
    return size == 4 ? nm_xyz_cross(a - c, b - nm_xyz_load(&p[v[3]])) : nm_xyz_cross(a - b, b - c);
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

// Roots and divisions have a loop of their own, where many go at once. Triangles round their own way.
static void measure_faces(void *data, int begin, int end) {
    const measuring *m = data;
    const nm_float3 up = {0, 0, 1};
    for (int first = begin, count; first < end; first += count) {
        const int32_t *offsets = m->mesh->offsets + first;
        nm_float3 *normals = m->normals + first;
        nm_xyz vectors[BLOCK];
        count = NM_MIN(end - first, BLOCK);
        for (int i = 0; i < count; i++)
            vectors[i] = face_vector(m->mesh, first + i, offsets[i + 1] - offsets[i]);
        for (int i = 0; i < count; i++)
            normals[i] = nm_unit_or(nm_xyz_at(vectors, i), up);
        for (int i = 0; i < count; i++) {
            if (offsets[i + 1] - offsets[i] != 3)
                continue;
            nm_xyz_store(&normals[i], nm_xyz_normalize(vectors[i]));
            if (nm_is_zero(normals[i]))
                normals[i] = up;
        }
    }
    for (int face = begin; m->apexes && face < end; face++)
        find_apexes(m, face);
}

// NULL unless the edge has two faces.
NM_INLINE const int32_t *two_corners(const measuring *m, int edge) {
    const int32_t *offsets = m->edge_corners->offsets;
    return offsets[edge + 1] - offsets[edge] == 2 ? m->edge_corners->indices + offsets[edge] : NULL;
}

static bool is_convex(const measuring *m, int edge) {
    const int32_t *corners = two_corners(m, edge);
    const nm_float3 *positions = nm_positions(m->mesh);
    nm_float3 middle = nm_scale(nm_add(positions[m->mesh->edges[edge].x], positions[m->mesh->edges[edge].y]), 0.5f);
    nm_float3 to_apex = nm_normalize(nm_sub(positions[m->apexes[corners[1]]], middle));
    return nm_dot(to_apex, m->normals[m->faces[corners[0]]]) < 0;
}

// From the chord between the two normals, which unlike their dot product is precise for small angles.
static void measure_block(const measuring *m, int first, int count) {
    nm_xyz ones[BLOCK], others[BLOCK];
    int32_t are_acute[BLOCK];
    float *angles = m->angles + first;
    for (int i = 0; i < count; i++) {
        const int32_t *corners = two_corners(m, first + i);
        ones[i] = corners ? nm_xyz_load(&m->normals[m->faces[corners[0]]]) : (nm_xyz){0};
        others[i] = corners ? nm_xyz_load(&m->normals[m->faces[corners[1]]]) : (nm_xyz){0};
    }
    for (int i = 0; i < count; i++) {
        nm_float3 a = nm_xyz_at(ones, i), b = nm_xyz_at(others, i);
        are_acute[i] = nm_dot(a, b) >= 0;
        float half_chord = nm_distance(a, nm_scale(b, are_acute[i] ? 1 : -1)) / 2;
        angles[i] = NM_MIN(half_chord, 1);
    }
    for (int i = 0; i < count; i++)
        angles[i] = asinf(angles[i]);
    for (int i = 0; i < count; i++)
        angles[i] = are_acute[i] ? 2 * angles[i] : (float)NM_PI - 2 * angles[i];
}

static void measure_edges(void *data, int begin, int end) {
    const measuring *m = data;
    for (int first = begin; first < end; first += NM_MIN(end - first, BLOCK))
        measure_block(m, first, NM_MIN(end - first, BLOCK));
    for (int edge = begin; m->apexes && edge < end; edge++) {
        if (m->angles[edge] != 0 && !is_convex(m, edge))
            m->angles[edge] = -m->angles[edge];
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
