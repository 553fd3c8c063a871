#include "core/nodes/node.h"

static const nm_socket components[] = {{"X", NM_FLOAT}, {"Y", NM_FLOAT}, {"Z", NM_FLOAT}};
static const nm_socket vector[] = {{"Vector", NM_VECTOR}};

NM_NODE(ShaderNodeCombineXYZ, .label = "Combine XYZ", .description = "Makes a vector from its components.",
        .inputs = NM_LIST(components), .outputs = NM_LIST(vector), .regroups = true);

NM_NODE(ShaderNodeSeparateXYZ, .label = "Separate XYZ", .description = "Splits a vector into its components.",
        .inputs = NM_LIST(vector), .outputs = NM_LIST(components), .regroups = true);
