// PNG, through libpng.
#include "core/base/memory.h"
#include "core/kernels/picture.h"

#include <png.h>
#include <string.h>

typedef struct decoder {
    nm_ctx *ctx;
    nm_picture *picture;
    nm_bytes file;
    size_t position;
} decoder;

static void fail(png_structp png, png_const_charp cause) {
    const decoder *self = png_get_error_ptr(png);
    nm_picture_damaged(self->ctx, self->picture, cause);
    png_longjmp(png, 1);
}

static void ignore(png_structp png, png_const_charp warning) {
    (void)png, (void)warning;
}

static png_voidp allocate(png_structp png, png_alloc_size_t size) {
    return nm_alloc(((const decoder *)png_get_mem_ptr(png))->ctx, 1, size);
}

static void release(png_structp png, png_voidp block) {
    (void)png;
    nm_release(block);
}

static void feed(png_structp png, png_bytep out, size_t size) {
    decoder *self = png_get_io_ptr(png);
    if (size > self->file.size - self->position)
        png_error(png, "the file is cut short");
    memcpy(out, self->file.data + self->position, size);
    self->position += size;
}

// In place, so from the end.
static void widen_row(png_bytep row, size_t samples) {
    while (samples-- > 0)
        ((float *)row)[samples] = (float)(row[2 * samples] << 8 | row[2 * samples + 1]) * (1.f / UINT16_MAX);
}

static bool read_pixels(const decoder *self, png_structp png, png_infop info) {
    const nm_picture *picture = self->picture;
    png_set_expand(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, UINT16_MAX, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    size_t stride = (size_t)picture->width * (picture->is_deep ? sizeof(nm_float4) : sizeof(nm_byte_color));
    while (passes-- > 0) {
        for (int y = picture->height - 1; y >= 0; y--) {
            png_bytep row = (png_bytep)picture->pixels + (size_t)y * stride;
            NM_TRY(nm_poll(self->ctx));
            png_read_row(png, row, NULL);
            if (picture->is_deep && passes == 0)
                widen_row(row, 4 * (size_t)picture->width);
        }
    }
    return true;
}

static bool read_file(decoder *self, png_structp png, png_infop info) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_read_fn(png, self, feed);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    // Text and profiles go unread, however far they would inflate.
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    nm_picture *picture = self->picture;
    uint32_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    double bits = (double)width * height * png_get_channels(png, info) * png_get_bit_depth(png, info);
    NM_TRY(nm_picture_set_size(self->ctx, picture, width, height, self->file, bits / 8 / NM_DEFLATE_RATIO));
    picture->has_alpha =
        png_get_color_type(png, info) & PNG_COLOR_MASK_ALPHA || png_get_valid(png, info, PNG_INFO_tRNS);
    picture->is_deep = png_get_bit_depth(png, info) > 8;
    return !picture->pixels || read_pixels(self, png, info);
}

static bool read_png(nm_ctx *ctx, nm_picture *picture, nm_bytes file) {
    decoder self = {ctx, picture, file};
    png_structp png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, &self, fail, ignore, &self, allocate, release);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool complete = info && read_file(&self, png, info);
    png_destroy_read_struct(&png, &info, NULL);
    return (complete && !nm_failed(ctx)) || nm_picture_damaged(ctx, picture, "libpng did not start");
}

const nm_picture_format nm_png_format = {"PNG", "image/png", "\x89PNG", false, read_png};
