// The nodes that read and set the handles of Bézier curves.
#include "core/base/stoppable.h"
#include "core/kernels/curve_parts.h"
#include "core/nodes/curve/curve_nodes.h"

enum { LEFT, RIGHT, SIDES };
static const char *const position_names[] = {[LEFT] = "handle_left", [RIGHT] = "handle_right"};
static const char *const type_names[] = {[LEFT] = "handle_type_left", [RIGHT] = "handle_type_right"};

enum { SETTING_TYPE, SETTING_SIDES };
static const nm_setting type_settings[] = {
    [SETTING_TYPE] = {"handle_type", NM_MENU, NM_OPTIONS("FREE", "AUTO", "VECTOR", "ALIGN"), {.i = NM_HANDLE_AUTO}},
    [SETTING_SIDES] = {"mode", NM_INT, NM_OPTIONS("LEFT", "RIGHT"), {.i = 1 << LEFT | 1 << RIGHT}},
};
static const nm_socket curve_outputs[] = {{"Curve", NM_GEOMETRY}};

static const nm_socket selection_outputs[] = {{"Selection", NM_BOOL}};

// The source's option holds the type above a bit for each side.
static const bool *find_type(nm_ctx *ctx, const nm_curves *curves, int option) {
    nm_curve_view view = nm_curve_view_of(curves);
    const int8_t *types[] = {[LEFT] = view.left_types, [RIGHT] = view.right_types};
    NM_AUTO bool *flags = NM_NEW_ZEROED(ctx, bool, curves->size[NM_POINT]);
    NM_TRY(flags);
    for (int side = 0; side < SIDES; side++) {
        for (int index = 0; option >> side & 1 && index < curves->size[NM_CURVE]; index++) {
            NM_TRY(nm_poll_at(ctx, index));
            nm_curve curve = nm_curve_at(&view, index);
            for (int i = curve.first; curve.type == NM_BEZIER && i < curve.first + curve.size; i++)
                flags[i] |= (types[side] ? types[side][i] : NM_HANDLE_FREE) == option >> SIDES;
        }
    }
    return NM_TAKE(flags);
}

static bool read_selection(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    if (!nm_is_on_curves(scope) || scope->domain != NM_POINT)
        return true;
    *out = (nm_column){find_type(ctx, scope->component, source->option), 1};
    return out->data != NULL;
}

static bool run_selection(nm_call *call) {
    int option = nm_setting_int(call, SETTING_TYPE) << SIDES | nm_setting_int(call, SETTING_SIDES);
    return nm_field_from_source(call->ctx, call->outputs, &(nm_source){read_selection, NM_BOOL, .option = option});
}

NM_NODE(GeometryNodeCurveHandleTypeSelection, .label = "Handle Type Selection",
        .description = "Selects the points of Bézier curves that have a handle of a type.",
        .settings = NM_LIST(type_settings), .outputs = NM_LIST(selection_outputs), .run = run_selection,
        .foldable = true);

static const nm_socket reading_inputs[] = {{"Relative", NM_BOOL, .field = true}};
static const nm_socket reading_outputs[] = {[LEFT] = {"Left", NM_VECTOR}, [RIGHT] = {"Right", NM_VECTOR}};

static const nm_float3 *handle_positions(nm_ctx *ctx, const nm_curves *curves, int side, const nm_value *relative) {
    nm_scope points = nm_scope_of(curves, NM_POINT);
    NM_AUTO_COLUMN handles = {0};
    NM_AUTO_COLUMN is_relative = {0};
    NM_TRY(nm_attribute_read(ctx, &handles, curves, position_names[side], NM_POINT, NM_VECTOR, NULL) &&
           nm_evaluate_column(ctx, &is_relative, &points, relative));
    NM_AUTO nm_float3 *out = NM_NEW(ctx, nm_float3, points.size);
    NM_TRY(out);
    NM_FOR_POLLING (ctx, i, points.size) {
        nm_float3 handle = NM_AT(handles, nm_float3, i);
        out[i] = NM_AT(is_relative, bool, i) ? nm_sub(handle, nm_positions(curves)[i]) : handle;
    }
    return NM_TAKE(out);
}

static bool read_positions(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    return !nm_is_on_curves(scope) ||
           nm_column_from_domain(ctx, out, source, scope, NM_POINT,
                                 handle_positions(ctx, scope->component, source->option, source->arguments));
}

static bool run_reading(nm_call *call) {
    return nm_out_sources(call, (nm_source){read_positions, .arguments = {*nm_in(call, 0)}});
}

NM_NODE(GeometryNodeInputCurveHandlePositions, .label = "Curve Handle Positions",
        .description = "The handles of each control point, as positions or as offsets from it.",
        .difference = "On the spline domain, a field at Relative is read on every point. "
                      "Blender's answer there is arbitrary.",
        .inputs = NM_LIST(reading_inputs), .outputs = NM_LIST(reading_outputs), .run = run_reading, .foldable = true);

