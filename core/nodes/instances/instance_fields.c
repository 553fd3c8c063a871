// The fields that read instances, and the node that sets their transforms.
#include "core/base/transform.h"
#include "core/kernels/bounds.h"
#include "core/nodes/instances/instances.h"
#include "core/nodes/parts.h"

static const nm_socket transform_outputs[] = {{"Transform", NM_MATRIX}};

static bool give_transform(nm_call *call) {
    return nm_field_implicit(call->ctx, call->outputs, NM_IMPLICIT_INSTANCE_TRANSFORM);
}

NM_NODE(GeometryNodeInstanceTransform, .label = "Instance Transform", .description = "The matrix of each instance.",
        .outputs = NM_LIST(transform_outputs), .run = give_transform, .foldable = true);

enum { IN_INSTANCES, IN_SELECTION, IN_TRANSFORM };
static const nm_socket set_inputs[] = {
    [IN_INSTANCES] = {"Instances", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_TRANSFORM] = {"Transform", NM_MATRIX, .implicit = NM_IMPLICIT_INSTANCE_TRANSFORM, .field = true},
};
static const nm_socket set_outputs[] = {{"Instances", NM_GEOMETRY}};

static bool set_transforms(nm_call *call, nm_instances *instances, void *data) {
    (void)data;
    const nm_store store = {"instance_transform", .domain = NM_INSTANCE, .selection = nm_in(call, IN_SELECTION),
                            .value = nm_in(call, IN_TRANSFORM)};
    return nm_store_field(call->ctx, instances, &store, NULL);
}

static bool run_set(nm_call *call) {
    nm_warn_of_real_parts(call, nm_in_geometry(call, IN_INSTANCES));
    return nm_edit_parts(call, NM_INSTANCES_PART, set_transforms, NULL);
}

NM_NODE(GeometryNodeSetInstanceTransform, .label = "Set Instance Transform",
        .description = "Sets the matrices of the outermost instances.", .inputs = NM_LIST(set_inputs),
        .outputs = NM_LIST(set_outputs), .run = run_set);

typedef struct parts_job {
    void *out;
    nm_type type;
    const nm_mat4 *transforms;
} parts_job;

// Unlike in Separate Transform, a mirrored instance has a negative scale.
static float handedness(nm_mat3 m) {
    return m.x.x * nm_cross(m.y, m.z).x - m.y.x * nm_cross(m.x, m.z).x + m.z.x * nm_cross(m.x, m.y).x < 0 ? -1 : 1;
}

static nm_float3 scale_of(nm_mat3 axes) {
    return nm_scale((nm_float3){nm_length(axes.x), nm_length(axes.y), nm_length(axes.z)}, handedness(axes));
}

static nm_quat rotation_of(nm_mat3 axes) {
    axes = (nm_mat3){nm_normalize(axes.x), nm_normalize(axes.y), nm_normalize(axes.z)};
    float sign = handedness(axes);
    axes = (nm_mat3){nm_scale(axes.x, sign), nm_scale(axes.y, sign), nm_scale(axes.z, sign)};
    nm_quat q = nm_quat_from_mat3(&axes);
    // Shear takes it off unit length, which Blender mends only past this much.
    return fabsf(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z - 1) < 0.0002f ? q : nm_quat_normalize(q);
}

static void decompose_range(void *data, int begin, int end) {
    const parts_job *job = data;
    for (int i = begin; i < end; i++) {
        if (job->type == NM_VECTOR)
            ((nm_float3 *)job->out)[i] = scale_of(nm_mat4_linear_part(&job->transforms[i]));
        else
            ((nm_quat *)job->out)[i] = rotation_of(nm_mat4_linear_part(&job->transforms[i]));
    }
}

// The rotation or the scale, by the source's type.
static bool read_part(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    if (scope->component->kind != NM_INSTANCES)
        return true;
    parts_job job = {nm_alloc(ctx, scope->size, nm_type_size(source->type)), source->type,
                     nm_transforms(scope->component)};
    *out = (nm_column){job.out, 1};
    return job.out && nm_parallel_for(ctx, scope->size, 4096, decompose_range, &job);
}

static bool give_part(nm_call *call) {
    return nm_field_from_source(call->ctx, call->outputs, &(nm_source){read_part, call->node->outputs[0].type});
}

static const nm_socket rotation_outputs[] = {{"Rotation", NM_ROTATION}};

NM_NODE(GeometryNodeInputInstanceRotation, .label = "Instance Rotation",
        .description = "The rotation of each instance.", .outputs = NM_LIST(rotation_outputs), .run = give_part,
        .foldable = true);

static const nm_socket scale_outputs[] = {{"Scale", NM_VECTOR}};

NM_NODE(GeometryNodeInputInstanceScale, .label = "Instance Scale", .description = "The scale of each instance.",
        .outputs = NM_LIST(scale_outputs), .run = give_part, .foldable = true);

static const nm_socket reference_outputs[] = {{"Reference Index", NM_INT}};

static bool read_reference(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    (void)ctx, (void)source;
    if (scope->component->kind == NM_INSTANCES)
        *out = (nm_column){nm_retain(scope->component->reference_index), 1};
    return true;
}

static bool give_reference(nm_call *call) {
    return nm_field_from_source(call->ctx, call->outputs, &(nm_source){read_reference, NM_INT});
}

NM_NODE(GeometryNodeInputInstanceReference, .label = "Instance Reference",
        .description = "The index of the geometry that each instance refers to.",
        .difference = "An object or a collection that two nodes instance has two indices, and in Blender one.",
        .outputs = NM_LIST(reference_outputs), .run = give_reference, .foldable = true);

static const nm_socket bounds_inputs[] = {{"Use Radius", NM_BOOL, {.i = true}}};
enum { OUT_MIN, OUT_MAX };
static const nm_socket bounds_outputs[] = {[OUT_MIN] = {"Min", NM_VECTOR}, [OUT_MAX] = {"Max", NM_VECTOR}};

// The option is the output, and the argument whether to use radii.
static bool read_bounds(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_instances *instances = scope->component;
    if (instances->kind != NM_INSTANCES)
        return true;
    NM_AUTO nm_float3 *corners = NM_NEW_ZEROED(ctx, nm_float3, instances->reference_count);
    NM_TRY(corners);
    for (int i = 0; i < instances->reference_count; i++) {
        nm_bounds bounds;
        NM_TRY(nm_poll(ctx) && nm_geometry_bounds(ctx, &bounds, instances->references[i], source->arguments[0].as.i));
        if (bounds.min.x <= bounds.max.x)
            corners[i] = source->option == OUT_MIN ? bounds.min : bounds.max;
    }
    *out = (nm_column){nm_array_gathered(ctx, NM_VECTOR, corners, instances->reference_index, scope->size), 1};
    return out->data != NULL;
}

static bool give_bounds(nm_call *call) {
    for (int socket = OUT_MIN; socket <= OUT_MAX; socket++) {
        const nm_source source = {read_bounds, NM_VECTOR, .option = socket, .arguments = {*nm_in(call, 0)}};
        NM_TRY(nm_field_from_source(call->ctx, &call->outputs[socket], &source));
    }
    return true;
}

NM_NODE(GeometryNodeInputInstanceBounds, .label = "Instance Bounds",
        .description = "The box around each instance's own geometry, in that geometry's space.",
        .difference =
            "For a grid of one row or column, Blender gives the size that was asked for, not that of the vertices.",
        .inputs = NM_LIST(bounds_inputs), .outputs = NM_LIST(bounds_outputs), .run = give_bounds, .foldable = true);
