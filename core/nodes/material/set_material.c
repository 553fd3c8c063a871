#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { IN_GEOMETRY, IN_SELECTION, IN_MATERIAL };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_MATERIAL] = {"Material", NM_MATERIAL},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool set_on_faces(nm_call *call, nm_mesh *mesh) {
    nm_ctx *ctx = call->ctx;
    nm_scope faces = nm_scope_of(mesh, NM_FACE);
    if (faces.size == 0)
        return nm_warn(call, NM_SEVERITY_INFO, "The mesh has no faces to give a material");
    NM_AUTO_MASK mask = {0};
    NM_TRY(nm_evaluate_selection(ctx, &mask, &faces, nm_in(call, IN_SELECTION)));
    // The other faces point at the first slot, and must not get the material through it.
    if (mask.count < faces.size && mesh->material_count == 0)
        NM_TRY(nm_material_append(ctx, mesh, NULL));
    int32_t slot = nm_material_slot(ctx, mesh, nm_in_block(call, IN_MATERIAL));
    NM_TRY(slot >= 0);
    int32_t *slots = nm_attribute_edit(ctx, mesh, "material_index", NM_FACE, NM_INT);
    NM_TRY(slots && nm_copy_masked(ctx, slots, NM_INT, (nm_column){&slot, 0}, &mask));
    return mask.count < faces.size || nm_attribute_mark_single(ctx, mesh, "material_index");
}

static bool set_first_slot(nm_call *call, nm_component *component) {
    if (nm_in(call, IN_SELECTION)->field)
        nm_warn(call, NM_SEVERITY_INFO, "Curves and point clouds take one material, so the selection is ignored");
    if (component->material_count == 0)
        NM_TRY(nm_material_append(call->ctx, component, NULL));
    nm_release(component->materials[0]);
    component->materials[0] = nm_retain(nm_in_block(call, IN_MATERIAL));
    return true;
}

static bool set_material(nm_call *call, nm_component *component, void *data) {
    (void)data;
    return component->kind == NM_MESH ? set_on_faces(call, component) : set_first_slot(call, component);
}

static bool run(nm_call *call) {
    return nm_edit_nested_parts(call, NM_REAL_PARTS, set_material, NULL);
}

NM_NODE(GeometryNodeSetMaterial, .label = "Set Material",
        .description = "Gives a material to faces, or to all of the curves or points.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
