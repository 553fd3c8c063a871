#include "proto/gltf/nodes.h"

#include "core/geometry/convert.h"
#include "proto/gltf/channels.h"
#include "proto/gltf/flatten.h"

static void write_unless(nm_json_writer *json, const char *key, const void *values, const void *identity, int count) {
    for (int i = 0; i < count; i++) {
        if (((const float *)values)[i] != ((const float *)identity)[i]) {
            nm_json_numbers(json, key, NM_NUMBER_FLOAT32, values, (size_t)count);
            return;
        }
    }
}

bool nm_gltf_open_node(nm_gltf *gltf, nm_gltf_children *siblings, const nm_gltf_node *node, nm_pose pose) {
    nm_json_writer *json = &gltf->nodes.json;
    NM_TRY(nm_poll(gltf->ctx) && nm_gltf_check_size(gltf->ctx, nm_sink_size(&json->sink)));
    NM_TRY(NM_RESERVE(gltf->ctx, siblings->nodes, siblings->count + 1));
    siblings->nodes[siblings->count++] = nm_gltf_open(&gltf->nodes);
    if (node->name)
        nm_json_string(json, "name", node->name);
    if (node->mesh != NM_GLTF_NONE)
        nm_json_int(json, "mesh", node->mesh);
    if (node->children.count > 0)
        nm_json_numbers(json, "children", NM_NUMBER_INT32, node->children.nodes, (size_t)node->children.count);
    const nm_pose identity = NM_POSE_IDENTITY;
    write_unless(json, "translation", &pose.translation, &identity.translation, 3);
    write_unless(json, "rotation", &pose.rotation, &identity.rotation, 4);
    write_unless(json, "scale", &pose.scale, &identity.scale, 3);
    return true;
}

static void write_element(nm_json_writer *json, const nm_attribute *attribute, int index) {
    const char *name = attribute->name->text;
    nm_type type = nm_wire_type(attribute->type);
    nm_number number = nm_number_of(type);
    nm_data value;
    nm_convert_element(&value, type, (const char *)attribute->data + index * nm_type_size(attribute->type),
                       attribute->type);
    if (nm_types[type].components > 1)
        nm_json_numbers(json, name, number, &value, nm_types[type].components);
    else if (number == NM_NUMBER_FLOAT32)
        nm_json_float(json, name, value.f);
    else if (number == NM_NUMBER_BOOL)
        nm_json_bool(json, name, nm_number_at(&value, number, 0) != 0);
    else
        nm_json_int(json, name, (int64_t)nm_number_at(&value, number, 0));
}

static void write_extras(nm_gltf *gltf, const nm_instances *instances, int index) {
    int written = 0;
    NM_EACH_ATTRIBUTE (attribute, instances) {
        if (!nm_gltf_selects_for_instances(gltf, instances, attribute))
            continue;
        if (written++ == 0)
            nm_json_open(&gltf->nodes.json, "extras", '{');
        write_element(&gltf->nodes.json, attribute, index);
    }
    if (written > 0)
        nm_json_close(&gltf->nodes.json, '}');
}

bool nm_gltf_add_instance(nm_gltf *gltf, nm_gltf_children *siblings, const nm_gltf_node *node,
                          const nm_instances *instances, int index) {
    nm_mat4 transform = nm_gltf_transform(gltf, &nm_transforms(instances)[index]);
    nm_pose pose, outer;
    bool shears = !nm_pose_from_matrix(&pose, &transform);
    if (shears)
        nm_poses_from_matrix(&outer, &pose, &transform);

    NM_AUTO_CHILDREN inner = {0};
    NM_TRY(nm_gltf_open_node(gltf, shears ? &inner : siblings, node, pose));
    write_extras(gltf, instances, index);
    nm_json_close(&gltf->nodes.json, '}');
    if (shears) {
        NM_TRY(nm_gltf_open_node(gltf, siblings, &(nm_gltf_node){.mesh = NM_GLTF_NONE, .children = inner}, outer));
        nm_json_close(&gltf->nodes.json, '}');
    }
    return true;
}

static bool find_mesh(nm_gltf_meshes *meshes, int *mesh, const nm_geometry *geometry) {
    *mesh = nm_gltf_has_mesh(geometry) ? nm_gltf_mesh_of(meshes, geometry) : NM_GLTF_NONE;
    return !nm_failed(meshes->gltf->ctx);
}

// A node for each instance, nested as they are.
static bool add_tree(nm_gltf_meshes *meshes, nm_gltf_children *siblings, nm_map *counts,
                     const nm_instances *instances) {
    nm_gltf *gltf = meshes->gltf;
    if (!instances || nm_map_get(counts, (uintptr_t)instances) == 0)
        return true;
    for (int i = 0; i < instances->size[NM_INSTANCE]; i++) {
        const nm_geometry *reference = instances->references[instances->reference_index[i]];
        NM_AUTO_CHILDREN children = {0};
        int mesh = NM_GLTF_NONE;
        NM_TRY(nm_poll_at(gltf->ctx, i) && find_mesh(meshes, &mesh, reference));
        NM_TRY(add_tree(meshes, &children, counts, nm_part(reference, NM_INSTANCES)));
        if (mesh != NM_GLTF_NONE || children.count > 0)
            NM_TRY(
                nm_gltf_add_instance(gltf, siblings, &(nm_gltf_node){reference->name, mesh, children}, instances, i));
    }
    return true;
}

static bool add_instances(nm_gltf_meshes *meshes, nm_gltf_children *siblings, const nm_instances *instances) {
    nm_gltf *gltf = meshes->gltf;
    NM_AUTO_MAP nm_map counts = {0};
    int placed = nm_gltf_count_placed(gltf->ctx, &counts, instances);
    if (placed <= 0)
        return placed == 0;
    NM_TRY(nm_gltf_check_size(gltf->ctx, (uint64_t)placed * sizeof(nm_pose)));
    if (gltf->options->instances == NM_GLTF_NODES)
        return add_tree(meshes, siblings, &counts, instances);
    NM_AUTO const nm_instances *flat = nm_gltf_flatten(gltf, &counts, instances);
    return flat && nm_gltf_add_batches(meshes, siblings, flat);
}

bool nm_gltf_add_root(nm_gltf_meshes *meshes, nm_gltf_children *roots, const char *name, const nm_geometry *geometry) {
    NM_AUTO_CHILDREN children = {0};
    int mesh = NM_GLTF_NONE;
    NM_TRY(find_mesh(meshes, &mesh, geometry) && add_instances(meshes, &children, nm_part(geometry, NM_INSTANCES)));
    if (mesh == NM_GLTF_NONE && children.count == 0)
        return true;
    NM_TRY(nm_gltf_open_node(meshes->gltf, roots, &(nm_gltf_node){name, mesh, children}, NM_POSE_IDENTITY));
    nm_json_close(&meshes->gltf->nodes.json, '}');
    return true;
}
