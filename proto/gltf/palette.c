#include "proto/gltf/primitive.h"

void nm_gltf_palette_release(nm_gltf_palette *palette) {
    nm_release(palette->materials);
    nm_release(palette->choices);
}

int nm_gltf_first_material(nm_gltf *gltf, const nm_component *component) {
    return nm_gltf_add_material(gltf, component, component->material_count ? component->materials[0] : NULL);
}

// Slots that hold the same material share a position. -1 on failure.
static int position_of(nm_gltf *gltf, nm_gltf_palette *palette, nm_map *positions, const nm_component *component,
                       int slot) {
    int index = nm_gltf_add_material(gltf, component, component->materials[slot]);
    int position = nm_map_get(positions, (uint64_t)index);
    if (position >= 0)
        return position;
    if (!nm_poll(gltf->ctx) || !nm_map_put(gltf->ctx, positions, (uint64_t)index, palette->count))
        return -1;
    palette->materials[palette->count] = index;
    return palette->count++;
}

bool nm_gltf_palette_of(nm_gltf *gltf, nm_gltf_palette *out, const nm_component *component, nm_domain domain) {
    nm_ctx *ctx = gltf->ctx;
    const int32_t *slots = nm_attribute_data(component, "material_index", domain, NM_INT);
    int slot_count = component->material_count;
    int count = component->size[domain];
    NM_TRY(out->materials = NM_NEW(ctx, int32_t, NM_MAX(slot_count, 1)));
    if (!slots || slot_count < 2) {
        out->materials[out->count++] = nm_gltf_first_material(gltf, component);
        return !nm_failed(ctx);
    }

    NM_AUTO bool *used = NM_NEW_ZEROED(ctx, bool, slot_count);
    NM_AUTO int32_t *slot_choices = NM_NEW(ctx, int32_t, slot_count);
    NM_AUTO_MAP nm_map positions = {0};
    NM_TRY(used && slot_choices);
    // An index past the last slot draws with the last, as in Blender.
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        used[NM_CLAMP(slots[i], 0, slot_count - 1)] = true;
    }
    for (int slot = 0; slot < slot_count; slot++)
        slot_choices[slot] = used[slot] ? position_of(gltf, out, &positions, component, slot) : -1;
    if (nm_failed(ctx) || out->count == 1)
        return !nm_failed(ctx);

    NM_TRY(out->choices = NM_NEW(ctx, int32_t, count));
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        out->choices[i] = slot_choices[NM_CLAMP(slots[i], 0, slot_count - 1)];
    }
    return true;
}
