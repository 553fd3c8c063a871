// A glTF file's scene: every mesh where its nodes place it.
#include "core/base/transform.h"
#include "proto/files/draft.h"
#include "proto/files/gltf_file.h"
#include "proto/files/one_mesh.h"

#include <string.h>

static const char instancing[] = "EXT_mesh_gpu_instancing";

typedef struct node_state {
    nm_mat4 world;
    int parent; // or -1
    bool is_placed, is_shown;
} node_state;

typedef struct scene {
    nm_gltf_file file;
    node_state *nodes;
    int node_count;
    int32_t *mesh_numbers; // for each of the file's meshes, its place among `meshes` plus one
    NM_GROWING(nm_geometry *) meshes;
    NM_GROWING(nm_mat4) transforms;
    NM_GROWING(int32_t) placed_meshes;
} scene;

static size_t list_size(const scene *self, const char *list) {
    return json_array_size(json_object_get(self->file.json, list));
}

static void release_scene(scene *self) {
    for (size_t i = 0; self->file.buffers && i < list_size(self, "buffers"); i++)
        nm_release(self->file.buffers[i].data);
    for (size_t i = 0; self->file.views && i < list_size(self, "bufferViews"); i++)
        nm_release(self->file.views[i].data);
    nm_release(self->file.views);
    nm_release(self->file.named_first);
    for (int i = 0; i < self->meshes.count; i++)
        nm_release(self->meshes.items[i]);
    nm_release(self->file.buffers);
    nm_release(self->nodes);
    nm_release(self->mesh_numbers);
    nm_release((const void *)self->meshes.items);
    nm_release(self->transforms.items);
    nm_release(self->placed_meshes.items);
}

// Those of materials, textures and lights have no bearing on shape.
static bool is_readable_extension(const char *name) {
    static const char *const prefixes[] = {instancing,
                                           NM_GLTF_MESHOPT_EXTENSION,
                                           "KHR_mesh_quantization",
                                           "KHR_materials_",
                                           "KHR_texture_",
                                           "EXT_texture_",
                                           "KHR_lights_"};
    for (int i = 0; name && i < NM_COUNT_OF(prefixes); i++) {
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    }
    return false;
}

static bool check_version(nm_ctx *ctx, const json_t *json) {
    const char *version = json_string_value(json_object_get(json_object_get(json, "asset"), "version"));
    if (!version || version[0] != '2')
        return nm_fail_at(ctx, NM_KEY(NM_KEY(NULL, "asset"), "version"), NM_INVALID_GEOMETRY,
                          "Only version 2 of glTF can be read.");
    const char *least = json_string_value(json_object_get(json_object_get(json, "asset"), "minVersion"));
    if (least && strverscmp(least, "2.0") > 0)
        return nm_fail_at(ctx, NM_KEY(NM_KEY(NULL, "asset"), "minVersion"), NM_INVALID_GEOMETRY,
                          "The file needs version %.20s of glTF, and only 2.0 can be read.", least);
    const json_t *required = json_object_get(json, "extensionsRequired");
    for (size_t i = 0; i < json_array_size(required); i++) {
        const char *name = json_string_value(json_array_get(required, i));
        if (!is_readable_extension(name))
            return nm_fail_at(ctx, NM_INDEX(NM_KEY(NULL, "extensionsRequired"), i), NM_INVALID_GEOMETRY,
                              "The file needs the extension %.100s, which cannot be read. Export it without that.",
                              name ? name : "without a name");
    }
    return true;
}

static bool find_at(const scene *self, nm_gltf_entry *out, const char *list, int index) {
    json_auto_t *number = json_integer(index);
    return nm_gltf_find(&self->file, out, list, number, NULL);
}

static nm_mat4 composed(nm_float3 translation, nm_float4 rotation, nm_float3 scale) {
    return nm_mat4_compose(translation, nm_quat_normalize((nm_quat){rotation.w, rotation.x, rotation.y, rotation.z}),
                           scale);
}

