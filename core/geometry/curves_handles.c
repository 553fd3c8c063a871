// The positions of the Bézier handles that follow their neighbours.
#include "core/base/parallel.h"
#include "core/geometry/attributes.h"
#include "core/geometry/splines.h"

// At this ratio of chord to handle, four points on a square come closest to a circle.
static const float CHORD_PER_HANDLE = 2.5614f;
// An automatic handle reaches as if its segment were at most this many times as long as the other.
static const float MAX_CHORD_RATIO = 5;

typedef struct handle_update {
    nm_ctx *ctx;
    nm_curve_view view;
    nm_float3 *left, *right;
} handle_update;

static float chord_length(nm_float3 chord) {
    float length = nm_length(chord);
    return length == 0 ? 1 : length;
}

NM_INLINE void place_automatic(const handle_update *job, int point, nm_float3 before, nm_float3 after) {
    nm_float3 position = job->view.positions[point];
    nm_float3 behind = nm_sub(position, before), ahead = nm_sub(after, position);
    float behind_length = chord_length(behind), ahead_length = chord_length(ahead);
    nm_float3 direction = nm_add(nm_divide(ahead, ahead_length), nm_divide(behind, behind_length));
    float divisor = nm_length(direction) * CHORD_PER_HANDLE;
    if (divisor == 0)
        return;
    if (job->view.left_types[point] == NM_HANDLE_AUTO) {
        float reach = NM_MIN(behind_length, ahead_length * MAX_CHORD_RATIO);
        job->left[point] = nm_sub(position, nm_scale(direction, reach / divisor));
    }
    if (job->view.right_types[point] == NM_HANDLE_AUTO) {
        float reach = NM_MIN(ahead_length, behind_length * MAX_CHORD_RATIO);
        job->right[point] = nm_add(position, nm_scale(direction, reach / divisor));
    }
}

NM_INLINE void place_handles(const handle_update *job, int point, nm_float3 before, nm_float3 after) {
    nm_float3 position = job->view.positions[point];
    nm_handle_type left = (uint8_t)job->view.left_types[point], right = (uint8_t)job->view.right_types[point];
    if (left == NM_HANDLE_AUTO || right == NM_HANDLE_AUTO)
        place_automatic(job, point, before, after);
    if (left == NM_HANDLE_VECTOR)
        job->left[point] = nm_lerp(position, before, 1.0f / 3);
    if (right == NM_HANDLE_VECTOR)
        job->right[point] = nm_lerp(position, after, 1.0f / 3);
    if (left == NM_HANDLE_ALIGN && right != NM_HANDLE_ALIGN)
        job->left[point] = nm_aligned_handle(job->left[point], position, job->right[point]);
    if (right == NM_HANDLE_ALIGN && left != NM_HANDLE_ALIGN)
        job->right[point] = nm_aligned_handle(job->right[point], position, job->left[point]);
}

// An open curve goes on past its end as the mirror image of its last chord.
static nm_float3 beyond(nm_float3 end, nm_float3 neighbour) {
    return nm_sub(nm_scale(end, 2), neighbour);
}

static void update_range(void *data, int begin, int end) {
    const handle_update own = *(const handle_update *)data, *job = &own; // which no store can change
    for (int index = begin; index < end; index++) {
        nm_curve curve = nm_curve_at(&job->view, index);
        if (curve.type != NM_BEZIER || curve.size < 2)
            continue;
        const nm_float3 *points = job->view.positions + curve.first;
        int last = curve.size - 1;
        nm_float3 before_first = curve.cyclic ? points[last] : beyond(points[0], points[1]);
        nm_float3 after_last = curve.cyclic ? points[0] : beyond(points[last], points[last - 1]);
        for (int i = 0; i <= last && nm_poll_at(job->ctx, curve.first + i); i++)
            place_handles(job, curve.first + i, i ? points[i - 1] : before_first,
                          i < last ? points[i + 1] : after_last);
    }
}

bool nm_curves_update_handles(nm_ctx *ctx, nm_curves *curves) {
    handle_update job = {ctx, nm_curve_view_of(curves)};
    const nm_curve_view *view = &job.view;
    if (!view->left_handles || !view->right_handles || !nm_curves_any_is(curves, NM_BEZIER))
        return true;
    if (!view->left_types && !view->right_types)
        return true;
    int count = curves->size[NM_CURVE], points = curves->size[NM_POINT];
    NM_AUTO int8_t *all_free = NULL;
    if (!view->left_types || !view->right_types) {
        NM_TRY(all_free = NM_NEW_ZEROED(ctx, int8_t, points));
        *(view->left_types ? &job.view.right_types : &job.view.left_types) = all_free;
    }
    NM_TRY(job.left = nm_attribute_edit(ctx, curves, "handle_left", NM_POINT, NM_VECTOR));
    NM_TRY(job.right = nm_attribute_edit(ctx, curves, "handle_right", NM_POINT, NM_VECTOR));
    return nm_parallel_for(ctx, count, nm_curve_grain(count, points), update_range, &job);
}
