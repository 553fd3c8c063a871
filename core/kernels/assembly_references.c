// The references of concatenated instances. A geometry that several sources refer to becomes one reference.
#include "core/base/map.h"
#include "core/geometry/derived.h"
#include "core/kernels/assembly.h"

// Each is looked for among all that are kept, so with more a map of those is cheaper.
enum { MOST_ADDED_TO_KEPT = 32 };

// An empty block, on instances whose references are known to differ from each other.
static const nm_derivation distinct_references = {NULL, NM_ON_TOPOLOGY};

static bool can_keep_references(const nm_assembly *work) {
    NM_AUTO const void *distinct = work->arrangement->spent ? nm_derived_find(work->first, &distinct_references) : NULL;
    int64_t added = 0;
    for (int i = 1; distinct && i < work->sources.count; i++)
        added += work->sources.at[i]->reference_count;
    return distinct && added <= MOST_ADDED_TO_KEPT;
}

static bool keep_references(nm_assembly *work) {
    nm_instances *spent = work->arrangement->spent, *result = work->result;
    result->references = NM_TAKE(spent->references);
    result->reference_count = spent->reference_count;
    result->nesting = spent->nesting;
    spent->reference_count = 0;
    return nm_assembly_input(work, 0, nm_retain(spent->reference_index));
}

// The first `kept` references of the result are not in `known`. Gives -1 on failure.
static int find_or_append(nm_assembly *work, nm_map *known, int kept, const nm_geometry *reference) {
    int found = nm_map_get(known, (uintptr_t)reference);
    if (found >= 0)
        return found;
    for (int r = nm_is_shared(reference) ? 0 : kept; r < kept; r++) {
        if (work->result->references[r] == reference)
            return r;
    }
    int added = nm_reference_append(work->ctx, work->result, reference);
    return added >= 0 && nm_map_put(work->ctx, known, (uintptr_t)reference, added) ? added : -1;
}

bool nm_assemble_references(nm_assembly *work) {
    nm_ctx *ctx = work->ctx;
    bool keeps = can_keep_references(work);
    NM_TRY(!keeps || keep_references(work));
    int kept = work->result->reference_count;
    NM_AUTO_MAP nm_map known = {0};
    NM_AUTO int32_t *renumbered = NULL;
    for (int i = keeps ? 1 : 0; i < work->sources.count; i++) {
        const nm_instances *source = work->sources.at[i];
        NM_TRY(NM_RESERVE(ctx, renumbered, source->reference_count));
        for (int r = 0; r < source->reference_count; r++) {
            renumbered[r] = find_or_append(work, &known, kept, source->references[r]);
            NM_TRY(renumbered[r] >= 0 && nm_poll_at(ctx, r + 1));
        }
        int count = source->size[NM_INSTANCE];
        NM_TRY(nm_assembly_input(work, i, nm_array_gathered(ctx, NM_INT, renumbered, source->reference_index, count)));
    }
    NM_TRY(nm_splice_into(work, &work->result->reference_index, work->starts[NM_INSTANCE],
                          (nm_splice){NM_SPLICE_COPY, NM_INT}));
    return !work->arrangement->spent ||
           nm_derived_provide(ctx, work->result, &distinct_references, nm_alloc(ctx, 0, 1));
}
