// A glTF mesh. The format splits a vertex wherever its corners differ, so those at one place are joined again.
#include "core/base/limits.h"
#include "core/base/stoppable.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/primitives.h"
#include "proto/files/distinct.h"
#include "proto/files/draft.h"
#include "proto/files/gltf_file.h"
#include "proto/files/one_mesh.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN };

typedef struct primitive {
    nm_gltf_file *file;
    const json_t *json;
    const nm_path *path;
    int vertex_count;
    const int32_t *used; // for each vertex of the mesh, the primitive's; others may belong to primitives beside it
} primitive;

static bool read_values(const primitive *self, nm_gltf_numbers *out, const json_t *object, const char *key,
                        nm_int2 widths, const nm_path *path) {
    NM_TRY(nm_gltf_read_floats(self->file, out, object, key, widths.x, widths.y, path));
    return out->count == self->vertex_count ||
           nm_fail_at(self->file->ctx, NM_KEY(path, key), NM_INVALID_GEOMETRY,
                      "'%.60s' has %d elements, but POSITION has %d.", key, out->count, self->vertex_count);
}

static bool apply_morphs(const primitive *self, float *values, const char *key, const json_t *weights) {
    const json_t *targets = json_object_get(self->json, "targets");
    for (size_t i = 0; i < json_array_size(targets); i++) {
        float weight = (float)json_number_value(json_array_get(weights, i));
        NM_AUTO nm_gltf_numbers offsets = {0};
        if (weight == 0 || !json_object_get(json_array_get(targets, i), key))
            continue;
        NM_TRY(read_values(self, &offsets, json_array_get(targets, i), key, (nm_int2){3, 3},
                           NM_INDEX(NM_KEY(self->path, "targets"), i)));
        for (int64_t j = 0; j < 3LL * offsets.count; j++)
            values[j] += weight * ((const float *)offsets.values)[j];
    }
    return true;
}

static bool read_indices(const primitive *self, nm_gltf_numbers *out) {
    nm_ctx *ctx = self->file->ctx;
    if (!json_object_get(self->json, "indices")) {
        *out = (nm_gltf_numbers){nm_array_indices(ctx, self->vertex_count), self->vertex_count, 1};
        return out->values;
    }
    NM_TRY(nm_gltf_read_indices(self->file, out, self->json, "indices", self->path));
    for (int i = 0; i < out->count; i++) {
        uint32_t index = ((const uint32_t *)out->values)[i];
        if (index >= (uint32_t)self->vertex_count)
            return nm_fail_at(ctx, NM_KEY(self->path, "indices"), NM_INVALID_GEOMETRY,
                              "Index %d is %u, but the primitive has %d vertices.", i, index, self->vertex_count);
    }
    return true;
}

static bool add_elements(const primitive *self, nm_draft *draft, const int32_t *at, int count) {
    nm_ctx *ctx = self->file->ctx;
    double mode = TRIANGLES;
    NM_TRY(nm_member_number(ctx, &mode, self->json, "mode", self->path));
    if (!(mode >= POINTS && mode <= TRIANGLE_FAN) || mode != floor(mode))
        return nm_fail_at(ctx, NM_KEY(self->path, "mode"), NM_INVALID_GEOMETRY, "There is no mode %g.", mode);
    int step = mode == TRIANGLES ? 3 : mode == LINES ? 2 : 1;
    if (count % step != 0)
        return nm_fail_at(ctx, self->path, NM_INVALID_GEOMETRY,
                          "The primitive has %d corners, which is not a multiple of %d.", count, step);
    for (int i = 0; mode >= TRIANGLES && i + 2 < count; i += step) {
        int odd = mode == TRIANGLE_STRIP && i % 2;
        NM_TRY(nm_poll_at(ctx, i) &&
               nm_draft_triangle(ctx, draft, at[mode == TRIANGLE_FAN ? 0 : i], at[i + 1 + odd], at[i + 2 - odd]));
    }
    for (int i = 0; mode > POINTS && mode < TRIANGLES && i + (mode != LINE_LOOP) < count; i += step)
        NM_TRY(nm_poll_at(ctx, i) && NM_PUSH(ctx, draft->edges, (nm_int2){at[i], at[(i + 1) % count]}));
    return true;
}

// Of the mesh's elements in this domain, widened to the type with ones, as a colour's alpha is.
static float *add_attribute(const primitive *self, nm_mesh *mesh, const char *name, nm_domain domain, nm_type type,
                            nm_gltf_numbers numbers) {
    float *values = nm_attribute_edit(self->file->ctx, mesh, name, domain, type), *out = values;
    NM_TRY(values);
    NM_FOR_POLLING (self->file->ctx, i, mesh->size[domain]) {
        const float *element = (const float *)numbers.values +
                               (size_t)self->used[domain == NM_CORNER ? mesh->corner_verts[i] : i] * numbers.width;
        for (int j = 0; j < nm_types[type].components; j++)
            *out++ = j < numbers.width ? element[j] : 1;
    }
    return values;
}

