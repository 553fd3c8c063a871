#include "core/kernels/flip_faces.h"

#include "core/base/parallel.h"
#include "core/geometry/derived.h"

#include <string.h>

typedef struct reversal {
    char *values;
    size_t size;
    int fixed; // corners at the start of each face that stay where they are
    const int32_t *offsets;
    nm_mask faces;
} reversal;

NM_INLINE void reverse_sized(size_t size, reversal job, int begin, int end) {
    for (int i = begin; i < end; i++) {
        int face = nm_mask_at(&job.faces, i);
        for (int low = job.offsets[face] + job.fixed, high = job.offsets[face + 1] - 1; low < high; low++, high--) {
            char held[sizeof(nm_mat4)];
            memcpy(held, job.values + (size_t)low * size, size);
            memcpy(job.values + (size_t)low * size, job.values + (size_t)high * size, size);
            memcpy(job.values + (size_t)high * size, held, size);
        }
    }
}

// Indices and UV maps get loops of their own, in which the copies are plain moves.
static void reverse_range(void *data, int begin, int end) {
    const reversal *job = data;
    if (job->size == sizeof(int32_t))
        reverse_sized(sizeof(int32_t), *job, begin, end);
    else if (job->size == sizeof(nm_float2))
        reverse_sized(sizeof(nm_float2), *job, begin, end);
    else
        reverse_sized(job->size, *job, begin, end);
}

// `array` is the address of one of the mesh's corner arrays.
static bool reverse(nm_ctx *ctx, void *array, nm_type type, int fixed, const nm_mesh *mesh, const nm_mask *faces) {
    reversal job = {nm_unshare(ctx, array), nm_type_size(type), fixed, mesh->offsets, *faces};
    return job.values && nm_parallel_for(ctx, faces->count, NM_GRAIN / 2, reverse_range, &job);
}

bool nm_flip_faces(nm_ctx *ctx, nm_mesh *mesh, const nm_mask *faces) {
    nm_derived_drop(mesh, NM_ON_TOPOLOGY);
    NM_TRY(reverse(ctx, &mesh->corner_verts, NM_INT, 1, mesh, faces) &&
           reverse(ctx, &mesh->corner_edges, NM_INT, 0, mesh, faces));
    for (int i = 0; i < mesh->attribute_count; i++) {
        nm_attribute *attribute = &mesh->attributes[i];
        if (attribute->domain == NM_CORNER)
            NM_TRY(reverse(ctx, &attribute->data, attribute->type, 1, mesh, faces));
    }
    return true;
}
