// The Closure zone, and the nodes that call functions. The compiler lowers them (core/graph/lower), so none runs.
#include "core/nodes/node.h"

#define INPUT_ITEMS                                                                                                    \
    { "Item_", .items = "input_items", .dynamic = true }
#define OUTPUT_ITEMS                                                                                                   \
    { "Item_", .items = "output_items", .dynamic = true }

static const nm_setting item_settings[] = {
    {"input_items", .is_item_list = true},
    {"output_items", .is_item_list = true},
    {"define_signature", NM_BOOL},
};
static const nm_setting zone_input_settings[] = {
    {"paired_output", NM_STRING},
    {"input_items", .is_item_list = true, .paired = true},
};
static const nm_socket input_items[] = {INPUT_ITEMS};
static const nm_socket output_items[] = {OUTPUT_ITEMS};
static const nm_socket closure[] = {{"Closure", NM_CLOSURE}};

NM_NODE(NodeClosureInput, .label = "Closure Input", .description = "Begins a zone that is a function.",
        .settings = NM_LIST(zone_input_settings), .outputs = NM_LIST(input_items), .role = NM_ROLE_ZONE_INPUT,
        .pair = "NodeClosureOutput");

NM_NODE(NodeClosureOutput, .label = "Closure Output",
        .description = "Ends a Closure zone, and gives it as a function with the values that it reads from outside.",
        .settings = NM_LIST(item_settings), .inputs = NM_LIST(output_items), .outputs = NM_LIST(closure),
        .role = NM_ROLE_CLOSURE);

static const nm_socket evaluate_inputs[] = {{"Closure", NM_CLOSURE}, INPUT_ITEMS};

NM_NODE(NodeEvaluateClosure, .label = "Evaluate Closure",
        .description = "Calls a function, and passes on the input of the same name for an output that it lacks.",
        .settings = NM_LIST(item_settings), .inputs = NM_LIST(evaluate_inputs), .outputs = NM_LIST(output_items),
        .role = NM_ROLE_EVALUATE_CLOSURE);

static const nm_setting to_list_settings[] = {{"list_items", .is_item_list = true}};
static const nm_socket to_list_inputs[] = {{"Count", NM_INT, {.i = 1}}, {"Closure", NM_CLOSURE}};
static const nm_socket to_list_outputs[] = {{"List_", .items = "list_items", .list = true, .withheld = true}};

NM_NODE(GeometryNodeClosureToList, .label = "Closure to List",
        .description = "Calls a function with each Index, and gathers its outputs into lists.",
        .settings = NM_LIST(to_list_settings), .inputs = NM_LIST(to_list_inputs), .outputs = NM_LIST(to_list_outputs),
        .role = NM_ROLE_CLOSURE_TO_LIST);

static const nm_setting signature_setting[] = {{"signature", NM_OPAQUE}};
static const nm_socket function[] = {{"Function", NM_CLOSURE}};

NM_NODE(EvaluateFunction, .label = "Evaluate Function",
        .description = "Calls a function by the sockets of a signature, and fails if it lacks one.",
        .settings = NM_LIST(signature_setting), .inputs = NM_LIST(function), .role = NM_ROLE_EVALUATE_FUNCTION);

static const nm_socket stack_inputs[] = {{"Geometry", NM_GEOMETRY}, {"Functions", NM_CLOSURE, .list = true}};
static const nm_socket stack_outputs[] = {{"Geometry", NM_GEOMETRY}};

NM_NODE(ApplyStack, .label = "Apply Stack", .description = "Runs a geometry through a list of modifiers, in order.",
        .inputs = NM_LIST(stack_inputs), .outputs = NM_LIST(stack_outputs), .role = NM_ROLE_APPLY_STACK);
