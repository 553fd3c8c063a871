// The nodes that give a graph its shape. The reader and the compiler resolve them, so none of them runs.
#include "core/nodes/node.h"

static const nm_setting group_settings[] = {{"group", NM_STRING}};

NM_NODE(GeometryNodeGroup, .label = "Group", .description = "Calls a group, and has its inputs and outputs.",
        .settings = NM_LIST(group_settings), .role = NM_ROLE_GROUP);

NM_NODE(NodeGroupInput, .label = "Group Input", .description = "Has the inputs of its group as its outputs.",
        .role = NM_ROLE_GROUP_INPUT);

static const nm_setting group_output_settings[] = {{"is_active_output", NM_BOOL, .initial.i = true}};

NM_NODE(NodeGroupOutput, .label = "Group Output",
        .description = "Supplies the outputs of its group that have no value.",
        .settings = NM_LIST(group_output_settings), .role = NM_ROLE_GROUP_OUTPUT);

static const nm_setting reroute_settings[] = {{"socket_idname", NM_STRING}};
static const nm_socket reroute_inputs[] = {{"Input", .field = true}};
static const nm_socket reroute_outputs[] = {{"Output"}};

NM_NODE(NodeReroute, .label = "Reroute", .description = "Passes on whatever it is given.",
        .settings = NM_LIST(reroute_settings), .inputs = NM_LIST(reroute_inputs), .outputs = NM_LIST(reroute_outputs),
        .role = NM_ROLE_REROUTE);
