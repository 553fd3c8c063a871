// Decides which of a running step's outputs its trace keeps, and moves their memory to the cache.
#pragma once

#include "core/eval/result_cache.h"

typedef struct nm_living_name {
    const nm_name *name;
    int32_t last_evaluator;
} nm_living_name;

// The first three members are borrowed, and the rest start as zero.
typedef struct nm_hoard {
    nm_ctx *ctx;
    const nm_shelf *shelf;
    nm_trace *trace;

    nm_footprint footprint; // of the blocks that this run has kept
    size_t bytes;           // that it has moved to the cache
    size_t most_bytes;      // the highest that has been

    nm_living_name *names;
    int name_count;
    int32_t horizon; // geometry from earlier steps may lack an attribute that another run would read on it
} nm_hoard;

void nm_hoard_release(nm_hoard *hoard);

// To be told of each anonymous attribute that a step gives, once its field is there or is known not to come.
NM_CHECKED bool nm_hoard_watch(nm_hoard *hoard, const nm_name *name, int32_t slot);

// `seconds` is what the outputs took to make from the values kept before. It becomes zero if a block is kept.
NM_CHECKED bool nm_hoard_outputs(nm_hoard *hoard, int step, const nm_call *call, float *seconds);
