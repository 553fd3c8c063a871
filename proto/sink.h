// Builds an output from front to back. Small writes are gathered into blocks; large arrays are shared, not copied.
//
// Writes do not return errors: the first failure stays in the context and later writes do nothing. Check the context
// (nm_poll) in long loops and at the end.
#pragma once

#include "proto/formats.h"

#include <string.h>

// Start with {.ctx = ctx}.
typedef struct nm_sink {
    nm_ctx *ctx;
    nm_output written;
    char *block; // the block that small writes go to
    size_t used, capacity;
    nm_piece *growing; // the last piece, if it ends where the block's free part starts
} nm_sink;

void nm_sink_release(nm_sink *sink);
#define NM_AUTO_SINK __attribute__((cleanup(nm_sink_release))) nm_sink

// For nm_sink_write, where the last piece cannot just grow.
void nm_sink_start_piece(nm_sink *sink, const void *bytes, size_t size);

static inline void nm_sink_write(nm_sink *sink, const void *bytes, size_t size) {
    if (size == 0)
        return;
    if (!sink->growing || size > sink->capacity - sink->used) {
        nm_sink_start_piece(sink, bytes, size);
        return;
    }
    memcpy(sink->block + sink->used, bytes, size);
    sink->used += size;
    sink->growing->size += size;
    sink->written.size += size;
}

static inline void nm_sink_text(nm_sink *sink, const char *text) {
    nm_sink_write(sink, text, strlen(text));
}

// The first `size` bytes of a counted block, which must not change afterwards.
void nm_sink_share(nm_sink *sink, const void *block, size_t size);
void nm_sink_append(nm_sink *sink, const nm_sink *other);
// Makes `count` pieces in parallel, and writes them in order. It takes their owners; one that fails has none.
typedef nm_piece nm_piece_maker(const void *data, int index);
void nm_sink_produce(nm_sink *sink, int count, nm_piece_maker *make, const void *data);
// Cuts [0, count) at multiples of `grain`, has each range written to a sink of its own in parallel, and joins them.
typedef void nm_range_writer(nm_sink *sink, const void *data, int begin, int end);
void nm_sink_write_ranges(nm_sink *sink, int count, int grain, nm_range_writer *write, const void *data);
// Repeats `filler` until the size is a multiple of `alignment`.
void nm_sink_align(nm_sink *sink, size_t alignment, char filler);

// Moves what was written out of the sink. Fails if any write did.
NM_CHECKED const nm_output *nm_sink_finish(nm_sink *sink);

// An output of pieces that are ready. It retains their owners.
NM_CHECKED const nm_output *nm_output_of(nm_ctx *ctx, const nm_piece *pieces, int count);

// Its bytes in one block, with a NUL after them.
NM_CHECKED char *nm_output_join(nm_ctx *ctx, const nm_output *output);

static inline size_t nm_sink_size(const nm_sink *sink) {
    return sink->written.size;
}
