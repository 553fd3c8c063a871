#include "core/kernels/curves_on_surface.h"

#include "core/base/parallel.h"
#include "core/base/transform.h"
#include "core/geometry/mesh_normals.h"
#include "core/geometry/mesh_triangles.h"
#include "core/kernels/box_search.h"
#include "core/kernels/uv_index.h"

enum { BLOCK = 256 };

typedef struct skin {
    const nm_mesh *mesh;
    const nm_uv_index *index;
    const nm_int3 *triangles;
    const nm_float3 *normals;
} skin;

static void release_skin(skin *own) {
    nm_release(own->index);
    nm_release(own->triangles);
    nm_release(own->normals);
}

static bool read_skin(nm_ctx *ctx, skin *out, const nm_geometry *geometry, const char *uv_map) {
    out->mesh = nm_part(geometry, NM_MESH);
    NM_AUTO_COLUMN uvs = {0};
    return out->mesh->size[NM_FACE] == 0 ||
           (nm_attribute_read(ctx, &uvs, out->mesh, uv_map, NM_CORNER, NM_VECTOR, NULL) &&
            (out->index = nm_uv_index_new(ctx, out->mesh, uvs)) &&
            (out->triangles = nm_corner_triangles(ctx, out->mesh)) &&
            (out->normals = nm_corner_normals(ctx, out->mesh)));
}

typedef struct places {
    _Alignas(64) int32_t triangles[BLOCK];
    float weights[3][BLOCK];
} places;

typedef struct deforming {
    nm_ctx *ctx;
    const skin *before, *after;
    nm_column uvs, rest_positions;
    nm_mat4 to_surface, to_curves;
    const int32_t *offsets;
    nm_float3 *points;
    atomic_int adrift;
} deforming;

static void locate(places *out, const deforming *job, const skin *surface, int begin, int end) {
    _Alignas(64) float at[3][BLOCK] = {0};
    for (int curve = begin; curve < end; curve++) {
        at[0][curve - begin] = NM_AT(job->uvs, nm_float3, curve).x;
        at[1][curve - begin] = NM_AT(job->uvs, nm_float3, curve).y;
        out->triangles[curve - begin] = -1;
    }
    nm_plane_queries queries = {end - begin, (const float *const[]){at[0], at[1], at[2]}, out->triangles,
                                (float *const[]){out->weights[0], out->weights[1], out->weights[2]}};
    if (surface->index)
        nm_box_search()->find_containing(job->ctx, surface->index, &queries);
}

// Z is the normal, and Y lies along `heading`.
static nm_mat4 frame_at(const skin *surface, const places *found, int i, nm_float3 heading) {
    const int32_t *corners = (const int32_t *)&surface->triangles[found->triangles[i]];
    nm_float3 origin = {0, 0, 0}, normal = {0, 0, 0};
    for (int k = 0; k < 3; k++) {
        origin = nm_add(origin, nm_scale(nm_positions(surface->mesh)[surface->mesh->corner_verts[corners[k]]],
                                         found->weights[k][i]));
        normal = nm_add(normal, nm_scale(surface->normals[corners[k]], found->weights[k][i]));
    }
    normal = nm_normalize(normal);
    nm_float3 side = nm_normalize(nm_cross(heading, normal));
    nm_mat4 frame = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&frame, 0, side);
    nm_mat4_set_column(&frame, 1, nm_normalize(nm_cross(normal, side)));
    nm_mat4_set_column(&frame, 2, normal);
    nm_mat4_set_column(&frame, 3, origin);
    return frame;
}

static nm_float3 within(const nm_mat4 *frame, nm_float3 point) {
    nm_float3 offset = nm_sub(point, nm_mat4_column(frame, 3));
    return (nm_float3){nm_dot(offset, nm_mat4_column(frame, 0)), nm_dot(offset, nm_mat4_column(frame, 1)),
                       nm_dot(offset, nm_mat4_column(frame, 2))};
}

// The two meshes may differ in topology, so the twist is read from one edge of the deformed one, now and at rest.
static void deform_block(void *data, int begin, int end) {
    deforming *job = data;
    places before, after;
    locate(&before, job, job->before, begin, end);
    locate(&after, job, job->after, begin, end);
    const nm_mesh *mesh = job->after->mesh;
    for (int curve = begin, i = 0; curve < end; curve++, i++) {
        if (before.triangles[i] < 0 || after.triangles[i] < 0) {
            job->adrift++;
            continue;
        }
        nm_int3 corners = job->after->triangles[after.triangles[i]];
        int from = mesh->corner_verts[corners.x], to = mesh->corner_verts[corners.y];
        nm_float3 at_rest =
            nm_sub(NM_AT(job->rest_positions, nm_float3, to), NM_AT(job->rest_positions, nm_float3, from));
        nm_mat4 old_frame = frame_at(job->before, &before, i, at_rest);
        nm_mat4 new_frame = frame_at(job->after, &after, i, nm_sub(nm_positions(mesh)[to], nm_positions(mesh)[from]));
        new_frame = nm_mat4_multiply(&job->to_curves, &new_frame);
        for (nm_float3 *point = job->points + job->offsets[curve]; point < job->points + job->offsets[curve + 1];
             point++)
            *point = nm_transform_point(&new_frame, within(&old_frame, nm_transform_point(&job->to_surface, *point)));
    }
}

bool nm_deform_on_surface(nm_ctx *ctx, nm_curves *curves, int *adrift, const nm_surface *surface,
                          const nm_mat4 *placement) {
    __attribute__((cleanup(release_skin))) skin before = {0}, after = {0};
    NM_AUTO_COLUMN uvs = {0};
    NM_AUTO_COLUMN rest_positions = {0};
    NM_TRY(read_skin(ctx, &before, surface->original, surface->uv_map) &&
           read_skin(ctx, &after, surface->deformed, surface->uv_map) &&
           nm_attribute_read(ctx, &uvs, curves, "surface_uv_coordinate", NM_CURVE, NM_VECTOR, NULL) &&
           nm_attribute_read(ctx, &rest_positions, after.mesh, "rest_position", NM_POINT, NM_VECTOR, NULL));
    nm_mat4 from_world, to_placement;
    nm_mat4_invert(&from_world, &surface->transform);
    nm_mat4_invert(&to_placement, placement);
    deforming job = {ctx,
                     &before,
                     &after,
                     uvs,
                     rest_positions,
                     nm_mat4_multiply(&from_world, placement),
                     nm_mat4_multiply(&to_placement, &surface->transform),
                     curves->offsets};
    NM_TRY(job.points = nm_positions_edit(ctx, curves));
    NM_TRY(nm_parallel_for(ctx, curves->size[NM_CURVE], BLOCK, deform_block, &job));
    *adrift = job.adrift;
    return true;
}
