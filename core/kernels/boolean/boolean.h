// Intersects, unites and subtracts meshes.
#pragma once

#include "core/geometry/geometry.h"

typedef enum nm_boolean_operation { NM_INTERSECT, NM_UNION, NM_DIFFERENCE } nm_boolean_operation;
typedef enum nm_boolean_solver { NM_SOLVER_EXACT, NM_SOLVER_FLOAT, NM_SOLVER_MANIFOLD } nm_boolean_solver;

typedef struct nm_boolean_options {
    nm_boolean_operation operation;
    nm_boolean_solver solver;
    bool self_intersection;
    bool hole_tolerant;
    bool first_keeps_slots;            // its empty material slots too
    const nm_name *intersecting_edges; // the attribute to mark them in, or NULL
} nm_boolean_options;

// What is wrong with an operand, in words that follow its name. The evaluation can go on.
typedef struct nm_boolean_complaint {
    const char *fault; // why the result is empty, or NULL
    int operand;
    const char *doubt; // why it may be wrong, or NULL
} nm_boolean_complaint;

// Of at least one mesh. A difference takes all the others from the first.
NM_CHECKED nm_mesh *nm_mesh_boolean(nm_ctx *ctx, nm_boolean_complaint *complaint, const nm_mesh **operands, int count,
                                    const nm_boolean_options *options);
