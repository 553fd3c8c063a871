#include "core/kernels/assembly.h"

#include "core/base/growth.h"
#include "core/base/parallel.h"
#include "core/geometry/repeat.h"
#include "core/kernels/hash.h"
#include "core/kernels/transform_geometry.h"

#include <string.h>

typedef int32_t int4 __attribute__((vector_size(16), aligned(4), may_alias));

enum { RANGE_BYTES = 256 << 10 };

typedef struct splice_job {
    char *out;
    size_t element_size;
    const nm_assembly *work;
    const int32_t *starts;
    const nm_splice *splice;
    int kept; // the elements that are in place already
} splice_job;

// The part of a piece that lies in one range: `count` elements, from the source's element `first`.
typedef struct span {
    void *out;
    int piece;
    int first;
    int count;
} span;

bool nm_assembly_input(nm_assembly *work, int input, const void *array) {
    work->inputs[input] = (nm_column){array, 1};
    return array && nm_poll_at(work->ctx, input + 1);
}

void nm_assembly_clear(nm_assembly *work) {
    for (int i = 0; work->inputs && i < work->sources.count + work->arrangement->levels.count; i++)
        nm_release(NM_TAKE(work->inputs[i].data));
}

const void *nm_inherited_element(const nm_assembly *work, nm_type type, int piece) {
    int at = work->arrangement->pieces[piece].placement;
    while (at != NM_UNPLACED) {
        const nm_placement *placement = &work->arrangement->placements[at];
        const char *values = work->inputs[work->sources.count + placement->level].data;
        if (values)
            return values + (size_t)placement->instance * nm_type_size(type);
        at = placement->parent;
    }
    return NULL;
}

static const void *gap_element(const nm_assembly *work, const nm_splice *splice, int piece) {
    static const nm_mat4 zero;
    const void *inherited = splice->inherits ? nm_inherited_element(work, splice->type, piece) : NULL;
    if (inherited)
        return inherited;
    return splice->fallback ? splice->fallback : &zero;
}

NM_INLINE void shift_four(int32_t *out, const int32_t *source, ptrdiff_t at, int32_t shift) {
    *(int4 *)(out + at) = *(const int4 *)(source + at) + shift;
}

// The last step overlaps the one before it.
NM_INLINE void shift_indices(int32_t *out, const int32_t *source, ptrdiff_t count, int32_t shift) {
    if (count < 8) {
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = source[i] + shift;
        return;
    }
    for (ptrdiff_t i = 0; i < count - 8; i += 8) {
        shift_four(out, source, i, shift);
        shift_four(out, source, i + 4, shift);
    }
    shift_four(out, source, count - 8, shift);
    shift_four(out, source, count - 4, shift);
}

static void hash_ids(span part, const int32_t *ids, uint32_t seed) {
    uint32_t *out = part.out;
    for (int i = 0; i < part.count; i++)
        out[i] = nm_hash2(seed, (uint32_t)(ids ? ids[part.first + i] : part.first + i));
}

static void place(span part, const void *source, nm_splice_mode mode, const nm_mat4 *transform) {
    if (mode == NM_SPLICE_POINTS) {
        nm_transform_points(part.out, source, part.count, transform);
    } else if (mode == NM_SPLICE_NORMALS) {
        nm_transform_normals(part.out, source, part.count, transform);
    } else {
        for (int i = 0; i < part.count; i++)
            ((nm_mat4 *)part.out)[i] = nm_mat4_multiply(transform, (const nm_mat4 *)source + i);
    }
}

