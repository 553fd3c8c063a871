#include "core/fields/bundle.h"
#include "core/kernels/realize.h"
#include "core/nodes/node.h"

enum { TO_POINT_DOMAIN };
static const nm_setting settings[] = {[TO_POINT_DOMAIN] = {"realize_to_point_domain", NM_BOOL}};

enum { IN_GEOMETRY, IN_SELECTION, IN_REALIZE_ALL, IN_DEPTH };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_REALIZE_ALL] = {"Realize All", NM_BOOL, {.i = true}, .field = true},
    [IN_DEPTH] = {"Depth", NM_INT, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool evaluate_depths(nm_call *call, nm_column *out, const nm_instances *instances) {
    nm_scope scope = nm_scope_of(instances, NM_INSTANCE);
    NM_AUTO_COLUMN selection = {0};
    NM_AUTO_COLUMN all = {0};
    NM_AUTO_COLUMN depth = {0};
    const nm_value *values[] = {nm_in(call, IN_SELECTION), nm_in(call, IN_REALIZE_ALL), nm_in(call, IN_DEPTH)};
    NM_TRY(nm_evaluate_columns(call->ctx, (nm_column *[]){&selection, &all, &depth}, &scope, NULL, values, 3));
    int step = selection.step | all.step | depth.step;
    int count = step ? scope.size : 1;
    int32_t *depths = NM_NEW(call->ctx, int32_t, count);
    NM_TRY(depths);
    for (int i = 0; i < count; i++) {
        int32_t wanted = NM_AT(all, bool, i) ? NM_REALIZE_ALL : NM_AT(depth, int32_t, i);
        depths[i] = NM_AT(selection, bool, i) ? wanted : 0;
    }
    *out = (nm_column){depths, step};
    return true;
}

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry);
    const nm_instances *instances = nm_part(geometry, NM_INSTANCES);
    NM_AUTO_COLUMN depths = {0};
    NM_TRY(!instances || evaluate_depths(call, &depths, instances));
    nm_realize_options options = {depths, nm_setting_int(call, TO_POINT_DOMAIN), nm_geometry_merge_bundle};
    return nm_out_geometry(call, 0, nm_realize_instances(call->ctx, geometry, &options));
}

NM_NODE(GeometryNodeRealizeInstances, .label = "Realize Instances",
        .description = "Turns instances into real geometry.",
        .difference =
            "An empty component adds no attributes. A collection inside an exported object's geometry is flat, which "
            "can change order and depth if it has child collections. After Set Material on no face and Curve to Mesh "
            "without a profile, Blender can leave out `material_index`, which puts the faces in the first slot.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
