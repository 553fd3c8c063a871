// Turns selected curves into poly curves, carrying their attributes. The others stay as they are.
#pragma once

#include "core/geometry/curves.h"

// Each selected curve becomes its evaluated points.
NM_CHECKED nm_curves *nm_resample_evaluated(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection);

// Each selected curve gets evenly spaced points: as many as its integer in `counts`, and at least one.
NM_CHECKED nm_curves *nm_resample_to_count(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection,
                                           nm_column counts);

// The same with as many as fit at least its float in `lengths` apart. A curve shorter than that gets one point, or two
// with `keep_last_segment`.
NM_CHECKED nm_curves *nm_resample_to_length(nm_ctx *ctx, const nm_curves *curves, const nm_mask *selection,
                                            nm_column lengths, bool keep_last_segment);

// Counted arrays of unit vectors, the caller's to release on failure too.
typedef struct nm_frames {
    const nm_float3 *tangents, *normals;
} nm_frames;

// Resamples every curve by whichever column is not empty, or else to its evaluated points. `frames` (may be NULL) gets
// the directions that the original curves have at the new points.
NM_CHECKED nm_curves *nm_resample_with_frames(nm_ctx *ctx, nm_frames *frames, const nm_curves *curves, nm_column counts,
                                              nm_column lengths);
