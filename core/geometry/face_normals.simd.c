#include "core/geometry/face_normals.h"

#include "core/geometry/face_vectors.h"
#include "core/geometry/normal_math.h"

enum { BLOCK = 256 };

// As nm_newell_vector. A constant size unrolls it.
NM_INLINE nm_xyz newell_vector(const nm_float3 *positions, const int32_t *verts, int size) {
    nm_xyz sum = {0}, a = nm_xyz_load(&positions[verts[size - 1]]);
    for (int i = 0; i < size; i++) {
        nm_xyz b = nm_xyz_load(&positions[verts[i]]);
        sum += (a - b) * nm_xyz_yzx(a + b);
        a = b;
    }
    return nm_xyz_yzx(sum);
}

// Roots and divisions have a loop of their own, where many go at once.
void NM_FOR_ISA(nm_fill_face_normals)(nm_float3 *out, const nm_mesh *mesh, int begin, int end) {
    const nm_float3 *positions = nm_positions(mesh);
    const int32_t *corner_verts = mesh->corner_verts;
    for (int count = 0; begin < end; begin += count, out += count) {
        const int32_t *offsets = mesh->offsets + begin;
        nm_xyz vectors[BLOCK];
        count = NM_MIN(end - begin, BLOCK);
        for (int i = 0; i < count; i++) {
            const int32_t *verts = corner_verts + offsets[i];
            int size = offsets[i + 1] - offsets[i];
            vectors[i] = size == 4   ? newell_vector(positions, verts, 4)
                         : size == 3 ? newell_vector(positions, verts, 3)
                                     : newell_vector(positions, verts, size);
        }
        for (int i = 0; i < count; i++)
            out[i] = nm_unit_or(nm_xyz_at(vectors, i), (nm_float3){0, 0, 1});
    }
}
