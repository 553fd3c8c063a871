#include "core/geometry/component.h"
#include "core/base/piles.h"

#include "core/base/limits.h"
#include "core/geometry/derived.h"
#include "core/geometry/geometry.h"
#include "core/geometry/memo.h"

_Static_assert((int)NM_MAX_NESTING == NM_MOST_INSTANCE_DEPTH, "the table of limits states how deep instances nest");

static void destroy(void *block) {
    nm_component *component = block;
    for (int i = 0; i < component->attribute_count; i++) {
        nm_release(component->attributes[i].name);
        nm_release(component->attributes[i].data);
        nm_release(component->attributes[i].single);
    }
    for (int i = 0; i < component->material_count; i++)
        nm_release(component->materials[i]);
    if (component->references)
        nm_release_pile((void *)component->references, component->reference_count, sizeof(void *), NULL);
    const void *blocks[] = {component->attributes,     component->materials,    component->offsets,
                            component->edges,          component->corner_verts, component->corner_edges,
                            component->active_uv,      component->active_color, component->custom_knots,
                            component->reference_index};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
    nm_derived_drop(component, NM_ON_TOPOLOGY);
}

static nm_component *component_new(nm_ctx *ctx, nm_kind kind, int64_t count) {
    bool instances = kind == NM_INSTANCES;
    NM_TRY(nm_check_elements(ctx, count, instances ? "instances" : "points"));
    NM_AUTO nm_component *component = nm_alloc_object(ctx, sizeof *component, destroy);
    NM_TRY(component);
    nm_domain domain = instances ? NM_INSTANCE : NM_POINT;
    nm_type type = instances ? NM_MATRIX : NM_VECTOR;
    component->kind = kind;
    component->size[domain] = (int)count;
    NM_TRY(nm_attribute_set(ctx, component, instances ? "instance_transform" : "position", domain, type,
                            nm_alloc(ctx, count, nm_type_size(type))));
    return NM_TAKE(component);
}

static const int32_t *offsets_new(nm_ctx *ctx, int64_t count, int64_t total) {
    int32_t *offsets = NM_NEW(ctx, int32_t, count + 1);
    NM_TRY(offsets);
    offsets[count] = (int32_t)total;
    offsets[0] = 0;
    return offsets;
}

nm_mesh *nm_mesh_new(nm_ctx *ctx, int64_t verts, int64_t edges, int64_t faces, int64_t corners) {
    NM_TRY(nm_check_elements(ctx, verts, "vertices") && nm_check_elements(ctx, edges, "edges") &&
           nm_check_elements(ctx, faces, "faces") && nm_check_elements(ctx, corners, "face corners"));
    NM_AUTO nm_mesh *mesh = component_new(ctx, NM_MESH, verts);
    NM_TRY(mesh);
    mesh->size[NM_EDGE] = (int)edges;
    mesh->size[NM_FACE] = (int)faces;
    mesh->size[NM_CORNER] = (int)corners;
    mesh->edges = NM_NEW(ctx, nm_int2, edges);
    mesh->offsets = offsets_new(ctx, faces, corners);
    mesh->corner_verts = NM_NEW(ctx, int32_t, corners);
    mesh->corner_edges = NM_NEW(ctx, int32_t, corners);
    NM_TRY(!nm_failed(ctx));
    return NM_TAKE(mesh);
}

nm_curves *nm_curves_new(nm_ctx *ctx, int64_t points, int64_t curves) {
    NM_TRY(nm_check_elements(ctx, curves, "curves"));
    NM_AUTO nm_curves *component = component_new(ctx, NM_CURVES, points);
    NM_TRY(component);
    component->size[NM_CURVE] = (int)curves;
    component->offsets = offsets_new(ctx, curves, points);
    NM_TRY(component->offsets);
    return NM_TAKE(component);
}

nm_points *nm_points_new(nm_ctx *ctx, int64_t points) {
    return component_new(ctx, NM_POINTS, points);
}

nm_instances *nm_instances_new(nm_ctx *ctx, int64_t instances) {
    NM_AUTO nm_instances *component = component_new(ctx, NM_INSTANCES, instances);
    NM_TRY(component);
    component->nesting = 1;
    component->reference_index = NM_NEW(ctx, int32_t, instances);
    NM_TRY(component->reference_index);
    return NM_TAKE(component);
}