// Blender's name for a set of UVs or colours, or false if `semantic` is not one.
static bool name_set(char name[32], const char *semantic, const char *prefix, const char *first) {
    NM_TRY(strncmp(semantic, prefix, strlen(prefix)) == 0);
    long number = strtol(semantic + strlen(prefix), NULL, 10);
    snprintf(name, 32, number ? "%s.%03ld" : "%s", first, number);
    return true;
}

static bool read_attribute(const primitive *self, nm_mesh *mesh, const char *semantic, const json_t *weights) {
    static const nm_type by_width[] = {[1] = NM_FLOAT, NM_FLOAT2, NM_VECTOR, NM_FLOAT4};
    nm_ctx *ctx = self->file->ctx;
    const json_t *attributes = json_object_get(self->json, "attributes");
    const nm_path *path = NM_KEY(self->path, "attributes");
    bool has_faces = mesh->size[NM_FACE] > 0;
    NM_AUTO nm_gltf_numbers numbers = {0};
    char name[32];
    if (strcmp(semantic, "NORMAL") == 0)
        return read_values(self, &numbers, attributes, semantic, (nm_int2){3, 3}, path) &&
               apply_morphs(self, numbers.values, semantic, weights) &&
               add_attribute(self, mesh, has_faces ? "custom_normal" : "normal", has_faces ? NM_CORNER : NM_POINT,
                             NM_VECTOR, numbers);
    if (name_set(name, semantic, "COLOR_", "Color"))
        return read_values(self, &numbers, attributes, semantic, (nm_int2){3, 4}, path) &&
               add_attribute(self, mesh, name, has_faces ? NM_CORNER : NM_POINT, NM_COLOR, numbers) &&
               (mesh->active_color || (mesh->active_color = nm_string_new(ctx, name)));
    if (semantic[0] == '_')
        return read_values(self, &numbers, attributes, semantic, (nm_int2){1, 16}, path) &&
               (numbers.width > 4 || add_attribute(self, mesh, semantic, NM_POINT, by_width[numbers.width], numbers));
    if (!has_faces || !name_set(name, semantic, "TEXCOORD_", "UVMap"))
        return true;
    NM_TRY(read_values(self, &numbers, attributes, semantic, (nm_int2){2, 2}, path));
    nm_float2 *uvs = (nm_float2 *)add_attribute(self, mesh, name, NM_CORNER, NM_FLOAT2, numbers);
    for (int i = 0; uvs && i < mesh->size[NM_CORNER]; i++)
        uvs[i].y = 1 - uvs[i].y;
    return uvs && (mesh->active_uv || (mesh->active_uv = nm_string_new(ctx, name)));
}

static bool read_look(nm_ctx *ctx, nm_material *look, const nm_gltf_entry *material) {
    const json_t *surface = json_object_get(material->json, "pbrMetallicRoughness");
    const nm_path *path = NM_KEY(&material->path, "pbrMetallicRoughness");
    const json_t *glow =
        json_object_get(json_object_get(material->json, "extensions"), "KHR_materials_emissive_strength");
    const char *alpha_mode = "OPAQUE";
    double metallic = 1, roughness = 1, strength = 1;
    look->base_color = (nm_float4){1, 1, 1, 1};
    NM_TRY(nm_gltf_member_floats(ctx, (float *)&look->base_color, 4, surface, "baseColorFactor", path) &&
           nm_member_number(ctx, &metallic, surface, "metallicFactor", path) &&
           nm_member_number(ctx, &roughness, surface, "roughnessFactor", path) &&
           nm_gltf_member_floats(ctx, (float *)&look->emission, 3, material->json, "emissiveFactor", &material->path) &&
           nm_member_number(ctx, &strength, glow, "emissiveStrength", &material->path) &&
           nm_member_string(ctx, &alpha_mode, material->json, "alphaMode", &material->path) &&
           nm_member_bool(ctx, &look->double_sided, material->json, "doubleSided", &material->path));
    look->metallic = (float)metallic;
    look->roughness = (float)roughness;
    look->emission = nm_scale(look->emission, (float)strength);
    look->blended = strcmp(alpha_mode, "BLEND") == 0;
    return true;
}

