// Nodes that give each mesh, at any depth, other faces.
#include "core/base/limits.h"
#include "core/kernels/dual.h"
#include "core/kernels/split_edges.h"
#include "core/kernels/subdivide.h"
#include "core/kernels/subdivision_surface.h"
#include "core/kernels/triangulate.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_MESH };
static const nm_socket mesh_output[] = {{"Mesh", NM_GEOMETRY}};

typedef struct remeshing {
    const nm_call *call;
    nm_mesh *(*make)(const nm_call *call, const nm_mesh *mesh);
} remeshing;

static bool replace_mesh(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    (void)ctx;
    const remeshing *job = data;
    if (nm_part(geometry, NM_MESH)) {
        nm_mesh *mesh = job->make(job->call, nm_part(geometry, NM_MESH));
        NM_TRY(mesh);
        nm_part_set(geometry, NM_MESH, mesh);
    }
    return true;
}

static bool remesh(nm_call *call, nm_mesh *make(const nm_call *call, const nm_mesh *mesh)) {
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_MESH);
    NM_TRY(geometry);
    nm_warn_unsupported(call, geometry, NM_MESH_PART);
    NM_TRY(nm_geometry_edit_nested(call->ctx, geometry, replace_mesh, &(remeshing){call, make}));
    return nm_out_geometry(call, 0, NM_TAKE(geometry));
}

enum { IN_SELECTION = IN_MESH + 1, IN_QUAD_METHOD, IN_NGON_METHOD };

static bool select_elements(nm_mask *out, const nm_call *call, const nm_mesh *mesh, nm_domain domain) {
    nm_scope scope = nm_scope_of(mesh, domain);
    return nm_evaluate_selection(call->ctx, out, &scope, nm_in(call, IN_SELECTION));
}

static const nm_socket split_inputs[] = {[IN_MESH] = {"Mesh", NM_GEOMETRY}, [IN_SELECTION] = NM_SELECTION_INPUT};

static nm_mesh *split(const nm_call *call, const nm_mesh *mesh) {
    NM_AUTO_MASK edges = {0};
    NM_TRY(select_elements(&edges, call, mesh, NM_EDGE));
    return edges.count > 0 ? nm_split_edges(call->ctx, mesh, &edges) : nm_retain(mesh);
}

static bool run_split(nm_call *call) {
    return remesh(call, split);
}

NM_NODE(GeometryNodeSplitEdges, .label = "Split Edges", .description = "Parts the faces on either side of edges.",
        .inputs = NM_LIST(split_inputs), .outputs = NM_LIST(mesh_output), .run = run_split);

static const nm_socket triangulate_inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_QUAD_METHOD] =
        {"Quad Method",
         NM_MENU,
         {.i = NM_QUAD_SHORTEST},
         .options =
             NM_OPTIONS([NM_QUAD_BEAUTY] = "Beauty", [NM_QUAD_FIXED] = "Fixed", [NM_QUAD_ALTERNATE] = "Fixed Alternate",
                        [NM_QUAD_SHORTEST] = "Shortest Diagonal", [NM_QUAD_LONGEST] = "Longest Diagonal")},
    [IN_NGON_METHOD] = {"N-gon Method", NM_MENU,
                        .options = NM_OPTIONS([NM_NGON_BEAUTY] = "Beauty", [NM_NGON_CLIP] = "Clip")},
};

static nm_mesh *triangulate(const nm_call *call, const nm_mesh *mesh) {
    NM_AUTO_MASK faces = {0};
    NM_TRY(select_elements(&faces, call, mesh, NM_FACE));
    return nm_triangulate(call->ctx, mesh, &faces, NM_MAX(nm_in_menu(call, IN_QUAD_METHOD), 0),
                          NM_MAX(nm_in_menu(call, IN_NGON_METHOD), 0));
}

static bool run_triangulate(nm_call *call) {
    return remesh(call, triangulate);
}

NM_NODE(GeometryNodeTriangulate, .label = "Triangulate", .description = "Cuts faces into triangles.",
        .difference = "From 1,000 faces on, the order of Blender's new edges depends on its thread count; ours is the "
                      "one that it has on two cores.",
        .inputs = NM_LIST(triangulate_inputs), .outputs = NM_LIST(mesh_output), .run = run_triangulate);

enum { IN_LEVEL = IN_MESH + 1 };
static const nm_socket subdivide_inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY}, [IN_LEVEL] = {"Level", NM_INT, {.i = 1}}};

static bool refuse_faces(nm_ctx *ctx, nm_geometry *geometry, void *call) {
    const nm_mesh *mesh = nm_part(geometry, NM_MESH);
    return !mesh || mesh->size[NM_FACE] == 0 ||
           nm_refuse(ctx, NM_LIMIT_INDICES, "At level %d each face would become billions.", nm_in_int(call, IN_LEVEL));
}

static bool remesh_to_level(nm_call *call, nm_mesh *make(const nm_call *call, const nm_mesh *mesh)) {
    if (nm_in_int(call, IN_LEVEL) <= NM_MAX_SUBDIVISION_LEVEL)
        return remesh(call, make);
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_MESH);
    return geometry && nm_geometry_edit_nested(call->ctx, geometry, refuse_faces, call) &&
           nm_warn(call, NM_SEVERITY_ERROR, "Level can be at most %d", NM_MAX_SUBDIVISION_LEVEL);
}

#define TOO_FINE " Above level 15 a mesh with faces fails the request, where Blender gives an error and no geometry."

