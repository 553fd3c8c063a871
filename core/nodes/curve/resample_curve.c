#include "core/kernels/resample.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { SETTING_KEEP_LAST_SEGMENT };
static const nm_setting settings[] = {[SETTING_KEEP_LAST_SEGMENT] = {"keep_last_segment", NM_BOOL, .initial.i = true}};
enum { MODE_EVALUATED, MODE_COUNT, MODE_LENGTH };
enum { IN_CURVE, IN_SELECTION, IN_MODE, IN_COUNT, IN_LENGTH };
static const nm_socket inputs[] = {
    [IN_CURVE] = {"Curve", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_MODE] = {"Mode", NM_MENU, {.i = MODE_COUNT}, .options = NM_OPTIONS("Evaluated", "Count", "Length")},
    [IN_COUNT] = {"Count", NM_INT, {.i = 10}, .field = true},
    [IN_LENGTH] = {"Length", NM_FLOAT, {.f = 0.1f}, .field = true},
};
static const nm_socket outputs[] = {{"Curve", NM_GEOMETRY}};

static nm_curves *resample(const nm_call *call, const nm_scope *scope, const nm_mask *selection) {
    int mode = nm_in_menu(call, IN_MODE);
    if (mode != MODE_COUNT && mode != MODE_LENGTH)
        return nm_resample_evaluated(call->ctx, scope->component, selection);
    NM_AUTO_COLUMN amounts = {0};
    NM_TRY(nm_evaluate_column(call->ctx, &amounts, scope, nm_in(call, mode == MODE_COUNT ? IN_COUNT : IN_LENGTH)));
    if (mode == MODE_COUNT)
        return nm_resample_to_count(call->ctx, scope->component, selection, amounts);
    bool keep_last_segment = nm_setting_int(call, SETTING_KEEP_LAST_SEGMENT);
    return nm_resample_to_length(call->ctx, scope->component, selection, amounts, keep_last_segment);
}

static bool resample_geometry(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const nm_call *call = data;
    const nm_curves *curves = nm_part(geometry, NM_CURVES);
    if (!curves)
        return true;
    nm_scope scope = nm_scope_of(curves, NM_CURVE);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    nm_curves *resampled = resample(call, &scope, &selection);
    NM_TRY(resampled);
    nm_part_set(geometry, NM_CURVES, resampled);
    return true;
}

static bool run(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_CURVE);
    NM_TRY(geometry);
    nm_warn_unsupported(call, geometry, NM_CURVES_PART | NM_INSTANCES_PART);
    NM_TRY(nm_geometry_edit_nested(call->ctx, geometry, resample_geometry, call));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeResampleCurve, .label = "Resample Curve",
        .description = "Turns curves into poly curves of evenly spaced points, or of their evaluated ones.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
