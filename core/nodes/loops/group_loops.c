// Loops over groups, and the nodes that their bodies use. The compiler lowers them (core/graph/lower), so none runs.
#include "core/nodes/node.h"

static const nm_setting group_setting[] = {{"group", NM_STRING}};
static const nm_socket iterations[] = {{"Iterations", NM_INT, {.i = 1}}};

NM_NODE(Loop, .label = "Loop", .description = "Runs a group again and again; each output feeds the input of its name.",
        .settings = NM_LIST(group_setting), .inputs = NM_LIST(iterations), .role = NM_ROLE_LOOP);

NM_NODE(ListLoop, .label = "List Loop",
        .description = "Runs a group on each member of its iterators, and gathers what it generates into lists.",
        .settings = NM_LIST(group_setting), .inputs = NM_LIST(iterations), .role = NM_ROLE_LIST_LOOP);

static const nm_setting geometry_settings[] = {
    {"group", NM_STRING},
    {"mode", NM_MENU,
     NM_OPTIONS([NM_POINT] = "POINT", [NM_EDGE] = "EDGE", [NM_FACE] = "FACE", [NM_CURVE] = "CURVE",
                [NM_INSTANCE] = "INSTANCE", [NM_DOMAIN_COUNT] = "INSTANCE_REFERENCE")},
};
static const nm_socket geometry_inputs[] = {{"Geometry", NM_GEOMETRY}, NM_SELECTION_INPUT};

NM_NODE(GeometryLoop, .label = "Geometry Loop",
        .description = "Runs a group for each selected element, in parallel, and joins the results.",
        .settings = NM_LIST(geometry_settings), .inputs = NM_LIST(geometry_inputs), .role = NM_ROLE_GEOMETRY_LOOP);

static const nm_socket iteration_outputs[] = {{"Index", NM_INT, .single = true}, {"Count", NM_INT, .single = true}};

NM_NODE(Iteration, .label = "Iteration", .description = "Gives the index and the count of the innermost loop.",
        .outputs = NM_LIST(iteration_outputs), .role = NM_ROLE_ITERATION);

static const nm_socket continue_input[] = {{"Continue", NM_BOOL, {.i = true}}};
static const nm_socket break_input[] = {{"Break", NM_BOOL}};

NM_NODE(LoopEntry, .label = "Loop Entry",
        .description = "When false, this iteration does not happen and the loop ends.",
        .inputs = NM_LIST(continue_input), .role = NM_ROLE_LOOP_ENTRY);

NM_NODE(LoopBreak, .label = "Loop Break", .description = "When true, this iteration completes and is the last.",
        .inputs = NM_LIST(break_input), .role = NM_ROLE_LOOP_BREAK);

NM_NODE(BreakCondition, .label = "Break Condition",
        .description = "When false, the List Loop ends, and this iteration appends and reassigns nothing.",
        .inputs = NM_LIST(continue_input), .role = NM_ROLE_LOOP_ENTRY);

static const nm_setting reassign_settings[] = {{"parameter", NM_STRING}};
static const nm_socket reassign_inputs[] = {{"Value", .dynamic = true}, {"Condition", NM_BOOL, {.i = true}}};

NM_NODE(Reassign, .label = "Reassign",
        .description = "Gives a parameter of a List Loop another value, from the next iteration on.",
        .settings = NM_LIST(reassign_settings), .inputs = NM_LIST(reassign_inputs), .role = NM_ROLE_REASSIGN);

static const nm_socket element_output[] = {{"Geometry", NM_GEOMETRY}};

NM_NODE(ElementGeometry, .label = "Element Geometry", .description = "Gives the element of a Geometry Loop alone.",
        .outputs = NM_LIST(element_output), .role = NM_ROLE_ELEMENT_GEOMETRY);

static const nm_setting at_element_settings[] = {
    {"data_type", NM_MENU, NM_OPTIONS(NM_FIELD_TYPE_NAMES, [NM_STRING] = "STRING"), {.i = NM_FLOAT}}};
static const nm_socket at_element_inputs[] = {{"Value", .type_from = "data_type", .field = true}};
static const nm_socket at_element_outputs[] = {{"Value", .type_from = "data_type", .single = true}};

NM_NODE(EvaluateAtElement, .label = "Evaluate at Element",
        .description = "Gives a field's single value at the element of a Geometry Loop.",
        .settings = NM_LIST(at_element_settings), .inputs = NM_LIST(at_element_inputs),
        .outputs = NM_LIST(at_element_outputs), .role = NM_ROLE_AT_ELEMENT);
