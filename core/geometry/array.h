// Arrays whose element type is known at run time, and the views of them that nodes share. Large ones run in parallel.
#pragma once

#include "core/base/memory.h"
#include "core/geometry/types.h"

// A value for each element: an array (step 1), or one value for all of them (step 0). Owns `data`.
typedef struct nm_column {
    const void *data;
    int step;
} nm_column;

#define NM_AT(column, type, index) (((const type *)(column).data)[(size_t)(index) * (size_t)(column).step])

// Chosen elements, in ascending order. Owns `indices`, which is NULL when they are just 0 to count - 1.
typedef struct nm_mask {
    const int32_t *indices;
    int count;
} nm_mask;

static inline int nm_mask_at(const nm_mask *mask, int position) {
    return mask->indices ? mask->indices[position] : position;
}

// Both start with their block, so they are cleaned up like a pointer.
#define NM_AUTO_COLUMN NM_AUTO nm_column
#define NM_AUTO_MASK NM_AUTO nm_mask

// Group i is indices[offsets[i]] to indices[offsets[i + 1] - 1]; without `indices`, that range itself. Borrows both.
typedef struct nm_groups {
    const int32_t *offsets;
    const int32_t *indices;
    int count;
} nm_groups;

// Which of `count` groups, given by their offsets, holds the member at this place.
static inline int nm_group_containing(const int32_t *offsets, int count, int member) {
    int low = 0;
    for (int high = count - 1; low < high;) {
        int middle = low + (high - low) / 2;
        if (offsets[middle + 1] > member)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

// `element` NULL means the type's default.
NM_CHECKED bool nm_fill(nm_ctx *ctx, void *out, nm_type type, const void *element, int count);
NM_CHECKED void *nm_array_filled(nm_ctx *ctx, nm_type type, const void *element, int count);
NM_CHECKED bool nm_copy(nm_ctx *ctx, void *out, nm_type type, const void *source, int count);

// out[i] = source[indices[i]], or the type's default where the index is negative.
NM_CHECKED bool nm_gather(nm_ctx *ctx, void *out, nm_type type, const void *source, const int32_t *indices, int count);
NM_CHECKED void *nm_array_gathered(nm_ctx *ctx, nm_type type, const void *source, const int32_t *indices, int count);

// 0 to count - 1.
NM_CHECKED int32_t *nm_array_indices(nm_ctx *ctx, int count);

// Writes the elements in `mask` from the same elements of a column.
NM_CHECKED bool nm_copy_masked(nm_ctx *ctx, void *out, nm_type type, nm_column source, const nm_mask *mask);

// One value for all elements; NULL means the type's default.
NM_CHECKED bool nm_column_single(nm_ctx *ctx, nm_column *out, nm_type type, const void *element);

// The column as an array of `count` elements, shared with it where it is one.
NM_CHECKED const void *nm_column_array(nm_ctx *ctx, nm_type type, nm_column column, int count);

// The elements whose flag equals `wanted`.
NM_CHECKED bool nm_mask_from_flags(nm_ctx *ctx, nm_mask *out, const bool *flags, int count, bool wanted);

// Turns `count` sizes, in an array with room for one more, into offsets. Fails if the total overflows an index.
NM_CHECKED bool nm_sizes_to_offsets(nm_ctx *ctx, int32_t *offsets, int count, const char *what);
