#include "server/store/record.h"

#include "core/base/commons.h"
#include "core/base/ctx_hooks.h"
#include "proto/formats.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

const char *const nm_record_kind_names[NM_RECORD_KIND_COUNT] = {"graph", "asset"};

static pthread_mutex_t use_mutex = PTHREAD_MUTEX_INITIALIZER; // also guards what records have decoded
static LIST_HEAD(, nm_record) used_records;

static void leave_used(nm_record *record) {
    if (record->in_use.le_prev)
        LIST_REMOVE(record, in_use);
    record->in_use.le_prev = NULL;
}

static void destroy_record(void *block) {
    nm_record *record = block;
    pthread_mutex_lock(&use_mutex);
    leave_used(record);
    pthread_mutex_unlock(&use_mutex);
    nm_release(record->content.bytes);
    nm_release(record->summary.bytes);
    nm_release(record->name);
    nm_holdings_release(&record->needs);
    nm_release(record->geometry);
    nm_release(record->picture);
}

nm_record *nm_record_new(nm_ctx *ctx, nm_record_kind kind, const nm_id *id, nm_blob content) {
    NM_AUTO nm_record *record = nm_alloc_object(ctx, sizeof *record, destroy_record);
    NM_TRY(record);
    *record = (nm_record){.id = *id, .kind = kind, .created = nm_wall_time(), .content.size = content.size};
    record->content.bytes = nm_alloc_copy(ctx, content.bytes, (int64_t)content.size, 1);
    return record->content.bytes ? NM_TAKE(record) : NULL;
}

// Gives what is kept, which becomes `offered` if there was none.
static const void *share_decoded(nm_record *asset, _Atomic(const void *) *kept, const void *offered) {
    pthread_mutex_lock(&use_mutex);
    if (!*kept)
        *kept = nm_retain(offered);
    const void *shared = nm_retain(*kept);
    if (asset->geometry && !asset->in_use.le_prev)
        LIST_INSERT_HEAD(&used_records, asset, in_use);
    pthread_mutex_unlock(&use_mutex);
    return shared;
}

void nm_records_shed(void) {
    pthread_mutex_lock(&use_mutex);
    for (nm_record *record = LIST_FIRST(&used_records), *next = NULL; record; record = next) {
        next = LIST_NEXT(record, in_use);
        if (!nm_is_shared(record->geometry)) {
            leave_used(record);
            nm_release(atomic_exchange(&record->geometry, NULL));
        }
    }
    pthread_mutex_unlock(&use_mutex);
}

static const void *decode_once(nm_ctx *ctx, const nm_record *asset, _Atomic(const void *) *kept,
                               const void *(*decode)(nm_ctx *ctx, nm_bytes bytes)) {
    const void *known = share_decoded((nm_record *)asset, kept, NULL);
    if (known)
        return known;
    // It outlasts the work that first wants it, so it is not charged to that.
    nm_ctx_options options = nm_keeper_beside(ctx);
    options.pool = nm_ctx_pool(ctx);
    nm_ctx *own = nm_ctx_create(&options);
    NM_TRY(own || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory."));
    nm_ctx_follow(own, ctx);
    NM_AUTO const void *decoded = decode(own, (nm_bytes){(const uint8_t *)asset->content.bytes, asset->content.size});
    if (!decoded)
        nm_fail_with(ctx, nm_ctx_error(own));
    nm_ctx_destroy(own);
    return decoded ? share_decoded((nm_record *)asset, kept, decoded) : NULL;
}

static const void *decode_geometry(nm_ctx *ctx, nm_bytes bytes) {
    NM_TRY(!nm_picture_format_of(bytes) || nm_fail(ctx, NM_WRONG_TYPE, "This asset is a picture, not geometry."));
    return nm_read_geometry_bytes(&(nm_reader){.ctx = ctx}, bytes.data, bytes.size);
}

const nm_geometry *nm_record_geometry(nm_ctx *ctx, const nm_record *asset) {
    return decode_once(ctx, asset, &((nm_record *)asset)->geometry, decode_geometry);
}

static const void *decode_picture(nm_ctx *ctx, nm_bytes bytes) {
    return nm_picture_decode_raw(ctx, bytes);
}

const nm_picture *nm_record_picture(nm_ctx *ctx, const nm_record *asset) {
    return decode_once(ctx, asset, &((nm_record *)asset)->picture, decode_picture);
}

bool nm_record_is_listed(const void *item, const void *kind) {
    const nm_record *record = item;
    return record->kind == *(const nm_record_kind *)kind && !record->deleted;
}

const nm_record *nm_holdings_find(const nm_holdings *holdings, nm_record_kind kind, const char *id) {
    for (int i = 0; i < holdings->count; i++) {
        if (holdings->records[i]->kind == kind && strcmp(holdings->records[i]->id.text, id) == 0)
            return holdings->records[i];
    }
    return NULL;
}

bool nm_holdings_add(nm_ctx *ctx, nm_holdings *holdings, const nm_record *record) {
    if (nm_holdings_find(holdings, record->kind, record->id.text))
        return true;
    NM_TRY(NM_RESERVE(ctx, holdings->records, holdings->count + 1));
    holdings->records[holdings->count++] = nm_retain(record);
    return true;
}

bool nm_holdings_add_all(nm_ctx *ctx, nm_holdings *holdings, const nm_holdings *others) {
    for (int i = 0; i < others->count; i++)
        NM_TRY(nm_holdings_add(ctx, holdings, others->records[i]));
    return true;
}

void nm_holdings_release(nm_holdings *holdings) {
    while (holdings->count > 0)
        nm_release(holdings->records[--holdings->count]);
    nm_release(NM_TAKE(holdings->records));
}
