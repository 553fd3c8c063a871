#include "core/base/quat_inline.h"
#include "core/geometry/mesh_normals.h"
#include "core/geometry/mesh_triangles.h"
#include "core/geometry/normal_math.h"
#include "core/kernels/poisson_disk.h"
#include "core/kernels/surface_samples.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { RANDOM, POISSON };
enum { METHOD, LEGACY_NORMAL };
static const nm_setting settings[] = {
    [METHOD] = {"distribute_method", NM_MENU, NM_OPTIONS([RANDOM] = "RANDOM", [POISSON] = "POISSON")},
    [LEGACY_NORMAL] = {"use_legacy_normal", NM_BOOL},
};

enum { IN_MESH, IN_SELECTION, IN_DISTANCE_MIN, IN_DENSITY_MAX, IN_DENSITY, IN_DENSITY_FACTOR, IN_SEED };
static const nm_socket inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_DISTANCE_MIN] = {"Distance Min", NM_FLOAT, .when = "distribute_method=POISSON"},
    [IN_DENSITY_MAX] = {"Density Max", NM_FLOAT, {.f = 10}, .when = "distribute_method=POISSON"},
    [IN_DENSITY] = {"Density", NM_FLOAT, {.f = 10}, .when = "distribute_method=RANDOM", .field = true},
    [IN_DENSITY_FACTOR] = {"Density Factor", NM_FLOAT, {.f = 1}, .when = "distribute_method=POISSON", .field = true},
    [IN_SEED] = {"Seed", NM_INT},
};

enum { OUT_POINTS, OUT_NORMAL, OUT_ROTATION };
static const nm_socket outputs[] = {
    [OUT_POINTS] = {"Points", NM_GEOMETRY},
    [OUT_NORMAL] = {"Normal", NM_VECTOR},
    [OUT_ROTATION] = {"Rotation", NM_ROTATION},
};

static const uint32_t SEED_STRIDE = 5383843;
static const float RADIUS = 0.05f;

typedef struct distribution {
    nm_call *call;
    const nm_name *normal, *rotation; // NULL where unwanted
} distribution;

// The input on the selected corners, and zero on the others.
static float *corner_densities(nm_call *call, const nm_mesh *mesh, int socket) {
    nm_scope corners = nm_scope_of(mesh, NM_CORNER);
    NM_AUTO_MASK mask = {NULL, corners.size};
    // With a single Density, Blender heeds the selection only if it is a field.
    if (socket != IN_DENSITY || nm_in(call, socket)->field || nm_in(call, IN_SELECTION)->field)
        NM_TRY(nm_evaluate_selection(call->ctx, &mask, &corners, nm_in(call, IN_SELECTION)));
    NM_AUTO float *densities = NM_NEW_ZEROED(call->ctx, float, corners.size);
    NM_TRY(densities && nm_evaluate_into(call->ctx, &corners, &mask, &(nm_target){nm_in(call, socket), densities}, 1));
    return NM_TAKE(densities);
}

static nm_surface_samples *choose_places(nm_call *call, const nm_mesh *mesh) {
    nm_ctx *ctx = call->ctx;
    bool is_poisson = nm_setting_int(call, METHOD) == POISSON;
    uint32_t seed = (uint32_t)nm_in_int(call, IN_SEED) * SEED_STRIDE;
    NM_AUTO float *densities = corner_densities(call, mesh, is_poisson ? IN_DENSITY_FACTOR : IN_DENSITY);
    NM_TRY(densities);
    if (!is_poisson)
        return nm_sample_surface(ctx, mesh, 1, densities, seed);

    NM_AUTO nm_surface_samples *samples = nm_sample_surface(ctx, mesh, nm_in_float(call, IN_DENSITY_MAX), NULL, seed);
    NM_TRY(samples);
    NM_AUTO bool *kept = nm_array_filled(ctx, NM_BOOL, &(bool){true}, samples->count);
    NM_TRY(kept);
    float distance = nm_in_float(call, IN_DISTANCE_MIN);
    if (distance > 0)
        NM_TRY(nm_keep_spaced_points(ctx, kept, samples->positions, samples->count, distance));
    NM_TRY(nm_draw_samples(ctx, kept, samples, mesh, densities) && nm_drop_samples(ctx, samples, kept));
    return NM_TAKE(samples);
}

