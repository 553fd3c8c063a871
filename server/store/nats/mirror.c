#include "server/store/nats/cluster.h"

#include <string.h>

static void destroy_tracked(void *block) {
    nm_tracked *tracked = block;
    for (int i = 0; tracked->rows && i < tracked->view.total; i++)
        nm_row_clear(&tracked->rows[i]);
    for (int i = 0; i < tracked->round_count; i++)
        nm_release(tracked->rounds[i].round);
    nm_release(tracked->rows);
    nm_release(tracked->rounds);
    nm_release(tracked->endings);
    nm_release(tracked->order);
}

void nm_mirror_clear(nm_cluster *cluster) {
    nm_mirror *mirror = &cluster->mirror;
    nm_lru_release(&mirror->keys);
    nm_lru_release(&mirror->orders);
    nm_lru_release(&mirror->names);
    nm_lru_release(&mirror->litter);
    *mirror = (nm_mirror){.chores = mirror->chores};
    TAILQ_INIT(&mirror->unfinished);
    TAILQ_INIT(&mirror->finished);
}

nm_tracked *nm_find_tracked(const nm_cluster *cluster, const nm_stem *stem) {
    const nm_lru_entry *entry = nm_lru_find(&cluster->mirror.orders, stem->text);
    return entry ? entry->value : NULL;
}

nm_tracked *nm_find_by_id(const nm_cluster *cluster, const char *id, int *row) {
    nm_stem stem;
    nm_tracked *tracked =
        cluster->mirror.is_live && nm_id_split(id, &stem, row) ? nm_find_tracked(cluster, &stem) : NULL;
    return tracked && !tracked->is_leaving ? tracked : NULL;
}

// Every change to an order lies between a tally of -1 and one of 1.
static void tally(nm_mirror *mirror, const nm_tracked *tracked, int change) {
    const nm_job_batch *view = &tracked->view;
    bool is_over = nm_batch_is_over(view);
    for (int state = 0; state < NM_JOB_STATE_COUNT; state++)
        mirror->totals.counts[state] += change * view->counts[state];
    mirror->totals.batches += change * tracked->order->is_batch;
    mirror->totals.unfinished_batches += change * (tracked->order->is_batch && !is_over);
    mirror->totals.result_bytes += (size_t)change * tracked->result_bytes;
    mirror->waiting_orders += change * (view->counts[NM_JOB_QUEUED] > 0);
    mirror->finished_orders += change * is_over;
    mirror->finished_bytes += is_over ? (size_t)change * (tracked->result_bytes + tracked->other_bytes) : 0;
}

void nm_set_leaving(nm_cluster *cluster, nm_tracked *tracked, bool is_leaving) {
    if (tracked->is_leaving == is_leaving)
        return;
    tracked->is_leaving = is_leaving;
    tally(&cluster->mirror, tracked, is_leaving ? -1 : 1);
    if (is_leaving)
        TAILQ_REMOVE(&cluster->mirror.finished, tracked, link);
    else
        TAILQ_INSERT_HEAD(&cluster->mirror.finished, tracked, link);
}

static bool set_unfinished(nm_cluster *cluster, nm_tracked *tracked, bool is_unfinished) {
    if (is_unfinished)
        TAILQ_INSERT_TAIL(&cluster->mirror.unfinished, tracked, link);
    else
        TAILQ_REMOVE(&cluster->mirror.unfinished, tracked, link);
    return nm_count_uses(cluster, tracked->order->needs, tracked->order->need_count, is_unfinished ? 1 : -1);
}

// Moves it between the two lists, if it has finished or been taken up again.
static bool file(nm_cluster *cluster, nm_tracked *tracked) {
    bool is_over = nm_batch_is_over(&tracked->view);
    tracked->check_period = nm_lease_milliseconds(cluster) / 3;
    tracked->check_due = nm_cluster_now(cluster) + tracked->check_period;
    if (is_over == (tracked->view.finished != 0))
        return true;
    if (!is_over)
        TAILQ_REMOVE(&cluster->mirror.finished, tracked, link);
    bool is_counted = set_unfinished(cluster, tracked, !is_over);
    if (is_over)
        TAILQ_INSERT_TAIL(&cluster->mirror.finished, tracked, link);
    tracked->view.finished = is_over ? NM_MAX(tracked->latest_end, tracked->view.created) : 0;
    tracked->pace_start = tracked->pace_ended = 0;
    return is_counted;
}

// A negative index stands for many rows.
static void announce(nm_cluster *cluster, const nm_tracked *tracked, int index) {
    const nm_jobs_observer *observer = &cluster->options.observer;
    if (!cluster->mirror.is_live)
        return;
    NM_AUTO const nm_job *job = index < 0 ? NULL : nm_row_view(cluster->heap, tracked, index);
    nm_job_batch batch = nm_tracked_view(tracked);
    if (job)
        observer->job(observer->data, job);
    if (tracked->order->is_batch)
        observer->batch(observer->data, &batch, index < 0);
}

static bool add_round(nm_cluster *cluster, nm_tracked *tracked, const nm_update *update) {
    NM_TRY(NM_RESERVE(cluster->heap, tracked->rounds, tracked->round_count + 1));
    tracked->rounds[tracked->round_count++] = (nm_tracked_round){nm_retain(update->round), update->entry.revision};
    return true;
}

