#include "core/kernels/transform_geometry.h"

#include "core/base/parallel.h"
#include "core/geometry/mesh_normals.h"

#include <string.h>

typedef float column4 __attribute__((vector_size(16), aligned(4), may_alias));

static const float NEGLIGIBLE = 1e-6f;

static bool is_nearly_identity(const nm_mat4 *transform) {
    for (int column = 3; column >= 0; column--)
        for (int row = 0; row < 4; row++)
            if (!(fabsf(transform->m[column][row] - (float)(column == row)) <= NEGLIGIBLE))
                return false;
    return true;
}

static void keep_vectors(nm_float3 *out, const nm_float3 *source, int count) {
    if (out != source)
        memcpy(out, source, (size_t)count * sizeof *out);
}

void nm_transform_points(nm_float3 *out, const nm_float3 *source, int count, const nm_mat4 *transform) {
    if (is_nearly_identity(transform)) {
        keep_vectors(out, source, count);
        return;
    }
    const column4 *columns = (const column4 *)transform->m;
    column4 x = columns[0], y = columns[1], z = columns[2], translation = columns[3];
    for (int i = 0; i < count; i++) {
        column4 moved = x * source[i].x + y * source[i].y + z * source[i].z + translation;
        out[i] = (nm_float3){moved[0], moved[1], moved[2]};
    }
}

// Zero if there is no inverse.
static nm_mat3 inverse_transpose(const nm_mat3 *m) {
    nm_mat3 cofactors = {nm_cross(m->y, m->z), nm_cross(m->z, m->x), nm_cross(m->x, m->y)};
    float determinant = nm_dot(m->x, cofactors.x);
    if (determinant == 0)
        return (nm_mat3){0};
    float factor = 1 / determinant;
    return (nm_mat3){nm_scale(cofactors.x, factor), nm_scale(cofactors.y, factor), nm_scale(cofactors.z, factor)};
}

static bool keeps_angles(const nm_mat3 *m) {
    float scale = nm_dot(m->x, m->x);
    const float errors[] = {nm_dot(m->x, m->y), nm_dot(m->y, m->z), nm_dot(m->z, m->x), nm_dot(m->y, m->y) - scale,
                            nm_dot(m->z, m->z) - scale};
    for (int i = 0; i < NM_COUNT_OF(errors); i++)
        if (fabsf(errors[i]) > NEGLIGIBLE)
            return false;
    return true;
}

// Normals keep their length where angles are kept, and are made unit otherwise.
void nm_transform_normals(nm_float3 *out, const nm_float3 *source, int count, const nm_mat4 *transform) {
    if (is_nearly_identity(transform)) {
        keep_vectors(out, source, count);
        return;
    }
    nm_mat3 linear = nm_mat4_linear_part(transform);
    nm_mat3 turn = inverse_transpose(&linear);
    if (keeps_angles(&turn)) {
        turn = (nm_mat3){nm_normalize(turn.x), nm_normalize(turn.y), nm_normalize(turn.z)};
        for (int i = 0; i < count; i++)
            out[i] = nm_mat3_apply(&turn, source[i]);
    } else {
        for (int i = 0; i < count; i++)
            out[i] = nm_normalize(nm_mat3_apply(&turn, source[i]));
    }
}

static void translate_points(nm_float3 *out, const nm_float3 *source, int count, const nm_mat4 *transform) {
    nm_float3 translation = nm_mat4_column(transform, 3);
    // Four points fill three vectors, against which the translation repeats.
    const nm_float3 pattern[4] = {translation, translation, translation, translation};
    const column4 *shifts = (const column4 *)pattern;
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        const column4 *from = (const column4 *)&source[i];
        column4 *to = (column4 *)&out[i];
        to[0] = from[0] + shifts[0];
        to[1] = from[1] + shifts[1];
        to[2] = from[2] + shifts[2];
    }
    for (; i < count; i++)
        out[i] = nm_add(source[i], translation);
}

typedef struct vector_job {
    nm_float3 *out;
    const nm_float3 *source;
    nm_vector_transformer *apply;
    const nm_mat4 *transform;
} vector_job;

static void move_vector_range(void *data, int begin, int end) {
    const vector_job *job = data;
    job->apply(job->out + begin, job->source + begin, end - begin, job->transform);
}

