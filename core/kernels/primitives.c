// What all primitives share, and the two simplest of them.
#include "core/kernels/primitives.h"

#include "core/base/parallel.h"

bool nm_shade_flat(nm_ctx *ctx, nm_mesh *mesh) {
    NM_AUTO const nm_name *name = nm_name_new(ctx, "sharp_face");
    NM_AUTO const bool *sharp = nm_array_filled(ctx, NM_BOOL, &(bool){true}, 1);
    return name && sharp && nm_attribute_repeat(ctx, mesh, &(nm_attribute){name, sharp, NM_FACE, NM_BOOL, sharp});
}

nm_mesh *nm_primitive_new(nm_ctx *ctx, int64_t verts, int64_t edges, int64_t faces, int64_t corners, bool is_surface) {
    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, verts, edges, faces, corners);
    NM_TRY(mesh && nm_material_append(ctx, mesh, NULL) && (!is_surface || nm_shade_flat(ctx, mesh)));
    return NM_TAKE(mesh);
}

bool nm_primitive_add_uvs(nm_ctx *ctx, nm_float2 **out, nm_mesh *mesh, const nm_name *name) {
    *out = name ? NM_NEW(ctx, nm_float2, mesh->size[NM_CORNER]) : NULL;
    return !name || nm_attribute_put(ctx, mesh, name, NM_CORNER, NM_FLOAT2, *out);
}

typedef struct line {
    int verts;
    nm_float3 start, step;
    nm_float3 *positions;
    nm_topology topology;
} line;

static void fill_line(void *data, int begin, int end) {
    const line *job = data;
    for (int i = begin; i < end; i++) {
        job->positions[i] = nm_add(job->start, nm_scale(job->step, (float)i));
        if (i + 1 < job->verts)
            job->topology.edges[i] = (nm_int2){i, i + 1};
    }
}

nm_mesh *nm_mesh_line(nm_ctx *ctx, int64_t verts, nm_float3 start, nm_float3 step) {
    NM_AUTO nm_mesh *mesh = nm_primitive_new(ctx, verts, verts - 1, 0, 0, false);
    NM_TRY(mesh);
    line job = {(int)verts, start, step, nm_positions_edit(ctx, mesh)};
    NM_TRY(nm_topology_edit(ctx, &job.topology, mesh) && nm_parallel_for(ctx, job.verts, NM_GRAIN, fill_line, &job));
    return NM_TAKE(mesh);
}

typedef struct circle {
    int verts;
    float radius;
    nm_fill_type fill;
    nm_float3 *positions;
    nm_topology topology;
} circle;

static void fill_circle(void *data, int begin, int end) {
    const circle *job = data;
    const nm_topology *out = &job->topology;
    int centre = job->verts;
    float step = (float)(2 * NM_PI / (float)job->verts);
    for (int i = begin; i < end; i++) {
        int next = i + 1 < job->verts ? i + 1 : 0;
        float angle = (float)i * step;
        job->positions[i] = (nm_float3){cosf(angle) * job->radius, sinf(angle) * job->radius, 0};
        out->edges[i] = (nm_int2){i, next};
        if (job->fill == NM_FILL_NGON) {
            out->corner_verts[i] = out->corner_edges[i] = i;
        } else if (job->fill == NM_FILL_FAN) {
            out->edges[centre + i] = (nm_int2){centre, i};
            out->offsets[i] = 3 * i;
            ((nm_int3 *)out->corner_verts)[i] = (nm_int3){i, next, centre};
            ((nm_int3 *)out->corner_edges)[i] = (nm_int3){i, centre + next, centre + i};
        }
    }
}

nm_mesh *nm_mesh_circle(nm_ctx *ctx, int verts, float radius, nm_fill_type fill) {
    int64_t rim = verts;
    bool is_filled = fill != NM_FILL_NONE;
    NM_AUTO nm_mesh *mesh = fill == NM_FILL_FAN
                                ? nm_primitive_new(ctx, rim + 1, 2 * rim, rim, 3 * rim, true)
                                : nm_primitive_new(ctx, rim, rim, is_filled, is_filled * rim, is_filled);
    NM_TRY(mesh);
    circle job = {verts, radius, fill, nm_positions_edit(ctx, mesh)};
    NM_TRY(nm_topology_edit(ctx, &job.topology, mesh) && nm_parallel_for(ctx, verts, NM_GRAIN, fill_circle, &job));
    if (fill == NM_FILL_FAN)
        job.positions[verts] = (nm_float3){0, 0, 0};
    return NM_TAKE(mesh);
}
