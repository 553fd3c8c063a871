#include "proto/base64.h"

#include "core/base/stoppable.h"

#include <sodium.h>
#include <string.h>
#include <uv.h>

// A multiple of three, so that only the last run is padded.
enum { RUN_BYTES = 3 << 12, RUNS_PER_TASK = 16, NOT_A_DIGIT = 0xff };

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
static uv_once_t tables_once = UV_ONCE_INIT;
static char digit_pairs[64 * 64][2];
static uint8_t digit_values[256];

static void fill_tables(void) {
    for (int i = 0; i < NM_COUNT_OF(digit_pairs); i++) {
        digit_pairs[i][0] = alphabet[i / 64];
        digit_pairs[i][1] = alphabet[i % 64];
    }
    memset(digit_values, NOT_A_DIGIT, sizeof digit_values);
    for (int i = 0; i < 64; i++)
        digit_values[(uint8_t)alphabet[i]] = (uint8_t)i;
}

NM_INLINE void encode_triple(char *out, const uint8_t *bytes) {
    uint32_t bits = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];
    memcpy(out, digit_pairs[bits >> 12], 2);
    memcpy(out + 2, digit_pairs[bits & 0xfff], 2);
}

void nm_base64_encode(char *out, const void *bytes, size_t size) {
    uv_once(&tables_once, fill_tables);
    const uint8_t *at = bytes;
    for (; size >= 3; size -= 3, at += 3, out += 4)
        encode_triple(out, at);
    if (size > 0) {
        encode_triple(out, (uint8_t[]){at[0], size > 1 ? at[1] : 0, 0});
        memset(out + size + 1, '=', 3 - size);
    }
}

// Takes whole groups of four digits and what is ignored between them. The library judges the rest.
bool nm_base64_decode(void *out, size_t *size, const char *text, size_t length, const char *ignored) {
    uv_once(&tables_once, fill_tables);
    uint8_t *to = out;
    const uint8_t *at = (const uint8_t *)text, *end = at + length;
    while (end - at >= 4) {
        uint32_t a = digit_values[at[0]], b = digit_values[at[1]], c = digit_values[at[2]], d = digit_values[at[3]];
        if ((a | b | c | d) != NOT_A_DIGIT) {
            uint32_t bits = a << 18 | b << 12 | c << 6 | d;
            *to++ = (uint8_t)(bits >> 16);
            *to++ = (uint8_t)(bits >> 8);
            *to++ = (uint8_t)bits;
            at += 4;
        } else if (*at && strchr(ignored, *at)) {
            at++;
        } else {
            break;
        }
    }
    size_t left = (size_t)(end - at);
    // libsodium 1.0.18 takes each byte beyond ASCII for a slash, and ignores NUL.
    for (size_t i = 0; i < left; i++)
        NM_TRY(at[i] > 0 && at[i] < 0x80);
    NM_TRY(sodium_base642bin(to, left / 4 * 3, (const char *)at, left, ignored, size, NULL,
                             sodium_base64_VARIANT_ORIGINAL) == 0);
    *size += (size_t)(to - (uint8_t *)out);
    return true;
}

typedef struct encoding_job {
    char *text;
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

static void encode_runs(void *data, int begin, int end) {
    const encoding_job *job = data;
    uint8_t joined[RUN_BYTES];
    for (size_t offset = (size_t)begin * RUN_BYTES; offset < (size_t)end * RUN_BYTES; offset += RUN_BYTES) {
        size_t size = NM_MIN((size_t)RUN_BYTES, job->bytes->size - offset);
        copy_range(joined, job, offset, size);
        nm_base64_encode(job->text + nm_base64_length(offset), joined, size);
    }
}

void nm_write_base64(nm_sink *sink, const nm_output *bytes) {
    size_t length = nm_base64_length(bytes->size);
    NM_AUTO size_t *starts = NM_NEW(sink->ctx, size_t, bytes->piece_count);
    NM_AUTO char *text = NM_NEW(sink->ctx, char, (int64_t)length);
    if (!starts || !text)
        return;
    for (int i = 0; i < bytes->piece_count; i++)
        starts[i] = i > 0 ? starts[i - 1] + bytes->pieces[i - 1].size : 0;
    int runs = (int)((bytes->size + RUN_BYTES - 1) / RUN_BYTES);
    if (nm_parallel_for(sink->ctx, runs, RUNS_PER_TASK, encode_runs, &(encoding_job){text, bytes, starts}))
        nm_sink_share(sink, text, length);
}

typedef struct decoding {
    void *out;
    size_t size;
    const char *text;
    size_t length;
    const char *ignored;
    bool is_sound;
} decoding;

static void run_decoding(void *data) {
    decoding *job = data;
    job->is_sound = nm_base64_decode(job->out, &job->size, job->text, job->length, job->ignored);
}

bool nm_base64_read(nm_ctx *ctx, void *out, size_t *size, const char *text, size_t length, const char *ignored) {
    uv_once(&tables_once, fill_tables); // which must not be left halfway
    decoding job = {out, *size, text, length, ignored};
    NM_TRY(nm_run_stoppable(ctx, (int64_t)length / 4, run_decoding, &job));
    *size = job.size;
    return job.is_sound;
}
