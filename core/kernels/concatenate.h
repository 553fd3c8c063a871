// Lays components of one kind end to end: the work behind joining and realising. What depends on a source alone
// (converting its attributes, renumbering its materials) is done once, however many pieces repeat it.
#pragma once

#include "core/geometry/geometry.h"

enum { NM_UNPLACED = -1 };

// An instance that is being realised.
typedef struct nm_placement {
    const nm_mat4 *transform; // into the result's space
    uint32_t id;              // a hash of the ids of this instance and those around it
    int parent;               // the placement around this one, or NM_UNPLACED
    int level;                // the set of instances that it belongs to,
    int instance;             // and its index there
} nm_placement;

// One copy of a source in the result.
typedef struct nm_piece {
    int source;
    int placement;
} nm_piece;

typedef struct nm_component_list {
    const nm_component **at;
    int count;
} nm_component_list;

// Borrows everything.
typedef struct nm_arrangement {
    nm_component_list sources; // of one kind, and none empty
    // The sources and those that stay instanced. As in Blender, all of them decide a mesh's material slots and kind of
    // normals, and whether curves have radii, handles and normals.
    nm_component_list reachable;
    const nm_piece *pieces; // at least one
    int piece_count;

    const nm_placement *placements;
    nm_component_list levels; // a piece inherits the attributes that it lacks from the nearest instance around it
    bool inherits_on_points;  // curves do so on their points, rather than on the curve domain
    bool hashes_ids;          // ids are made unique, rather than copied

    // The first source, if the caller alone owns it and will only release it: the result may grow out of its arrays.
    // It must be the first piece, unplaced, and no other.
    nm_component *spent;
} nm_arrangement;

// Each attribute comes out on the finest domain and with the richest type that it has anywhere.
NM_CHECKED nm_component *nm_concatenate(nm_ctx *ctx, const nm_arrangement *arrangement);
