#include "core/fields/field_node.h"
#include "core/fields/sources.h"
#include "core/geometry/mesh_elements.h"
#include "core/kernels/extrude.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { SETTING_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] = {"mode",
                      NM_MENU,
                      NM_OPTIONS([NM_POINT] = "VERTICES", [NM_EDGE] = "EDGES", [NM_FACE] = "FACES"),
                      {.i = NM_FACE}},
};

enum { IN_MESH, IN_SELECTION, IN_OFFSET, IN_OFFSET_SCALE, IN_INDIVIDUAL };
static const nm_socket inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_OFFSET] = {"Offset", NM_VECTOR, .implicit = NM_IMPLICIT_NORMAL, .field = true},
    [IN_OFFSET_SCALE] = {"Offset Scale", NM_FLOAT, {.f = 1}, .field = true},
    [IN_INDIVIDUAL] = {"Individual", NM_BOOL, {.i = true}, .when = "mode=FACES"},
};

enum { OUT_MESH, OUT_TOP, OUT_SIDE };
static const nm_socket outputs[] = {
    [OUT_MESH] = {"Mesh", NM_GEOMETRY},
    [OUT_TOP] = {"Top", NM_BOOL},
    [OUT_SIDE] = {"Side", NM_BOOL},
};

typedef struct extrusion {
    nm_call *call;
    nm_domain domain;
    const nm_name *top, *side; // NULL where unwanted
} extrusion;

// Stores an attribute that is true for the elements of a mask, moved up by `first`.
static bool store_flags(nm_ctx *ctx, nm_mesh *mesh, const nm_name *name, nm_domain domain, int first, nm_mask mask) {
    if (!name)
        return true;
    NM_AUTO bool *flags = NM_NEW_ZEROED(ctx, bool, mesh->size[domain]);
    return flags && nm_copy_masked(ctx, flags + first, NM_BOOL, (nm_column){&(bool){true}}, &mask) &&
           nm_attribute_put(ctx, mesh, name, domain, NM_BOOL, NM_TAKE(flags));
}

static bool store_outputs(const extrusion *job, nm_mesh *extruded, const nm_mesh *mesh, const nm_mask *selection) {
    nm_ctx *ctx = job->call->ctx;
    nm_domain top = job->domain, side = top == NM_POINT ? NM_EDGE : NM_FACE;
    nm_mask sides = {NULL, extruded->size[side] - mesh->size[side]}, copies = {NULL, selection->count};
    NM_TRY(store_flags(ctx, extruded, job->side, side, mesh->size[side], sides));
    return top == NM_FACE ? store_flags(ctx, extruded, job->top, top, 0, *selection)
                          : store_flags(ctx, extruded, job->top, top, extruded->size[top] - copies.count, copies);
}

static nm_mesh *extruded_by(const extrusion *job, const nm_mesh *mesh, const nm_mask *selection, nm_displacement by) {
    nm_ctx *ctx = job->call->ctx;
    if (job->domain == NM_POINT)
        return nm_extrude_verts(ctx, mesh, selection, by);
    if (job->domain == NM_EDGE)
        return nm_extrude_edges(ctx, mesh, selection, by);
    return (nm_in_bool(job->call, IN_INDIVIDUAL) ? nm_extrude_faces : nm_extrude_regions)(ctx, mesh, selection, by);
}

// Adding a zero of either sign leaves it as it is, and no normal near it overflows.
static bool is_ordinary(float coordinate) {
    return fabsf(coordinate) < 1e12f && (coordinate != 0 || !signbit(coordinate));
}

// Extruding in place, to move the top afterwards, is common. It needs no normals where they change no bit of the
// result.
static bool stays_in_place(const extrusion *job, const nm_mesh *mesh, const nm_mask *selection) {
    const nm_field *offset = nm_in(job->call, IN_OFFSET)->field;
    const nm_value *scale = nm_in(job->call, IN_OFFSET_SCALE);
    NM_TRY(!scale->field && scale->as.f == 0 && offset && offset->is_source && offset->source.read == nm_read_normals &&
           !nm_attribute_find(mesh, "custom_normal"));
    for (int i = 0; i < selection->count; i++) {
        NM_TRY(nm_poll_at(job->call->ctx, i));
        int32_t element = nm_mask_at(selection, i);
        nm_vert_list verts =
            job->domain == NM_POINT ? (nm_vert_list){&element, 1} : nm_verts_of(mesh, job->domain, element);
        for (int k = 0; k < verts.count; k++) {
            nm_float3 at = nm_positions(mesh)[verts.at[k]];
            NM_TRY(is_ordinary(at.x) && is_ordinary(at.y) && is_ordinary(at.z));
        }
    }
    return true;
}

static bool extrude(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const extrusion *job = data;
    const nm_mesh *mesh = nm_part(geometry, NM_MESH);
    if (!mesh)
        return true;
    nm_scope scope = nm_scope_of(mesh, job->domain);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(ctx, &selection, &scope, nm_in(job->call, IN_SELECTION)));
    if (selection.count == 0)
        return true;

    NM_AUTO_COLUMN offset = {0};
    NM_AUTO_COLUMN scale = {0};
    const nm_value nowhere = nm_value_default(NM_VECTOR);
    const nm_value *values[] = {stays_in_place(job, mesh, &selection) ? &nowhere : nm_in(job->call, IN_OFFSET),
                                nm_in(job->call, IN_OFFSET_SCALE)};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&offset, &scale}, &scope, &selection, values, NM_COUNT_OF(values)));
    NM_AUTO nm_mesh *extruded = extruded_by(job, mesh, &selection, (nm_displacement){offset, scale});
    NM_TRY(extruded && store_outputs(job, extruded, mesh, &selection));
    nm_part_set(geometry, NM_MESH, NM_TAKE(extruded));
    return true;
}

static bool run(nm_call *call) {
    extrusion job = {call, nm_setting_int(call, SETTING_MODE)};
    job.top = nm_out_attribute(call, OUT_TOP);
    job.side = nm_out_attribute(call, OUT_SIDE);
    nm_warn_unsupported(call, nm_in_geometry(call, IN_MESH), NM_MESH_PART);
    NM_AUTO nm_geometry *geometry = nm_take_geometry(call, IN_MESH);
    NM_TRY(geometry && nm_geometry_edit_nested(call->ctx, geometry, extrude, &job));
    return nm_out_geometry(call, OUT_MESH, NM_TAKE(geometry));
}

NM_NODE(GeometryNodeExtrudeMesh, .label = "Extrude Mesh",
        .description = "Pulls vertices, edges or faces out of a mesh, joined to where they were.",
        .difference = "In regions with over about 512 new side edges, Blender gives those edges the attribute values "
                      "of others; ours are the means that it gives on smaller meshes.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
