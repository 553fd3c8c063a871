// The nodes that look for a material in the slots.
#include "core/geometry/domains.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

static const nm_socket selection_inputs[] = {{"Material", NM_MATERIAL}};
static const nm_socket selection_outputs[] = {{"Selection", NM_BOOL}};

static bool read_selection(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_component *component = scope->component;
    if (component->kind != NM_MESH && component->kind != NM_CURVES)
        return true;
    nm_domain domain = component->kind == NM_MESH ? NM_FACE : NM_CURVE;
    const int32_t *slots = nm_attribute_data(component, "material_index", domain, NM_INT);
    NM_AUTO bool *has_material = NM_NEW(ctx, bool, component->material_count);
    NM_AUTO bool *selected = NM_NEW(ctx, bool, component->size[domain]);
    NM_TRY(has_material && selected);
    bool is_in_a_slot = false;
    for (int slot = 0; slot < component->material_count; slot++)
        is_in_a_slot |= has_material[slot] = nm_material_equal(component->materials[slot], source->data);
    if (!is_in_a_slot) // a constant, which Separate Geometry tells from an array of the same values
        return true;
    for (int i = 0; i < component->size[domain]; i++) {
        int slot = slots ? slots[i] : 0;
        selected[i] = slot >= 0 && slot < component->material_count && has_material[slot];
    }
    *out = (nm_column){nm_adapt_domain(ctx, component, NM_BOOL, selected, domain, scope->domain), 1};
    return out->data != NULL;
}

static bool give_selection(nm_call *call) {
    return nm_field_from_source(call->ctx, call->outputs,
                                &(nm_source){read_selection, NM_BOOL, .data = nm_in_block(call, 0)});
}

NM_NODE(GeometryNodeMaterialSelection, .label = "Material Selection",
        .description = "Selects the faces or curves that have a material.", .inputs = NM_LIST(selection_inputs),
        .outputs = NM_LIST(selection_outputs), .run = give_selection, .foldable = true);

enum { IN_GEOMETRY, IN_OLD, IN_NEW };
static const nm_socket replace_inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_OLD] = {"Old", NM_MATERIAL},
    [IN_NEW] = {"New", NM_MATERIAL},
};
static const nm_socket replace_outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool replace_in_slots(nm_call *call, nm_component *component, void *data) {
    (void)data;
    for (int slot = 0; slot < component->material_count; slot++) {
        if (!nm_material_equal(component->materials[slot], nm_in_block(call, IN_OLD)))
            continue;
        nm_release(component->materials[slot]);
        component->materials[slot] = nm_retain(nm_in_block(call, IN_NEW));
    }
    return true;
}

static bool replace(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_GEOMETRY), NM_MESH_PART);
    return nm_edit_nested_parts(call, NM_MESH_PART, replace_in_slots, NULL);
}

NM_NODE(GeometryNodeReplaceMaterial, .label = "Replace Material",
        .description = "Puts one material in the slots that hold another.", .inputs = NM_LIST(replace_inputs),
        .outputs = NM_LIST(replace_outputs), .run = replace);
