#include "core/fields/lanes.h"
#include "core/geometry/curves.h"
#include "core/kernels/arithmetic.h"
#include "core/kernels/transform_geometry.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_GEOMETRY, IN_SELECTION, IN_POSITION, IN_OFFSET };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_POSITION] = {"Position", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .field = true},
    [IN_OFFSET] = {"Offset", NM_VECTOR, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static void add_vectors(const nm_batch *batch) {
    nm_arithmetic_loop *add = NM_FOR_ISA(nm_arithmetic)[NM_MATH_ADD];
    for (int axis = 0; axis < 3; axis++)
        add(batch->out[0][axis], nm_lane(batch, 0, axis), nm_lane(batch, 1, axis), NULL, batch->count);
}

typedef struct following {
    nm_float3 *handles;
    const nm_float3 *before, *after;
} following;

static void follow_points(void *data, int begin, int end) {
    const following *f = data;
    for (int i = begin; i < end; i++)
        f->handles[i] = nm_add(f->handles[i], nm_sub(f->after[i], f->before[i]));
}

static bool move_handles(nm_ctx *ctx, nm_curves *curves, const char *name, const nm_float3 *before) {
    following job = {nm_attribute_edit(ctx, curves, name, NM_POINT, NM_VECTOR), before, nm_positions(curves)};
    return job.handles && nm_parallel_for(ctx, curves->size[NM_POINT], NM_GRAIN, follow_points, &job);
}

static bool move_component(nm_call *call, nm_component *component, void *new_position) {
    nm_ctx *ctx = call->ctx;
    nm_store store = {.name = "position",
                      .domain = component->kind == NM_INSTANCES ? NM_INSTANCE : NM_POINT,
                      .selection = nm_in(call, IN_SELECTION),
                      .value = new_position};
    bool has_handles = component->kind == NM_CURVES && nm_attribute_find(component, "handle_left") &&
                       nm_attribute_find(component, "handle_right");
    if (!has_handles)
        return nm_store_field(ctx, component, &store, NULL);
    NM_AUTO const nm_float3 *before = nm_retain(nm_positions(component));
    return nm_store_field(ctx, component, &store, NULL) && move_handles(ctx, component, "handle_left", before) &&
           move_handles(ctx, component, "handle_right", before) && nm_curves_update_handles(ctx, component);
}

static bool shift_component(nm_call *call, nm_component *component, void *offset) {
    return nm_shift_positions(call->ctx, component, *(const nm_float3 *)offset);
}

// Small loops do this all the time, and it needs no field program.
static bool shifts_all_points(const nm_call *call) {
    const nm_value *selection = nm_in(call, IN_SELECTION);
    const nm_geometry *geometry = nm_in_geometry(call, IN_GEOMETRY);
    return nm_value_is_single(nm_in(call, IN_OFFSET)) && nm_value_is_single(selection) && selection->as.i &&
           nm_is_position_field(nm_in(call, IN_POSITION)) && !geometry->parts[NM_CURVES] &&
           !geometry->parts[NM_INSTANCES];
}

static bool run(nm_call *call) {
    if (shifts_all_points(call)) {
        nm_float3 offset = nm_in_vector(call, IN_OFFSET);
        return nm_edit_parts(call, NM_ALL_PARTS, shift_component, &offset);
    }
    static const nm_function add = {add_vectors, .input_count = 2, .output_count = 1,
                                    .output_types = &inputs[IN_OFFSET].type};
    const nm_value *terms[] = {nm_in(call, IN_POSITION), nm_in(call, IN_OFFSET)};
    NM_AUTO_VALUE sum = {0};
    return nm_apply(call->ctx, &sum, &add, terms) && nm_edit_parts(call, NM_ALL_PARTS, move_component, &sum);
}

NM_NODE(GeometryNodeSetPosition, .label = "Set Position",
        .description = "Moves points and instances; Bézier handles follow their points.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
