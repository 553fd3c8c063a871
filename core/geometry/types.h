// The types of sockets and attributes, and the domains that attributes lie on.
#pragma once

#include "core/base/linear.h"

typedef enum __attribute__((packed)) nm_type {
    NM_NONE,
    // Sockets, fields and attributes. Arrays hold float, int32_t, bool, nm_float3, nm_float4, nm_quat and nm_mat4.
    NM_FLOAT,
    NM_INT,
    NM_BOOL,
    NM_VECTOR,
    NM_COLOR,
    NM_ROTATION,
    NM_MATRIX,
    // Attributes only: int8_t, nm_short2, nm_int2, nm_float2, nm_float4 and nm_byte_color.
    NM_INT8,
    NM_SHORT2,
    NM_INT2,
    NM_FLOAT2,
    NM_FLOAT4,
    NM_BYTE_COLOR,
    // Sockets only. A menu can be a field.
    NM_MENU,
    NM_INT_VECTOR,
    // Sockets only, holding a counted block or NULL.
    NM_STRING,
    NM_GEOMETRY,
    NM_MATERIAL,
    NM_OBJECT,
    NM_COLLECTION,
    NM_IMAGE,
    NM_FONT,
    NM_SOUND,
    NM_BUNDLE,
    NM_CLOSURE,
    NM_OPAQUE, // what the steps of a loop hand to each other; only plans have it
    NM_TYPE_COUNT,
} nm_type;

typedef enum __attribute__((packed)) nm_domain {
    NM_POINT,
    NM_EDGE,
    NM_FACE,
    NM_CORNER,
    NM_CURVE,
    NM_INSTANCE,
    NM_LAYER, // Grease Pencil's: nodes offer it, and no component has it
    NM_DOMAIN_COUNT,
} nm_domain;

typedef struct nm_short2 {
    int16_t x, y;
} nm_short2;

// sRGB, with linear alpha.
typedef struct nm_byte_color {
    uint8_t r, g, b, a;
} nm_byte_color;

typedef struct nm_type_info {
    const char *name;           // in graph documents, "vector"; NULL for attribute-only types
    const char *socket_name;    // Blender's for sockets, "VECTOR"
    const char *attribute_name; // Blender's for attributes, "FLOAT_VECTOR"; NULL for socket-only types
    uint8_t size;               // of an array element
    uint8_t components;         // numbers in an element
    uint8_t lanes;              // in a field's registers; 0 if it does not fit in them
    nm_type socket_type;        // what an attribute of this type is read as
} nm_type_info;

extern const nm_type_info nm_types[NM_TYPE_COUNT];
extern const char *const nm_domain_names[NM_DOMAIN_COUNT];

static inline size_t nm_type_size(nm_type type) {
    return nm_types[type].size;
}

// What an attribute holds where nothing was written: zero, for matrices too, or the identity rotation.
const void *nm_type_default(nm_type type);
