#include "core/kernels/color_ramp.h"

#include "core/base/simd_math.h"
#include "core/fields/lanes.h"
#include "core/kernels/color.h"
#include "core/nodes/node.h"

static const nm_setting settings[] = {{"color_ramp", NM_OPAQUE}};
static const nm_socket inputs[] = {{"Fac", NM_FLOAT, {.f = 0.5f}, .label = "Factor"}};
enum { OUT_COLOR, OUT_ALPHA };
static const nm_socket outputs[] = {[OUT_COLOR] = {"Color", NM_COLOR}, [OUT_ALPHA] = {"Alpha", NM_FLOAT}};

// Past the ends, the nearest stop's.
NM_INLINE nm_vf at_stops(const nm_color_ramp *ramp, const float *values, nm_vi stops) {
    stops = nm_vi_select(stops < ramp->count, stops & (stops > 0), nm_vi_splat(ramp->count - 1));
    nm_vf picked;
    for (int lane = 0; lane < NM_WIDTH; lane++)
        picked[lane] = values[stops[lane]];
    return picked;
}

// Where a factor lies: before the stop `next`, by this fraction of the way back to the one before that.
typedef struct place {
    nm_vi next;
    nm_vf back;
} place;

// The stretches outside the stops run to 0 and to 1.
NM_INLINE place locate(const nm_color_ramp *ramp, nm_vf factor) {
    nm_vi next = {0};
    for (int stop = 0; stop < ramp->count; stop++)
        next -= ~(ramp->positions[stop] > factor);
    nm_vi is_after = next == ramp->count;
    nm_vf left = nm_vf_keep(next > 0, at_stops(ramp, ramp->positions, next - 1));
    nm_vf right = nm_vf_select(is_after, nm_vf_splat(1), at_stops(ramp, ramp->positions, next));
    return (place){
        next, nm_vf_select(left != right, (factor - right) / (left - right), nm_vf_keep(is_after, nm_vf_splat(1)))};
}

// For the four stops around a place, from the right.
NM_INLINE void spline_weights(nm_vf *weights, nm_vf t, nm_ramp_interpolation kind) {
    const float tension = 0.71f;
    nm_vf t2 = t * t, t3 = t2 * t;
    if (kind == NM_RAMP_CARDINAL) {
        weights[0] = -tension * t3 + 2 * tension * t2 - tension * t;
        weights[1] = (2 - tension) * t3 + (tension - 3) * t2 + 1;
        weights[2] = (tension - 2) * t3 + (3 - 2 * tension) * t2 + tension * t;
        weights[3] = tension * t3 - tension * t2;
    } else {
        weights[0] = 0.5f * t2 - t3 / 6 - 0.5f * t + 1.f / 6;
        weights[1] = 0.5f * t3 - t2 + 2.f / 3;
        weights[2] = -0.5f * t3 + 0.5f * t2 + 0.5f * t + 1.f / 6;
        weights[3] = t3 / 6;
    }
}

static void along_spline(nm_vf *rgba, const nm_color_ramp *ramp, place where) {
    nm_vf weights[4];
    spline_weights(weights, nm_vf_clamp(where.back, 0, 1), ramp->interpolation);
    for (int channel = 0; channel < 4; channel++) {
        nm_vf sum = {0};
        for (int stop = 3; stop >= 0; stop--)
            sum += weights[stop] * at_stops(ramp, ramp->channels[channel], where.next + 1 - stop);
        // The sign that arithmetic leaves on NaN varies with the vector width.
        rgba[channel] = nm_vf_select(sum <= INFINITY, nm_vf_clamp(sum, 0, 1), nm_vf_splat(NAN));
    }
}

NM_INLINE nm_vf within_turn(nm_vf hue) {
    return nm_vf_select(hue < 1, hue, hue - 1);
}

