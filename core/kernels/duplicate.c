#include "core/kernels/duplicate.h"

#include "core/base/parallel.h"
#include "core/geometry/curves.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/hash.h"
#include "core/kernels/subset.h"

// Owns its arrays, which have an entry for each copy.
typedef struct copies {
    int32_t *originals, *numbers;
    int32_t *ranks; // of the originals among the chosen elements
    int count;
} copies;

static void release_copies(copies *made) {
    nm_release(made->originals);
    nm_release(made->numbers);
    nm_release(made->ranks);
}

typedef struct listing {
    copies made;
    const nm_mask *chosen;
    const int32_t *starts;
} listing;

static void list_range(void *data, int begin, int end) {
    const listing job = *(const listing *)data;
    int rank = nm_group_containing(job.starts, job.chosen->count, begin);
    for (int copy = begin; copy < end; copy++) {
        while (copy >= job.starts[rank + 1])
            rank++;
        job.made.originals[copy] = nm_mask_at(job.chosen, rank);
        job.made.numbers[copy] = copy - job.starts[rank];
        job.made.ranks[copy] = rank;
    }
}

static bool list_copies(nm_ctx *ctx, copies *made, const nm_mask *chosen, nm_column amounts) {
    NM_AUTO int32_t *starts = NM_NEW(ctx, int32_t, (int64_t)chosen->count + 1);
    NM_TRY(starts);
    for (int i = 0; i < chosen->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        starts[i] = NM_MAX(0, NM_AT(amounts, int32_t, nm_mask_at(chosen, i)));
    }
    NM_TRY(nm_sizes_to_offsets(ctx, starts, chosen->count, "duplicates"));
    int count = starts[chosen->count];
    *made = (copies){NM_NEW(ctx, int32_t, count), NM_NEW(ctx, int32_t, count), NM_NEW(ctx, int32_t, count), count};
    return !nm_failed(ctx) && nm_parallel_for(ctx, count, NM_GRAIN, list_range, &(listing){*made, chosen, starts});
}

typedef struct renaming {
    int32_t *ids;
    const int32_t *numbers;
    const int32_t *offsets; // of each copy's points; without them it has `size`
    int size;
} renaming;

static void rename_range(void *data, int begin, int end) {
    const renaming job = *(const renaming *)data;
    for (int copy = begin; copy < end; copy++) {
        int first = job.offsets ? job.offsets[copy] : copy * job.size;
        int last = job.offsets ? job.offsets[copy + 1] : first + job.size;
        for (int point = first; job.numbers[copy] > 0 && point < last; point++)
            job.ids[point] = (int32_t)nm_hash2((uint32_t)job.ids[point], (uint32_t)job.numbers[copy]);
    }
}

// Gives the target's points the ids of these points of the source, hashed with the number of their copy.
static bool carry_ids(nm_ctx *ctx, nm_component *target, const nm_component *source, const copies *made,
                      const int32_t *points) {
    const int32_t *ids = nm_attribute_data(source, "id", NM_POINT, NM_INT);
    if (!ids || made->count == 0)
        return true;
    int count = target->size[NM_POINT];
    NM_AUTO int32_t *carried = nm_array_gathered(ctx, NM_INT, ids, points, count);
    renaming job = {carried, made->numbers, target->offsets, count / made->count};
    if (target->size[NM_FACE] == 0 && target->size[NM_CURVE] == 0)
        job.offsets = NULL;
    NM_TRY(carried && nm_parallel_for(ctx, made->count, NM_GRAIN / 8, rename_range, &job));
    return nm_attribute_set(ctx, target, "id", NM_POINT, NM_INT, NM_TAKE(carried));
}

static bool carry(nm_ctx *ctx, nm_component *target, const nm_component *source, nm_domain domain,
                  const int32_t *indices) {
    return nm_attributes_gather(ctx, target, domain, source, domain, indices, NM_NAMES("id"));
}

// Each point of a curve becomes a curve of its own.
static nm_curves *lone_point_curves(nm_ctx *ctx, const nm_curves *source, const copies *made) {
    NM_AUTO nm_curves *curves = nm_curves_new(ctx, made->count, made->count);
    NM_AUTO const int32_t *owners = nm_element_owners(ctx, source);
    NM_TRY(curves && owners && nm_check_count(ctx, (int64_t)made->count + 1, "curves"));
    NM_AUTO int32_t *originals = nm_array_gathered(ctx, NM_INT, owners, made->originals, made->count);
    nm_topology_replace(curves, &curves->offsets, nm_array_indices(ctx, made->count + 1));
    NM_TRY(originals && curves->offsets && nm_component_inherit(ctx, curves, source) &&
           carry(ctx, curves, source, NM_CURVE, originals));
    return NM_TAKE(curves);
}

static nm_component *copy_points(nm_ctx *ctx, const nm_component *source, const copies *made) {
    NM_AUTO nm_component *target = source->kind == NM_MESH     ? nm_mesh_new(ctx, made->count, 0, 0, 0)
                                   : source->kind == NM_POINTS ? nm_points_new(ctx, made->count)
                                                               : lone_point_curves(ctx, source, made);
    const char *const *skip = source->kind == NM_CURVES ? NULL : NM_NAMES("id");
    NM_TRY(target && nm_attributes_gather(ctx, target, NM_POINT, source, NM_POINT, made->originals, skip));
    // Blender looks a point's id up by its place among the chosen ones, not by its index.
    NM_TRY(carry_ids(ctx, target, source, made, made->ranks));
    return NM_TAKE(target);
}

