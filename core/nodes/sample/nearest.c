// The nodes that find the nearest element of another geometry.
#include "core/fields/lookup.h"
#include "core/geometry/mesh_triangles.h"
#include "core/kernels/box_search.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"
#include "core/nodes/sample/surface.h"

#include <float.h>

#define NOT_FINITE                                                                                                     \
    "Nothing is nearest to a position that is not finite. With such positions on either side, Blender's choice is "    \
    "arbitrary, and may be another."

// A counted object that owns its forests. Where the second has something nearer, it prevails.
typedef struct targets {
    const nm_box_forest *forests[2];
} targets;

static void release_targets(void *block) {
    nm_release(((targets *)block)->forests[0]);
    nm_release(((targets *)block)->forests[1]);
}

enum { FOUND_POSITION, FOUND_DISTANCE, FOUND_GROUP, FOUND_ELEMENT, FOUND_COUNT };
typedef struct found {
    nm_value values[FOUND_COUNT];
} found;

static void release_found(found *nearest) {
    for (int i = 0; i < FOUND_COUNT; i++)
        nm_value_release(&nearest->values[i]);
}
#define AUTO_FOUND __attribute__((cleanup(release_found))) found

static void search(const nm_batch *batch) {
    const nm_nearest_queries queries = {.count = batch->count,
                                        .from = (const float *const *)batch->in[0],
                                        .group_ids = batch->in[1][0],
                                        .elements = batch->out[FOUND_ELEMENT][0],
                                        .positions = (float *const *)batch->out[FOUND_POSITION],
                                        .squared_distances = batch->out[FOUND_DISTANCE][0],
                                        .has_group = batch->out[FOUND_GROUP][0]};
    float *distances = queries.squared_distances;
    for (int i = 0; i < queries.count; i++) {
        queries.elements[i] = -1;
        queries.positions[0][i] = queries.positions[1][i] = queries.positions[2][i] = 0;
        queries.has_group[i] = false;
        distances[i] = FLT_MAX;
    }
    const targets *among = batch->data;
    for (int i = 0; i < NM_COUNT_OF(among->forests); i++) {
        if (among->forests[i])
            nm_box_search()->find_nearest(batch->ctx, among->forests[i], &queries);
    }
    for (int i = 0; i < queries.count; i++)
        distances[i] = queries.has_group[i] ? sqrtf(distances[i]) : 0;
}

static bool find_nearest(nm_ctx *ctx, found *out, const targets *among, const nm_value *from, const nm_value *group) {
    static const nm_type types[] = {
        [FOUND_POSITION] = NM_VECTOR, [FOUND_DISTANCE] = NM_FLOAT, [FOUND_GROUP] = NM_BOOL, [FOUND_ELEMENT] = NM_INT};
    nm_function function = {
        search, .data = among, .input_count = 2, .output_count = FOUND_COUNT, .output_types = types, .is_slow = true};
    return nm_apply(ctx, out->values, &function, (const nm_value *[]){from, group});
}

// The elements on `domain` of both components, either of which may be NULL.
static const targets *new_targets(nm_ctx *ctx, const nm_component *first, const nm_component *second, nm_domain domain,
                                  const nm_value *group_id) {
    NM_AUTO targets *among = nm_alloc_object(ctx, sizeof *among, release_targets);
    NM_TRY(among);
    nm_shape shape = domain == NM_POINT ? NM_SHAPE_POINT : domain == NM_EDGE ? NM_SHAPE_SEGMENT : NM_SHAPE_TRIANGLE;
    const nm_component *components[] = {first, second};
    for (int i = 0; i < NM_COUNT_OF(components); i++) {
        if (!components[i] || components[i]->size[domain] == 0)
            continue;
        nm_scope scope = nm_scope_of(components[i], domain);
        NM_AUTO_COLUMN ids = {0};
        NM_TRY(nm_evaluate_column(ctx, &ids, &scope, group_id) &&
               (among->forests[i] = nm_box_forest_of(ctx, components[i], shape, ids)));
    }
    return NM_TAKE(among);
}

enum { IN_GEOMETRY };