// One of the two is taken a turn further where the path crosses red.
static nm_vf mix_hues(nm_vf right, nm_vf left, nm_vf back, nm_hue_path path) {
    right = within_turn(right);
    left = within_turn(left);
    nm_vf rise = left - right;
    nm_vi turn_right = {0}, turn_left = {0};
    if (path == NM_HUE_NEAR) {
        turn_right = rise > 0.5f;
        turn_left = rise < -0.5f;
    } else if (path == NM_HUE_FAR) {
        turn_right = (rise >= 0) & (rise < 0.5f);
        turn_left = (rise < 0) & (rise > -0.5f);
    } else if (path == NM_HUE_CLOCKWISE) {
        turn_right = rise > 0;
    } else {
        turn_left = rise < 0;
    }
    nm_vf hue = nm_vf_lerp(nm_vf_select(turn_right, right + 1, right), nm_vf_select(turn_left, left + 1, left), back);
    return nm_vf_select(turn_right | turn_left, within_turn(hue), hue);
}

static nm_vf3 mix_by_hue(const nm_color_ramp *ramp, const nm_vf *right, const nm_vf *left, nm_vf back) {
    bool is_hsv = ramp->color_mode == NM_RAMP_HSV;
    nm_vf3 (*from_rgb)(nm_vf3) = is_hsv ? NM_FOR_ISA(nm_rgb_to_hsv) : NM_FOR_ISA(nm_rgb_to_hsl);
    nm_vf3 a = from_rgb((nm_vf3){right[0], right[1], right[2]}), b = from_rgb((nm_vf3){left[0], left[1], left[2]});
    nm_vf3 mixed = {mix_hues(a.x, b.x, back, ramp->hue_path), nm_vf_lerp(a.y, b.y, back), nm_vf_lerp(a.z, b.z, back)};
    return is_hsv ? NM_FOR_ISA(nm_hsv_to_rgb)(mixed) : NM_FOR_ISA(nm_hsl_to_rgb)(mixed);
}

static void between_stops(nm_vf *rgba, const nm_color_ramp *ramp, place where, nm_vf factor) {
    nm_vf back = where.back, right[4], left[4];
    if (ramp->interpolation == NM_RAMP_EASE)
        back = 3 * (back * back) - 2 * (back * back) * back;
    nm_vi is_before = factor <= ramp->positions[0];
    nm_vi is_flat = is_before | (where.next == ramp->count);
    if (ramp->interpolation == NM_RAMP_CONSTANT || ramp->count == 1)
        is_flat = nm_vi_splat(-1);
    for (int channel = 0; channel < 4; channel++) {
        right[channel] = at_stops(ramp, ramp->channels[channel], where.next);
        left[channel] = at_stops(ramp, ramp->channels[channel], (where.next - 1) & ~is_before);
        rgba[channel] = nm_vf_lerp(right[channel], left[channel], back);
    }
    if (ramp->color_mode != NM_RAMP_RGB) {
        nm_vf3 rgb = mix_by_hue(ramp, right, left, back);
        rgba[0] = rgb.x;
        rgba[1] = rgb.y;
        rgba[2] = rgb.z;
    }
    for (int channel = 0; channel < 4; channel++)
        rgba[channel] = nm_vf_select(is_flat, left[channel], rgba[channel]);
}

static void sample(const nm_batch *batch) {
    const nm_color_ramp *ramp = batch->settings[0].as.block;
    bool is_spline = ramp->interpolation == NM_RAMP_CARDINAL || ramp->interpolation == NM_RAMP_B_SPLINE;
    NM_EACH_VECTOR (i, batch) {
        nm_vf factor = nm_load_vf(batch, 0, i), rgba[4];
        if (is_spline && ramp->count > 1)
            along_spline(rgba, ramp, locate(ramp, factor));
        else
            between_stops(rgba, ramp, locate(ramp, factor), factor);
        for (int channel = 0; channel < 4; channel++)
            nm_store_lane(batch, OUT_COLOR, channel, i, rgba[channel]);
        nm_store_vf(batch, OUT_ALPHA, i, rgba[3]);
    }
}

NM_NODE(ShaderNodeValToRGB, .label = "Color Ramp", .description = "Maps a number to a colour of a gradient.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = sample);
