#include "proto/evaluate.h"

#include "core/eval/run.h"
#include "core/geometry/derived.h"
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
    NM_TRY(nm_check_json_memory(ctx));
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

// One request on its way. It owns the members from `gltf` on.
typedef struct evaluation {
    nm_ctx *ctx;
    const nm_compiled *compiled;
    const nm_request *request;
    nm_keeper *keeper;
    nm_shelf shelf; // with no cache if the request uses none
    nm_checkpoint_series series;
    nm_id series_key;

    const nm_gltf_options *gltf;
    nm_history history;
    nm_tracer *tracer;
    nm_profile *profile;
} evaluation;

static void evaluation_release(evaluation *e) {
    nm_release(e->gltf);
    nm_history_release(&e->history);
    nm_release(e->tracer);
    nm_release(e->profile);
}

static nm_occasion occasion_of(const evaluation *e) {
    const nm_inputs *inputs = e->keeper->inputs;
    const nm_limits *limits = nm_ctx_limits(e->ctx);
    return (nm_occasion){.plan = inputs->plan,
                         .inputs = inputs->values,
                         .frame = (float)e->request->frame,
                         .fps = (float)e->request->fps,
                         .limits = limits ? *limits : nm_default_limits(),
                         .lender = inputs,
                         .lender_bytes = inputs->bytes + inputs->loans.bytes};
}

// Names the series of states that the request's simulations pass through. If some are kept already, the run goes on
// with the plan and the inputs that made them, which are equal to its own.
static bool join_series(evaluation *e, const nm_asset_source *assets) {
    nm_keeper *keeper = e->keeper;
    nm_checkpoints *store = keeper->caches->checkpoints;
    json_auto_t *identity =
        json_pack("[s f O? O?]", keeper->graph_id, e->request->fps, e->request->inputs, e->request->text_inputs);
    NM_TRY(identity || nm_fail(e->ctx, NM_OUT_OF_MEMORY, "The machine is out of memory."));
    NM_TRY(nm_id_of_literals(e->ctx, &e->series_key, identity, assets));
    const nm_inputs *lender = nm_checkpoints_lender(store, e->series_key.text);
    if (lender) {
        nm_release(keeper->inputs);
        keeper->inputs = lender;
    }
    const nm_inputs *inputs = keeper->inputs;
    NM_AUTO_FOOTPRINT footprint = {0};
    NM_TRY(nm_footprint_add(e->ctx, &footprint, inputs->values, inputs->count));
    const nm_result_cache *results = keeper->caches->results;
    e->series = (nm_checkpoint_series){.store = store,
                                       .key = e->series_key.text,
                                       .lender = inputs,
                                       .lender_bytes = e->compiled->bytes + inputs->loans.bytes + footprint.sum.bytes,
                                       .budget = nm_ctx_budget(e->ctx),
                                       .results = nm_result_cache_budget(results),
                                       .most_pinned = nm_result_cache_share(results)};
    return true;
}

static bool fail_for_profile(nm_ctx *ctx) {
    return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine has no memory left for the profile.");
}

static const nm_result *run_once(evaluation *e, bool traces) {
    const nm_occasion occasion = occasion_of(e);
    nm_repeat_warnings(e->ctx, e->compiled);
    nm_release(NM_TAKE(e->tracer));
    nm_release(NM_TAKE(e->profile));
    NM_TRY(!e->keeper->wants_profile || (e->profile = nm_profile_new()) || fail_for_profile(e->ctx));
    NM_TRY(!traces || (e->tracer = nm_tracer_new(e->ctx, &e->shelf, &occasion, &e->history)));
    nm_history_release(&e->history);
    return nm_run(e->ctx, occasion.plan,
                  &(nm_run_options){occasion.inputs, occasion.frame, occasion.fps, e->series.store ? &e->series : NULL,
                                    e->profile, e->tracer});
}

static void start_again(evaluation *e) {
    nm_error error;
    nm_release(NM_TAKE(e->tracer));
    nm_ctx_recover(e->ctx, &error);
    nm_forget_warnings(e->ctx);
}

// The result cache never makes a request fail: a run that it has misled or burdened is done again without.
static const nm_result *run(evaluation *e) {
    const nm_result *result = run_once(e, e->shelf.cache != NULL);
    if (!result && e->tracer && nm_tracer_was_misled(e->tracer)) {
        start_again(e);
        result = run_once(e, true);
    }
    if (!result && e->tracer && nm_ctx_error(e->ctx)->code == NM_MEMORY_LIMIT && nm_tracer_holds_memory(e->tracer)) {
        start_again(e);
        result = run_once(e, false);
    }
    return result;
}

