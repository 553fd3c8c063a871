// Objects and collections as geometry that can be instanced.
#pragma once

#include "core/geometry/scene.h"

// From the world into the object's own space.
nm_mat4 nm_object_space(const nm_object *object);

// The object's geometry under the object's name. The caller alone owns it.
NM_CHECKED nm_geometry *nm_object_geometry(nm_ctx *ctx, const nm_object *object);

// An instance of each object in the collection or below it, relative to the collection's instance offset.
NM_CHECKED nm_geometry *nm_collection_geometry(nm_ctx *ctx, const nm_collection *collection);

NM_CHECKED bool nm_collection_contains(nm_ctx *ctx, bool *out, const nm_collection *collection,
                                       const nm_object *object);

// An instance of each object and child collection, sorted by name as Blender's outliner does. `space` takes them from
// the world into the result; NULL is the collection's own space. With `reset`, all lie at the origin.
NM_CHECKED nm_instances *nm_collection_members(nm_ctx *ctx, const nm_collection *collection, const nm_mat4 *space,
                                               bool reset);
