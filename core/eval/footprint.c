#include "core/eval/footprint.h"

#include "core/base/recharge.h"
#include "core/fields/bundle.h"
#include "core/fields/field_node.h"
#include "core/geometry/derived.h"
#include "core/graph/closure.h"

typedef struct walker walker;
// Notes the blocks that one block holds.
typedef bool opener(walker *walk, const void *block);

typedef struct nm_found_block {
    const void *block;
    opener *open; // or NULL
} found_block;

// The footprint doubles as the queue, since values nest to any depth.
struct walker {
    nm_ctx *ctx;
    nm_footprint *footprint;
};

static bool note(walker *walk, const void *block, opener *open) {
    nm_footprint *footprint = walk->footprint;
    if (!block || nm_map_get(&footprint->seen, (uintptr_t)block) >= 0)
        return true;
    NM_TRY(nm_map_put(walk->ctx, &footprint->seen, (uintptr_t)block, 0) &&
           NM_RESERVE(walk->ctx, footprint->found, footprint->sum.count + 1LL));
    footprint->found[footprint->sum.count++] = (found_block){block, open};
    footprint->sum.bytes += nm_block_bytes(block);
    return true;
}

static opener open_geometry, open_bundle;
static bool note_values(walker *walk, const nm_value *values, int count);

static bool open_component(walker *walk, const void *block) {
    const nm_component *component = block;
    walk->footprint->sum.derived_bytes += nm_derived_bytes(component);
    const void *arrays[] = {component->attributes,   component->materials,    component->references,
                            component->offsets,      component->edges,        component->corner_verts,
                            component->corner_edges, component->custom_knots, component->reference_index};
    for (int i = 0; i < NM_COUNT_OF(arrays); i++)
        NM_TRY(note(walk, arrays[i], NULL));
    for (int i = 0; i < component->attribute_count; i++) {
        const nm_attribute *attribute = &component->attributes[i];
        NM_TRY(note(walk, attribute->name, NULL) && note(walk, attribute->data, NULL) &&
               note(walk, attribute->single, NULL));
    }
    for (int i = 0; i < component->reference_count; i++)
        NM_TRY(note(walk, component->references[i], open_geometry));
    return true;
}

static bool open_geometry(walker *walk, const void *block) {
    const nm_geometry *geometry = block;
    for (int kind = 0; kind < NM_KIND_COUNT; kind++)
        NM_TRY(note(walk, geometry->parts[kind], open_component));
    return note(walk, geometry->name, NULL) && note(walk, geometry->hierarchy, open_geometry) &&
           note(walk, geometry->bundle, open_bundle);
}

static bool open_list(walker *walk, const void *block) {
    const nm_list *list = block;
    walk->footprint->sum.has_recipes |=
        list->boxed && (list->type == NM_MENU || list->type == NM_NONE || !nm_list_is_flat(list));
    return note(walk, list->data, NULL) && (!list->boxed || note_values(walk, list->data, list->count));
}

static bool open_bundle(walker *walk, const void *block) {
    const nm_bundle *bundle = block;
    walk->footprint->sum.has_recipes = true;
    for (int i = 0; i < bundle->count; i++)
        NM_TRY(note(walk, bundle->items[i].key, NULL) && note_values(walk, &bundle->items[i].value, 1));
    return note(walk, bundle->items, NULL);
}

static bool open_field(walker *walk, const void *block) {
    const nm_field *field = block;
    walk->footprint->sum.has_recipes = true;
    if (field->is_source)
        return note(walk, field->source.data, NULL) &&
               note_values(walk, field->source.arguments, NM_COUNT_OF(field->source.arguments));
    return note(walk, field->function.data, NULL) && note_values(walk, field->inputs, field->function.input_count);
}

static bool open_closure(walker *walk, const void *block) {
    const nm_closure *closure = block;
    walk->footprint->sum.has_recipes = true;
    return note_values(walk, closure->values, closure->value_count);
}

static bool note_values(walker *walk, const nm_value *values, int count) {
    static opener *const openers[NM_TYPE_COUNT] = {
        [NM_GEOMETRY] = open_geometry, [NM_BUNDLE] = open_bundle, [NM_CLOSURE] = open_closure};
    for (const nm_value *value = values; count > 0; value++, count--) {
        walk->footprint->sum.has_recipes |= value->type == NM_OPAQUE;
        if (value->field)
            NM_TRY(note(walk, value->field, open_field));
        else if (value->is_list)
            NM_TRY(note(walk, value->as.list, open_list));
        else if (nm_type_is_counted(value->type))
            NM_TRY(note(walk, value->as.block, openers[value->type]));
    }
    return true;
}

bool nm_footprint_add(nm_ctx *ctx, nm_footprint *footprint, const nm_value *values, int count) {
    walker walk = {ctx, footprint};
    int next = footprint->sum.count;
    NM_TRY(note_values(&walk, values, count));
    for (; next < footprint->sum.count; next++) {
        found_block found = footprint->found[next];
        NM_TRY(nm_poll_at(ctx, next + 1) && (!found.open || found.open(&walk, found.block)));
    }
    return true;
}

bool nm_footprint_revert(nm_ctx *ctx, nm_footprint *footprint, nm_footprint_sum earlier) {
    for (int i = earlier.count; i < footprint->sum.count; i++)
        NM_TRY(nm_map_put(ctx, &footprint->seen, (uintptr_t)footprint->found[i].block, -1));
    footprint->sum = earlier;
    return true;
}

void nm_footprint_release(nm_footprint *footprint) {
    nm_release(footprint->found);
    nm_map_release(&footprint->seen);
    *footprint = (nm_footprint){0};
}

size_t nm_footprint_charge(const nm_footprint *footprint, int first, const nm_budget *from) {
    size_t bytes = 0;
    for (int i = first; i < footprint->sum.count; i++)
        bytes += nm_is_charged_to(footprint->found[i].block, from) ? nm_block_bytes(footprint->found[i].block) : 0;
    return bytes;
}

size_t nm_footprint_recharge(const nm_footprint *footprint, int first, nm_budget *from, nm_budget *to) {
    size_t bytes = 0;
    for (int i = first; i < footprint->sum.count; i++)
        bytes += nm_recharge(footprint->found[i].block, from, to);
    return bytes;
}
