// Turns instances into real geometry, as Realize Instances does.
#pragma once

#include "core/geometry/geometry.h"

enum { NM_REALIZE_ALL = INT32_MAX };

// Zeroed, it realises everything.
typedef struct nm_realize_options {
    // For each top-level instance, how many levels to realise: 0 keeps it, 1 keeps the instances inside it. Borrowed.
    nm_column depths;
    bool to_point_domain; // curves get their instances' attributes on points, rather than on the curve domain
    // Adds the bundle of a geometry that is realised to the result's. Without it the result keeps the outermost one.
    bool (*merge_bundle)(nm_ctx *ctx, nm_geometry *result, const nm_geometry *realised);
} nm_realize_options;

// `options` may be NULL. The result is counted before any of it is made, in time that depends only on the size of the
// input, so one that is too large fails at once.
NM_CHECKED nm_geometry *nm_realize_instances(nm_ctx *ctx, const nm_geometry *geometry,
                                             const nm_realize_options *options);