static bool read_node(scene *self, int index) {
    nm_ctx *ctx = self->file.ctx;
    nm_gltf_entry node, child;
    nm_float3 translation = {0}, scale = {1, 1, 1};
    nm_float4 rotation = {0, 0, 0, 1};
    NM_TRY(find_at(self, &node, "nodes", index) && nm_poll_at(ctx, index));
    NM_TRY(nm_gltf_member_floats(ctx, (float *)&translation, 3, node.json, "translation", &node.path) &&
           nm_gltf_member_floats(ctx, (float *)&rotation, 4, node.json, "rotation", &node.path) &&
           nm_gltf_member_floats(ctx, (float *)&scale, 3, node.json, "scale", &node.path));
    self->nodes[index].world = composed(translation, rotation, scale);
    NM_TRY(nm_gltf_member_floats(ctx, (float *)&self->nodes[index].world, 16, node.json, "matrix", &node.path));
    const json_t *children = json_object_get(node.json, "children");
    for (size_t i = 0; i < json_array_size(children); i++) {
        const nm_path *path = NM_INDEX(NM_KEY(&node.path, "children"), i);
        NM_TRY(nm_gltf_find(&self->file, &child, "nodes", json_array_get(children, i), path));
        if (self->nodes[child.index].parent >= 0)
            return nm_fail_at(ctx, path, NM_INVALID_GEOMETRY, "Node %d has two parents.", child.index);
        self->nodes[child.index].parent = index;
    }
    return true;
}

// A file without scenes shows all of its nodes.
static bool show_roots(scene *self) {
    const json_t *chosen = json_object_get(self->file.json, "scene");
    nm_gltf_entry shown, root;
    if (list_size(self, "scenes") == 0) {
        for (int i = 0; i < self->node_count; i++)
            self->nodes[i].is_shown = true;
        return true;
    }
    NM_TRY(chosen ? nm_gltf_find(&self->file, &shown, "scenes", chosen, NM_KEY(NULL, "scene"))
                  : find_at(self, &shown, "scenes", 0));
    const json_t *roots = json_object_get(shown.json, "nodes");
    for (size_t i = 0; i < json_array_size(roots); i++) {
        NM_TRY(nm_gltf_find(&self->file, &root, "nodes", json_array_get(roots, i),
                            NM_INDEX(NM_KEY(&shown.path, "nodes"), i)));
        self->nodes[root.index].is_shown = true;
    }
    return true;
}

// Hands transforms and being shown from parents down to their children.
static bool place_nodes(scene *self) {
    NM_AUTO int32_t *chain = NM_NEW(self->file.ctx, int32_t, self->node_count);
    NM_TRY(chain);
    for (int i = 0; i < self->node_count; i++) {
        int depth = 0;
        for (int at = i; at >= 0 && !self->nodes[at].is_placed; at = self->nodes[at].parent) {
            if (depth == self->node_count)
                return nm_fail_at(self->file.ctx, NM_INDEX(NM_KEY(NULL, "nodes"), at), NM_INVALID_GEOMETRY,
                                  "The node is among its own descendants.");
            chain[depth++] = at;
        }
        while (depth-- > 0) {
            node_state *node = &self->nodes[chain[depth]];
            node->is_placed = true;
            if (node->parent < 0)
                continue;
            node->world = nm_mat4_multiply(&self->nodes[node->parent].world, &node->world);
            node->is_shown |= self->nodes[node->parent].is_shown;
        }
    }
    return true;
}

// Its place among the scene's meshes, or -1 on failure.
static int load_mesh(scene *self, const nm_gltf_entry *mesh, const json_t *weights) {
    if (!weights && self->mesh_numbers[mesh->index])
        return self->mesh_numbers[mesh->index] - 1;
    NM_AUTO nm_geometry *geometry = nm_geometry_of(self->file.ctx, nm_gltf_read_mesh(&self->file, mesh, weights));
    if (!geometry || !NM_PUSH(self->file.ctx, self->meshes, NM_TAKE(geometry)))
        return -1;
    if (!weights)
        self->mesh_numbers[mesh->index] = self->meshes.count;
    return self->meshes.count - 1;
}

