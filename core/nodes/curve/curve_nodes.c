#include "core/nodes/curve/curve_nodes.h"

#include "core/geometry/domains.h"

bool nm_column_from_domain(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope, nm_domain from,
                           const void *values) {
    NM_AUTO const void *taken = values;
    NM_TRY(taken);
    *out = (nm_column){nm_adapt_domain(ctx, scope->component, source->type, taken, from, scope->domain), 1};
    return out->data != NULL;
}

bool nm_out_sources(nm_call *call, nm_source source) {
    nm_sockets outputs = call->node->type->outputs;
    for (source.option = 0; source.option < outputs.count; source.option++) {
        source.type = outputs.at[source.option].type;
        NM_TRY(!nm_wanted(call, source.option) ||
               nm_field_from_source(call->ctx, &call->outputs[source.option], &source));
    }
    return true;
}

typedef struct typed_editing {
    nm_curve_type type;
    nm_part_editor *edit;
    void *data;
    bool expects_type, has_type;
} typed_editing;

static bool edit_if_typed(nm_call *call, nm_curves *curves, void *data) {
    typed_editing *job = data;
    job->expects_type = true;
    if (job->type == NM_BEZIER ? !nm_attribute_find(curves, "handle_left") : !nm_curves_any_is(curves, job->type))
        return true;
    job->has_type = true;
    return job->edit(call, curves, job->data);
}

bool nm_edit_curves_of_type(nm_call *call, nm_curve_type type, nm_part_editor *edit, void *data) {
    nm_warn_unsupported(call, nm_in_geometry(call, 0), NM_CURVES_PART);
    typed_editing job = {type, edit, data, .expects_type = type == NM_NURBS};
    NM_TRY(nm_edit_nested_parts(call, NM_CURVES_PART, edit_if_typed, &job));
    return !job.expects_type || job.has_type ||
           nm_warn(call, NM_SEVERITY_INFO, "None of the curves is a %s curve", type == NM_BEZIER ? "Bézier" : "NURBS");
}
