#include "core/geometry/curves.h"
#include "core/kernels/fill.h"
#include "core/kernels/grouping.h"
#include "core/kernels/primitives.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { MODE_TRIANGLES, MODE_NGONS };
enum { RULE_EVEN_ODD, RULE_NON_ZERO };
enum { IN_CURVE, IN_GROUP_ID, IN_MODE, IN_FILL_RULE };
static const nm_socket inputs[] = {
    [IN_CURVE] = {"Curve", NM_GEOMETRY},
    [IN_GROUP_ID] = {"Group ID", NM_INT, .field = true},
    [IN_MODE] = {"Mode", NM_MENU, .options = NM_OPTIONS([MODE_TRIANGLES] = "Triangles", [MODE_NGONS] = "N-gons")},
    [IN_FILL_RULE] = {"Fill Rule", NM_MENU,
                      .options = NM_OPTIONS([RULE_EVEN_ODD] = "Even-Odd", [RULE_NON_ZERO] = "Non-Zero")},
};
static const nm_socket outputs[] = {{"Mesh", NM_GEOMETRY}};

static nm_mesh *fill(nm_call *call, const nm_curves *curves) {
    nm_ctx *ctx = call->ctx;
    nm_scope scope = nm_scope_of(curves, NM_CURVE);
    NM_AUTO_COLUMN ids = {0};
    NM_TRY(nm_evaluate_column(ctx, &ids, &scope, nm_in(call, IN_GROUP_ID)));
    nm_mask all = {NULL, curves->size[NM_CURVE]};
    NM_AUTO const nm_groups *groups = nm_groups_by_id(ctx, ids, &all, NM_GROUPS_AS_THEY_APPEAR);
    NM_AUTO const int32_t *offsets = nm_evaluated_offsets(ctx, curves);
    NM_AUTO const nm_float3 *positions = nm_evaluated_positions(ctx, curves);
    NM_TRY(groups && offsets && positions);
    nm_fill_options options = {nm_in_menu(call, IN_MODE) == MODE_NGONS,
                               nm_in_menu(call, IN_FILL_RULE) == RULE_NON_ZERO};
    NM_AUTO nm_mesh *mesh = nm_fill_outlines(ctx, positions, offsets, *groups, options);
    NM_TRY(mesh && nm_shade_flat(ctx, mesh));
    return NM_TAKE(mesh);
}

static bool run(nm_call *call) {
    bool reads_fields = nm_in(call, IN_GROUP_ID)->field;
    return (reads_fields ? nm_convert_parts : nm_convert_parts_in_parallel)(call, NM_CURVES,
                                                                            NM_MESH_PART | NM_POINTS_PART, fill);
}

NM_NODE(GeometryNodeFillCurve, .label = "Fill Curve",
        .description = "Fills the areas that curves enclose in the XY plane with faces.",
        .difference =
            "Where outlines both cross and run along each other, Blender can fill the wrong area or repeat a vertex; "
            "ours fills the right one, sometimes with other vertices. A point that is not finite is left loose.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
