#include "core/kernels/picture.h"

typedef float color __attribute__((vector_size(16), aligned(4)));

enum { OUTSIDE = -1, MOST_TAPS = 4 };

// The pixels that count along one axis.
typedef struct taps {
    int places[MOST_TAPS];
    float weights[MOST_TAPS];
} taps;

// As Blender's: a negative whole number goes one further down, and what no integer holds wraps around.
NM_INLINE int cell_of(float x) {
    return (fabsf(x) < 0x1p31f ? (int)x : INT32_MIN) - (x < 0);
}

NM_INLINE int extend(int place, int size, nm_extension extension) {
    if (place >= 0 && place < size)
        return place;
    switch (extension) {
    case NM_EXTENSION_REPEAT:
        return (place % size + size) % size;
    case NM_EXTENSION_EXTEND:
        return place < 0 ? 0 : size - 1;
    case NM_EXTENSION_MIRROR:
        place = (place < 0 ? ~place : place) % (2 * size);
        return place < size ? place : 2 * size - 1 - place;
    default:
        return OUTSIDE;
    }
}

NM_INLINE taps taps_of(float coordinate, int size, int count, nm_extension extension) {
    float x = coordinate * (float)size - (count > 1 ? 0.5f : 0);
    int cell = cell_of(x);
    float t = x - (float)cell;
    taps out = {.weights = {count > 1 ? 1 - t : 1, t}};
    if (count == MOST_TAPS) { // a uniform B-spline
        float s = 1 - t;
        out = (taps){.weights = {s * s * s / 6, (0.5f * t - 1) * t * t + 2.f / 3, (0.5f * s - 1) * s * s + 2.f / 3,
                                 t * t * t / 6}};
        cell--;
    }
    // Blender's closest pixel is clipped one late.
    if (count == 1 && extension == NM_EXTENSION_CLIP && cell == size)
        cell--;
    for (int i = 0; i < count; i++)
        out.places[i] = extend(cell + i, size, extension);
    return out;
}

NM_INLINE color pixel_at(const nm_picture *picture, int x, int y, bool premultiplies) {
    if (x == OUTSIDE || y == OUTSIDE)
        return (color){0};
    int index = y * picture->width + x;
    if (picture->is_deep)
        return ((const color *)picture->pixels)[index];
    nm_byte_color pixel = ((const nm_byte_color *)picture->pixels)[index];
    float alpha = (float)pixel.a * (1.f / 255), factor = premultiplies ? alpha : 1;
    return (color){picture->levels[pixel.r], picture->levels[pixel.g], picture->levels[pixel.b], alpha} *
           (color){factor, factor, factor, 1};
}

NM_INLINE color filter(const nm_picture *picture, float u, float v, int count, nm_extension extension) {
    bool premultiplies = picture->color_space != NM_NON_COLOR && picture->alpha_mode <= NM_ALPHA_PREMULTIPLIED;
    taps across = taps_of(u, picture->width, count, extension), up = taps_of(v, picture->height, count, extension);
    color sum = {0};
    for (int y = 0; y < count; y++)
        for (int x = 0; x < count; x++)
            sum +=
                pixel_at(picture, across.places[x], up.places[y], premultiplies) * (across.weights[x] * up.weights[y]);
    return sum;
}

nm_float4 nm_picture_sample(const nm_picture *picture, float u, float v, nm_interpolation interpolation,
                            nm_extension extension) {
    color sum = interpolation == NM_CLOSEST_PIXEL   ? filter(picture, u, v, 1, extension)
                : interpolation == NM_LINEAR_PIXELS ? filter(picture, u, v, 2, extension)
                                                    : filter(picture, u, v, MOST_TAPS, extension);
    bool has_color = picture->color_space != NM_NON_COLOR;
    // Blender multiplies a straight picture by its alpha once more.
    float factor = has_color && picture->alpha_mode == NM_ALPHA_STRAIGHT ? sum[3] : 1;
    return (nm_float4){sum[0] * factor, sum[1] * factor, sum[2] * factor,
                       has_color && picture->alpha_mode == NM_ALPHA_IGNORED ? 1 : sum[3]};
}
