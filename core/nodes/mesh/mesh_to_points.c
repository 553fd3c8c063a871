#include "core/geometry/domains.h"
#include "core/nodes/node.h"
#include "core/nodes/parts.h"

enum { SETTING_MODE };
static const nm_setting settings[] = {
    [SETTING_MODE] =
        {"mode", NM_MENU,
         NM_OPTIONS([NM_POINT] = "VERTICES", [NM_EDGE] = "EDGES", [NM_FACE] = "FACES", [NM_CORNER] = "CORNERS")},
};

enum { IN_MESH, IN_SELECTION, IN_POSITION, IN_RADIUS };
static const nm_socket inputs[] = {
    [IN_MESH] = {"Mesh", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_POSITION] = {"Position", NM_VECTOR, .implicit = NM_IMPLICIT_POSITION, .field = true},
    [IN_RADIUS] = {"Radius", NM_FLOAT, {.f = 0.05f}, .field = true},
};
static const nm_socket outputs[] = {{"Points", NM_GEOMETRY}};

// The selected elements of a column on the scope, shared with it where they are all of them.
static const void *selected(nm_ctx *ctx, nm_type type, nm_column column, const nm_mask *selection) {
    return column.step && selection->indices
               ? nm_array_gathered(ctx, type, column.data, selection->indices, selection->count)
               : nm_column_array(ctx, type, column, selection->count);
}

static bool carry_attributes(nm_ctx *ctx, nm_points *points, const nm_scope *scope, const nm_mask *selection) {
    NM_EACH_ATTRIBUTE (attribute, scope->component) {
        const char *name = attribute->name->text;
        if (scope->component->size[attribute->domain] == 0 || nm_builtin_find(NM_MESH, name) ||
            nm_builtin_find(NM_POINTS, name))
            continue;
        nm_type type = attribute->type;
        NM_AUTO const void *values =
            nm_adapt_domain(ctx, scope->component, type, attribute->data, attribute->domain, scope->domain);
        NM_TRY(values && nm_attribute_put(ctx, points, attribute->name, NM_POINT, type,
                                          selected(ctx, type, (nm_column){values, 1}, selection)));
    }
    return true;
}

static bool raise_negative_radii(nm_ctx *ctx, nm_points *points) {
    const float *radii = nm_attribute_data(points, "radius", NM_POINT, NM_FLOAT);
    int count = points->size[NM_POINT], first = 0;
    while (first < count && radii[first] >= 0)
        first++;
    if (first == count)
        return true;
    float *raised = nm_attribute_edit(ctx, points, "radius", NM_POINT, NM_FLOAT);
    NM_TRY(raised);
    for (int i = first; i < count; i++)
        raised[i] = NM_MAX(0.0f, raised[i]);
    return true;
}

static nm_points *points_of(nm_call *call, const nm_mesh *mesh) {
    nm_ctx *ctx = call->ctx;
    nm_scope scope = nm_scope_of(mesh, nm_setting_int(call, SETTING_MODE));
    NM_AUTO_MASK selection = {0};
    NM_TRY(nm_evaluate_selection(ctx, &selection, &scope, nm_in(call, IN_SELECTION)));
    NM_AUTO nm_points *points = nm_points_new(ctx, selection.count);
    if (!points || selection.count == 0)
        return NM_TAKE(points);

    NM_AUTO_COLUMN position = {0};
    NM_AUTO_COLUMN radius = {0};
    const nm_value *values[] = {nm_in(call, IN_POSITION), nm_in(call, IN_RADIUS)};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&position, &radius}, &scope, &selection, values, 2));
    NM_TRY(nm_attribute_set(ctx, points, "position", NM_POINT, NM_VECTOR,
                            selected(ctx, NM_VECTOR, position, &selection)) &&
           nm_attribute_set(ctx, points, "radius", NM_POINT, NM_FLOAT, selected(ctx, NM_FLOAT, radius, &selection)));
    NM_TRY(raise_negative_radii(ctx, points) && carry_attributes(ctx, points, &scope, &selection));
    return NM_TAKE(points);
}

static bool run(nm_call *call) {
    return nm_convert_parts(call, NM_MESH, NM_NO_PARTS, points_of);
}

NM_NODE(GeometryNodeMeshToPoints, .label = "Mesh to Points",
        .description = "Makes a point for each vertex, edge, face or corner of a mesh.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
