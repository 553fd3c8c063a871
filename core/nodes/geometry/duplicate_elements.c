#include "core/kernels/duplicate.h"
#include "core/nodes/node.h"

enum { SETTING_DOMAIN };
static const nm_setting settings[] = {
    [SETTING_DOMAIN] = {"domain", NM_MENU,
                        NM_OPTIONS([NM_POINT] = "POINT", [NM_EDGE] = "EDGE", [NM_FACE] = "FACE", [NM_CURVE] = "SPLINE",
                                   [NM_INSTANCE] = "INSTANCE", [NM_LAYER] = "LAYER")},
};

enum { IN_GEOMETRY, IN_SELECTION, IN_AMOUNT };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_AMOUNT] = {"Amount", NM_INT, {.i = 1}, .field = true},
};

enum { OUT_GEOMETRY, OUT_DUPLICATE_INDEX };
static const nm_socket outputs[] = {
    [OUT_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [OUT_DUPLICATE_INDEX] = {"Duplicate Index", NM_INT},
};

typedef struct duplication {
    nm_call *call;
    nm_domain domain;
    const nm_name *number; // NULL if unwanted
} duplication;

static bool duplicate_part(nm_ctx *ctx, const duplication *job, nm_geometry *geometry, const nm_component *part) {
    nm_scope scope = nm_scope_of(part, job->domain);
    NM_AUTO_MASK selection = {0};
    NM_AUTO_COLUMN amounts = {0};
    const nm_value *amount = nm_in(job->call, IN_AMOUNT);
    NM_TRY(nm_evaluate_selection(ctx, &selection, &scope, nm_in(job->call, IN_SELECTION)) &&
           nm_evaluate_columns(ctx, (nm_column *[]){&amounts}, &scope, &selection, &amount, 1));
    NM_AUTO nm_component *copies = nm_duplicate(ctx, part, job->domain, &selection, amounts, job->number);
    NM_TRY(copies);
    nm_part_set(geometry, part->kind, nm_component_is_empty(copies) ? NULL : nm_retain(copies));
    return true;
}

static bool duplicate_parts(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const duplication *job = data;
    // Blender leaves the other components alone where it duplicates a mesh's edges, and only there.
    bool keeps_others = job->domain == NM_EDGE && geometry->parts[NM_MESH];
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = nm_part(geometry, kind);
        if (part && nm_has_domain(kind, job->domain))
            NM_TRY(duplicate_part(ctx, job, geometry, part));
        else if (kind != NM_INSTANCES && !keeps_others)
            nm_part_set(geometry, kind, NULL);
    }
    return true;
}

static bool run(nm_call *call) {
    duplication job = {call, nm_setting_int(call, SETTING_DOMAIN), nm_out_attribute(call, OUT_DUPLICATE_INDEX)};
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry);
    NM_TRY(job.domain == NM_INSTANCE ? duplicate_parts(call->ctx, geometry, &job)
                                     : nm_geometry_edit_nested(call->ctx, geometry, duplicate_parts, &job));
    return nm_out_geometry(call, OUT_GEOMETRY, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeDuplicateElements, .label = "Duplicate Elements",
        .description = "Replaces a geometry by a number of separate copies of each selected element.",
        .difference = "Where only some of a mesh's faces are selected and faces differ in size, Blender misplaces the "
                      "new point ids or leaves them unset. Here each copy's ids come from its own vertices.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