typedef struct orienting {
    nm_float3 *normals;
    nm_quat *rotations;
    const nm_mesh *mesh;
    const nm_int3 *corners; // of the mesh's triangles
    const int32_t *triangles;
} orienting;

static void take_triangle_normals(void *data, int begin, int end) {
    const orienting *o = data;
    const nm_float3 *positions = nm_positions(o->mesh);
    const int32_t *verts = o->mesh->corner_verts;
    for (int i = begin; i < end; i++) {
        nm_int3 c = o->corners[o->triangles[i]];
        nm_float3 across = nm_triangle_vector(positions[verts[c.x]], positions[verts[c.y]], positions[verts[c.z]]);
        o->normals[i] = nm_unit_or(across, (nm_float3){0, 0, 0});
    }
}

static nm_float3 *triangle_normals(nm_ctx *ctx, const nm_surface_samples *samples, const nm_mesh *mesh) {
    NM_AUTO const nm_int3 *corners = nm_corner_triangles(ctx, mesh);
    NM_AUTO nm_float3 *normals = NM_NEW(ctx, nm_float3, samples->count);
    orienting job = {normals, NULL, mesh, corners, samples->triangles};
    NM_TRY(corners && normals && nm_parallel_for(ctx, samples->count, NM_GRAIN, take_triangle_normals, &job));
    return NM_TAKE(normals);
}

static void normalize_range(void *data, int begin, int end) {
    nm_float3 *normals = data;
    for (int i = begin; i < end; i++)
        normals[i] = nm_normalize(normals[i]);
}

static nm_float3 *shading_normals(nm_ctx *ctx, const nm_surface_samples *samples, const nm_mesh *mesh) {
    nm_domain domain = nm_shading_domain(mesh);
    NM_AUTO const nm_float3 *on_mesh = domain == NM_POINT  ? nm_vert_normals(ctx, mesh)
                                       : domain == NM_FACE ? nm_face_normals(ctx, mesh)
                                                           : nm_corner_normals(ctx, mesh);
    NM_TRY(on_mesh);
    NM_AUTO nm_float3 *normals = nm_values_at_samples(ctx, samples, mesh, domain, NM_VECTOR, on_mesh);
    NM_TRY(normals && (domain == NM_FACE || nm_parallel_for(ctx, samples->count, NM_GRAIN, normalize_range, normals)));
    return NM_TAKE(normals);
}

// Tilts Z onto the normal the shortest way, then turns about it until Y points uphill.
static nm_quat rotation_onto(nm_float3 normal) {
    float length = nm_length(normal);
    if (length == 0)
        return NM_QUAT_IDENTITY;
    nm_float3 hinge = {fabsf(normal.x) + fabsf(normal.y) < 1e-4f ? 1 : -normal.y, normal.x, 0};
    float cosine = NM_CLAMP(normal.z / length, -1, 1);
    nm_quat tilt = nm_quat_from_axis_angle(nm_unit_or(hinge, hinge), acosf(cosine));
    nm_float3 z = nm_quat_to_mat3_inline(tilt).z;
    float half_turn = -0.5f * atan2f(-z.x, -z.y);
    nm_float3 axis = nm_scale(normal, sinf(half_turn) / length);
    nm_quat turn = {cosf(half_turn), axis.x, axis.y, axis.z};
    return nm_quat_normalize_inline((nm_quat)NM_QUAT_PRODUCT(turn, tilt));
}

static void find_rotations(void *data, int begin, int end) {
    const orienting *o = data;
    for (int i = begin; i < end; i++)
        o->rotations[i] = rotation_onto(o->normals[i]);
}