// A shared array is read once and written elsewhere, rather than copied first.
static bool move_vectors(nm_ctx *ctx, nm_component *component, const char *name, nm_vector_transformer *apply,
                         const nm_mat4 *transform) {
    const nm_attribute *attribute = nm_attribute_find(component, name);
    if (!attribute || attribute->type != NM_VECTOR)
        return true;
    nm_domain domain = attribute->domain;
    int count = component->size[domain];
    vector_job job = {.source = attribute->data, .apply = apply, .transform = transform};
    if (!nm_is_shared(job.source)) {
        job.source = job.out = nm_attribute_edit(ctx, component, name, domain, NM_VECTOR);
        return job.out && nm_parallel_for(ctx, count, NM_GRAIN, move_vector_range, &job);
    }
    NM_AUTO nm_float3 *moved = job.out = NM_NEW(ctx, nm_float3, count);
    NM_TRY(moved && nm_parallel_for(ctx, count, NM_GRAIN, move_vector_range, &job));
    return nm_attribute_put(ctx, component, attribute->name, domain, NM_VECTOR, NM_TAKE(moved));
}

static bool move_points(nm_ctx *ctx, nm_component *component, nm_vector_transformer *apply, const nm_mat4 *transform) {
    NM_TRY(move_vectors(ctx, component, "position", apply, transform));
    return component->kind != NM_CURVES || (move_vectors(ctx, component, "handle_left", apply, transform) &&
                                            move_vectors(ctx, component, "handle_right", apply, transform));
}

typedef struct instance_job {
    nm_mat4 *transforms;
    const nm_mat4 *by;
} instance_job;

static void transform_instance_range(void *data, int begin, int end) {
    const instance_job *job = data;
    for (int i = begin; i < end; i++)
        job->transforms[i] = nm_mat4_multiply(job->by, &job->transforms[i]);
}

static void translate_instance_range(void *data, int begin, int end) {
    const instance_job *job = data;
    for (int i = begin; i < end; i++) {
        nm_mat4 *transform = &job->transforms[i];
        nm_mat4_set_column(transform, 3, nm_add(nm_mat4_column(transform, 3), nm_mat4_column(job->by, 3)));
    }
}

static bool move_instances(nm_ctx *ctx, nm_instances *instances, nm_range_task *task, const nm_mat4 *by) {
    instance_job job = {nm_transforms_edit(ctx, instances), by};
    return job.transforms && nm_parallel_for(ctx, instances->size[NM_INSTANCE], NM_GRAIN / 4, task, &job);
}

bool nm_transform_component(nm_ctx *ctx, nm_component *component, const nm_mat4 *transform) {
    if (component->kind == NM_INSTANCES)
        return move_instances(ctx, component, transform_instance_range, transform);
    if (is_nearly_identity(transform))
        return true;
    NM_TRY(move_points(ctx, component, nm_transform_points, transform));
    return component->kind == NM_POINTS ||
           move_vectors(ctx, component, "custom_normal", nm_transform_normals, transform);
}

bool nm_transform_geometry(nm_ctx *ctx, nm_geometry *geometry, const nm_mat4 *transform) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!nm_part(geometry, kind))
            continue;
        nm_component *component = nm_part_edit(ctx, geometry, kind);
        NM_TRY(component && nm_transform_component(ctx, component, transform));
    }
    return true;
}

bool nm_shift_positions(nm_ctx *ctx, nm_component *component, nm_float3 offset) {
    nm_mat4 transform = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&transform, 3, offset);
    return move_vectors(ctx, component, "position", translate_points, &transform);
}

bool nm_translate_geometry(nm_ctx *ctx, nm_geometry *geometry, nm_float3 translation) {
    if (nm_is_zero(translation))
        return true;
    nm_mat4 transform = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&transform, 3, translation);
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!nm_part(geometry, kind))
            continue;
        nm_component *component = nm_part_edit(ctx, geometry, kind);
        NM_TRY(component);
        NM_AUTO const nm_float3 *normals = kind == NM_MESH ? nm_stated_vert_normals(component) : NULL;
        NM_TRY(kind == NM_INSTANCES ? move_instances(ctx, component, translate_instance_range, &transform)
                                    : move_points(ctx, component, translate_points, &transform));
        NM_TRY(!normals || nm_state_vert_normals(ctx, component, NM_TAKE(normals)));
    }
    return true;
}