static bool place(scene *self, int mesh, nm_mat4 transform) {
    return mesh >= 0 && NM_PUSH(self->file.ctx, self->transforms, transform) &&
           NM_PUSH(self->file.ctx, self->placed_meshes, mesh);
}

static bool place_copies(scene *self, int mesh, const nm_mat4 *world, const json_t *attributes, const nm_path *path) {
    static const char *const keys[] = {"TRANSLATION", "ROTATION", "SCALE"};
    NM_AUTO nm_gltf_numbers translations = {0}, rotations = {0}, scales = {0};
    nm_gltf_numbers *const parts[] = {&translations, &rotations, &scales};
    int count = -1;
    for (int i = 0; i < NM_COUNT_OF(keys); i++) {
        if (!json_object_get(attributes, keys[i]))
            continue;
        int width = parts[i] == &rotations ? 4 : 3;
        NM_TRY(nm_gltf_read_floats(&self->file, parts[i], attributes, keys[i], width, width, path));
        if (count >= 0 && count != parts[i]->count)
            return nm_fail_at(self->file.ctx, NM_KEY(path, keys[i]), NM_INVALID_GEOMETRY,
                              "There are %d instances here, and %d before.", parts[i]->count, count);
        count = parts[i]->count;
    }
    for (int i = 0; i < count; i++) {
        nm_mat4 own = composed(translations.values ? ((nm_float3 *)translations.values)[i] : (nm_float3){0},
                               rotations.values ? ((nm_float4 *)rotations.values)[i] : (nm_float4){0, 0, 0, 1},
                               scales.values ? ((nm_float3 *)scales.values)[i] : (nm_float3){1, 1, 1});
        NM_TRY(nm_poll_at(self->file.ctx, i) && place(self, mesh, nm_mat4_multiply(world, &own)));
    }
    return count >= 0 || place(self, mesh, *world);
}

// A skinned mesh follows its joints, not its node. In the pose that it was bound in, any one of them tells where it is.
static bool find_bind_pose(scene *self, nm_mat4 *out, const nm_gltf_entry *node) {
    nm_gltf_entry skin, joint;
    NM_AUTO nm_gltf_numbers inverses = {0};
    NM_TRY(nm_gltf_find(&self->file, &skin, "skins", json_object_get(node->json, "skin"), NM_KEY(&node->path, "skin")));
    NM_TRY(nm_gltf_find(&self->file, &joint, "nodes", json_array_get(json_object_get(skin.json, "joints"), 0),
                        NM_INDEX(NM_KEY(&skin.path, "joints"), 0)));
    NM_TRY(!json_object_get(skin.json, "inverseBindMatrices") ||
           nm_gltf_read_floats(&self->file, &inverses, skin.json, "inverseBindMatrices", 16, 16, &skin.path));
    *out = nm_mat4_multiply(&self->nodes[joint.index].world, inverses.count > 0 ? inverses.values : &NM_MAT4_IDENTITY);
    return true;
}

static bool place_mesh_of(scene *self, int index) {
    nm_gltf_entry node, mesh;
    NM_TRY(find_at(self, &node, "nodes", index));
    if (!self->nodes[index].is_shown || !json_object_get(node.json, "mesh"))
        return true;
    nm_mat4 world = self->nodes[index].world;
    NM_TRY(nm_gltf_find(&self->file, &mesh, "meshes", json_object_get(node.json, "mesh"), NM_KEY(&node.path, "mesh")));
    NM_TRY(!json_object_get(node.json, "skin") || find_bind_pose(self, &world, &node));
    const json_t *copies = json_object_get(json_object_get(node.json, "extensions"), instancing);
    int number = load_mesh(self, &mesh, json_object_get(node.json, "weights"));
    return number >= 0 && place_copies(self, number, &world, json_object_get(copies, "attributes"),
                                       NM_KEY(NM_KEY(NM_KEY(&node.path, "extensions"), instancing), "attributes"));
}

