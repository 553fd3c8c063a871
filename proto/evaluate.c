#include "proto/evaluate.h"

#include "proto/describe.h"
#include "proto/inputs.h"

#include <uv.h>

const nm_compiled *nm_compile_document(nm_ctx *ctx, const json_t *document, const nm_asset_source *assets,
                                       const nm_path *path) {
    NM_AUTO const nm_graph *graph = nm_read_graph(ctx, document, assets, path);
    return graph ? nm_compile_to_keep(ctx, graph) : NULL;
}

static bool read_gltf_options(nm_ctx *ctx, const nm_gltf_options **out, const nm_request *request) {
    *out = request->gltf ? nm_read_gltf_options(ctx, request->gltf, NM_KEY(NULL, "gltf")) : NULL;
    return !nm_failed(ctx);
}

bool nm_check_request(nm_ctx *ctx, const nm_compiled *compiled, const nm_request *request,
                      const nm_asset_source *assets) {
    NM_AUTO const nm_gltf_options *gltf = NULL;
    NM_AUTO const nm_inputs *inputs = nm_read_inputs(ctx, compiled->plan, request, assets);
    return inputs && read_gltf_options(ctx, &gltf, request);
}

static void destroy_answer(void *block) {
    nm_answer *answer = block;
    nm_release(answer->output);
    json_decref(answer->warnings);
}

const nm_answer *nm_evaluate(nm_ctx *ctx, const nm_compiled *compiled, const nm_request *request,
                             const nm_asset_source *assets) {
    NM_AUTO const nm_gltf_options *gltf = NULL;
    NM_AUTO const nm_inputs *inputs = nm_read_inputs(ctx, compiled->plan, request, assets);
    NM_TRY(inputs && read_gltf_options(ctx, &gltf, request));
    NM_AUTO nm_answer *answer = nm_alloc_object(ctx, sizeof *answer, destroy_answer);
    NM_TRY(answer);
    nm_repeat_warnings(ctx, compiled);

    const nm_run_options options = {
        .inputs = inputs->values, .frame = (float)request->frame, .fps = (float)request->fps};
    uint64_t started = uv_hrtime();
    NM_AUTO const nm_result *result = nm_run(ctx, compiled->plan, &options);
    NM_TRY(result);
    uint64_t ran = uv_hrtime();
    answer->output = nm_write_result(ctx, result, request->format, gltf);
    NM_TRY(answer->output);

    int warning_count = 0;
    const nm_warning *warnings = nm_ctx_warnings(ctx, &warning_count);
    answer->warnings = nm_describe_warnings(warnings, warning_count);
    answer->format = request->format;
    nm_release(NM_TAKE(result));
    answer->bytes = NM_MAX(answer->output->size, nm_budget_used(nm_ctx_budget(ctx)));
    answer->run_seconds = (double)(ran - started) * 1e-9;
    answer->write_seconds = (double)(uv_hrtime() - ran) * 1e-9;
    return NM_TAKE(answer);
}
