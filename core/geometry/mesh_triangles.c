#include "core/geometry/mesh_triangles.h"

#include "core/base/parallel.h"
#include "core/geometry/derived.h"
#include "core/geometry/ear_clipping.h"
#include "core/geometry/normal_math.h"

#include <float.h>

typedef struct triangulating {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    nm_int3 *triangles;
} triangulating;

// Cuts from the first corner to the third, unless that would fold the halves onto each other.
static void split_quad(nm_int3 *out, const nm_mesh *mesh, int first) {
    const nm_float3 *positions = nm_positions(mesh);
    const int32_t *verts = mesh->corner_verts + first;
    nm_float3 origin = positions[verts[0]], diagonal = nm_sub(positions[verts[2]], origin);
    nm_float3 one_side = nm_cross(nm_sub(positions[verts[1]], origin), diagonal);
    nm_float3 other_side = nm_cross(nm_sub(positions[verts[3]], origin), diagonal);
    int folds = nm_dot(one_side, other_side) > 0;
    out[0] = (nm_int3){first, first + 1, first + 2 + folds};
    out[1] = (nm_int3){first + folds, first + 2, first + 3};
}

void nm_plane_axes(nm_float3 *x, nm_float3 *y, nm_float3 normal) {
    float level = normal.x * normal.x + normal.y * normal.y;
    if (level > FLT_EPSILON) {
        float scale = 1 / sqrtf(level);
        *x = (nm_float3){normal.y * scale, -normal.x * scale, 0};
        *y = (nm_float3){-normal.z * x->y, normal.z * x->x, normal.x * x->y - normal.y * x->x};
    } else {
        *x = (nm_float3){normal.z < 0 ? -1.0f : 1.0f, 0, 0};
        *y = (nm_float3){0, 1, 0};
    }
}

void nm_flatten_face(nm_float2 *points, const nm_mesh *mesh, int face, const nm_float3 *normal) {
    nm_float3 x, y;
    nm_plane_axes(&x, &y, nm_negate(normal ? *normal : nm_unit_or(nm_newell_vector(mesh, face), (nm_float3){0, 0, 1})));
    for (int corner = mesh->offsets[face]; corner < mesh->offsets[face + 1]; corner++) {
        nm_float3 position = nm_positions(mesh)[mesh->corner_verts[corner]];
        *points++ = (nm_float2){nm_dot(x, position), nm_dot(y, position)};
    }
}

static void triangulate_faces(void *data, int begin, int end) {
    const triangulating *t = data;
    NM_AUTO nm_float2 *points = NULL;
    for (int face = begin; face < end; face++) {
        int first = t->mesh->offsets[face], size = t->mesh->offsets[face + 1] - first;
        nm_int3 *out = t->triangles + nm_first_triangle(t->mesh, face);
        if (size == 3) {
            *out = (nm_int3){first, first + 1, first + 2};
        } else if (size == 4) {
            split_quad(out, t->mesh, first);
        } else {
            if (!nm_poll(t->ctx) || !NM_RESERVE(t->ctx, points, size))
                return;
            nm_flatten_face(points, t->mesh, face, NULL);
            if (!nm_clip_ears(t->ctx, out, points, size))
                return;
            for (int i = 0; i < size - 2; i++)
                out[i] = (nm_int3){first + out[i].x, first + out[i].y, first + out[i].z};
        }
    }
}

static const void *build_triangles(nm_ctx *ctx, const nm_mesh *mesh) {
    int faces = mesh->size[NM_FACE];
    NM_AUTO nm_int3 *triangles = NM_NEW(ctx, nm_int3, nm_first_triangle(mesh, faces));
    NM_TRY(triangles);
    NM_TRY(nm_parallel_for(ctx, faces, NM_GRAIN / 4, triangulate_faces, &(triangulating){ctx, mesh, triangles}));
    return NM_TAKE(triangles);
}

const nm_int3 *nm_corner_triangles(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_triangles, NM_ON_TOPOLOGY | NM_ON_POSITIONS};
    return nm_derive(ctx, mesh, &derivation);
}
