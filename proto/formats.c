#include "proto/formats.h"

#include "core/base/limits.h"
#include "core/fields/list.h"
#include "proto/files/writers.h"
#include "proto/gltf/gltf.h"
#include "proto/result_writer.h"

const nm_format_info nm_formats[NM_FORMAT_COUNT] = {
    [NM_FORMAT_GLB] = {"glb", "model/gltf-binary", NM_Y_IS_UP, .is_binary = true},
    [NM_FORMAT_GLTF] = {"gltf", "model/gltf+json", NM_Y_IS_UP},
    [NM_FORMAT_JSON] = {"json", "application/json", NM_Z_IS_UP},
    [NM_FORMAT_BUFFERS] = {"buffers", "application/vnd.nodemill.buffers", NM_Z_IS_UP, .is_binary = true},
    [NM_FORMAT_OBJ] = {"obj", "model/obj", NM_Y_IS_UP},
    [NM_FORMAT_STL] = {"stl", "model/stl", NM_Z_IS_UP, .is_binary = true},
    [NM_FORMAT_PLY] = {"ply", "application/x-ply", NM_Z_IS_UP, .is_binary = true},
};

static const nm_output *write_in_format(nm_ctx *ctx, const nm_result *result, nm_format format,
                                        const nm_gltf_options *gltf) {
    switch (format) {
    case NM_FORMAT_JSON:
        return nm_write_json(ctx, result);
    case NM_FORMAT_BUFFERS:
        return nm_write_buffers(ctx, result);
    case NM_FORMAT_GLTF:
        return nm_write_gltf(ctx, result, gltf);
    case NM_FORMAT_GLB:
        return nm_write_glb(ctx, result, gltf);
    default:
        return nm_write_mesh_file(ctx, result, format);
    }
}

const nm_output *nm_write_result(nm_ctx *ctx, const nm_result *result, nm_format format, const nm_gltf_options *gltf) {
    NM_AUTO const nm_output *output = write_in_format(ctx, result, format, gltf);
    return output && nm_check_result_size(ctx, output->size) ? NM_TAKE(output) : NULL;
}

typedef struct axis_change {
    nm_up from, to;
    float scale;
} axis_change;

static bool change_geometry(nm_ctx *ctx, nm_value *value, axis_change change) {
    if (value->is_list || !value->as.block)
        return true;
    NM_AUTO const nm_geometry *before = value->as.block;
    return (value->as.block = nm_change_axes(ctx, before, change.from, change.to, change.scale)) != NULL;
}

static bool change_members(nm_ctx *ctx, nm_value *value, axis_change change) {
    NM_AUTO nm_list *changed = NULL;
    for (int i = 0; i < nm_list_count(value->as.list); i++) {
        NM_AUTO_VALUE member = nm_list_get(value->as.list, i);
        NM_TRY(nm_poll(ctx) && change_geometry(ctx, &member, change));
        NM_TRY(nm_list_append(ctx, &changed, nm_value_share(&member)));
    }
    nm_value_release(value);
    *value = NM_LIST_VALUE(NM_GEOMETRY, NM_TAKE(changed));
    return true;
}

static void release_outputs(void *block) {
    nm_result *result = block;
    for (int i = 0; i < result->output_count; i++)
        nm_value_release(&result->outputs[i]);
    nm_release(result->outputs);
}

const nm_result *nm_result_in_axes(nm_ctx *ctx, const nm_result *result, nm_format format, nm_axes axes) {
    // The glTF writer does its own turning, as it copies.
    bool is_gltf = format == NM_FORMAT_GLB || format == NM_FORMAT_GLTF;
    axis_change change = {is_gltf ? NM_Y_IS_UP : NM_Z_IS_UP, axes.up ? axes.up : nm_formats[format].up, axes.scale};
    if (change.from == change.to && axes.scale == 0)
        return nm_retain(result);
    NM_AUTO nm_result *changed = nm_alloc_object(ctx, sizeof *changed, release_outputs);
    NM_TRY(changed);
    *changed = (nm_result){result->plan, .warnings = result->warnings, .warning_count = result->warning_count};
    NM_TRY(changed->outputs = NM_NEW(ctx, nm_value, result->output_count));
    for (int i = 0; i < result->output_count; i++) {
        nm_value *output = &changed->outputs[changed->output_count++];
        *output = nm_value_share(&result->outputs[i]);
        NM_TRY(output->type != NM_GEOMETRY ||
               (output->is_list ? change_members : change_geometry)(ctx, output, change));
    }
    return NM_TAKE(changed);
}