static bool write_answer(const evaluation *e, nm_answer *answer, const nm_result *result) {
    uint64_t started = uv_hrtime();
    NM_AUTO const nm_result *turned = nm_result_in_axes(e->ctx, result, answer->format, e->request->axes);
    NM_TRY(turned && (answer->output = nm_write_result(e->ctx, turned, answer->format, e->gltf)));
    int warning_count = 0;
    const nm_warning *warnings = nm_ctx_warnings(e->ctx, &warning_count);
    answer->warnings = nm_describe_warnings(warnings, warning_count);
    answer->write_seconds = (double)(uv_hrtime() - started) * 1e-9;
    return nm_check_json_memory(e->ctx);
}

static const nm_answer *answer_request(evaluation *e) {
    nm_ctx *ctx = e->ctx;
    NM_AUTO nm_answer *answer = nm_alloc_object(ctx, sizeof *answer, destroy_answer);
    NM_TRY(answer);
    uint64_t started = uv_hrtime();
    NM_AUTO const nm_result *result = run(e);
    answer->run_seconds = (double)(uv_hrtime() - started) * 1e-9;
    answer->format = e->request->format;
    bool succeeded = result && write_answer(e, answer, result);
    NM_TRY(!e->profile || (e->keeper->profile = nm_write_profile(ctx, e->profile, answer->run_seconds)) ||
           fail_for_profile(ctx));
    nm_release(NM_TAKE(result));
    // What a cancelled run has finished still counts, since a slider cancels each request with the next.
    if (e->tracer && (succeeded || nm_ctx_error(ctx)->code == NM_CANCELLED))
        nm_tracer_finish(e->tracer);
    nm_release(NM_TAKE(e->tracer));
    NM_TRY(succeeded);
    answer->bytes = NM_MAX(answer->output->size, nm_budget_used(nm_ctx_budget(ctx)));
    return NM_TAKE(answer);
}

static void consult_history(evaluation *e, nm_inputs *inputs) {
    nm_result_cache *results = e->keeper->caches->results;
    if (nm_result_cache_share(results) == 0)
        return;
    e->shelf = (nm_shelf){results, e->keeper->graph_id, e->compiled->bytes,
                          nm_checkpoints_budget(e->keeper->caches->checkpoints)};
    nm_shelf_history(&e->shelf, &e->history);
    for (int i = 0; i < e->history.count; i++) {
        if (e->history.traces[i]->occasion.plan == inputs->plan)
            nm_inputs_adopt(inputs, e->history.traces[i]->occasion.lender);
    }
}

const nm_answer *nm_evaluate(nm_ctx *ctx, const nm_compiled *compiled, const nm_request *request,
                             const nm_asset_source *assets, nm_keeper *keeper) {
    __attribute__((cleanup(evaluation_release))) evaluation e = {ctx, compiled, request, keeper};
    NM_AUTO nm_inputs *inputs = nm_read_inputs(ctx, compiled->plan, request, assets);
    keeper->inputs = nm_retain(inputs);
    NM_TRY(nm_check_json_memory(ctx) && inputs && read_gltf_options(ctx, &e.gltf, request));
    if (!request->cache || !keeper->caches)
        return request->cache || nm_derive_in_private(ctx) ? answer_request(&e) : NULL;

    NM_TRY(nm_digest_inputs(ctx, inputs, request, assets));
    consult_history(&e, inputs);
    const nm_occasion occasion = occasion_of(&e);
    nm_landing landing = {0};
    nm_flight *flight = nm_flights_board(ctx, keeper->caches->flights,
                                         (nm_ticket){&occasion, request, keeper->wants_profile}, &landing);
    if (!flight) {
        keeper->profile = landing.profile;
        return landing.answer;
    }
    bool is_ready = !inputs->plan->reads_time || join_series(&e, assets);
    if (keeper->inputs->plan != occasion.plan)
        nm_flight_leave_plan(flight);
    const nm_answer *answer = is_ready ? answer_request(&e) : NULL;
    nm_flight_land(flight, (nm_landing){answer, keeper->profile});
    return answer;
}
