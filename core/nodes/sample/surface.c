#include "core/nodes/sample/surface.h"

#include "core/fields/evaluate.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mesh_triangles.h"
#include "core/geometry/mix.h"
#include "core/nodes/parts.h"

#include <float.h>

// The inputs of the kernels here.
enum { IN_TRIANGLE, IN_VECTOR };

const nm_mesh *nm_in_surface(nm_call *call, const char *role) {
    const nm_geometry *geometry = nm_in_geometry(call, 0);
    nm_warn_unsupported(call, geometry, NM_MESH_PART);
    const nm_mesh *mesh = nm_part(geometry, NM_MESH);
    if (!mesh || mesh->size[NM_FACE] > 0)
        return mesh;
    nm_warn(call, NM_SEVERITY_ERROR, "The %s mesh must have faces", role);
    return NULL;
}

static nm_float3 vector_at(const nm_batch *batch, int i) {
    const float *const *lanes = (const float *const *)batch->in[IN_VECTOR];
    return (nm_float3){lanes[0][i], lanes[1][i], lanes[2][i]};
}

static bool apply(nm_ctx *ctx, nm_value *out, nm_type type, nm_kernel *kernel, const void *data,
                  const nm_value *triangle, const nm_value *vector) {
    nm_function function = {kernel, .data = data, .input_count = vector ? 2 : 1, .output_count = 1,
                            .output_types = &type};
    return nm_apply(ctx, out, &function, (const nm_value *[]){triangle, vector});
}

static void flag_found(const nm_batch *batch) {
    const int32_t *triangles = batch->in[IN_TRIANGLE][0];
    int32_t *found = batch->out[0][0];
    for (int i = 0, count = batch->count; i < count; i++)
        found[i] = triangles[i] >= 0;
}

bool nm_field_is_found(nm_ctx *ctx, nm_value *out, const nm_value *triangle) {
    return apply(ctx, out, NM_BOOL, flag_found, NULL, triangle, NULL);
}

static float doubled_area(nm_float2 a, nm_float2 b, nm_float2 c) {
    return (a.x - b.x) * (b.y - c.y) + (a.y - b.y) * (c.x - b.x);
}

// From the areas of the three parts, as seen along the axis that the triangle faces most.
static nm_float3 weights_of(const nm_float3 corners[3], nm_float3 position) {
    nm_float3 normal =
        nm_normalize_by_reciprocal(nm_cross(nm_sub(corners[0], corners[1]), nm_sub(corners[1], corners[2])));
    float x = fabsf(normal.x), y = fabsf(normal.y), z = fabsf(normal.z);
    bool faces_z = z >= x && z >= y, faces_y = !faces_z && y >= x;
    nm_float2 flat[4];
    for (int k = 0; k < 4; k++) {
        nm_float3 at = k < 3 ? corners[k] : position;
        flat[k] = (nm_float2){faces_z || faces_y ? at.x : at.y, faces_z ? at.y : at.z};
    }
    nm_float3 areas = {doubled_area(flat[1], flat[2], flat[3]), doubled_area(flat[2], flat[0], flat[3]),
                       doubled_area(flat[0], flat[1], flat[3])};
    nm_float3 weights = nm_scale(areas, 1 / (areas.x + areas.y + areas.z));
    bool usable = isfinite(weights.x) && isfinite(weights.y) && isfinite(weights.z);
    return usable ? weights : (nm_float3){1.0f / 3, 1.0f / 3, 1.0f / 3};
}

static void find_weights(const nm_batch *batch) {
    const nm_box_forest *forest = batch->data;
    const int32_t *triangles = batch->in[IN_TRIANGLE][0];
    float *const *out = (float *const *)batch->out[0];
    for (int i = 0; i < batch->count; i++) {
        nm_float3 weights = {0};
        if (triangles[i] >= 0)
            weights = weights_of(forest->corners + 3 * (size_t)triangles[i], vector_at(batch, i));
        out[0][i] = weights.x;
        out[1][i] = weights.y;
        out[2][i] = weights.z;
    }
}

bool nm_field_weights(nm_ctx *ctx, nm_value *out, const nm_box_forest *forest, const nm_value *triangle,
                      const nm_value *position) {
    return apply(ctx, out, NM_VECTOR, find_weights, forest, triangle, position);
}

// A counted object that owns what it points to.
typedef struct surface {
    const nm_int3 *triangles;
    nm_column values; // on corners
    nm_type type;
    const nm_mesh *mesh;
    const int32_t *corner_faces; // NULL to look at one triangle only
} surface;

