// Blender's zones that loop. Each is a pair of nodes, whose items are settings of the output node. The compiler lowers
// them (core/graph/lower), so none runs.
#include "core/nodes/node.h"

#define PAIRED_OUTPUT                                                                                                  \
    { "paired_output", NM_STRING }
#define INSPECTION_INDEX                                                                                               \
    { "inspection_index", NM_INT }
#define ONE_GEOMETRY(name) name, NM_GEOMETRY, NM_OPTIONS("Geometry"), {.i = 1}, .is_item_list = true

#define REPEAT_ITEMS                                                                                                   \
    { "Item_", .items = "repeat_items", .dynamic = true }
static const nm_setting repeat_input_settings[] = {PAIRED_OUTPUT, {ONE_GEOMETRY("repeat_items"), .paired = true}};
static const nm_socket repeat_input_inputs[] = {{"Iterations", NM_INT, {.i = 1}}, REPEAT_ITEMS};
static const nm_socket repeat_input_outputs[] = {{"Iteration", NM_INT}, REPEAT_ITEMS};
static const nm_setting repeat_settings[] = {{ONE_GEOMETRY("repeat_items")}, INSPECTION_INDEX};
static const nm_socket repeat_items[] = {REPEAT_ITEMS};

NM_NODE(GeometryNodeRepeatInput, .label = "Repeat Input", .description = "Begins a zone that runs again and again.",
        .settings = NM_LIST(repeat_input_settings), .inputs = NM_LIST(repeat_input_inputs),
        .outputs = NM_LIST(repeat_input_outputs), .role = NM_ROLE_ZONE_INPUT, .pair = "GeometryNodeRepeatOutput");

NM_NODE(GeometryNodeRepeatOutput, .label = "Repeat Output",
        .description = "Ends a Repeat zone, and feeds its items to the next iteration.",
        .settings = NM_LIST(repeat_settings), .inputs = NM_LIST(repeat_items), .outputs = NM_LIST(repeat_items),
        .role = NM_ROLE_REPEAT);

static const nm_setting for_each_input_settings[] = {
    PAIRED_OUTPUT,
    {"domain", NM_MENU, NM_DOMAIN_OPTIONS, .paired = true},
    {"input_items", .is_item_list = true, .paired = true},
};
static const nm_socket for_each_input_inputs[] = {
    {"Geometry", NM_GEOMETRY},
    NM_SELECTION_INPUT,
    {"Input_", .items = "input_items", .field = true},
};
static const nm_socket for_each_input_outputs[] = {
    {"Index", NM_INT},
    {"Element", NM_GEOMETRY, .when = "domain!=CORNER"},
    {"Input_", .items = "input_items"},
};
static const nm_setting for_each_settings[] = {
    {"domain", NM_MENU, NM_DOMAIN_OPTIONS},
    {"input_items", .is_item_list = true},
    {"main_items", .is_item_list = true},
    {ONE_GEOMETRY("generation_items")},
    INSPECTION_INDEX,
};
static const nm_socket for_each_inputs[] = {
    {"Main_", .items = "main_items"},
    {"Generation_", .items = "generation_items", .field = true},
};
static const nm_socket for_each_outputs[] = {
    {"Geometry", NM_GEOMETRY},
    {"Main_", .items = "main_items"},
    {"Generation_", .items = "generation_items"},
};

NM_NODE(GeometryNodeForeachGeometryElementInput, .label = "For Each Geometry Element Input",
        .description = "Begins a zone that runs for each selected element, in parallel.",
        .settings = NM_LIST(for_each_input_settings), .inputs = NM_LIST(for_each_input_inputs),
        .outputs = NM_LIST(for_each_input_outputs), .role = NM_ROLE_ZONE_INPUT,
        .pair = "GeometryNodeForeachGeometryElementOutput");

NM_NODE(GeometryNodeForeachGeometryElementOutput, .label = "For Each Geometry Element Output",
        .description = "Ends a For Each zone: stores its values on the elements, and joins what it generates.",
        .settings = NM_LIST(for_each_settings), .inputs = NM_LIST(for_each_inputs),
        .outputs = NM_LIST(for_each_outputs), .role = NM_ROLE_FOR_EACH);

#define STATE_ITEMS                                                                                                    \
    { "Item_", .items = "state_items", .dynamic = true }
static const nm_setting simulation_input_settings[] = {PAIRED_OUTPUT, {ONE_GEOMETRY("state_items"), .paired = true}};
static const nm_socket simulation_input_outputs[] = {{"Delta Time", NM_FLOAT}, STATE_ITEMS};
static const nm_setting simulation_settings[] = {{ONE_GEOMETRY("state_items")}};
static const nm_socket simulation_inputs[] = {{"Skip", NM_BOOL}, STATE_ITEMS};
static const nm_socket state_items[] = {STATE_ITEMS};

NM_NODE(GeometryNodeSimulationInput, .label = "Simulation Input",
        .description = "Begins a zone that runs once for each frame, from frame 1 to the request's.",
        .settings = NM_LIST(simulation_input_settings), .inputs = NM_LIST(state_items),
        .outputs = NM_LIST(simulation_input_outputs), .role = NM_ROLE_ZONE_INPUT,
        .pair = "GeometryNodeSimulationOutput");

NM_NODE(GeometryNodeSimulationOutput, .label = "Simulation Output",
        .description = "Ends a Simulation zone, and keeps its items for the next frame.",
        .difference = "It runs from frame 1 whatever the scene's range, where Blender waits for a later start frame "
                      "and stands still after the end frame. Keyframes and moving objects have, in every frame, the "
                      "values of the frame that was exported.",
        .settings = NM_LIST(simulation_settings), .inputs = NM_LIST(simulation_inputs), .outputs = NM_LIST(state_items),
        .role = NM_ROLE_SIMULATION);
