// A disjoint-set forest over an array of parents, which starts out as nm_array_indices. A root is its set's lowest
// index.
#pragma once

#include "core/base/common.h"

static inline int32_t nm_set_root(int32_t *parents, int32_t element) {
    while (parents[element] != element)
        element = parents[element] = parents[parents[element]];
    return element;
}

static inline void nm_sets_join(int32_t *parents, int32_t a, int32_t b) {
    a = nm_set_root(parents, a);
    b = nm_set_root(parents, b);
    parents[NM_MAX(a, b)] = NM_MIN(a, b);
}

// Replaces each parent by the number of its set, counted in the order of the roots, and gives how many there are.
static inline int nm_sets_number(int32_t *parents, int count) {
    int sets = 0;
    for (int i = 0; i < count; i++)
        parents[i] = parents[i] == i ? sets++ : parents[parents[i]];
    return sets;
}
