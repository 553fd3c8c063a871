#include "core/kernels/picture.h"

#include "core/base/inflate.h"
#include "core/base/limits.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"

#include <string.h>

bool nm_picture_damaged(nm_ctx *ctx, const nm_picture *picture, const char *cause) {
    return nm_fail(ctx, NM_INVALID_ASSET, "This %s picture cannot be read: %s.", picture->format->name, cause);
}

bool nm_picture_set_size(nm_ctx *ctx, nm_picture *picture, uint32_t width, uint32_t height, nm_bytes file,
                         double least_bytes) {
    if (width == 0 || height == 0)
        return nm_picture_damaged(ctx, picture, "it has no pixels");
    if (least_bytes > (double)file.size)
        return nm_fail(ctx, NM_INVALID_ASSET,
                       "This %s picture claims %u by %u pixels, which its %zu bytes cannot hold.",
                       picture->format->name, width, height, file.size);
    bool is_too_long = !nm_allows(ctx, NM_LIMIT_PICTURE_SIDE, NM_MAX(width, height));
    if (is_too_long || !nm_allows(ctx, NM_LIMIT_PICTURE, (int64_t)width * height))
        return nm_refuse(ctx, is_too_long ? NM_LIMIT_PICTURE_SIDE : NM_LIMIT_PICTURE, "The picture is %u by %u pixels.",
                         width, height);
    picture->width = (int)width;
    picture->height = (int)height;
    return true;
}

static bool read_float_pixels(nm_ctx *ctx, nm_picture *picture, nm_bytes file) {
    struct {
        char signature[4];
        uint32_t width, height, has_alpha;
    } header;
    if (file.size < sizeof header)
        return nm_picture_damaged(ctx, picture, "the file ends inside its header");
    memcpy(&header, file.data, sizeof header);
    double size = (double)header.width * header.height * sizeof(nm_float4);
    NM_TRY(nm_picture_set_size(ctx, picture, header.width, header.height, file, size / NM_DEFLATE_RATIO));
    picture->has_alpha = header.has_alpha != 0;
    picture->is_deep = true;
    if (!picture->pixels)
        return true;
    nm_inflation job = {file.data + sizeof header, file.size - sizeof header, picture->pixels, (size_t)size};
    NM_TRY(nm_inflate(ctx, &job));
    return job.result == LIBDEFLATE_SUCCESS ||
           nm_picture_damaged(ctx, picture,
                              job.result == LIBDEFLATE_BAD_DATA
                                  ? "its zlib stream is damaged or cut short"
                                  : "it holds another number of pixels than its header says");
}

const nm_picture_format nm_float_pixels_format = {"float", "application/octet-stream", "NMPX", true, read_float_pixels};

const nm_picture_format *nm_picture_format_of(nm_bytes file) {
    static const nm_picture_format *const formats[] = {&nm_png_format, &nm_jpeg_format, &nm_float_pixels_format};
    for (int i = 0; i < NM_COUNT_OF(formats); i++) {
        size_t length = strlen(formats[i]->signature);
        if (file.size >= length && memcmp(file.data, formats[i]->signature, length) == 0)
            return formats[i];
    }
    return NULL;
}

static void destroy_picture(void *block) {
    nm_release(((nm_picture *)block)->pixels);
}

nm_picture *nm_picture_open(nm_ctx *ctx, nm_bytes file, nm_color_space color_space, nm_alpha_mode alpha_mode) {
    const nm_picture_format *format = nm_picture_format_of(file);
    NM_TRY(format || nm_fail(ctx, NM_INVALID_ASSET, "This is not a PNG, a JPEG or float pixels. Convert it to PNG."));
    NM_AUTO nm_picture *picture = nm_alloc_object(ctx, sizeof *picture, destroy_picture);
    NM_TRY(picture);
    *picture = (nm_picture){format, .color_space = color_space, .alpha_mode = alpha_mode};
    NM_TRY(format->read(ctx, picture, file));
    return NM_TAKE(picture);
}

static float polynomial(const float *coefficients, int count, float x) {
    float sum = 0;
    while (count > 0)
        sum = sum * x + coefficients[--count];
    return sum;
}

