// Points to Vertices and Points to Curves.
#include "core/kernels/conversions.h"
#include "core/kernels/grouping.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_POINTS, IN_SELECTION };
static const nm_socket vert_inputs[] = {[IN_POINTS] = {"Points", NM_GEOMETRY}, [IN_SELECTION] = NM_SELECTION_INPUT};
static const nm_socket vert_outputs[] = {{"Mesh", NM_GEOMETRY}};

static nm_mesh *verts_of(nm_call *call, const nm_points *points) {
    nm_scope scope = nm_scope_of(points, NM_POINT);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    return nm_verts_at_points(call->ctx, points, &selection);
}

static bool run_to_verts(nm_call *call) {
    return nm_convert_parts(call, NM_POINTS, NM_NO_PARTS, verts_of);
}

NM_NODE(GeometryNodePointsToVertices, .label = "Points to Vertices",
        .description = "Makes a mesh with a loose vertex for each point of a cloud.", .inputs = NM_LIST(vert_inputs),
        .outputs = NM_LIST(vert_outputs), .run = run_to_verts);

enum { IN_GROUP_ID = IN_POINTS + 1, IN_WEIGHT };
static const nm_socket curve_inputs[] = {
    [IN_POINTS] = {"Points", NM_GEOMETRY},
    [IN_GROUP_ID] = {"Curve Group ID", NM_INT, .field = true},
    [IN_WEIGHT] = {"Weight", NM_FLOAT, .field = true},
};
static const nm_socket curve_outputs[] = {{"Curves", NM_GEOMETRY}};

static nm_curves *curves_of(nm_call *call, const nm_points *points) {
    nm_ctx *ctx = call->ctx;
    nm_scope scope = nm_scope_of(points, NM_POINT);
    NM_AUTO_COLUMN ids = {0};
    NM_AUTO_COLUMN weights = {0};
    const nm_value *values[] = {nm_in(call, IN_GROUP_ID), nm_in(call, IN_WEIGHT)};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&ids, &weights}, &scope, NULL, values, NM_COUNT_OF(values)));
    NM_AUTO const nm_groups *groups = nm_groups_by_id(ctx, ids, &(nm_mask){NULL, scope.size}, NM_GROUPS_AS_THEY_APPEAR);
    NM_AUTO const int32_t *sorted = groups ? nm_members_by_weight(ctx, *groups, weights) : NULL;
    NM_TRY(sorted);
    return nm_curves_through(ctx, points, (nm_groups){groups->offsets, sorted, groups->count}, groups->count);
}

static bool run_to_curves(nm_call *call) {
    return nm_convert_parts(call, NM_POINTS, NM_NO_PARTS, curves_of);
}

NM_NODE(GeometryNodePointsToCurves, .label = "Points to Curves",
        .description = "Makes a poly curve through each group of points, in the order of their weights.",
        .difference = NM_WEIGHT_DIFFERENCE, .inputs = NM_LIST(curve_inputs), .outputs = NM_LIST(curve_outputs),
        .run = run_to_curves);
