#include "proto/formats.h"

#include "proto/gltf/gltf.h"
#include "proto/result_writer.h"

const nm_format_info nm_formats[NM_FORMAT_COUNT] = {
    [NM_FORMAT_GLB] = {"glb", "model/gltf-binary"},
    [NM_FORMAT_GLTF] = {"gltf", "model/gltf+json"},
    [NM_FORMAT_JSON] = {"json", "application/json"},
    [NM_FORMAT_BUFFERS] = {"buffers", "application/vnd.nodemill.buffers"},
};

const nm_output *nm_write_result(nm_ctx *ctx, const nm_result *result, nm_format format, const nm_gltf_options *gltf) {
    switch (format) {
    case NM_FORMAT_JSON:
        return nm_write_json(ctx, result);
    case NM_FORMAT_BUFFERS:
        return nm_write_buffers(ctx, result);
    case NM_FORMAT_GLTF:
        return nm_write_gltf(ctx, result, gltf);
    default:
        return nm_write_glb(ctx, result, gltf);
    }
}
