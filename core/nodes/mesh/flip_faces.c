#include "core/kernels/flip_faces.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_MESH, IN_SELECTION };
static const nm_socket inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
};
static const nm_socket outputs[] = {{"Mesh", NM_GEOMETRY}};

static bool flip(nm_call *call, nm_mesh *mesh, void *data) {
    (void)data;
    nm_scope scope = nm_scope_of(mesh, NM_FACE);
    NM_AUTO_MASK faces = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &faces, &scope, nm_in(call, IN_SELECTION)));
    return faces.count == 0 || nm_flip_faces(call->ctx, mesh, &faces);
}

static bool run(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_MESH), NM_MESH_PART);
    return nm_edit_nested_parts(call, NM_MESH_PART, flip, NULL);
}

NM_NODE(GeometryNodeFlipFaces, .label = "Flip Faces", .description = "Reverses faces, so that they face the other way.",
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
