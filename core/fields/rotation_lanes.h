// How kernels read and write rotations and matrices. The padding is read as harmless values, since odd ones are slow.
#pragma once

#include "core/base/simd_transform.h"
#include "core/fields/lanes.h"

// Three lanes from `first` on.
NM_INLINE nm_vf3 nm_load_unpadded_vf3(const nm_batch *batch, int socket, int first, int i) {
    return (nm_vf3){nm_load_unpadded(batch, socket, first, i), nm_load_unpadded(batch, socket, first + 1, i),
                    nm_load_unpadded(batch, socket, first + 2, i)};
}

NM_INLINE nm_vquat nm_load_vquat(const nm_batch *batch, int socket, int i) {
    nm_vf3 part = nm_load_unpadded_vf3(batch, socket, 1, i);
    return (nm_vquat){nm_load_unpadded(batch, socket, 0, i), part.x, part.y, part.z};
}

NM_INLINE void nm_store_vquat(const nm_batch *batch, int socket, int i, nm_vquat value) {
    nm_store_lane(batch, socket, 0, i, value.w);
    nm_store_lane(batch, socket, 1, i, value.x);
    nm_store_lane(batch, socket, 2, i, value.y);
    nm_store_lane(batch, socket, 3, i, value.z);
}

NM_INLINE nm_vmat3 nm_load_axes(const nm_batch *batch, int socket, int i) {
    return (nm_vmat3){nm_load_unpadded_vf3(batch, socket, 0, i), nm_load_unpadded_vf3(batch, socket, 4, i),
                      nm_load_unpadded_vf3(batch, socket, 8, i)};
}

NM_INLINE void nm_store_transform(const nm_batch *batch, int socket, int i, nm_vmat3 axes, nm_vf3 translation) {
    const nm_vf3 columns[] = {axes.x, axes.y, axes.z, translation};
    for (int column = 0; column < 4; column++) {
        nm_store_lane(batch, socket, 4 * column, i, columns[column].x);
        nm_store_lane(batch, socket, 4 * column + 1, i, columns[column].y);
        nm_store_lane(batch, socket, 4 * column + 2, i, columns[column].z);
        nm_store_lane(batch, socket, 4 * column + 3, i, nm_vf_splat(column == 3));
    }
}
