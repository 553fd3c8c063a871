// Jobs and batches from the mirror.
#include "server/store/nats/cluster.h"

#include <string.h>

const nm_error *nm_cluster_read_error(void *self) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    return !cluster->mirror.is_live && nm_link_is_troubled(&cluster->link, true, &cluster->trouble) ? &cluster->trouble
                                                                                                    : NULL;
}

const nm_job *nm_cluster_get(void *self, const char *id) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    int row = 0;
    const nm_tracked *tracked = nm_find_by_id(cluster, id, &row);
    int index = tracked ? nm_index_of_row(tracked->order, row) : -1;
    return index < 0 ? NULL : nm_row_view(cluster->heap, tracked, index);
}

nm_tracked *nm_find_tracked_batch(const nm_cluster *cluster, const char *id) {
    int row = 0;
    nm_tracked *tracked = nm_find_by_id(cluster, id, &row);
    return tracked && tracked->order->is_batch && row == 0 ? tracked : NULL;
}

static const nm_job_batch *view_batch(nm_ctx *heap, const nm_tracked *tracked) {
    nm_job_batch view = nm_tracked_view(tracked);
    return nm_alloc_copy(heap, &view, 1, sizeof view);
}

const nm_job_batch *nm_cluster_get_batch(void *self, const char *id) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    const nm_tracked *tracked = nm_find_tracked_batch(cluster, id);
    return tracked ? view_batch(cluster->heap, tracked) : NULL;
}

// Its first job's place in a list. The others follow it.
static int64_t position_of(const nm_tracked *tracked) {
    return tracked->rounds[0].revision << NM_MINOR_BITS;
}

static bool may_hold(const nm_tracked *tracked, const nm_job_filter *filter) {
    const nm_job_batch *view = &tracked->view;
    int states = 0;
    for (int state = 0; state < NM_JOB_STATE_COUNT; state++)
        states |= (view->counts[state] > 0) << state;
    return !tracked->is_leaving && (!filter->states || filter->states & states) &&
           (!filter->owner || strcmp(filter->owner, view->sender.owner) == 0) &&
           (!filter->graph || strcmp(filter->graph, view->graph.text) == 0);
}

// False once the page is full.
static bool add_job(nm_ctx *heap, nm_page *page, const nm_tracked *tracked, int index, int64_t position) {
    NM_AUTO const nm_job *job = nm_row_view(heap, tracked, index);
    if (!job)
        page->cursor = position;
    return job && nm_page_add(page, job, position, job->changes ? strlen(job->changes) : 0);
}

static bool list_rows(nm_ctx *heap, const nm_tracked *tracked, const nm_job_filter *filter, int64_t start,
                      nm_page *page) {
    int64_t first = position_of(tracked);
    int64_t total = tracked->view.total;
    int64_t index = filter->oldest_first ? NM_MAX(start - first, 0) : NM_MIN(start - first, total - 1);
    if (index < 0 || !may_hold(tracked, filter))
        return true;
    for (; index >= 0 && index < total; index += filter->oldest_first ? 1 : -1) {
        if (!filter->states || filter->states & 1 << tracked->rows[index].state)
            NM_TRY(add_job(heap, page, tracked, (int)index, first + index));
    }
    return true;
}

void nm_cluster_list(void *self, const nm_job_filter *filter, nm_page *page) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    int64_t start = page->cursor || filter->oldest_first ? page->cursor : INT64_MAX;
    page->cursor = 0;
    const nm_tracked *batch = filter->batch ? nm_find_tracked_batch(cluster, filter->batch) : NULL;
    if (batch)
        list_rows(cluster->heap, batch, filter, start, page);
    const nm_lru_entry *entry = filter->batch ? NULL : cluster->mirror.orders.newest;
    while (entry && list_rows(cluster->heap, entry->value, filter, start, page))
        entry = entry->older;
}

void nm_cluster_list_batches(void *self, const char *owner, nm_page *page) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    int64_t start = page->cursor ? page->cursor : INT64_MAX;
    page->cursor = 0;
    for (const nm_lru_entry *entry = cluster->mirror.orders.newest; entry; entry = entry->older) {
        const nm_tracked *tracked = entry->value;
        if (!tracked->order->is_batch || position_of(tracked) > start || !may_hold(tracked, &(nm_job_filter){owner}))
            continue;
        NM_AUTO const nm_job_batch *batch = view_batch(cluster->heap, tracked);
        if (!batch || !nm_page_add(page, batch, position_of(tracked), 0))
            return;
    }
}

static int first_ending_after(const nm_tracked *tracked, int64_t sequence) {
    int low = 0;
    for (int high = tracked->ending_count; low < high;) {
        int middle = low + (high - low) / 2;
        if (tracked->endings[middle].sequence > sequence)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

void nm_cluster_list_finished(void *self, const char *batch, nm_page *page) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    const nm_tracked *tracked = nm_find_tracked_batch(cluster, batch);
    int first = tracked ? first_ending_after(tracked, page->cursor) : 0;
    page->cursor = 0;
    for (int i = first; tracked && i < tracked->ending_count; i++) {
        nm_ending ending = tracked->endings[i];
        if (tracked->rows[ending.index].sequence == ending.sequence &&
            !add_job(cluster->heap, page, tracked, ending.index, ending.sequence))
            return;
    }
}

nm_jobs_status nm_cluster_report(void *self) {
    nm_cluster *cluster = NM_CLUSTER_OF(self, jobs);
    nm_jobs_status status = cluster->mirror.totals;
    status.durable = true;
    status.trouble = nm_link_is_troubled(&cluster->link, false, &cluster->trouble) ? cluster->trouble.detail : NULL;
    return status;
}
