#include "core/fields/lookup.h"
#include "core/kernels/box_search.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"
#include "core/nodes/sample/surface.h"

static const nm_setting settings[] = {{"data_type", NM_MENU, NM_FIELD_TYPE_OPTIONS, {.i = NM_FLOAT}}};

enum { INTERPOLATED, NEAREST };

enum { IN_TARGET, IN_ATTRIBUTE, IN_INTERPOLATION, IN_ORIGIN, IN_DIRECTION, IN_LENGTH };
static const nm_socket inputs[] = {
    [IN_TARGET] = {"Target Geometry", NM_GEOMETRY},
    [IN_ATTRIBUTE] = {"Attribute", .type_from = "data_type", .field = true},
    [IN_INTERPOLATION] = {"Interpolation", NM_MENU,
                          .options = NM_OPTIONS([INTERPOLATED] = "Interpolated", [NEAREST] = "Nearest")},
    [IN_ORIGIN] = NM_SAMPLE_POSITION_INPUT(.id = "Source Position", .dynamic = true),
    [IN_DIRECTION] = {"Ray Direction", NM_VECTOR, {.vector = {0, 0, -1}}, .field = true, .dynamic = true},
    [IN_LENGTH] = {"Ray Length", NM_FLOAT, {.f = 100}, .field = true, .dynamic = true},
};

// The kernel gives the triangle in the place of the first.
enum { OUT_IS_HIT, OUT_POSITION, OUT_NORMAL, OUT_DISTANCE, OUT_ATTRIBUTE };
static const nm_socket outputs[] = {
    [OUT_IS_HIT] = {"Is Hit", NM_BOOL, .dynamic = true},
    [OUT_POSITION] = {"Hit Position", NM_VECTOR, .dynamic = true},
    [OUT_NORMAL] = {"Hit Normal", NM_VECTOR, .dynamic = true},
    [OUT_DISTANCE] = {"Hit Distance", NM_FLOAT, .dynamic = true},
    [OUT_ATTRIBUTE] = {"Attribute", .type_from = "data_type", .dynamic = true},
};

static void cast(const nm_batch *batch) {
    const nm_rays rays = {.count = batch->count,
                          .origins = (const float *const *)batch->in[0],
                          .directions = (const float *const *)batch->in[1],
                          .lengths = batch->in[2][0],
                          .triangles = batch->out[OUT_IS_HIT][0],
                          .positions = (float *const *)batch->out[OUT_POSITION],
                          .normals = batch->wanted >> OUT_NORMAL & 1 ? (float *const *)batch->out[OUT_NORMAL] : NULL,
                          .distances = batch->out[OUT_DISTANCE][0]};
    nm_box_search()->cast_rays(batch->ctx, batch->data, &rays);
}

static bool sample_attribute(nm_call *call, const nm_mesh *mesh, const nm_box_forest *forest,
                             const nm_value *triangle) {
    nm_ctx *ctx = call->ctx;
    const nm_value *attribute = nm_in(call, IN_ATTRIBUTE), *position = &call->outputs[OUT_POSITION];
    nm_value *out = &call->outputs[OUT_ATTRIBUTE];
    if (nm_in_menu(call, IN_INTERPOLATION) != NEAREST) {
        NM_AUTO_VALUE weights = {0};
        return nm_field_weights(ctx, &weights, forest, triangle, position) &&
               nm_field_on_surface(ctx, out, mesh, attribute, triangle, &weights);
    }
    nm_scope corners = nm_scope_of(mesh, NM_CORNER);
    NM_AUTO_VALUE corner = {0};
    NM_AUTO_COLUMN values = {0};
    return nm_field_nearest_corner(ctx, &corner, mesh, NM_CORNER_OF_TRIANGLE, triangle, position) &&
           nm_evaluate_column(ctx, &values, &corners, attribute) &&
           nm_field_lookup(ctx, out, &(nm_lookup){values, attribute->type, corners.size}, &corner);
}

static bool run(nm_call *call) {
    nm_warn_of_instances(call, nm_in_geometry(call, IN_TARGET));
    const nm_mesh *mesh = nm_in_surface(call, "target");
    if (!mesh)
        return true;
    NM_AUTO const nm_box_forest *forest = nm_box_forest_of(call->ctx, mesh, NM_SHAPE_TRIANGLE, NM_ONE_GROUP);
    static const nm_type types[] = {NM_INT, NM_VECTOR, NM_VECTOR, NM_FLOAT};
    nm_function function = {
        cast,           .data = forest, .input_count = 3, .output_count = NM_COUNT_OF(types), .output_types = types,
        .is_slow = true};
    NM_TRY(forest && nm_apply(call->ctx, call->outputs, &function, (const nm_value *const *)call->inputs + IN_ORIGIN));
    NM_AUTO_VALUE triangle = nm_value_take(&call->outputs[OUT_IS_HIT]);
    return nm_field_is_found(call->ctx, &call->outputs[OUT_IS_HIT], &triangle) &&
           (!nm_wanted(call, OUT_ATTRIBUTE) || sample_attribute(call, mesh, forest, &triangle));
}

NM_NODE(GeometryNodeRaycast, .label = "Raycast", .description = "Casts rays at a mesh, and tells what they hit.",
        .difference = "A ray of infinite length hits only what is in its way; in Blender it may hit other faces.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
