// Faces while they are being merged, each as a ring of its old corners.
#pragma once

#include "core/kernels/merge_parts.h"

typedef enum __attribute__((packed)) nm_face_state { NM_FACE_UNTOUCHED, NM_FACE_TOUCHED, NM_FACE_FOLDED } nm_face_state;

// A run of the old corners or, if `start` is past them, of `order`. One without corners has gone.
typedef struct nm_ring {
    uint32_t start;
    int32_t size;
} nm_ring;

typedef struct nm_face_merging {
    const nm_mesh *mesh;
    const int32_t *new_verts, *new_edges;
    const bool *gained;

    int32_t *verts, *edges; // of each old corner, as new indices
    nm_face_state *states;
    atomic_int touched_count, folded_corners; // folded faces are touched too
    nm_ring *rings;                           // one for each old face, then those that were shed
    int ring_count;

    // The corners of folded faces are listed, face by face, so that what they need takes no room for the others.
    int listed_count;
    int32_t *listed;
    int32_t *first_alike; // for each in the list, the first of its face at the same new vertex
    int32_t *order;       // places in the list
} nm_face_merging;

// Where a position of a ring is in the list, or -1.
static inline int nm_listed_at(const nm_face_merging *job, uint32_t position) {
    uint32_t corners = (uint32_t)job->mesh->size[NM_CORNER];
    return position < corners ? -1 : job->order[position - corners];
}

static inline int nm_corner_at(const nm_face_merging *job, uint32_t position) {
    int place = nm_listed_at(job, position);
    return place < 0 ? (int)position : job->listed[place];
}

// Empties each touched ring that has the edges of an earlier one, and sets *any if there was such a ring.
NM_CHECKED bool nm_drop_repeated_rings(nm_ctx *ctx, const nm_face_merging *job, int edge_count, bool *any);
