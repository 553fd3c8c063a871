#include "core/geometry/mesh_normals.h"

#include "core/base/parallel.h"
#include "core/geometry/attributes.h"
#include "core/geometry/corner_angles.h"
#include "core/geometry/derived.h"
#include "core/geometry/domains.h"
#include "core/geometry/face_normals.h"
#include "core/geometry/face_vectors.h"
#include "core/geometry/mesh_fans.h"

#include <string.h>

typedef struct summing {
    const nm_mesh *mesh;
    nm_float3 *out;
    const nm_float3 *source;
    nm_domain source_domain;
    bool *used; // for each vertex: a face has it
} summing;

static void compute_face_normals(void *data, int begin, int end) {
    const summing *s = data;
    NM_DISPATCH(nm_fill_face_normals)(s->out + begin, s->mesh, begin, end);
}

static void sum_face_normals(void *data, int begin, int end) {
    const summing *s = data;
    for (int face = begin; face < end; face++) {
        nm_float3 sum = {0, 0, 0};
        for (int corner = s->mesh->offsets[face]; corner < s->mesh->offsets[face + 1]; corner++)
            sum = nm_add(sum, s->source[s->source_domain == NM_POINT ? s->mesh->corner_verts[corner] : corner]);
        s->out[face] = nm_normalize(sum);
    }
}

static const nm_float3 *for_each_face(nm_ctx *ctx, summing s, nm_range_task *task) {
    NM_AUTO nm_float3 *normals = s.out = NM_NEW(ctx, nm_float3, s.mesh->size[NM_FACE]);
    NM_TRY(normals && nm_parallel_for(ctx, s.mesh->size[NM_FACE], NM_GRAIN / 2, task, &s));
    return NM_TAKE(normals);
}

static void add_corners_to_verts(void *data, int begin, int end, nm_key_range owned) {
    summing s = *(const summing *)data;
    nm_corner_block block;
    NM_DISPATCH(nm_measure_corners)(&block, s.mesh, begin, end, owned);
    const int32_t *verts = s.mesh->corner_verts, *sources = s.source_domain == NM_FACE ? block.faces : block.corners;
    for (int i = 0; i < block.count; i++) {
        int vert = verts[block.corners[i]];
        nm_xyz_store(&s.out[vert], nm_xyz_load(&s.out[vert]) + nm_xyz_load(&s.source[sources[i]]) * block.angles[i]);
        s.used[vert] = true;
    }
}

// A vertex without faces points away from the origin.
static void finish_vert_normals(void *data, int begin, int end) {
    const summing s = *(const summing *)data;
    const nm_float3 *positions = nm_positions(s.mesh);
    for (int vert = begin; vert < end; vert++)
        nm_xyz_store(&s.out[vert], nm_xyz_normalize(nm_xyz_load(s.used[vert] ? &s.out[vert] : &positions[vert])));
}

// Blends the normals of faces or corners by the angle of each corner.
static const nm_float3 *blend_at_verts(nm_ctx *ctx, const nm_mesh *mesh, const nm_float3 *source, nm_domain domain) {
    int count = mesh->size[NM_POINT];
    NM_AUTO nm_float3 *normals = NM_NEW_ZEROED(ctx, nm_float3, count);
    NM_AUTO bool *used = NM_NEW_ZEROED(ctx, bool, count);
    summing s = {mesh, normals, source, domain, used};
    NM_TRY(normals && used);
    NM_TRY(nm_scatter(ctx, mesh->corner_verts, mesh->size[NM_CORNER], count, add_corners_to_verts, &s));
    NM_TRY(nm_parallel_for(ctx, count, NM_GRAIN, finish_vert_normals, &s));
    return NM_TAKE(normals);
}

static const void *build_true_face_normals(nm_ctx *ctx, const nm_mesh *mesh) {
    return for_each_face(ctx, (summing){mesh}, compute_face_normals);
}

const nm_float3 *nm_true_face_normals(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_true_face_normals, NM_ON_TOPOLOGY | NM_ON_POSITIONS};
    return nm_derive(ctx, mesh, &derivation);
}

static const void *build_true_vert_normals(nm_ctx *ctx, const nm_mesh *mesh) {
    NM_AUTO const nm_float3 *face_normals = nm_true_face_normals(ctx, mesh);
    return face_normals ? blend_at_verts(ctx, mesh, face_normals, NM_FACE) : NULL;
}

static const nm_derivation stated_normals = {NULL, NM_ON_TOPOLOGY | NM_ON_POSITIONS};

bool nm_state_vert_normals(nm_ctx *ctx, nm_mesh *mesh, const nm_float3 *normals) {
    return nm_derived_provide(ctx, mesh, &stated_normals, normals);
}