static const nm_setting index_settings[] = {
    {"domain", NM_MENU,
     NM_OPTIONS([NM_POINT] = "POINT", [NM_EDGE] = "EDGE", [NM_FACE] = "FACE", [NM_CORNER] = "CORNER")},
};
enum { INDEX_IN_POSITION = 1 };
static const nm_socket index_inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [INDEX_IN_POSITION] = NM_SAMPLE_POSITION_INPUT(.id = "Sample Position", .dynamic = true),
};
static const nm_socket index_outputs[] = {{"Index", NM_INT, .dynamic = true}};

static bool field_face_of(nm_ctx *ctx, nm_value *out, const nm_mesh *mesh, const nm_value *triangle) {
    int count = nm_first_triangle(mesh, mesh->size[NM_FACE]);
    NM_AUTO int32_t *faces = NM_NEW(ctx, int32_t, count);
    NM_TRY(faces);
    for (int face = 0, i = 0; face < mesh->size[NM_FACE]; face++) {
        for (int end = nm_first_triangle(mesh, face + 1); i < end; i++)
            faces[i] = face;
    }
    return nm_field_lookup(ctx, out, &(nm_lookup){{faces, 1}, NM_INT, count}, triangle);
}

static bool sample_nearest(nm_call *call) {
    const nm_geometry *geometry = nm_in_geometry(call, IN_GEOMETRY);
    nm_domain domain = nm_setting_int(call, 0);
    nm_warn_unsupported(call, geometry, NM_MESH_PART | NM_POINTS_PART);
    const nm_component *part = nm_first_part_with(geometry, domain);
    if (nm_part(geometry, NM_CURVES) && !nm_part(geometry, NM_MESH) && !nm_part(geometry, NM_POINTS))
        return nm_warn(call, NM_SEVERITY_ERROR, "The source geometry must contain a mesh or a point cloud");
    if (!part)
        return true;
    const nm_value *from = nm_in(call, INDEX_IN_POSITION), group = NM_VALUE(NM_INT, i, 0);
    NM_AUTO const targets *among = new_targets(call->ctx, part, NULL, domain, &group);
    AUTO_FOUND nearest = {0};
    NM_TRY(among && find_nearest(call->ctx, &nearest, among, from, &group));
    nm_value *element = &nearest.values[FOUND_ELEMENT];
    if (domain == NM_CORNER)
        return nm_field_nearest_corner(call->ctx, call->outputs, part, NM_CORNER_OF_FACE, element, from);
    if (domain == NM_FACE)
        return field_face_of(call->ctx, call->outputs, part, element);
    return nm_out(call, 0, nm_value_take(element));
}

NM_NODE(GeometryNodeSampleNearest, .label = "Sample Nearest",
        .description = "Gives the index of the element of a geometry that is nearest to a position.",
        .difference = NOT_FINITE, .settings = NM_LIST(index_settings), .inputs = NM_LIST(index_inputs),
        .outputs = NM_LIST(index_outputs), .run = sample_nearest);

static const nm_setting proximity_settings[] = {
    {"target_element",
     NM_MENU,
     NM_OPTIONS([NM_POINT] = "POINTS", [NM_EDGE] = "EDGES", [NM_FACE] = "FACES"),
     {.i = NM_FACE}},
};
enum { PROXIMITY_IN_GROUP = 1, PROXIMITY_IN_POSITION, PROXIMITY_IN_SAMPLE_GROUP };
static const nm_socket proximity_inputs[] = {
    [IN_GEOMETRY] = {"Target", NM_GEOMETRY, .label = "Geometry"},
    [PROXIMITY_IN_GROUP] = {"Group ID", NM_INT, .field = true},
    [PROXIMITY_IN_POSITION] = NM_SAMPLE_POSITION_INPUT(.id = "Source Position", .label = "Sample Position"),
    [PROXIMITY_IN_SAMPLE_GROUP] = {"Sample Group ID", NM_INT, .field = true},
};
static const nm_socket proximity_outputs[] = {
    [FOUND_POSITION] = {"Position", NM_VECTOR},
    [FOUND_DISTANCE] = {"Distance", NM_FLOAT},
    [FOUND_GROUP] = {"Is Valid", NM_BOOL},
};

