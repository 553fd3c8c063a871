#include "core/kernels/poisson_disk.h"

#include "core/kernels/leader_grid.h"

bool nm_keep_spaced_points(nm_ctx *ctx, bool *kept, const nm_float3 *points, int count, float distance) {
    NM_AUTO_LEADER_GRID grid = {0};
    NM_TRY(nm_leader_grid_start(ctx, &grid, points, (nm_mask){NULL, count}, distance, 1));
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_leader_grid_search(&grid, i));
        kept[i] = grid.found == 0;
        NM_TRY(!kept[i] || nm_leader_grid_enter(&grid, i));
    }
    return true;
}
