#include "core/kernels/curve_parts.h"
#include "core/kernels/resample.h"

#include <string.h>

// What is kept of a curve: control points, with a new point before and after them where an end falls inside a segment.
typedef struct extent {
    nm_curve_place start, end;
    int first, count; // of the control points, which on a cyclic curve wrap round
    bool is_point;    // nothing but `start`
} extent;

typedef struct trimming {
    nm_curve_view view;
    const bool *selected;
    nm_column starts, ends;
    bool are_factors;
    const int32_t *evaluated_offsets;
    const float *lengths;
    extent *extents;
    int32_t *offsets; // of the result
    nm_int2 *pairs;
    float *factors;
    nm_handles handles;
} trimming;

static bool is_inside(nm_curve_place place) {
    return place.factor != 0 && place.factor != 1;
}

static int point_after(nm_curve curve, int point) {
    return point + 1 < curve.size ? point + 1 : 0;
}

// From a length, by way of the evaluated points, to a segment between control points.
NM_INLINE nm_curve_place place_at(const trimming *job, int index, nm_curve curve, float distance, float total) {
    if (!(distance > 0))
        return (nm_curve_place){0, 0};
    if (distance >= total)
        return (nm_curve_place){nm_segment_count(curve.size, curve.cyclic) - 1, 1};
    int first = job->evaluated_offsets[index], size = job->evaluated_offsets[index + 1] - first;
    nm_curve_place place = nm_place_at_length(job->lengths + first, nm_segment_count(size, curve.cyclic), distance);
    if (curve.type == NM_POLY)
        return place;
    int segment = 0, within = place.segment, steps = curve.resolution;
    if (curve.type == NM_BEZIER) {
        for (; within >= (steps = nm_bezier_segment_size(&job->view, curve, segment)); segment++)
            within -= steps;
    } else {
        segment = within / steps;
        within %= steps;
    }
    return (nm_curve_place){segment, ((float)within + place.factor) / (float)steps};
}

static float distance_at(const trimming *job, nm_column column, int index, float total) {
    float given = NM_AT(column, float, index), distance = job->are_factors ? given * total : given;
    return distance > 0 ? NM_MIN(distance, total) : 0;
}

static extent find_extent(const trimming *job, int index) {
    nm_curve curve = nm_curve_at(&job->view, index);
    if (!job->selected[index] || curve.size < 2)
        return (extent){.count = curve.size};
    float total = job->lengths[job->evaluated_offsets[index + 1] - 1];
    float from = distance_at(job, job->starts, index, total), to = distance_at(job, job->ends, index, total);
    extent kept = {.is_point = curve.cyclic ? from == to || (from == total && to == 0) : !(from < to)};
    if (curve.cyclic && !kept.is_point) { // Both ends of a loop are one place.
        from = from == total ? 0 : from;
        to = to == 0 ? total : to;
    }
    kept.start = place_at(job, index, curve, from, total);
    kept.end = kept.is_point ? kept.start : place_at(job, index, curve, to, total);
    kept.first = kept.start.segment + (kept.start.factor != 0);
    int64_t last = (int64_t)kept.end.segment + (kept.end.factor == 1) + (!kept.is_point && to < from ? curve.size : 0);
    kept.count = (int)NM_CLAMP(last - kept.first + 1, 0, (int64_t)curve.size + 1);
    return kept;
}

static void measure_range(void *data, int begin, int end) {
    const trimming *job = data;
    for (int i = begin; i < end; i++) {
        extent kept = job->extents[i] = find_extent(job, i);
        job->offsets[i] = kept.is_point ? 1 : is_inside(kept.start) + kept.count + is_inside(kept.end);
    }
}

static void place_between(const trimming *job, int at, nm_curve curve, nm_curve_place place) {
    job->pairs[at] = (nm_int2){curve.first + place.segment, curve.first + point_after(curve, place.segment)};
    job->factors[at] = place.factor;
}

static void place_range(void *data, int begin, int end) {
    const trimming *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        extent kept = job->extents[i];
        int at = job->offsets[i], point = kept.first < curve.size ? kept.first : 0;
        if (is_inside(kept.start))
            place_between(job, at++, curve, kept.start);
        for (int n = 0; n < kept.count; n++, point = point_after(curve, point))
            job->pairs[at++] = (nm_int2){curve.first + point, curve.first + point};
        if (at < job->offsets[i + 1])
            place_between(job, at, curve, kept.end);
    }
}