enum { IN_CURVE, IN_SELECTION, IN_LEFT_POSITION, IN_RIGHT_POSITION, IN_OFFSET };
static const nm_socket type_inputs[] = {[IN_CURVE] = {"Curve", NM_GEOMETRY}, [IN_SELECTION] = NM_SELECTION_INPUT};

static bool set_types(nm_call *call, nm_curves *curves, void *data) {
    (void)data;
    nm_scope points = nm_scope_of(curves, NM_POINT);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &points, nm_in(call, IN_SELECTION)));
    int8_t type = (int8_t)nm_setting_int(call, SETTING_TYPE);
    for (int side = 0; side < SIDES; side++) {
        if (!(nm_setting_int(call, SETTING_SIDES) >> side & 1))
            continue;
        int8_t *types = nm_attribute_edit(call->ctx, curves, type_names[side], NM_POINT, NM_INT8);
        NM_TRY(types && nm_copy_masked(call->ctx, types, NM_INT8, (nm_column){&type, 0}, &selection));
    }
    return type == NM_HANDLE_FREE || nm_curves_update_handles(call->ctx, curves);
}

static bool run_types(nm_call *call) {
    return nm_edit_curves_of_type(call, NM_BEZIER, set_types, NULL);
}

NM_NODE(GeometryNodeCurveSetHandles, .label = "Set Handle Type",
        .description = "Sets how the handles of Bézier curves follow their points.", .settings = NM_LIST(type_settings),
        .inputs = NM_LIST(type_inputs), .outputs = NM_LIST(curve_outputs), .run = run_types);

static const nm_setting moving_settings[] = {{"mode", NM_MENU, NM_OPTIONS("LEFT", "RIGHT")}};
static const nm_socket moving_inputs[] = {
    [IN_CURVE] = {"Curve", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_LEFT_POSITION] = {"Position", NM_VECTOR, .implicit = NM_IMPLICIT_HANDLE_LEFT, .when = "mode=LEFT",
                          .field = true},
    [IN_RIGHT_POSITION] = {"Position", NM_VECTOR, .implicit = NM_IMPLICIT_HANDLE_RIGHT, .when = "mode=RIGHT",
                           .field = true},
    [IN_OFFSET] = {"Offset", NM_VECTOR, .field = true},
};

// A handle that is moved by hand no longer follows its neighbours.
static void move_handle(const nm_handles *handles, int side, int point, nm_float3 target) {
    int8_t *type = (side == LEFT ? handles->left_types : handles->right_types) + point;
    int8_t *other_type = (side == LEFT ? handles->right_types : handles->left_types) + point;
    bool stays_smooth = *type == *other_type && (*type == NM_HANDLE_AUTO || *type == NM_HANDLE_ALIGN);
    (side == LEFT ? handles->left : handles->right)[point] = target;
    *type = stays_smooth ? NM_HANDLE_ALIGN : NM_HANDLE_FREE;
    if (stays_smooth)
        *other_type = NM_HANDLE_ALIGN;
    nm_float3 *other = (side == LEFT ? handles->right : handles->left) + point;
    if (*other_type == NM_HANDLE_ALIGN)
        *other = nm_aligned_handle(*other, handles->positions[point], target);
}

static bool move_handles(nm_call *call, nm_curves *curves, void *data) {
    (void)data;
    nm_scope points = nm_scope_of(curves, NM_POINT);
    NM_AUTO_MASK selection = {0};
    NM_AUTO_COLUMN positions = {0};
    NM_AUTO_COLUMN offsets = {0};
    int side = nm_setting_int(call, 0);
    const nm_value *values[] = {nm_in(call, side == LEFT ? IN_LEFT_POSITION : IN_RIGHT_POSITION),
                                nm_in(call, IN_OFFSET)};
    nm_handles handles;
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &points, nm_in(call, IN_SELECTION)) &&
           nm_evaluate_columns(call->ctx, (nm_column *[]){&positions, &offsets}, &points, &selection, values, 2) &&
           nm_handles_edit(call->ctx, &handles, curves));
    for (int i = 0; i < selection.count; i++) {
        NM_TRY(nm_poll_at(call->ctx, i));
        int point = nm_mask_at(&selection, i);
        move_handle(&handles, side, point,
                    nm_add(NM_AT(positions, nm_float3, point), NM_AT(offsets, nm_float3, point)));
    }
    return nm_curves_update_handles(call->ctx, curves);
}

static bool run_moving(nm_call *call) {
    return nm_edit_curves_of_type(call, NM_BEZIER, move_handles, NULL);
}

NM_NODE(GeometryNodeSetCurveHandlePositions, .label = "Set Handle Positions",
        .description = "Moves the left or the right handles of Bézier curves.", .settings = NM_LIST(moving_settings),
        .inputs = NM_LIST(moving_inputs), .outputs = NM_LIST(curve_outputs), .run = run_moving);
