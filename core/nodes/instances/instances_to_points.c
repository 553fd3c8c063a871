#include "core/nodes/instances/instances.h"

enum { IN_INSTANCES, IN_SELECTION, IN_POSITION, IN_RADIUS };
static const nm_socket inputs[] = {
    [IN_INSTANCES] = {"Instances", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_POSITION] = {"Position", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .field = true},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 0.05f}, .field = true},
};
static const nm_socket outputs[] = {{"Points", NM_GEOMETRY}};

static bool set_from_input(nm_call *call, nm_points *points, const char *name, int socket, const nm_scope *scope,
                           const nm_mask *selection) {
    const nm_value *value = nm_in(call, socket);
    NM_AUTO const void *all = nm_evaluate_array(call->ctx, scope, value);
    NM_TRY(all);
    return nm_attribute_set(call->ctx, points, name, NM_POINT, value->type,
                            selection->indices
                                ? nm_array_gathered(call->ctx, value->type, all, selection->indices, selection->count)
                                : nm_retain(all));
}

// As in Blender, selecting nothing leaves the geometry's own points.
static bool convert(nm_call *call, nm_geometry *geometry, const nm_instances *instances) {
    nm_ctx *ctx = call->ctx;
    nm_scope scope = nm_scope_of(instances, NM_INSTANCE);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    if (selection.count == 0)
        return true;
    if (!selection.indices && selection.count < scope.size)
        NM_TRY(selection.indices = nm_array_indices(ctx, selection.count));
    nm_points *points = nm_points_new(ctx, selection.count);
    nm_part_set(geometry, NM_POINTS, points);
    return points && set_from_input(call, points, "position", IN_POSITION, &scope, &selection) &&
           set_from_input(call, points, "radius", IN_RADIUS, &scope, &selection) &&
           nm_attributes_gather(ctx, points, NM_POINT, instances, NM_INSTANCE, selection.indices,
                                NM_NAMES("position", "radius", "instance_transform"));
}

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_INSTANCES);
    NM_TRY(geometry);
    nm_warn_of_real_parts(call, geometry);
    if (!geometry->parts[NM_INSTANCES])
        return true;
    NM_TRY(convert(call, geometry, geometry->parts[NM_INSTANCES]));
    nm_part_set(geometry, NM_MESH, NULL);
    nm_part_set(geometry, NM_CURVES, NULL);
    nm_part_set(geometry, NM_INSTANCES, NULL);
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeInstancesToPoints, .label = "Instances to Points",
        .description = "Makes a point for each of the outermost instances.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
