// Forms of transform.h's functions for hot loops. A call passes a quaternion in two halves, and putting them together
// again stalls the processor for longer than the arithmetic takes.
#pragma once

#include "core/base/transform.h"

NM_INLINE nm_mat3 nm_quat_to_mat3_inline(nm_quat rotation) {
    double w = M_SQRT2 * rotation.w, x = M_SQRT2 * rotation.x, y = M_SQRT2 * rotation.y, z = M_SQRT2 * rotation.z;
    return (nm_mat3){{(float)(1 - y * y - z * z), (float)(w * z + x * y), (float)(x * z - w * y)},
                     {(float)(x * y - w * z), (float)(1 - x * x - z * z), (float)(w * x + y * z)},
                     {(float)(w * y + x * z), (float)(y * z - w * x), (float)(1 - x * x - y * y)}};
}

NM_INLINE nm_quat nm_quat_normalize_inline(nm_quat q) {
    float length = sqrtf(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z), factor = 1 / length;
    return length == 0 ? NM_QUAT_IDENTITY : (nm_quat){q.w * factor, q.x * factor, q.y * factor, q.z * factor};
}
