// Makes instances.
#pragma once

#include "core/geometry/geometry.h"

// Fills in one of a new set of instances, with a reference of its own.
NM_CHECKED bool nm_instance_set(nm_ctx *ctx, nm_instances *instances, int index, const nm_geometry *geometry,
                                const nm_mat4 *transform);
// A geometry that is just one instance, and has its name.
NM_CHECKED nm_geometry *nm_lone_instance(nm_ctx *ctx, const nm_geometry *geometry, const nm_mat4 *transform);

// What goes on each point. Borrows everything; the columns are indexed by point.
typedef struct nm_point_instancing {
    const nm_geometry *instance;
    nm_mask selection;
    nm_column picks;        // whether the point gets one of the geometry's own instances, rather than all of it
    nm_column pick_indices; // which one; they wrap around
    nm_column rotations;
    nm_column scales;
} nm_point_instancing;

// The instances get the points' attributes, from any domain, except the built-in ones.
NM_CHECKED nm_instances *nm_instance_on_points(nm_ctx *ctx, const nm_component *points,
                                               const nm_point_instancing *what);

// Drops the references that no instance uses, from a geometry that the caller alone owns.
NM_CHECKED bool nm_drop_unused_references(nm_ctx *ctx, nm_geometry *geometry);
