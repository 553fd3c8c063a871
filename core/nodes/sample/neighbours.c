// The nodes that find which elements of one geometry lie near each other.
#include "core/geometry/domains.h"
#include "core/kernels/clusters.h"
#include "core/kernels/grouping.h"
#include "core/kernels/nearest_neighbours.h"
#include "core/nodes/node.h"

#define POSITION_INPUT                                                                                                 \
    { "Position", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .field = true }
#define GROUP_INPUT                                                                                                    \
    { "Group ID", NM_INT, .field = true }
#define DISTANCE_INPUT                                                                                                 \
    {                                                                                                                  \
        "Distance", NM_FLOAT, {                                                                                        \
            .f = 0.001f                                                                                                \
        }                                                                                                              \
    }

// The arguments of the sources here.
enum { POSITION, MEMBERSHIP };

static const nm_socket nearest_inputs[] = {[POSITION] = POSITION_INPUT, [MEMBERSHIP] = GROUP_INPUT};
enum { OUT_INDEX, OUT_HAS_NEIGHBOR };
static const nm_socket nearest_outputs[] = {
    [OUT_INDEX] = {"Index", NM_INT},
    [OUT_HAS_NEIGHBOR] = {"Has Neighbor", NM_BOOL},
};

static const nm_groups *evaluate_groups(nm_ctx *ctx, const nm_scope *scope, const nm_value *group_id) {
    NM_AUTO_COLUMN ids = {0};
    NM_TRY(nm_evaluate_column(ctx, &ids, scope, group_id));
    return nm_groups_of_all(ctx, ids, scope->size);
}

static bool read_nearest(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    NM_AUTO const nm_groups *groups = evaluate_groups(ctx, scope, &source->arguments[MEMBERSHIP]);
    NM_AUTO const nm_float3 *positions = nm_evaluate_array(ctx, scope, &source->arguments[POSITION]);
    NM_TRY(groups && positions);
    *out = (nm_column){nm_nearest_neighbours(ctx, positions, groups), 1};
    return out->data;
}

static bool read_has_neighbor(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    NM_AUTO const nm_groups *groups = evaluate_groups(ctx, scope, &source->arguments[MEMBERSHIP]);
    NM_TRY(groups);
    if (!groups->indices)
        return nm_column_single(ctx, out, NM_BOOL, &(bool){scope->size > 1});
    bool *flags = nm_array_filled(ctx, NM_BOOL, &(bool){true}, scope->size);
    NM_TRY(flags);
    for (const int32_t *at = groups->offsets; at < groups->offsets + groups->count; at++)
        flags[groups->indices[at[0]]] = at[1] - at[0] > 1;
    *out = (nm_column){flags, 1};
    return true;
}

static bool index_of_nearest(nm_call *call) {
    nm_source index = {read_nearest, NM_INT, .arguments = {*nm_in(call, POSITION), *nm_in(call, MEMBERSHIP)}};
    nm_source flag = {read_has_neighbor, NM_BOOL, .arguments[MEMBERSHIP] = *nm_in(call, MEMBERSHIP)};
    return nm_field_from_source(call->ctx, &call->outputs[OUT_INDEX], &index) &&
           nm_field_from_source(call->ctx, &call->outputs[OUT_HAS_NEIGHBOR], &flag);
}

NM_NODE(GeometryNodeIndexOfNearest, .label = "Index of Nearest",
        .description = "Gives the index of the nearest other element in the same group.",
        .difference =
            "Elements whose position is not finite are left out, and ties among the rest may then fall otherwise.",
        .inputs = NM_LIST(nearest_inputs), .outputs = NM_LIST(nearest_outputs), .run = index_of_nearest,
        .foldable = true);

static const nm_socket cluster_outputs[] = {{"Cluster ID", NM_INT}};

static bool give_clusters(nm_call *call, nm_source_reader *read, const nm_value *position, const nm_value *membership,
                          float distance) {
    NM_AUTO const float *kept = nm_alloc_copy(call->ctx, &distance, 1, sizeof distance);
    nm_source source = {read, NM_INT, .index_by_default = true, .data = kept,
                        .arguments = {[POSITION] = *position, [MEMBERSHIP] = *membership}};
    return kept && nm_field_from_source(call->ctx, call->outputs, &source);
}

