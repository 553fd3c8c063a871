// The objects and collections that a graph reads. Counted objects that never change once built.
#pragma once

#include "core/geometry/geometry.h"

typedef enum nm_sensor_fit { NM_FIT_AUTO, NM_FIT_HORIZONTAL, NM_FIT_VERTICAL } nm_sensor_fit;

// The lens and the sensor are in millimetres.
typedef struct nm_camera {
    bool orthographic;
    nm_sensor_fit sensor_fit;
    float lens, ortho_scale;
    float sensor_width, sensor_height;
    float shift_x, shift_y; // in lengths of the side that the sensor fits
    float clip_start, clip_end;
    float focus_distance;
    float aspect_ratio; // the picture's width over its height
} nm_camera;

// The mesh object that an object's curves grow on. A counted object.
typedef struct nm_surface {
    nm_mat4 transform;
    const char *uv_map;
    const nm_geometry *original, *deformed; // before and after its modifiers; never NULL
} nm_surface;

typedef struct nm_object {
    const char *name;
    nm_mat4 transform;
    const nm_geometry *geometry; // never NULL
    const nm_camera *camera;     // counted, or NULL
    const nm_surface *surface;   // or NULL
} nm_object;

typedef struct nm_collection {
    const char *name;
    nm_float3 instance_offset;
    const nm_object **objects;
    int object_count;
    const struct nm_collection **children; // nested less than NM_MAX_NESTING deep
    int child_count;
} nm_collection;

// At the origin with an empty geometry, and with room for the members, for the caller to fill in.
NM_CHECKED nm_object *nm_object_new(nm_ctx *ctx, const char *name);
NM_CHECKED nm_surface *nm_surface_new(nm_ctx *ctx, const char *uv_map);
NM_CHECKED nm_collection *nm_collection_new(nm_ctx *ctx, const char *name, int object_count, int child_count);
