#include "core/geometry/types.h"

const nm_type_info nm_types[NM_TYPE_COUNT] = {
    [NM_NONE] = {0},
    [NM_FLOAT] = {"float", "FLOAT", "FLOAT", sizeof(float), 1, 1, NM_FLOAT},
    [NM_INT] = {"int", "INT", "INT", sizeof(int32_t), 1, 1, NM_INT},
    [NM_BOOL] = {"bool", "BOOLEAN", "BOOLEAN", sizeof(bool), 1, 1, NM_BOOL},
    [NM_VECTOR] = {"vector", "VECTOR", "FLOAT_VECTOR", sizeof(nm_float3), 3, 3, NM_VECTOR},
    [NM_COLOR] = {"color", "RGBA", "FLOAT_COLOR", sizeof(nm_float4), 4, 4, NM_COLOR},
    [NM_ROTATION] = {"rotation", "ROTATION", "QUATERNION", sizeof(nm_quat), 4, 4, NM_ROTATION},
    [NM_MATRIX] = {"matrix", "MATRIX", "FLOAT4X4", sizeof(nm_mat4), 16, 16, NM_MATRIX},
    [NM_INT8] = {NULL, NULL, "INT8", sizeof(int8_t), 1, 0, NM_INT},
    [NM_SHORT2] = {NULL, NULL, "INT16_2D", sizeof(nm_short2), 2, 0, NM_VECTOR},
    [NM_INT2] = {NULL, NULL, "INT32_2D", sizeof(nm_int2), 2, 0, NM_VECTOR},
    [NM_FLOAT2] = {NULL, NULL, "FLOAT2", sizeof(nm_float2), 2, 0, NM_VECTOR},
    [NM_FLOAT4] = {NULL, NULL, "FLOAT4", sizeof(nm_float4), 4, 0, NM_VECTOR},
    [NM_BYTE_COLOR] = {NULL, NULL, "BYTE_COLOR", sizeof(nm_byte_color), 4, 0, NM_COLOR},
    [NM_MENU] = {"menu", "MENU", NULL, sizeof(int32_t), 1, 1},
    [NM_INT_VECTOR] = {"int_vector", "INT_VECTOR", NULL, sizeof(nm_int3), 3},
    [NM_STRING] = {"string", "STRING"},
    [NM_GEOMETRY] = {"geometry", "GEOMETRY"},
    [NM_MATERIAL] = {"material", "MATERIAL"},
    [NM_OBJECT] = {"object", "OBJECT"},
    [NM_COLLECTION] = {"collection", "COLLECTION"},
    [NM_IMAGE] = {"image", "IMAGE"},
    [NM_FONT] = {"font", "FONT"},
    [NM_SOUND] = {"sound", "SOUND"},
    [NM_BUNDLE] = {"bundle", "BUNDLE"},
    [NM_CLOSURE] = {"closure", "CLOSURE"},
};

const char *const nm_domain_names[NM_DOMAIN_COUNT] = {"POINT", "EDGE", "FACE", "CORNER", "CURVE", "INSTANCE", "LAYER"};

const void *nm_type_default(nm_type type) {
    static const nm_mat4 zero;
    static const nm_quat identity = {1, 0, 0, 0};
    return type == NM_ROTATION ? (const void *)&identity : &zero;
}
