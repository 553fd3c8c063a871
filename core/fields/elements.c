// Choosing elements, and moving values between them and the iterations.
#include "core/base/map.h"
#include "core/fields/elements_layout.h"
#include "core/fields/evaluate.h"
#include "core/fields/list_fields.h"

#include <string.h>

static void destroy(void *block) {
    const nm_elements *elements = block;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_element_run *run = &elements->runs[kind];
        for (int i = 0; i < run->heirloom_count; i++) {
            nm_release(run->heirlooms[i].name);
            nm_release(run->heirlooms[i].data);
        }
        nm_release(run->heirlooms);
        nm_release(run->source);
        nm_release(run->chosen.indices);
    }
    nm_release(elements->geometry);
    nm_release(elements->instance_iterations);
}

static nm_elements *elements_new(nm_ctx *ctx, const nm_geometry *geometry, nm_domain domain) {
    nm_elements *elements = nm_alloc_object(ctx, sizeof *elements, destroy);
    NM_TRY(elements);
    elements->geometry = nm_retain(geometry);
    elements->domain = domain;
    return elements;
}

static nm_scope scope_of(const nm_elements *elements, nm_kind kind) {
    return nm_scope_of(elements->geometry->parts[kind], elements->domain);
}

const nm_elements *nm_elements_select(nm_ctx *ctx, const nm_geometry *geometry, nm_domain domain,
                                      const nm_value *selection) {
    NM_AUTO nm_elements *elements = elements_new(ctx, geometry, domain);
    NM_TRY(elements);
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *component = nm_part(geometry, kind);
        if (!component || !nm_has_domain(kind, domain))
            continue;
        nm_element_run *run = &elements->runs[kind];
        nm_scope scope = scope_of(elements, kind);
        NM_TRY(nm_evaluate_selection(ctx, &run->chosen, &scope, selection));
        NM_TRY(nm_check_count(ctx, (int64_t)elements->count + run->chosen.count, "elements"));
        elements->count += run->chosen.count;
        NM_TRY(run->source = nm_element_source(ctx, component, domain));
        NM_TRY(nm_collect_heirlooms(ctx, run, component, domain));
    }
    return NM_TAKE(elements);
}

const nm_elements *nm_elements_select_references(nm_ctx *ctx, const nm_geometry *geometry, const nm_value *selection) {
    NM_AUTO nm_elements *elements = elements_new(ctx, geometry, NM_INSTANCE);
    NM_TRY(elements);
    const nm_instances *instances = nm_part(geometry, NM_INSTANCES);
    nm_scope scope = instances ? nm_scope_of(instances, NM_INSTANCE) : (nm_scope){0};
    NM_AUTO_MASK selected = {0};
    NM_TRY(!instances || nm_evaluate_selection(ctx, &selected, &scope, selection));
    NM_AUTO int32_t *firsts = NM_NEW(ctx, int32_t, instances ? instances->reference_count : 0);
    NM_AUTO int32_t *iterations = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, scope.size);
    NM_TRY(firsts && iterations);

    NM_AUTO_MAP nm_map seen = {0};
    for (int at = 0; instances && at < selected.count; at++) {
        NM_TRY(nm_poll_at(ctx, at));
        int instance = nm_mask_at(&selected, at);
        uint64_t key = (uintptr_t)instances->references[instances->reference_index[instance]];
        if ((iterations[instance] = nm_map_get(&seen, key)) >= 0)
            continue;
        NM_TRY(nm_map_put(ctx, &seen, key, elements->count));
        firsts[elements->count] = instance;
        iterations[instance] = elements->count++;
    }
    elements->runs[NM_INSTANCES] = (nm_element_run){{NM_TAKE(firsts), elements->count}, nm_retain(instances)};
    elements->instance_iterations = NM_TAKE(iterations);
    return NM_TAKE(elements);
}

int nm_elements_count(const nm_elements *elements) {
    return elements->count;
}

nm_element nm_element_at(const nm_elements *elements, int iteration) {
    nm_kind kind = 0;
    for (; kind < NM_INSTANCES && iteration >= elements->runs[kind].chosen.count; kind++)
        iteration -= elements->runs[kind].chosen.count;
    return (nm_element){kind, nm_mask_at(&elements->runs[kind].chosen, iteration)};
}

int nm_elements_index(const nm_elements *elements, int iteration) {
    return nm_element_at(elements, iteration).index;
}

static bool evaluate_run(nm_ctx *ctx, void *out, const nm_elements *elements, nm_kind kind, const nm_value *field) {
    const nm_mask *chosen = &elements->runs[kind].chosen;
    nm_scope scope = scope_of(elements, kind);
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&column}, &scope, chosen, &field, 1));
    if (!column.step)
        return nm_fill(ctx, out, field->type, column.data, chosen->count);
    if (!chosen->indices)
        return nm_copy(ctx, out, field->type, column.data, chosen->count);
    return nm_gather(ctx, out, field->type, column.data, chosen->indices, chosen->count);
}

