#include "core/geometry/mesh_fans.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

#include <string.h>

enum { MODE_SHARPNESS, MODE_FREE, MODE_TANGENT_SPACE };
enum { MODE, DOMAIN };
static const nm_setting settings[] = {
    [MODE] = {"mode", NM_MENU,
              NM_OPTIONS([MODE_SHARPNESS] = "SHARPNESS", [MODE_FREE] = "FREE", [MODE_TANGENT_SPACE] = "TANGENT_SPACE")},
    [DOMAIN] = {"domain", NM_MENU, NM_OPTIONS([NM_POINT] = "POINT", [NM_FACE] = "FACE", [NM_CORNER] = "CORNER")},
};

enum { IN_MESH, IN_REMOVE_CUSTOM, IN_EDGE_SHARPNESS, IN_FACE_SHARPNESS, IN_CUSTOM_NORMAL };
static const nm_socket inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_REMOVE_CUSTOM] = {"Remove Custom", NM_BOOL, {.i = true}, .when = "mode=SHARPNESS"},
    [IN_EDGE_SHARPNESS] = {"Edge Sharpness", NM_BOOL, .when = "mode=SHARPNESS", .field = true},
    [IN_FACE_SHARPNESS] = {"Face Sharpness", NM_BOOL, .when = "mode=SHARPNESS", .field = true},
    [IN_CUSTOM_NORMAL] = {"Custom Normal", NM_VECTOR, .when = "mode!=SHARPNESS", .implicit = NM_IMPLICIT_NORMAL,
                          .field = true},
};
static const nm_socket outputs[] = {{"Mesh", NM_GEOMETRY}};

static const void *evaluate_on(const nm_call *call, const nm_mesh *mesh, nm_domain domain, int socket) {
    nm_scope scope = nm_scope_of(mesh, domain);
    return nm_evaluate_array(call->ctx, &scope, nm_in(call, socket));
}

// Flags of which none is set are not stored.
static bool store_flags(nm_ctx *ctx, nm_mesh *mesh, const char *name, nm_domain domain, const bool *flags) {
    if (memchr(flags, true, mesh->size[domain]))
        return nm_attribute_set(ctx, mesh, name, domain, NM_BOOL, nm_retain(flags));
    nm_attribute_remove(mesh, name);
    return true;
}

static bool set_sharpness(nm_call *call, nm_mesh *mesh) {
    NM_AUTO const bool *edges = evaluate_on(call, mesh, NM_EDGE, IN_EDGE_SHARPNESS);
    NM_AUTO const bool *faces = evaluate_on(call, mesh, NM_FACE, IN_FACE_SHARPNESS);
    NM_TRY(edges && faces && store_flags(call->ctx, mesh, "sharp_edge", NM_EDGE, edges) &&
           store_flags(call->ctx, mesh, "sharp_face", NM_FACE, faces));
    if (nm_in_bool(call, IN_REMOVE_CUSTOM))
        nm_attribute_remove(mesh, "custom_normal");
    else if (nm_attribute_data(mesh, "custom_normal", NM_CORNER, NM_SHORT2))
        nm_warn(call, NM_SEVERITY_WARNING, "Tangent space normals depend on sharpness, so changing it turns them");
    return true;
}

static bool set_tangent_space(nm_call *call, nm_mesh *mesh) {
    nm_ctx *ctx = call->ctx;
    NM_AUTO const nm_float3 *normals = evaluate_on(call, mesh, NM_CORNER, IN_CUSTOM_NORMAL);
    NM_TRY(normals);
    bool *sharp_edges = nm_attribute_edit(ctx, mesh, "sharp_edge", NM_EDGE, NM_BOOL);
    const bool *sharp_faces = nm_attribute_data(mesh, "sharp_face", NM_FACE, NM_BOOL);
    return sharp_edges && nm_attribute_set(ctx, mesh, "custom_normal", NM_CORNER, NM_SHORT2,
                                           nm_pack_normals(ctx, sharp_edges, mesh, sharp_faces, normals));
}

static bool set_normals(nm_call *call, nm_mesh *mesh, void *data) {
    (void)data;
    if (nm_setting_int(call, MODE) == MODE_SHARPNESS)
        return set_sharpness(call, mesh);
    if (nm_setting_int(call, MODE) == MODE_TANGENT_SPACE)
        return set_tangent_space(call, mesh);
    nm_store store = {"custom_normal", .domain = nm_setting_int(call, DOMAIN), .value = nm_in(call, IN_CUSTOM_NORMAL)};
    return nm_store_field(call->ctx, mesh, &store, NULL);
}

static bool run(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_MESH), NM_MESH_PART);
    return nm_edit_nested_parts(call, NM_MESH_PART, set_normals, NULL);
}

NM_NODE(GeometryNodeSetMeshNormal, .label = "Set Mesh Normal",
        .description = "Sets which edges and faces are sharp, or stores custom normals.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
