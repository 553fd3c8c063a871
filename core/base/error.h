// What went wrong, and where. Plain data that needs no allocation, so that it can report running out of memory.
#pragma once

#include "core/base/common.h"

typedef enum nm_code {
    NM_OK,
    NM_INVALID_JSON,
    NM_INVALID_DOCUMENT, // a key is missing, unknown or of the wrong shape
    NM_UNKNOWN_NODE,
    NM_UNKNOWN_SOCKET,
    NM_UNKNOWN_MODE, // a setting, its value, or a menu item
    NM_UNKNOWN_INPUT,
    NM_UNKNOWN_GROUP,
    NM_CYCLE,
    NM_MISPLACED_NODE,    // outside the loop or zone that it belongs in, or without its pair
    NM_FUNCTION_MISMATCH, // a function does not fit a call or a contract
    NM_WRONG_TYPE,
    NM_OUT_OF_RANGE,
    NM_INVALID_GEOMETRY,
    NM_INVALID_ASSET, // a picture, a font or a file is damaged, or needs what is not built
    NM_NOT_FOUND,
    NM_NOT_PERMITTED,
    NM_LIMIT_EXCEEDED,
    NM_MEMORY_LIMIT,
    NM_TIME_LIMIT,
    NM_CANCELLED,
    NM_OUT_OF_MEMORY, // the machine's, not the budget's
    NM_STORE_UNAVAILABLE,
    NM_CRASHED, // the server did, whenever this work ran
    NM_INTERNAL,
} nm_code;

typedef struct nm_error {
    nm_code code;
    char detail[512];
    char pointer[384]; // RFC 6901. This and the rest are empty where they do not apply.
    char group[128];
    char node[128];
    char limit[24]; // the name of the one that was passed
} nm_error;

// The stable spelling that clients see, such as "unknown_node".
const char *nm_code_name(nm_code code);
