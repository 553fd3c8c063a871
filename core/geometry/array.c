#include "core/geometry/array.h"

#include "core/base/parallel.h"
#include "core/geometry/repeat.h"

#include <string.h>

// Calls an inline function with the element size as a constant, so that its memcpy becomes a plain move.
#define WITH_CONSTANT_SIZE(size, function, ...)                                                                        \
    switch (size) {                                                                                                    \
    case 1:                                                                                                            \
        function(1, __VA_ARGS__);                                                                                      \
        break;                                                                                                         \
    case 4:                                                                                                            \
        function(4, __VA_ARGS__);                                                                                      \
        break;                                                                                                         \
    case 8:                                                                                                            \
        function(8, __VA_ARGS__);                                                                                      \
        break;                                                                                                         \
    case 12:                                                                                                           \
        function(12, __VA_ARGS__);                                                                                     \
        break;                                                                                                         \
    case 16:                                                                                                           \
        function(16, __VA_ARGS__);                                                                                     \
        break;                                                                                                         \
    default:                                                                                                           \
        function(sizeof(nm_mat4), __VA_ARGS__);                                                                        \
    }

typedef struct transfer {
    char *out;
    const char *source;
    const int32_t *indices;
    nm_type type;
} transfer;

// Copying is so cheap that a range must be about this large to be worth another thread.
static int copy_grain(nm_type type) {
    return (256 << 10) / (int)nm_type_size(type);
}

// Writes the first few elements, doubles what is filled until it is a few kilobytes, then repeats that.
static void fill_range(void *data, int begin, int end) {
    const transfer *job = data;
    size_t size = nm_type_size(job->type);
    char *out = job->out + (size_t)begin * size;
    size_t total = (size_t)(end - begin) * size;
    int first = size == 1 ? end - begin : NM_MIN(end - begin, 64);
    nm_repeat_element(out, job->source, size, first);
    for (size_t filled = (size_t)first * size, run = filled; filled < total; filled += run) {
        run = filled < 4096 ? filled : run;
        memcpy(out + filled, out, NM_MIN(run, total - filled));
    }
}

bool nm_fill(nm_ctx *ctx, void *out, nm_type type, const void *element, int count) {
    transfer job = {out, element ? element : nm_type_default(type), NULL, type};
    return nm_parallel_for(ctx, count, copy_grain(type), fill_range, &job);
}

void *nm_array_filled(nm_ctx *ctx, nm_type type, const void *element, int count) {
    NM_AUTO void *array = nm_alloc(ctx, count, nm_type_size(type));
    NM_TRY(array && nm_fill(ctx, array, type, element, count));
    return NM_TAKE(array);
}

static void copy_range(void *data, int begin, int end) {
    const transfer *job = data;
    size_t size = nm_type_size(job->type);
    memcpy(job->out + (size_t)begin * size, job->source + (size_t)begin * size, (size_t)(end - begin) * size);
}

bool nm_copy(nm_ctx *ctx, void *out, nm_type type, const void *source, int count) {
    transfer job = {out, source, NULL, type};
    return nm_parallel_for(ctx, count, copy_grain(type), copy_range, &job);
}

NM_INLINE void gather_sized(size_t size, transfer job, int begin, int end) {
    const char *fallback = nm_type_default(job.type);
    for (int i = begin; i < end; i++) {
        int32_t index = job.indices[i];
        memcpy(job.out + (size_t)i * size, index < 0 ? fallback : job.source + (size_t)index * size, size);
    }
}

static void gather_range(void *data, int begin, int end) {
    const transfer *job = data;
    WITH_CONSTANT_SIZE(nm_type_size(job->type), gather_sized, *job, begin, end)
}

bool nm_gather(nm_ctx *ctx, void *out, nm_type type, const void *source, const int32_t *indices, int count) {
    transfer job = {out, source, indices, type};
    return nm_parallel_for(ctx, count, NM_GRAIN, gather_range, &job);
}

void *nm_array_gathered(nm_ctx *ctx, nm_type type, const void *source, const int32_t *indices, int count) {
    NM_AUTO void *array = nm_alloc(ctx, count, nm_type_size(type));
    NM_TRY(array && nm_gather(ctx, array, type, source, indices, count));
    return NM_TAKE(array);
}

NM_INLINE void scatter_sized(size_t size, transfer job, size_t step, int begin, int end) {
    for (int i = begin; i < end; i++) {
        size_t offset = (size_t)job.indices[i] * size;
        memcpy(job.out + offset, job.source + offset * step, size);
    }
}

typedef struct scatter {
    transfer transfer;
    size_t step;
} scatter;

