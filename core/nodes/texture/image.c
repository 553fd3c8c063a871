// The nodes that read a picture.
#include "core/kernels/picture.h"
#include "core/nodes/node.h"

#include <string.h>

enum { IN_IMAGE, IN_VECTOR };

// NULL if there is none.
static const nm_picture *picture_of(nm_call *call) {
    const nm_resource *image = nm_in_block(call, IN_IMAGE);
    if (image && !image->content)
        nm_warn(call, NM_SEVERITY_WARNING, "The graph's scene has no image '%s'.", image->name);
    return image ? image->content : NULL;
}

static const nm_socket info_inputs[] = {[IN_IMAGE] = {"Image", NM_IMAGE}, {"Frame", NM_INT}};
enum { OUT_WIDTH, OUT_HEIGHT, OUT_HAS_ALPHA, OUT_FRAME_COUNT, OUT_FPS };
static const nm_socket info_outputs[] = {
    [OUT_WIDTH] = {"Width", NM_INT},
    [OUT_HEIGHT] = {"Height", NM_INT},
    [OUT_HAS_ALPHA] = {"Has Alpha", NM_BOOL},
    [OUT_FRAME_COUNT] = {"Frame Count", NM_INT},
    [OUT_FPS] = {"FPS", NM_FLOAT},
};

static bool run_info(nm_call *call) {
    const nm_picture *picture = picture_of(call);
    return !picture || (nm_out(call, OUT_WIDTH, NM_VALUE(NM_INT, i, picture->width)) &&
                        nm_out(call, OUT_HEIGHT, NM_VALUE(NM_INT, i, picture->height)) &&
                        nm_out(call, OUT_HAS_ALPHA, NM_VALUE(NM_BOOL, i, picture->has_alpha)) &&
                        nm_out(call, OUT_FRAME_COUNT, NM_VALUE(NM_INT, i, 1)));
}

NM_NODE(GeometryNodeImageInfo, .label = "Image Info", .description = "The size of a picture, and whether it has alpha.",
        .difference = "Pictures are stills, so Frame has no effect.", .inputs = NM_LIST(info_inputs),
        .outputs = NM_LIST(info_outputs), .run = run_info, .foldable = true);

enum { INTERPOLATION, EXTENSION };
static const nm_setting texture_settings[] = {
    [INTERPOLATION] = {"interpolation", NM_MENU, NM_OPTIONS(NM_INTERPOLATION_NAMES), {.i = NM_LINEAR_PIXELS}},
    [EXTENSION] = {"extension", NM_MENU, NM_OPTIONS(NM_EXTENSION_NAMES)},
};
static const nm_socket texture_inputs[] = {
    [IN_IMAGE] = {"Image", NM_IMAGE},
    [IN_VECTOR] = {"Vector", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .field = true},
    {"Frame", NM_INT},
};
enum { OUT_COLOR, OUT_ALPHA };
static const nm_socket texture_outputs[] = {
    [OUT_COLOR] = {"Color", NM_COLOR, .withheld = true},
    [OUT_ALPHA] = {"Alpha", NM_FLOAT, .withheld = true},
};

static void sample(const nm_batch *batch) {
    NM_DISPATCH(nm_picture_sample)
    ((float *const *)batch->out[OUT_COLOR], batch->data, (const float *const *)batch->in[0], batch->count,
     (nm_interpolation)batch->settings[INTERPOLATION].as.i, (nm_extension)batch->settings[EXTENSION].as.i);
    memcpy(batch->out[OUT_ALPHA][0], batch->out[OUT_COLOR][3], (size_t)batch->count * sizeof(float));
}

static bool run_texture(nm_call *call) {
    const nm_picture *picture = picture_of(call);
    if (!picture)
        return nm_out(call, OUT_COLOR, NM_VALUE(NM_COLOR, color, {0}));
    const nm_resource *image = nm_in_block(call, IN_IMAGE);
    NM_AUTO const nm_picture *decoded = nm_picture_decode(call->ctx, picture, image->bytes, NULL);
    static const nm_type types[] = {[OUT_COLOR] = NM_COLOR, [OUT_ALPHA] = NM_FLOAT};
    const nm_function function = {sample, call->node->settings, decoded, 1, NM_COUNT_OF(types), types};
    return decoded && nm_apply(call->ctx, call->outputs, &function, (const nm_value *[]){nm_in(call, IN_VECTOR)});
}

NM_NODE(GeometryNodeImageTexture, .label = "Image Texture", .description = "The colour of a picture at a point.",
        .difference = "Pictures are stills, so Frame has no effect.", .settings = NM_LIST(texture_settings),
        .inputs = NM_LIST(texture_inputs), .outputs = NM_LIST(texture_outputs), .run = run_texture, .foldable = true);