static void write_span(const splice_job *job, span part) {
    const nm_splice *splice = job->splice;
    const nm_placement *placements = job->work->arrangement->placements;
    nm_piece piece = job->work->arrangement->pieces[part.piece];
    nm_column own = job->work->inputs[piece.source];
    size_t size = job->element_size;

    if (splice->mode == NM_SPLICE_IDS) {
        hash_ids(part, own.data, piece.placement == NM_UNPLACED ? 0 : placements[piece.placement].id);
        return;
    }
    if (!own.data || own.step == 0) {
        nm_repeat_element(part.out, own.data ? own.data : gap_element(job->work, splice, part.piece), size, part.count);
        return;
    }
    const void *source = (const char *)own.data + (size_t)part.first * size;
    if (splice->mode == NM_SPLICE_INDICES)
        shift_indices(part.out, source, part.count * (int)(size / sizeof(int32_t)),
                      job->work->starts[splice->points_into][part.piece]);
    else if (splice->mode == NM_SPLICE_COPY || piece.placement == NM_UNPLACED)
        memcpy(part.out, source, (size_t)part.count * size);
    else
        place(part, source, splice->mode, placements[piece.placement].transform);
}

static int piece_holding(const int32_t *starts, int piece_count, int element) {
    int low = 0, high = piece_count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        if (starts[middle] <= element)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void splice_range(void *data, int begin, int end) {
    const splice_job own = *(const splice_job *)data, *job = &own; // which no store can change
    const int32_t *starts = job->starts;
    begin += job->kept;
    end += job->kept;
    for (int at = begin, piece = piece_holding(starts, job->work->arrangement->piece_count, begin); at < end; piece++) {
        int count = NM_MIN(end, starts[piece + 1]) - at;
        write_span(job, (span){job->out + (size_t)at * job->element_size, piece, at - starts[piece], count});
        at += count;
    }
}

static bool holds(const nm_component *component, const void *array) {
    for (int i = 0; i < component->attribute_count; i++) {
        if (component->attributes[i].data == array)
            return true;
    }
    return array == component->offsets || array == component->edges || array == component->corner_verts ||
           array == component->corner_edges || array == component->reference_index || array == component->custom_knots;
}

bool nm_grow_spent(const nm_assembly *work, const void *array, size_t bytes) {
    const nm_component *spent = work->arrangement->spent;
    return spent && array && holds(spent, array) && nm_grow_in_place(work->ctx, array, bytes);
}

// The spent source stays readable, since only what lies past its elements is written.
static bool grow_first_input(const nm_assembly *work, size_t bytes) {
    const void *input = work->inputs[0].data;
    if (!work->arrangement->spent || !input || !holds(work->arrangement->spent, input))
        return false;
    nm_release(input); // or this reference would count as sharing
    bool has_grown = nm_grow_in_place(work->ctx, input, bytes);
    nm_retain(input);
    return has_grown;
}

bool nm_splice_into(nm_assembly *work, void *pointer, const int32_t *starts, nm_splice splice) {
    void **out = pointer;
    bool appends = grow_first_input(work, nm_block_bytes(*out));
    if (appends) {
        nm_release(*out);
        *out = nm_retain(work->inputs[0].data);
    }
    splice_job job = {*out, nm_type_size(splice.type), work, starts, &splice, appends ? starts[1] : 0};
    int grain = RANGE_BYTES / (int)NM_MAX(job.element_size, sizeof(int32_t));
    int count = starts[work->arrangement->piece_count] - job.kept;
    bool done = !nm_failed(work->ctx) && nm_parallel_for(work->ctx, count, grain, splice_range, &job);
    nm_assembly_clear(work);
    return done;
}

void *nm_splice_new(nm_assembly *work, nm_domain domain, nm_splice splice) {
    NM_AUTO void *values = nm_alloc(work->ctx, work->result->size[domain], nm_type_size(splice.type));
    NM_TRY(values && nm_splice_into(work, &values, work->starts[domain], splice));
    return NM_TAKE(values);
}

bool nm_splice_attribute(nm_assembly *work, const char *name, nm_domain domain, nm_splice splice) {
    return nm_attribute_set(work->ctx, work->result, name, domain, splice.type, nm_splice_new(work, domain, splice));
}