static bool find_first_names(scene *self) {
    nm_gltf_file *file = &self->file;
    NM_TRY(file->named_first = NM_NEW_ZEROED(file->ctx, bool, (int64_t)list_size(self, "materials")));
    json_auto_t *seen = NULL;
    size_t i = 0;
    const json_t *material = NULL;
    json_array_foreach (json_object_get(file->json, "materials"), i, material) {
        const json_t *name = json_object_get(material, "name");
        size_t length = json_string_length(name);
        NM_TRY(nm_poll_at(file->ctx, (int64_t)i));
        if (length == 0 || json_object_getn(seen, json_string_value(name), length))
            continue;
        file->named_first[i] = true;
        seen = seen ? seen : json_object();
        if (json_object_setn_nocheck(seen, json_string_value(name), length, json_null()) != 0)
            return nm_fail(file->ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory.");
    }
    return true;
}

static bool read_scene(scene *self) {
    nm_ctx *ctx = self->file.ctx;
    self->node_count = (int)list_size(self, "nodes");
    NM_TRY(self->file.buffers = NM_NEW_ZEROED(ctx, nm_bytes, (int64_t)list_size(self, "buffers")));
    NM_TRY(self->file.views = NM_NEW_ZEROED(ctx, nm_bytes, (int64_t)list_size(self, "bufferViews")));
    NM_TRY(find_first_names(self));
    NM_TRY(self->mesh_numbers = NM_NEW_ZEROED(ctx, int32_t, (int64_t)list_size(self, "meshes")));
    NM_TRY(self->nodes = NM_NEW(ctx, node_state, self->node_count));
    for (int i = 0; i < self->node_count; i++)
        self->nodes[i] = (node_state){.parent = -1};
    for (int i = 0; i < self->node_count; i++)
        NM_TRY(read_node(self, i));
    NM_TRY(show_roots(self) && place_nodes(self));
    for (int i = 0; i < self->node_count; i++)
        NM_TRY(place_mesh_of(self, i));
    nm_gltf_entry mesh;
    for (int i = 0; self->node_count == 0 && (size_t)i < list_size(self, "meshes"); i++)
        NM_TRY(find_at(self, &mesh, "meshes", i) && place(self, load_mesh(self, &mesh, NULL), NM_MAT4_IDENTITY));
    return true;
}

static const nm_geometry *as_instances(const scene *self) {
    nm_ctx *ctx = self->file.ctx;
    int count = self->transforms.count;
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, count);
    nm_topology topology;
    NM_TRY(instances && nm_topology_edit(ctx, &topology, instances));
    for (int i = 0; i < self->meshes.count; i++)
        NM_TRY(nm_reference_append(ctx, instances, self->meshes.items[i]) >= 0);
    NM_TRY(nm_copy(ctx, topology.reference_index, NM_INT, self->placed_meshes.items, count) &&
           nm_copy(ctx, nm_transforms_edit(ctx, instances), NM_MATRIX, self->transforms.items, count));
    return nm_geometry_of(ctx, NM_TAKE(instances));
}

const nm_geometry *nm_read_gltf_document(const nm_file_source *source, const json_t *json, nm_bytes chunk) {
    nm_ctx *ctx = source->reader->ctx;
    __attribute__((cleanup(release_scene))) scene self = {{ctx, json, source->bytes.size, chunk}};
    NM_TRY(check_version(ctx, json) && read_scene(&self));
    NM_AUTO const nm_geometry *placed = self.transforms.count > 0 ? as_instances(&self) : nm_geometry_new(ctx);
    NM_AUTO const nm_mesh *realised = placed ? nm_as_one_mesh(ctx, placed) : NULL;
    NM_AUTO nm_mesh *mesh = realised ? nm_component_copy(ctx, realised) : NULL;
    return mesh && nm_pack_file_normals(ctx, mesh) ? nm_geometry_of(ctx, NM_TAKE(mesh)) : NULL;
}
