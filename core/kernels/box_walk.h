// Takes a vector of queries through a tree of boxes. Each lane meets the nodes in the order that it would alone, so its
// answer depends neither on its neighbours, nor on the vector width, nor on which walk is used. For *.simd.c files.
#pragma once

#include "core/base/simd_linear.h"
#include "core/kernels/box_tree.h"

// The node that each lane is at.
typedef struct boxes {
    nm_vf3 low, high;
    nm_vi tag; // the axis of a branch, or the element of a leaf
    nm_vf wall;
    bool are_one;
} boxes;

// What a kind of search does on its walk. Each takes the search's own state, and is inlined.
typedef struct walker {
    nm_vi (*may_improve)(const void *state, const boxes *at);
    nm_vi (*goes_forward)(const void *state, const boxes *at);
    void (*meet)(void *state, const boxes *at, nm_vi lanes);
} walker;

NM_INLINE nm_vf3 spread(nm_float3 a) {
    return (nm_vf3){nm_vf_splat(a.x), nm_vf_splat(a.y), nm_vf_splat(a.z)};
}

#if NM_WIDTH == 16
#define EVERY_OTHER(i)                                                                                                 \
    i, i + 2, i + 4, i + 6, i + 8, i + 10, i + 12, i + 14, i + 16, i + 18, i + 20, i + 22, i + 24, i + 26, i + 28,     \
        i + 30
#elif NM_WIDTH == 8
#define EVERY_OTHER(i) i, i + 2, i + 4, i + 6, i + 8, i + 10, i + 12, i + 14
#else
#define EVERY_OTHER(i) i, i + 2, i + 4, i + 6
#endif

// Eight floats from each lane's row. Whole loads and shuffles beat the processor's gathers.
NM_INLINE void load_rows(nm_vf out[8], const float *rows, size_t stride, nm_vi which) {
    uint32_t row[NM_WIDTH];
    *(nm_vi *)row = which;
    __asm__("" : "+m"(row)); // or each lane is taken out of the register by shuffles of its own
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
#if NM_WIDTH == 16
        out[i] = _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu_ps(rows + stride * row[2 * i])),
                                    _mm256_loadu_ps(rows + stride * row[2 * i + 1]), 1);
#else
        out[i] = *(const nm_vf *)(rows + stride * row[i * NM_WIDTH / 8] + i * NM_WIDTH % 8);
#endif
    }
#pragma GCC unroll 3
    for (int round = 0; round < 3; round++) {
        nm_vf in[] = {out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7]};
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            out[i] = __builtin_shufflevector(in[2 * i], in[2 * i + 1], EVERY_OTHER(0));
            out[4 + i] = __builtin_shufflevector(in[2 * i], in[2 * i + 1], EVERY_OTHER(1));
        }
    }
}

// The `count` corners of the leaves that `lanes` are at.
NM_INLINE void load_corners(nm_vf3 *out, const nm_float3 *corners, int count, const boxes *at, nm_vi lanes) {
    if (at->are_one) {
#pragma GCC unroll 3
        for (int i = 0; i < count; i++)
            out[i] = spread(corners[(size_t)count * at->tag[0] + i]);
        return;
    }
    nm_vi elements = at->tag & lanes;
    nm_vf floats[9];
    int width = 3 * count, in_rows = width < 8 ? 0 : 8;
    if (in_rows)
        load_rows(floats, &corners->x, width, elements);
#pragma GCC unroll 6
    for (int i = in_rows; i < width; i++) {
#pragma GCC unroll 16
        for (int lane = 0; lane < NM_WIDTH; lane++)
            floats[i][lane] = (&corners->x)[(size_t)width * elements[lane] + i];
    }
#pragma GCC unroll 3
    for (int i = 0; i < count; i++)
        out[i] = (nm_vf3){floats[3 * i], floats[3 * i + 1], floats[3 * i + 2]};
}

// Of one vector for each axis, the one that each lane's branch is split on.
NM_INLINE nm_vi on_split_axis(const nm_vi by_axis[3], const boxes *at) {
    if (at->are_one)
        return by_axis[at->tag[0]];
    return nm_vi_select(at->tag == 0, by_axis[0], nm_vi_select(at->tag == 1, by_axis[1], by_axis[2]));
}

