#include "core/kernels/sweep.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_CURVE, IN_PROFILE, IN_SCALE, IN_FILL_CAPS };
static const nm_socket inputs[] = {
    [IN_CURVE] = {"Curve", NM_GEOMETRY},
    [IN_PROFILE] = {"Profile Curve", NM_GEOMETRY},
    [IN_SCALE] = {"Scale", NM_FLOAT, {.f = 1}, .field = true},
    [IN_FILL_CAPS] = {"Fill Caps", NM_BOOL},
};
static const nm_socket outputs[] = {{"Mesh", NM_GEOMETRY}};

static nm_mesh *sweep(const nm_call *call, const nm_curves *paths) {
    const nm_curves *profiles = nm_part(nm_in_geometry(call, IN_PROFILE), NM_CURVES);
    nm_scope scope = nm_scope_of(paths, NM_POINT);
    NM_AUTO_COLUMN scales = {0};
    NM_TRY(!profiles || nm_evaluate_column(call->ctx, &scales, &scope, nm_in(call, IN_SCALE)));
    return nm_sweep_curves(call->ctx, paths, &(nm_sweep_options){profiles, scales, nm_in_bool(call, IN_FILL_CAPS)});
}

// A mesh that was there already stays only where there are no curves.
static bool convert_geometry(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    (void)ctx;
    const nm_curves *paths = nm_part(geometry, NM_CURVES);
    if (paths) {
        nm_mesh *mesh = sweep(data, paths);
        NM_TRY(mesh);
        nm_part_set(geometry, NM_MESH, mesh);
    }
    nm_part_set(geometry, NM_CURVES, NULL);
    nm_part_set(geometry, NM_POINTS, NULL);
    return true;
}

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_CURVE);
    NM_TRY(geometry);
    const nm_geometry *profile = nm_in_geometry(call, IN_PROFILE);
    nm_warn_unsupported(call, geometry, NM_CURVES_PART | NM_INSTANCES_PART);
    nm_warn_unsupported(call, profile, NM_CURVES_PART | NM_INSTANCES_PART);
    nm_warn_of_instances(call, profile);
    NM_TRY(nm_geometry_edit_nested(call->ctx, geometry, convert_geometry, call));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeCurveToMesh, .label = "Curve to Mesh",
        .description = "Sweeps a profile along curves, or without one turns them into edges.",
        .difference = "A few `sharp_edge` flags differ for a cyclic path of two points with a sharp Bézier profile.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