// Materials are told apart by name, so one that has none, or the name of an earlier one, is numbered.
static bool add_material(const primitive *self, nm_mesh *mesh) {
    nm_gltf_file *file = self->file;
    nm_gltf_entry material;
    const json_t *index = json_object_get(self->json, "material");
    NM_TRY(!index || nm_gltf_find(file, &material, "materials", index, NM_KEY(self->path, "material")));
    if (!index)
        return true;
    const json_t *given = json_object_get(material.json, "name");
    bool is_unique = file->named_first[material.index];
    char numbered[256];
    snprintf(numbered, sizeof numbered, "%s.%03d",
             json_string_length(given) > 0 && json_string_length(given) <= 200 ? json_string_value(given) : "Material",
             material.index);
    NM_AUTO nm_material *look = nm_material_new(file->ctx, is_unique ? json_string_value(given) : numbered);
    NM_TRY(look && read_look(file->ctx, look, &material));
    return nm_material_append(file->ctx, mesh, look);
}

static nm_mesh *read_primitive(primitive self, const json_t *weights) {
    nm_ctx *ctx = self.file->ctx;
    const json_t *attributes = json_object_get(self.json, "attributes");
    const nm_path *path = NM_KEY(self.path, "attributes");
    NM_TRY(nm_expect(ctx, attributes, JSON_OBJECT, path));
    NM_TRY(nm_allows(ctx, NM_LIMIT_GLTF_ATTRIBUTES, (int64_t)json_object_size(attributes)) ||
           nm_refuse(ctx, NM_LIMIT_GLTF_ATTRIBUTES, "The primitive has too many attributes.") ||
           nm_blame_path(ctx, path));
    if (!json_object_get(attributes, "POSITION"))
        return nm_mesh_new(ctx, 0, 0, 0, 0);
    NM_AUTO nm_gltf_numbers positions = {0};
    NM_AUTO nm_gltf_numbers indices = {0};
    NM_AUTO_DISTINCT used = {0};
    NM_AUTO_DRAFT draft = {0};
    NM_TRY(nm_gltf_read_floats(self.file, &positions, attributes, "POSITION", 3, 3, path));
    self.vertex_count = positions.count;
    NM_TRY(apply_morphs(&self, positions.values, "POSITION", weights) && read_indices(&self, &indices));
    NM_TRY(nm_find_distinct(ctx, &used, indices.values, indices.count, 1) &&
           add_elements(&self, &draft, used.numbers, indices.count));
    NM_FOR_POLLING (ctx, i, used.count) {
        used.firsts[i] = ((const int32_t *)indices.values)[used.firsts[i]];
        nm_float3 at = ((const nm_float3 *)positions.values)[used.firsts[i]];
        NM_TRY((isfinite(at.x) && isfinite(at.y) && isfinite(at.z)) ||
               nm_fail_at(ctx, NM_KEY(path, "POSITION"), NM_INVALID_GEOMETRY, "Position %d is not finite.",
                          used.firsts[i]));
        NM_TRY(NM_PUSH(ctx, draft.positions, at));
    }
    self.used = used.firsts;

    NM_AUTO nm_mesh *mesh = nm_rough_mesh(ctx, &draft);
    NM_AUTO const char **semantics = nm_sorted_keys(ctx, attributes);
    NM_TRY(mesh && semantics && add_material(&self, mesh));
    for (const char **semantic = semantics; *semantic; semantic++)
        NM_TRY(read_attribute(&self, mesh, *semantic, weights));
    NM_TRY(json_object_get(attributes, "NORMAL") || nm_shade_flat(ctx, mesh));
    return NM_TAKE(mesh);
}

nm_mesh *nm_gltf_read_mesh(nm_gltf_file *file, const nm_gltf_entry *mesh, const json_t *weights) {
    nm_ctx *ctx = file->ctx;
    const json_t *primitives = json_object_get(mesh->json, "primitives");
    const nm_path *path = NM_KEY(&mesh->path, "primitives");
    NM_TRY(nm_expect(ctx, primitives, JSON_ARRAY, path));
    int count = (int)json_array_size(primitives);
    NM_AUTO nm_arena *owner = nm_arena_new(ctx);
    NM_AUTO nm_mesh **parts = NM_NEW(ctx, nm_mesh *, count);
    NM_TRY(owner && parts);
    for (int i = 0; i < count; i++) {
        const primitive each = {file, json_array_get(primitives, i), NM_INDEX(path, i)};
        parts[i] = read_primitive(each, weights ? weights : json_object_get(mesh->json, "weights"));
        NM_TRY(nm_arena_keep(ctx, owner, parts[i]) && nm_poll(ctx) &&
               (count == 1 || nm_mesh_complete_edges(ctx, parts[i])));
    }
    NM_AUTO nm_mesh *whole = nm_join_meshes(ctx, parts, count);
    NM_TRY(whole && (whole->size[NM_FACE] + whole->size[NM_EDGE] == 0 || nm_weld_equal_positions(ctx, &whole)));
    return nm_complete_mesh(ctx, &whole, 0) ? NM_TAKE(whole) : NULL;
}
