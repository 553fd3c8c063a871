// How nodes pick attributes by name.
#pragma once

#include "core/nodes/node.h"

#include <string.h>

enum { NM_PATTERN_EXACT, NM_PATTERN_WILDCARD };
#define NM_PATTERN_MODE_INPUT(initial_mode)                                                                            \
    {                                                                                                                  \
        "Pattern Mode", NM_MENU, {.i = (initial_mode)},                                                                \
            .options = NM_OPTIONS([NM_PATTERN_EXACT] = "Exact", [NM_PATTERN_WILDCARD] = "Wildcard")                    \
    }

typedef struct nm_name_pattern {
    const char *text;
    const char *star; // in the text; NULL for an exact name
} nm_name_pattern;

// False, with a warning, if it has more than one star.
static inline bool nm_pattern_parse(nm_call *call, nm_name_pattern *out, const char *text, int mode_socket) {
    *out = (nm_name_pattern){text, nm_in_menu(call, mode_socket) == NM_PATTERN_WILDCARD ? strchr(text, '*') : NULL};
    return !out->star || !strchr(out->star + 1, '*') ||
           !nm_warn(call, NM_SEVERITY_INFO, "A pattern can have only one *");
}

// As in Blender, the start and the end of a pattern may overlap in the name.
static inline bool nm_pattern_matches(const nm_name_pattern *pattern, const char *name) {
    if (!pattern->star)
        return strcmp(name, pattern->text) == 0;
    size_t length = strlen(name), end_length = strlen(pattern->star + 1);
    return strncmp(name, pattern->text, (size_t)(pattern->star - pattern->text)) == 0 && length >= end_length &&
           strcmp(name + length - end_length, pattern->star + 1) == 0;
}
