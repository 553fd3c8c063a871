#include "server/work/engine.h"

#include "proto/clipper/clipper.h"

void nm_work_release(nm_work *work) {
    nm_release(NM_TAKE(work->order.request.bytes));
    nm_holdings_release(&work->order.needs);
    nm_release(NM_TAKE(work->compiled));
    nm_release(NM_TAKE(work->keeper.inputs));
    nm_release(NM_TAKE(work->keeper.profile));
    nm_release(NM_TAKE(work->answer));
}

nm_allowance nm_engine_allowance(const nm_engine *engine) {
    return (nm_allowance){engine->limits, engine->takes_only_stored};
}

void nm_engine_restrict(nm_engine *engine, const nm_allowance *allowance) {
    engine->takes_only_stored |= allowance->takes_only_stored;
    for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++)
        nm_limits_lower(&engine->limits, limit, allowance->limits.values[limit], allowance->limits.setters[limit]);
}

nm_ctx *nm_work_step(nm_work *work) {
    return nm_task_step(&work->task, (nm_step_options){&work->engine->limits, work->engine->commons});
}

json_t *nm_work_parse(nm_work *work) {
    nm_ctx *ctx = nm_work_step(work);
    return ctx ? nm_parse_json(ctx, work->order.request.bytes, work->order.request.size) : NULL;
}

// Borrowed from the order's needs, so it stays though a client deletes it. NULL if there is none.
static const nm_record *need(nm_work *work, nm_record_kind kind, const char *id) {
    nm_holdings *needs = &work->order.needs;
    const nm_record *held = nm_holdings_find(needs, kind, id);
    if (held)
        return held;
    nm_ctx *ctx = work->task.ctx;
    NM_AUTO const nm_record *record =
        nm_library_find(ctx, work->engine->library, (nm_record_name){kind, id, work->is_job});
    NM_TRY(record && nm_holdings_add(ctx, needs, record) && nm_holdings_add_all(ctx, needs, &record->needs));
    return record;
}

static const nm_geometry *find_geometry(void *work, const char *id) {
    const nm_record *asset = need(work, NM_ASSET_RECORD, id);
    return asset ? nm_record_geometry(((nm_work *)work)->task.ctx, asset) : NULL;
}

static nm_bytes find_bytes(void *work, const char *id) {
    const nm_record *asset = need(work, NM_ASSET_RECORD, id);
    return asset ? (nm_bytes){nm_retain(asset->content.bytes), asset->content.size} : (nm_bytes){0};
}

static const nm_picture *find_picture(void *work, const char *id) {
    const nm_record *asset = need(work, NM_ASSET_RECORD, id);
    return asset ? nm_record_picture(((nm_work *)work)->task.ctx, asset) : NULL;
}

static size_t asset_bytes(const nm_holdings *holdings) {
    size_t bytes = 0;
    for (int i = 0; i < holdings->count; i++)
        bytes += holdings->records[i]->kind == NM_ASSET_RECORD ? holdings->records[i]->bytes : 0;
    return bytes;
}

static const nm_compiled *find_graph(void *store, nm_ctx *ctx, const json_t *graph, const nm_path *path);

#define SOURCE_OF(work) (&(nm_asset_source){find_geometry, find_bytes, find_graph, (work), find_picture})

nm_asset_source nm_work_assets(nm_work *work) {
    return *SOURCE_OF(work);
}

// Compiles another graph than the work's own, without ending the present step.
static const nm_compiled *compile_other(nm_work *work, nm_ctx *ctx, const nm_id *id, const json_t *document,
                                        const nm_path *path) {
    const nm_compiled *compiled = nm_compile_within(ctx, document, SOURCE_OF(work), path);
    if (compiled)
        nm_plan_cache_put(work->engine->plans, id->text, compiled, asset_bytes(&work->order.needs));
    return compiled;
}

static const nm_compiled *find_graph(void *store, nm_ctx *ctx, const json_t *graph, const nm_path *path) {
    nm_work *work = store;
    if (!nm_stored_graph_id(graph)) {
        nm_id id;
        NM_TRY(nm_id_of_document(ctx, &id, graph, SOURCE_OF(work)));
        const nm_compiled *cached = nm_plan_cache_get(work->engine->plans, id.text);
        return cached ? cached : compile_other(work, ctx, &id, graph, path);
    }
    const nm_record *record = need(work, NM_GRAPH_RECORD, json_string_value(graph));
    NM_TRY(record);
    const nm_compiled *cached = nm_plan_cache_get(work->engine->plans, record->id.text);
    if (cached)
        return cached;
    json_auto_t *document = nm_parse_json(ctx, record->content.bytes, record->content.size);
    return document ? compile_other(work, ctx, &record->id, document, NULL) : NULL;
}

