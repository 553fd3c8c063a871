// The nodes that go from a face corner to what it touches. Each gives zero for a corner that does not exist.
#include "core/geometry/mesh_topology.h"
#include "core/kernels/grouping.h"
#include "core/nodes/node.h"

enum { IN_CORNER, IN_OFFSET };
#define CORNER_INPUT                                                                                                   \
    { "Corner Index", NM_INT, .implicit = NM_IMPLICIT_INDEX, .field = true }
static const nm_socket inputs[] = {[IN_CORNER] = CORNER_INPUT};
static const nm_socket offset_inputs[] = {[IN_CORNER] = CORNER_INPUT, [IN_OFFSET] = {"Offset", NM_INT, .field = true}};

// In the order of each node's outputs.
typedef enum question { VERT, FACE, INDEX_IN_FACE, NEXT_EDGE, PREVIOUS_EDGE, OFFSET_CORNER } question;
static const nm_socket vert_outputs[] = {{"Vertex Index", NM_INT}};
static const nm_socket face_outputs[] = {{"Face Index", NM_INT}, {"Index in Face", NM_INT}};
static const nm_socket edge_outputs[] = {{"Next Edge Index", NM_INT}, {"Previous Edge Index", NM_INT}};
static const nm_socket offset_outputs[] = {{"Corner Index", NM_INT}};

typedef struct asking {
    question question;
    const nm_mesh *mesh;
    const int32_t *faces; // of the corners
    nm_column corners, offsets;
    int32_t *answers;
} asking;

static int32_t answer(const asking *job, int corner, int element) {
    const nm_mesh *mesh = job->mesh;
    int face = job->faces[corner], first = mesh->offsets[face];
    switch (job->question) {
    case VERT:
        return mesh->corner_verts[corner];
    case FACE:
        return face;
    case INDEX_IN_FACE:
        return corner - first;
    case NEXT_EDGE:
        return mesh->corner_edges[corner];
    case PREVIOUS_EDGE:
        return mesh->corner_edges[nm_previous_corner(mesh, face, corner)];
    default:
        return first + nm_wrap_index((int64_t)corner - first + NM_AT(job->offsets, int32_t, element),
                                     mesh->offsets[face + 1] - first);
    }
}

static void answer_range(void *data, int begin, int end) {
    const asking job = *(const asking *)data;
    for (int i = begin, count = job.mesh->size[NM_CORNER]; i < end; i++) {
        int32_t corner = NM_AT(job.corners, int32_t, i);
        job.answers[i] = corner >= 0 && corner < count ? answer(&job, corner, i) : 0;
    }
}

static bool read_answers(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    if (scope->component->kind != NM_MESH)
        return true;
    NM_AUTO_COLUMN corners = {0};
    NM_AUTO_COLUMN offsets = {0};
    const nm_value *values[] = {&source->arguments[IN_CORNER], &source->arguments[IN_OFFSET]};
    int count = source->option == OFFSET_CORNER ? 2 : 1;
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&corners, &offsets}, scope, NULL, values, count));
    NM_AUTO const int32_t *faces = nm_element_owners(ctx, scope->component);
    NM_AUTO int32_t *answers = NM_NEW(ctx, int32_t, scope->size);
    asking job = {source->option, scope->component, faces, corners, offsets, answers};
    NM_TRY(faces && answers && nm_parallel_for(ctx, scope->size, NM_GRAIN, answer_range, &job));
    *out = (nm_column){NM_TAKE(answers), 1};
    return true;
}

static bool ask(nm_call *call, question first, question last) {
    nm_source source = {read_answers, NM_INT, .arguments = {*nm_in(call, IN_CORNER)}};
    if (first == OFFSET_CORNER)
        source.arguments[IN_OFFSET] = *nm_in(call, IN_OFFSET);
    for (source.option = (int)first; source.option <= (int)last; source.option++)
        NM_TRY(nm_field_from_source(call->ctx, &call->outputs[source.option - (int)first], &source));
    return true;
}

static bool run_vert(nm_call *call) {
    return ask(call, VERT, VERT);
}

static bool run_face(nm_call *call) {
    return ask(call, FACE, INDEX_IN_FACE);
}

static bool run_edges(nm_call *call) {
    return ask(call, NEXT_EDGE, PREVIOUS_EDGE);
}

static bool run_offset(nm_call *call) {
    return ask(call, OFFSET_CORNER, OFFSET_CORNER);
}

NM_NODE(GeometryNodeVertexOfCorner, .label = "Vertex of Corner", .description = "The vertex that a face corner is at.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(vert_outputs), .run = run_vert, .foldable = true);

NM_NODE(GeometryNodeFaceOfCorner, .label = "Face of Corner",
        .description = "The face that a corner belongs to, and its place among that face's corners.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(face_outputs), .run = run_face, .foldable = true);

NM_NODE(GeometryNodeEdgesOfCorner, .label = "Edges of Corner",
        .description = "The edges on either side of a face corner.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(edge_outputs), .run = run_edges, .foldable = true);

NM_NODE(GeometryNodeOffsetCornerInFace, .label = "Offset Corner in Face",
        .description = "The corner that lies a number of steps further around the same face.",
        .inputs = NM_LIST(offset_inputs), .outputs = NM_LIST(offset_outputs), .run = run_offset, .foldable = true);
