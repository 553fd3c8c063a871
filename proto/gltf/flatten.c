#include "proto/gltf/flatten.h"

#include "core/geometry/convert.h"
#include "proto/gltf/channels.h"
#include "proto/gltf/meshes.h"

#include <string.h>

int nm_gltf_count_placed(nm_ctx *ctx, nm_map *counts, const nm_instances *instances) {
    int known = instances ? nm_map_get(counts, (uintptr_t)instances) : 0;
    if (known >= 0)
        return known;
    NM_AUTO int64_t *placed = NM_NEW(ctx, int64_t, instances->reference_count);
    if (!placed)
        return -1;
    for (int i = 0; i < instances->reference_count; i++) {
        const nm_geometry *reference = instances->references[i];
        int inner = nm_gltf_count_placed(ctx, counts, nm_part(reference, NM_INSTANCES));
        if (inner < 0)
            return -1;
        placed[i] = (int64_t)inner + nm_gltf_has_mesh(reference);
    }
    int64_t total = 0;
    for (int i = 0; i < instances->size[NM_INSTANCE]; i++) {
        if (!nm_poll_at(ctx, i))
            return -1;
        total += placed[instances->reference_index[i]];
    }
    int count = (int)NM_MIN(total, INT32_MAX);
    return nm_map_put(ctx, counts, (uintptr_t)instances, count) ? count : -1;
}

// One of the distinct components in the nest.
typedef struct level {
    const nm_instances *instances;
    int first_reference; // among those of the flat instances
    int first_source;
} level;

typedef struct flattener {
    nm_gltf *gltf;
    nm_map *counts;
    nm_instances *flat;
    nm_mat4 *transforms;
    int32_t *reference_index;
    int filled;

    level *levels;
    int level_count;
    nm_map level_by_address;

    // Both have a row of one entry for each attribute of `flat`, the transforms aside.
    int width;
    const char **sources; // for each level: its own values, converted, or NULL
    int source_count;
    const char **values; // for each depth: the element that is being handed down
} flattener;

static void flattener_release(flattener *f) {
    for (int i = 0; i < f->source_count; i++)
        nm_release(f->sources[i]);
    nm_release(f->sources);
    nm_release(f->values);
    nm_release(f->levels);
    nm_release(f->flat);
    nm_map_release(&f->level_by_address);
}

// NULL unless they place something.
static const nm_instances *inner_instances(const flattener *f, const nm_geometry *reference) {
    const nm_instances *inner = nm_part(reference, NM_INSTANCES);
    return inner && nm_map_get(f->counts, (uintptr_t)inner) > 0 ? inner : NULL;
}

// An attribute has the type that it has where it is first met.
static bool declare_attributes(flattener *f, const nm_instances *instances) {
    nm_ctx *ctx = f->gltf->ctx;
    NM_EACH_ATTRIBUTE (attribute, instances) {
        if (!nm_gltf_selects_for_instances(f->gltf, instances, attribute) ||
            nm_attribute_find(f->flat, attribute->name->text))
            continue;
        void *values = nm_alloc(ctx, f->flat->size[NM_INSTANCE], nm_type_size(attribute->type));
        NM_TRY(nm_attribute_put(ctx, f->flat, attribute->name, NM_INSTANCE, attribute->type, values));
    }
    return true;
}

static bool survey(flattener *f, const nm_instances *instances) {
    nm_ctx *ctx = f->gltf->ctx;
    NM_TRY(nm_poll(ctx) && NM_RESERVE(ctx, f->levels, f->level_count + 1));
    NM_TRY(nm_map_put(ctx, &f->level_by_address, (uintptr_t)instances, f->level_count));
    f->levels[f->level_count++] = (level){instances, f->flat->reference_count};
    NM_TRY(declare_attributes(f, instances));
    for (int i = 0; i < instances->reference_count; i++)
        NM_TRY(nm_reference_append(ctx, f->flat, instances->references[i]) >= 0);
    for (int i = 0; i < instances->reference_count; i++) {
        const nm_instances *inner = inner_instances(f, instances->references[i]);
        if (inner && nm_map_get(&f->level_by_address, (uintptr_t)inner) < 0)
            NM_TRY(survey(f, inner));
    }
    return true;
}

