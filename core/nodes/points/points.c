#include "core/nodes/node.h"

enum { IN_COUNT, IN_POSITION, IN_RADIUS };
static const nm_socket inputs[] = {
    [IN_COUNT] = {"Count", NM_INT, {.i = 1}},
    [IN_POSITION] = {"Position", NM_VECTOR, .field = true},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 0.1f}, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY, .label = "Points"}};

static bool run(nm_call *call) {
    int count = nm_in_int(call, IN_COUNT);
    if (count < 1)
        return true;
    NM_AUTO nm_points *points = nm_points_new(call->ctx, count);
    NM_TRY(points);
    float *radii = NM_NEW(call->ctx, float, count);
    NM_TRY(nm_attribute_set(call->ctx, points, "radius", NM_POINT, NM_FLOAT, radii));
    // The points do not exist yet, so the fields have only their indices to read.
    nm_scope scope = {.domain = NM_POINT, .size = count};
    nm_target targets[] = {{nm_in(call, IN_POSITION), nm_positions_edit(call->ctx, points)},
                           {nm_in(call, IN_RADIUS), radii}};
    NM_TRY(nm_evaluate_into(call->ctx, &scope, NULL, targets, NM_COUNT_OF(targets)));
    NM_TRY(nm_in(call, IN_RADIUS)->field || nm_attribute_mark_single(call->ctx, points, "radius"));
    return nm_out_component(call, 0, NM_TAKE(points));
}

NM_NODE(GeometryNodePoints, .label = "Points", .description = "Makes a point cloud from fields of the index.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
