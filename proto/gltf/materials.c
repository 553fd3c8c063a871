#include "proto/gltf/channels.h"
#include "proto/graph/pictures.h"

#include <float.h>
#include <string.h>

static int add_image(nm_gltf *gltf, const nm_resource *image) {
    int index = nm_intern(gltf->ctx, &gltf->image_contents, image->bytes.data, image->bytes.size);
    if (index == gltf->images.count) {
        nm_json_writer *json = &gltf->images.json;
        nm_gltf_open(&gltf->images);
        nm_json_string(json, "name", image->name);
        nm_json_string(json, "mimeType", ((const nm_picture *)image->content)->format->media_type);
        nm_json_int(json, "bufferView", nm_gltf_add_bytes(gltf, image->bytes.data, image->bytes.size));
        nm_json_close(json, '}');
    }
    return index;
}

static int add_sampler(nm_gltf *gltf, const nm_texture *texture) {
    enum { NEAREST = 9728, LINEAR = 9729, NEAREST_MIPMAP_NEAREST = 9984, LINEAR_MIPMAP_LINEAR = 9987 };
    enum { REPEAT = 10497, CLAMP_TO_EDGE = 33071, MIRRORED_REPEAT = 33648 };
    static const int wraps[] = {[NM_EXTENSION_REPEAT] = REPEAT,
                                [NM_EXTENSION_EXTEND] = CLAMP_TO_EDGE,
                                [NM_EXTENSION_CLIP] = CLAMP_TO_EDGE,
                                [NM_EXTENSION_MIRROR] = MIRRORED_REPEAT};
    nm_json_writer *json = &gltf->samplers.json;
    bool is_sharp = texture->interpolation == NM_CLOSEST_PIXEL;
    int index = nm_gltf_open(&gltf->samplers);
    nm_json_int(json, "magFilter", is_sharp ? NEAREST : LINEAR);
    nm_json_int(json, "minFilter", is_sharp ? NEAREST_MIPMAP_NEAREST : LINEAR_MIPMAP_LINEAR);
    nm_json_int(json, "wrapS", wraps[texture->extension]);
    nm_json_int(json, "wrapT", wraps[texture->extension]);
    nm_json_close(json, '}');
    return index;
}

static int add_texture(nm_gltf *gltf, const nm_texture *texture) {
    const int key[] = {add_image(gltf, texture->image), (int)texture->interpolation, (int)texture->extension};
    NM_AUTO const void *block = nm_alloc_copy(gltf->ctx, key, 1, sizeof key);
    int index = block ? nm_intern(gltf->ctx, &gltf->texture_contents, block, sizeof key) : NM_GLTF_NONE;
    if (index == gltf->textures.count) {
        nm_gltf_open(&gltf->textures);
        nm_json_int(&gltf->textures.json, "source", key[0]);
        nm_json_int(&gltf->textures.json, "sampler", add_sampler(gltf, texture));
        nm_json_close(&gltf->textures.json, '}');
    }
    return index;
}

static void write_texture(nm_json_writer *json, const char *key, int texture) {
    if (texture == NM_GLTF_NONE)
        return;
    nm_json_open(json, key, '{');
    nm_json_int(json, "index", texture);
    nm_json_close(json, '}');
}

static void write_surface(nm_json_writer *json, const nm_material *material, const int *textures) {
    nm_float4 color = material->base_color;
    const float factor[] = {nm_gltf_clamp(color.x, 1), nm_gltf_clamp(color.y, 1), nm_gltf_clamp(color.z, 1),
                            nm_gltf_clamp(color.w, 1)};
    nm_json_open(json, "pbrMetallicRoughness", '{');
    nm_json_numbers(json, "baseColorFactor", NM_NUMBER_FLOAT32, factor, 4);
    nm_json_float(json, "metallicFactor", nm_gltf_clamp(material->metallic, 1));
    nm_json_float(json, "roughnessFactor", nm_gltf_clamp(material->roughness, 1));
    write_texture(json, "baseColorTexture", textures[NM_BASE_COLOR_TEXTURE]);
    write_texture(json, "metallicRoughnessTexture", textures[NM_METALLIC_ROUGHNESS_TEXTURE]);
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
    nm_gltf_open_extension(gltf, json, NM_GLTF_EMISSIVE_STRENGTH);
    nm_json_float(json, "emissiveStrength", strength);
    nm_json_close(json, '}');
    nm_json_close(json, '}');
}

static void write_material(nm_gltf *gltf, const nm_material *material, const int *textures) {
    nm_json_writer *json = &gltf->materials.json;
    nm_gltf_open(&gltf->materials);
    nm_json_string(json, "name", material->name);
    write_surface(json, material, textures);
    write_texture(json, "emissiveTexture", textures[NM_EMISSION_TEXTURE]);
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

int nm_gltf_add_material(nm_gltf *gltf, const nm_component *component, const nm_material *material) {
    NM_AUTO const nm_material *resolved = material ? with_look(gltf, material) : NULL;
    if (!resolved)
        return NM_GLTF_NONE;
    int textures[NM_TEXTURE_SLOTS];
    bool shows_textures = resolved->textures && gltf->options->textures && nm_gltf_has_uvs(gltf, component);
    for (int slot = 0; slot < NM_TEXTURE_SLOTS; slot++) {
        const nm_texture *texture = shows_textures ? &resolved->textures->slots[slot] : NULL;
        textures[slot] = texture && texture->image ? add_texture(gltf, texture) : NM_GLTF_NONE;
    }
    // Its bytes, with the numbers of its textures in place of their address.
    size_t size = nm_block_bytes(resolved);
    NM_AUTO nm_material *key = nm_alloc(gltf->ctx, 1, size + sizeof textures);
    if (!key)
        return NM_GLTF_NONE;
    memcpy(key, resolved, size);
    memcpy((char *)key + size, textures, sizeof textures);
    key->textures = NULL;
    int index = nm_intern(gltf->ctx, &gltf->material_contents, key, size + sizeof textures);
    if (index == gltf->materials.count)
        write_material(gltf, resolved, textures);
    return index;
}
