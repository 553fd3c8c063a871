#include "core/base/simd.h"
#include "core/kernels/picture.h"

enum { MOST_TAPS = 4 };

// The pixels that count along one axis. A clipped one has a place, but is not `inside`.
typedef struct taps {
    nm_vi places[MOST_TAPS], inside[MOST_TAPS];
    nm_vf weights[MOST_TAPS];
} taps;

NM_INLINE nm_vf gather(const void *words, nm_vi indices) {
#if NM_WIDTH == 16
    return _mm512_i32gather_ps((__m512i)indices, words, 4);
#elif NM_WIDTH == 8
    return _mm256_i32gather_ps(words, (__m256i)indices, 4);
#else
    const int32_t *at = words;
    return (nm_vf)(nm_vi){at[indices[0]], at[indices[1]], at[indices[2]], at[indices[3]]};
#endif
}

// Never negative. There is no vector division of integers, and that of doubles is exact enough.
NM_INLINE nm_vi modulo(nm_vi a, int size) {
    nm_vi rest = a - __builtin_convertvector(__builtin_convertvector(a, nm_vd) / size, nm_vi) * size;
    return rest + (size & (rest < 0));
}

NM_INLINE nm_vi extend(nm_vi place, int size, nm_extension extension) {
    if (extension == NM_EXTENSION_REPEAT)
        return modulo(place, size);
    if (extension != NM_EXTENSION_MIRROR)
        return nm_vi_select(place < size, place & (place > 0), nm_vi_splat(size - 1));
    place = modulo(place, 2 * size);
    return nm_vi_select(place < size, place, 2 * size - 1 - place);
}

NM_INLINE void find_taps(taps *out, nm_vf coordinate, int size, int count, nm_extension extension) {
    nm_vf x = coordinate * (float)size - (count > 1 ? 0.5f : 0);
    // As in Blender, a negative whole number goes one further down.
    nm_vi cell = nm_vi_from_float(x) + (x < 0);
    nm_vf t = x - nm_vf_from_int(cell), s = 1 - t;
    out->weights[0] = count > 1 ? s : nm_vf_splat(1);
    out->weights[1] = t;
    if (count == MOST_TAPS) { // a uniform B-spline
        out->weights[0] = s * s * s * (1.f / 6);
        out->weights[1] = (0.5f * t - 1) * t * t + 2.f / 3;
        out->weights[2] = (0.5f * s - 1) * s * s + 2.f / 3;
        out->weights[3] = t * t * t * (1.f / 6);
        cell -= 1;
    }
    // Blender's closest pixel is clipped one late.
    int end = size + (count == 1);
    for (int i = 0; i < count; i++, cell += 1) {
        nm_vi inside = (cell >= 0) & (cell < end);
        out->inside[i] = extension == NM_EXTENSION_CLIP ? inside : nm_vi_splat(-1);
        out->places[i] = nm_vi_any((cell < 0) | (cell >= size)) ? extend(cell, size, extension) : cell;
    }
}

NM_INLINE void fetch(nm_vf *color, const nm_picture *picture, nm_vi index) {
    if (picture->is_deep) {
        for (int channel = 0; channel < 4; channel++)
            color[channel] = gather(picture->pixels, index * 4 + channel);
        return;
    }
    bool premultiplies = picture->color_space != NM_NON_COLOR && picture->alpha_mode <= NM_ALPHA_PREMULTIPLIED;
    nm_vi bytes = (nm_vi)gather(picture->pixels, index);
    color[3] = nm_vf_from_int(bytes >> 24 & UINT8_MAX) * (1.f / UINT8_MAX);
    for (int channel = 0; channel < 3; channel++, bytes >>= 8) {
        color[channel] = picture->color_space == NM_SRGB ? gather(picture->srgb_levels, bytes & UINT8_MAX)
                                                         : nm_vf_from_int(bytes & UINT8_MAX) * (1.f / UINT8_MAX);
        color[channel] *= premultiplies ? color[3] : nm_vf_splat(1);
    }
}

static void filter(nm_vf *sum, const nm_picture *picture, nm_vf u, nm_vf v, int count, nm_extension extension) {
    taps across, up;
    find_taps(&across, u, picture->width, count, extension);
    find_taps(&up, v, picture->height, count, extension);
    for (int y = 0; y < count; y++) {
        for (int x = 0; x < count; x++) {
            nm_vf color[4], weight = across.weights[x] * up.weights[y];
            fetch(color, picture, up.places[y] * picture->width + across.places[x]);
            for (int channel = 0; channel < 4; channel++)
                sum[channel] += nm_vf_keep(across.inside[x] & up.inside[y], color[channel]) * weight;
        }
    }
}

void NM_FOR_ISA(nm_picture_sample)(float *const *color, const nm_picture *picture, const float *const *points,
                                   int count, nm_interpolation interpolation, nm_extension extension) {
    static const int tap_counts[] = {[NM_CLOSEST_PIXEL] = 1, [NM_LINEAR_PIXELS] = 2, [NM_CUBIC_PIXELS] = MOST_TAPS};
    nm_alpha_mode mode = picture->color_space == NM_NON_COLOR ? NM_ALPHA_PACKED : picture->alpha_mode;
    for (int i = 0; i < count; i += NM_WIDTH) {
        nm_vf sum[4] = {0};
        filter(sum, picture, *(const nm_vf *)(points[0] + i), *(const nm_vf *)(points[1] + i),
               tap_counts[interpolation], extension);
        // Blender multiplies a straight picture by its alpha once more.
        for (int channel = 0; channel < 3; channel++)
            *(nm_vf *)(color[channel] + i) = mode == NM_ALPHA_STRAIGHT ? sum[channel] * sum[3] : sum[channel];
        *(nm_vf *)(color[3] + i) = mode == NM_ALPHA_IGNORED ? nm_vf_splat(1) : sum[3];
    }
}
