#include "server/store/nats/cluster.h"

#include "proto/json_dump.h"
#include "server/version.h"

#include <stdlib.h>
#include <string.h>

enum { REPORT_MILLISECONDS = 1000, SILENCE_MILLISECONDS = 5000 };

// A counted object.
typedef struct member {
    json_t *report;
    uint64_t heard;
} member;

static void destroy_member(void *block) {
    json_decref(((member *)block)->report);
}

void nm_members_report(nm_cluster *cluster, bool is_leaving) {
    const nm_claims *claims = &cluster->claims;
    size_t resident = 0;
    nm_error trouble;
    uv_resident_set_memory(&resident);
    json_t *shown =
        json_pack("{ss ss ss sb si si sI sb ss? sI sI}", "id", cluster->id.text, "name", cluster->options.cluster.name,
                  "version", NM_VERSION, "front_end", cluster->options.has_clients, "workers", cluster->options.workers,
                  "busy", nm_count_running(cluster), "finished", (json_int_t)claims->finished, "draining",
                  (bool)cluster->link.is_draining, "health",
                  nm_link_is_troubled(&cluster->link, false, &trouble) ? trouble.detail : NULL, "resident_bytes",
                  (json_int_t)resident, "uptime_seconds",
                  (json_int_t)((nm_cluster_now(cluster) - cluster->members.started) / 1000));
    json_auto_t *report =
        json_pack("{so so sb}", "member", shown, "jobs", nm_describe_progress(cluster), "is_leaving", is_leaving);
    char *text = nm_dump_json(report, JSON_COMPACT);
    if (text)
        nm_send_later(cluster, nm_subject_for_front_ends(&cluster->link, "report").text, text, NULL);
    free(text);
    cluster->members.reported = nm_cluster_now(cluster);
    cluster->members.has_news = false;
}

void nm_members_greet(nm_cluster *cluster) {
    nm_members_report(cluster, false);
    if (!cluster->options.has_clients)
        return;
    nm_send_later(cluster, nm_subject_for_workers(&cluster->link, "hello").text, "", NULL);
    nm_send_later(cluster, nm_subject_for_front_ends(&cluster->link, "hello").text, "", NULL);
}

void nm_members_tick(nm_cluster *cluster) {
    nm_members *members = &cluster->members;
    uint64_t now = nm_cluster_now(cluster);
    if (members->has_news || now >= members->reported + REPORT_MILLISECONDS)
        nm_members_report(cluster, false);
    while (members->reports.oldest && now > ((member *)members->reports.oldest->value)->heard + SILENCE_MILLISECONDS)
        nm_lru_remove(&members->reports, members->reports.oldest);
}

void nm_receive_report(nm_cluster *cluster, const nm_letter *letter) {
    nm_lru *reports = &cluster->members.reports;
    json_auto_t *report = json_loadb(letter->bytes, letter->size, 0, NULL);
    const json_t *jobs = json_object_get(report, "jobs");
    for (size_t i = 0; i < json_array_size(jobs); i++)
        nm_mirror_advance(cluster, json_array_get(jobs, i));
    json_t *shown = json_object_get(report, "member");
    const char *id = nm_stored_text(shown, "id");
    nm_lru_entry *entry = nm_lru_find(reports, id);
    if (entry)
        nm_lru_remove(reports, entry);
    NM_AUTO member *self = id[0] && !nm_stored_flag(report, "is_leaving")
                               ? nm_alloc_object(cluster->heap, sizeof *self, destroy_member)
                               : NULL;
    if (self && nm_lru_add(cluster->heap, reports, id, self, 0))
        *self = (member){json_incref(shown), nm_cluster_now(cluster)};
}

int nm_count_workers(const nm_cluster *cluster) {
    int count = 0;
    for (const nm_lru_entry *entry = cluster->members.reports.oldest; entry; entry = entry->newer) {
        const json_t *report = ((const member *)entry->value)->report;
        if (nm_release_number(nm_stored_text(report, "version")) >= nm_release_number(NM_VERSION))
            count += (int)nm_stored_integer(report, "workers");
    }
    return count;
}

static int by_name(const void *a, const void *b) {
    const json_t *first = *(json_t *const *)a;
    const json_t *second = *(json_t *const *)b;
    int order = strverscmp(nm_stored_text(first, "name"), nm_stored_text(second, "name"));
    return order ? order : strcmp(nm_stored_text(first, "id"), nm_stored_text(second, "id"));
}

json_t *nm_describe_members(void *self) {
    nm_cluster *cluster = self;
    NM_AUTO json_t **sorted = NM_NEW(cluster->heap, json_t *, cluster->members.reports.count);
    size_t count = 0;
    NM_TRY(sorted);
    for (const nm_lru_entry *entry = cluster->members.reports.oldest; entry; entry = entry->newer)
        sorted[count++] = ((const member *)entry->value)->report;
    qsort((void *)sorted, count, sizeof(json_t *), by_name);
    json_t *members = json_array();
    json_int_t workers = 0;
    json_int_t busy = 0;
    for (size_t i = 0; i < count; i++) {
        json_array_append(members, sorted[i]);
        workers += nm_stored_integer(sorted[i], "workers");
        busy += nm_stored_integer(sorted[i], "busy");
    }
    return json_pack("{ss ss sI sI so}", "name", cluster->options.cluster.cluster, "self", cluster->id.text, "workers",
                     workers, "busy", busy, "members", members);
}
