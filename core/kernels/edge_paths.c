#include "core/kernels/edge_paths.h"

#include "core/geometry/mesh_elements.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/hash.h"

#include <float.h>

// A binary heap of vertices, cheapest first, then lowest. An entry has the bits of a cost above the index.
typedef struct frontier {
    uint64_t *entries;
    int64_t count;
} frontier;

static void push(frontier *heap, float cost, int32_t vert) {
    uint64_t entry = (uint64_t)nm_float_bits(cost) << 32 | (uint32_t)vert;
    int64_t at = heap->count++;
    for (; at > 0 && heap->entries[(at - 1) / 2] > entry; at = (at - 1) / 2)
        heap->entries[at] = heap->entries[(at - 1) / 2];
    heap->entries[at] = entry;
}

static int32_t pop(frontier *heap) {
    uint64_t *entries = heap->entries, first = entries[0], last = entries[--heap->count];
    int64_t at = 0;
    for (int64_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += entries[child + 1] < entries[child];
        if (last <= entries[child])
            break;
        entries[at] = entries[child];
    }
    entries[at] = last;
    return (int32_t)(uint32_t)first;
}

// Dijkstra's algorithm. A vertex that gets cheaper is pushed again, which each edge can cause once.
bool nm_shortest_paths(nm_ctx *ctx, int32_t *next, float *totals, const nm_mesh *mesh, const nm_mask *ends,
                       nm_column edge_costs) {
    int count = mesh->size[NM_POINT];
    NM_AUTO const nm_groups *vert_edges = nm_vert_edges(ctx, mesh);
    NM_AUTO bool *settled = NM_NEW_ZEROED(ctx, bool, count);
    NM_AUTO uint64_t *entries = NM_NEW(ctx, uint64_t, (int64_t)ends->count + mesh->size[NM_EDGE]);
    NM_TRY(vert_edges && settled && entries && nm_fill(ctx, totals, NM_FLOAT, &(float){FLT_MAX}, count));
    frontier heap = {entries};
    for (int vert = 0; vert < count; vert++)
        next[vert] = vert;
    for (int i = 0; i < ends->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        totals[nm_mask_at(ends, i)] = 0;
        push(&heap, 0, nm_mask_at(ends, i));
    }
    for (int64_t step = 0; heap.count > 0; step++) {
        NM_TRY(nm_poll_at(ctx, step));
        int32_t vert = pop(&heap);
        if (settled[vert])
            continue;
        settled[vert] = true;
        for (int at = vert_edges->offsets[vert]; at < vert_edges->offsets[vert + 1]; at++) {
            int32_t edge = vert_edges->indices[at], other = nm_other_vert(mesh->edges[edge], vert);
            float total = totals[vert] + NM_MAX(0.0f, NM_AT(edge_costs, float, edge));
            if (total < totals[other]) {
                totals[other] = total;
                next[other] = vert;
                push(&heap, total, other);
            }
        }
    }
    for (int vert = 0; vert < count; vert++)
        totals[vert] = settled[vert] ? totals[vert] : 0;
    return true;
}

static bool is_vert(int32_t index, int count) {
    return index >= 0 && index < count;
}

bool *nm_edges_on_paths(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *starts, nm_column next) {
    int count = mesh->size[NM_POINT];
    NM_AUTO bool *reached = NM_NEW_ZEROED(ctx, bool, count);
    NM_AUTO bool *used = NM_NEW(ctx, bool, mesh->size[NM_EDGE]);
    NM_TRY(reached && used);
    int64_t steps = 0;
    for (int i = 0; i < starts->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        for (int32_t v = nm_mask_at(starts, i); is_vert(v, count) && !reached[v]; v = NM_AT(next, int32_t, v)) {
            NM_TRY(nm_poll_at(ctx, steps++));
            reached[v] = true;
        }
    }
    for (int i = 0; i < mesh->size[NM_EDGE]; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_int2 edge = mesh->edges[i];
        used[i] = reached[edge.x] && reached[edge.y] &&
                  (NM_AT(next, int32_t, edge.x) == edge.y || NM_AT(next, int32_t, edge.y) == edge.x);
    }
    return NM_TAKE(used);
}

// Sequences of vertices that grow at the end.
typedef struct chain_list {
    int32_t *offsets, *verts;
    int count, total;
} chain_list;

static void release_chains(chain_list *chains) {
    nm_release(chains->offsets);
    nm_release(chains->verts);
}

#define AUTO_CHAINS __attribute__((cleanup(release_chains))) chain_list

