#include "core/kernels/color.h"

#include "core/base/simd_linear.h"
#include "core/base/simd_math.h"

NM_INLINE void swap_where(nm_vi mask, nm_vf *a, nm_vf *b) {
    nm_vf first = *a;
    *a = nm_vf_select(mask, *b, first);
    *b = nm_vf_select(mask, first, *b);
}

// Sam Hocevar's method: sort the channels, and keep track of which sixth of the circle that implies.
nm_vf3 NM_FOR_ISA(nm_rgb_to_hsv)(nm_vf3 rgb) {
    nm_vf most = rgb.x, middle = rgb.y, last = rgb.z;
    nm_vi swapped = middle < last;
    swap_where(swapped, &middle, &last);
    nm_vf offset = nm_vf_keep(swapped, nm_vf_splat(-1));
    swapped = most < middle;
    swap_where(swapped, &most, &middle);
    offset = nm_vf_select(swapped, -2.f / 6 - offset, offset);
    nm_vf chroma = most - nm_vf_select(swapped, nm_vf_min(last, middle), last);
    return (nm_vf3){nm_vf_abs(offset + (middle - last) / (6 * chroma + 1e-20f)), chroma / (most + 1e-20f), most};
}

nm_vf3 NM_FOR_ISA(nm_rgb_to_hsl)(nm_vf3 rgb) {
    nm_vf most = nm_vf_max(nm_vf_max(rgb.x, rgb.y), rgb.z), least = nm_vf_min(nm_vf_min(rgb.x, rgb.y), rgb.z);
    nm_vf chroma = most - least, lightness = nm_vf_min((most + least) / 2, nm_vf_splat(1));
    nm_vf saturation = chroma / nm_vf_select(lightness > 0.5f, 2 - most - least, most + least);
    nm_vf sixths = nm_vf_select(most == rgb.y, (rgb.z - rgb.x) / chroma + 2, (rgb.x - rgb.y) / chroma + 4);
    sixths = nm_vf_select(most == rgb.x, (rgb.y - rgb.z) / chroma + nm_vf_keep(rgb.y < rgb.z, nm_vf_splat(6)), sixths);
    return (nm_vf3){nm_vf_keep(most != least, sixths / 6), nm_vf_keep(most != least, saturation), lightness};
}

NM_INLINE nm_vf3 pure_color(nm_vf hue) {
    return (nm_vf3){nm_vf_clamp(nm_vf_abs(hue * 6 - 3) - 1, 0, 1), nm_vf_clamp(2 - nm_vf_abs(hue * 6 - 2), 0, 1),
                    nm_vf_clamp(2 - nm_vf_abs(hue * 6 - 4), 0, 1)};
}

nm_vf3 NM_FOR_ISA(nm_hsv_to_rgb)(nm_vf3 hsv) {
    nm_vf3 pure = pure_color(hsv.x);
    nm_vf3 paled = {(pure.x - 1) * hsv.y + 1, (pure.y - 1) * hsv.y + 1, (pure.z - 1) * hsv.y + 1};
    return nm_vf3_scale(paled, hsv.z);
}

nm_vf3 NM_FOR_ISA(nm_hsl_to_rgb)(nm_vf3 hsl) {
    nm_vf3 pure = pure_color(hsl.x);
    nm_vf chroma = (1 - nm_vf_abs(2 * hsl.z - 1)) * hsl.y;
    return (nm_vf3){(pure.x - 0.5f) * chroma + hsl.z, (pure.y - 0.5f) * chroma + hsl.z,
                    (pure.z - 0.5f) * chroma + hsl.z};
}

NM_INLINE nm_vf burn(nm_vf base, nm_vf top, nm_vf factor) {
    nm_vf divisor = (1 - factor) + factor * top;
    return nm_vf_keep(~(divisor <= 0), nm_vf_clamp(1 - (1 - base) / divisor, 0, 1));
}