// All lanes at one node, as in packet tracing (Wald et al., 2001). Gives whether they shared enough of their way.
NM_INLINE bool walk_together(nm_ctx *ctx, nm_box_tree tree, nm_vi lanes, const walker how, void *state) {
    enum { MOST_PENDING = 2 * 32 }; // a level leaves at most two nodes for later
    enum { STEPS_PER_STEP_APART = 3 };
    nm_vi pending_lanes[MOST_PENDING], own_steps = {0};
    uint32_t pending[MOST_PENDING];
    int depth = 0;
    for (uint32_t index = 1, met = 0, steps = 0;; steps++) {
        const nm_box_node *node = &tree.nodes[index];
        boxes at = {spread(*(const nm_float3 *)node->low), spread(*(const nm_float3 *)node->high),
                    nm_vi_splat(node->element), nm_vf_splat(node->wall), true};
        own_steps -= lanes;
        lanes &= how.may_improve(state, &at);
        bool enters = nm_vi_any(lanes);
        if (enters && index < tree.leaf_count) {
            nm_vi forward = lanes & how.goes_forward(state, &at), backward = lanes & ~forward;
            // Where lanes disagree, the first child is visited twice: before the second, and after it.
            if (nm_vi_any(backward)) {
                pending[depth] = 2 * index;
                pending_lanes[depth++] = backward;
            }
            if (nm_vi_any(forward)) {
                pending[depth] = 2 * index + 1;
                pending_lanes[depth++] = lanes;
                index = 2 * index;
                lanes = forward;
            } else {
                index = 2 * index + 1;
            }
            continue;
        }
        if (enters)
            how.meet(state, &at, lanes);
        if (depth == 0 || (enters && ctx && !nm_poll_at(ctx, ++met)))
            return nm_vi_any(own_steps >= (int32_t)(steps / STEPS_PER_STEP_APART));
        index = pending[--depth];
        lanes = pending_lanes[depth];
    }
}

// Each lane at a node of its own. In place of a stack it has a bit for each level, set while the sibling is to come.
NM_INLINE void walk_apart(nm_ctx *ctx, nm_box_tree tree, nm_vi lanes, const walker how, void *state) {
    nm_vu index = (nm_vu)nm_vi_splat(1), trail = {0};
    for (uint32_t step = 1; nm_vi_any(lanes) && (!ctx || nm_poll_at(ctx, step)); step++) {
        nm_vf words[8];
        load_rows(words, tree.nodes->low, 8, (nm_vi)index);
        boxes at = {{words[0], words[1], words[2]}, {words[4], words[5], words[6]}, (nm_vi)words[3], words[7]};
        nm_vi enters = lanes & how.may_improve(state, &at), descends = enters & (index < tree.leaf_count);
        nm_vu child = 2 * index + 1 + (nm_vu)how.goes_forward(state, &at);
        if (nm_vi_any(enters & ~descends))
            how.meet(state, &at, enters & ~descends);
        lanes &= descends | (trail != 0);
        // The exponent of the lowest bit says how far up the next sibling is.
        nm_vu rise = (((nm_vu)nm_vf_from_int((nm_vi)(trail & -trail)) >> 23) - 127) & 31;
        index = (nm_vu)nm_vi_select(lanes, nm_vi_select(descends, (nm_vi)child, (nm_vi)(index >> rise ^ 1)),
                                    nm_vi_splat(1));
        trail = (nm_vu)nm_vi_select(descends, (nm_vi)(2 * trail + 1), (nm_vi)(trail >> rise ^ 1));
    }
}

// Neighbouring queries mostly lie near each other. Once a few vectors running have not, the rest of a batch go apart.
// `strays` counts them, from 0.
NM_INLINE void walk(nm_ctx *ctx, int *strays, nm_box_tree tree, nm_vi lanes, const walker how, void *state) {
    if (!tree.nodes || tree.leaf_count == 0)
        return;
    if (NM_WIDTH >= 8 && *strays >= 2)
        walk_apart(ctx, tree, lanes, how, state);
    else
        *strays = walk_together(ctx, tree, lanes, how, state) ? 0 : *strays + 1;
}
