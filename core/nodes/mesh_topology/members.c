// The nodes that pick one of the edges or corners around an element.
#include "core/fields/members.h"

#include "core/geometry/mesh_topology.h"
#include "core/kernels/grouping.h"
#include "core/nodes/node.h"

enum { IN_ELEMENT, IN_WEIGHTS, IN_SORT_INDEX };
#define INPUTS(element)                                                                                                \
    {                                                                                                                  \
        [IN_ELEMENT] = {element, NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true},                                \
        [IN_WEIGHTS] = {"Weights", NM_FLOAT, .field = true}, [IN_SORT_INDEX] = {"Sort Index", NM_INT, .field = true},  \
    }
static const nm_socket vert_inputs[] = INPUTS("Vertex Index");
static const nm_socket edge_inputs[] = INPUTS("Edge Index");
static const nm_socket face_inputs[] = INPUTS("Face Index");

enum { OUT_MEMBER, OUT_TOTAL };
static const nm_socket edge_outputs[] = {[OUT_MEMBER] = {"Edge Index", NM_INT}, [OUT_TOTAL] = {"Total", NM_INT}};
static const nm_socket corner_outputs[] = {[OUT_MEMBER] = {"Corner Index", NM_INT}, [OUT_TOTAL] = {"Total", NM_INT}};

static bool pick(nm_call *call, const nm_membership *relation) {
    const nm_value *element = nm_in(call, IN_ELEMENT);
    return nm_field_member(call->ctx, &call->outputs[OUT_MEMBER], relation, element, nm_in(call, IN_WEIGHTS),
                           nm_in(call, IN_SORT_INDEX)) &&
           nm_field_member_count(call->ctx, &call->outputs[OUT_TOTAL], relation, element);
}

static bool run_edges_of_vert(nm_call *call) {
    return pick(call, &(nm_membership){NM_MESH, NM_EDGE, nm_vert_edges});
}

static bool run_corners_of_vert(nm_call *call) {
    return pick(call, &(nm_membership){NM_MESH, NM_CORNER, nm_vert_corners});
}

static bool run_corners_of_edge(nm_call *call) {
    return pick(call, &(nm_membership){NM_MESH, NM_CORNER, nm_edge_corners});
}

static bool run_corners_of_face(nm_call *call) {
    return pick(call, &(nm_membership){NM_MESH, NM_CORNER});
}

NM_NODE(GeometryNodeEdgesOfVertex, .label = "Edges of Vertex",
        .description = "Picks one of the edges at a vertex, in the order of their weights, and counts them.",
        .difference = NM_WEIGHT_DIFFERENCE, .inputs = NM_LIST(vert_inputs), .outputs = NM_LIST(edge_outputs),
        .run = run_edges_of_vert, .foldable = true);

NM_NODE(GeometryNodeCornersOfVertex, .label = "Corners of Vertex",
        .description = "Picks one of the face corners at a vertex, in the order of their weights, and counts them.",
        .difference = NM_WEIGHT_DIFFERENCE, .inputs = NM_LIST(vert_inputs), .outputs = NM_LIST(corner_outputs),
        .run = run_corners_of_vert, .foldable = true);

NM_NODE(GeometryNodeCornersOfEdge, .label = "Corners of Edge",
        .description = "Picks one of the corners along an edge, in the order of their weights, and counts them.",
        .difference = NM_WEIGHT_DIFFERENCE, .inputs = NM_LIST(edge_inputs), .outputs = NM_LIST(corner_outputs),
        .run = run_corners_of_edge, .foldable = true);

NM_NODE(GeometryNodeCornersOfFace, .label = "Corners of Face",
        .description = "Picks one of a face's corners, in the order of their weights, and counts them.",
        .difference = NM_WEIGHT_DIFFERENCE, .inputs = NM_LIST(face_inputs), .outputs = NM_LIST(corner_outputs),
        .run = run_corners_of_face, .foldable = true);
