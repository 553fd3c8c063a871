// JPEG, through libjpeg-turbo.
#include "core/base/memory.h"
#include "core/kernels/picture.h"

#include <setjmp.h>
#include <stdio.h>

// After stdio.h, which they need.
#include <jerror.h>
#include <jpeglib.h>

typedef struct decoder {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    nm_ctx *ctx;
    nm_picture *picture;
    void *reserved; // stands in the budget for the library's own memory
} decoder;

static void fail(j_common_ptr jpeg) {
    decoder *self = (decoder *)jpeg;
    char cause[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, cause);
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        nm_fail(self->ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory while reading a picture.");
    else
        nm_picture_damaged(self->ctx, self->picture, cause);
    longjmp(self->escape, 1);
}

// The library would fill what is missing with grey. Only quirks that cost no pixel pass.
static void judge_message(j_common_ptr jpeg, int level) {
    int code = jpeg->err->msg_code;
    if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM &&
        code != JWRN_NOT_SEQUENTIAL)
        fail(jpeg);
}

static void poll_context(j_common_ptr jpeg) {
    decoder *self = (decoder *)jpeg;
    if (!nm_poll(self->ctx))
        longjmp(self->escape, 1);
}

// Inks are stored inverted, so multiplying by the black one gives light.
static void light_from_inks(nm_byte_color *row, int width) {
    for (nm_byte_color *at = row; at < row + width; at++)
        *at = (nm_byte_color){(uint8_t)(at->r * at->a / 255), (uint8_t)(at->g * at->a / 255),
                              (uint8_t)(at->b * at->a / 255), 255};
}

static bool read_pixels(decoder *self) {
    j_decompress_ptr jpeg = &self->jpeg;
    const nm_picture *picture = self->picture;
    int64_t blocks = 0;
    for (int i = 0; i < jpeg->num_components; i++)
        blocks += (int64_t)jpeg->comp_info[i].width_in_blocks * jpeg->comp_info[i].height_in_blocks;
    // A file of several scans is held whole, as coefficients.
    NM_TRY(!jpeg_has_multiple_scans(jpeg) || (self->reserved = NM_NEW(self->ctx, JBLOCK, blocks)));
    bool has_inks = jpeg->out_color_space == JCS_CMYK;
    if (!has_inks)
        jpeg->out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(jpeg);
    for (int y = picture->height - 1; y >= 0; y--) {
        nm_byte_color *row = (nm_byte_color *)picture->pixels + (size_t)y * (size_t)picture->width;
        jpeg_read_scanlines(jpeg, (JSAMPROW[]){(JSAMPROW)row}, 1);
        if (has_inks)
            light_from_inks(row, picture->width);
    }
    return true;
}

static bool read_file(decoder *self, nm_bytes file) {
    j_decompress_ptr jpeg = &self->jpeg;
    if (setjmp(self->escape))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &self->progress;
    jpeg_mem_src(jpeg, file.data, file.size);
    jpeg_read_header(jpeg, TRUE);
    // A Huffman code takes at least a bit for each block.
    double least_bytes = jpeg->arith_code ? 0 : (double)jpeg->image_width * jpeg->image_height / DCTSIZE2 / 8;
    NM_TRY(nm_picture_set_size(self->ctx, self->picture, jpeg->image_width, jpeg->image_height, file, least_bytes));
    return !self->picture->pixels || read_pixels(self);
}

static bool read_jpeg(nm_ctx *ctx, nm_picture *picture, nm_bytes file) {
    decoder self = {.progress.progress_monitor = poll_context, .ctx = ctx, .picture = picture};
    self.jpeg.err = jpeg_std_error(&self.errors);
    self.errors.error_exit = fail;
    self.errors.emit_message = judge_message;
    bool complete = read_file(&self, file);
    jpeg_destroy_decompress(&self.jpeg);
    nm_release(self.reserved);
    return complete;
}

const nm_picture_format nm_jpeg_format = {"JPEG", "image/jpeg", "\xff\xd8\xff", false, read_jpeg};
