// Mesh to Curve and Edge Paths to Curves.
#include "core/kernels/conversions.h"
#include "core/kernels/edge_paths.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { SETTING_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode", NM_MENU, NM_OPTIONS([NM_EDGE] = "EDGES", [NM_FACE] = "FACES"), {.i = NM_EDGE}},
};

enum { IN_MESH, IN_SELECTION, IN_NEXT_VERTEX };
static const nm_socket inputs[] = {[IN_MESH] = {"Mesh", NM_GEOMETRY}, [IN_SELECTION] = NM_SELECTION_INPUT};
static const nm_socket outputs[] = {{"Curve", NM_GEOMETRY}};

static nm_curves *curves_of(nm_call *call, const nm_mesh *mesh) {
    nm_scope scope = nm_scope_of(mesh, nm_setting_int(call, SETTING_MODE));
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    if (scope.domain == NM_FACE)
        return nm_curves_around_faces(call->ctx, mesh, &selection);
    int open_count = 0;
    NM_AUTO const nm_groups *chains = nm_edge_chains(call->ctx, &open_count, mesh, &selection);
    return chains ? nm_curves_through(call->ctx, mesh, *chains, open_count) : NULL;
}

static bool run(nm_call *call) {
    return nm_convert_parts(call, NM_MESH, NM_NO_PARTS, curves_of);
}

NM_NODE(GeometryNodeMeshToCurve, .label = "Mesh to Curve",
        .description = "Makes poly curves of a mesh's chains of edges, or of the outlines of its faces.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);

static const nm_socket path_inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_SELECTION] = {"Start Vertices", NM_BOOL, {.i = true}, .field = true},
    [IN_NEXT_VERTEX] = {"Next Vertex Index", NM_INT, {.i = -1}, .field = true},
};
static const nm_socket path_outputs[] = {{"Curves", NM_GEOMETRY}};

static nm_curves *curves_of_paths(nm_call *call, const nm_mesh *mesh) {
    nm_scope scope = nm_scope_of(mesh, NM_POINT);
    NM_AUTO_MASK starts = {0};
    NM_AUTO_COLUMN next = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &starts, &scope, nm_in(call, IN_SELECTION)) &&
           nm_evaluate_column(call->ctx, &next, &scope, nm_in(call, IN_NEXT_VERTEX)));
    NM_AUTO const nm_groups *paths = nm_verts_of_paths(call->ctx, scope.size, &starts, next);
    return paths ? nm_curves_through(call->ctx, mesh, *paths, paths->count) : NULL;
}

static bool run_paths(nm_call *call) {
    return nm_convert_parts(call, NM_MESH, NM_NO_PARTS, curves_of_paths);
}

NM_NODE(GeometryNodeEdgePathsToCurves, .label = "Edge Paths to Curves",
        .description = "Makes a poly curve along the path that leads from each start vertex.",
        .inputs = NM_LIST(path_inputs), .outputs = NM_LIST(path_outputs), .run = run_paths);
