#include "core/base/inflate.h"

#include "core/base/enclosure.h"

enum { BRIEF_BYTES = 64 << 10 };

__attribute__((constructor)) static void lend_memory(void) {
    libdeflate_set_memory_allocator(nm_enclosed_malloc, nm_enclosed_free);
}

static void unpack(void *data) {
    nm_inflation *job = data;
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    job->result = job->is_gzip
                      ? libdeflate_gzip_decompress_ex(inflater, job->packed, job->packed_size, job->out, job->room,
                                                      &job->read, &job->size)
                      : libdeflate_zlib_decompress(inflater, job->packed, job->packed_size, job->out, job->room, NULL);
}

bool nm_inflate(nm_ctx *ctx, nm_inflation *job) {
    NM_AUTO_ENCLOSURE enclosure = {0};
    return nm_run_enclosed(ctx, &enclosure,
                           (nm_enclosed_work){unpack, job, job->packed_size + job->room < BRIEF_BYTES});
}
