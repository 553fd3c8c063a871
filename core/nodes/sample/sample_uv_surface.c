#include "core/kernels/box_search.h"
#include "core/kernels/uv_index.h"
#include "core/nodes/node.h"
#include "core/nodes/sample/surface.h"

static const nm_setting settings[] = {{"data_type", NM_MENU, NM_FIELD_TYPE_OPTIONS, {.i = NM_FLOAT}}};

enum { IN_MESH, IN_VALUE, IN_UV_MAP, IN_UV };
static const nm_socket inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_VALUE] = {"Value", .type_from = "data_type", .field = true},
    [IN_UV_MAP] = {"Source UV Map", NM_VECTOR, .label = "UV Map", .field = true},
    [IN_UV] = {"Sample UV", NM_VECTOR, .field = true},
};

enum { OUT_VALUE, OUT_IS_VALID };
static const nm_socket outputs[] = {
    [OUT_VALUE] = {"Value", .type_from = "data_type"},
    [OUT_IS_VALID] = {"Is Valid", NM_BOOL},
};

static const nm_uv_index *index_over_map(nm_ctx *ctx, const nm_mesh *mesh, const nm_value *uv_map) {
    nm_scope scope = nm_scope_of(mesh, NM_CORNER);
    NM_AUTO_COLUMN uvs = {0};
    NM_TRY(nm_evaluate_column(ctx, &uvs, &scope, uv_map));
    return nm_uv_index_new(ctx, mesh, uvs);
}

enum { FOUND_TRIANGLE, FOUND_WEIGHTS, FOUND_COUNT };

static void search(const nm_batch *batch) {
    nm_plane_queries queries = {batch->count, (const float *const *)batch->in[0], batch->out[FOUND_TRIANGLE][0],
                                (float *const *)batch->out[FOUND_WEIGHTS]};
    nm_box_search()->find_containing(batch->ctx, batch->data, &queries);
}

static bool run(nm_call *call) {
    const nm_mesh *mesh = nm_in_surface(call, "source");
    if (!mesh)
        return true;
    NM_AUTO const nm_uv_index *index = index_over_map(call->ctx, mesh, nm_in(call, IN_UV_MAP));
    static const nm_type types[] = {[FOUND_TRIANGLE] = NM_INT, [FOUND_WEIGHTS] = NM_VECTOR};
    nm_function function = {
        search, .data = index, .input_count = 1, .output_count = FOUND_COUNT, .output_types = types, .is_slow = true};
    nm_value found[FOUND_COUNT] = {0};
    NM_TRY(index && nm_apply(call->ctx, found, &function, (const nm_value *[]){nm_in(call, IN_UV)}));
    NM_AUTO_VALUE triangle = found[FOUND_TRIANGLE];
    NM_AUTO_VALUE weights = found[FOUND_WEIGHTS];
    return nm_field_is_found(call->ctx, &call->outputs[OUT_IS_VALID], &triangle) &&
           (!nm_wanted(call, OUT_VALUE) || nm_field_on_surface(call->ctx, &call->outputs[OUT_VALUE], mesh,
                                                               nm_in(call, IN_VALUE), &triangle, &weights));
}

NM_NODE(GeometryNodeSampleUVSurface, .label = "Sample UV Surface",
        .description = "Gives a field's value at the place on a mesh that has a UV coordinate.",
        .difference = "Exactly between two faces, the later one counts. So it does in Blender, except that on large "
                      "meshes its choice varies from run to run.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