static const nm_groups *finish_chains(nm_ctx *ctx, chain_list *chains) {
    NM_AUTO nm_groups *groups = nm_groups_new(ctx, chains->count);
    NM_TRY(groups);
    chains->offsets[chains->count] = chains->total;
    NM_TRY(groups->offsets = nm_alloc_copy(ctx, chains->offsets, (int64_t)chains->count + 1, sizeof(int32_t)));
    groups->indices = NM_TAKE(chains->verts);
    return NM_TAKE(groups);
}

const nm_groups *nm_verts_of_paths(nm_ctx *ctx, int vert_count, const nm_mask *starts, nm_column next) {
    AUTO_CHAINS paths = {NM_NEW(ctx, int32_t, (int64_t)starts->count + 1), NM_NEW(ctx, int32_t, 0)};
    NM_AUTO int32_t *last_paths = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, vert_count);
    NM_TRY(paths.offsets && paths.verts && last_paths);
    for (int i = 0; i < starts->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int32_t vert = nm_mask_at(starts, i), second = NM_AT(next, int32_t, vert);
        if (second == vert || !is_vert(second, vert_count))
            continue;
        NM_TRY(nm_check_count(ctx, (int64_t)paths.total + vert_count, "points") &&
               NM_RESERVE(ctx, paths.verts, paths.total + vert_count));
        paths.offsets[paths.count++] = paths.total;
        for (; is_vert(vert, vert_count) && last_paths[vert] != i; vert = NM_AT(next, int32_t, vert)) {
            NM_TRY(nm_poll_at(ctx, paths.total));
            last_paths[vert] = i;
            paths.verts[paths.total++] = vert;
        }
    }
    return finish_chains(ctx, &paths);
}

// The chosen edges are known by their ends: end e is at vertex ends[e], and the other end of its edge is e ^ 1.
typedef struct edge_walk {
    const int32_t *ends;
    nm_groups at_verts; // the ends at each vertex
    bool *walked;       // for each edge
    chain_list *chains;
} edge_walk;

static int degree(const edge_walk *walk, int32_t vert) {
    return walk->at_verts.offsets[vert + 1] - walk->at_verts.offsets[vert];
}

static bool walk_from(nm_ctx *ctx, const edge_walk *walk, int32_t end) {
    chain_list *chains = walk->chains;
    chains->offsets[chains->count++] = chains->total;
    while (!walk->walked[end / 2]) {
        NM_TRY(nm_poll_at(ctx, chains->total));
        walk->walked[end / 2] = true;
        chains->verts[chains->total++] = walk->ends[end];
        int32_t arrival = end ^ 1, vert = walk->ends[arrival];
        if (degree(walk, vert) != 2) {
            chains->verts[chains->total++] = vert;
            break;
        }
        const int32_t *both = walk->at_verts.indices + walk->at_verts.offsets[vert];
        end = both[0] ^ both[1] ^ arrival;
    }
    return true;
}

static bool walk_all(nm_ctx *ctx, const edge_walk *walk, bool rings) {
    for (int vert = 0; vert < walk->at_verts.count; vert++) {
        NM_TRY(nm_poll_at(ctx, vert));
        if ((degree(walk, vert) == 2) != rings)
            continue;
        for (int at = walk->at_verts.offsets[vert]; at < walk->at_verts.offsets[vert + 1]; at++) {
            int32_t end = walk->at_verts.indices[at];
            NM_TRY(walk->walked[end / 2] || walk_from(ctx, walk, end));
        }
    }
    return true;
}

const nm_groups *nm_edge_chains(nm_ctx *ctx, int *open_count, const nm_mesh *mesh, const nm_mask *chosen) {
    int count = chosen->count;
    NM_TRY(nm_check_count(ctx, 2 * (int64_t)count, "ends of edges"));
    NM_AUTO const void *ends =
        chosen->indices ? nm_array_gathered(ctx, NM_INT2, mesh->edges, chosen->indices, count) : nm_retain(mesh->edges);
    NM_AUTO const nm_groups *at_verts = ends ? nm_groups_by_key(ctx, ends, 2 * count, mesh->size[NM_POINT]) : NULL;
    NM_AUTO bool *walked = NM_NEW_ZEROED(ctx, bool, count);
    AUTO_CHAINS chains = {NM_NEW(ctx, int32_t, count + 1), NM_NEW(ctx, int32_t, 2 * (int64_t)count)};
    NM_TRY(at_verts && walked && chains.offsets && chains.verts);
    edge_walk walk = {ends, *at_verts, walked, &chains};
    NM_TRY(walk_all(ctx, &walk, false));
    *open_count = chains.count;
    NM_TRY(chains.total - chains.count == count || walk_all(ctx, &walk, true));
    return finish_chains(ctx, &chains);
}