static bool add_orientations(const distribution *d, nm_points *points, const nm_surface_samples *samples,
                             const nm_mesh *mesh) {
    nm_ctx *ctx = d->call->ctx;
    bool is_legacy = nm_setting_int(d->call, LEGACY_NORMAL);
    NM_AUTO nm_float3 *normals = (is_legacy ? triangle_normals : shading_normals)(ctx, samples, mesh);
    NM_TRY(normals);
    if (d->rotation) {
        NM_AUTO nm_quat *rotations = NM_NEW(ctx, nm_quat, samples->count);
        orienting job = {normals, rotations};
        NM_TRY(rotations && nm_parallel_for(ctx, samples->count, NM_GRAIN / 64, find_rotations, &job));
        NM_TRY(nm_attribute_put(ctx, points, d->rotation, NM_POINT, NM_ROTATION, NM_TAKE(rotations)));
    }
    return !d->normal || nm_attribute_put(ctx, points, d->normal, NM_POINT, NM_VECTOR, NM_TAKE(normals));
}

static bool carry_attributes(nm_ctx *ctx, nm_points *points, const nm_surface_samples *samples, const nm_mesh *mesh) {
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        const char *name = attribute->name->text;
        const nm_builtin *builtin = nm_builtin_find(NM_POINTS, name);
        if (attribute->domain == NM_EDGE || nm_builtin_find(NM_MESH, name) ||
            (builtin && builtin->type != attribute->type))
            continue;
        void *values = nm_values_at_samples(ctx, samples, mesh, attribute->domain, attribute->type, attribute->data);
        NM_TRY(nm_attribute_put(ctx, points, attribute->name, NM_POINT, attribute->type, values));
    }
    return true;
}

static nm_points *points_at(const distribution *d, const nm_surface_samples *samples, const nm_mesh *mesh) {
    nm_ctx *ctx = d->call->ctx;
    int count = samples->count;
    NM_AUTO nm_points *points = nm_points_new(ctx, count);
    NM_TRY(points && nm_copy(ctx, nm_positions_edit(ctx, points), NM_VECTOR, samples->positions, count));
    NM_TRY(nm_attribute_set(ctx, points, "radius", NM_POINT, NM_FLOAT, nm_array_filled(ctx, NM_FLOAT, &RADIUS, count)));
    NM_TRY(carry_attributes(ctx, points, samples, mesh));
    NM_TRY(nm_attribute_set(ctx, points, "id", NM_POINT, NM_INT, nm_sample_ids(ctx, samples)));
    if (d->normal || d->rotation)
        NM_TRY(add_orientations(d, points, samples, mesh));
    return NM_TAKE(points);
}

static bool distribute(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    (void)ctx;
    const distribution *d = data;
    const nm_mesh *mesh = nm_part(geometry, NM_MESH);
    if (!mesh && nm_setting_int(d->call, METHOD) == POISSON) // only this method leaves curves without a mesh alone
        return true;
    if (mesh) {
        NM_AUTO nm_surface_samples *samples = choose_places(d->call, mesh);
        NM_TRY(samples);
        nm_points *points = samples->count > 0 ? points_at(d, samples, mesh) : NULL;
        NM_TRY(points || samples->count == 0);
        nm_part_set(geometry, NM_POINTS, points);
    }
    nm_part_set(geometry, NM_MESH, NULL);
    nm_part_set(geometry, NM_CURVES, NULL);
    return true;
}

static bool run(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_MESH), NM_MESH_PART);
    distribution d = {call, nm_out_attribute(call, OUT_NORMAL), nm_out_attribute(call, OUT_ROTATION)};
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_MESH);
    NM_TRY(geometry && nm_geometry_edit_nested(call->ctx, geometry, distribute, &d));
    return nm_out_geometry(call, OUT_POINTS, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeDistributePointsOnFaces, .label = "Distribute Points on Faces",
        .description = "Scatters points over a mesh's faces, at random or keeping a distance.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
