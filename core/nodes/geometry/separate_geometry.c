// Separate Geometry, and Delete Geometry, which is its second output with a choice of what a mesh loses.
#include "core/kernels/subset.h"
#include "core/nodes/node.h"

#define DOMAIN_SETTING                                                                                                 \
    {                                                                                                                  \
        "domain", NM_MENU,                                                                                             \
            NM_OPTIONS([NM_POINT] = "POINT", [NM_EDGE] = "EDGE", [NM_FACE] = "FACE", [NM_CURVE] = "CURVE",             \
                       [NM_INSTANCE] = "INSTANCE", [NM_LAYER] = "LAYER")                                               \
    }

enum { SETTING_DOMAIN, SETTING_MODE };
static const nm_setting separate_settings[] = {[SETTING_DOMAIN] = DOMAIN_SETTING};
static const nm_setting delete_settings[] = {
    [SETTING_DOMAIN] = DOMAIN_SETTING,
    [SETTING_MODE] = {"mode", NM_MENU,
                      NM_OPTIONS([NM_DELETE_ALL] = "ALL", [NM_DELETE_EDGES_AND_FACES] = "EDGE_FACE",
                                 [NM_DELETE_ONLY_FACES] = "ONLY_FACE")},
};

enum { IN_GEOMETRY, IN_SELECTION };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
};

enum { OUT_SELECTION, OUT_INVERTED };
static const nm_socket separate_outputs[] = {
    [OUT_SELECTION] = {"Selection", NM_GEOMETRY},
    [OUT_INVERTED] = {"Inverted", NM_GEOMETRY},
};
static const nm_socket delete_outputs[] = {{"Geometry", NM_GEOMETRY}};

typedef struct filter {
    const nm_value *selection;
    bool keeps_selected;
    nm_domain domain;
    nm_delete_mode mode;
} filter;

static nm_component *subset_of(nm_ctx *ctx, const nm_component *part, const nm_mask *kept, const filter *by) {
    switch (part->kind) {
    case NM_MESH:
        return nm_mesh_subset(ctx, part, by->domain, kept, by->mode);
    case NM_CURVES:
        return nm_curves_subset(ctx, part, by->domain, kept);
    case NM_POINTS:
        return nm_points_subset(ctx, part, kept);
    default:
        return nm_instances_subset(ctx, part, kept);
    }
}

static bool filter_part(nm_ctx *ctx, nm_geometry *geometry, const nm_component *part, const filter *by) {
    nm_scope scope = nm_scope_of(part, by->domain);
    NM_AUTO_COLUMN selected = {0};
    NM_AUTO_MASK kept = {0};
    NM_TRY(nm_evaluate_column(ctx, &selected, &scope, by->selection));
    if (selected.step) {
        NM_TRY(nm_mask_from_flags(ctx, &kept, selected.data, scope.size, by->keeps_selected));
    } else if (NM_AT(selected, bool, 0) == by->keeps_selected) {
        // A single value keeps a mesh's loose parts too, which a field that chooses every face does not.
        if (by->mode == NM_DELETE_ALL)
            return true;
        kept.count = scope.size;
    }
    NM_AUTO nm_component *subset = subset_of(ctx, part, &kept, by);
    NM_TRY(subset);
    nm_part_set(geometry, part->kind, nm_component_is_empty(subset) ? NULL : nm_retain(subset));
    return true;
}

static bool filter_parts(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const filter *by = data;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = nm_part(geometry, kind);
        if (part && part->size[by->domain] > 0)
            NM_TRY(filter_part(ctx, geometry, part, by));
    }
    return true;
}

// Takes the geometry. Of instances, only the outermost are chosen from.
static bool output_filtered(nm_call *call, int socket, nm_geometry *input, bool keeps_selected, nm_delete_mode mode) {
    NM_AUTO nm_geometry *geometry = input;
    filter by = {nm_in(call, IN_SELECTION), keeps_selected, nm_setting_int(call, SETTING_DOMAIN), mode};
    NM_TRY(geometry && nm_geometry_edit(call->ctx, &geometry));
    NM_TRY(by.domain == NM_INSTANCE ? filter_parts(call->ctx, geometry, &by)
                                    : nm_geometry_edit_nested(call->ctx, geometry, filter_parts, &by));
    return nm_out_geometry(call, socket, NM_TAKE(geometry));
}

static bool run_separate(nm_call *call) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry);
    for (int socket = OUT_SELECTION; socket <= OUT_INVERTED; socket++) {
        if (nm_wanted(call, socket))
            NM_TRY(output_filtered(call, socket, nm_retain(geometry), socket == OUT_SELECTION, NM_DELETE_ALL));
    }
    return true;
}

static bool run_delete(nm_call *call) {
    return output_filtered(call, 0, nm_take_geometry(call, IN_GEOMETRY), false, nm_setting_int(call, SETTING_MODE));
}

NM_NODE(GeometryNodeSeparateGeometry, .label = "Separate Geometry",
        .description = "Splits a geometry into the selected elements and the others.",
        .settings = NM_LIST(separate_settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(separate_outputs),
        .run = run_separate);

NM_NODE(GeometryNodeDeleteGeometry, .label = "Delete Geometry", .description = "Removes the selected elements.",
        .settings = NM_LIST(delete_settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(delete_outputs),
        .run = run_delete);
