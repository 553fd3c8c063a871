#include "proto/evaluate.h"

#include "core/eval/footprint.h"
#include "proto/clipper/clipper.h"
#include "proto/describe.h"
#include "proto/ids.h"
#include "proto/json_load.h"
#include "proto/profile.h"

#include <uv.h>

const nm_compiled *nm_compile_document(nm_ctx *ctx, const json_t *document, const nm_asset_source *assets,
                                       const nm_path *path) {
    size_t borrowed_bytes = 0;
    json_auto_t *ours = nm_as_graph_document(ctx, document, path);
    NM_AUTO const nm_graph *graph = ours ? nm_read_graph(ctx, &borrowed_bytes, ours, assets, path) : NULL;
    nm_compiled *compiled = graph ? (nm_compiled *)nm_compile_to_keep(ctx, graph) : NULL;
    if (compiled)
        compiled->bytes += borrowed_bytes;
    return compiled;
}

const nm_compiled *nm_compile_within(nm_ctx *ctx, const json_t *document, const nm_asset_source *assets,
                                     const nm_path *path) {
    size_t held = nm_budget_used(nm_ctx_budget(ctx));
    nm_ctx *branch = nm_ctx_branch(ctx, 0); // so that the graph's warnings stay its own
    NM_TRY(branch);
    nm_compiled *compiled = (nm_compiled *)nm_compile_document(branch, document, assets, path);
    if (compiled)
        compiled->bytes -= NM_MIN(held, compiled->bytes);
    else
        nm_fail_with(ctx, nm_ctx_error(branch));
    nm_ctx_destroy(branch);
    return compiled;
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

// Names the series of states that the request's simulations pass through. If some are kept already, the run goes on
// with the plan and the inputs that made them, which are equal to its own.
static bool join_series(nm_ctx *ctx, nm_checkpoint_series *series, nm_id *key, const nm_compiled *compiled,
                        const nm_request *request, const nm_asset_source *assets, nm_keeper *keeper) {
    json_auto_t *identity =
        json_pack("[s f O? O?]", keeper->graph_id, request->fps, request->inputs, request->text_inputs);
    NM_TRY(identity || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory."));
    NM_TRY(nm_id_of_document(ctx, key, identity, assets));
    const nm_inputs *lender = nm_checkpoints_lender(keeper->checkpoints, key->text);
    if (lender) {
        nm_release(keeper->inputs);
        keeper->inputs = lender;
    }
    const nm_inputs *inputs = keeper->inputs;
    NM_AUTO_FOOTPRINT footprint = {0};
    NM_TRY(nm_footprint_of(ctx, &footprint, inputs->values, inputs->count));
    *series = (nm_checkpoint_series){keeper->checkpoints, key->text, inputs,
                                     compiled->bytes + inputs->loans.bytes + footprint.bytes, nm_ctx_budget(ctx)};
    return true;
}

static bool write_answer(nm_ctx *ctx, nm_answer *answer, const nm_result *result, nm_axes axes,
                         const nm_gltf_options *gltf) {
    uint64_t started = uv_hrtime();
    NM_AUTO const nm_result *turned = nm_result_in_axes(ctx, result, answer->format, axes);
    NM_TRY(turned && (answer->output = nm_write_result(ctx, turned, answer->format, gltf)));
    int warning_count = 0;
    const nm_warning *warnings = nm_ctx_warnings(ctx, &warning_count);
    answer->warnings = nm_describe_warnings(warnings, warning_count);
    answer->write_seconds = (double)(uv_hrtime() - started) * 1e-9;
    return !nm_json_ran_out() || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
}

static bool fail_for_profile(nm_ctx *ctx) {
    return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine has no memory left for the profile.");
}

const nm_answer *nm_evaluate(nm_ctx *ctx, const nm_compiled *compiled, const nm_request *request,
                             const nm_asset_source *assets, nm_keeper *keeper) {
    NM_AUTO const nm_gltf_options *gltf = NULL;
    keeper->inputs = nm_read_inputs(ctx, compiled->plan, request, assets);
    NM_TRY(keeper->inputs && read_gltf_options(ctx, &gltf, request));
    nm_id key;
    nm_checkpoint_series series;
    bool resumes = keeper->checkpoints && request->cache && compiled->plan->reads_time;
    NM_TRY(!resumes || join_series(ctx, &series, &key, compiled, request, assets, keeper));
    NM_AUTO nm_answer *answer = nm_alloc_object(ctx, sizeof *answer, destroy_answer);
    NM_TRY(answer);
    nm_repeat_warnings(ctx, compiled);

    NM_AUTO nm_profile *profile = keeper->wants_profile ? nm_profile_new() : NULL;
    NM_TRY(profile || !keeper->wants_profile || fail_for_profile(ctx));
    const nm_run_options options = {.inputs = keeper->inputs->values,
                                    .frame = (float)request->frame,
                                    .fps = (float)request->fps,
                                    .checkpoints = resumes ? &series : NULL,
                                    .profile = profile};
    uint64_t started = uv_hrtime();
    NM_AUTO const nm_result *result = nm_run(ctx, keeper->inputs->plan, &options);
    answer->run_seconds = (double)(uv_hrtime() - started) * 1e-9;
    answer->format = request->format;
    bool succeeded = result && write_answer(ctx, answer, result, request->axes, gltf);
    NM_TRY(!profile || (keeper->profile = nm_write_profile(ctx, profile, answer->run_seconds)) ||
           fail_for_profile(ctx));
    NM_TRY(succeeded);
    nm_release(NM_TAKE(result));
    answer->bytes = NM_MAX(answer->output->size, nm_budget_used(nm_ctx_budget(ctx)));
    return NM_TAKE(answer);
}