static bool may_use(const nm_work *work, nm_ctx *ctx, const json_t *graph, const nm_path *path) {
    return !work->engine->takes_only_stored || nm_stored_graph_id(graph) ||
           nm_fail_at(ctx, path, NM_NOT_PERMITTED, "This token may evaluate only stored graphs, named by their ids.");
}

static const nm_compiled *find_requested_graph(void *work, nm_ctx *ctx, const json_t *graph, const nm_path *path) {
    return may_use(work, ctx, graph, path) ? find_graph(work, ctx, graph, path) : NULL;
}

static bool compile(nm_work *work, const json_t *document, const nm_path *path) {
    nm_ctx *ctx = nm_work_step(work);
    NM_TRY(ctx);
    work->compiled = nm_compile_document(ctx, document, SOURCE_OF(work), path);
    NM_TRY(work->compiled);
    nm_plan_cache_put(work->engine->plans, work->graph.text, work->compiled, asset_bytes(&work->order.needs));
    return true;
}

bool nm_work_plan_document(nm_work *work, const json_t *document, const nm_path *path) {
    NM_TRY(nm_id_of_document(work->task.ctx, &work->graph, document, SOURCE_OF(work)));
    work->compiled = nm_plan_cache_get(work->engine->plans, work->graph.text);
    return work->compiled || compile(work, document, path);
}

bool nm_work_plan_stored(nm_work *work, const char *id, const nm_path *path) {
    nm_ctx *ctx = work->task.ctx;
    const nm_record *record = need(work, NM_GRAPH_RECORD, id);
    if (!record)
        return nm_fail_at(ctx, path, NM_NOT_FOUND, "There is no graph with the id '%s'. Upload it to /v1/graphs.", id);
    work->graph = record->id;
    work->compiled = nm_plan_cache_get(work->engine->plans, id);
    if (work->compiled)
        return true;
    json_auto_t *document = nm_parse_json(ctx, record->content.bytes, record->content.size);
    return document && compile(work, document, NULL);
}

static nm_ctx *step_for_request(nm_work *work, const nm_request *request) {
    work->limits = nm_request_limits(request, &work->engine->limits);
    return nm_task_step(&work->task, (nm_step_options){&work->limits, work->engine->commons, .shows_progress = true});
}

bool nm_work_evaluate(nm_work *work, const nm_request *request) {
    nm_ctx *ctx = step_for_request(work, request);
    NM_TRY(ctx);
    work->keeper = (nm_keeper){&work->engine->caches, work->graph.text, work->is_job || request->profile};
    const nm_asset_source source = {find_geometry, find_bytes, find_requested_graph, work, find_picture};
    work->answer = nm_evaluate(ctx, work->compiled, request, &source, &work->keeper);
    return work->answer != NULL;
}

bool nm_work_plan_request(nm_work *work, nm_request *request, const json_t *json) {
    NM_TRY(nm_read_request(work->task.ctx, request, json));
    const nm_path *path = request->graph_path;
    NM_TRY(may_use(work, work->task.ctx, request->graph, path));
    const char *id = nm_stored_graph_id(request->graph);
    return id ? nm_work_plan_stored(work, id, path) : nm_work_plan_document(work, request->graph, path);
}

bool nm_work_check_request(nm_work *work, nm_submission *submission, const json_t *json) {
    nm_request request;
    NM_TRY(nm_work_plan_request(work, &request, json));
    submission->priority = request.priority;
    nm_ctx *ctx = nm_work_step(work);
    return ctx && nm_check_request(ctx, work->compiled, &request, SOURCE_OF(work));
}

bool nm_check_job(nm_work *work, nm_submission *submission) {
    json_auto_t *json = nm_work_parse(work);
    submission->request = (nm_blob){nm_retain(work->order.request.bytes), work->order.request.size};
    return json && nm_work_check_request(work, submission, json);
}

bool nm_fulfil_order(nm_task *task) {
    nm_work *work = (nm_work *)task;
    nm_request request;
    json_auto_t *json = nm_work_parse(work);
    return json && nm_work_plan_request(work, &request, json) && nm_work_evaluate(work, &request);
}
