#include "core/kernels/clusters.h"
#include "core/kernels/merge.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { MODE_ALL, MODE_CONNECTED };

enum { IN_GEOMETRY, IN_SELECTION, IN_MODE, IN_DISTANCE };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_MODE] = {"Mode", NM_MENU, .options = NM_OPTIONS([MODE_ALL] = "All", [MODE_CONNECTED] = "Connected")},
    [IN_DISTANCE] = {"Distance", NM_FLOAT, {.f = 0.001f}},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static int32_t *find_leaders(nm_call *call, const nm_component *part, const nm_mask *selection) {
    float distance = nm_in_float(call, IN_DISTANCE);
    if (nm_in_menu(call, IN_MODE) == MODE_CONNECTED)
        return nm_cluster_along_edges(call->ctx, part, selection, distance);
    return nm_cluster_by_distance(call->ctx, nm_positions(part), part->size[NM_POINT], selection, distance,
                                  part->kind == NM_MESH ? NM_CLAIM_BY_INDEX : NM_CLAIM_BY_TREE);
}

static bool merge_part(nm_call *call, nm_geometry *geometry, nm_kind kind) {
    const nm_component *part = nm_part(geometry, kind);
    if (!part)
        return true;
    nm_scope scope = nm_scope_of(part, NM_POINT);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    if (selection.count == 0)
        return true;
    NM_AUTO int32_t *leaders = find_leaders(call, part, &selection);
    NM_TRY(leaders);
    nm_component *merged = kind == NM_MESH ? nm_mesh_merged(call->ctx, part, leaders)
                                           : nm_points_merged(call->ctx, part, leaders, &selection);
    NM_TRY(merged);
    nm_part_set(geometry, kind, merged);
    return true;
}

static bool merge(nm_ctx *ctx, nm_geometry *geometry, void *call) {
    (void)ctx;
    int mode = nm_in_menu(call, IN_MODE);
    return (mode < 0 || merge_part(call, geometry, NM_MESH)) &&
           (mode != MODE_ALL || merge_part(call, geometry, NM_POINTS));
}

static bool run(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_GEOMETRY), NM_MESH_PART | NM_POINTS_PART);
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry && nm_geometry_edit_nested(call->ctx, geometry, merge, call));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeMergeByDistance, .label = "Merge by Distance",
        .description = "Merges vertices or points that lie close together.",
        .difference = "At distances below the resolution of a float, Blender misses some coincident points. So do we, "
                      "up to about 1,000 at one spot; beyond that all merge.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
