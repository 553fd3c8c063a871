#include "proto/gltf/meshes.h"

#include "proto/gltf/primitive.h"

#include <string.h>

// Bytes that are equal for two geometries just when their meshes would be.
typedef struct signature {
    nm_gltf_meshes *meshes;
    char *bytes;
    size_t size;
} signature;

void nm_gltf_meshes_release(nm_gltf_meshes *meshes) {
    for (size_t i = 0; i < meshes->by_address.count; i++)
        nm_release(meshes->seen[i]);
    nm_release(meshes->seen);
    nm_map_release(&meshes->by_address);
    nm_interner_release(&meshes->arrays);
    nm_interner_release(&meshes->contents);
}

bool nm_gltf_has_mesh(const nm_geometry *geometry) {
    return nm_part(geometry, NM_MESH) || nm_part(geometry, NM_CURVES) || nm_part(geometry, NM_POINTS);
}

static bool sign(signature *out, const void *bytes, size_t size) {
    NM_TRY(NM_RESERVE(out->meshes->gltf->ctx, out->bytes, (int64_t)(out->size + size)));
    memcpy(out->bytes + out->size, bytes, size);
    out->size += size;
    return true;
}

static bool sign_int(signature *out, int value) {
    return sign(out, &value, sizeof value);
}

static bool sign_text(signature *out, const char *text) {
    return text ? sign(out, text, strlen(text) + 1) : sign(out, "", 1);
}

static bool sign_array(signature *out, const void *array, size_t size) {
    int id = nm_intern(out->meshes->gltf->ctx, &out->meshes->arrays, array, array ? size : 0);
    return id >= 0 && sign_int(out, id);
}

static bool sign_attributes(signature *out, const nm_component *part) {
    NM_EACH_ATTRIBUTE (attribute, part) {
        if (nm_is_anonymous(attribute->name->text))
            continue;
        NM_TRY(sign_text(out, attribute->name->text) && sign_int(out, attribute->domain) &&
               sign_int(out, attribute->type));
        NM_TRY(sign_array(out, attribute->data, part->size[attribute->domain] * nm_type_size(attribute->type)));
    }
    return sign_text(out, NULL);
}

static bool sign_component(signature *out, const nm_component *part) {
    size_t groups = (size_t)part->size[NM_FACE] + (size_t)part->size[NM_CURVE];
    NM_TRY(sign_int(out, part->kind) && sign_int(out, part->material_count));
    for (int i = 0; i < part->material_count; i++)
        NM_TRY(sign_array(out, part->materials[i], nm_block_bytes(part->materials[i])));
    NM_TRY(sign_array(out, part->offsets, (groups + 1) * sizeof *part->offsets));
    NM_TRY(sign_array(out, part->edges, part->size[NM_EDGE] * sizeof *part->edges));
    NM_TRY(sign_array(out, part->corner_verts, part->size[NM_CORNER] * sizeof *part->corner_verts));
    NM_TRY(sign_array(out, part->custom_knots, nm_block_bytes(part->custom_knots)));
    return sign_text(out, part->active_uv) && sign_text(out, part->active_color) && sign_attributes(out, part);
}

static bool write_mesh(nm_gltf *gltf, const nm_geometry *geometry) {
    const nm_mesh *mesh = nm_part(geometry, NM_MESH);
    const nm_curves *curves = nm_part(geometry, NM_CURVES);
    const nm_points *points = nm_part(geometry, NM_POINTS);
    nm_json_writer *json = &gltf->meshes.json;
    nm_gltf_open(&gltf->meshes);
    if (geometry->name)
        nm_json_string(json, "name", geometry->name);
    nm_json_open(json, "primitives", '[');
    NM_TRY(!mesh || nm_gltf_add_whole_mesh(gltf, mesh));
    NM_TRY(!curves || nm_gltf_add_curves(gltf, curves));
    NM_TRY(!points || nm_gltf_add_points(gltf, points));
    nm_json_close(json, ']');
    nm_json_close(json, '}');
    return true;
}

static bool find_or_write(nm_gltf_meshes *meshes, int *index, const nm_geometry *geometry) {
    nm_gltf *gltf = meshes->gltf;
    signature contents = {meshes};
    bool is_signed = true;
    for (int kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = kind == NM_INSTANCES ? NULL : nm_part(geometry, (nm_kind)kind);
        is_signed = is_signed && (!part || sign_component(&contents, part));
    }
    NM_AUTO const char *bytes = contents.bytes;
    NM_TRY(is_signed && (*index = nm_intern(gltf->ctx, &meshes->contents, bytes, contents.size)) >= 0);
    return *index < gltf->meshes.count || write_mesh(gltf, geometry);
}

int nm_gltf_mesh_of(nm_gltf_meshes *meshes, const nm_geometry *geometry) {
    nm_ctx *ctx = meshes->gltf->ctx;
    int index = nm_map_get(&meshes->by_address, (uintptr_t)geometry);
    if (index >= 0)
        return index;
    size_t seen = meshes->by_address.count;
    if (!nm_poll(ctx) || !find_or_write(meshes, &index, geometry) ||
        !NM_RESERVE(ctx, meshes->seen, (int64_t)seen + 1) ||
        !nm_map_put(ctx, &meshes->by_address, (uintptr_t)geometry, index))
        return NM_GLTF_NONE;
    meshes->seen[seen] = nm_retain(geometry);
    return index;
}
