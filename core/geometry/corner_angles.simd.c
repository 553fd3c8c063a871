#include "core/geometry/corner_angles.h"

#include "core/geometry/normal_math.h"

// The extra line keeps the arrays from competing for the same cache sets.
enum { STRIDE = NM_SCATTER_BLOCK + 16 };

// Vectors with their axes apart, so that the compiler can work on many at once.
typedef struct sides {
    float x[STRIDE], y[STRIDE], z[STRIDE];
} sides;

NM_INLINE void set_side(sides *all, int i, nm_float3 side) {
    all->x[i] = side.x;
    all->y[i] = side.y;
    all->z[i] = side.z;
}

NM_INLINE nm_float3 direction_of(const sides *all, int i) {
    return nm_normalize((nm_float3){all->x[i], all->y[i], all->z[i]});
}

void NM_FOR_ISA(nm_measure_corners)(nm_corner_block *out, const nm_mesh *mesh, int begin, int end, nm_key_range verts) {
    const nm_float3 *positions = nm_positions(mesh);
    const int32_t *corner_verts = mesh->corner_verts, *offsets = mesh->offsets;
    sides back, ahead;
    int count = 0;
    for (int corner = begin, face = nm_group_containing(offsets, mesh->size[NM_FACE], begin); corner < end; face++) {
        int first = offsets[face], last = offsets[face + 1] - 1;
        for (; corner <= last && corner < end; corner++) {
            if (!nm_owns_key(verts, corner_verts[corner]))
                continue;
            nm_float3 tip = positions[corner_verts[corner]];
            set_side(&back, count, nm_sub(positions[corner_verts[corner > first ? corner - 1 : last]], tip));
            set_side(&ahead, count, nm_sub(positions[corner_verts[corner < last ? corner + 1 : first]], tip));
            out->corners[count] = corner;
            out->faces[count++] = face;
        }
    }
    for (int i = 0; i < count; i++)
        out->angles[i] = nm_rough_acos(nm_dot(direction_of(&back, i), direction_of(&ahead, i)));
    out->count = count;
}
