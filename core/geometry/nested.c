#include "core/geometry/nested.h"

#include "core/base/map.h"
#include "core/geometry/derived.h"

typedef struct visiting {
    nm_ctx *ctx;
    nm_geometry_visitor *visit;
    void *data;
    nm_map entered;
} visiting;

static bool visit_references(visiting *walk, const nm_instances *instances) {
    for (int i = 0; i < instances->reference_count; i++) {
        NM_TRY(nm_poll_at(walk->ctx, i) && walk->visit(instances->references[i], walk->data));
        const nm_instances *inner = instances->references[i]->parts[NM_INSTANCES];
        if (inner && nm_map_get(&walk->entered, (uintptr_t)inner) < 0)
            NM_TRY(nm_map_put(walk->ctx, &walk->entered, (uintptr_t)inner, 0) && visit_references(walk, inner));
    }
    return true;
}

bool nm_visit_instanced(nm_ctx *ctx, const nm_geometry *geometry, nm_geometry_visitor *visit, void *data) {
    if (!geometry || !geometry->parts[NM_INSTANCES])
        return true;
    visiting walk = {ctx, visit, data};
    bool completed = visit_references(&walk, geometry->parts[NM_INSTANCES]);
    nm_map_release(&walk.entered);
    return completed;
}

// The original is kept so that nothing else gets its address.
typedef struct replacement {
    const nm_instances *original, *edited;
} replacement;

typedef struct editing {
    nm_ctx *ctx;
    nm_geometry_editor *edit;
    void *data;
    nm_map numbers; // of replacements, by their originals
    replacement *replacements;
    int count;
} editing;

static void release_editing(editing *walk) {
    for (int i = 0; i < walk->count; i++) {
        nm_release(walk->replacements[i].original);
        nm_release(walk->replacements[i].edited);
    }
    nm_release(walk->replacements);
    nm_map_release(&walk->numbers);
}

static bool edit_references_once(editing *walk, nm_geometry *geometry);

static bool edit_references(editing *walk, nm_geometry *geometry) {
    nm_ctx *ctx = walk->ctx;
    nm_instances *instances = nm_part_edit(ctx, geometry, NM_INSTANCES);
    NM_TRY(instances);
    nm_derived_drop(instances, NM_ON_TOPOLOGY);
    instances->nesting = 1;
    for (int i = 0; i < instances->reference_count; i++) {
        nm_geometry **reference = &instances->references[i];
        NM_TRY(nm_poll(ctx) && nm_geometry_edit(ctx, reference) && edit_references_once(walk, *reference));
        NM_TRY(walk->edit(ctx, *reference, walk->data) && nm_instances_enclose(ctx, instances, *reference));
    }
    return true;
}

static bool edit_references_once(editing *walk, nm_geometry *geometry) {
    const nm_instances *instances = geometry->parts[NM_INSTANCES];
    if (!instances || !nm_is_shared(instances))
        return !instances || edit_references(walk, geometry);
    int known = nm_map_get(&walk->numbers, (uintptr_t)instances);
    if (known >= 0 && walk->replacements) {
        nm_part_set(geometry, NM_INSTANCES, nm_retain(walk->replacements[known].edited));
        return true;
    }
    NM_AUTO const nm_instances *original = nm_retain(instances);
    NM_TRY(edit_references(walk, geometry) && NM_RESERVE(walk->ctx, walk->replacements, walk->count + 1LL));
    NM_TRY(nm_map_put(walk->ctx, &walk->numbers, (uintptr_t)original, walk->count));
    walk->replacements[walk->count++] = (replacement){NM_TAKE(original), nm_retain(geometry->parts[NM_INSTANCES])};
    return true;
}

bool nm_geometry_edit_nested(nm_ctx *ctx, nm_geometry *geometry, nm_geometry_editor *edit, void *data) {
    NM_TRY(nm_poll(ctx));
    if (geometry->parts[NM_INSTANCES]) {
        __attribute__((cleanup(release_editing))) editing walk = {ctx, edit, data};
        NM_TRY(edit_references(&walk, geometry));
    }
    return edit(ctx, geometry, data);
}
