#include "server/http/gzip.h"

#include "proto/sink.h"

#include <libdeflate.h>

enum {
    LEVEL = 1,                     // higher ones make geometry a few percent smaller, in several times the time
    MOST_BYTES_ON_LOOP = 16 << 10, // about a tenth of a millisecond
};

// Any failure just leaves the reply as it was.
static void compress(uv_work_t *work) {
    nm_exchange *exchange = work->data;
    nm_outgoing *reply = &exchange->reply;
    nm_ctx *ctx = exchange->http->heap;
    const nm_output *content = reply->content;
    NM_AUTO char *joined = content->piece_count > 1 ? nm_output_join(ctx, content) : NULL;
    const void *plain = content->piece_count > 1 ? joined : content->pieces[0].bytes;

    size_t worthwhile = content->size - content->size / 16;
    NM_AUTO char *packed = NM_NEW(ctx, char, (int64_t)worthwhile);
    struct libdeflate_compressor *compressor = plain && packed ? libdeflate_alloc_compressor(LEVEL) : NULL;
    size_t size = compressor ? libdeflate_gzip_compress(compressor, plain, content->size, packed, worthwhile) : 0;
    libdeflate_free_compressor(compressor);

    const nm_output *smaller = size ? nm_output_of(ctx, &(nm_piece){packed, size, packed}, 1) : NULL;
    if (!smaller)
        return;
    nm_release(content);
    reply->content = smaller;
    reply->size = size;
    reply->is_gzip = true;
}

static void resume(uv_work_t *work, int status) {
    (void)status;
    nm_exchange_resume(work->data);
}

static void drop_unstarted(nm_exchange *exchange) {
    uv_cancel((uv_req_t *)&exchange->reply.compression);
}

void nm_gzip_reply(nm_exchange *exchange) {
    uv_work_t *work = &exchange->reply.compression;
    work->data = exchange;
    if (exchange->reply.size <= MOST_BYTES_ON_LOOP) {
        compress(work);
        return;
    }
    nm_exchange_suspend(exchange, drop_unstarted);
    uv_queue_work(exchange->http->alarm.loop, work, compress, resume);
}