static bool proximity(nm_call *call) {
    const nm_geometry *geometry = nm_in_geometry(call, IN_GEOMETRY);
    nm_warn_unsupported(call, geometry, NM_MESH_PART | NM_POINTS_PART);
    nm_warn_of_instances(call, geometry);
    const nm_component *mesh = nm_part(geometry, NM_MESH), *points = nm_part(geometry, NM_POINTS);
    if (!mesh && !points)
        return true;
    NM_AUTO const targets *among =
        new_targets(call->ctx, mesh, points, nm_setting_int(call, 0), nm_in(call, PROXIMITY_IN_GROUP));
    AUTO_FOUND nearest = {0};
    NM_TRY(among && find_nearest(call->ctx, &nearest, among, nm_in(call, PROXIMITY_IN_POSITION),
                                 nm_in(call, PROXIMITY_IN_SAMPLE_GROUP)));
    for (int i = 0; i < NM_COUNT_OF(proximity_outputs); i++)
        nm_out(call, i, nm_value_take(&nearest.values[i]));
    return true;
}

NM_NODE(GeometryNodeProximity, .label = "Geometry Proximity",
        .description = "Gives the nearest position on a geometry's points, edges or faces, and its distance.",
        .difference = NOT_FINITE, .settings = NM_LIST(proximity_settings), .inputs = NM_LIST(proximity_inputs),
        .outputs = NM_LIST(proximity_outputs), .run = proximity);

static const nm_setting surface_settings[] = {{"data_type", NM_MENU, NM_FIELD_TYPE_OPTIONS, {.i = NM_FLOAT}}};
enum { SURFACE_IN_VALUE = 1, SURFACE_IN_GROUP, SURFACE_IN_POSITION, SURFACE_IN_SAMPLE_GROUP };
static const nm_socket surface_inputs[] = {
    [IN_GEOMETRY] = {"Mesh", NM_GEOMETRY},
    [SURFACE_IN_VALUE] = {"Value", .type_from = "data_type", .field = true},
    [SURFACE_IN_GROUP] = {"Group ID", NM_INT, .field = true},
    [SURFACE_IN_POSITION] = NM_SAMPLE_POSITION_INPUT(.id = "Sample Position"),
    [SURFACE_IN_SAMPLE_GROUP] = {"Sample Group ID", NM_INT, .field = true},
};
enum { OUT_VALUE, OUT_IS_VALID };
static const nm_socket surface_outputs[] = {
    [OUT_VALUE] = {"Value", .type_from = "data_type"},
    [OUT_IS_VALID] = {"Is Valid", NM_BOOL},
};

static bool sample_nearest_surface(nm_call *call) {
    const nm_mesh *mesh = nm_in_surface(call, "source");
    if (!mesh)
        return true;
    NM_AUTO const targets *among = new_targets(call->ctx, mesh, NULL, NM_FACE, nm_in(call, SURFACE_IN_GROUP));
    AUTO_FOUND nearest = {0};
    NM_TRY(among && find_nearest(call->ctx, &nearest, among, nm_in(call, SURFACE_IN_POSITION),
                                 nm_in(call, SURFACE_IN_SAMPLE_GROUP)));
    nm_out(call, OUT_IS_VALID, nm_value_take(&nearest.values[FOUND_GROUP]));
    if (!nm_wanted(call, OUT_VALUE))
        return true;
    const nm_value *triangle = &nearest.values[FOUND_ELEMENT];
    NM_AUTO_VALUE weights = {0};
    return nm_field_weights(call->ctx, &weights, among->forests[0], triangle, &nearest.values[FOUND_POSITION]) &&
           nm_field_on_surface(call->ctx, &call->outputs[OUT_VALUE], mesh, nm_in(call, SURFACE_IN_VALUE), triangle,
                               &weights);
}

NM_NODE(GeometryNodeSampleNearestSurface, .label = "Sample Nearest Surface",
        .description = "Gives a field's value at the nearest position on a mesh's faces.", .difference = NOT_FINITE,
        .settings = NM_LIST(surface_settings), .inputs = NM_LIST(surface_inputs), .outputs = NM_LIST(surface_outputs),
        .run = sample_nearest_surface);
