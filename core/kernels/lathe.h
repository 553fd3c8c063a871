// A surface of revolution about Z: rings of vertices from top to bottom, joined by quads, with a lid at each end.
#pragma once

#include "core/kernels/primitives.h"

// A band is the faces between two neighbouring rings, or a lid. Band 0 is the top lid, whether or not it has faces;
// band i lies above ring i.
typedef struct nm_lathe_corner {
    int band;
    bool is_lower; // on the band's lower ring, not its upper
    bool is_pole;  // the middle of a fan
    int column;    // runs up to the number of columns, where the ring closes. A pole has that of its face's start.
} nm_lathe_corner;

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
    nm_float2 (*uv_at)(const struct nm_lathe *lathe, nm_lathe_corner corner);
    const void *data; // for uv_at
} nm_lathe;

// Call this before allocating anything for so many rings and columns.
NM_CHECKED bool nm_lathe_check_size(nm_ctx *ctx, int64_t rings, int columns);
NM_CHECKED nm_mesh *nm_lathe_mesh(nm_ctx *ctx, const nm_lathe *lathe);

static inline int nm_lid_faces(nm_fill_type lid, int columns) {
    return lid == NM_FILL_FAN ? columns : lid == NM_FILL_NGON;
}
