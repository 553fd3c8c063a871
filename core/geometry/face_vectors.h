// The arithmetic of loops over every face, with a vector's three axes in one register. Each function gives the bits
// of its namesake for nm_float3.
#pragma once

#include "core/geometry/component.h"

#include <string.h>

// The fourth lane means nothing.
typedef float nm_xyz __attribute__((vector_size(16)));
typedef double nm_xyz_halves __attribute__((vector_size(16)));

// These two touch twelve bytes only: the next may be past the array's end, or another thread's.
NM_INLINE nm_xyz nm_xyz_load(const nm_float3 *from) {
    double xy;
    memcpy(&xy, from, sizeof xy);
    return __builtin_shufflevector((nm_xyz)(nm_xyz_halves){xy}, (nm_xyz){from->z}, 0, 1, 4, 5);
}

NM_INLINE void nm_xyz_store(nm_float3 *to, nm_xyz a) {
    double xy = ((nm_xyz_halves)a)[0];
    memcpy(to, &xy, sizeof xy);
    to->z = a[2];
}

// Reads plain floats, so that the compiler can run the loop around it on many at once.
NM_INLINE nm_float3 nm_xyz_at(const nm_xyz *array, int index) {
    const float *lanes = (const float *)array + 4 * (size_t)index;
    return (nm_float3){lanes[0], lanes[1], lanes[2]};
}

NM_INLINE nm_xyz nm_xyz_yzx(nm_xyz a) {
    return __builtin_shufflevector(a, a, 1, 2, 0, 3);
}

NM_INLINE float nm_xyz_dot(nm_xyz a, nm_xyz b) {
    nm_xyz products = a * b;
    return products[0] + products[1] + products[2];
}

NM_INLINE nm_xyz nm_xyz_cross(nm_xyz a, nm_xyz b) {
    return nm_xyz_yzx(a * nm_xyz_yzx(b) - nm_xyz_yzx(a) * b);
}

NM_INLINE nm_xyz nm_xyz_normalize(nm_xyz a) {
    float squared = nm_xyz_dot(a, a);
    return squared > 1e-35f ? a / sqrtf(squared) : (nm_xyz){0};
}

// Whether a cut from a quad's first corner to its third would fold the halves onto each other.
NM_INLINE bool nm_quad_folds(const nm_float3 *positions, const int32_t *verts) {
    nm_xyz origin = nm_xyz_load(&positions[verts[0]]), diagonal = nm_xyz_load(&positions[verts[2]]) - origin;
    nm_xyz one_side = nm_xyz_cross(nm_xyz_load(&positions[verts[1]]) - origin, diagonal);
    nm_xyz other_side = nm_xyz_cross(nm_xyz_load(&positions[verts[3]]) - origin, diagonal);
    return nm_xyz_dot(one_side, other_side) > 0;
}

// The two triangles of the quad whose corners start at `first`.
NM_INLINE void nm_split_quad(nm_int3 *out, int first, bool folds) {
    // A branch, since few quads fold and the stores then need not wait for the test.
    out[0] = (nm_int3){first, first + 1, first + 2};
    out[1] = (nm_int3){first, first + 2, first + 3};
    if (__builtin_expect(folds, false)) {
        out[0].z++;
        out[1].x++;
    }
}
