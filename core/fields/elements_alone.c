// One element cut out of its component, as a geometry of its own.
#include "core/fields/elements_layout.h"
#include "core/geometry/curves.h"
#include "core/geometry/domains.h"

// A lone vertex or edge has fewer domains than its mesh. This is the one that takes over an attribute.
static nm_domain surviving_domain(nm_domain attribute, nm_domain element) {
    return element == NM_EDGE && (attribute == NM_EDGE || attribute == NM_FACE) ? NM_EDGE : NM_POINT;
}

const nm_component *nm_element_source(nm_ctx *ctx, const nm_component *component, nm_domain domain) {
    if (component->kind != NM_MESH || (domain != NM_POINT && domain != NM_EDGE))
        return nm_retain(component);
    NM_AUTO nm_mesh *source = nm_component_copy(ctx, component);
    NM_TRY(source);
    NM_EACH_ATTRIBUTE (attribute, component) {
        nm_domain to = surviving_domain(attribute->domain, domain);
        if (to == attribute->domain || nm_builtin_find(NM_MESH, attribute->name->text))
            continue;
        const void *data = nm_adapt_domain(ctx, component, attribute->type, attribute->data, attribute->domain, to);
        NM_TRY(nm_attribute_put(ctx, source, attribute->name, to, attribute->type, data));
    }
    return NM_TAKE(source);
}

static bool carry(nm_ctx *ctx, nm_component *element, const nm_component *source, nm_domain domain,
                  const int32_t *indices) {
    return nm_attributes_gather(ctx, element, domain, source, domain, indices, NULL);
}

// The corners of a face, or the points of a curve.
static bool carry_members(nm_ctx *ctx, nm_component *element, const nm_component *source, nm_domain domain, int group) {
    NM_AUTO int32_t *members = NM_NEW(ctx, int32_t, element->size[domain]);
    NM_TRY(members);
    for (int i = 0; i < element->size[domain]; i++)
        members[i] = source->offsets[group] + i;
    return carry(ctx, element, source, domain, members);
}

static int member_count(const nm_component *source, int group) {
    return source->offsets[group + 1] - source->offsets[group];
}

static nm_component *lone_point(nm_ctx *ctx, const nm_component *source, int32_t point) {
    NM_AUTO nm_component *element = source->kind == NM_MESH ? nm_mesh_new(ctx, 1, 0, 0, 0) : nm_points_new(ctx, 1);
    NM_TRY(element && carry(ctx, element, source, NM_POINT, &point));
    return NM_TAKE(element);
}

static nm_mesh *lone_edge(nm_ctx *ctx, const nm_mesh *source, int32_t edge) {
    NM_AUTO nm_mesh *element = nm_mesh_new(ctx, 2, 1, 0, 0);
    nm_topology topology;
    NM_TRY(element && nm_topology_edit(ctx, &topology, element));
    topology.edges[0] = (nm_int2){0, 1};
    const int32_t ends[] = {source->edges[edge].x, source->edges[edge].y};
    NM_TRY(carry(ctx, element, source, NM_POINT, ends) && carry(ctx, element, source, NM_EDGE, &edge));
    return NM_TAKE(element);
}

static nm_mesh *lone_face(nm_ctx *ctx, const nm_mesh *source, int32_t face) {
    int size = member_count(source, face), first = source->offsets[face];
    NM_AUTO nm_mesh *element = nm_mesh_new(ctx, size, size, 1, size);
    nm_topology topology;
    NM_TRY(element && nm_topology_edit(ctx, &topology, element));
    for (int i = 0; i < size; i++) {
        topology.edges[i] = (nm_int2){i, i + 1 < size ? i + 1 : 0};
        topology.corner_verts[i] = topology.corner_edges[i] = i;
    }
    NM_TRY(carry(ctx, element, source, NM_POINT, source->corner_verts + first) &&
           carry(ctx, element, source, NM_EDGE, source->corner_edges + first) &&
           carry(ctx, element, source, NM_FACE, &face) && carry_members(ctx, element, source, NM_CORNER, face));
    return NM_TAKE(element);
}

static nm_curves *lone_curve_point(nm_ctx *ctx, const nm_curves *source, int32_t point) {
    int32_t curve = nm_group_containing(source->offsets, source->size[NM_CURVE], point);
    NM_AUTO nm_curves *element = nm_poly_curves_new(ctx, 1, 1); // as in Blender, where the source states no types
    NM_TRY(element && carry(ctx, element, source, NM_POINT, &point) && carry(ctx, element, source, NM_CURVE, &curve));
    return NM_TAKE(element);
}

static nm_curves *lone_curve(nm_ctx *ctx, const nm_curves *source, int32_t curve) {
    NM_AUTO nm_curves *element = nm_curves_new(ctx, member_count(source, curve), 1);
    NM_TRY(element && carry_members(ctx, element, source, NM_POINT, curve) &&
           carry(ctx, element, source, NM_CURVE, &curve) && nm_curves_gather_knots(ctx, element, source, &curve));
    return NM_TAKE(element);
}

static const nm_geometry *reference_of(const nm_instances *instances, int instance) {
    return instances->references[instances->reference_index[instance]];
}

static nm_instances *lone_instance(nm_ctx *ctx, const nm_instances *source, int32_t instance) {
    NM_AUTO nm_instances *element = nm_instances_new(ctx, 1);
    nm_topology topology;
    NM_TRY(element && nm_topology_edit(ctx, &topology, element));
    topology.reference_index[0] = 0;
    NM_TRY(nm_reference_append(ctx, element, reference_of(source, instance)) >= 0 &&
           carry(ctx, element, source, NM_INSTANCE, &instance));
    return NM_TAKE(element);
}

static nm_component *cut_out(nm_ctx *ctx, const nm_component *source, nm_domain domain, int32_t index) {
    switch (domain) {
    case NM_POINT:
        return (source->kind == NM_CURVES ? lone_curve_point : lone_point)(ctx, source, index);
    case NM_EDGE:
        return lone_edge(ctx, source, index);
    case NM_FACE:
        return lone_face(ctx, source, index);
    case NM_CURVE:
        return lone_curve(ctx, source, index);
    default:
        return lone_instance(ctx, source, index);
    }
}

const nm_geometry *nm_elements_geometry(nm_ctx *ctx, const nm_elements *elements, int iteration) {
    nm_element element = nm_element_at(elements, iteration);
    const nm_component *source = elements->runs[element.kind].source;
    if (elements->instance_iterations)
        return nm_retain(reference_of(source, element.index));
    if (elements->domain == NM_CORNER)
        return nm_geometry_new(ctx);
    NM_AUTO nm_component *alone = cut_out(ctx, source, elements->domain, element.index);
    NM_TRY(alone && nm_component_inherit(ctx, alone, source));
    return nm_geometry_of(ctx, NM_TAKE(alone));
}
