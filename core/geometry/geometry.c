#include "core/geometry/geometry.h"

static void destroy(void *block) {
    nm_geometry *geometry = block;
    for (int kind = 0; kind < NM_KIND_COUNT; kind++)
        nm_release(geometry->parts[kind]);
    nm_release(geometry->name);
    nm_release(geometry->hierarchy);
    nm_release(geometry->bundle);
}

nm_geometry *nm_geometry_new(nm_ctx *ctx) {
    return nm_alloc_object(ctx, sizeof(nm_geometry), destroy);
}

nm_geometry *nm_geometry_of(nm_ctx *ctx, nm_component *component) {
    NM_AUTO nm_component *taken = component;
    NM_TRY(taken);
    nm_geometry *geometry = nm_geometry_new(ctx);
    NM_TRY(geometry);
    geometry->parts[component->kind] = NM_TAKE(taken);
    return geometry;
}

bool nm_geometry_edit(nm_ctx *ctx, nm_geometry **geometry) {
    if (*geometry && !nm_is_shared(*geometry)) {
        nm_release(NM_TAKE((*geometry)->hierarchy));
        return true;
    }
    nm_geometry *copy = nm_geometry_new(ctx);
    NM_TRY(copy);
    if (*geometry) {
        *copy = **geometry;
        for (int kind = 0; kind < NM_KIND_COUNT; kind++)
            nm_retain(copy->parts[kind]);
        nm_retain(copy->name);
        nm_retain(copy->bundle);
        copy->hierarchy = NULL;
    }
    nm_release(*geometry);
    *geometry = copy;
    return true;
}

nm_component *nm_part_edit(nm_ctx *ctx, nm_geometry *geometry, nm_kind kind) {
    if (nm_is_shared(geometry->parts[kind])) {
        nm_component *copy = nm_component_copy(ctx, geometry->parts[kind]);
        NM_TRY(copy);
        nm_part_set(geometry, kind, copy);
    }
    nm_attributes_prune(geometry->parts[kind]);
    return geometry->parts[kind];
}

void nm_part_set(nm_geometry *geometry, nm_kind kind, nm_component *component) {
    nm_release(geometry->parts[kind]);
    geometry->parts[kind] = component;
}

const nm_component *nm_part(const nm_geometry *geometry, nm_kind kind) {
    return geometry && !nm_component_is_empty(geometry->parts[kind]) ? geometry->parts[kind] : NULL;
}

bool nm_geometry_is_empty(const nm_geometry *geometry) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (nm_part(geometry, kind))
            return false;
    }
    return true;
}

bool nm_has_real_parts(const nm_geometry *geometry) {
    return nm_part(geometry, NM_MESH) || nm_part(geometry, NM_POINTS) || nm_part(geometry, NM_CURVES);
}
