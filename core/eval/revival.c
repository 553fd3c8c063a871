#include "core/eval/revival.h"

#include "core/base/map.h"
#include "core/fields/list.h"
#include "core/geometry/derived.h"

// Names, components and geometries each have one successor, so what was shared stays shared.
typedef struct revival {
    nm_ctx *ctx;
    nm_map places;
    const void **blocks; // pairs of a block and its successor, which may be itself
    int count;
} revival;

static void revival_release(revival *r) {
    for (int i = 0; i < r->count; i++)
        nm_release(r->blocks[i]);
    nm_release(r->blocks);
    nm_map_release(&r->places);
}

// Borrowed; NULL if it has none yet.
static const void *successor_of(const revival *r, const void *block) {
    int place = nm_map_get(&r->places, (uintptr_t)block);
    return place < 0 || place >= r->count ? NULL : r->blocks[place];
}

// Gives the successor, borrowed.
static const void *appoint(revival *r, const void *block, const void *successor) {
    NM_TRY(successor && NM_RESERVE(r->ctx, r->blocks, r->count + 2LL) &&
           nm_map_put(r->ctx, &r->places, (uintptr_t)block, r->count + 1));
    r->blocks[r->count++] = nm_retain(block);
    return r->blocks[r->count++] = nm_retain(successor);
}

// Attributes that are kept but not revived stay on the copy too, for a later run.
static bool carry_attribute(revival *r, nm_component *copy, const nm_attribute *attribute) {
    const nm_name *name = successor_of(r, attribute->name);
    // One that was dead before the component's last change has not been kept up.
    if (!name ||
        nm_block_bytes(attribute->data) < (size_t)copy->size[attribute->domain] * nm_type_size(attribute->type))
        return true;
    NM_TRY(nm_attribute_put(r->ctx, copy, name, attribute->domain, attribute->type, nm_retain(attribute->data)));
    ((nm_attribute *)nm_attribute_find(copy, name->text))->single = nm_retain(attribute->single);
    return true;
}

// Instances nest to a bounded depth.
static const nm_geometry *revive_geometry(revival *r, const nm_geometry *geometry);

static const nm_component *revive_component(revival *r, const nm_component *component) {
    const nm_component *known = successor_of(r, component);
    if (known)
        return known;
    bool changes = false;
    for (int i = 0; i < component->attribute_count; i++) {
        const nm_name *name = successor_of(r, component->attributes[i].name);
        changes |= name && name != component->attributes[i].name;
    }
    for (int i = 0; i < component->reference_count; i++) {
        const nm_geometry *reference = revive_geometry(r, component->references[i]);
        NM_TRY(reference);
        changes |= reference != component->references[i];
    }
    if (!changes)
        return appoint(r, component, component);
    NM_AUTO nm_component *copy = nm_component_copy(r->ctx, component);
    NM_TRY(copy);
    for (int i = 0; i < component->attribute_count; i++)
        NM_TRY(carry_attribute(r, copy, &component->attributes[i]));
    for (int i = 0; i < copy->reference_count; i++) {
        nm_release(copy->references[i]);
        copy->references[i] = nm_retain(successor_of(r, component->references[i]));
    }
    if (copy->reference_count > 0)
        nm_derived_drop(copy, NM_ON_TOPOLOGY);
    return appoint(r, component, copy);
}

static const nm_geometry *revive_geometry(revival *r, const nm_geometry *geometry) {
    const nm_geometry *known = successor_of(r, geometry);
    if (known)
        return known;
    NM_AUTO nm_geometry *revived = nm_retain(geometry);
    NM_TRY(nm_poll_at(r->ctx, r->count));
    for (int kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = geometry->parts[kind] ? revive_component(r, geometry->parts[kind]) : NULL;
        NM_TRY(part || !geometry->parts[kind]);
        if (part == geometry->parts[kind])
            continue;
        NM_TRY(nm_geometry_edit(r->ctx, &revived));
        nm_part_set(revived, kind, nm_retain(part));
    }
    return appoint(r, geometry, revived);
}

static bool revive_single(revival *r, nm_value *value) {
    const nm_geometry *revived = value->as.block ? revive_geometry(r, value->as.block) : NULL;
    NM_TRY(revived || !value->as.block);
    nm_release(value->as.block);
    value->as.block = nm_retain(revived);
    return true;
}

static bool revive_value(revival *r, nm_value *value) {
    if (!value->is_list)
        return value->type != NM_GEOMETRY || revive_single(r, value);
    for (int i = 0; value->as.list && value->as.list->boxed && i < value->as.list->count; i++) {
        NM_AUTO_VALUE member = nm_list_get(value->as.list, i);
        NM_TRY(
            member.type != NM_GEOMETRY ||
            (revive_single(r, &member) && nm_list_set(r->ctx, (nm_list **)&value->as.list, i, nm_value_take(&member))));
    }
    return true;
}

bool nm_revive_attributes(nm_ctx *ctx, nm_trace *trace, const nm_need *needs) {
    __attribute__((cleanup(revival_release))) revival r = {ctx};
    nm_kept *end = trace->kept + trace->kept_count;
    for (const nm_kept *kept = trace->kept; kept < end; kept++) {
        if (!kept->name || needs[kept->slot] != NM_NEEDED || successor_of(&r, kept->name))
            continue;
        NM_AUTO const nm_name *fresh = nm_name_anonymous(ctx);
        NM_TRY(appoint(&r, kept->name, fresh));
    }
    if (r.count == 0)
        return true;
    for (nm_kept *kept = trace->kept; kept < end; kept++) {
        if (!kept->name)
            continue;
        NM_TRY(successor_of(&r, kept->name) || appoint(&r, kept->name, kept->name));
        NM_AUTO const nm_name *old = kept->name;
        kept->name = nm_retain(successor_of(&r, old));
    }
    for (nm_kept *kept = trace->kept; kept < end; kept++)
        NM_TRY(revive_value(&r, &kept->value));
    return true;
}
