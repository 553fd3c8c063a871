// Pictures: the content of an image resource, decoded into the colours that Blender samples.
#pragma once

#include "core/base/context.h"
#include "core/base/isa.h"
#include "core/geometry/resource.h"
#include "core/geometry/types.h"

typedef enum nm_color_space { NM_SRGB, NM_LINEAR_COLOR, NM_NON_COLOR } nm_color_space;
typedef enum nm_alpha_mode {
    NM_ALPHA_STRAIGHT,
    NM_ALPHA_PREMULTIPLIED,
    NM_ALPHA_PACKED,
    NM_ALPHA_IGNORED,
} nm_alpha_mode;
typedef enum nm_interpolation { NM_CLOSEST_PIXEL, NM_LINEAR_PIXELS, NM_CUBIC_PIXELS } nm_interpolation;
typedef enum nm_extension {
    NM_EXTENSION_REPEAT,
    NM_EXTENSION_EXTEND,
    NM_EXTENSION_CLIP,
    NM_EXTENSION_MIRROR
} nm_extension;

// Blender's names, for NM_OPTIONS.
#define NM_INTERPOLATION_NAMES "Closest", "Linear", "Cubic"
#define NM_EXTENSION_NAMES "REPEAT", "EXTEND", "CLIP", "MIRROR"

typedef struct nm_picture_format nm_picture_format;

// A counted object.
typedef struct nm_picture {
    const nm_picture_format *format;
    int width, height;
    bool has_alpha;
    bool is_deep; // it has more than 8 bits a channel
    nm_color_space color_space;
    nm_alpha_mode alpha_mode;

    // Once it is decoded: rows from the bottom up, of nm_float4 if it is deep and else of nm_byte_color. Bytes stay
    // bytes, at a quarter of the memory, and become colours as they are sampled.
    void *pixels;
    float srgb_levels[256]; // the linear value of each byte
} nm_picture;

struct nm_picture_format {
    const char *name;
    const char *media_type;
    const char *signature;
    bool holds_colors; // its pixels are sampled as they stand
    // Fills in the size, `has_alpha` and `is_deep`; and then the pixels as the file has them, if there is room for
    // them.
    bool (*read)(nm_ctx *ctx, nm_picture *picture, nm_bytes file);
};

extern const nm_picture_format nm_png_format, nm_jpeg_format, nm_float_pixels_format;

// NULL if the file does not start as a picture does.
const nm_picture_format *nm_picture_format_of(nm_bytes file);

// Reads the header alone, and refuses a size that the file cannot hold.
NM_CHECKED nm_picture *nm_picture_open(nm_ctx *ctx, nm_bytes file, nm_color_space color_space,
                                       nm_alpha_mode alpha_mode);
// The same picture with its pixels. They come from `raw`, if that is not NULL: the same file, decoded as non-colour
// data.
NM_CHECKED const nm_picture *nm_picture_decode(nm_ctx *ctx, const nm_picture *picture, nm_bytes file,
                                               const nm_picture *raw);
NM_CHECKED const nm_picture *nm_picture_decode_raw(nm_ctx *ctx, nm_bytes file);

// Fills four lanes from two, all padded to whole vectors. The picture is decoded, and spans 0 to 1; any point will do.
typedef void nm_picture_sampler(float *const *color, const nm_picture *picture, const float *const *points, int count,
                                nm_interpolation interpolation, nm_extension extension);
extern nm_picture_sampler NM_ISA_VARIANTS(nm_picture_sample);

// For the formats. Both return false on failure.
bool nm_picture_damaged(nm_ctx *ctx, const nm_picture *picture, const char *cause);
// `least_bytes` is what the smallest file of this size would have.
NM_CHECKED bool nm_picture_set_size(nm_ctx *ctx, nm_picture *picture, uint32_t width, uint32_t height, nm_bytes file,
                                    double least_bytes);

// No format here packs more bytes into one: deflate's limit.
enum { NM_DEFLATE_RATIO = 1032 };