// Of two orders with one idempotency key, the earlier wins. The other never gets a ticket, and counts as a draft.
static bool add_order(nm_cluster *cluster, const nm_update *update) {
    nm_mirror *mirror = &cluster->mirror;
    const nm_shared_order *order = update->order;
    if (!order || nm_lru_find(&mirror->keys, order->key.text))
        return nm_note_litter(cluster, update->stem.text, NM_DRAFT_LITTER, update);
    nm_forget_litter(cluster, update->stem.text);
    NM_AUTO nm_tracked *tracked = nm_alloc_object(cluster->heap, sizeof *tracked, destroy_tracked);
    NM_TRY(tracked);
    *tracked = (nm_tracked){nm_retain(order), order->view, NM_NEW_ZEROED(cluster->heap, nm_row, order->view.total),
                            .other_bytes = order->bytes};
    tracked->view.counts[NM_JOB_QUEUED] = order->view.total;
    tracked->view.sequence = update->entry.revision << NM_MINOR_BITS;
    NM_TRY(tracked->rows && add_round(cluster, tracked, update));
    NM_TRY(!order->key.text[0] || nm_lru_add(cluster->heap, &mirror->keys, order->key.text, tracked, 0));
    NM_TRY(nm_lru_add(cluster->heap, &mirror->orders, order->stem.text, tracked, 0));
    tally(mirror, tracked, 1);
    NM_TRY(set_unfinished(cluster, tracked, true) && file(cluster, tracked));
    announce(cluster, tracked, order->is_batch ? -1 : 0);
    return true;
}

static void remove_order(nm_cluster *cluster, nm_tracked *tracked) {
    nm_mirror *mirror = &cluster->mirror;
    nm_lru_entry *key = nm_lru_find(&mirror->keys, tracked->order->key.text);
    if (tracked->view.finished) {
        nm_set_leaving(cluster, tracked, true);
    } else {
        tally(mirror, tracked, -1);
        set_unfinished(cluster, tracked, false);
    }
    if (key)
        nm_lru_remove(&mirror->keys, key);
    nm_lru_remove(&mirror->orders, nm_lru_find(&mirror->orders, tracked->order->stem.text));
}

static bool take_retry(nm_cluster *cluster, nm_tracked *tracked, const nm_update *update) {
    NM_TRY(add_round(cluster, tracked, update));
    for (int index = 0; index < tracked->view.total; index++) {
        if (nm_round_has(update->round, index))
            nm_row_take_retry(tracked, index);
    }
    return true;
}

static bool take_cancel(nm_cluster *cluster, nm_tracked *tracked, const nm_update *update, bool *is_news) {
    nm_tracked_round *round = &tracked->rounds[update->number];
    NM_TRY(NM_RESERVE(cluster->heap, tracked->endings, (int64_t)tracked->ending_count + tracked->view.total));
    round->cancelled = update->entry.revision;
    round->cancelled_at = nm_stored_number(update->entry.value, "at");
    *is_news = !nm_batch_is_over(&tracked->view);
    for (int index = 0; index < tracked->view.total; index++) {
        if (tracked->rows[index].round == update->number)
            nm_row_take_cancel(tracked, index);
    }
    return true;
}

static bool change_order(nm_cluster *cluster, nm_tracked *tracked, const nm_update *update) {
    int index = update->kind == NM_JOB_KEY ? nm_index_of_row(tracked->order, update->number) : -1;
    bool is_whole = true;
    bool is_news = false;
    nm_set_leaving(cluster, tracked, false);
    tally(&cluster->mirror, tracked, -1);
    if (index >= 0)
        is_whole = nm_row_take_entry(cluster, tracked, index, &update->entry, &is_news);
    else if (update->kind == NM_CANCEL_KEY && update->number >= 0 && update->number < tracked->round_count)
        is_whole = take_cancel(cluster, tracked, update, &is_news);
    else if (update->round && update->number == tracked->round_count)
        is_whole = is_news = take_retry(cluster, tracked, update);
    tally(&cluster->mirror, tracked, 1);
    NM_TRY(file(cluster, tracked) && is_whole);
    if (!is_news)
        return true;
    tracked->view.sequence = update->entry.revision << NM_MINOR_BITS;
    announce(cluster, tracked, index);
    if (tracked->view.finished)
        nm_apply_retention(cluster);
    return true;
}

bool nm_mirror_apply(nm_cluster *cluster, const nm_update *update) {
    if (update->kind == NM_OTHER_KEY)
        return true;
    cluster->mirror.totals.commits += cluster->mirror.is_live;
    if (update->kind == NM_RECORD_KEY)
        return nm_records_apply(cluster, update);
    nm_tracked *tracked = nm_find_tracked(cluster, &update->stem);
    nm_round_kind kind = update->kind == NM_ROUND_KEY ? nm_round_kind_of(update->entry.value) : NM_UNKNOWN_ROUND;
    if (kind == NM_DELETION || kind == NM_PLAIN_DELETION) {
        if (tracked)
            remove_order(cluster, tracked);
        return nm_note_litter(cluster, update->stem.text, kind == NM_DELETION ? NM_DEAD_LITTER : NM_PLAIN_LITTER,
                              update);
    }
    if (tracked)
        return change_order(cluster, tracked, update);
    if (update->kind == NM_ROUND_KEY && update->number == 0)
        return add_order(cluster, update);
    // A worker that was frozen may write long after its order has gone.
    return nm_lru_find(&cluster->mirror.litter, update->stem.text) ||
           nm_note_litter(cluster, update->stem.text, NM_DEAD_LITTER, update);
}

void nm_mirror_advance(nm_cluster *cluster, const json_t *report) {
    int row = 0;
    nm_tracked *tracked = nm_find_by_id(cluster, nm_stored_text(report, "id"), &row);
    int index = tracked ? nm_index_of_row(tracked->order, row) : -1;
    if (index < 0 || !nm_row_take_progress(cluster->heap, tracked, index, report))
        return;
    tracked->view.sequence += (tracked->view.sequence & NM_LAST_MINOR) < NM_LAST_MINOR;
    announce(cluster, tracked, index);
}
