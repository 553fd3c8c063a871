#include "core/kernels/instancing.h"
#include "core/nodes/node.h"

static const nm_socket inputs[] = {{"Geometry", NM_GEOMETRY, .multi = true}};
static const nm_socket outputs[] = {{"Instances", NM_GEOMETRY}};

static bool run(nm_call *call) {
    if (call->link_count == 0)
        return true;
    NM_AUTO nm_instances *instances = nm_instances_new(call->ctx, call->link_count);
    NM_TRY(instances);
    for (int i = 0; i < call->link_count; i++) {
        NM_AUTO nm_geometry *geometry = nm_take_geometry(call, call->first_link + i);
        NM_TRY(geometry && nm_instance_set(call->ctx, instances, i, geometry, &NM_MAT4_IDENTITY));
    }
    return nm_out_component(call, 0, NM_TAKE(instances));
}

NM_NODE(GeometryNodeGeometryToInstance, .label = "Geometry to Instance",
        .description = "Makes one instance of each input.", .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs),
        .run = run);
