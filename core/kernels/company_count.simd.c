#include "core/base/simd_linear.h"
#include "core/kernels/company.h"

void NM_FOR_ISA(nm_count_near)(int32_t *out, const float *const axes[3], int first, int begin, int end,
                               float distance_squared) {
    const float *x = axes[0], *y = axes[1], *z = axes[2];
    for (int at = first; at < first + NM_MAX_WIDTH; at += NM_WIDTH) {
        nm_vf3 own = {*(const nm_vf *)(x + at), *(const nm_vf *)(y + at), *(const nm_vf *)(z + at)};
        nm_vi count = {0};
        for (int i = begin; i < end; i++) {
            nm_vf3 gap = {x[i] - own.x, y[i] - own.y, z[i] - own.z};
            count -= nm_vf3_dot(gap, gap) <= distance_squared;
        }
        *(nm_vi *)(out + at - first) = count;
    }
}
