#include "core/base/error.h"

const char *nm_code_name(nm_code code) {
    static const char *const names[] = {
        [NM_OK] = "ok",
        [NM_INVALID_JSON] = "invalid_json",
        [NM_INVALID_DOCUMENT] = "invalid_document",
        [NM_UNKNOWN_NODE] = "unknown_node",
        [NM_UNKNOWN_SOCKET] = "unknown_socket",
        [NM_UNKNOWN_MODE] = "unknown_mode",
        [NM_UNKNOWN_INPUT] = "unknown_input",
        [NM_UNKNOWN_GROUP] = "unknown_group",
        [NM_CYCLE] = "cycle",
        [NM_MISPLACED_NODE] = "misplaced_node",
        [NM_FUNCTION_MISMATCH] = "function_mismatch",
        [NM_WRONG_TYPE] = "wrong_type",
        [NM_OUT_OF_RANGE] = "out_of_range",
        [NM_INVALID_GEOMETRY] = "invalid_geometry",
        [NM_INVALID_ASSET] = "invalid_asset",
        [NM_NOT_PERMITTED] = "forbidden",
        [NM_NOT_FOUND] = "not_found",
        [NM_LIMIT_EXCEEDED] = "limit_exceeded",
        [NM_MEMORY_LIMIT] = "memory_limit",
        [NM_TIME_LIMIT] = "time_limit",
        [NM_CANCELLED] = "cancelled",
        [NM_OUT_OF_MEMORY] = "out_of_memory",
        [NM_STORE_UNAVAILABLE] = "store_unavailable",
        [NM_CRASHED] = "crashed",
        [NM_INTERNAL] = "internal",
    };
    return names[code];
}
