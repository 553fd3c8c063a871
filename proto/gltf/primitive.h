// Writes the primitives of the mesh that is open in the document.
#pragma once

#include "proto/gltf/channels.h"

typedef enum nm_gltf_mode { NM_GLTF_POINTS = 0, NM_GLTF_LINES = 1, NM_GLTF_TRIANGLES = 4 } nm_gltf_mode;

// The most vertices that 16-bit indices can name: glTF reserves the last value.
enum { NM_GLTF_SHORT_VERTICES = UINT16_MAX };

typedef struct nm_gltf_box {
    nm_float3 corners[2]; // the least and the greatest
} nm_gltf_box;

// Of one box or more.
nm_gltf_box nm_gltf_enclose(const nm_gltf_box *boxes, int count);

typedef struct nm_gltf_primitive {
    nm_gltf_mode mode;
    int material;
    const nm_gltf_channels *channels;

    // On each domain, the element that each vertex takes its values from; NULL where vertex i takes element i.
    const int32_t *elements[NM_DOMAIN_COUNT];
    int vertex_count;

    const int32_t *indices; // a counted array, or NULL to draw the vertices in order
    int64_t index_count;

    const nm_gltf_box *bounds; // if they are known, and vertex i takes position i
} nm_gltf_primitive;

NM_CHECKED bool nm_gltf_add_primitive(nm_gltf *gltf, const nm_gltf_primitive *primitive);

// The faces or curves of a component, sorted by the material that they are drawn with.
typedef struct nm_gltf_palette {
    int32_t *materials; // the distinct ones in use, as the document numbers them
    int count;
    int32_t *choices; // for each element, a position in `materials`; NULL if there is just one
} nm_gltf_palette;

void nm_gltf_palette_release(nm_gltf_palette *palette);
#define NM_AUTO_PALETTE __attribute__((cleanup(nm_gltf_palette_release))) nm_gltf_palette

NM_CHECKED bool nm_gltf_palette_of(nm_gltf *gltf, nm_gltf_palette *out, const nm_component *component,
                                   nm_domain domain);
// For what has no material index: points, and loose edges and vertices.
int nm_gltf_first_material(nm_gltf *gltf, const nm_component *component);

// Each adds the primitives of what it names.
NM_CHECKED bool nm_gltf_add_faces(nm_gltf *gltf, const nm_mesh *mesh, bool use_every_vertex);
NM_CHECKED bool nm_gltf_add_whole_mesh(nm_gltf *gltf, const nm_mesh *mesh);
NM_CHECKED bool nm_gltf_add_curves(nm_gltf *gltf, const nm_curves *curves);
NM_CHECKED bool nm_gltf_add_points(nm_gltf *gltf, const nm_points *points);

// Borrows from the groups, which list their members.
static inline nm_mask nm_group_members(const nm_groups *groups, int group) {
    return (nm_mask){groups->indices + groups->offsets[group], groups->offsets[group + 1] - groups->offsets[group]};
}
