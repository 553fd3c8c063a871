// Fields about the members of a group, such as the corners of a face or the points of a curve.
#pragma once

#include "core/fields/field.h"

// One static instance for each relation.
typedef struct nm_membership {
    nm_kind kind;
    nm_domain member_domain;
    const nm_groups *(*groups)(nm_ctx *ctx, const nm_component *component); // NULL for the component's offsets
} nm_membership;

// The member at `place` among those of the group at `group`, which are ordered by `weights`. Places wrap around.
// Zero for a group that is empty or out of range, and on other kinds of component.
NM_CHECKED bool nm_field_member(nm_ctx *ctx, nm_value *out, const nm_membership *relation, const nm_value *group,
                                const nm_value *weights, const nm_value *place);

NM_CHECKED bool nm_field_member_count(nm_ctx *ctx, nm_value *out, const nm_membership *relation, const nm_value *group);
