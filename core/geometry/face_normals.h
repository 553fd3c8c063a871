// The true normals of a run of faces.
#pragma once

#include "core/base/isa.h"
#include "core/geometry/component.h"

// Writes that of face `begin` to out[0].
typedef void nm_face_normal_filler(nm_float3 *out, const nm_mesh *mesh, int begin, int end);
extern nm_face_normal_filler NM_ISA_VARIANTS(nm_fill_face_normals);