static void scatter_range(void *data, int begin, int end) {
    const scatter *job = data;
    WITH_CONSTANT_SIZE(nm_type_size(job->transfer.type), scatter_sized, job->transfer, job->step, begin, end)
}

bool nm_copy_masked(nm_ctx *ctx, void *out, nm_type type, nm_column source, const nm_mask *mask) {
    if (out == source.data)
        return true;
    if (!mask->indices)
        return (source.step ? nm_copy : nm_fill)(ctx, out, type, source.data, mask->count);
    scatter job = {{out, source.data, mask->indices, type}, (size_t)source.step};
    return nm_parallel_for(ctx, mask->count, NM_GRAIN, scatter_range, &job);
}

static void number_range(void *data, int begin, int end) {
    int32_t *indices = data;
    for (int i = begin; i < end; i++)
        indices[i] = i;
}

int32_t *nm_array_indices(nm_ctx *ctx, int count) {
    NM_AUTO int32_t *indices = NM_NEW(ctx, int32_t, count);
    NM_TRY(indices && nm_parallel_for(ctx, count, copy_grain(NM_INT), number_range, indices));
    return NM_TAKE(indices);
}

bool nm_column_single(nm_ctx *ctx, nm_column *out, nm_type type, const void *element) {
    *out = (nm_column){nm_alloc_copy(ctx, element ? element : nm_type_default(type), 1, nm_type_size(type)), 0};
    return out->data != NULL;
}

const void *nm_column_array(nm_ctx *ctx, nm_type type, nm_column column, int count) {
    return column.step ? nm_retain(column.data) : nm_array_filled(ctx, type, column.data, count);
}

enum { FLAG_GRAIN = 4 * NM_GRAIN };

typedef struct flag_scan {
    const bool *flags;
    bool wanted;
    int32_t *starts;
    int32_t *indices;
} flag_scan;

// A word of flags that are all true.
static const uint64_t EIGHT_TRUE = 0x0101010101010101;

static uint64_t eight_flags(const bool *flags) {
    uint64_t word;
    memcpy(&word, flags, sizeof word);
    return word;
}

static void count_flags(void *data, int begin, int end) {
    const flag_scan *scan = data;
    int found = 0, i = begin;
    for (; i <= end - 8; i += 8)
        found += (int)(eight_flags(scan->flags + i) * EIGHT_TRUE >> 56);
    for (; i < end; i++)
        found += scan->flags[i];
    scan->starts[begin / FLAG_GRAIN] = scan->wanted ? found : end - begin - found;
}

static void list_flags(void *data, int begin, int end) {
    const flag_scan scan = *(const flag_scan *)data;
    int next = scan.starts[begin / FLAG_GRAIN], stop = scan.starts[begin / FLAG_GRAIN + 1];
    // Runs without a wanted flag are skipped only where they are the rule, so that the branch is no guess.
    bool is_sparse = stop - next < (end - begin) / 32;
    uint64_t none = scan.wanted ? 0 : EIGHT_TRUE;
    for (int i = begin; next < stop; i++) {
        while (is_sparse && i <= end - 8 && eight_flags(scan.flags + i) == none)
            i += 8;
        scan.indices[next] = i;
        next += scan.flags[i] == scan.wanted;
    }
}

bool nm_mask_from_flags(nm_ctx *ctx, nm_mask *out, const bool *flags, int count, bool wanted) {
    int ranges = nm_range_count(count, FLAG_GRAIN);
    NM_AUTO int32_t *starts = NM_NEW(ctx, int32_t, ranges + 1);
    flag_scan scan = {flags, wanted, starts};
    NM_TRY(starts && nm_parallel_for(ctx, count, FLAG_GRAIN, count_flags, &scan));
    NM_TRY(nm_sizes_to_offsets(ctx, starts, ranges, "elements"));
    *out = (nm_mask){NULL, starts[ranges]};
    if (out->count == 0 || out->count == count)
        return true;
    NM_AUTO int32_t *indices = NM_NEW(ctx, int32_t, out->count);
    scan.indices = indices;
    NM_TRY(indices && nm_parallel_for(ctx, count, FLAG_GRAIN, list_flags, &scan));
    out->indices = NM_TAKE(indices);
    return true;
}

bool nm_sizes_to_offsets(nm_ctx *ctx, int32_t *offsets, int count, const char *what) {
    int64_t total = 0;
    for (int i = 0; i < count;) {
        NM_TRY(i == 0 || nm_poll(ctx));
        for (int end = i + NM_MIN(count - i, 4 * NM_GRAIN); i < end; i++) {
            int32_t size = offsets[i];
            offsets[i] = (int32_t)total;
            total += size;
        }
    }
    offsets[count] = (int32_t)total;
    return nm_check_count(ctx, total, what);
}
