// What the nodes that read and set curves share.
#pragma once

#include "core/geometry/curves.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

// On any other scope, the fields of curves give their type's default.
static inline bool nm_is_on_curves(const nm_scope *scope) {
    return scope->component->kind == NM_CURVES;
}

// Takes an array of the source's type on the domain `from`, and gives it on the scope.
NM_CHECKED bool nm_column_from_domain(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope,
                                      nm_domain from, const void *values);

// Makes each wanted output a field of this source, with the output's type, and its index as the option.
NM_CHECKED bool nm_out_sources(nm_call *call, nm_source source);

// Like nm_edit_nested_parts, for the sets of curves that have Bézier handles, or a NURBS curve. Warns if none has.
NM_CHECKED bool nm_edit_curves_of_type(nm_call *call, nm_curve_type type, nm_part_editor *edit, void *data);