static nm_bezier segment_of(const trimming *job, nm_curve curve, int segment) {
    return nm_bezier_between(&job->view, curve.first + segment, curve.first + point_after(curve, segment));
}

static void put_cut(const nm_handles *out, int at, nm_bezier head, nm_bezier rest) {
    out->positions[at] = head.end;
    out->left[at] = head.arriving;
    out->right[at] = rest.leaving;
}

// Where all that a loop loses is part of one segment, the handles that point into the gap are that part's.
static void cut_gap(const trimming *job, nm_curve curve, extent kept, int first, int last) {
    bool has_shared_segment = kept.start.segment == kept.end.segment;
    nm_bezier at_start = segment_of(job, curve, kept.start.segment), at_end = segment_of(job, curve, kept.end.segment);
    nm_bezier to_start = nm_bezier_cut(&at_start, kept.start.factor);
    (void)nm_bezier_cut(&at_end, kept.end.factor);
    if (has_shared_segment)
        (void)nm_bezier_cut(&to_start, kept.end.factor / kept.start.factor);
    if (has_shared_segment || !is_inside(kept.start))
        job->handles.left[first] = has_shared_segment ? to_start.arriving : at_end.arriving;
    if (has_shared_segment || !is_inside(kept.end))
        job->handles.right[last] = to_start.leaving;
}

// The types of handle at the end are not the obvious ones, but they are Blender's.
static void cut_end(const trimming *job, nm_curve curve, nm_bezier rest, nm_curve_place end, int last) {
    const nm_handles *out = &job->handles;
    nm_bezier head = nm_bezier_cut(&rest, end.factor);
    put_cut(out, last, head, rest);
    out->right[last - 1] = head.leaving;
    out->right_types[last - 1] = out->left_types[last - 1];
    int next = curve.first + point_after(curve, end.segment);
    out->left_types[last] = job->view.left_types ? job->view.left_types[next] : (int8_t)NM_HANDLE_FREE;
    out->right_types[last] = job->view.right_types ? job->view.right_types[next] : (int8_t)NM_HANDLE_FREE;
}

static void cut_bezier(const trimming *job, int index, nm_curve curve) {
    extent kept = job->extents[index];
    int first = job->offsets[index], last = job->offsets[index + 1] - 1;
    nm_bezier rest = segment_of(job, curve, kept.start.segment);
    if (is_inside(kept.start)) {
        nm_bezier head = nm_bezier_cut(&rest, kept.start.factor);
        put_cut(&job->handles, first, head, rest);
    }
    if (first == last)
        return;
    if (is_inside(kept.start))
        job->handles.left[first + 1] = rest.arriving;
    if (is_inside(kept.end)) {
        nm_curve_place end = kept.end;
        if (kept.count)
            rest = segment_of(job, curve, end.segment);
        else
            end.factor = (end.factor - kept.start.factor) / (1 - kept.start.factor);
        cut_end(job, curve, rest, end, last);
    }
    if (curve.cyclic && last - first >= curve.size)
        cut_gap(job, curve, kept, first, last);
}

static void clear_handles(const nm_handles *out, int begin, int end) {
    for (int i = begin; i < end; i++) {
        out->left[i] = out->right[i] = (nm_float3){0};
        out->left_types[i] = out->right_types[i] = NM_HANDLE_FREE;
    }
}

static void cut_bezier_range(void *data, int begin, int end) {
    const trimming *job = data;
    for (int i = begin; i < end; i++) {
        nm_curve curve = nm_curve_at(&job->view, i);
        if (job->selected[i] && curve.type != NM_BEZIER)
            clear_handles(&job->handles, job->offsets[i], job->offsets[i + 1]);
        else if (job->selected[i] && curve.size > 1)
            cut_bezier(job, i, curve);
    }
}

