// A surface of revolution about Z: rings of vertices from top to bottom, joined by quads, with a lid at each end.
#pragma once

#include "core/kernels/primitives.h"

// A band is the faces between two neighbouring rings, or a lid. Band 0 is the top lid, whether or not it has faces;
// band i lies above ring i.
typedef enum nm_band_side { NM_TOP_POLE, NM_UPPER_RING, NM_LOWER_RING, NM_BOTTOM_POLE } nm_band_side;

static inline bool nm_is_lower_side(nm_band_side side) {
    return side >= NM_LOWER_RING;
}

typedef struct nm_lathe {
    int columns;
    int rings;
    const nm_float2 *directions; // of each column
    const nm_float2 *outline;    // each ring's radius and height
    float scale;                 // of the rings' X and Y, applied last
    nm_fill_type top, bottom;
    float top_pole, bottom_pole; // heights
    bool poles_lead;             // a fan's faces and edges start at its pole

    const nm_name *uv;
    // Columns run up to their number, where the ring closes. A pole has the column that its face starts at.
    nm_float2 (*uv_at)(const struct nm_lathe *lathe, int band, int column, nm_band_side side);
    const void *data; // for uv_at
} nm_lathe;

// Call this before allocating anything for so many rings and columns.
NM_CHECKED bool nm_lathe_check_size(nm_ctx *ctx, int64_t rings, int columns);
NM_CHECKED nm_mesh *nm_lathe_mesh(nm_ctx *ctx, const nm_lathe *lathe);

static inline int nm_lid_faces(nm_fill_type lid, int columns) {
    return lid == NM_FILL_FAN ? columns : lid == NM_FILL_NGON;
}
