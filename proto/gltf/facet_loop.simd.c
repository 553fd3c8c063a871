#include "core/base/simd.h"
#include "core/geometry/face_normals.h"
#include "core/geometry/face_vectors.h"
#include "core/geometry/mesh_triangles.h"
#include "proto/gltf/facets.h"

enum { BLOCK = 256 };

typedef struct extent {
    nm_xyz least, greatest;
} extent;

#define NO_EXTENT ((extent){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

// As NM_MIN and NM_MAX.
NM_INLINE void include(extent *bounds, nm_xyz a) {
#if defined(__x86_64__)
    *bounds = (extent){_mm_min_ps(a, bounds->least), _mm_max_ps(a, bounds->greatest)};
#else
    *bounds = (extent){vbslq_f32(vcltq_f32(a, bounds->least), a, bounds->least),
                       vbslq_f32(vcgtq_f32(a, bounds->greatest), a, bounds->greatest)};
#endif
}

// As nm_y_up. Adding -0 changes nothing.
NM_INLINE nm_xyz y_up(nm_xyz a) {
    return __builtin_shufflevector(a, a, 0, 2, 1, 3) * (nm_xyz){1, 1, -1} + (nm_xyz){-0.0f, -0.0f, 0};
}

typedef struct filling {
    nm_gltf_facets to;
    const nm_float3 *positions;
    const int32_t *verts;
    extent bounds;
    nm_xyz total; // not finite if any position is not
} filling;

// A constant size unrolls it.
NM_INLINE void fill_corners(filling *f, int first, int size, nm_xyz normal) {
    nm_xyz sum = {0};
    for (int i = 0; i < size; i++) {
        nm_xyz a = y_up(nm_xyz_load(&f->positions[f->verts[(size_t)first + i]]));
        include(&f->bounds, a);
        sum += a;
        nm_xyz_store(f->to.positions + first + i, a);
        nm_xyz_store(f->to.normals + first + i, normal);
    }
    f->total += sum;
}

static extent make_finite(nm_gltf *gltf, nm_float3 *positions, int count) {
    extent bounds = NO_EXTENT;
    for (nm_float3 *a = positions; a < positions + count; a++) {
        *a = (nm_float3){nm_gltf_finite(gltf, a->x), nm_gltf_finite(gltf, a->y), nm_gltf_finite(gltf, a->z)};
        include(&bounds, nm_xyz_load(a));
    }
    return bounds;
}

// A face whose area overflows has a normal of zeros or NaN. Adding zero turns -0 into 0.
NM_INLINE nm_xyz encode_normal(nm_xyz normal) {
    return __builtin_expect(nm_xyz_dot(normal, normal) > 0.5f, true) ? y_up(normal + (nm_xyz){0}) : (nm_xyz){0, 1, 0};
}

void NM_FOR_ISA(nm_gltf_fill_facets)(void *facets, int begin, int end) {
    const nm_gltf_facets *job = facets;
    const nm_mesh *mesh = job->mesh;
    const int32_t *offsets = mesh->offsets;
    filling f = {*job, nm_positions(mesh), mesh->corner_verts, NO_EXTENT};
    NM_AUTO nm_float2 *scratch = NULL;
    nm_float3 normals[BLOCK];
    for (int face = begin; face < end; face++) {
        if ((face - begin) % BLOCK == 0)
            NM_FOR_ISA(nm_fill_face_normals)(normals, mesh, face, face + NM_MIN(end - face, BLOCK));
        nm_xyz normal = encode_normal(nm_xyz_load(&normals[(unsigned)(face - begin) % BLOCK]));
        int first = offsets[face], size = offsets[face + 1] - first, triangle = first - 2 * face;
        if (size == 4) {
            nm_split_quad(&f.to.triangles[triangle], first, nm_quad_folds(f.positions, f.verts + first));
            fill_corners(&f, first, 4, normal);
        } else if (size == 3) {
            if (f.to.triangles)
                f.to.triangles[triangle] = (nm_int3){first, first + 1, first + 2};
            fill_corners(&f, first, 3, normal);
        } else {
            if (!nm_split_face(job->gltf->ctx, &f.to.triangles[triangle], &scratch, mesh, face))
                return;
            fill_corners(&f, first, size, normal);
        }
    }
    if (!isfinite(f.total[0] + f.total[1] + f.total[2]))
        f.bounds = make_finite(job->gltf, job->positions + offsets[begin], offsets[end] - offsets[begin]);
    nm_float3 *corners = job->boxes[begin / NM_GLTF_FACET_GRAIN].corners;
    nm_xyz_store(&corners[0], f.bounds.least);
    nm_xyz_store(&corners[1], f.bounds.greatest);
}
