// linear.h on vectors, with the same order of operations and so the same bits.
#pragma once

#include "core/base/simd.h"

NM_INLINE nm_vf3 nm_vf3_add(nm_vf3 a, nm_vf3 b) {
    return (nm_vf3){a.x + b.x, a.y + b.y, a.z + b.z};
}

NM_INLINE nm_vf3 nm_vf3_sub(nm_vf3 a, nm_vf3 b) {
    return (nm_vf3){a.x - b.x, a.y - b.y, a.z - b.z};
}

NM_INLINE nm_vf3 nm_vf3_scale(nm_vf3 a, nm_vf factor) {
    return (nm_vf3){a.x * factor, a.y * factor, a.z * factor};
}

NM_INLINE nm_vf3 nm_vf3_divide(nm_vf3 a, nm_vf divisor) {
    return (nm_vf3){a.x / divisor, a.y / divisor, a.z / divisor};
}

NM_INLINE nm_vf3 nm_vf3_negate(nm_vf3 a) {
    return (nm_vf3){-a.x, -a.y, -a.z};
}

NM_INLINE nm_vf3 nm_vf3_select(nm_vi mask, nm_vf3 if_set, nm_vf3 if_clear) {
    return (nm_vf3){nm_vf_select(mask, if_set.x, if_clear.x), nm_vf_select(mask, if_set.y, if_clear.y),
                    nm_vf_select(mask, if_set.z, if_clear.z)};
}

NM_INLINE nm_vf3 nm_vf3_keep(nm_vi mask, nm_vf3 a) {
    return (nm_vf3){nm_vf_keep(mask, a.x), nm_vf_keep(mask, a.y), nm_vf_keep(mask, a.z)};
}

NM_INLINE nm_vf nm_vf3_dot(nm_vf3 a, nm_vf3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

NM_INLINE nm_vf nm_vf3_length(nm_vf3 a) {
    return nm_vf_sqrt(nm_vf3_dot(a, a));
}

NM_INLINE nm_vi nm_vf3_is_zero(nm_vf3 a) {
    return (a.x == 0) & (a.y == 0) & (a.z == 0);
}

NM_INLINE nm_vf3 nm_vf3_normalize(nm_vf3 a) {
    nm_vf squared = nm_vf3_dot(a, a);
    return nm_vf3_keep(squared > 1e-35f, nm_vf3_divide(a, nm_vf_sqrt(squared)));
}

// Multiplies by the matrix that has these columns.
NM_INLINE nm_vf3 nm_vf3_apply(nm_vf3 x, nm_vf3 y, nm_vf3 z, nm_vf3 a) {
    return nm_vf3_add(nm_vf3_add(nm_vf3_scale(x, a.x), nm_vf3_scale(y, a.y)), nm_vf3_scale(z, a.z));
}
