// Components cut down to some of their elements, which keep their order and their attributes.
#pragma once

#include "core/geometry/attributes.h"

// What a mesh loses along with the elements that are left out.
typedef enum nm_delete_mode { NM_DELETE_ALL, NM_DELETE_EDGES_AND_FACES, NM_DELETE_ONLY_FACES } nm_delete_mode;

// Each of these shares the arrays that do not change, up to the whole component. `kept` is a mask on `domain`.

// Points, edges or faces. An element goes if one of its parts does; parts go unless a kept element uses them.
NM_CHECKED nm_mesh *nm_mesh_subset(nm_ctx *ctx, const nm_mesh *mesh, nm_domain domain, const nm_mask *kept,
                                   nm_delete_mode mode);
// Points or whole curves. A curve closes up over its missing points, and goes with the last of them.
NM_CHECKED nm_curves *nm_curves_subset(nm_ctx *ctx, const nm_curves *curves, nm_domain domain, const nm_mask *kept);
// A point cloud that loses points loses its materials too, as in Blender.
NM_CHECKED nm_points *nm_points_subset(nm_ctx *ctx, const nm_points *points, const nm_mask *kept);
// References that no kept instance uses are dropped.
NM_CHECKED nm_instances *nm_instances_subset(nm_ctx *ctx, const nm_instances *instances, const nm_mask *kept);
// The same for counted indices in any order, which may repeat.
NM_CHECKED nm_instances *nm_instances_listed(nm_ctx *ctx, const nm_instances *instances, const nm_mask *kept);

// Indexed by NM_POINT, NM_EDGE and NM_FACE. The kept elements may be in any order, and include all of their parts.
typedef struct nm_mesh_choice {
    nm_mask kept[NM_CORNER];
    const int32_t *renumbered[NM_CORNER]; // the new index of each kept vertex or edge; NULL where all stay as they are
} nm_mesh_choice;

NM_CHECKED nm_mesh *nm_mesh_of_choice(nm_ctx *ctx, const nm_mesh *mesh, const nm_mesh_choice *chosen);

// Whether any attribute on the domain is more than a single value, so that new elements must know their sources.
bool nm_has_varying_attributes(const nm_component *component, nm_domain domain);
// The members of the chosen groups, given the offsets that those have by themselves.
NM_CHECKED int32_t *nm_members_of(nm_ctx *ctx, nm_groups groups, const nm_mask *kept, const int32_t *offsets);
// For each of `count` elements, its position in the mask, or -1.
NM_CHECKED int32_t *nm_mask_positions(nm_ctx *ctx, const nm_mask *mask, int count);
// The offsets that the chosen faces or curves have once the others are gone.
NM_CHECKED int32_t *nm_offsets_subset(nm_ctx *ctx, const int32_t *offsets, const nm_mask *kept);
// The chosen ones of a counted set of groups, as another.
NM_CHECKED const nm_groups *nm_groups_subset(nm_ctx *ctx, const nm_groups *groups, const nm_mask *kept);
// Carries the chosen elements' attributes to the same domain of `target`.
NM_CHECKED bool nm_attributes_subset(nm_ctx *ctx, nm_component *target, const nm_component *source, nm_domain domain,
                                     const nm_mask *kept);