nm_component *nm_component_copy(nm_ctx *ctx, const nm_component *component) {
    NM_AUTO nm_component *copy = nm_alloc_object(ctx, sizeof *copy, destroy);
    NM_TRY(copy && NM_RESERVE(ctx, copy->attributes, component->attribute_count + 1));
    copy->kind = component->kind;
    for (int domain = 0; domain < NM_DOMAIN_COUNT; domain++)
        copy->size[domain] = component->size[domain];
    NM_EACH_ATTRIBUTE (attribute, component) {
        copy->attributes[copy->attribute_count++] =
            (nm_attribute){nm_retain(attribute->name), nm_retain(attribute->data), attribute->domain, attribute->type,
                           nm_retain(attribute->single)};
    }
    copy->offsets = nm_retain(component->offsets);
    copy->edges = nm_retain(component->edges);
    copy->corner_verts = nm_retain(component->corner_verts);
    copy->corner_edges = nm_retain(component->corner_edges);
    copy->custom_knots = nm_retain(component->custom_knots);
    copy->reference_index = nm_retain(component->reference_index);
    copy->nesting = component->nesting;
    NM_TRY(nm_component_inherit(ctx, copy, component));
    for (int i = 0; i < component->reference_count; i++)
        NM_TRY(nm_reference_append(ctx, copy, component->references[i]) >= 0);
    NM_TRY(nm_memo_prepare(ctx, component) && nm_derived_share(ctx, copy, component));
    return NM_TAKE(copy);
}

bool nm_has_domain(nm_kind kind, nm_domain domain) {
    static const unsigned domains[NM_KIND_COUNT] = {
        [NM_MESH] = 1U << NM_POINT | 1U << NM_EDGE | 1U << NM_FACE | 1U << NM_CORNER,
        [NM_POINTS] = 1U << NM_POINT,
        [NM_CURVES] = 1U << NM_POINT | 1U << NM_CURVE,
        [NM_INSTANCES] = 1U << NM_INSTANCE,
    };
    return domains[kind] >> domain & 1;
}

bool nm_component_is_empty(const nm_component *component) {
    return !component || (component->size[NM_POINT] == 0 && component->size[NM_INSTANCE] == 0);
}

static void *first_attribute_edit(nm_ctx *ctx, nm_component *component) {
    nm_derived_drop(component, NM_ON_POSITIONS);
    return nm_unshare(ctx, &component->attributes[0].data);
}

nm_float3 *nm_positions_edit(nm_ctx *ctx, nm_component *component) {
    return first_attribute_edit(ctx, component);
}

nm_mat4 *nm_transforms_edit(nm_ctx *ctx, nm_instances *instances) {
    return first_attribute_edit(ctx, instances);
}

static void *unshare_if_present(nm_ctx *ctx, void *pointer) {
    return *(void **)pointer ? nm_unshare(ctx, pointer) : NULL;
}

bool nm_topology_edit(nm_ctx *ctx, nm_topology *out, nm_component *component) {
    nm_derived_drop(component, NM_ON_TOPOLOGY);
    *out = (nm_topology){
        .offsets = unshare_if_present(ctx, &component->offsets),
        .edges = unshare_if_present(ctx, &component->edges),
        .corner_verts = unshare_if_present(ctx, &component->corner_verts),
        .corner_edges = unshare_if_present(ctx, &component->corner_edges),
        .reference_index = unshare_if_present(ctx, &component->reference_index),
    };
    return !nm_failed(ctx);
}

void nm_topology_replace(nm_component *component, void *member, const void *array) {
    nm_derived_drop(component, NM_ON_TOPOLOGY);
    nm_release(*(const void **)member);
    *(const void **)member = array;
}

bool nm_material_append(nm_ctx *ctx, nm_component *component, const nm_material *material) {
    NM_TRY(NM_RESERVE(ctx, component->materials, component->material_count + 1));
    component->materials[component->material_count++] = nm_retain(material);
    return true;
}

int nm_material_slot(nm_ctx *ctx, nm_component *component, const nm_material *material) {
    for (int slot = 0; slot < component->material_count; slot++) {
        if (nm_material_equal(component->materials[slot], material))
            return slot;
    }
    return nm_material_append(ctx, component, material) ? component->material_count - 1 : -1;
}

bool nm_component_inherit(nm_ctx *ctx, nm_component *component, const nm_component *source) {
    for (int slot = 0; slot < source->material_count; slot++)
        NM_TRY(nm_material_append(ctx, component, source->materials[slot]));
    if (!component->active_uv)
        component->active_uv = nm_retain(source->active_uv);
    if (!component->active_color)
        component->active_color = nm_retain(source->active_color);
    return true;
}

bool nm_instances_enclose(nm_ctx *ctx, nm_instances *instances, const nm_geometry *reference) {
    const nm_instances *inner = reference->parts[NM_INSTANCES];
    int nesting = inner ? inner->nesting + 1 : 1;
    if (nesting > 1 && !nm_allows(ctx, NM_LIMIT_INSTANCE_DEPTH, nesting))
        return nm_refuse(ctx, NM_LIMIT_INSTANCE_DEPTH, "Instances nest too deep.");
    instances->nesting = NM_MAX(instances->nesting, nesting);
    return true;
}

int nm_reference_append(nm_ctx *ctx, nm_instances *instances, const nm_geometry *geometry) {
    if (!nm_instances_enclose(ctx, instances, geometry) ||
        !NM_RESERVE(ctx, instances->references, instances->reference_count + 1))
        return -1;
    nm_derived_drop(instances, NM_ON_TOPOLOGY);
    instances->references[instances->reference_count] = nm_retain(geometry);
    return instances->reference_count++;
}
