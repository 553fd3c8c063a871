// Translate, Rotate and Scale Instances. Each changes top-level instances only, in their own space or in the
// geometry's.
#include "core/base/transform.h"
#include "core/nodes/instances/instances.h"

enum { IN_INSTANCES, IN_SELECTION, IN_AMOUNT };

static const nm_socket translate_inputs[] = {
    {"Instances", NM_GEOMETRY},
    NM_SELECTION_INPUT,
    {"Translation", NM_VECTOR, .field = true},
    {"Local Space", NM_BOOL, {.i = true}, .field = true},
};
static const nm_socket rotate_inputs[] = {
    {"Instances", NM_GEOMETRY},
    NM_SELECTION_INPUT,
    {"Rotation", NM_ROTATION, .field = true},
    {"Pivot Point", NM_VECTOR, .field = true},
    {"Local Space", NM_BOOL, {.i = true}, .field = true},
};
static const nm_socket scale_inputs[] = {
    {"Instances", NM_GEOMETRY},
    NM_SELECTION_INPUT,
    {"Scale", NM_VECTOR, {.vector = {1, 1, 1}}, .field = true},
    {"Center", NM_VECTOR, .field = true},
    {"Local Space", NM_BOOL, {.i = true}, .field = true},
};
static const nm_socket outputs[] = {{"Instances", NM_GEOMETRY}};

typedef struct move_job {
    nm_mat4 *transforms;
    nm_mask selection;
    nm_column amounts, is_local, pivots;
} move_job;

static void shift(nm_mat4 *transform, nm_float3 by) {
    nm_mat4_set_column(transform, 3, nm_add(nm_mat4_column(transform, 3), by));
}

static void shift_locally(nm_mat4 *transform, nm_float3 by) {
    shift(transform, nm_transform_direction(transform, by));
}

static void translate_range(void *data, int begin, int end) {
    const move_job *job = data;
    for (int position = begin; position < end; position++) {
        int i = nm_mask_at(&job->selection, position);
        nm_float3 by = NM_AT(job->amounts, nm_float3, i);
        if (NM_AT(job->is_local, bool, i)) {
            nm_mat4 translation = NM_MAT4_IDENTITY;
            nm_mat4_set_column(&translation, 3, by);
            job->transforms[i] = nm_mat4_multiply(&job->transforms[i], &translation);
        } else {
            shift(&job->transforms[i], by);
        }
    }
}

static nm_mat3 turn_about(nm_float3 axis, float angle) {
    axis = nm_normalize(axis);
    nm_float3 sines = nm_scale(axis, sinf(angle));
    float cosine = cosf(angle);
    return (nm_mat3)NM_RODRIGUES(axis, sines, cosine, 1 - cosine);
}

static nm_mat3 mat3_multiply(const nm_mat3 *a, const nm_mat3 *b) {
    return (nm_mat3){nm_mat3_apply(a, b->x), nm_mat3_apply(a, b->y), nm_mat3_apply(a, b->z)};
}

// Euler angles about the instance's own axes, which keeps a stretched instance from being sheared.
static nm_mat3 local_turn(const nm_mat4 *transform, nm_quat rotation) {
    nm_float3 angles = nm_quat_to_euler(rotation);
    nm_mat3 x = turn_about(nm_mat4_column(transform, 0), angles.x);
    nm_mat3 y = turn_about(nm_mat4_column(transform, 1), angles.y);
    nm_mat3 z = turn_about(nm_mat4_column(transform, 2), angles.z);
    nm_mat3 zy = mat3_multiply(&z, &y);
    return mat3_multiply(&zy, &x);
}

static void apply_about(nm_mat4 *transform, const nm_mat3 *linear, nm_float3 pivot) {
    nm_mat4 change = NM_MAT4_IDENTITY;
    nm_mat4_set_column(&change, 0, linear->x);
    nm_mat4_set_column(&change, 1, linear->y);
    nm_mat4_set_column(&change, 2, linear->z);
    shift(transform, nm_negate(pivot));
    *transform = nm_mat4_multiply(&change, transform);
    shift(transform, pivot);
}

