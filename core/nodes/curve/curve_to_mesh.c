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

static nm_mesh *sweep(nm_call *call, const nm_curves *paths) {
    const nm_curves *profiles = nm_part(nm_in_geometry(call, IN_PROFILE), NM_CURVES);
    nm_scope scope = nm_scope_of(paths, NM_POINT);
    NM_AUTO_COLUMN scales = {0};
    NM_TRY(!profiles || nm_evaluate_column(call->ctx, &scales, &scope, nm_in(call, IN_SCALE)));
    return nm_sweep_curves(call->ctx, paths, &(nm_sweep_options){profiles, scales, nm_in_bool(call, IN_FILL_CAPS)});
}

static bool run(nm_call *call) {
    NM_TRY(nm_convert_parts(call, NM_CURVES, NM_MESH_PART, sweep));
    const nm_geometry *profile = nm_in_geometry(call, IN_PROFILE);
    nm_warn_unsupported(call, profile, NM_CURVES_PART);
    nm_warn_of_instances(call, profile);
    return true;
}

NM_NODE(GeometryNodeCurveToMesh, .label = "Curve to Mesh",
        .description = "Sweeps a profile along curves, or without one turns them into edges.",
        .difference = "A few `sharp_edge` flags differ for a cyclic path of two points with a sharp Bézier profile.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
