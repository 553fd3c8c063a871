// What the steps of an evaluation need from a server, whether a waiting client or a job asked for it.
#pragma once

#include "core/base/limits.h"
#include "core/eval/plan_cache.h"
#include "server/store/library.h"
#include "server/work/workers.h"

typedef struct nm_engine {
    nm_library *library;
    nm_plan_cache *plans;
    nm_caches caches;
    nm_commons *commons;
    nm_limits limits;       // time and memory bound each step
    bool takes_only_stored; // a request may hold no graph document, not even as a function
} nm_engine;

nm_allowance nm_engine_allowance(const nm_engine *engine);
// Only ever lowers its limits.
void nm_engine_restrict(nm_engine *engine, const nm_allowance *allowance);

// A request, and the records that it needs.
typedef struct nm_order {
    nm_blob request;
    nm_holdings needs;
} nm_order;

// One order on its way to an answer.
typedef struct nm_work {
    nm_task task;
    const nm_engine *engine;
    nm_order order;   // whose needs grow with each record that is looked up
    bool is_job;      // so it finds the graphs that were deleted after it was accepted
    nm_limits limits; // of its evaluation, which the request may lower
    nm_id graph;
    const nm_compiled *compiled;
    nm_keeper keeper;
    const nm_answer *answer;
} nm_work;

void nm_work_release(nm_work *work);

// The rest is for the task's `run`. A failure leaves its cause in the task's context.

// A fresh context with the server's limits.
NM_CHECKED nm_ctx *nm_work_step(nm_work *work);
NM_CHECKED json_t *nm_work_parse(nm_work *work);

// Sets `graph` and `compiled`, from the plan cache if it can.
NM_CHECKED bool nm_work_plan_document(nm_work *work, const json_t *document, const nm_path *path);
NM_CHECKED bool nm_work_plan_stored(nm_work *work, const char *id, const nm_path *path);
NM_CHECKED bool nm_work_plan_request(nm_work *work, nm_request *request, const json_t *json);
// What a request's literals may name.
nm_asset_source nm_work_assets(nm_work *work);
// Sets `answer`, once the graph is planned.
NM_CHECKED bool nm_work_evaluate(nm_work *work, const nm_request *request);

// Finds all that can be found without evaluating, and gives the submission its priority.
NM_CHECKED bool nm_work_check_request(nm_work *work, nm_submission *submission, const json_t *json);
// The same for an order that holds a request, which it puts in the submission.
NM_CHECKED bool nm_check_job(nm_work *work, nm_submission *submission);
// A whole `run` function, for such an order.
NM_CHECKED bool nm_fulfil_order(nm_task *task);
