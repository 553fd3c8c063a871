#include "core/geometry/corner_angles.h"

#include "core/geometry/face_vectors.h"
#include "core/geometry/normal_math.h"

typedef struct listing {
    nm_corner_block *out;
    nm_xyz *back, *ahead; // the sides of each listed corner
    const nm_float3 *positions;
    const int32_t *corner_verts;
    nm_key_range owned;
    int count;
} listing;

// `count` corners from the one at `skipped`, of a face with `size` from `first`. Constants unroll it.
NM_INLINE void list_corners(listing *l, int face, int first, int size, int skipped, int count) {
    const int32_t *verts = l->corner_verts + first;
    nm_xyz previous = nm_xyz_load(&l->positions[verts[(skipped > 0 ? skipped : size) - 1]]);
    nm_xyz tip = nm_xyz_load(&l->positions[verts[skipped]]);
    for (int i = skipped; i < skipped + count; i++) {
        nm_xyz next = nm_xyz_load(&l->positions[verts[i + 1 < size ? i + 1 : 0]]);
        if (nm_owns_key(l->owned, verts[i])) {
            l->back[l->count] = previous - tip;
            l->ahead[l->count] = next - tip;
            l->out->corners[l->count] = first + i;
            l->out->faces[l->count++] = face;
        }
        previous = tip;
        tip = next;
    }
}

void NM_FOR_ISA(nm_measure_corners)(nm_corner_block *out, const nm_mesh *mesh, int begin, int end, nm_key_range verts) {
    const int32_t *offsets = mesh->offsets;
    nm_xyz back[NM_SCATTER_BLOCK], ahead[NM_SCATTER_BLOCK];
    listing l = {out, back, ahead, nm_positions(mesh), mesh->corner_verts, verts};
    for (int corner = begin, face = nm_group_containing(offsets, mesh->size[NM_FACE], begin); corner < end; face++) {
        int first = offsets[face], size = offsets[face + 1] - first, count = NM_MIN(first + size, end) - corner;
        if (size == 4 && count == 4)
            list_corners(&l, face, first, 4, 0, 4);
        else if (size == 3 && count == 3)
            list_corners(&l, face, first, 3, 0, 3);
        else
            list_corners(&l, face, first, size, corner - first, count);
        corner += count;
    }
    for (int i = 0; i < l.count; i++)
        out->angles[i] = nm_rough_acos(nm_dot(nm_normalize(nm_xyz_at(back, i)), nm_normalize(nm_xyz_at(ahead, i))));
    out->count = l.count;
}
