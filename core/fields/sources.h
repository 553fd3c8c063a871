// The fields that many nodes read: attributes, and the implicit inputs of unlinked sockets.
#pragma once

#include "core/fields/field.h"

typedef enum __attribute__((packed)) nm_implicit {
    NM_IMPLICIT_NONE,
    NM_IMPLICIT_INDEX,
    NM_IMPLICIT_ID, // or the index, where there is no `id`
    NM_IMPLICIT_POSITION,
    NM_IMPLICIT_NORMAL,
    NM_IMPLICIT_INSTANCE_TRANSFORM,
    NM_IMPLICIT_HANDLE_LEFT,
    NM_IMPLICIT_HANDLE_RIGHT,
    // Single values that the evaluation supplies.
    NM_IMPLICIT_SCENE_FRAME,
    NM_IMPLICIT_SELF_OBJECT,
    NM_IMPLICIT_COUNT,
} nm_implicit;

// Blender's names, as in `default_input`.
extern const char *const nm_implicit_names[NM_IMPLICIT_COUNT];

// For those up to NM_IMPLICIT_HANDLE_RIGHT.
NM_CHECKED bool nm_field_implicit(nm_ctx *ctx, nm_value *out, nm_implicit which);
bool nm_is_position_field(const nm_value *value);

NM_CHECKED bool nm_field_attribute(nm_ctx *ctx, nm_value *out, const char *name, nm_type type);
// Keeps the anonymous attribute alive for as long as the field is.
NM_CHECKED bool nm_field_anonymous(nm_ctx *ctx, nm_value *out, const nm_name *name, nm_type type);

// The source behind the Normal field. Its option is a set of these flags.
enum { NM_NORMAL_TRUE = 1, NM_NORMAL_LEGACY_CORNERS = 2 };
nm_source_reader nm_read_normals;
