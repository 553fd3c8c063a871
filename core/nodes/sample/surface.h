// What the nodes that sample a mesh share. Each of them finds a triangle, or -1, and then reads the mesh there.
#pragma once

#include "core/graph/call.h"
#include "core/kernels/box_tree.h"

#define NM_SAMPLE_POSITION_INPUT(...)                                                                                  \
    { .type = NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .field = true, __VA_ARGS__ }

// The mesh at the first input if it has faces, borrowed. Otherwise NULL, with Blender's warning.
const nm_mesh *nm_in_surface(nm_call *call, const char *role);

// Whether a triangle was found.
NM_CHECKED bool nm_field_is_found(nm_ctx *ctx, nm_value *out, const nm_value *triangle);

// The barycentric weights of a position on one of the forest's triangles.
NM_CHECKED bool nm_field_weights(nm_ctx *ctx, nm_value *out, const nm_box_forest *forest, const nm_value *triangle,
                                 const nm_value *position);

// A value, evaluated on the mesh's corners and mixed by these weights.
NM_CHECKED bool nm_field_on_surface(nm_ctx *ctx, nm_value *out, const nm_mesh *mesh, const nm_value *value,
                                    const nm_value *triangle, const nm_value *weights);

// The corner that is nearest to a position, of the triangle or of its whole face; -1 without a triangle.
typedef enum nm_corner_choice { NM_CORNER_OF_TRIANGLE, NM_CORNER_OF_FACE } nm_corner_choice;
NM_CHECKED bool nm_field_nearest_corner(nm_ctx *ctx, nm_value *out, const nm_mesh *mesh, nm_corner_choice choice,
                                        const nm_value *triangle, const nm_value *position);