// Blender takes the power through polynomials for log2 and exp2, so that white is 1.000024. These are fitted to its
// answers for 16-bit values, and meet them within 2e-6 where the exact power is 2.4e-5 away.
static float linear_from_srgb(float value) {
    static const float logarithm[] = {-2.8003816f, 5.0917712f, -3.5508748f, 1.6312041f, -0.41658221f, 0.044876072f};
    static const float exponential[] = {1.0000026f, 0.69300415f, 0.24144089f, 0.052015017f, 0.013532012f};
    if (value <= 0.0392857f)
        return value / 12.92321f;
    int exponent = 0;
    float mantissa = 2 * frexpf((value + 0.055f) / 1.055f, &exponent);
    float power = 2.4f * (polynomial(logarithm, NM_COUNT_OF(logarithm), mantissa) + (float)(exponent - 1));
    return ldexpf(polynomial(exponential, NM_COUNT_OF(exponential), power - floorf(power)), (int)floorf(power));
}

static void make_deep_linear(void *data, int begin, int end) {
    const nm_picture *picture = data;
    nm_alpha_mode mode = picture->alpha_mode;
    for (int i = begin; i < end; i++) {
        float *pixel = &((nm_float4 *)picture->pixels)[i].x;
        float divisor = mode == NM_ALPHA_PREMULTIPLIED && pixel[3] > 0 ? pixel[3] : 1;
        float factor = mode == NM_ALPHA_STRAIGHT ? pixel[3] : divisor;
        for (int channel = 0; channel < 3; channel++) {
            float straight = pixel[channel] / divisor;
            pixel[channel] = (picture->color_space == NM_SRGB ? linear_from_srgb(straight) : straight) * factor;
        }
    }
}

static void make_bytes_straight(void *data, int begin, int end) {
    for (int i = begin; i < end; i++) {
        uint8_t *pixel = &((nm_byte_color *)((const nm_picture *)data)->pixels)[i].r;
        float factor = pixel[3] > 0 ? 1.f / (float)pixel[3] : 1.f / 255;
        for (int channel = 0; channel < 3; channel++)
            pixel[channel] = (uint8_t)fminf((float)pixel[channel] * factor * 255 + 0.5f, 255);
    }
}

static bool read_pixels(nm_ctx *ctx, nm_picture *picture, nm_bytes file) {
    size_t size = picture->is_deep ? sizeof(nm_float4) : sizeof(nm_byte_color);
    picture->pixels = nm_alloc(ctx, (int64_t)picture->width * picture->height, size);
    NM_TRY(picture->pixels || nm_explain(ctx, "The picture is %d by %d pixels.", picture->width, picture->height));
    return picture->format->read(ctx, picture, file);
}

const nm_picture *nm_picture_decode(nm_ctx *ctx, const nm_picture *picture, nm_bytes file, const nm_picture *raw) {
    if (picture->pixels)
        return nm_retain(picture);
    NM_AUTO nm_picture *decoded = nm_alloc_object(ctx, sizeof *decoded, destroy_picture);
    NM_TRY(decoded);
    *decoded = *picture;
    NM_TRY(raw ? (decoded->pixels = nm_retain(raw->pixels)) != NULL : read_pixels(ctx, decoded, file));
    for (int level = 0; level < NM_COUNT_OF(decoded->srgb_levels); level++)
        decoded->srgb_levels[level] = linear_from_srgb((float)level * (1.f / 255));
    bool converts = picture->color_space != NM_NON_COLOR && !picture->format->holds_colors;
    if (converts && (picture->is_deep || picture->alpha_mode == NM_ALPHA_PREMULTIPLIED))
        NM_TRY(nm_unshare(ctx, &decoded->pixels) &&
               nm_parallel_for(ctx, picture->width * picture->height, NM_GRAIN,
                               picture->is_deep ? make_deep_linear : make_bytes_straight, decoded));
    return NM_TAKE(decoded);
}

const nm_picture *nm_picture_decode_raw(nm_ctx *ctx, nm_bytes file) {
    NM_AUTO const nm_picture *header = nm_picture_open(ctx, file, NM_NON_COLOR, NM_ALPHA_STRAIGHT);
    return header ? nm_picture_decode(ctx, header, file, NULL) : NULL;
}
