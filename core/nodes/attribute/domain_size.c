#include "core/nodes/node.h"

enum { COMPONENT };
enum { GREASE_PENCIL = NM_KIND_COUNT };
static const nm_setting settings[] = {
    [COMPONENT] = {"component", NM_MENU,
                   NM_OPTIONS([NM_MESH] = "MESH", [NM_POINTS] = "POINTCLOUD", [NM_CURVES] = "CURVE",
                              [NM_INSTANCES] = "INSTANCES", [GREASE_PENCIL] = "GREASEPENCIL")},
};

static const nm_socket inputs[] = {{"Geometry", NM_GEOMETRY}};
static const nm_socket outputs[] = {
    [NM_POINT] = {"Point Count", NM_INT, .when = "component=MESH|POINTCLOUD|CURVE"},
    [NM_EDGE] = {"Edge Count", NM_INT, .when = "component=MESH"},
    [NM_FACE] = {"Face Count", NM_INT, .when = "component=MESH"},
    [NM_CORNER] = {"Face Corner Count", NM_INT, .when = "component=MESH"},
    [NM_CURVE] = {"Spline Count", NM_INT, .when = "component=CURVE"},
    [NM_INSTANCE] = {"Instance Count", NM_INT, .when = "component=INSTANCES"},
    [NM_LAYER] = {"Layer Count", NM_INT, .when = "component=GREASEPENCIL"},
};

static bool run(nm_call *call) {
    int kind = nm_setting_int(call, COMPONENT);
    const nm_component *component = kind == GREASE_PENCIL ? NULL : nm_part(nm_in_geometry(call, 0), kind);
    for (nm_domain domain = 0; component && domain < NM_DOMAIN_COUNT; domain++) {
        if (nm_has_domain(component->kind, domain))
            nm_out(call, domain, NM_VALUE(NM_INT, i, component->size[domain]));
    }
    return true;
}

NM_NODE(GeometryNodeAttributeDomainSize, .label = "Domain Size",
        .description = "Counts the elements of one kind of component.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
