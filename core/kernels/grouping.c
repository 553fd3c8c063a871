#include "core/kernels/grouping.h"

#include "core/base/map.h"
#include "core/base/stoppable.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/sort.h"

// Larger groups go to the radix sort.
enum { MOST_FOR_RANKING = 48 };

// Most ids are indices or counts, and a table finds those. The others go to a hash map.
int32_t *nm_number_groups(nm_ctx *ctx, int *group_count, nm_column ids, const nm_mask *mask) {
    const nm_mask chosen = *mask;
    NM_AUTO int32_t *numbers = NM_NEW(ctx, int32_t, chosen.count);
    NM_AUTO int32_t *table = NM_NEW_ZEROED(ctx, int32_t, chosen.count); // one more than the number
    NM_AUTO_MAP nm_map others = {0};
    NM_TRY(numbers && table);
    int count = 0;
    for (int i = 0; i < chosen.count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        uint32_t id = NM_AT(ids, uint32_t, nm_mask_at(&chosen, i));
        if (id < (uint32_t)chosen.count) {
            if (!table[id])
                table[id] = ++count;
            numbers[i] = table[id] - 1;
        } else if (i > 0 && id == NM_AT(ids, uint32_t, nm_mask_at(&chosen, i - 1))) {
            numbers[i] = numbers[i - 1];
        } else if ((numbers[i] = nm_map_get(&others, id)) < 0) {
            NM_TRY(nm_map_put(ctx, &others, id, count));
            numbers[i] = count++;
        }
    }
    *group_count = count;
    return NM_TAKE(numbers);
}

// Renumbers groups in the order of their ids.
static bool number_by_id(nm_ctx *ctx, int32_t *numbers, int group_count, nm_column ids, const nm_mask *mask) {
    NM_AUTO uint64_t *keys = NM_NEW(ctx, uint64_t, group_count);
    NM_TRY(keys);
    for (int i = 0, next = 0; next < group_count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        if (numbers[i] == next)
            keys[next++] = nm_int_sort_key(NM_AT(ids, int32_t, nm_mask_at(mask, i)));
    }
    NM_AUTO int32_t *order = nm_sorted_order(ctx, keys, group_count);
    NM_AUTO int32_t *ranks = NM_NEW(ctx, int32_t, group_count);
    NM_TRY(order && ranks);
    for (int rank = 0; rank < group_count; rank++)
        ranks[order[rank]] = rank;
    return nm_gather(ctx, numbers, NM_INT, ranks, numbers, mask->count);
}

const nm_groups *nm_groups_by_id(nm_ctx *ctx, nm_column ids, const nm_mask *mask, nm_group_order order) {
    int count = 0;
    NM_AUTO int32_t *numbers = nm_number_groups(ctx, &count, ids, mask);
    NM_TRY(numbers && (order != NM_GROUPS_BY_ID || count < 2 || number_by_id(ctx, numbers, count, ids, mask)));
    NM_AUTO const nm_groups *groups = nm_groups_by_key(ctx, numbers, mask->count, count);
    NM_TRY(groups);
    if (mask->indices)
        NM_TRY(nm_gather(ctx, (int32_t *)groups->indices, NM_INT, mask->indices, groups->indices, mask->count));
    return NM_TAKE(groups);
}

const nm_groups *nm_groups_of_all(nm_ctx *ctx, nm_column ids, int count) {
    if (ids.step)
        return nm_groups_by_id(ctx, ids, &(nm_mask){NULL, count}, NM_GROUPS_AS_THEY_APPEAR);
    NM_AUTO nm_groups *groups = nm_groups_new(ctx, 1);
    NM_TRY(groups && (groups->offsets = nm_alloc_copy(ctx, (int32_t[]){0, count}, 2, sizeof(int32_t))));
    return NM_TAKE(groups);
}

typedef struct weighing {
    nm_ctx *ctx;
    nm_groups groups;
    const float *weights;
    int32_t *sorted;
} weighing;

static int32_t member_at(const weighing *job, int place) {
    return job->groups.indices ? job->groups.indices[place] : place;
}

typedef int32_t four_ints __attribute__((vector_size(16)));

// A member's place is how many come before it. Counting those takes no branch that depends on the weights.
static void sort_by_ranking(const weighing *job, int first, int size) {
    int32_t keys[MOST_FOR_RANKING + 3];
    for (int i = 0; i < size; i++)
        keys[i] = (int32_t)(nm_float_sort_key(job->weights[member_at(job, first + i)]) ^ 0x80000000U);
    keys[size] = keys[size + 1] = keys[size + 2] = 0;
    for (int i = 0; i < size; i += 4) {
        four_ints own = {keys[i], keys[i + 1], keys[i + 2], keys[i + 3]}, places = {i, i + 1, i + 2, i + 3};
        four_ints ranks = {0};
        for (int other = 0; other < size; other++)
            ranks -= (keys[other] < own) | ((keys[other] == own) & (other < places));
        for (int k = 0; k < NM_MIN(size - i, 4); k++)
            job->sorted[first + ranks[k]] = member_at(job, first + i + k);
    }
}

static bool sort_by_radix(const weighing *job, int first, int size) {
    NM_AUTO uint64_t *keys = NM_NEW(job->ctx, uint64_t, size);
    NM_TRY(keys);
    NM_FOR_POLLING (job->ctx, i, size)
        keys[i] = nm_float_sort_key(job->weights[member_at(job, first + i)]);
    NM_AUTO int32_t *order = nm_sorted_order(job->ctx, keys, size);
    NM_TRY(order);
    NM_FOR_POLLING (job->ctx, i, size)
        job->sorted[first + i] = member_at(job, first + order[i]);
    return true;
}

static void sort_groups(void *data, int begin, int end) {
    const weighing *job = data;
    for (int group = begin; group < end; group++) {
        int first = job->groups.offsets[group], size = job->groups.offsets[group + 1] - first;
        if (size <= MOST_FOR_RANKING)
            sort_by_ranking(job, first, size);
        else if (!sort_by_radix(job, first, size))
            return;
    }
}

const int32_t *nm_members_by_weight(nm_ctx *ctx, nm_groups groups, nm_column weights) {
    int total = groups.offsets[groups.count];
    if (!weights.step)
        return groups.indices ? nm_retain(groups.indices) : nm_array_indices(ctx, total);
    NM_AUTO int32_t *sorted = NM_NEW(ctx, int32_t, total);
    int grain = nm_group_grain(&groups, NM_GRAIN);
    weighing job = {ctx, groups, weights.data, sorted};
    NM_TRY(sorted && nm_parallel_for(ctx, groups.count, grain, sort_groups, &job));
    return NM_TAKE(sorted);
}
