// How kernels read and write a batch. For *.simd.c files.
#pragma once

#include "core/base/simd.h"
#include "core/fields/field.h"

#include <string.h>

// A vector at a time.
#define NM_EACH_VECTOR(i, batch) for (int i = 0, i##_end = (batch)->count; (i) < i##_end; (i) += NM_WIDTH)

// NULL if the socket is unavailable.
NM_INLINE const float *nm_lane(const nm_batch *batch, int socket, int lane) {
    return batch->in[socket] ? batch->in[socket][lane] : NULL;
}

NM_INLINE nm_vf nm_load_lane(const nm_batch *batch, int socket, int lane, int i) {
    return *(const nm_vf *)((const float *)batch->in[socket][lane] + i);
}

NM_INLINE void nm_store_lane(const nm_batch *batch, int socket, int lane, int i, nm_vf value) {
    *(nm_vf *)((float *)batch->out[socket][lane] + i) = value;
}

// Zero in the padding and for an unavailable socket: for kernels whose running time depends on what they read.
NM_INLINE nm_vf nm_load_unpadded(const nm_batch *batch, int socket, int lane, int i) {
    if (!batch->in[socket])
        return nm_vf_splat(0);
    return nm_vf_keep(nm_vi_lane_numbers() < batch->count - i, nm_load_lane(batch, socket, lane, i));
}

NM_INLINE nm_vf nm_load_vf(const nm_batch *batch, int socket, int i) {
    return nm_load_lane(batch, socket, 0, i);
}

NM_INLINE nm_vi nm_load_vi(const nm_batch *batch, int socket, int i) {
    return (nm_vi)nm_load_lane(batch, socket, 0, i);
}

NM_INLINE nm_vi nm_load_mask(const nm_batch *batch, int socket, int i) {
    return nm_load_vi(batch, socket, i) != 0;
}

NM_INLINE nm_vf3 nm_load_vf3(const nm_batch *batch, int socket, int i) {
    return (nm_vf3){nm_load_lane(batch, socket, 0, i), nm_load_lane(batch, socket, 1, i),
                    nm_load_lane(batch, socket, 2, i)};
}

NM_INLINE void nm_store_vf(const nm_batch *batch, int socket, int i, nm_vf value) {
    nm_store_lane(batch, socket, 0, i, value);
}

NM_INLINE void nm_store_vi(const nm_batch *batch, int socket, int i, nm_vi value) {
    nm_store_lane(batch, socket, 0, i, (nm_vf)value);
}

NM_INLINE void nm_store_mask(const nm_batch *batch, int socket, int i, nm_vi mask) {
    nm_store_vi(batch, socket, i, mask & 1);
}

NM_INLINE void nm_store_vf3(const nm_batch *batch, int socket, int i, nm_vf3 value) {
    nm_store_lane(batch, socket, 0, i, value.x);
    nm_store_lane(batch, socket, 1, i, value.y);
    nm_store_lane(batch, socket, 2, i, value.z);
}

NM_INLINE bool nm_is_uniform(const nm_batch *batch, int socket) {
    return batch->uniform >> socket & 1;
}

NM_INLINE bool nm_is_wanted(const nm_batch *batch, int socket) {
    return batch->wanted >> socket & 1;
}

// An element at a time, for work that branches too much for vectors: `nm_quat q = NM_GET(batch, IN, nm_quat, i)`.
// Booleans are int32_t here.
#define NM_GET(batch, socket, type, i) (*(type *)nm_get_element(&(type){0}, sizeof(type), batch, socket, i))
#define NM_PUT(batch, socket, type, i, ...) nm_put_element(batch, socket, i, (type[]){__VA_ARGS__}, sizeof(type))

NM_INLINE void *nm_get_element(void *element, size_t size, const nm_batch *batch, int socket, int i) {
    for (size_t lane = 0; lane < size / 4; lane++)
        memcpy((char *)element + 4 * lane, (const uint32_t *)batch->in[socket][lane] + i, 4);
    return element;
}

NM_INLINE void nm_put_element(const nm_batch *batch, int socket, int i, const void *element, size_t size) {
    for (size_t lane = 0; lane < size / 4; lane++)
        memcpy((uint32_t *)batch->out[socket][lane] + i, (const char *)element + 4 * lane, 4);
}