static void rotate_range(void *data, int begin, int end) {
    const move_job *job = data;
    for (int position = begin; position < end; position++) {
        int i = nm_mask_at(&job->selection, position);
        nm_mat4 *transform = &job->transforms[i];
        nm_quat rotation = NM_AT(job->amounts, nm_quat, i);
        nm_float3 pivot = NM_AT(job->pivots, nm_float3, i);
        bool is_local = NM_AT(job->is_local, bool, i);
        nm_mat3 turn = is_local ? local_turn(transform, rotation) : nm_quat_to_mat3(rotation);
        apply_about(transform, &turn, is_local ? nm_transform_point(transform, pivot) : pivot);
    }
}

static void scale_range(void *data, int begin, int end) {
    const move_job *job = data;
    for (int position = begin; position < end; position++) {
        int i = nm_mask_at(&job->selection, position);
        nm_mat4 *transform = &job->transforms[i];
        nm_float3 by = NM_AT(job->amounts, nm_float3, i), center = NM_AT(job->pivots, nm_float3, i);
        if (NM_AT(job->is_local, bool, i)) {
            shift_locally(transform, center);
            nm_mat4_set_column(transform, 0, nm_scale(nm_mat4_column(transform, 0), by.x));
            nm_mat4_set_column(transform, 1, nm_scale(nm_mat4_column(transform, 1), by.y));
            nm_mat4_set_column(transform, 2, nm_scale(nm_mat4_column(transform, 2), by.z));
            shift_locally(transform, nm_negate(center));
        } else {
            nm_mat4 change = {{{by.x}, {0, by.y}, {0, 0, by.z}, {center.x, center.y, center.z, 1}}};
            shift_locally(&change, nm_negate(center));
            *transform = nm_mat4_multiply(&change, transform);
        }
    }
}

// Local Space is the last input, and follows the pivot where there is one.
static bool move_selected(nm_call *call, nm_geometry *geometry, nm_range_task *task, bool has_pivot) {
    nm_scope scope = nm_scope_of(geometry->parts[NM_INSTANCES], NM_INSTANCE);
    NM_AUTO_MASK selection = {0};
    NM_AUTO_COLUMN amounts = {0};
    NM_AUTO_COLUMN is_local = {0};
    NM_AUTO_COLUMN pivots = {0};
    nm_column *columns[] = {&amounts, &is_local, &pivots};
    const nm_value *values[] = {nm_in(call, IN_AMOUNT), nm_in(call, IN_AMOUNT + 1 + has_pivot),
                                nm_in(call, IN_AMOUNT + 1)};
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    NM_TRY(nm_evaluate_columns(call->ctx, columns, &scope, &selection, values, has_pivot ? 3 : 2));
    nm_instances *instances = nm_part_edit(call->ctx, geometry, NM_INSTANCES);
    NM_TRY(instances);
    move_job job = {nm_transforms_edit(call->ctx, instances), selection, amounts, is_local, pivots};
    int grain = has_pivot ? NM_GRAIN / 16 : NM_GRAIN / 2; // a translation is far less work
    return job.transforms && nm_parallel_for(call->ctx, selection.count, grain, task, &job);
}

static bool run(nm_call *call, nm_range_task *task, bool has_pivot) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_INSTANCES);
    NM_TRY(geometry);
    nm_warn_of_real_parts(call, geometry);
    NM_TRY(!nm_part(geometry, NM_INSTANCES) || move_selected(call, geometry, task, has_pivot));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

static bool run_translate(nm_call *call) {
    return run(call, translate_range, false);
}

static bool run_rotate(nm_call *call) {
    return run(call, rotate_range, true);
}

static bool run_scale(nm_call *call) {
    return run(call, scale_range, true);
}

NM_NODE(GeometryNodeTranslateInstances, .label = "Translate Instances", .description = "Moves each instance.",
        .inputs = NM_LIST(translate_inputs), .outputs = NM_LIST(outputs), .run = run_translate);
NM_NODE(GeometryNodeRotateInstances, .label = "Rotate Instances", .description = "Rotates each instance about a pivot.",
        .inputs = NM_LIST(rotate_inputs), .outputs = NM_LIST(outputs), .run = run_rotate);
NM_NODE(GeometryNodeScaleInstances, .label = "Scale Instances", .description = "Scales each instance about a centre.",
        .difference = "With Position itself as the scale and Local Space off, Blender reads each position after it has "
                      "overwritten it with the centre.",
        .inputs = NM_LIST(scale_inputs), .outputs = NM_LIST(outputs), .run = run_scale);