const nm_float3 *nm_stated_vert_normals(const nm_mesh *mesh) {
    return nm_derived_find(mesh, &stated_normals);
}

const nm_float3 *nm_true_vert_normals(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_true_vert_normals, NM_ON_TOPOLOGY | NM_ON_POSITIONS};
    const nm_float3 *stated = nm_stated_vert_normals(mesh);
    return stated ? stated : nm_derive(ctx, mesh, &derivation);
}

// Custom normals are free vectors, or packed on corners. The name means nothing on any other attribute.
static const nm_attribute *find_custom_normals(const nm_mesh *mesh) {
    const nm_attribute *custom = nm_attribute_find(mesh, "custom_normal");
    NM_TRY(custom);
    bool is_free = custom->type == NM_VECTOR && custom->domain != NM_EDGE;
    return is_free || (custom->type == NM_SHORT2 && custom->domain == NM_CORNER) ? custom : NULL;
}

static const nm_float3 *custom_vectors(nm_ctx *ctx, const nm_mesh *mesh, const nm_attribute *custom) {
    return custom->type == NM_VECTOR ? nm_retain(custom->data) : nm_corner_normals(ctx, mesh);
}

const nm_float3 *nm_face_normals(nm_ctx *ctx, const nm_mesh *mesh) {
    const nm_attribute *custom = find_custom_normals(mesh);
    if (!custom)
        return nm_true_face_normals(ctx, mesh);
    NM_AUTO const nm_float3 *vectors = custom_vectors(ctx, mesh, custom);
    if (!vectors || custom->domain == NM_FACE)
        return NM_TAKE(vectors);
    return for_each_face(ctx, (summing){mesh, .source = vectors, .source_domain = custom->domain}, sum_face_normals);
}

const nm_float3 *nm_vert_normals(nm_ctx *ctx, const nm_mesh *mesh) {
    const nm_attribute *custom = find_custom_normals(mesh);
    if (!custom)
        return nm_true_vert_normals(ctx, mesh);
    NM_AUTO const nm_float3 *vectors = custom_vectors(ctx, mesh, custom);
    if (!vectors || custom->domain == NM_POINT)
        return NM_TAKE(vectors);
    return blend_at_verts(ctx, mesh, vectors, custom->domain);
}

static nm_shading find_shading(const nm_mesh *mesh) {
    return (nm_shading){nm_attribute_data(mesh, "sharp_edge", NM_EDGE, NM_BOOL),
                        nm_attribute_data(mesh, "sharp_face", NM_FACE, NM_BOOL),
                        nm_attribute_data(mesh, "custom_normal", NM_CORNER, NM_SHORT2)};
}

static bool has_flag(const bool *flags, int count, bool value) {
    return flags ? memchr(flags, value, count) != NULL : !value;
}

nm_domain nm_shading_domain(const nm_mesh *mesh) {
    int faces = mesh->size[NM_FACE], edges = mesh->size[NM_EDGE];
    if (faces == 0)
        return NM_POINT;
    const nm_attribute *custom = find_custom_normals(mesh);
    if (custom)
        return custom->domain;
    nm_shading shading = find_shading(mesh);
    if (!has_flag(shading.sharp_faces, faces, false) || !has_flag(shading.sharp_edges, edges, false))
        return NM_FACE;
    bool any_sharp = has_flag(shading.sharp_faces, faces, true) || has_flag(shading.sharp_edges, edges, true);
    return any_sharp ? NM_CORNER : NM_POINT;
}

static const void *build_corner_normals(nm_ctx *ctx, const nm_mesh *mesh) {
    nm_domain domain = nm_shading_domain(mesh);
    if (domain == NM_CORNER) {
        const nm_float3 *vectors = nm_attribute_data(mesh, "custom_normal", NM_CORNER, NM_VECTOR);
        nm_shading shading = find_shading(mesh);
        return vectors ? nm_retain(vectors) : nm_fan_normals(ctx, mesh, &shading);
    }
    if (mesh->size[NM_CORNER] == 0)
        return NM_NEW(ctx, nm_float3, 0);
    NM_AUTO const nm_float3 *coarse = domain == NM_POINT ? nm_vert_normals(ctx, mesh) : nm_face_normals(ctx, mesh);
    return coarse ? nm_adapt_domain(ctx, mesh, NM_VECTOR, coarse, domain, NM_CORNER) : NULL;
}

const nm_float3 *nm_corner_normals(nm_ctx *ctx, const nm_mesh *mesh) {
    static const nm_derivation derivation = {build_corner_normals, NM_ON_TOPOLOGY | NM_ON_POSITIONS | NM_ON_BUILTINS};
    return nm_derive(ctx, mesh, &derivation);
}
