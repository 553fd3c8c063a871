#include "core/kernels/poisson_disk.h"
#include "core/kernels/random_sequence.h"
#include "tests/c/harness.h"

#include <stdlib.h>

NM_TEST(sequence_skips_to_where_nrand48_gets) {
    unsigned short state[] = {0x330E, 1234, 0};
    for (int skipped = 0; skipped < 300; skipped++) {
        nm_sequence sequence = nm_sequence_from(1234);
        nm_sequence_skip(&sequence, skipped);
        ck_assert_float_eq(nm_sequence_next(&sequence), (float)nrand48(state) * 0x1p-31f);
    }
}

NM_TEST(spacing_agrees_with_comparing_every_pair) {
    enum { COUNT = 600 };
    const struct {
        float centre, extent, distance;
    } clouds[] = {{0, 1, 0.1f},        {1e6f, 1, 0.1f},   {1e30f, 1e24f, 1e-30f},
                  {0, 1e-22f, 1e-30f}, {0, 1e38f, 1e20f}, {5, 1, INFINITY}};
    nm_sequence random = nm_sequence_from(1);
    for (int cloud = 0; cloud < NM_COUNT_OF(clouds); cloud++) {
        float distance = clouds[cloud].distance;
        nm_float3 points[COUNT];
        for (int i = 0; i < 3 * COUNT; i++)
            ((float *)points)[i] = clouds[cloud].centre + (nm_sequence_next(&random) - 0.5f) * clouds[cloud].extent;
        bool kept[COUNT];
        ASSERT_OK(nm_keep_spaced_points(test_ctx, kept, points, COUNT, distance));
        for (int i = 0; i < COUNT; i++) {
            bool crowded = false;
            for (int j = 0; j < i; j++) {
                nm_float3 apart = nm_sub(points[i], points[j]);
                crowded |= kept[j] && nm_dot(apart, apart) <= distance * distance;
            }
            ck_assert_msg(kept[i] != crowded, "cloud %d, point %d", cloud, i);
        }
    }
}
