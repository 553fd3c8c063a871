// Finds the faces that merging has made the same.
#include "core/kernels/merge_rings.h"

static int edge_in_ring(const nm_face_merging *job, nm_ring of, int position) {
    return job->edges[nm_corner_at(job, of.start + position)];
}

// Rings visit no vertex twice, so they have the same edges only if one is the other turned or reversed.
static bool same_edges(const nm_face_merging *job, nm_ring a, nm_ring b) {
    if (a.size != b.size)
        return false;
    int turn = 0;
    while (turn < b.size && edge_in_ring(job, b, turn) != edge_in_ring(job, a, 0))
        turn++;
    bool along = turn < b.size, against = along;
    for (int i = 1; i < a.size && (along || against); i++) {
        along &= edge_in_ring(job, a, i) == edge_in_ring(job, b, (turn + i) % b.size);
        against &= edge_in_ring(job, a, i) == edge_in_ring(job, b, (turn + b.size - i) % b.size);
    }
    return along || against;
}

static bool is_touched(const nm_face_merging *job, int index) {
    return index >= job->mesh->size[NM_FACE] || job->states[index] != NM_FACE_UNTOUCHED;
}

typedef struct comparing {
    const nm_face_merging *merging;
    // What rings with the same edges have in common. One that cannot be a repeat has -1 for its highest edge.
    int32_t *highest_edges;
    uint32_t *hashes;
    nm_repeats seen;
    atomic_bool any_dropped;
} comparing;

static void describe_rings(void *data, int begin, int end) {
    const comparing *all = data;
    const nm_face_merging job = *all->merging;
    for (int index = begin; index < end; index++) {
        int highest_edge = -1;
        uint32_t hash = 0;
        for (int i = 0, size = is_touched(&job, index) ? job.rings[index].size : 0; i < size; i++) {
            int edge = edge_in_ring(&job, job.rings[index], i);
            uint64_t mixed = (uint64_t)edge * 0x9e3779b97f4a7c15;
            hash += (uint32_t)((mixed ^ mixed >> 29) * mixed >> 32);
            highest_edge = NM_MAX(highest_edge, edge);
        }
        all->highest_edges[index] = highest_edge;
        all->hashes[index] = hash;
    }
}

// Enters the ring in the table unless it repeats one that is there.
static bool is_repeat(const comparing *all, int index) {
    const nm_face_merging *job = all->merging;
    uint32_t hash = all->hashes[index];
    for (uint64_t attempt = 0;; attempt++) {
        int32_t held = nm_repeats_claim(nm_repeats_probe(&all->seen, all->highest_edges[index], hash, attempt), index);
        if (held == index)
            return false;
        if (all->hashes[held] == hash && same_edges(job, job->rings[index], job->rings[held]))
            return true;
    }
}

static void drop_owned_repeats(void *data, int begin, int end, nm_key_range owned) {
    comparing *all = data;
    for (int i = begin; i < end; i++) {
        if (!nm_owns_key(owned, all->highest_edges[i]) || !is_repeat(all, i))
            continue;
        all->merging->rings[i].size = 0;
        if (!all->any_dropped)
            all->any_dropped = true;
    }
}

bool nm_drop_repeated_rings(nm_ctx *ctx, const nm_face_merging *job, int edge_count, bool *any) {
    int count = job->ring_count;
    NM_AUTO int32_t *highest_edges = NM_NEW(ctx, int32_t, count);
    NM_AUTO uint32_t *hashes = NM_NEW(ctx, uint32_t, count);
    NM_AUTO nm_repeats seen = {0};
    NM_TRY(highest_edges && hashes &&
           nm_repeats_new(ctx, &seen, job->touched_count + count - job->mesh->size[NM_FACE], edge_count));
    comparing all = {job, highest_edges, hashes, seen};
    NM_TRY(nm_parallel_for(ctx, count, NM_GRAIN / 4, describe_rings, &all) &&
           nm_scatter(ctx, highest_edges, count, edge_count, drop_owned_repeats, &all));
    *any |= all.any_dropped;
    return true;
}
