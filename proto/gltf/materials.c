#include "proto/gltf/document.h"

#include <float.h>
#include <string.h>

static void write_surface(nm_json_writer *json, const nm_material *material) {
    nm_float4 color = material->base_color;
    const float factor[] = {nm_gltf_clamp(color.x, 1), nm_gltf_clamp(color.y, 1), nm_gltf_clamp(color.z, 1),
                            nm_gltf_clamp(color.w, 1)};
    nm_json_open(json, "pbrMetallicRoughness", '{');
    nm_json_numbers(json, "baseColorFactor", NM_NUMBER_FLOAT32, factor, 4);
    nm_json_float(json, "metallicFactor", nm_gltf_clamp(material->metallic, 1));
    nm_json_float(json, "roughnessFactor", nm_gltf_clamp(material->roughness, 1));
    nm_json_close(json, '}');
}

// The factor stops at 1, and an extension holds the rest.
static void write_emission(nm_gltf *gltf, nm_float3 emission) {
    nm_json_writer *json = &gltf->materials.json;
    nm_float3 light = {nm_gltf_clamp(emission.x, FLT_MAX), nm_gltf_clamp(emission.y, FLT_MAX),
                       nm_gltf_clamp(emission.z, FLT_MAX)};
    if (nm_is_zero(light))
        return;
    float strength = fmaxf(fmaxf(light.x, light.y), fmaxf(light.z, 1));
    nm_float3 factor = nm_divide(light, strength);
    nm_json_numbers(json, "emissiveFactor", NM_NUMBER_FLOAT32, &factor, 3);
    if (strength == 1)
        return;
    gltf->uses_emissive_strength = true;
    nm_json_open(json, "extensions", '{');
    nm_json_open(json, NM_GLTF_EMISSIVE_STRENGTH, '{');
    nm_json_float(json, "emissiveStrength", strength);
    nm_json_close(json, '}');
    nm_json_close(json, '}');
}

static void write_material(nm_gltf *gltf, const nm_material *material) {
    nm_json_writer *json = &gltf->materials.json;
    nm_gltf_open(&gltf->materials);
    nm_json_string(json, "name", material->name);
    write_surface(json, material);
    write_emission(gltf, material->emission);
    if (material->blended)
        nm_json_string(json, "alphaMode", "BLEND");
    if (material->double_sided)
        nm_json_bool(json, "doubleSided", true);
    nm_json_close(json, '}');
}

// A stored asset was read without a scene, so its materials are mere names until the graph's scene gives them a look.
static const nm_material *with_look(nm_gltf *gltf, const nm_material *material) {
    NM_AUTO const nm_material *plain = nm_material_new(gltf->ctx, material->name);
    NM_TRY(plain);
    if (memcmp(plain, material, nm_block_bytes(plain)) != 0)
        return nm_retain(material);
    return nm_resolve_material(&(nm_reader){.ctx = gltf->ctx, .graph = gltf->graph}, material->name);
}

int nm_gltf_add_material(nm_gltf *gltf, const nm_material *material) {
    NM_AUTO const nm_material *resolved = material ? with_look(gltf, material) : NULL;
    if (!resolved)
        return NM_GLTF_NONE;
    int index = nm_intern(gltf->ctx, &gltf->material_contents, resolved, nm_block_bytes(resolved));
    if (index == gltf->materials.count)
        write_material(gltf, resolved);
    return index;
}