static nm_curves *with_nurbs_evaluated(nm_ctx *ctx, const nm_curves *curves, const bool *selected) {
    if (!nm_curves_any_is(curves, NM_NURBS))
        return nm_retain(curves);
    nm_curve_view view = nm_curve_view_of(curves);
    NM_AUTO bool *flags = NM_NEW(ctx, bool, curves->size[NM_CURVE]);
    NM_TRY(flags);
    for (int i = 0; i < curves->size[NM_CURVE]; i++)
        flags[i] = selected[i] && view.types[i] == NM_NURBS;
    NM_AUTO_MASK nurbs = {0};
    NM_TRY(nm_mask_from_flags(ctx, &nurbs, flags, curves->size[NM_CURVE], true));
    return nm_resample_evaluated(ctx, curves, &nurbs);
}

static bool open_curves(nm_ctx *ctx, nm_curves *result, const nm_mask *selection) {
    if (selection->count == result->size[NM_CURVE])
        nm_attribute_remove(result, "cyclic");
    if (!nm_attribute_find(result, "cyclic"))
        return true;
    bool *cyclic = nm_attribute_edit(ctx, result, "cyclic", NM_CURVE, NM_BOOL);
    return cyclic && nm_copy_masked(ctx, cyclic, NM_BOOL, (nm_column){&(bool){false}, 0}, selection);
}

// Beside NURBS that are left, Blender gives trimmed curves a weight of zero.
static bool clear_weights(nm_ctx *ctx, nm_curves *result, const nm_mask *selection) {
    if (!nm_curves_any_is(result, NM_NURBS))
        return true;
    float *weights = nm_attribute_edit(ctx, result, "nurbs_weight", NM_POINT, NM_FLOAT);
    for (int i = 0; weights && i < selection->count; i++) {
        const int32_t *offsets = result->offsets + nm_mask_at(selection, i);
        memset(weights + offsets[0], 0, (size_t)(offsets[1] - offsets[0]) * sizeof *weights);
    }
    return weights;
}

static nm_curves *trim(nm_ctx *ctx, const nm_curves *curves, trimming job) {
    int count = curves->size[NM_CURVE];
    job.view = nm_curve_view_of(curves);
    NM_AUTO const int32_t *evaluated_offsets = job.evaluated_offsets = nm_evaluated_offsets(ctx, curves);
    NM_AUTO const float *lengths = job.lengths = nm_evaluated_lengths(ctx, curves);
    NM_AUTO extent *extents = job.extents = NM_NEW(ctx, extent, count);
    NM_AUTO int32_t *offsets = job.offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(evaluated_offsets && lengths && extents && offsets && nm_for_each_curve(ctx, curves, measure_range, &job));

    NM_AUTO nm_curves *result = nm_curves_resized(ctx, curves, offsets);
    NM_TRY(result);
    NM_AUTO nm_int2 *pairs = job.pairs = NM_NEW(ctx, nm_int2, result->size[NM_POINT]);
    NM_AUTO float *factors = job.factors = NM_NEW(ctx, float, result->size[NM_POINT]);
    NM_TRY(pairs && factors && nm_for_each_curve(ctx, result, place_range, &job));
    NM_EACH_ATTRIBUTE (attribute, curves)
        NM_TRY(attribute->domain != NM_POINT ||
               nm_blend_curve_attribute(ctx, result, curves, attribute, (nm_point_origins){pairs, factors, true}));
    NM_TRY(nm_curves_keep_knots(ctx, result, curves));
    if (nm_has_handles(&job.view) && nm_curves_any_is(curves, NM_BEZIER))
        NM_TRY(nm_handles_edit(ctx, &job.handles, result) && nm_for_each_curve(ctx, result, cut_bezier_range, &job));
    return NM_TAKE(result);
}

nm_curves *nm_trim_curves(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection, nm_column starts,
                          nm_column ends, bool are_factors) {
    if (selection->count == 0)
        return nm_retain(curves);
    NM_AUTO const bool *selected = nm_curve_flags(ctx, curves, selection);
    NM_AUTO nm_curves *source = selected ? with_nurbs_evaluated(ctx, curves, selected) : NULL;
    NM_TRY(source);
    NM_AUTO nm_curves *result =
        trim(ctx, source, (trimming){.selected = selected, .starts = starts, .ends = ends, .are_factors = are_factors});
    NM_TRY(result && open_curves(ctx, result, selection) && clear_weights(ctx, result, selection));
    nm_curves_drop_unused(result);
    return NM_TAKE(result);
}
