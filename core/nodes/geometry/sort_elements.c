#include "core/kernels/grouping.h"
#include "core/kernels/reorder.h"
#include "core/nodes/node.h"

enum { SETTING_DOMAIN };
static const nm_setting settings[] = {
    [SETTING_DOMAIN] = {"domain", NM_MENU,
                        NM_OPTIONS([NM_POINT] = "POINT", [NM_EDGE] = "EDGE", [NM_FACE] = "FACE", [NM_CURVE] = "CURVE",
                                   [NM_INSTANCE] = "INSTANCE")},
};

enum { IN_GEOMETRY, IN_SELECTION, IN_GROUP_ID, IN_SORT_WEIGHT };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_GROUP_ID] = {"Group ID", NM_INT, .field = true},
    [IN_SORT_WEIGHT] = {"Sort Weight", NM_FLOAT, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

typedef struct sorting {
    nm_call *call;
    nm_domain domain;
    bool met_supported, met_unsupported;
} sorting;

static bool sort_part(nm_ctx *ctx, const sorting *job, nm_geometry *geometry, const nm_component *part) {
    nm_scope scope = nm_scope_of(part, job->domain);
    NM_AUTO_MASK selection = {0};
    NM_AUTO_COLUMN ids = {0};
    NM_AUTO_COLUMN weights = {0};
    const nm_value *values[] = {nm_in(job->call, IN_GROUP_ID), nm_in(job->call, IN_SORT_WEIGHT)};
    NM_TRY(nm_evaluate_selection(ctx, &selection, &scope, nm_in(job->call, IN_SELECTION)) &&
           nm_evaluate_columns(ctx, (nm_column *[]){&ids, &weights}, &scope, &selection, values, NM_COUNT_OF(values)));
    if (selection.count < 2 || (!ids.step && !weights.step))
        return true;
    NM_AUTO int32_t *order = nm_order_by_id_and_weight(ctx, scope.size, &selection, ids, weights);
    NM_TRY(order);
    int unmoved = 0;
    while (unmoved < scope.size && order[unmoved] == unmoved)
        unmoved++;
    if (unmoved == scope.size)
        return true;
    nm_component *sorted = nm_reordered(ctx, part, job->domain, order);
    NM_TRY(sorted);
    nm_part_set(geometry, part->kind, sorted);
    return true;
}

static bool sort_parts(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    sorting *job = data;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = nm_part(geometry, kind);
        if (!part || (kind == NM_INSTANCES) != (job->domain == NM_INSTANCE))
            continue;
        bool supported = nm_has_domain(kind, job->domain) && (kind != NM_CURVES || job->domain == NM_CURVE);
        *(supported ? &job->met_supported : &job->met_unsupported) = true;
        NM_TRY(!supported || sort_part(ctx, job, geometry, part));
    }
    return true;
}

static bool run(nm_call *call) {
    sorting job = {call, nm_setting_int(call, SETTING_DOMAIN)};
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry);
    NM_TRY(job.domain == NM_INSTANCE ? sort_parts(call->ctx, geometry, &job)
                                     : nm_geometry_edit_nested(call->ctx, geometry, sort_parts, &job));
    if (job.met_unsupported && !job.met_supported)
        nm_warn(call, NM_SEVERITY_INFO, "Domain and geometry type combination is unsupported");
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeSortElements, .label = "Sort Elements",
        .description = "Reorders the selected elements among themselves, by group and then by weight.",
        .difference = NM_WEIGHT_DIFFERENCE, .settings = NM_LIST(settings), .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
