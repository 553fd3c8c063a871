#include "core/kernels/fill.h"

#include "core/base/parallel.h"
#include "core/base/piles.h"
#include "core/kernels/fill_regions.h"
#include "core/kernels/join.h"
#include "core/kernels/plane_delaunay.h"
#include "core/kernels/sort.h"

typedef struct filling {
    nm_ctx *ctx;
    const nm_float3 *positions;
    const int32_t *offsets;
    nm_groups groups;
    nm_fill_options options;
    nm_mesh **meshes; // one for each group
} filling;

static int outline_at(const filling *job, int member) {
    return job->groups.indices ? job->groups.indices[member] : member;
}

static int outline_size(const filling *job, int member) {
    return job->offsets[outline_at(job, member) + 1] - job->offsets[outline_at(job, member)];
}

static bool is_finite(nm_double2 point) {
    return isfinite(point.x) && isfinite(point.y);
}

static bool add_points(const filling *job, nm_plane *plane, int group) {
    for (int member = job->groups.offsets[group]; member < job->groups.offsets[group + 1]; member++) {
        const nm_float3 *positions = job->positions + job->offsets[outline_at(job, member)];
        for (int i = 0, size = outline_size(job, member); i < size; i++) {
            NM_TRY(nm_poll_at(job->ctx, plane->point_count));
            nm_plane_add_point(plane, (nm_double2){positions[i].x, positions[i].y});
        }
    }
    return true;
}

// Keeps the first of equal points, and tells where each went.
static bool merge_and_triangulate(nm_plane *plane, int32_t *places) {
    int count = plane->point_count, distinct = 0;
    NM_AUTO uint64_t *keys = NM_NEW(plane->ctx, uint64_t, count);
    NM_TRY(keys);
    for (int i = 0; i < count; i++) {
        nm_double2 point = plane->points[i];
        keys[i] = (uint64_t)nm_float_sort_key((float)point.x) << 32 | nm_float_sort_key((float)point.y);
    }
    NM_AUTO int32_t *sorted = nm_sorted_order(plane->ctx, keys, count);
    NM_TRY(sorted);
    for (int i = 0; i < count; i++) {
        int point = sorted[i];
        bool finite = is_finite(plane->points[point]);
        bool repeats = finite && distinct > 0 && keys[point] == keys[sorted[distinct - 1]];
        places[point] = repeats ? sorted[distinct - 1] : point;
        if (finite && !repeats)
            sorted[distinct++] = point;
    }
    plane->point_count = 0;
    for (int i = 0; i < count; i++)
        places[i] = places[i] == i ? nm_plane_add_point(plane, plane->points[i]) : places[places[i]];
    for (int i = 0; i < distinct; i++)
        sorted[i] = places[sorted[i]];
    return nm_plane_triangulate(plane, sorted, distinct);
}

static bool add_outlines(const filling *job, nm_plane *plane, int group, int32_t *places) {
    for (int member = job->groups.offsets[group]; member < job->groups.offsets[group + 1]; member++) {
        int size = outline_size(job, member), finite = 0;
        for (int i = 0; i < size; i++) {
            if (is_finite(plane->points[places[i]]))
                places[finite++] = places[i];
        }
        NM_TRY(finite < 3 || nm_plane_add_outline(plane, places, finite));
        places += size;
    }
    return true;
}

static nm_plane *triangulate_group(const filling *job, int group, bool snaps) {
    int count = 0;
    for (int member = job->groups.offsets[group]; member < job->groups.offsets[group + 1]; member++)
        count += outline_size(job, member);
    NM_AUTO nm_plane *plane = nm_plane_new(job->ctx, count);
    NM_AUTO int32_t *places = NM_NEW(job->ctx, int32_t, count);
    NM_TRY(plane && places);
    plane->snaps = snaps;
    NM_TRY(add_points(job, plane, group) && merge_and_triangulate(plane, places) &&
           add_outlines(job, plane, group, places));
    return NM_TAKE(plane);
}

// Where outlines go astray, Blender often fills the wrong area. Starting again with snapping fills the right one.
static nm_mesh *fill_group(const filling *job, int group) {
    NM_AUTO nm_plane *plane = triangulate_group(job, group, false);
    if (plane && plane->went_astray) {
        nm_release(plane);
        plane = triangulate_group(job, group, true);
    }
    return plane ? nm_mesh_of_regions(plane, job->options) : NULL;
}

static void fill_groups(void *data, int begin, int end) {
    const filling *job = data;
    for (int group = begin; group < end && !nm_failed(job->ctx); group++)
        job->meshes[group] = fill_group(job, group);
}

static void release_meshes(const filling *job) {
    nm_release_pile((void *)job->meshes, job->meshes ? job->groups.count : 0, sizeof(void *), NULL);
}

nm_mesh *nm_fill_outlines(nm_ctx *ctx, const nm_float3 *positions, const int32_t *offsets, nm_groups groups,
                          nm_fill_options options) {
    __attribute__((cleanup(release_meshes)))
    filling job = {ctx, positions, offsets, groups, options, NM_NEW_ZEROED(ctx, nm_mesh *, groups.count)};
    NM_TRY(job.meshes && nm_parallel_for(ctx, groups.count, 1 + groups.count / 256, fill_groups, &job));
    int filled = 0;
    for (int group = 0; group < groups.count; group++) {
        NM_AUTO nm_mesh *mesh = NM_TAKE(job.meshes[group]);
        if (!nm_component_is_empty(mesh))
            job.meshes[filled++] = NM_TAKE(mesh);
    }
    if (filled == 0)
        return nm_mesh_new(ctx, 0, 0, 0, 0);
    if (filled == 1)
        return NM_TAKE(job.meshes[0]);
    nm_mesh *joined = nm_join_components(ctx, (const nm_mesh **)job.meshes, filled);
    NM_TRY(joined);
    joined->material_count = 0; // Joining gave it an empty slot.
    return joined;
}
