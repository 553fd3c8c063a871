#include "core/kernels/instancing.h"

#include "core/base/parallel.h"
#include "core/base/quat_inline.h"

bool nm_instance_set(nm_ctx *ctx, nm_instances *instances, int index, const nm_geometry *geometry,
                     const nm_mat4 *transform) {
    nm_topology topology;
    nm_mat4 *transforms = nm_transforms_edit(ctx, instances);
    NM_TRY(transforms && nm_topology_edit(ctx, &topology, instances) && nm_poll_at(ctx, index + 1));
    transforms[index] = *transform;
    topology.reference_index[index] = nm_reference_append(ctx, instances, geometry);
    return topology.reference_index[index] >= 0;
}

nm_geometry *nm_lone_instance(nm_ctx *ctx, const nm_geometry *geometry, const nm_mat4 *transform) {
    NM_AUTO nm_geometry *holder = nm_geometry_of(ctx, nm_instances_new(ctx, 1));
    NM_TRY(holder && nm_instance_set(ctx, holder->parts[NM_INSTANCES], 0, geometry, transform));
    holder->name = nm_retain(geometry->name);
    return NM_TAKE(holder);
}

typedef struct point_job {
    nm_mat4 *transforms;
    int32_t *reference_index;
    const nm_point_instancing *what;
    const nm_float3 *positions;
    const nm_instances *choices; // NULL if there are none to pick from; else its references come first
    int whole, nothing;          // references
} point_job;

typedef float column4 __attribute__((vector_size(16), aligned(4), may_alias));

// In one store, which a product can read back at once.
NM_INLINE void set_column(nm_mat4 *transform, int column, nm_float3 value, float last) {
    *(column4 *)transform->m[column] = (column4){value.x, value.y, value.z, last};
}

static void instance_range(void *data, int begin, int end) {
    const point_job *job = data;
    const nm_point_instancing *what = job->what;
    nm_mat3 axes = {0};
    for (int i = begin; i < end; i++) {
        int point = nm_mask_at(&what->selection, i);
        if (what->rotations.step || i == begin)
            axes = nm_quat_to_mat3_inline(NM_AT(what->rotations, nm_quat, point));
        nm_float3 scale = NM_AT(what->scales, nm_float3, point);
        nm_mat4 *transform = &job->transforms[i];
        set_column(transform, 0, nm_scale(axes.x, scale.x), 0);
        set_column(transform, 1, nm_scale(axes.y, scale.y), 0);
        set_column(transform, 2, nm_scale(axes.z, scale.z), 0);
        set_column(transform, 3, job->positions[point], 1);

        if (!NM_AT(what->picks, bool, point)) {
            job->reference_index[i] = job->whole;
        } else if (!job->choices) {
            job->reference_index[i] = job->nothing;
        } else {
            int count = job->choices->size[NM_INSTANCE];
            int choice = NM_AT(what->pick_indices, int32_t, point) % count;
            choice += choice < 0 ? count : 0;
            job->reference_index[i] = job->choices->reference_index[choice];
            *transform = nm_mat4_multiply(transform, &nm_transforms(job->choices)[choice]);
        }
    }
}

static bool add_references(nm_ctx *ctx, nm_instances *instances, point_job *job) {
    const nm_point_instancing *what = job->what;
    bool may_pick = what->picks.step || NM_AT(what->picks, bool, 0);
    job->choices = may_pick ? nm_part(what->instance, NM_INSTANCES) : NULL;
    for (int i = 0; job->choices && i < job->choices->reference_count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        NM_TRY(nm_reference_append(ctx, instances, job->choices->references[i]) >= 0);
    }
    NM_TRY((job->whole = nm_reference_append(ctx, instances, what->instance)) >= 0);
    if (!may_pick || job->choices)
        return true;
    NM_AUTO nm_geometry *nothing = nm_geometry_new(ctx);
    return nothing && (job->nothing = nm_reference_append(ctx, instances, nothing)) >= 0;
}

static bool carry_attributes(nm_ctx *ctx, nm_instances *instances, const nm_component *points, nm_mask selection) {
    bool is_all = selection.count == points->size[NM_POINT];
    NM_EACH_ATTRIBUTE (attribute, points) {
        const char *name = attribute->name->text;
        if (points->size[attribute->domain] == 0 || nm_builtin_find(points->kind, name) ||
            nm_builtin_find(NM_INSTANCES, name))
            continue;
        nm_type type = attribute->type;
        NM_AUTO_COLUMN values = {0};
        NM_TRY(nm_attribute_read(ctx, &values, points, name, NM_POINT, type, NULL));
        const void *carried = is_all ? nm_retain(values.data)
                              : selection.indices
                                  ? nm_array_gathered(ctx, type, values.data, selection.indices, selection.count)
                                  : nm_alloc_copy(ctx, values.data, selection.count, nm_type_size(type));
        NM_TRY(nm_attribute_put(ctx, instances, attribute->name, NM_INSTANCE, type, carried));
    }
    return true;
}

nm_instances *nm_instance_on_points(nm_ctx *ctx, const nm_component *points, const nm_point_instancing *what) {
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, what->selection.count);
    nm_topology topology;
    NM_TRY(instances && nm_topology_edit(ctx, &topology, instances));
    point_job job = {nm_transforms_edit(ctx, instances), topology.reference_index, what, nm_positions(points)};
    NM_TRY(add_references(ctx, instances, &job));
    NM_TRY(nm_parallel_for(ctx, what->selection.count, NM_GRAIN / 4, instance_range, &job));
    NM_TRY(carry_attributes(ctx, instances, points, what->selection));
    return NM_TAKE(instances);
}

// Returns how many are used. Stops early once all are.
static int mark_used_references(bool *is_used, const nm_instances *instances) {
    int used = 0;
    for (int i = 0; i < instances->size[NM_INSTANCE] && used < instances->reference_count; i++) {
        bool *mark = &is_used[instances->reference_index[i]];
        used += !*mark;
        *mark = true;
    }
    return used;
}

bool nm_drop_unused_references(nm_ctx *ctx, nm_geometry *geometry) {
    const nm_instances *old = nm_part(geometry, NM_INSTANCES);
    if (!old)
        return true;
    NM_AUTO bool *is_used = NM_NEW_ZEROED(ctx, bool, old->reference_count);
    NM_TRY(is_used);
    if (mark_used_references(is_used, old) == old->reference_count)
        return true;

    int count = old->size[NM_INSTANCE];
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, count);
    NM_AUTO int32_t *renumbered = NM_NEW(ctx, int32_t, old->reference_count);
    nm_topology topology;
    NM_TRY(instances && renumbered && nm_topology_edit(ctx, &topology, instances));
    for (int i = 0; i < old->reference_count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        NM_TRY(!is_used[i] || (renumbered[i] = nm_reference_append(ctx, instances, old->references[i])) >= 0);
    }
    NM_TRY(nm_gather(ctx, topology.reference_index, NM_INT, renumbered, old->reference_index, count));
    NM_TRY(nm_attributes_gather(ctx, instances, NM_INSTANCE, old, NM_INSTANCE, NULL, NULL));
    nm_part_set(geometry, NM_INSTANCES, NM_TAKE(instances));
    return true;
}
