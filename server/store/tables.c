// From the interface to an implementation.
#include "server/store/store.h"

const nm_error *nm_jobs_read_error(nm_jobs *jobs) {
    return jobs->table->read_error(jobs);
}

const nm_job *nm_jobs_get(nm_jobs *jobs, const char *id) {
    return jobs->table->get(jobs, id);
}

const nm_job_batch *nm_jobs_get_batch(nm_jobs *jobs, const char *id) {
    return jobs->table->get_batch(jobs, id);
}

void nm_jobs_fetch(nm_jobs *jobs, const void *subject, nm_job_part part, nm_receipt *receipt) {
    jobs->table->fetch(jobs, subject, part, receipt);
}

void nm_jobs_list(nm_jobs *jobs, const nm_job_filter *filter, nm_page *page) {
    jobs->table->list(jobs, filter, page);
}

void nm_jobs_list_batches(nm_jobs *jobs, const char *owner, nm_page *page) {
    jobs->table->list_batches(jobs, owner, page);
}

void nm_jobs_list_finished(nm_jobs *jobs, const char *batch, nm_page *page) {
    jobs->table->list_finished(jobs, batch, page);
}

nm_jobs_status nm_jobs_report(nm_jobs *jobs) {
    return jobs->table->report(jobs);
}

bool nm_jobs_knows_key(nm_jobs *jobs, const char *owner, const char *key) {
    return jobs->table->knows_key(jobs, owner, key);
}

void nm_jobs_submit(nm_jobs *jobs, const nm_submission *submission, nm_receipt *receipt) {
    jobs->table->submit(jobs, submission, receipt);
}

const nm_job *nm_jobs_claim(nm_jobs *jobs, bool takes_call) {
    return jobs->table->claim(jobs, takes_call);
}

const nm_output *nm_jobs_request(nm_jobs *jobs, const char *id, nm_error *error) {
    return jobs->table->request(jobs, id, error);
}

void nm_jobs_advance(nm_jobs *jobs, const char *id, const nm_progress *progress) {
    jobs->table->advance(jobs, id, progress);
}

const void *nm_jobs_pack(nm_jobs *jobs, const nm_answer *answer) {
    return jobs->table->pack(jobs, answer);
}

void nm_jobs_finish(nm_jobs *jobs, const char *id, const nm_outcome *outcome) {
    jobs->table->finish(jobs, id, outcome);
}

void nm_jobs_cancel(nm_jobs *jobs, const char *id, nm_receipt *receipt) {
    jobs->table->cancel(jobs, id, receipt);
}

void nm_jobs_retry(nm_jobs *jobs, const char *id, nm_receipt *receipt) {
    jobs->table->retry(jobs, id, receipt);
}

void nm_jobs_delete(nm_jobs *jobs, const char *id, nm_receipt *receipt) {
    jobs->table->remove(jobs, id, receipt);
}

const nm_record *nm_library_get(nm_library *library, nm_record_kind kind, const char *id) {
    return library->table->get(library, kind, id);
}

void nm_library_list(nm_library *library, nm_record_kind kind, nm_page *page) {
    library->table->list(library, kind, page);
}

nm_library_status nm_library_report(nm_library *library) {
    return library->table->report(library);
}

const nm_record *nm_library_find(nm_ctx *ctx, nm_library *library, nm_record_name name) {
    return library->table->find(ctx, library, name);
}

bool nm_library_put(nm_ctx *ctx, nm_library *library, const nm_record *record) {
    return library->table->put(ctx, library, record);
}

nm_removal nm_library_remove(nm_ctx *ctx, nm_library *library, nm_record_kind kind, const char *id) {
    return library->table->remove(ctx, library, kind, id);
}

void nm_store_tick(nm_store *store) {
    store->table->tick(store);
}

bool nm_store_is_busy(nm_store *store) {
    return store->table->is_busy(store);
}

void nm_store_catch_up(nm_store *store, const nm_record_name *wanted, nm_receipt *receipt) {
    store->table->catch_up(store, wanted, receipt);
}

void nm_store_call(nm_store *store, nm_remote_call *call) {
    store->table->call(store, call);
}

void nm_store_abandon(nm_store *store, nm_remote_call *call) {
    store->table->abandon(store, call);
}

bool nm_store_is_shared(const nm_store *store) {
    return store->table->catch_up != NULL;
}

json_t *nm_store_describe_cluster(nm_store *store) {
    return nm_store_is_shared(store) ? store->table->describe_cluster(store) : NULL;
}

bool nm_store_is_starting(nm_store *store) {
    return nm_store_is_shared(store) && store->table->is_starting(store);
}

void nm_store_drain(nm_store *store) {
    if (nm_store_is_shared(store))
        store->table->drain(store);
}

void nm_store_stop(nm_store *store) {
    if (store)
        store->table->stop(store);
}

void nm_store_close(nm_store *store) {
    if (store)
        store->table->close(store);
}
