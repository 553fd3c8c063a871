#include "core/eval/footprint.h"

#include "core/base/map.h"
#include "core/fields/bundle.h"
#include "core/fields/field_node.h"
#include "core/graph/closure.h"

typedef struct walker walker;
// Notes the blocks that one block holds.
typedef bool opener(walker *walk, const void *block);

// The footprint doubles as the queue, since values nest to any depth.
struct walker {
    nm_ctx *ctx;
    nm_footprint *found;
    opener **openers; // for each block, or NULL
    nm_map seen;
};

static bool note(walker *walk, const void *block, opener *open) {
    nm_footprint *found = walk->found;
    if (!block || nm_map_get(&walk->seen, (uintptr_t)block) >= 0)
        return true;
    NM_TRY(nm_map_put(walk->ctx, &walk->seen, (uintptr_t)block, 0) &&
           NM_RESERVE(walk->ctx, found->blocks, found->count + 1LL) &&
           NM_RESERVE(walk->ctx, walk->openers, found->count + 1LL));
    walk->openers[found->count] = open;
    found->blocks[found->count++] = block;
    found->bytes += nm_block_bytes(block);
    return true;
}

static opener open_geometry, open_bundle;
static bool note_values(walker *walk, const nm_value *values, int count);

static bool open_component(walker *walk, const void *block) {
    const nm_component *component = block;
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
    return note(walk, list->data, NULL) && (!list->boxed || note_values(walk, list->data, list->count));
}

static bool open_bundle(walker *walk, const void *block) {
    const nm_bundle *bundle = block;
    for (int i = 0; i < bundle->count; i++)
        NM_TRY(note(walk, bundle->items[i].key, NULL) && note_values(walk, &bundle->items[i].value, 1));
    return note(walk, bundle->items, NULL);
}

static bool open_field(walker *walk, const void *block) {
    const nm_field *field = block;
    if (field->is_source)
        return note(walk, field->source.data, NULL) &&
               note_values(walk, field->source.arguments, NM_COUNT_OF(field->source.arguments));
    return note(walk, field->function.data, NULL) && note_values(walk, field->inputs, field->function.input_count);
}

static bool open_closure(walker *walk, const void *block) {
    const nm_closure *closure = block;
    return note_values(walk, closure->values, closure->value_count);
}

static bool note_values(walker *walk, const nm_value *values, int count) {
    static opener *const openers[NM_TYPE_COUNT] = {
        [NM_GEOMETRY] = open_geometry, [NM_BUNDLE] = open_bundle, [NM_CLOSURE] = open_closure};
    for (const nm_value *value = values; count > 0; value++, count--) {
        if (value->field)
            NM_TRY(note(walk, value->field, open_field));
        else if (value->is_list)
            NM_TRY(note(walk, value->as.list, open_list));
        else if (nm_type_is_counted(value->type))
            NM_TRY(note(walk, value->as.block, openers[value->type]));
    }
    return true;
}

bool nm_footprint_of(nm_ctx *ctx, nm_footprint *out, const nm_value *values, int count) {
    walker walk = {.ctx = ctx, .found = out};
    bool complete = note_values(&walk, values, count);
    for (int i = 0; complete && walk.openers && i < out->count; i++)
        complete = !walk.openers[i] || walk.openers[i](&walk, out->blocks[i]);
    nm_release(walk.openers);
    nm_map_release(&walk.seen);
    return complete;
}
