// A channel is an attribute in the form that glTF wants it (finite floats, Y up), still on its own domain.
#pragma once

#include "proto/gltf/document.h"

typedef struct nm_gltf_channel {
    char semantic[80]; // POSITION, TEXCOORD_0, _HEIGHT, ...
    const void *values;
    nm_type type;
    nm_domain domain;
    nm_gltf_precision precision;
} nm_gltf_channel;

// Zeroed, it is empty.
typedef struct nm_gltf_channels {
    nm_gltf_channel *items;
    int count;
} nm_gltf_channels;

void nm_gltf_channels_release(nm_gltf_channels *channels);
#define NM_AUTO_CHANNELS __attribute__((cleanup(nm_gltf_channels_release))) nm_gltf_channels

// POSITION, and then what the options select. The points of curves are their evaluated points.
NM_CHECKED bool nm_gltf_channels_of(nm_gltf *gltf, nm_gltf_channels *out, const nm_component *component);
// The same with normals, for a mesh's faces.
NM_CHECKED bool nm_gltf_face_channels(nm_gltf *gltf, nm_gltf_channels *out, const nm_mesh *mesh);
// The same, given the corners' positions and normals as counted arrays that are encoded already.
NM_CHECKED bool nm_gltf_corner_channels(nm_gltf *gltf, nm_gltf_channels *out, const nm_mesh *mesh,
                                        const nm_float3 *positions, const nm_float3 *normals);
NM_CHECKED bool nm_gltf_instance_channels(nm_gltf *gltf, nm_gltf_channels *out, const nm_instances *instances);

bool nm_gltf_has_channel_on(const nm_gltf_channels *channels, nm_domain domain);

// Whether all of a mesh is shaded by its true face normals.
bool nm_gltf_is_flat(const nm_mesh *mesh);

// Whether the component's channels include TEXCOORD_0.
bool nm_gltf_has_uvs(const nm_gltf *gltf, const nm_component *component);

// Whether the options select this attribute of instances.
bool nm_gltf_selects_for_instances(nm_gltf *gltf, const nm_instances *instances, const nm_attribute *attribute);
