// What iterations generate: the attributes that it gets from its element, the fields captured on it, and its joining.
#include "core/base/map.h"
#include "core/fields/bundle.h"
#include "core/fields/elements_layout.h"
#include "core/fields/evaluate.h"
#include "core/geometry/domains.h"
#include "core/kernels/join.h"

static const nm_domain heir_domains[NM_KIND_COUNT] = {
    [NM_MESH] = NM_POINT, [NM_POINTS] = NM_POINT, [NM_CURVES] = NM_CURVE, [NM_INSTANCES] = NM_INSTANCE};

// A built-in attribute goes only where it is built in too, and nothing is converted to fit one.
static unsigned heirs_of(const nm_attribute *attribute, nm_kind source) {
    const char *name = attribute->name->text;
    unsigned heirs = 0;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_builtin *builtin = nm_builtin_find(kind, name);
        if (builtin ? builtin->domain == heir_domains[kind] && builtin->type == attribute->type
                    : !nm_builtin_find(source, name))
            heirs |= 1U << kind;
    }
    return heirs;
}

bool nm_collect_heirlooms(nm_ctx *ctx, nm_element_run *run, const nm_component *component, nm_domain domain) {
    NM_EACH_ATTRIBUTE (attribute, component) {
        unsigned heirs = attribute == component->attributes ? 0 : heirs_of(attribute, component->kind);
        if (!heirs)
            continue;
        NM_TRY(NM_RESERVE(ctx, run->heirlooms, run->heirloom_count + 1));
        const void *data = nm_retain(nm_attribute_data(run->source, attribute->name->text, domain, attribute->type));
        if (!data)
            NM_TRY(data = nm_adapt_domain(ctx, component, attribute->type, attribute->data, attribute->domain, domain));
        run->heirlooms[run->heirloom_count++] = (nm_heirloom){nm_retain(attribute->name), data, attribute->type, heirs};
    }
    return true;
}

static bool lacks(const nm_geometry *generated, nm_kind kind, const nm_heirloom *heirloom) {
    return heirloom->heirs >> kind & 1 && nm_part(generated, kind) &&
           atomic_load_explicit(&heirloom->name->readers, memory_order_relaxed) > 0 &&
           !nm_attribute_find(generated->parts[kind], heirloom->name->text);
}

bool nm_elements_inherit(nm_ctx *ctx, nm_geometry **generated, const nm_elements *elements, int iteration) {
    nm_element element = nm_element_at(elements, iteration);
    const nm_element_run *run = &elements->runs[element.kind];
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        nm_component *heir = NULL;
        for (int i = 0; i < run->heirloom_count; i++) {
            const nm_heirloom *heirloom = &run->heirlooms[i];
            if (!lacks(*generated, kind, heirloom))
                continue;
            if (!heir)
                NM_TRY(nm_geometry_edit(ctx, generated) && (heir = nm_part_edit(ctx, *generated, kind)));
            const char *value = (const char *)heirloom->data + (size_t)element.index * nm_type_size(heirloom->type);
            const void *array = nm_array_filled(ctx, heirloom->type, value, heir->size[heir_domains[kind]]);
            NM_TRY(nm_attribute_adopt(ctx, heir, heirloom->name, heir_domains[kind], heirloom->type, array));
        }
    }
    return true;
}

typedef struct capturing {
    nm_domain domain;
    const nm_name *name;
    const nm_value *value;
} capturing;

static bool capture_on_own_parts(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    const capturing *job = data;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!nm_part(geometry, kind) || !nm_has_domain(kind, job->domain))
            continue;
        nm_component *component = nm_part_edit(ctx, geometry, kind);
        NM_TRY(component);
        nm_scope scope = nm_scope_of(component, job->domain);
        const void *array = nm_evaluate_array(ctx, &scope, job->value);
        NM_TRY(nm_attribute_put(ctx, component, job->name, job->domain, job->value->type, array));
    }
    return true;
}

bool nm_capture_generated(nm_ctx *ctx, nm_geometry *generated, nm_domain domain, const nm_name *name,
                          const nm_value *value) {
    nm_value fallback = nm_value_default(value->type);
    capturing job = {domain, name, value->is_list ? &fallback : value};
    if (domain == NM_INSTANCE)
        return capture_on_own_parts(ctx, generated, &job);
    return nm_geometry_edit_nested(ctx, generated, capture_on_own_parts, &job);
}

static const nm_geometry *geometry_at(const nm_list *list, int index) {
    const nm_value *value = (const nm_value *)list->data + index;
    return value->is_list ? NULL : value->as.block;
}

static nm_instances *with_new_references(nm_ctx *ctx, const nm_elements *elements, const nm_list *generated) {
    const nm_instances *old = elements->runs[NM_INSTANCES].source;
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, old->size[NM_INSTANCE]);
    NM_AUTO const nm_geometry *nothing = nm_geometry_new(ctx);
    nm_topology topology;
    NM_TRY(instances && nothing && nm_topology_edit(ctx, &topology, instances));
    NM_AUTO_MAP nm_map known = {0};
    for (int i = 0; i < old->size[NM_INSTANCE]; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        int iteration = elements->instance_iterations[i];
        const nm_geometry *reference =
            iteration < 0 ? old->references[old->reference_index[i]] : geometry_at(generated, iteration);
        int32_t index = nm_map_get(&known, (uintptr_t)reference);
        if (index < 0) {
            index = nm_reference_append(ctx, instances, reference ? reference : nothing);
            NM_TRY(index >= 0 && nm_map_put(ctx, &known, (uintptr_t)reference, index));
        }
        topology.reference_index[i] = index;
    }
    NM_TRY(nm_attributes_gather(ctx, instances, NM_INSTANCE, old, NM_INSTANCE, NULL, NULL));
    return NM_TAKE(instances);
}

static const nm_geometry *replace_references(nm_ctx *ctx, const nm_elements *elements, const nm_list *generated) {
    NM_AUTO nm_geometry *geometry = nm_retain(elements->geometry);
    NM_TRY(nm_geometry_edit(ctx, &geometry));
    if (elements->count > 0) {
        nm_instances *instances = with_new_references(ctx, elements, generated);
        NM_TRY(instances);
        nm_part_set(geometry, NM_INSTANCES, instances);
    }
    return NM_TAKE(geometry);
}

const nm_geometry *nm_elements_join(nm_ctx *ctx, const nm_elements *elements, const nm_list *generated) {
    if (elements->instance_iterations)
        return replace_references(ctx, elements, generated);
    int count = elements->count;
    NM_AUTO const nm_geometry **pieces = NM_NEW(ctx, const nm_geometry *, count);
    NM_TRY(pieces);
    for (int i = 0; i < count; i++)
        pieces[i] = geometry_at(generated, i);
    NM_AUTO nm_geometry *joined = nm_join_geometries(ctx, pieces, count);
    for (int i = 0; joined && i < count; i++)
        NM_TRY(nm_geometry_merge_bundle(ctx, joined, pieces[i]));
    NM_TRY(joined && nm_geometry_merge_bundle(ctx, joined, elements->geometry));
    return NM_TAKE(joined);
}
