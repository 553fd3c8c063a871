#include "core/geometry/domains.h"
#include "core/kernels/uv_tangents.h"
#include "core/nodes/node.h"

enum { METHOD_EXACT, METHOD_FAST };
enum { IN_METHOD, IN_UV };
static const nm_socket inputs[] = {
    [IN_METHOD] = {"Method", NM_MENU, .options = NM_OPTIONS([METHOD_EXACT] = "Exact", [METHOD_FAST] = "Fast")},
    [IN_UV] = {"UV", NM_VECTOR, .field = true},
};
static const nm_socket outputs[] = {{"Tangent", NM_VECTOR}};

static bool read_tangents(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_mesh *mesh = scope->component;
    if (mesh->kind != NM_MESH || mesh->size[NM_FACE] == 0)
        return true;
    nm_scope corners = nm_scope_of(mesh, NM_CORNER);
    NM_AUTO const nm_float3 *uvs = nm_evaluate_array(ctx, &corners, &source->arguments[0]);
    NM_TRY(uvs);
    NM_AUTO nm_float3 *tangents =
        (source->option == METHOD_FAST ? nm_fast_uv_tangents : nm_exact_uv_tangents)(ctx, mesh, uvs);
    NM_TRY(tangents);
    *out = (nm_column){nm_adapt_domain(ctx, mesh, NM_VECTOR, tangents, NM_CORNER, scope->domain), 1};
    return out->data;
}

static bool run(nm_call *call) {
    nm_source source = {read_tangents, NM_VECTOR, .option = nm_in_menu(call, IN_METHOD),
                        .arguments = {*nm_in(call, IN_UV)}};
    return nm_field_from_source(call->ctx, &call->outputs[0], &source);
}

NM_NODE(GeometryNodeUVTangent, .label = "UV Tangent",
        .description = "The direction along a mesh's surface in which the U of a UV map grows.",
        .difference = "With Exact, where more than two faces meet at an edge, another two may share their tangents.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run, .foldable = true);