static const nm_list *list_of_menus(nm_ctx *ctx, const int32_t *ids, int count) {
    nm_list *list = nm_list_new(ctx, NM_MENU, count);
    for (int i = 0; list && i < count; i++)
        ((nm_value *)list->data)[i].as.menu.id = ids[i];
    return list;
}

static const nm_list *list_of_strings(nm_ctx *ctx, const nm_elements *elements, const nm_value *field) {
    NM_AUTO nm_list *all = nm_list_new(ctx, NM_STRING, 0);
    for (nm_kind kind = 0; all && kind < NM_KIND_COUNT; kind++) {
        const nm_mask *chosen = &elements->runs[kind].chosen;
        if (chosen->count == 0)
            continue;
        nm_scope scope = scope_of(elements, kind);
        NM_AUTO const nm_list *strings = nm_evaluate_strings(ctx, &scope, field);
        NM_TRY(strings);
        for (int at = 0; at < chosen->count; at++)
            NM_TRY(nm_poll_at(ctx, at) && nm_list_append(ctx, &all, nm_list_get(strings, nm_mask_at(chosen, at))));
    }
    return NM_TAKE(all);
}

const nm_list *nm_elements_evaluate(nm_ctx *ctx, const nm_elements *elements, const nm_value *field) {
    if (!field->field)
        return nm_list_filled(ctx, field, elements->count);
    if (field->type == NM_STRING)
        return list_of_strings(ctx, elements, field);
    size_t size = nm_type_size(field->type);
    NM_AUTO char *array = nm_alloc(ctx, elements->count, size);
    NM_TRY(array);
    char *next = array;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        int count = elements->runs[kind].chosen.count;
        NM_TRY(count == 0 || evaluate_run(ctx, next, elements, kind, field));
        next += (size_t)count * size;
    }
    if (field->type == NM_MENU)
        return list_of_menus(ctx, (const int32_t *)array, elements->count);
    return nm_list_of_array(ctx, field->type, NM_TAKE(array), elements->count);
}

bool nm_elements_evaluate_one(nm_ctx *ctx, nm_value *out, const nm_elements *elements, int iteration,
                              const nm_value *field) {
    if (!field->field) {
        *out = nm_value_share(field);
        return true;
    }
    nm_element element = nm_element_at(elements, iteration);
    nm_scope scope = scope_of(elements, element.kind);
    if (field->type == NM_STRING) {
        NM_AUTO const nm_list *strings = nm_evaluate_strings(ctx, &scope, field);
        NM_TRY(strings);
        *out = nm_list_get(strings, element.index);
        return true;
    }
    NM_AUTO_MASK mask = {nm_alloc_copy(ctx, &element.index, 1, sizeof element.index), 1};
    NM_AUTO_COLUMN column = {0};
    NM_TRY(mask.indices && nm_evaluate_columns(ctx, (nm_column *[]){&column}, &scope, &mask, &field, 1));
    size_t offset = (size_t)element.index * (size_t)column.step * nm_type_size(field->type);
    *out = nm_value_from_element(field->type, (const char *)column.data + offset);
    return true;
}

static void write_element(void *out, nm_type type, const nm_list *values, int index) {
    if (!values->boxed) {
        memcpy(out, (const char *)values->data + (size_t)index * nm_type_size(type), nm_type_size(type));
        return;
    }
    const nm_value *value = (const nm_value *)values->data + index;
    if (nm_value_is_single(value))
        nm_value_to_element(out, value);
}

bool nm_elements_store(nm_ctx *ctx, nm_geometry *geometry, const nm_elements *elements, const nm_name *name,
                       nm_type type, const nm_list *values) {
    size_t size = nm_type_size(type);
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_element_run *run = &elements->runs[kind];
        if (!run->source)
            continue;
        nm_component *component = nm_part_edit(ctx, geometry, kind);
        // Blender leaves zeros where nothing was selected or no single value was given, in rotations too.
        NM_AUTO char *array = nm_alloc_zeroed(ctx, run->source->size[elements->domain], size);
        NM_TRY(component && array);
        // In Blender 5.2 every component takes the values from the first iteration on, not from its own.
        for (int at = 0; at < run->chosen.count; at++) {
            NM_TRY(nm_poll_at(ctx, at));
            write_element(array + (size_t)nm_mask_at(&run->chosen, at) * size, type, values, at);
        }
        NM_TRY(nm_attribute_put(ctx, component, name, elements->domain, type, NM_TAKE(array)));
    }
    return true;
}
