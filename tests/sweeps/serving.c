#include "tests/sweeps/serving.h"

#include "core/base/commons.h"
#include "core/base/piles.h"
#include "proto/assets.h"
#include "proto/json_dump.h"
#include "proto/json_load.h"
#include "server/files.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_BYTES = 256 << 20 };

static nm_work *present;
static bool is_cancelled;
static size_t peak_bytes;

static void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "Could not set up %s.\n", what);
    exit(EXIT_FAILURE);
}

static void end_step(nm_task *task, nm_ctx *next) {
    if (task->ctx)
        peak_bytes =
            NM_MAX(peak_bytes, nm_budget_peak(nm_ctx_budget(task->ctx)) + nm_budget_held(nm_ctx_budget(task->ctx)));
    nm_ctx *ended = task->ctx;
    task->ctx = next;
    nm_ctx_destroy(ended);
}

// As a worker does it, but with no workers.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
nm_ctx *__wrap_nm_task_step(nm_task *task, nm_step_options options);
nm_ctx *__wrap_nm_task_step(nm_task *task, nm_step_options options) {
    size_t held = task->ctx ? nm_budget_held(nm_ctx_budget(task->ctx)) : 0;
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.limits = options.limits, .commons = options.commons});
    end_step(task, ctx);
    if (ctx && is_cancelled)
        nm_cancel(ctx);
    return ctx && nm_poll(ctx) && nm_hold(ctx, held) ? ctx : NULL;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)

void serving_cancel(void) {
    is_cancelled = true;
    if (present->task.ctx)
        nm_cancel(present->task.ctx);
}

subject subject_read(const char *path) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    const char *extension = strrchr(path, '.');
    subject input = {path, extension && strcmp(extension, ".request") == 0};
    require(ctx && (input.content.bytes = nm_read_file(ctx, path, &input.content.size)), path);
    nm_ctx_destroy(ctx);
    return input;
}

nm_holdings assets_read(const char *folder) {
    nm_holdings assets = {0};
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    DIR *files = opendir(folder);
    require(ctx && files, folder);
    for (const struct dirent *file; (file = readdir(files));) {
        if (file->d_name[0] == '.')
            continue;
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", folder, file->d_name);
        nm_blob content = subject_read(path).content;
        nm_id id = nm_id_of_bytes(content.bytes, content.size);
        NM_AUTO nm_record *record = nm_record_new(ctx, NM_ASSET_RECORD, &id, content);
        require(record && nm_holdings_add(ctx, &assets, record), path);
        nm_release(content.bytes);
    }
    closedir(files);
    nm_ctx_destroy(ctx);
    return assets;
}

static const nm_record *find_record(nm_ctx *ctx, void *library, nm_record_name name) {
    serving *self = (serving *)((char *)library - offsetof(serving, library));
    const nm_record *known = nm_holdings_find(&self->decoded, name.kind, name.id);
    const nm_record *stored = nm_holdings_find(self->assets, name.kind, name.id);
    if (known || !stored)
        return nm_retain(known);
    NM_AUTO nm_record *copy = nm_record_new(ctx, name.kind, &stored->id, stored->content);
    return copy && nm_holdings_add(ctx, &self->decoded, copy) ? NM_TAKE(copy) : NULL;
}

void serving_start(serving *self) {
    static const nm_library_table table = {.find = find_record};
    self->library.table = &table;
    nm_commons *commons = nm_commons_create(&(nm_commons_options){.bytes = (size_t)64 << 30, .works_at_once = 1});
    nm_ctx *heap = self->heap = nm_ctx_create(&(nm_ctx_options){.commons = commons, .is_keeper = true});
    require(commons && heap, "a context");
    self->engine = (nm_engine){.library = &self->library,
                               .plans = nm_plan_cache_new(heap, CACHE_BYTES),
                               .caches = {nm_checkpoints_new(heap, CACHE_BYTES),
                                          nm_result_cache_new(heap, self->keeps_results ? CACHE_BYTES : 0, 0),
                                          nm_flights_new(heap)},
                               .commons = commons,
                               .limits = nm_default_limits()};
    require(!nm_failed(heap), "the caches");
}

void serving_stop(serving *self) {
    nm_release(self->engine.caches.checkpoints);
    nm_release(self->engine.caches.results);
    nm_release(self->engine.caches.flights);
    nm_release(self->engine.plans);
    nm_holdings_release(&self->decoded);
    nm_ctx_destroy(self->heap);
    nm_commons_destroy(self->engine.commons);
}

static bool fulfil(nm_work *work, const json_t *parsed) {
    nm_request request;
    if (!parsed)
        return nm_fulfil_order(&work->task);
    return nm_work_step(work) && nm_work_plan_request(work, &request, parsed) && nm_work_evaluate(work, &request);
}

static char *describe_upload(nm_work *work, nm_blob content) {
    nm_ctx *ctx = nm_work_step(work);
    NM_TRY(ctx);
    nm_upload upload = {{(const uint8_t *)content.bytes, content.size}};
    json_auto_t *description = nm_examine_asset(ctx, &upload);
    nm_release(upload.geometry);
    nm_release(upload.picture);
    NM_TRY(description);
    char *text = nm_dump_json(description, JSON_SORT_KEYS);
    return text || nm_fail(ctx, NM_OUT_OF_MEMORY, "The description was not written.") ? text : NULL;
}

static void digest(outcome *out, const nm_answer *answer, char *taken_text) {
    char *text = answer ? json_dumps(answer->warnings, JSON_SORT_KEYS) : taken_text;
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, sizeof out->digest);
    for (int i = 0; answer && i < answer->output->piece_count; i++)
        crypto_generichash_update(&state, answer->output->pieces[i].bytes, answer->output->pieces[i].size);
    crypto_generichash_update(&state, (const uint8_t *)text, text ? strlen(text) : 0);
    crypto_generichash_final(&state, out->digest, sizeof out->digest);
    free(text);
}

// It polls, so that the hooks see it as a place where a cancel is noticed.
static bool is_hurried(void *work) {
    nm_ctx *ctx = ((nm_work *)work)->task.ctx;
    return (!ctx || !nm_poll(ctx)) && is_cancelled;
}

outcome serving_run(serving *self, const subject *input, void (*on_end)(void)) {
    nm_work work = {.engine = &self->engine, .order.request = {nm_retain(input->content.bytes), input->content.size}};
    present = &work;
    is_cancelled = false;
    peak_bytes = 0;
    (void)nm_json_ran_out();
    nm_postpone_piles(is_hurried, &work);
    char *text = input->is_request ? NULL : describe_upload(&work, input->content);
    bool succeeded = input->is_request ? fulfil(&work, input->parsed) : text != NULL;

    nm_ctx *ctx = work.task.ctx;
    bool has_cause = ctx && nm_failed(ctx);
    outcome out = {.is_unexplained = !succeeded && ctx && !has_cause, .has_lost_error = succeeded && has_cause};
    if (!succeeded)
        out.error = has_cause ? *nm_ctx_error(ctx) : (nm_error){NM_OUT_OF_MEMORY};
    NM_AUTO const nm_answer *answer = nm_retain(work.answer);
    end_step(&work.task, NULL);
    nm_work_release(&work);
    on_end();
    nm_postpone_piles(NULL, NULL);
    nm_finish_piles();
    present = NULL;
    out.peak_bytes = peak_bytes;
    digest(&out, answer, text);
    return out;
}
