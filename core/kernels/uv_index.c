#include "core/kernels/uv_index.h"

#include "core/base/stoppable.h"
#include "core/geometry/mesh_triangles.h"

#include <float.h>

enum { MOST_CELLS_PER_TRIANGLE = 16, MOST_IN_A_CELL = 96 };

typedef struct flattening {
    const nm_int3 *triangles;
    nm_column uvs;
    nm_float3 *corners;
} flattening;

// A triangle that is only a point gets NaN, and so an empty box: unwrapped faces often all lie at the origin.
static void flatten(void *data, int begin, int end) {
    const flattening job = *(const flattening *)data;
    for (int i = begin; i < end; i++) {
        nm_float3 *at = job.corners + 3 * (size_t)i;
        for (int k = 0; k < 3; k++) {
            at[k] = NM_AT(job.uvs, nm_float3, ((const int32_t *)&job.triangles[i])[k]);
            at[k].z = 0;
        }
        if (nm_is_zero(nm_sub(at[0], at[1])) && nm_is_zero(nm_sub(at[0], at[2])))
            at[0] = at[1] = at[2] = (nm_float3){NAN, NAN, 0};
    }
}

// The first and last cell, by column and then by row.
typedef struct reach {
    uint16_t left, right, bottom, top;
} reach;

typedef struct gridding {
    const nm_uv_index *index;
    reach *reaches;
} gridding;

// As far as a search takes the triangle's box to go.
static nm_int2 cells_along(float a, float b, float c, float origin, float cells_per_unit, int side) {
    float low = NM_MIN(NM_MIN(a, b), c) - FLT_EPSILON, high = NM_MAX(NM_MAX(a, b), c) + FLT_EPSILON;
    float margin = 4 * NM_UV_EDGE_MARGIN * (high - low);
    return (nm_int2){nm_uv_cell(low - margin, origin, cells_per_unit, side),
                     nm_uv_cell(high + margin, origin, cells_per_unit, side)};
}

static void find_reaches(void *data, int begin, int end) {
    const gridding *job = data;
    const nm_uv_index grid = *job->index;
    for (int i = begin; i < end; i++) {
        const nm_float3 *at = grid.corners + 3 * (size_t)i;
        nm_int2 x = cells_along(at[0].x, at[1].x, at[2].x, grid.origin.x, grid.cells_per_unit.x, grid.side);
        nm_int2 y = cells_along(at[0].y, at[1].y, at[2].y, grid.origin.y, grid.cells_per_unit.y, grid.side);
        job->reaches[i] = isnan(at[0].x) ? (reach){.bottom = 1} : (reach){x.x, x.y, y.x, y.y};
    }
}

static void lay_grid(void *data) {
    nm_uv_index *index = data;
    nm_float2 low = {FLT_MAX, FLT_MAX}, high = {-FLT_MAX, -FLT_MAX};
    for (const nm_float3 *at = index->corners; at < index->corners + 3 * (size_t)index->count; at++) {
        low = (nm_float2){NM_MIN(low.x, at->x), NM_MIN(low.y, at->y)};
        high = (nm_float2){NM_MAX(high.x, at->x), NM_MAX(high.y, at->y)};
    }
    index->side = 1 + (int)sqrt(index->count / 2.0);
    index->origin = low;
    index->cells_per_unit = (nm_float2){(float)index->side / (high.x - low.x), (float)index->side / (high.y - low.y)};
}

// Counts the triangles of each cell, and gives false once there are too many.
static bool count_cells(nm_ctx *ctx, int32_t *sizes, const nm_uv_index *index, const reach *reaches) {
    int64_t room = NM_MIN((int64_t)MOST_CELLS_PER_TRIANGLE * index->count, INT32_MAX);
    for (int i = 0; i < index->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        for (int y = reaches[i].bottom; y <= reaches[i].top; y++) {
            for (int x = reaches[i].left; x <= reaches[i].right; x++)
                NM_TRY(++sizes[y * index->side + x] <= MOST_IN_A_CELL && --room > 0);
        }
    }
    return true;
}

// Leaves the index without triangles if a grid does not suit it.
static bool fill_grid(nm_ctx *ctx, nm_uv_index *index) {
    NM_TRY(nm_run_stoppable(ctx, index->count, lay_grid, index));
    int cells = index->side * index->side;
    NM_AUTO reach *reaches = NM_NEW(ctx, reach, index->count);
    NM_AUTO int32_t *offsets = NM_NEW_ZEROED(ctx, int32_t, cells + 2);
    NM_TRY(reaches && offsets &&
           nm_parallel_for(ctx, index->count, NM_GRAIN, find_reaches, &(gridding){index, reaches}));
    int32_t *next = offsets + 1; // each ends up where the following cell starts
    if (!count_cells(ctx, next, index, reaches))
        return !nm_failed(ctx);
    NM_TRY(nm_sizes_to_offsets(ctx, next, cells, "triangles in cells"));
    int32_t *triangles = NM_NEW(ctx, int32_t, next[cells]);
    NM_TRY(index->triangles = triangles);
    for (int i = 0; i < index->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        for (int y = reaches[i].bottom; y <= reaches[i].top; y++) {
            for (int x = reaches[i].left; x <= reaches[i].right; x++)
                triangles[next[y * index->side + x]++] = i;
        }
    }
    index->offsets = NM_TAKE(offsets);
    return true;
}

static void destroy(void *block) {
    const nm_uv_index *index = block;
    nm_release(index->corners);
    nm_release(index->forest);
    nm_release(index->offsets);
    nm_release(index->triangles);
}

const nm_uv_index *nm_uv_index_new(nm_ctx *ctx, const nm_mesh *mesh, nm_column uvs) {
    int count = nm_first_triangle(mesh, mesh->size[NM_FACE]);
    NM_AUTO const nm_int3 *triangles = nm_corner_triangles(ctx, mesh);
    NM_AUTO nm_uv_index *index = nm_alloc_object(ctx, sizeof *index, destroy);
    NM_TRY(triangles && index);
    nm_float3 *corners = NM_NEW(ctx, nm_float3, 3 * (int64_t)count);
    *index = (nm_uv_index){corners, count};
    NM_TRY(corners && nm_parallel_for(ctx, count, NM_GRAIN, flatten, &(flattening){triangles, uvs, corners}) &&
           fill_grid(ctx, index));
    NM_TRY(index->triangles ||
           (index->forest = nm_box_forest_new(ctx, NM_SHAPE_TRIANGLE, corners, count, NM_ONE_GROUP)));
    return NM_TAKE(index);
}
