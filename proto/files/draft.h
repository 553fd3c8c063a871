// From the elements that a file lists to a mesh that is safe for every node.
#pragma once

#include "core/geometry/geometry.h"

// A growing array. Zeroed, it is empty; release `items`.
#define NM_GROWING(type)                                                                                               \
    struct {                                                                                                           \
        type *items;                                                                                                   \
        int count, room;                                                                                               \
    }
#define NM_PUSH(ctx, array, ...)                                                                                       \
    (((array).count < (array).room || nm_grow(ctx, &(array).items, &(array).room, sizeof *(array).items)) &&           \
     ((array).items[(array).count++] = (__VA_ARGS__), true))
NM_CHECKED bool nm_grow(nm_ctx *ctx, void *items, int *room, size_t size);

// Zeroed, it is empty.
typedef struct nm_draft {
    NM_GROWING(nm_float3) positions;
    NM_GROWING(nm_int2) edges;
    NM_GROWING(int32_t) corner_verts;
    NM_GROWING(int32_t) face_ends;
} nm_draft;

void nm_draft_release(nm_draft *draft);
#define NM_AUTO_DRAFT __attribute__((cleanup(nm_draft_release))) nm_draft

NM_CHECKED bool nm_draft_triangle(nm_ctx *ctx, nm_draft *draft, int32_t a, int32_t b, int32_t c);

// A rough mesh: it lacks the edges of its faces, and may be given attributes. The draft's indices must be in range, and
// its faces have three corners or more.
NM_CHECKED nm_mesh *nm_rough_mesh(nm_ctx *ctx, const nm_draft *draft);

// Makes one vertex of all that lie at one place, in a rough mesh.
NM_CHECKED bool nm_weld_equal_positions(nm_ctx *ctx, nm_mesh **mesh);

// Bits, for what Blender's importers lose.
enum { NM_DROP_DOUBLED_FACES = 1, NM_DROP_PINCHED_FACES = 2 };

// Makes a rough mesh whole. A pinched face, which comes to a vertex twice, is cut into faces that do not; these go
// last. Edges that repeat another or have one vertex are dropped.
NM_CHECKED bool nm_complete_mesh(nm_ctx *ctx, nm_mesh **mesh, int drops);

// Turns a whole mesh's `custom_normal`, if that is a vector for each corner, into the form that follows the surface.
NM_CHECKED bool nm_pack_file_normals(nm_ctx *ctx, nm_mesh *mesh);

// Whether a file may give an attribute of this name, which the component lacks so far, to its points.
bool nm_takes_point_attribute(const nm_component *component, const char *name, nm_type type);
