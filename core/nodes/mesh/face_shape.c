// Face Area and Is Face Planar.
#include "core/geometry/mesh_normals.h"
#include "core/geometry/normal_math.h"
#include "core/nodes/mesh_fields.h"

typedef struct measuring {
    const nm_mesh *mesh;
    void *out;
    const nm_float3 *normals;
    nm_column thresholds;
} measuring;

static const nm_socket area_outputs[] = {{"Area", NM_FLOAT}};

static void measure_areas(void *data, int begin, int end) {
    const measuring *job = data;
    const nm_mesh *mesh = job->mesh;
    const nm_float3 *p = nm_positions(mesh);
    for (int face = begin; face < end; face++) {
        const int32_t *v = mesh->corner_verts + mesh->offsets[face];
        bool is_triangle = mesh->offsets[face + 1] - mesh->offsets[face] == 3;
        nm_float3 doubled = is_triangle ? nm_triangle_vector(p[v[0]], p[v[1]], p[v[2]]) : nm_newell_vector(mesh, face);
        ((float *)job->out)[face] = nm_length(doubled) / 2;
    }
}

static const void *read_areas(nm_ctx *ctx, const nm_mesh_query *query) {
    NM_AUTO float *areas = NM_NEW(ctx, float, query->scope.size);
    NM_TRY(areas &&
           nm_parallel_for(ctx, query->scope.size, NM_GRAIN / 2, measure_areas, &(measuring){query->mesh, areas}));
    return NM_TAKE(areas);
}

static bool run_area(nm_call *call) {
    return nm_output_mesh_fields(call, NM_FACE, read_areas);
}

NM_NODE(GeometryNodeInputMeshFaceArea, .label = "Face Area", .description = "The area of a face.",
        .outputs = NM_LIST(area_outputs), .run = run_area, .foldable = true);

static const nm_socket planar_inputs[] = {{"Threshold", NM_FLOAT, {.f = 0.01f}, .field = true}};
static const nm_socket planar_outputs[] = {{"Planar", NM_BOOL}};

// How far a face's vertices spread along its normal.
static float thickness(const measuring *job, int face) {
    float low = INFINITY, high = -INFINITY;
    for (int corner = job->mesh->offsets[face]; corner < job->mesh->offsets[face + 1]; corner++) {
        float height = nm_dot(job->normals[face], nm_positions(job->mesh)[job->mesh->corner_verts[corner]]);
        low = NM_MIN(low, height);
        high = NM_MAX(high, height);
    }
    return high - low;
}

static void test_planarity(void *data, int begin, int end) {
    const measuring *job = data;
    for (int face = begin; face < end; face++) {
        bool is_triangle = job->mesh->offsets[face + 1] - job->mesh->offsets[face] <= 3;
        ((bool *)job->out)[face] = is_triangle || thickness(job, face) < NM_AT(job->thresholds, float, face) / 2;
    }
}

static const void *read_planarity(nm_ctx *ctx, const nm_mesh_query *query) {
    NM_AUTO_COLUMN thresholds = {0};
    NM_AUTO const nm_float3 *normals = nm_face_normals(ctx, query->mesh);
    NM_AUTO bool *planar = NM_NEW(ctx, bool, query->scope.size);
    NM_TRY(normals && planar && nm_evaluate_column(ctx, &thresholds, &query->scope, query->inputs));
    measuring job = {query->mesh, planar, normals, thresholds};
    NM_TRY(nm_parallel_for(ctx, query->scope.size, NM_GRAIN / 2, test_planarity, &job));
    return NM_TAKE(planar);
}

static bool run_planar(nm_call *call) {
    return nm_output_mesh_fields(call, NM_FACE, read_planarity);
}

NM_NODE(GeometryNodeInputMeshFaceIsPlanar, .label = "Is Face Planar",
        .description = "Whether a face's vertices lie in one plane, within a threshold.",
        .inputs = NM_LIST(planar_inputs), .outputs = NM_LIST(planar_outputs), .run = run_planar, .foldable = true);
