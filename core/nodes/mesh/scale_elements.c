#include "core/kernels/scale_elements.h"

#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { SETTING_DOMAIN };
static const nm_setting settings[] = {
    [SETTING_DOMAIN] = {"domain", NM_MENU, NM_OPTIONS([NM_EDGE] = "EDGE", [NM_FACE] = "FACE"), {.i = NM_FACE}},
};

enum { MODE_UNIFORM, MODE_SINGLE_AXIS };

enum { IN_GEOMETRY, IN_SELECTION, IN_SCALE, IN_CENTER, IN_SCALE_MODE, IN_AXIS };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_SCALE] = {"Scale", NM_FLOAT, {.f = 1}, .field = true},
    [IN_CENTER] = {"Center", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .field = true},
    [IN_SCALE_MODE] = {"Scale Mode", NM_MENU,
                       .options = NM_OPTIONS([MODE_UNIFORM] = "Uniform", [MODE_SINGLE_AXIS] = "Single Axis")},
    [IN_AXIS] = {"Axis", NM_VECTOR, {.vector = {1, 0, 0}}, .field = true},
};
static const nm_socket outputs[] = {{"Geometry", NM_GEOMETRY}};

static bool scale(nm_call *call, nm_mesh *mesh, void *domain) {
    nm_scope scope = nm_scope_of(mesh, *(const nm_domain *)domain);
    int mode = nm_in_menu(call, IN_SCALE_MODE);
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    if (selection.count == 0 || mode < 0)
        return true;
    NM_AUTO_COLUMN scales = {0};
    NM_AUTO_COLUMN centers = {0};
    NM_AUTO_COLUMN axes = {0};
    const nm_value *values[] = {nm_in(call, IN_SCALE), nm_in(call, IN_CENTER), nm_in(call, IN_AXIS)};
    NM_TRY(nm_evaluate_columns(call->ctx, (nm_column *[]){&scales, &centers, &axes}, &scope, &selection, values,
                               mode == MODE_SINGLE_AXIS ? 3 : 2));
    return nm_scale_elements(call->ctx, mesh, scope.domain, &selection, (nm_element_scaling){scales, centers, axes});
}

static bool run(nm_call *call) {
    nm_warn_unsupported(call, nm_in_geometry(call, IN_GEOMETRY), NM_MESH_PART);
    return nm_edit_nested_parts(call, NM_MESH_PART, scale, &(nm_domain){nm_setting_int(call, SETTING_DOMAIN)});
}

NM_NODE(GeometryNodeScaleElements, .label = "Scale Elements",
        .description = "Scales each connected group of selected faces or edges about its centre.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
