#include "core/kernels/hash_vector.h"
#include "core/nodes/texture/texture.h"

static const nm_setting settings[] = {NM_DIMENSIONS_SETTING("noise_dimensions")};
static const nm_socket inputs[] = {NM_TEXTURE_POINT_INPUTS("noise_dimensions")};
enum { OUT_VALUE, OUT_COLOR };
static const nm_socket outputs[] = {[OUT_VALUE] = {"Value", NM_FLOAT}, [OUT_COLOR] = {"Color", NM_COLOR}};

static void sample(const nm_batch *batch) {
    int dimensions = batch->settings[0].as.i;
    NM_EACH_VECTOR (i, batch) {
        nm_vf point[4];
        nm_load_texture_point(point, batch, i);
        for (int axis = 0; axis < dimensions; axis++)
            point[axis] = nm_vf_hashable(point[axis]);
        nm_vf value = nm_white_noise(point, dimensions, 0);
        nm_store_vf(batch, OUT_VALUE, i, value);
        if (!nm_is_wanted(batch, OUT_COLOR))
            continue;
        nm_store_vf3(batch, OUT_COLOR, i,
                     (nm_vf3){value, nm_white_noise(point, dimensions, 1), nm_white_noise(point, dimensions, 2)});
        nm_store_lane(batch, OUT_COLOR, 3, i, nm_vf_splat(1));
    }
}

NM_NODE(ShaderNodeTexWhiteNoise, .label = "White Noise Texture", .description = "A random value for every point.",
        .difference = "All NaNs count as the same coordinate.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = sample);
