// Nodes that give the value of their first setting.
#include "core/nodes/node.h"

static bool give_setting(nm_call *call) {
    return nm_out(call, 0, nm_value_share(&call->node->settings[0]));
}

// Components past `vector_dimensions` are zero.
static bool give_vector(nm_call *call) {
    nm_value vector = call->node->settings[0];
    if (nm_setting_int(call, 1) < 3)
        vector.as.lanes[2] = 0;
    return nm_out(call, 0, vector);
}

#define ONE(element_type, ...)                                                                                         \
    { (const element_type[]){{__VA_ARGS__}}, 1 }
#define CONSTANT(socket, type, setting, ...)                                                                           \
    .label = (socket), .settings = ONE(nm_setting, setting, type, .initial = {__VA_ARGS__}),                           \
    .outputs = ONE(nm_socket, socket, type), .run = give_setting, .foldable = true

NM_NODE(ShaderNodeValue, .description = "A constant float.", CONSTANT("Value", NM_FLOAT, "value", 0));
NM_NODE(FunctionNodeInputInt, .description = "A constant integer.", CONSTANT("Integer", NM_INT, "integer", 0));
NM_NODE(FunctionNodeInputBool, .description = "A constant boolean.", CONSTANT("Boolean", NM_BOOL, "boolean", 0));
NM_NODE(FunctionNodeInputColor, .description = "A constant colour.",
        CONSTANT("Color", NM_COLOR, "value", .color = {0.5f, 0.5f, 0.5f, 1}));
NM_NODE(FunctionNodeInputRotation, .description = "A constant rotation.",
        CONSTANT("Rotation", NM_ROTATION, "rotation_euler", .rotation = {.w = 1}));
NM_NODE(FunctionNodeInputString, .description = "A constant string.", CONSTANT("String", NM_STRING, "string", 0));
NM_NODE(FunctionNodeInputMenu, .description = "A constant menu item.", CONSTANT("Menu", NM_MENU, "value", 0));
NM_NODE(GeometryNodeInputMaterial, .description = "A material of the scene.",
        CONSTANT("Material", NM_MATERIAL, "material", 0));
NM_NODE(GeometryNodeInputFont, .description = "A font of the scene.", CONSTANT("Font", NM_FONT, "font", 0));
NM_NODE(GeometryNodeInputObject, .description = "An object of the scene.", CONSTANT("Object", NM_OBJECT, "object", 0));
NM_NODE(GeometryNodeInputImage, .description = "A picture of the scene.", CONSTANT("Image", NM_IMAGE, "image", 0));
NM_NODE(GeometryNodeInputCollection, .description = "A collection of the scene.",
        CONSTANT("Collection", NM_COLLECTION, "collection", 0));

static const nm_setting vector_settings[] = {{"vector", NM_VECTOR}, {"vector_dimensions", NM_INT, .initial.i = 3}};

NM_NODE(FunctionNodeInputVector, .label = "Vector", .description = "A constant vector.",
        .settings = NM_LIST(vector_settings), .outputs = ONE(nm_socket, "Vector", NM_VECTOR), .run = give_vector,
        .foldable = true);

static const nm_setting int_vector_settings[] = {{"vector", NM_INT_VECTOR},
                                                 {"vector_dimensions", NM_INT, .initial.i = 3}};

NM_NODE(FunctionNodeInputIntVector, .label = "Integer Vector", .description = "A constant vector of integers.",
        .settings = NM_LIST(int_vector_settings), .outputs = ONE(nm_socket, "Vector", NM_INT_VECTOR),
        .run = give_vector, .foldable = true);
