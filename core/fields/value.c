#include "core/fields/value.h"

#include <string.h>

// Both return literals, which are built in the caller's memory. Copying a value that was just filled in stalls.
nm_value nm_value_default(nm_type type) {
    if (type == NM_ROTATION)
        return NM_VALUE(type, rotation, NM_QUAT_IDENTITY);
    if (type == NM_MATRIX)
        return NM_VALUE(type, matrix, NM_MAT4_IDENTITY);
    return (nm_value){.type = type};
}

nm_value nm_value_from_element(nm_type type, const void *element) {
    if (type == NM_BOOL)
        return NM_VALUE(type, lanes, {*(const bool *)element});
    if (type == NM_FLOAT || type == NM_INT)
        return NM_VALUE(type, lanes, {*(const uint32_t *)element});
    nm_value value = {.type = type};
    memcpy(&value.as, element, nm_type_size(type));
    return value;
}

void nm_value_to_element(void *element, const nm_value *value) {
    if (value->type == NM_BOOL)
        *(bool *)element = value->as.i != 0;
    else
        memcpy(element, &value->as, nm_type_size(value->type));
}

// FNV-1a. Reading a graph refuses a menu in which two items collide.
int32_t nm_menu_id(const char *name) {
    uint32_t hash = 2166136261U;
    for (const char *letter = name; *letter; letter++)
        hash = (hash ^ (unsigned char)*letter) * 16777619U;
    return *name ? (int32_t)(hash ? hash : 1) : 0;
}

nm_value nm_menu_value(const char *name) {
    return NM_VALUE(NM_MENU, menu, {nm_menu_id(name), name});
}
