#include "proto/base64_writer.h"

#include <sodium.h>
#include <string.h>

// A multiple of three, so that only the last run is padded.
enum { RUN_BYTES = 3 << 15 };

typedef struct encoding_job {
    nm_ctx *ctx;
    const nm_output *bytes;
    const size_t *starts; // of the pieces
} encoding_job;

static int piece_at(const encoding_job *job, size_t offset) {
    int low = 0;
    for (int high = job->bytes->piece_count; high - low > 1;) {
        int middle = low + (high - low) / 2;
        if (job->starts[middle] <= offset)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void copy_range(uint8_t *out, const encoding_job *job, size_t offset, size_t size) {
    for (int index = piece_at(job, offset); size > 0; index++) {
        const nm_piece *piece = &job->bytes->pieces[index];
        size_t skipped = offset - job->starts[index];
        size_t copied = NM_MIN(size, piece->size - skipped);
        memcpy(out, (const uint8_t *)piece->bytes + skipped, copied);
        out += copied;
        offset += copied;
        size -= copied;
    }
}

static nm_piece encode_run(const void *data, int run) {
    const encoding_job *job = data;
    size_t offset = (size_t)run * RUN_BYTES;
    size_t size = NM_MIN((size_t)RUN_BYTES, job->bytes->size - offset);
    size_t capacity = sodium_base64_encoded_len(size, sodium_base64_VARIANT_ORIGINAL);
    NM_AUTO uint8_t *joined = NM_NEW(job->ctx, uint8_t, (int64_t)size);
    char *text = joined ? NM_NEW(job->ctx, char, (int64_t)capacity) : NULL;
    if (text) {
        copy_range(joined, job, offset, size);
        sodium_bin2base64(text, capacity, joined, size, sodium_base64_VARIANT_ORIGINAL);
    }
    return (nm_piece){text, capacity - 1, text};
}

void nm_write_base64(nm_sink *sink, const nm_output *bytes) {
    NM_AUTO size_t *starts = NM_NEW(sink->ctx, size_t, bytes->piece_count);
    if (!starts)
        return;
    for (int i = 0; i < bytes->piece_count; i++)
        starts[i] = i > 0 ? starts[i - 1] + bytes->pieces[i - 1].size : 0;
    int runs = (int)((bytes->size + RUN_BYTES - 1) / RUN_BYTES);
    nm_sink_produce(sink, runs, encode_run, &(encoding_job){sink->ctx, bytes, starts});
}