NM_INLINE nm_vf dodge(nm_vf base, nm_vf top, nm_vf factor) {
    nm_vf divisor = 1 - factor * top, one = nm_vf_splat(1);
    return nm_vf_select(base != 0, nm_vf_select(divisor <= 0, one, nm_vf_min(base / divisor, one)), base);
}

NM_INLINE nm_vf blend_channel(nm_blend_mode mode, nm_vf base, nm_vf top, nm_vf factor) {
    nm_vf rest = 1 - factor;
    switch (mode) {
    case NM_BLEND_DARKEN:
        return nm_vf_lerp(base, nm_vf_min(top, base), factor);
    case NM_BLEND_MULTIPLY:
        return base * (rest + factor * top);
    case NM_BLEND_BURN:
        return burn(base, top, factor);
    case NM_BLEND_LIGHTEN:
        return nm_vf_lerp(base, nm_vf_max(top, base), factor);
    case NM_BLEND_SCREEN:
        return 1 - (rest + factor * (1 - top)) * (1 - base);
    case NM_BLEND_DODGE:
        return dodge(base, top, factor);
    case NM_BLEND_ADD:
        return base + factor * top;
    case NM_BLEND_OVERLAY:
        return nm_vf_select(base < 0.5f, base * (rest + 2 * factor * top),
                            1 - (rest + 2 * factor * (1 - top)) * (1 - base));
    case NM_BLEND_SOFT_LIGHT:
        return nm_vf_lerp(base, (1 - base) * top * base + base * (1 - (1 - top) * (1 - base)), factor);
    case NM_BLEND_LINEAR_LIGHT:
        return base + factor * nm_vf_select(top > 0.5f, 2 * (top - 0.5f), 2 * top - 1);
    case NM_BLEND_DIFFERENCE:
        return nm_vf_lerp(base, nm_vf_abs(base - top), factor);
    case NM_BLEND_EXCLUSION:
        return nm_vf_max(nm_vf_splat(0), nm_vf_lerp(base, base + top - 2 * base * top, factor));
    case NM_BLEND_SUBTRACT:
        return base - factor * top;
    case NM_BLEND_DIVIDE:
        return nm_vf_select(top != 0, rest * base + factor * base / top, base);
    default:
        return nm_vf_lerp(base, top, factor);
    }
}

// Grey has no hue to give, and none to saturate.
static nm_vf3 blend_hsv(nm_blend_mode mode, nm_vf3 base, nm_vf3 top, nm_vf factor) {
    nm_vf3 hsv = NM_FOR_ISA(nm_rgb_to_hsv)(base), top_hsv = NM_FOR_ISA(nm_rgb_to_hsv)(top);
    if (mode == NM_BLEND_VALUE)
        return NM_FOR_ISA(nm_hsv_to_rgb)((nm_vf3){hsv.x, hsv.y, nm_vf_lerp(hsv.z, top_hsv.z, factor)});
    if (mode == NM_BLEND_SATURATION) {
        nm_vf3 saturated = NM_FOR_ISA(nm_hsv_to_rgb)((nm_vf3){hsv.x, nm_vf_lerp(hsv.y, top_hsv.y, factor), hsv.z});
        return nm_vf3_select(hsv.y != 0, saturated, base);
    }
    nm_vf3 tinted = NM_FOR_ISA(nm_hsv_to_rgb)((nm_vf3){top_hsv.x, mode == NM_BLEND_COLOR ? top_hsv.y : hsv.y, hsv.z});
    return nm_vf3_select(top_hsv.y != 0, nm_vf3_add(nm_vf3_scale(base, 1 - factor), nm_vf3_scale(tinted, factor)),
                         base);
}

nm_vf3 NM_FOR_ISA(nm_blend)(nm_blend_mode mode, nm_vf3 base, nm_vf3 top, nm_vf factor) {
    if (mode >= NM_BLEND_HUE)
        return blend_hsv(mode, base, top, factor);
    return (nm_vf3){blend_channel(mode, base.x, top.x, factor), blend_channel(mode, base.y, top.y, factor),
                    blend_channel(mode, base.z, top.z, factor)};
}
