#include "proto/sink.h"

#include "core/base/limits.h"
#include "core/base/parallel.h"

#include <string.h>

// Blocks grow with the output, so that a small result stays small.
enum { LEAST_BLOCK_BYTES = 4 << 10, MOST_BLOCK_BYTES = 1 << 20, LEAST_SHARED_BYTES = 16 << 10 };

static void release_pieces(void *block) {
    nm_output *output = block;
    for (int i = 0; i < output->piece_count; i++)
        nm_release(output->pieces[i].owner);
    nm_release(output->pieces);
}

const nm_output *nm_output_of(nm_ctx *ctx, const nm_piece *pieces, int count) {
    NM_AUTO nm_output *output = nm_alloc_object(ctx, sizeof *output, release_pieces);
    NM_TRY(output && (output->pieces = nm_alloc_copy(ctx, pieces, count, sizeof *pieces)));
    for (; output->piece_count < count; output->piece_count++) {
        nm_retain(pieces[output->piece_count].owner);
        output->size += pieces[output->piece_count].size;
    }
    return NM_TAKE(output);
}

char *nm_output_join(nm_ctx *ctx, const nm_output *output) {
    char *joined = NM_NEW(ctx, char, (int64_t)output->size + 1);
    NM_TRY(joined);
    char *at = joined;
    for (int i = 0; i < output->piece_count; i++)
        at = mempcpy(at, output->pieces[i].bytes, output->pieces[i].size);
    *at = '\0';
    return joined;
}

void nm_sink_release(nm_sink *sink) {
    release_pieces(&sink->written);
    nm_release(sink->block);
}

static bool add_piece(nm_sink *sink, nm_piece piece) {
    sink->growing = NULL;
    nm_output *output = &sink->written;
    nm_piece *last = output->piece_count ? &output->pieces[output->piece_count - 1] : NULL;
    if (last && last->owner == piece.owner && (const char *)last->bytes + last->size == piece.bytes) {
        last->size += piece.size;
    } else {
        int64_t count = (int64_t)output->piece_count + 1;
        NM_TRY(nm_check_result_size(sink->ctx, output->size + piece.size));
        NM_TRY(nm_check_count(sink->ctx, count, "pieces of output") && NM_RESERVE(sink->ctx, output->pieces, count));
        nm_retain(piece.owner);
        output->pieces[output->piece_count++] = piece;
    }
    output->size += piece.size;
    return true;
}

static bool start_block(nm_sink *sink, size_t needed) {
    size_t capacity = NM_CLAMP(2 * sink->capacity, (size_t)LEAST_BLOCK_BYTES, (size_t)MOST_BLOCK_BYTES);
    capacity = NM_MAX(capacity, needed);
    char *block = nm_failed(sink->ctx) ? NULL : NM_NEW(sink->ctx, char, (int64_t)capacity);
    NM_TRY(block);
    nm_release(sink->block);
    sink->block = block;
    sink->used = 0;
    sink->capacity = capacity;
    return true;
}

void nm_sink_start_piece(nm_sink *sink, const void *bytes, size_t size) {
    if (size > sink->capacity - sink->used && !start_block(sink, size))
        return;
    char *copy = memcpy(sink->block + sink->used, bytes, size);
    sink->used += size;
    if (add_piece(sink, (nm_piece){copy, size, sink->block}))
        sink->growing = &sink->written.pieces[sink->written.piece_count - 1];
}

void nm_sink_share(nm_sink *sink, const void *block, size_t size) {
    if (size < LEAST_SHARED_BYTES)
        nm_sink_write(sink, block, size);
    else
        add_piece(sink, (nm_piece){block, size, block});
}

void nm_sink_append(nm_sink *sink, const nm_sink *other) {
    for (int i = 0; i < other->written.piece_count; i++)
        add_piece(sink, other->written.pieces[i]);
}

typedef struct production {
    nm_piece_maker *make;
    const void *data;
    nm_piece *pieces;
} production;

static void make_pieces(void *data, int begin, int end) {
    const production *job = data;
    for (int i = begin; i < end; i++)
        job->pieces[i] = job->make(job->data, i);
}

void nm_sink_produce(nm_sink *sink, int count, nm_piece_maker *make, const void *data) {
    NM_AUTO nm_piece *pieces = NM_NEW_ZEROED(sink->ctx, nm_piece, count);
    bool made = pieces && nm_parallel_for(sink->ctx, count, 1, make_pieces, &(production){make, data, pieces});
    for (int i = 0; pieces && i < count; i++) {
        if (made)
            add_piece(sink, pieces[i]);
        nm_release(pieces[i].owner);
    }
}

typedef struct ranges {
    nm_ctx *ctx;
    int count, grain;
    nm_range_writer *write;
    const void *data;
} ranges;

// Joined, so that no block stays half empty.
static nm_piece write_range(const void *data, int index) {
    const ranges *job = data;
    NM_AUTO_SINK part = {.ctx = job->ctx};
    int begin = index * job->grain;
    job->write(&part, job->data, begin, begin + NM_MIN(job->grain, job->count - begin));
    const char *bytes = nm_output_join(job->ctx, &part.written);
    return (nm_piece){bytes, nm_sink_size(&part), bytes};
}

void nm_sink_write_ranges(nm_sink *sink, int count, int grain, nm_range_writer *write, const void *data) {
    if (count <= grain)
        write(sink, data, 0, count);
    else
        nm_sink_produce(sink, nm_range_count(count, grain), write_range,
                        &(ranges){sink->ctx, count, grain, write, data});
}

void nm_sink_align(nm_sink *sink, size_t alignment, char filler) {
    for (size_t missing = (alignment - nm_sink_size(sink) % alignment) % alignment; missing > 0; missing--)
        nm_sink_write(sink, &filler, 1);
}

const nm_output *nm_sink_finish(nm_sink *sink) {
    NM_TRY(!nm_failed(sink->ctx));
    nm_output *output = nm_alloc_object(sink->ctx, sizeof *output, release_pieces);
    NM_TRY(output);
    *output = sink->written;
    sink->written = (nm_output){0};
    sink->growing = NULL;
    return output;
}
