// What travels along a link: a single value, a field or a list.
#pragma once

#include "core/geometry/geometry.h"

typedef struct nm_field nm_field;
typedef struct nm_list nm_list;

// A menu item is known by the hash of its name, so that menus can be fields. Zero is no item.
typedef struct nm_menu_item {
    int32_t id;
    const char *name; // borrowed from the graph or the node's declaration; NULL if it came out of a field
} nm_menu_item;

typedef union nm_data {
    float f;
    int32_t i; // booleans too, as 0 or 1
    nm_float3 vector;
    nm_int3 int_vector;
    nm_float4 color;
    nm_quat rotation;
    nm_mat4 matrix;
    nm_menu_item menu;
    const void *block;   // strings, geometry and the other counted types; NULL is empty
    const nm_list *list; // NULL is empty
    uint32_t lanes[16];
} nm_data;

// Owns `field`, or the block in `as`. Zeroed, it holds nothing.
typedef struct nm_value {
    nm_type type;          // of a list, its elements'
    bool is_list;          // never together with `field`
    int output;            // which of the field's outputs
    const nm_field *field; // NULL for a single value or a list
    nm_data as;
} nm_value;

static inline bool nm_type_is_counted(nm_type type) {
    return type >= NM_STRING;
}

// Unless it is a field.
static inline bool nm_value_is_block(const nm_value *value) {
    return value->is_list || nm_type_is_counted(value->type);
}

static inline bool nm_can_be_field(nm_type type) {
    return nm_types[type].lanes > 0 || type == NM_STRING;
}

static inline void nm_value_release(nm_value *value) {
    if (value->field)
        nm_release(value->field);
    else if (nm_value_is_block(value))
        nm_release(value->as.block);
    value->type = NM_NONE;
    value->is_list = false;
    value->field = NULL;
}

#define NM_AUTO_VALUE __attribute__((cleanup(nm_value_release))) nm_value

static inline nm_value nm_value_share(const nm_value *value) {
    if (value->field)
        nm_retain(value->field);
    else if (nm_value_is_block(value))
        nm_retain(value->as.block);
    return *value;
}

static inline nm_value nm_value_take(nm_value *value) {
    nm_value taken = *value;
    value->type = NM_NONE;
    value->is_list = false;
    value->field = NULL;
    return taken;
}

#define NM_VALUE(value_type, member, ...) ((nm_value){.type = (value_type), .as.member = __VA_ARGS__})
// Takes the list.
#define NM_LIST_VALUE(element_type, block) ((nm_value){.type = (element_type), .is_list = true, .as.list = (block)})

static inline bool nm_value_is_single(const nm_value *value) {
    return !value->field && !value->is_list;
}

// Zero, empty, or the identity.
nm_value nm_value_default(nm_type type);
// Between a single value and an element of an array of its type.
nm_value nm_value_from_element(nm_type type, const void *element);
void nm_value_to_element(void *element, const nm_value *value);

// `name` must outlive the value.
nm_value nm_menu_value(const char *name);
int32_t nm_menu_id(const char *name);
