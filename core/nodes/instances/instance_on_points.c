#include "core/kernels/instancing.h"
#include "core/kernels/join.h"
#include "core/nodes/node.h"

enum { IN_POINTS, IN_SELECTION, IN_INSTANCE, IN_PICK, IN_INDEX, IN_ROTATION, IN_SCALE };
static const nm_socket inputs[] = {
    [IN_POINTS] = {"Points", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_INSTANCE] = {"Instance", NM_GEOMETRY},
    [IN_PICK] = {"Pick Instance", NM_BOOL, .field = true},
    [IN_INDEX] = {"Instance Index", NM_INT, .implicit = NM_IMPLICIT_ID, .field = true},
    [IN_ROTATION] = {"Rotation", NM_ROTATION, .field = true},
    [IN_SCALE] = {"Scale", NM_VECTOR, {.vector = {1, 1, 1}}, .field = true},
};
static const nm_socket outputs[] = {{"Instances", NM_GEOMETRY}};

typedef struct instancer {
    nm_call *call;
    const nm_geometry *instance;
} instancer;

// Leaves *out alone if no point is selected.
static bool instance_on_component(const instancer *job, nm_instances **out, const nm_component *points) {
    nm_call *call = job->call;
    nm_scope scope = nm_scope_of(points, NM_POINT);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    if (selection.count == 0)
        return true;

    NM_AUTO_COLUMN rotations = {0};
    NM_AUTO_COLUMN scales = {0};
    NM_AUTO_COLUMN picks = {0};
    NM_AUTO_COLUMN indices = {0};
    nm_column *columns[] = {&rotations, &scales, &picks, &indices};
    const nm_value *values[] = {nm_in(call, IN_ROTATION), nm_in(call, IN_SCALE), nm_in(call, IN_PICK),
                                nm_in(call, IN_INDEX)};
    const nm_value *pick = nm_in(call, IN_PICK);
    bool needs_indices = pick->field || pick->as.i;
    NM_TRY(nm_evaluate_columns(call->ctx, columns, &scope, &selection, values, needs_indices ? 4 : 3));
    if (!pick->field && pick->as.i && nm_has_real_parts(job->instance))
        nm_warn(call, NM_SEVERITY_INFO, "Realized geometry is not used when pick instances is true");

    nm_point_instancing what = {job->instance, selection, picks, indices, rotations, scales};
    *out = nm_instance_on_points(call->ctx, points, &what);
    return *out != NULL;
}

// Instances that were there come first, then those on the mesh, the point cloud and the curves.
static bool instance_on_geometry(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    NM_AUTO nm_instances *on_mesh = NULL;
    NM_AUTO nm_instances *on_points = NULL;
    NM_AUTO nm_instances *on_curves = NULL;
    nm_instances **made[] = {[NM_MESH] = &on_mesh, [NM_POINTS] = &on_points, [NM_CURVES] = &on_curves};
    const nm_instances *sets[NM_COUNT_OF(made)];
    int count = 0;
    for (int kind = 0; kind < NM_COUNT_OF(made); kind++) {
        NM_TRY(!nm_part(geometry, kind) || instance_on_component(data, made[kind], geometry->parts[kind]));
        nm_part_set(geometry, kind, NULL);
        if (*made[kind])
            sets[count++] = *made[kind];
    }
    if (count == 0)
        return true;
    NM_AUTO nm_instances *added = nm_join_components(ctx, sets, count);
    NM_TRY(added);
    const nm_instances *both[] = {nm_part(geometry, NM_INSTANCES), added};
    nm_instances *joined = both[0] ? nm_join_components(ctx, both, 2) : NM_TAKE(added);
    nm_part_set(geometry, NM_INSTANCES, joined);
    return joined != NULL;
}

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_POINTS);
    NM_AUTO nm_geometry *instance = nm_take_geometry(call, IN_INSTANCE);
    NM_TRY(geometry && instance);
    NM_TRY(nm_geometry_edit_nested(call->ctx, geometry, instance_on_geometry, &(instancer){call, instance}));
    NM_TRY(nm_drop_unused_references(call->ctx, geometry));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeInstanceOnPoints, .label = "Instance on Points",
        .description = "Puts an instance of a geometry on each point.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
