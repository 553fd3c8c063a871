// What merging vertices, edges and faces has in common.
#pragma once

#include "core/base/parallel.h"
#include "core/geometry/scatter.h"
#include "core/kernels/merge.h"

// A domain after merging.
typedef struct nm_merged {
    nm_mask leaders;
    int32_t *renumbered; // for each old element, the new one that it went into, or -1
} nm_merged;

#define NM_AUTO_MERGED __attribute__((cleanup(nm_merged_release))) nm_merged

static inline void nm_merged_release(nm_merged *merged) {
    nm_release(merged->leaders.indices);
    nm_release(merged->renumbered);
}

// A negative leader drops the element.
NM_CHECKED bool nm_merged_from_leaders(nm_ctx *ctx, nm_merged *out, const int32_t *leaders, int count);

// Gives each of the target's elements the mean of the source's elements that `renumbered` sends to it.
NM_CHECKED bool nm_attributes_merge(nm_ctx *ctx, nm_component *target, const nm_component *source, nm_domain domain,
                                    const int32_t *renumbered);

// Fills in the faces and corners of `merged`, which has its vertices and edges. `gained` flags the new vertices that
// several old ones went into: a face without any is left as it is.
NM_CHECKED bool nm_merge_faces(nm_ctx *ctx, nm_mesh *merged, const nm_mesh *mesh, const int32_t *new_verts,
                               const int32_t *new_edges, const bool *gained);

// A hash table of element indices for finding repeats. The first probes go by an index that equal elements share, such
// as their highest vertex, so that neighbours in the mesh are neighbours in memory; the lowest would crowd, since many
// new elements hang on few old ones. Later probes scatter, so hubs cost nothing.
// Threads may share it if equal elements always come from the same one.
typedef struct nm_repeats {
    int32_t *slots; // -1 where free
    uint32_t slot_count;
    uint64_t slots_per_anchor; // with 32 bits of fraction
} nm_repeats;

enum { NM_NEAR_PROBES = 8 };

// Release `slots` when done.
NM_CHECKED bool nm_repeats_new(nm_ctx *ctx, nm_repeats *out, int capacity, int anchor_count);

static inline int32_t *nm_repeats_probe(const nm_repeats *table, int anchor, uint64_t hash, uint64_t attempt) {
    if (attempt < NM_NEAR_PROBES)
        return &table->slots[((uint64_t)anchor * table->slots_per_anchor >> 32) + attempt];
    hash = hash * 0x9e3779b97f4a7c15 + attempt * 0xc2b2ae3d27d4eb4f;
    hash = (hash ^ hash >> 32) * 0xbf58476d1ce4e5b9;
    return &table->slots[(hash >> 32) * table->slot_count >> 32];
}

// Puts the element into the slot if that is free. Returns the one that is then there.
static inline int32_t nm_repeats_claim(int32_t *slot, int32_t element) {
    int32_t held = __atomic_load_n(slot, __ATOMIC_RELAXED);
    return held < 0 && __atomic_compare_exchange_n(slot, &held, element, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED)
               ? element
               : held;
}
