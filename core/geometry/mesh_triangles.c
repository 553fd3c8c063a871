#include "core/geometry/mesh_triangles.h"

#include "core/base/parallel.h"
#include "core/geometry/derived.h"
#include "core/geometry/ear_clipping.h"
#include "core/geometry/face_vectors.h"
#include "core/geometry/normal_math.h"

#include <float.h>

typedef struct triangulating {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    nm_int3 *triangles;
    bool of_verts;
} triangulating;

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

bool nm_split_face(nm_ctx *ctx, nm_int3 *out, nm_float2 **scratch, const nm_mesh *mesh, int face) {
    int first = mesh->offsets[face], size = mesh->offsets[face + 1] - first;
    if (size == 4) {
        nm_split_quad(out, first, nm_quad_folds(nm_positions(mesh), mesh->corner_verts + first));
        return true;
    }
    NM_TRY(nm_poll(ctx) && NM_RESERVE(ctx, *scratch, size));
    nm_flatten_face(*scratch, mesh, face, NULL);
    NM_TRY(nm_clip_ears(ctx, out, *scratch, size));
    for (int i = 0; i < size - 2; i++)
        out[i] = (nm_int3){first + out[i].x, first + out[i].y, first + out[i].z};
    return true;
}

static void triangulate_faces(void *data, int begin, int end) {
    const triangulating t = *(const triangulating *)data;
    const nm_float3 *positions = nm_positions(t.mesh);
    const int32_t *offsets = t.mesh->offsets, *verts = t.mesh->corner_verts;
    NM_AUTO nm_float2 *scratch = NULL;
    nm_int3 *start = t.triangles + nm_first_triangle(t.mesh, begin), *out = start;
    for (int face = begin; face < end; face++) {
        int first = offsets[face], size = offsets[face + 1] - first;
        if (size == 3)
            *out = (nm_int3){first, first + 1, first + 2};
        else if (size == 4)
            nm_split_quad(out, first, nm_quad_folds(positions, verts + first));
        else if (!nm_split_face(t.ctx, out, &scratch, t.mesh, face))
            return;
        out += size - 2;
    }
    for (nm_int3 *at = start; t.of_verts && at < out; at++)
        *at = (nm_int3){verts[at->x], verts[at->y], verts[at->z]};
}

static const nm_int3 *triangulate(nm_ctx *ctx, const nm_mesh *mesh, bool of_verts) {
    int faces = mesh->size[NM_FACE];
    NM_AUTO nm_int3 *triangles = NM_NEW(ctx, nm_int3, nm_first_triangle(mesh, faces));
    triangulating job = {ctx, mesh, triangles, of_verts};
    NM_TRY(triangles && nm_parallel_for(ctx, faces, NM_GRAIN / 4, triangulate_faces, &job));
    return NM_TAKE(triangles);
}

static const void *build_triangles(nm_ctx *ctx, const nm_mesh *mesh) {
    return triangulate(ctx, mesh, false);
}

const nm_int3 *nm_vert_triangles(nm_ctx *ctx, const nm_mesh *mesh) {
    int faces = mesh->size[NM_FACE];
    bool are_triangles = faces > 0 && nm_first_triangle(mesh, faces) == faces;
    return are_triangles ? nm_retain(mesh->corner_verts) : triangulate(ctx, mesh, true);
}

const nm_int3 *nm_corner_triangles(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_triangles, NM_ON_TOPOLOGY | NM_ON_POSITIONS};
    return nm_derive(ctx, mesh, &derivation);
}