static nm_mesh *subdivide(const nm_call *call, const nm_mesh *mesh) {
    int level = nm_in_int(call, IN_LEVEL);
    return level > 0 ? nm_subdivide_mesh(call->ctx, mesh, level) : nm_retain(mesh);
}

static bool run_subdivide(nm_call *call) {
    return remesh_to_level(call, subdivide);
}

NM_NODE(GeometryNodeSubdivideMesh, .label = "Subdivide Mesh",
        .description = "Cuts faces into finer quads without changing the shape.",
        .difference = "The old vertices keep their positions. In Blender, one that is not finite spoils the others "
                      "of its faces." TOO_FINE,
        .inputs = NM_LIST(subdivide_inputs), .outputs = NM_LIST(mesh_output), .run = run_subdivide);

enum {
    IN_EDGE_CREASE = IN_LEVEL + 1,
    IN_VERTEX_CREASE,
    IN_LIMIT_SURFACE,
    IN_QUALITY,
    IN_UV_SMOOTH,
    IN_BOUNDARY_SMOOTH
};
enum { BOUNDARY_KEEP_CORNERS, BOUNDARY_ALL };
static const nm_socket surface_inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_LEVEL] = {"Level", NM_INT, {.i = 1}},
    [IN_EDGE_CREASE] = {"Edge Crease", NM_FLOAT, .field = true},
    [IN_VERTEX_CREASE] = {"Vertex Crease", NM_FLOAT, .field = true},
    [IN_LIMIT_SURFACE] = {"Limit Surface", NM_BOOL, {.i = true}},
    [IN_QUALITY] = {"Quality", NM_INT, {.i = 3}},
    [IN_UV_SMOOTH] = {"UV Smooth",
                      NM_MENU,
                      {.i = NM_UV_KEEP_BOUNDARIES},
                      .options = NM_OPTIONS([NM_UV_LINEAR] = "None", [NM_UV_KEEP_CORNERS] = "Keep Corners",
                                            [NM_UV_KEEP_JUNCTIONS] = "Keep Corners, Junctions",
                                            [NM_UV_KEEP_CONCAVE] = "Keep Corners, Junctions, Concave",
                                            [NM_UV_KEEP_BOUNDARIES] = "Keep Boundaries", [NM_UV_SMOOTH_ALL] = "All")},
    [IN_BOUNDARY_SMOOTH] = {"Boundary Smooth",
                            NM_MENU,
                            {.i = BOUNDARY_ALL},
                            .options = NM_OPTIONS([BOUNDARY_KEEP_CORNERS] = "Keep Corners", [BOUNDARY_ALL] = "All")},
};

static nm_mesh *smooth(const nm_call *call, const nm_mesh *mesh) {
    nm_surface_rules rules = {
        .level = nm_in_int(call, IN_LEVEL),
        .quality = NM_CLAMP(nm_in_int(call, IN_QUALITY), 1, NM_MAX_SURFACE_QUALITY),
        .limit_surface = nm_in_bool(call, IN_LIMIT_SURFACE),
        .keep_corners = nm_in_menu(call, IN_BOUNDARY_SMOOTH) == BOUNDARY_KEEP_CORNERS,
        .uv_smoothing = NM_MAX(nm_in_menu(call, IN_UV_SMOOTH), 0),
    };
    if (rules.level <= 0)
        return nm_retain(mesh);
    nm_scope edges = nm_scope_of(mesh, NM_EDGE), verts = nm_scope_of(mesh, NM_POINT);
    NM_AUTO_COLUMN edge_creases = {0};
    NM_AUTO_COLUMN vert_creases = {0};
    NM_TRY(nm_evaluate_column(call->ctx, &edge_creases, &edges, nm_in(call, IN_EDGE_CREASE)) &&
           nm_evaluate_column(call->ctx, &vert_creases, &verts, nm_in(call, IN_VERTEX_CREASE)));
    return nm_subdivision_surface(call->ctx, mesh, &rules, edge_creases, vert_creases);
}

static bool run_surface(nm_call *call) {
    return remesh_to_level(call, smooth);
}

NM_NODE(GeometryNodeSubdivisionSurface, .label = "Subdivision Surface",
        .description = "Cuts faces into finer quads and smooths the shape, by the rules of Catmull and Clark.",
        .difference =
            "Positions can differ in their last bits where the result has more than 65,536 faces, or a vertex "
            "or a face has more than 64 edges." TOO_FINE,
        .inputs = NM_LIST(surface_inputs), .outputs = NM_LIST(mesh_output), .run = run_surface);

enum { IN_KEEP_BOUNDARIES = IN_MESH + 1 };
static const nm_socket dual_inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_KEEP_BOUNDARIES] = {"Keep Boundaries", NM_BOOL},
};
static const nm_socket dual_outputs[] = {{"Dual Mesh", NM_GEOMETRY}};

static nm_mesh *dual(const nm_call *call, const nm_mesh *mesh) {
    return nm_dual_mesh(call->ctx, mesh, nm_in_bool(call, IN_KEEP_BOUNDARIES));
}

static bool run_dual(nm_call *call) {
    return remesh(call, dual);
}

NM_NODE(GeometryNodeDualMesh, .label = "Dual Mesh", .description = "Turns faces into vertices and vertices into faces.",
        .difference = "A kept boundary point that no face uses has the attribute values of the face beside it. Blender "
                      "leaves them undefined.",
        .inputs = NM_LIST(dual_inputs), .outputs = NM_LIST(dual_outputs), .run = run_dual);
