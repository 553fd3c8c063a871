#include "core/geometry/domains.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/normal_math.h"
#include "core/nodes/node.h"

enum { OUT_UNSIGNED, OUT_SIGNED };
static const nm_socket outputs[] = {
    [OUT_UNSIGNED] = {"Unsigned Angle", NM_FLOAT},
    [OUT_SIGNED] = {"Signed Angle", NM_FLOAT},
};

typedef struct measuring {
    const nm_mesh *mesh;
    const nm_groups *edge_faces;
    bool is_signed;
    nm_float3 *normals;
    float *angles;
} measuring;

// Thresholds on this angle are common, so its last bits matter: triangles and quads get theirs from a cross product.
static nm_float3 face_normal(const nm_mesh *mesh, int face) {
    const nm_float3 *p = nm_positions(mesh);
    const int32_t *v = mesh->corner_verts + mesh->offsets[face];
    int size = mesh->offsets[face + 1] - mesh->offsets[face];
    nm_float3 across = size == 3   ? nm_triangle_vector(p[v[0]], p[v[1]], p[v[2]])
                       : size == 4 ? nm_cross(nm_sub(p[v[0]], p[v[2]]), nm_sub(p[v[1]], p[v[3]]))
                                   : nm_newell_vector(mesh, face);
    return nm_unit_or(across, (nm_float3){0, 0, 1});
}

static void find_normals(void *data, int begin, int end) {
    const measuring *m = data;
    for (int face = begin; face < end; face++)
        m->normals[face] = face_normal(m->mesh, face);
}

static nm_float3 face_centre(const nm_mesh *mesh, int face) {
    int first = mesh->offsets[face], size = mesh->offsets[face + 1] - first;
    nm_float3 sum = {0, 0, 0};
    for (int corner = first; corner < first + size; corner++)
        sum = nm_add(sum, nm_scale(nm_positions(mesh)[mesh->corner_verts[corner]], size > 4 ? 1 / (float)size : 1));
    return size > 4 ? sum : nm_divide(sum, (float)size);
}

// From the chord between two unit vectors, which unlike their dot product is precise for small angles.
static float angle_between(nm_float3 a, nm_float3 b) {
    if (nm_dot(a, b) >= 0)
        return 2 * asinf(NM_MIN(nm_distance(a, b) / 2, 1));
    return (float)NM_PI - 2 * asinf(NM_MIN(nm_length(nm_add(a, b)) / 2, 1));
}

static bool is_convex(const measuring *m, int edge, const int32_t *faces) {
    const nm_float3 *positions = nm_positions(m->mesh);
    nm_float3 middle = nm_scale(nm_add(positions[m->mesh->edges[edge].x], positions[m->mesh->edges[edge].y]), 0.5f);
    return nm_dot(nm_normalize(nm_sub(face_centre(m->mesh, faces[0]), middle)), m->normals[faces[1]]) < 0;
}

static void find_angles(void *data, int begin, int end) {
    const measuring *m = data;
    const int32_t *offsets = m->edge_faces->offsets;
    for (int edge = begin; edge < end; edge++) {
        const int32_t *faces = m->edge_faces->indices + offsets[edge];
        bool is_manifold = offsets[edge + 1] - offsets[edge] == 2;
        float angle = is_manifold ? angle_between(m->normals[faces[0]], m->normals[faces[1]]) : 0;
        m->angles[edge] = m->is_signed && angle != 0 && !is_convex(m, edge, faces) ? -angle : angle;
    }
}

static bool read_angles(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_mesh *mesh = scope->component;
    if (mesh->kind != NM_MESH)
        return true;
    NM_AUTO const nm_groups *edge_faces = nm_edge_faces(ctx, mesh);
    NM_AUTO nm_float3 *normals = NM_NEW(ctx, nm_float3, mesh->size[NM_FACE]);
    NM_AUTO float *angles = NM_NEW(ctx, float, mesh->size[NM_EDGE]);
    measuring job = {mesh, edge_faces, source->option == OUT_SIGNED, normals, angles};
    NM_TRY(edge_faces && normals && angles);
    NM_TRY(nm_parallel_for(ctx, mesh->size[NM_FACE], NM_GRAIN / 2, find_normals, &job));
    NM_TRY(nm_parallel_for(ctx, mesh->size[NM_EDGE], NM_GRAIN / 2, find_angles, &job));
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