static void destroy(void *block) {
    const surface *kept = block;
    nm_release(kept->triangles);
    nm_release(kept->values.data);
    nm_release(kept->mesh);
    nm_release(kept->corner_faces);
}

static surface *new_surface(nm_ctx *ctx, const nm_mesh *mesh) {
    NM_AUTO surface *kept = nm_alloc_object(ctx, sizeof *kept, destroy);
    NM_TRY(kept && (kept->triangles = nm_corner_triangles(ctx, mesh)));
    return NM_TAKE(kept);
}

static nm_int3 sources_of(const surface *on, int32_t triangle) {
    return on->values.step ? on->triangles[triangle] : (nm_int3){0};
}

static void mix_floats(const nm_batch *batch) {
    const surface on = *(const surface *)batch->data;
    const int32_t *triangles = batch->in[IN_TRIANGLE][0];
    size_t width = nm_types[on.type].lanes;
    for (int i = 0; i < batch->count; i++) {
        nm_int3 at = sources_of(&on, NM_MAX(triangles[i], 0));
        nm_float3 weights = vector_at(batch, i);
        for (size_t lane = 0; lane < width; lane++) {
            const float *values = (const float *)on.values.data + lane;
            nm_float3 three = {values[at.x * width], values[at.y * width], values[at.z * width]};
            ((float *)batch->out[0][lane])[i] = triangles[i] < 0 ? 0 : nm_dot(three, weights);
        }
    }
}

static void mix_any_type(const nm_batch *batch) {
    const surface *on = batch->data;
    const int32_t *triangles = batch->in[IN_TRIANGLE][0];
    for (int i = 0; i < batch->count; i++) {
        nm_data element = {.matrix = {{{0}}}};
        if (triangles[i] >= 0)
            nm_mix_three(&element, on->type, on->values.data, sources_of(on, triangles[i]), vector_at(batch, i));
        for (int lane = 0; lane < nm_types[on->type].lanes; lane++)
            ((uint32_t *)batch->out[0][lane])[i] = element.lanes[lane];
    }
}

bool nm_field_on_surface(nm_ctx *ctx, nm_value *out, const nm_mesh *mesh, const nm_value *value,
                         const nm_value *triangle, const nm_value *weights) {
    NM_AUTO surface *kept = new_surface(ctx, mesh);
    nm_scope corners = nm_scope_of(mesh, NM_CORNER);
    NM_TRY(kept && nm_evaluate_column(ctx, &kept->values, &corners, value));
    nm_type type = kept->type = value->type;
    bool is_linear = type == NM_FLOAT || type == NM_VECTOR || type == NM_COLOR;
    return apply(ctx, out, type, is_linear ? mix_floats : mix_any_type, kept, triangle, weights);
}

static int32_t nearest_corner(const surface *on, int32_t triangle, nm_float3 position) {
    const int32_t *three = (const int32_t *)&on->triangles[triangle];
    const int32_t *face = on->corner_faces ? on->mesh->offsets + on->corner_faces[three[0]] : NULL;
    int32_t nearest = face ? face[0] : three[0];
    float least = FLT_MAX;
    for (int k = 0, count = face ? face[1] - face[0] : 3; k < count; k++) {
        int32_t corner = face ? face[0] + k : three[k];
        nm_float3 gap = nm_sub(nm_positions(on->mesh)[on->mesh->corner_verts[corner]], position);
        if (nm_dot(gap, gap) < least) {
            least = nm_dot(gap, gap);
            nearest = corner;
        }
    }
    return nearest;
}

static void find_nearest_corners(const nm_batch *batch) {
    const int32_t *triangles = batch->in[IN_TRIANGLE][0];
    int32_t *corners = batch->out[0][0];
    for (int i = 0; i < batch->count; i++)
        corners[i] = triangles[i] < 0 ? -1 : nearest_corner(batch->data, triangles[i], vector_at(batch, i));
}

bool nm_field_nearest_corner(nm_ctx *ctx, nm_value *out, const nm_mesh *mesh, nm_corner_choice choice,
                             const nm_value *triangle, const nm_value *position) {
    NM_AUTO surface *kept = new_surface(ctx, mesh);
    NM_TRY(kept && (choice == NM_CORNER_OF_TRIANGLE || (kept->corner_faces = nm_element_owners(ctx, mesh))));
    kept->mesh = nm_retain(mesh);
    return apply(ctx, out, NM_INT, find_nearest_corners, kept, triangle, position);
}
