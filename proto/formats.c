#include "proto/formats.h"

#include "proto/result_writer.h"

const nm_format_info nm_formats[NM_FORMAT_COUNT] = {
    [NM_FORMAT_GLB] = {"glb", "model/gltf-binary"},
    [NM_FORMAT_GLTF] = {"gltf", "model/gltf+json"},
    [NM_FORMAT_JSON] = {"json", "application/json"},
    [NM_FORMAT_BUFFERS] = {"buffers", "application/vnd.nodemill.buffers"},
};

const nm_gltf_options *nm_read_gltf_options(nm_ctx *ctx, const json_t *json, const nm_path *path) {
    (void)json;
    nm_fail_at(ctx, path, NM_INTERNAL, "This build does not write glTF.");
    return NULL;
}

const nm_output *nm_write_result(nm_ctx *ctx, const nm_result *result, nm_format format, const nm_gltf_options *gltf) {
    (void)gltf;
    switch (format) {
    case NM_FORMAT_JSON:
        return nm_write_json(ctx, result);
    case NM_FORMAT_BUFFERS:
        return nm_write_buffers(ctx, result);
    default:
        nm_fail(ctx, NM_INTERNAL, "This build does not write glTF.");
        return NULL;
    }
}