static const nm_attribute *flat_attribute(const flattener *f, int column) {
    return &f->flat->attributes[1 + column];
}

static bool convert_sources(flattener *f, level *at) {
    at->first_source = f->source_count;
    for (int column = 0; column < f->width; column++) {
        const nm_attribute *wanted = flat_attribute(f, column);
        const nm_attribute *own = nm_attribute_find(at->instances, wanted->name->text);
        bool converts = own && nm_can_convert(own->type, wanted->type);
        int count = at->instances->size[NM_INSTANCE];
        f->sources[f->source_count++] =
            converts ? nm_array_converted(f->gltf->ctx, wanted->type, own->data, own->type, count) : NULL;
    }
    return nm_poll(f->gltf->ctx);
}

static void emit(flattener *f, const nm_mat4 *transform, int reference, const char *const *values) {
    for (int column = 0; column < f->width; column++) {
        const nm_attribute *attribute = flat_attribute(f, column);
        size_t size = nm_type_size(attribute->type);
        memcpy((char *)attribute->data + f->filled * size, values[column], size);
    }
    f->transforms[f->filled] = *transform;
    f->reference_index[f->filled++] = reference;
}

// The last row of a transform does not move points.
static nm_mat4 within(const nm_mat4 *parent, nm_mat4 transform) {
    for (int column = 0; column < 4; column++)
        transform.m[column][3] = column == 3;
    return nm_mat4_multiply(parent, &transform);
}

static bool descend(flattener *f, const nm_instances *instances, const nm_mat4 *parent, const char **inherited) {
    const level *at = &f->levels[nm_map_get(&f->level_by_address, (uintptr_t)instances)];
    const char **values = inherited + f->width;
    for (int i = 0; i < instances->size[NM_INSTANCE]; i++) {
        NM_TRY(nm_poll_at(f->gltf->ctx, i));
        for (int column = 0; column < f->width; column++) {
            const char *own = f->sources[at->first_source + column];
            values[column] = own ? own + i * nm_type_size(flat_attribute(f, column)->type) : inherited[column];
        }
        int index = instances->reference_index[i];
        const nm_instances *inner = inner_instances(f, instances->references[index]);
        nm_mat4 transform = within(parent, nm_transforms(instances)[i]);
        if (nm_gltf_has_mesh(instances->references[index]))
            emit(f, &transform, at->first_reference + index, values);
        NM_TRY(!inner || descend(f, inner, &transform, values));
    }
    return true;
}

static bool prepare_attributes(flattener *f, int depth) {
    nm_ctx *ctx = f->gltf->ctx;
    f->width = f->flat->attribute_count - 1;
    NM_TRY(nm_check_count(ctx, (int64_t)f->level_count * f->width, "instance attributes"));
    NM_TRY(f->sources = NM_NEW(ctx, const char *, (int64_t)f->level_count * f->width));
    NM_TRY(f->values = NM_NEW(ctx, const char *, (int64_t)(depth + 1) * f->width));
    for (int column = 0; column < f->width; column++)
        f->values[column] = nm_type_default(flat_attribute(f, column)->type);
    for (int i = 0; i < f->level_count; i++)
        NM_TRY(convert_sources(f, &f->levels[i]));
    return true;
}

const nm_instances *nm_gltf_flatten(nm_gltf *gltf, nm_map *counts, const nm_instances *instances) {
    if (instances->nesting == 1)
        return nm_retain(instances);
    __attribute__((cleanup(flattener_release))) flattener f = {gltf, counts};
    int count = nm_gltf_count_placed(gltf->ctx, counts, instances);
    nm_topology topology;
    NM_TRY(count >= 0 && (f.flat = nm_instances_new(gltf->ctx, count)));
    NM_TRY(survey(&f, instances) && prepare_attributes(&f, instances->nesting));
    NM_TRY(nm_topology_edit(gltf->ctx, &topology, f.flat) && (f.transforms = nm_transforms_edit(gltf->ctx, f.flat)));
    f.reference_index = topology.reference_index;
    NM_TRY(descend(&f, instances, &NM_MAT4_IDENTITY, f.values));
    return NM_TAKE(f.flat);
}
