#include "proto/files/one_mesh.h"

#include "core/base/arena.h"
#include "core/base/map.h"
#include "core/base/stoppable.h"
#include "core/base/transform.h"
#include "core/kernels/flip_faces.h"
#include "core/kernels/join.h"
#include "core/kernels/realize.h"
#include "core/kernels/sweep.h"

// Geometries that are prepared for realising, by address and side, since sharing could multiply them without bound.
typedef struct preparation {
    nm_ctx *ctx;
    nm_arena *owner;
    const nm_geometry **done;
    nm_map places;
} preparation;

static const nm_geometry *prepared(preparation *work, const nm_geometry *geometry, bool mirrored);

static bool is_mirror(const nm_mat4 *transform) {
    nm_mat3 m = nm_mat4_linear_part(transform);
    return nm_dot(nm_cross(m.x, m.y), m.z) < 0;
}

static bool prepare_instances(preparation *work, nm_geometry *geometry, bool mirrored) {
    nm_ctx *ctx = work->ctx;
    NM_AUTO const nm_instances *source = nm_retain(nm_part(geometry, NM_INSTANCES));
    int count = source->size[NM_INSTANCE];
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, count);
    NM_AUTO int32_t *renumbered = NM_NEW_ZEROED(ctx, int32_t, 2LL * source->reference_count); // plus one
    nm_topology topology;
    NM_TRY(instances && renumbered && nm_topology_edit(ctx, &topology, instances));
    NM_TRY(nm_attributes_gather(ctx, instances, NM_INSTANCE, source, NM_INSTANCE, NULL, NULL));
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        bool side = mirrored != is_mirror(&nm_transforms(source)[i]);
        int32_t *number = &renumbered[2LL * source->reference_index[i] + side];
        if (!*number) {
            const nm_geometry *reference = prepared(work, source->references[source->reference_index[i]], side);
            NM_TRY(reference && (*number = nm_reference_append(ctx, instances, reference) + 1));
        }
        topology.reference_index[i] = *number - 1;
    }
    nm_part_set(geometry, NM_INSTANCES, NM_TAKE(instances));
    return true;
}

// Borrowed. Faces are flipped where an odd number of mirrors will flip them back.
static const nm_geometry *prepared(preparation *work, const nm_geometry *geometry, bool mirrored) {
    nm_ctx *ctx = work->ctx;
    if (!mirrored && !nm_part(geometry, NM_INSTANCES))
        return geometry;
    uint64_t key = (uintptr_t)geometry | mirrored;
    int place = nm_map_get(&work->places, key);
    if (place >= 0 && work->done)
        return work->done[place];

    NM_AUTO nm_geometry *copy = nm_retain(geometry);
    NM_TRY(nm_geometry_edit(ctx, &copy));
    if (mirrored && nm_part(copy, NM_MESH)) {
        nm_mesh *mesh = nm_part_edit(ctx, copy, NM_MESH);
        NM_TRY(mesh && nm_flip_faces(ctx, mesh, &(nm_mask){.count = mesh->size[NM_FACE]}));
    }
    NM_TRY(!nm_part(copy, NM_INSTANCES) || prepare_instances(work, copy, mirrored));
    place = (int)work->places.count;
    NM_TRY(NM_RESERVE(ctx, work->done, place + 1LL) && nm_map_put(ctx, &work->places, key, place));
    work->done[place] = copy;
    return nm_arena_keep(ctx, work->owner, NM_TAKE(copy)) ? work->done[place] : NULL;
}

static const nm_geometry *realised(nm_ctx *ctx, const nm_geometry *geometry) {
    if (!nm_part(geometry, NM_INSTANCES))
        return nm_retain(geometry);
    NM_AUTO nm_arena *owner = nm_arena_new(ctx);
    preparation work = {ctx, owner};
    const nm_geometry *ready = owner ? prepared(&work, geometry, false) : NULL;
    nm_release((const void *)work.done);
    nm_map_release(&work.places);
    return ready ? nm_realize_instances(ctx, ready, NULL) : NULL;
}

static nm_mesh *vertices_of(nm_ctx *ctx, const nm_points *points) {
    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, points->size[NM_POINT], 0, 0, 0);
    NM_TRY(mesh && nm_attributes_gather(ctx, mesh, NM_POINT, points, NM_POINT, NULL, NULL));
    return NM_TAKE(mesh);
}

nm_mesh *nm_join_meshes(nm_ctx *ctx, nm_mesh *const *meshes, int count) {
    NM_AUTO const nm_component **filled = NM_NEW(ctx, const nm_component *, count);
    NM_TRY(filled);
    int filled_count = 0;
    for (int i = 0; i < count; i++) {
        if (!nm_component_is_empty(meshes[i]))
            filled[filled_count++] = meshes[i];
    }
    if (filled_count < 2)
        return filled_count ? nm_retain(filled[0]) : nm_mesh_new(ctx, 0, 0, 0, 0);
    return nm_join_components(ctx, filled, filled_count);
}

nm_mesh *nm_as_one_mesh(nm_ctx *ctx, const nm_geometry *geometry) {
    NM_AUTO const nm_geometry *real = realised(ctx, geometry);
    NM_TRY(real);
    const nm_curves *curves = nm_part(real, NM_CURVES);
    const nm_points *points = nm_part(real, NM_POINTS);
    NM_AUTO nm_mesh *edges = curves ? nm_sweep_curves(ctx, curves, &(nm_sweep_options){0}) : NULL;
    NM_AUTO nm_mesh *vertices = points ? vertices_of(ctx, points) : NULL;
    NM_TRY(!nm_failed(ctx));
    return nm_join_meshes(ctx, (nm_mesh *[]){real->parts[NM_MESH], edges, vertices}, 3);
}

bool nm_loose_edges(nm_ctx *ctx, nm_mask *out, const nm_mesh *mesh) {
    NM_AUTO bool *in_face = NM_NEW_ZEROED(ctx, bool, mesh->size[NM_EDGE]);
    NM_TRY(in_face);
    NM_FOR_POLLING (ctx, corner, mesh->size[NM_CORNER])
        in_face[mesh->corner_edges[corner]] = true;
    return nm_mask_from_flags(ctx, out, in_face, mesh->size[NM_EDGE], false);
}