enum { CONNECTED_IN_SELECTION, CONNECTED_IN_POSITION, CONNECTED_IN_DISTANCE };
static const nm_socket connected_inputs[] = {
    [CONNECTED_IN_SELECTION] = NM_SELECTION_INPUT,
    [CONNECTED_IN_POSITION] = POSITION_INPUT,
    [CONNECTED_IN_DISTANCE] = DISTANCE_INPUT,
};

static bool read_connected(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_mesh *mesh = scope->component;
    if (mesh->kind != NM_MESH)
        return true;
    nm_scope verts = nm_scope_of(mesh, NM_POINT), edges = nm_scope_of(mesh, NM_EDGE);
    NM_AUTO_MASK selection = {0};
    NM_AUTO const nm_float3 *positions = nm_evaluate_array(ctx, &verts, &source->arguments[POSITION]);
    NM_TRY(positions && nm_evaluate_selection(ctx, &selection, &edges, &source->arguments[MEMBERSHIP]));
    NM_AUTO int32_t *leaders = nm_cluster_connected(ctx, mesh, positions, &selection, *(const float *)source->data);
    NM_TRY(leaders);
    *out = (nm_column){nm_adapt_domain(ctx, mesh, NM_INT, leaders, NM_POINT, scope->domain), 1};
    return out->data;
}

static bool cluster_by_connected(nm_call *call) {
    return give_clusters(call, read_connected, nm_in(call, CONNECTED_IN_POSITION), nm_in(call, CONNECTED_IN_SELECTION),
                         nm_in_float(call, CONNECTED_IN_DISTANCE));
}

NM_NODE(GeometryNodeClusterByConnected, .label = "Cluster by Connected",
        .description = "Gives the same id to vertices that short edges connect.", .inputs = NM_LIST(connected_inputs),
        .outputs = NM_LIST(cluster_outputs), .run = cluster_by_connected, .foldable = true);

enum { CLOSE_IN_SELECTION, CLOSE_IN_GROUP, CLOSE_IN_POSITION, CLOSE_IN_DISTANCE };
static const nm_socket close_inputs[] = {
    [CLOSE_IN_SELECTION] = NM_SELECTION_INPUT,
    [CLOSE_IN_GROUP] = GROUP_INPUT,
    [CLOSE_IN_POSITION] = POSITION_INPUT,
    [CLOSE_IN_DISTANCE] = DISTANCE_INPUT,
};

// A source has room for two fields, so the selection and the group id travel as the outputs of one function.
static bool pair_up(nm_ctx *ctx, nm_value *selection, const nm_value *const inputs[2]) {
    static const nm_type types[] = {NM_BOOL, NM_INT};
    nm_function hand_on = {.input_count = 2, .output_count = 2, .output_types = types};
    nm_value both[2] = {0};
    NM_TRY(nm_apply(ctx, both, &hand_on, inputs));
    *selection = both[0];
    nm_value_release(&both[1]);
    return true;
}

static nm_value paired_group_id(const nm_value *selection) {
    return (nm_value){.type = NM_INT, .output = 1, .field = selection->field};
}

static bool read_close(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    nm_value group_id = paired_group_id(&source->arguments[MEMBERSHIP]);
    NM_AUTO_MASK selection = {0};
    NM_AUTO_COLUMN ids = {0};
    NM_AUTO const nm_float3 *positions = nm_evaluate_array(ctx, scope, &source->arguments[POSITION]);
    NM_TRY(positions && nm_evaluate_selection(ctx, &selection, scope, &source->arguments[MEMBERSHIP]) &&
           nm_evaluate_column(ctx, &ids, scope, &group_id));
    *out = (nm_column){
        nm_cluster_within_groups(ctx, positions, scope->size, &selection, ids, *(const float *)source->data), 1};
    return out->data;
}

static bool cluster_by_distance(nm_call *call) {
    NM_AUTO_VALUE membership = {0};
    return pair_up(call->ctx, &membership, (const nm_value *const *)call->inputs + CLOSE_IN_SELECTION) &&
           give_clusters(call, read_close, nm_in(call, CLOSE_IN_POSITION), &membership,
                         nm_in_float(call, CLOSE_IN_DISTANCE));
}

NM_NODE(GeometryNodeClusterByDistance, .label = "Cluster by Distance",
        .description = "Gives the same id to elements that lie close together.", .inputs = NM_LIST(close_inputs),
        .outputs = NM_LIST(cluster_outputs), .run = cluster_by_distance, .foldable = true);
