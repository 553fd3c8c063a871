// The Catmull-Clark surface over a few faces, as OpenSubdiv's patches. They depend on topology and sharpness alone.
#pragma once

#include "core/base/memory.h"

// How a UV map is smoothed, from not at all to everywhere.
typedef enum nm_uv_smoothing {
    NM_UV_LINEAR,
    NM_UV_KEEP_CORNERS,
    NM_UV_KEEP_JUNCTIONS,
    NM_UV_KEEP_CONCAVE,
    NM_UV_KEEP_BOUNDARIES,
    NM_UV_SMOOTH_ALL,
} nm_uv_smoothing;

typedef struct nm_surface_rules {
    int level;   // an edge is sampled in 2^level steps
    int quality; // how often the limit surface is refined around its irregular places before it is approximated
    bool limit_surface;
    bool keep_corners;
    nm_uv_smoothing uv_smoothing;
} nm_surface_rules;

enum { NM_MAX_SURFACE_QUALITY = 10, NM_INFINITELY_SHARP = 10 };

// A channel is what gets smoothed: the first is the positions, any other a UV map.
typedef struct nm_cage_channel {
    const int32_t *corner_controls; // which of the channel's values each corner has
    const int32_t *sources;         // where each of those lies in the whole mesh's array
    int control_count;
} nm_cage_channel;

// A run of wanted faces and all others that share a vertex with them, in the mesh's order.
typedef struct nm_cage {
    const int32_t *face_sizes;
    int face_count, first_wanted, wanted_count;
    const int32_t *first_sides;  // for each corner, the first whose side joins the same vertices
    const float *edge_sharpness; // for each corner
    const float *vert_sharpness;
    const nm_cage_channel *channels;
    int channel_count;
    int depth;       // of refinement
    bool is_uniform; // every face is refined that far, and each cell is a patch
    bool is_direct;  // every sum is over the controls alone. That rounds as Blender does, but grows with valence.
} nm_cage;

typedef enum __attribute__((packed)) nm_patch_basis { NM_BILINEAR, NM_B_SPLINE, NM_GREGORY } nm_patch_basis;

// Covers `cells` by `cells` of one square of subdivide_layout.h, from (x, y) on. Each sample is in just one patch.
typedef struct nm_surface_patch {
    int32_t face, square; // among the wanted faces, and within that face
    int32_t first_point;  // of 4, 16 or 20 in `patch_points`
    uint16_t cells, x, y;
    uint16_t first_column, last_column, first_row, last_row; // of the samples, from 0 to `cells`
    nm_patch_basis basis;
    uint8_t boundary; // a bit for each side of a B-spline, from the bottom anticlockwise, with no points beyond it
} nm_surface_patch;

typedef struct nm_weighted_point {
    int32_t point;
    float weight;
} nm_weighted_point;

// The points are the controls, then sums of earlier points. A counted object that owns its arrays.
typedef struct nm_surface_patches {
    const int32_t *sources;
    const int32_t *sum_offsets;
    const nm_weighted_point *terms;
    const nm_surface_patch *patches; // those alike in basis, boundary and cells are together
    const int32_t *patch_points;
    int control_count, sum_count, patch_count;
    size_t bytes;
} nm_surface_patches;

// Gives a set for each channel, which is the caller's to release on failure too.
NM_CHECKED bool nm_surface_patches_of(nm_ctx *ctx, const nm_surface_patches **out, const nm_cage *cage,
                                      const nm_surface_rules *rules);
