#include "core/kernels/scale_elements.h"

#include "core/base/parallel.h"
#include "core/geometry/mesh_elements.h"
#include "core/kernels/islands.h"

// Sums over the chosen elements of an island, then their means.
typedef struct island {
    nm_float3 center, axis;
    float scale;
    int32_t size;
} island;

typedef struct scaling {
    nm_element_scaling by;
    island *islands;
    const int32_t *vert_islands;
    nm_float3 *positions;
} scaling;

static bool sum_elements(nm_ctx *ctx, const scaling *job, const nm_mesh *mesh, nm_domain domain,
                         const nm_mask *chosen) {
    for (int i = 0; i < chosen->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int element = nm_mask_at(chosen, i);
        island *sum = &job->islands[job->vert_islands[nm_verts_of(mesh, domain, element).at[0]]];
        sum->center = nm_add(sum->center, NM_AT(job->by.centers, nm_float3, element));
        sum->scale += NM_AT(job->by.scales, float, element);
        if (job->by.axes.data)
            sum->axis = nm_add(sum->axis, NM_AT(job->by.axes, nm_float3, element));
        sum->size++;
    }
    return true;
}

static nm_float3 mean_vector(nm_column column, nm_float3 sum, int size) {
    return column.step ? nm_divide(sum, (float)size) : NM_AT(column, nm_float3, 0);
}

static void take_means(void *data, int begin, int end) {
    const scaling *job = data;
    for (island *own = job->islands + begin; own < job->islands + end; own++) {
        if (own->size == 0)
            continue;
        own->center = mean_vector(job->by.centers, own->center, own->size);
        own->scale = job->by.scales.step ? own->scale / (float)own->size : NM_AT(job->by.scales, float, 0);
        if (!job->by.axes.data)
            continue;
        nm_float3 axis = mean_vector(job->by.axes, own->axis, own->size);
        own->axis = nm_is_zero(axis) ? (nm_float3){1, 0, 0} : nm_normalize(axis);
    }
}

// An axis that is too short to have a direction, but not zero, collapses its island, as in Blender.
static nm_float3 stretched(const island *own, nm_float3 point) {
    nm_float3 along = nm_scale(own->axis, nm_dot(point, own->axis));
    nm_float3 across = nm_is_zero(own->axis) ? along : nm_sub(point, along);
    return nm_add(across, nm_scale(along, own->scale));
}

static void move_verts(void *data, int begin, int end) {
    const scaling job = *(const scaling *)data;
    for (int vert = begin; vert < end; vert++) {
        const island *own = &job.islands[job.vert_islands[vert]];
        if (own->size == 0)
            continue;
        nm_float3 position = job.positions[vert];
        job.positions[vert] = job.by.axes.data
                                  ? nm_add(stretched(own, position), nm_sub(own->center, stretched(own, own->center)))
                                  : nm_add(own->center, nm_scale(nm_sub(position, own->center), own->scale));
    }
}

bool nm_scale_elements(nm_ctx *ctx, nm_mesh *mesh, nm_domain domain, const nm_mask *chosen, nm_element_scaling by) {
    int count = 0;
    NM_AUTO int32_t *vert_islands = nm_vert_islands(ctx, &count, mesh, domain, chosen);
    NM_AUTO island *islands = NM_NEW_ZEROED(ctx, island, count);
    scaling job = {by, islands, vert_islands, nm_positions_edit(ctx, mesh)};
    return vert_islands && islands && job.positions && sum_elements(ctx, &job, mesh, domain, chosen) &&
           nm_parallel_for(ctx, count, NM_GRAIN, take_means, &job) &&
           nm_parallel_for(ctx, mesh->size[NM_POINT], NM_GRAIN, move_verts, &job);
}
