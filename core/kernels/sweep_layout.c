#include "core/kernels/sweep_layout.h"

#include "core/base/parallel.h"
#include "core/geometry/attributes.h"

static nm_polyline polyline_at(const nm_sweep_side *side, int index) {
    int points = side->offsets[index + 1] - side->offsets[index];
    bool cyclic = side->cyclic && side->cyclic[index];
    return (nm_polyline){index, side->offsets[index], points, nm_segment_count(points, cyclic), cyclic};
}

// A loop of two points would run over its one segment twice.
static nm_polyline path_at(const nm_sweep_layout *layout, int index) {
    nm_polyline path = polyline_at(&layout->paths, index);
    path.segments = nm_segment_count(path.points, path.cyclic && path.points > 2);
    return path;
}

static bool takes_caps(const nm_sweep_layout *layout, nm_polyline path) {
    return layout->fill_caps && !path.cyclic;
}

static bool makes_caps(nm_polyline profile) {
    return profile.cyclic && profile.points > 2;
}

// Sums over profiles.
typedef struct cross_section {
    int64_t points, segments, caps, cap_points;
} cross_section;

static void add_profile(cross_section *sum, nm_polyline profile) {
    sum->points += profile.points;
    sum->segments += profile.segments;
    sum->caps += makes_caps(profile);
    sum->cap_points += makes_caps(profile) ? profile.points : 0;
}

typedef struct wide_counts {
    int64_t verts, edges, faces, corners;
} wide_counts;

// Where the elements end that a cross section makes along a path.
static wide_counts after(nm_mesh_counts start, nm_polyline path, bool capped, cross_section section) {
    int64_t quads = path.segments * section.segments;
    return (wide_counts){start.verts + path.points * section.points,
                         start.edges + path.segments * section.points + path.points * section.segments,
                         start.faces + quads + (capped ? 2 * section.caps : 0),
                         start.corners + 4 * quads + (capped ? 2 * section.cap_points : 0)};
}

static nm_mesh_counts narrow(wide_counts counts) {
    return (nm_mesh_counts){(int)counts.verts, (int)counts.edges, (int)counts.faces, (int)counts.corners};
}

static bool open_side(nm_ctx *ctx, nm_sweep_side *side, const nm_curves *curves) {
    side->curves = curves;
    side->count = curves ? curves->size[NM_CURVE] : 1;
    side->cyclic = curves ? nm_attribute_data(curves, "cyclic", NM_CURVE, NM_BOOL) : NULL;
    side->offsets = curves ? nm_evaluated_offsets(ctx, curves) : nm_array_indices(ctx, 2);
    return side->offsets;
}

static void layout_destroy(void *block) {
    const nm_sweep_layout *layout = block;
    nm_release(layout->paths.offsets);
    nm_release(layout->profiles.offsets);
}

nm_sweep_layout *nm_sweep_layout_new(nm_ctx *ctx, const nm_curves *paths, const nm_curves *profiles, bool fill_caps) {
    size_t size = sizeof(nm_sweep_layout) + ((size_t)paths->size[NM_CURVE] + 1) * sizeof(nm_mesh_counts);
    NM_AUTO nm_sweep_layout *layout = nm_alloc_object(ctx, size, layout_destroy);
    NM_TRY(layout && open_side(ctx, &layout->paths, paths) && open_side(ctx, &layout->profiles, profiles));
    layout->fill_caps = fill_caps;
    cross_section section = {0};
    for (int i = 0; i < layout->profiles.count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        add_profile(&section, polyline_at(&layout->profiles, i));
    }
    NM_TRY(nm_check_count(ctx, layout->paths.offsets[layout->paths.count] * section.points, "vertices"));
    for (int i = 0; i < layout->paths.count; i++) {
        nm_polyline path = path_at(layout, i);
        wide_counts end = after(layout->starts[i], path, takes_caps(layout, path), section);
        NM_TRY(nm_poll_at(ctx, i) && nm_check_count(ctx, end.edges, "edges") &&
               nm_check_count(ctx, end.corners, "face corners"));
        layout->starts[i + 1] = narrow(end);
    }
    return NM_TAKE(layout);
}

typedef struct visit_job {
    const nm_sweep_layout *layout;
    nm_tube_visitor *visit;
    const void *data;
} visit_job;

static void visit_range(void *data, int begin, int end) {
    const visit_job *job = data;
    const nm_sweep_layout *layout = job->layout;
    const int32_t *offsets = layout->paths.offsets;
    for (int index = nm_curve_containing(offsets, layout->paths.count, begin); offsets[index] < end; index++) {
        nm_tube tube = {path_at(layout, index)};
        bool capped = takes_caps(layout, tube.path);
        int from = NM_MAX(begin - tube.path.first, 0), to = NM_MIN(end - tube.path.first, tube.path.points);
        cross_section earlier = {0};
        for (int profile = 0; profile < layout->profiles.count; profile++) {
            tube.profile = polyline_at(&layout->profiles, profile);
            tube.first = narrow(after(layout->starts[index], tube.path, capped, earlier));
            tube.has_caps = capped && makes_caps(tube.profile);
            job->visit(job->data, &tube, from, to);
            add_profile(&earlier, tube.profile);
        }
    }
}

bool nm_visit_tubes(nm_ctx *ctx, const nm_sweep_layout *layout, nm_tube_visitor *visit, const void *data) {
    int rings = layout->paths.offsets[layout->paths.count];
    int grain = NM_MAX(NM_GRAIN / 2 / layout->profiles.offsets[layout->profiles.count], 1);
    return nm_parallel_for(ctx, rings, grain, visit_range, &(visit_job){layout, visit, data});
}
