// Mesh primitives, with their elements in Blender's order. Faces are shaded flat and have one empty material slot.
// Where `uv` is not NULL, a UV map is stored on the corners under that name.
#pragma once

#include "core/geometry/attributes.h"

// Of at least one vertex.
NM_CHECKED nm_mesh *nm_mesh_line(nm_ctx *ctx, int64_t verts, nm_float3 start, nm_float3 step);
// At least one vertex along each axis.
NM_CHECKED nm_mesh *nm_mesh_grid(nm_ctx *ctx, nm_int2 verts, nm_float2 size, const nm_name *uv);
// At least two vertices along each axis.
NM_CHECKED nm_mesh *nm_mesh_cuboid(nm_ctx *ctx, nm_int3 verts, nm_float3 size, const nm_name *uv);
// At least three segments and two rings.
NM_CHECKED nm_mesh *nm_mesh_uv_sphere(nm_ctx *ctx, int segments, int rings, float radius, const nm_name *uv);

// Level 1 is the icosahedron, and each further one has four times the faces.
enum { NM_MAX_ICO_LEVEL = 10 };
NM_CHECKED nm_mesh *nm_mesh_ico_sphere(nm_ctx *ctx, int level, float radius, const nm_name *uv);

// What closes a ring of vertices.
typedef enum nm_fill_type { NM_FILL_NONE, NM_FILL_NGON, NM_FILL_FAN } nm_fill_type;
#define NM_FILL_TYPE_NAMES [NM_FILL_NONE] = "NONE", [NM_FILL_NGON] = "NGON", [NM_FILL_FAN] = "TRIANGLE_FAN"

// Of at least three vertices.
NM_CHECKED nm_mesh *nm_mesh_circle(nm_ctx *ctx, int verts, float radius, nm_fill_type fill);

typedef struct nm_cone {
    int verts;                        // round it, at least three
    int side_segments, fill_segments; // at least one
    nm_fill_type fill;
    float top_radius, bottom_radius; // zero makes a tip
    float depth;
    float middle; // the height halfway up
    // Attributes to store, or NULL. The three selections are on faces, or on the vertices of an end that has none.
    const nm_name *top_selection, *side_selection, *bottom_selection, *uv;
} nm_cone;

NM_CHECKED nm_mesh *nm_mesh_cone(nm_ctx *ctx, const nm_cone *cone);

// Makes every face of a new mesh sharp.
NM_CHECKED bool nm_shade_flat(nm_ctx *ctx, nm_mesh *mesh);

// For the files that build the above: nm_mesh_new with the material slot, and flat shading if `is_surface`.
NM_CHECKED nm_mesh *nm_primitive_new(nm_ctx *ctx, int64_t verts, int64_t edges, int64_t faces, int64_t corners,
                                     bool is_surface);
// Adds a UV map, borrowed, for the caller to fill. Leaves *out NULL if the name is.
NM_CHECKED bool nm_primitive_add_uvs(nm_ctx *ctx, nm_float2 **out, nm_mesh *mesh, const nm_name *name);