static nm_mesh *copy_edges(nm_ctx *ctx, const nm_mesh *source, const copies *made) {
    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, 2 * (int64_t)made->count, made->count, 0, 0);
    NM_TRY(mesh);
    NM_AUTO int32_t *verts = nm_array_gathered(ctx, NM_INT2, source->edges, made->originals, made->count);
    nm_topology_replace(mesh, &mesh->edges, nm_array_indices(ctx, 2 * made->count));
    NM_TRY(verts && mesh->edges && carry(ctx, mesh, source, NM_POINT, verts) &&
           carry(ctx, mesh, source, NM_EDGE, made->originals) && carry_ids(ctx, mesh, source, made, verts));
    return NM_TAKE(mesh);
}

// The corners or points of each copy of a face or a curve, as a counted object.
static const nm_groups *members_of_copies(nm_ctx *ctx, const nm_component *source, const copies *made) {
    NM_AUTO nm_groups *members = nm_groups_new(ctx, made->count);
    NM_TRY(members);
    int32_t *offsets = NM_NEW(ctx, int32_t, (int64_t)made->count + 1);
    NM_TRY(members->offsets = offsets);
    for (int i = 0; i < made->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        offsets[i] = source->offsets[made->originals[i] + 1] - source->offsets[made->originals[i]];
    }
    nm_mask originals = {made->originals, made->count};
    NM_TRY(nm_sizes_to_offsets(ctx, offsets, made->count, "points") &&
           (members->indices = nm_members_of(ctx, (nm_groups){source->offsets}, &originals, offsets)));
    return NM_TAKE(members);
}

static void close_rings(void *data, int begin, int end) {
    const nm_topology *mesh = data;
    for (int face = begin; face < end; face++) {
        int first = mesh->offsets[face], last = mesh->offsets[face + 1] - 1;
        for (int corner = first; corner <= last; corner++) {
            mesh->edges[corner] = (nm_int2){corner, corner < last ? corner + 1 : first};
            mesh->corner_verts[corner] = mesh->corner_edges[corner] = corner;
        }
    }
}

static nm_mesh *copy_faces(nm_ctx *ctx, const nm_mesh *source, const copies *made) {
    NM_AUTO const nm_groups *corners = members_of_copies(ctx, source, made);
    NM_TRY(corners);
    int count = corners->offsets[made->count];
    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, count, count, made->count, count);
    NM_AUTO int32_t *verts = nm_array_gathered(ctx, NM_INT, source->corner_verts, corners->indices, count);
    NM_AUTO int32_t *edges = nm_array_gathered(ctx, NM_INT, source->corner_edges, corners->indices, count);
    nm_topology topology;
    NM_TRY(mesh && verts && edges && nm_topology_edit(ctx, &topology, mesh) &&
           nm_copy(ctx, topology.offsets, NM_INT, corners->offsets, made->count) &&
           nm_parallel_for(ctx, made->count, NM_GRAIN / 4, close_rings, &topology));
    NM_TRY(carry(ctx, mesh, source, NM_POINT, verts) && carry(ctx, mesh, source, NM_EDGE, edges) &&
           carry(ctx, mesh, source, NM_FACE, made->originals) &&
           carry(ctx, mesh, source, NM_CORNER, corners->indices) && carry_ids(ctx, mesh, source, made, verts));
    return NM_TAKE(mesh);
}

static nm_curves *copy_curves(nm_ctx *ctx, const nm_curves *source, const copies *made) {
    NM_AUTO const nm_groups *points = members_of_copies(ctx, source, made);
    NM_AUTO nm_curves *curves = points ? nm_curves_new(ctx, points->offsets[made->count], made->count) : NULL;
    NM_TRY(curves);
    nm_topology_replace(curves, &curves->offsets, nm_retain(points->offsets));
    NM_TRY(nm_component_inherit(ctx, curves, source) && carry(ctx, curves, source, NM_POINT, points->indices) &&
           carry(ctx, curves, source, NM_CURVE, made->originals) &&
           carry_ids(ctx, curves, source, made, points->indices) &&
           nm_curves_gather_knots(ctx, curves, source, made->originals));
    return NM_TAKE(curves);
}

static nm_instances *copy_instances(nm_ctx *ctx, const nm_instances *source, const copies *made) {
    NM_AUTO nm_instances *instances = nm_instances_listed(ctx, source, &(nm_mask){made->originals, made->count});
    NM_TRY(instances);
    nm_attribute_remove(instances, "id");
    return NM_TAKE(instances);
}

nm_component *nm_duplicate(nm_ctx *ctx, const nm_component *source, nm_domain domain, const nm_mask *chosen,
                           nm_column amounts, const nm_name *number) {
    static nm_component *(*const copiers[NM_DOMAIN_COUNT])(nm_ctx *, const nm_component *, const copies *) = {
        [NM_POINT] = copy_points, [NM_EDGE] = copy_edges,         [NM_FACE] = copy_faces,
        [NM_CURVE] = copy_curves, [NM_INSTANCE] = copy_instances,
    };
    __attribute__((cleanup(release_copies))) copies made = {0};
    NM_TRY(list_copies(ctx, &made, chosen, amounts));
    NM_AUTO nm_component *target = copiers[domain](ctx, source, &made);
    NM_TRY(target && (!number || nm_attribute_put(ctx, target, number, domain, NM_INT, nm_retain(made.numbers))));
    return NM_TAKE(target);
}
