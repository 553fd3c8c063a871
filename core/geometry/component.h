// A component is a mesh, a set of curves, a point cloud or a set of instances: flat arrays and their attributes. One
// struct serves all four, so that code about attributes is written once.
//
// Components and each of their arrays are counted blocks, shared until written. To change one, own it alone
// (nm_part_edit, or a new one), then ask for the array with an _edit call, which also drops what was derived from it.
#pragma once

#include "core/base/context.h"
#include "core/geometry/array.h"
#include "core/geometry/material.h"

#include <stdatomic.h>

typedef enum __attribute__((packed)) nm_kind { NM_MESH, NM_POINTS, NM_CURVES, NM_INSTANCES, NM_KIND_COUNT } nm_kind;

// An attribute's name, as a counted object. An anonymous one has generated text, and counts the fields that read it:
// when none is left nobody can see the attribute again, and it is no longer carried along.
typedef struct nm_name {
    atomic_int readers;
    char text[];
} nm_name;

typedef struct nm_attribute {
    const nm_name *name;
    const void *data;
    nm_domain domain;
    nm_type type;
    // One element, or NULL. Blender holds a constant as one value instead of an array, and some nodes treat the two
    // differently. `data` repeats it for every element all the same.
    const void *single;
} nm_attribute;

// Instances nest no deeper, so code may recurse over them.
enum { NM_MAX_NESTING = 100 };
enum { NM_DERIVED_SLOTS = 12 };

typedef struct nm_geometry nm_geometry;
typedef struct nm_derived_entry nm_derived_entry;

typedef struct nm_component {
    nm_kind kind;
    int size[NM_DOMAIN_COUNT];

    // The first is always `position`, or for instances `instance_transform`.
    nm_attribute *attributes;
    int attribute_count;

    const nm_material **materials;
    int material_count;

    const int32_t *offsets; // meshes and curves: where each face's corners or each curve's points start, and the total

    const nm_int2 *edges;
    const int32_t *corner_verts;
    const int32_t *corner_edges; // the edge from each corner to the next
    const char *active_uv;       // counted strings, or NULL
    const char *active_color;

    const float *custom_knots; // of the NURBS curves whose knots_mode is custom, in curve order; or NULL

    nm_geometry **references; // never NULL entries
    int reference_count;
    const int32_t *reference_index;
    int nesting; // 1 more than that of the deepest reference

    _Atomic(nm_derived_entry *) derived[NM_DERIVED_SLOTS];
} nm_component;

typedef nm_component nm_mesh;
typedef nm_component nm_points;
typedef nm_component nm_curves;
typedef nm_component nm_instances;

// Positions or transforms and the topology arrays are allocated and left for the caller to fill, all but the first and
// last offset. They fail on counts that overflow an index, so compute those in 64 bits.
NM_CHECKED nm_mesh *nm_mesh_new(nm_ctx *ctx, int64_t verts, int64_t edges, int64_t faces, int64_t corners);
NM_CHECKED nm_curves *nm_curves_new(nm_ctx *ctx, int64_t points, int64_t curves);
NM_CHECKED nm_points *nm_points_new(nm_ctx *ctx, int64_t points);
NM_CHECKED nm_instances *nm_instances_new(nm_ctx *ctx, int64_t instances);

// Shares every array with the original.
NM_CHECKED nm_component *nm_component_copy(nm_ctx *ctx, const nm_component *component);

bool nm_has_domain(nm_kind kind, nm_domain domain);
// No points, or no instances. NULL is empty.
bool nm_component_is_empty(const nm_component *component);

// Not for instances.
static inline const nm_float3 *nm_positions(const nm_component *component) {
    return component->attributes[0].data;
}

static inline const nm_mat4 *nm_transforms(const nm_instances *instances) {
    return instances->attributes[0].data;
}

// Borrowed and writable. They cannot fail on a new component.
NM_CHECKED nm_float3 *nm_positions_edit(nm_ctx *ctx, nm_component *component);
NM_CHECKED nm_mat4 *nm_transforms_edit(nm_ctx *ctx, nm_instances *instances);

typedef struct nm_topology {
    int32_t *offsets;
    nm_int2 *edges;
    int32_t *corner_verts;
    int32_t *corner_edges;
    int32_t *reference_index;
} nm_topology;

// The topology arrays that the component's kind has.
NM_CHECKED bool nm_topology_edit(nm_ctx *ctx, nm_topology *out, nm_component *component);
// Replaces one of them, such as &mesh->edges, and takes `array`. The caller keeps `size` and the attributes in step.
void nm_topology_replace(nm_component *component, void *member, const void *array);

// Appends a slot, even if the material has one. nm_material_slot finds or appends one; -1 on failure.
NM_CHECKED bool nm_material_append(nm_ctx *ctx, nm_component *component, const nm_material *material);
NM_CHECKED int nm_material_slot(nm_ctx *ctx, nm_component *component, const nm_material *material);
// Gives a new component the source's materials and active attribute names.
NM_CHECKED bool nm_component_inherit(nm_ctx *ctx, nm_component *component, const nm_component *source);

// Appends a reference, shared with the caller, and returns its index; -1 on failure.
NM_CHECKED int nm_reference_append(nm_ctx *ctx, nm_instances *instances, const nm_geometry *geometry);
// Brings `nesting` up to date with a reference that is new or has changed, and fails past the limit.
NM_CHECKED bool nm_instances_enclose(nm_ctx *ctx, nm_instances *instances, const nm_geometry *reference);
