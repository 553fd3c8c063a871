// Merge by Distance and Merge Points, which differ only in how they find their clusters.
#include "core/kernels/merge.h"
#include "core/fields/field_node.h"
#include "core/kernels/clusters.h"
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
enum { IN_MERGE_ID = IN_MODE };
static const nm_socket id_inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_MERGE_ID] = {"Merge ID", NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

typedef int32_t *leader_finder(nm_call *call, const nm_component *part, const nm_mask *selection);

static int32_t *leaders_by_distance(nm_call *call, const nm_component *part, const nm_mask *selection) {
    float distance = nm_in_float(call, IN_DISTANCE);
    if (nm_in_menu(call, IN_MODE) == MODE_CONNECTED)
        return nm_cluster_along_edges(call->ctx, part, selection, distance);
    return nm_cluster_by_distance(call->ctx, nm_positions(part), part->size[NM_POINT], selection, distance,
                                  part->kind == NM_MESH ? NM_CLAIM_BY_INDEX : NM_CLAIM_BY_TREE);
}

static int32_t *leaders_by_id(nm_call *call, const nm_component *part, const nm_mask *selection) {
    nm_scope scope = nm_scope_of(part, NM_POINT);
    NM_AUTO_COLUMN ids = {0};
    NM_TRY(nm_evaluate_column(call->ctx, &ids, &scope, nm_in(call, IN_MERGE_ID)));
    return nm_cluster_by_id(call->ctx, ids, scope.size, selection);
}

static bool merge_part(nm_call *call, nm_geometry *geometry, nm_kind kind, leader_finder *find_leaders) {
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

static bool merge_near(nm_ctx *ctx, nm_geometry *geometry, void *call) {
    (void)ctx;
    int mode = nm_in_menu(call, IN_MODE);
    return (mode < 0 || merge_part(call, geometry, NM_MESH, leaders_by_distance)) &&
           (mode != MODE_ALL || merge_part(call, geometry, NM_POINTS, leaders_by_distance));
}

static bool is_index_field(const nm_value *value) {
    const nm_field *field = value->field;
    return field && field->is_source && field->source.index_by_default && !field->source.read;
}

static bool merge_alike(nm_ctx *ctx, nm_geometry *geometry, void *call) {
    (void)ctx;
    // Other ids that all differ merge nothing either, but in Blender they still put a point cloud in a new order.
    if (is_index_field(nm_in(call, IN_MERGE_ID)))
        return true;
    return merge_part(call, geometry, NM_MESH, leaders_by_id) && merge_part(call, geometry, NM_POINTS, leaders_by_id);
}

static bool merge_nested(nm_call *call, nm_geometry_editor *merge) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_GEOMETRY), NM_MESH_PART | NM_POINTS_PART);
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_GEOMETRY);
    NM_TRY(geometry && nm_geometry_edit_nested(call->ctx, geometry, merge, call));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

static bool merge_by_distance(nm_call *call) {
    return merge_nested(call, merge_near);
}

static bool merge_points(nm_call *call) {
    return merge_nested(call, merge_alike);
}

NM_NODE(GeometryNodeMergeByDistance, .label = "Merge by Distance",
        .description = "Merges vertices or points that lie close together.",
        .difference = "At distances below the resolution of a float, Blender misses some coincident points. So do we, "
                      "up to about 1,000 at one spot; beyond that all merge.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = merge_by_distance);

NM_NODE(GeometryNodeMergePoints, .label = "Merge Points",
        .description = "Merges vertices or points that have the same id.", .inputs = NM_LIST(id_inputs),
        .outputs = NM_LIST(outputs), .run = merge_points);
