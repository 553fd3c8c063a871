// Sorts instances into what one instanced draw call can show. A renderer picks the front of a triangle once for each
// call, so mirrored instances get a batch of their own, on a node that does the mirroring. Sheared ones, which the
// extension cannot express, become plain nodes.
#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "proto/gltf/nodes.h"
#include "proto/gltf/primitive.h"

typedef enum batch_kind { UPRIGHT, MIRRORED, SHEARED, BATCH_KINDS } batch_kind;

typedef struct batcher {
    nm_gltf *gltf;
    const nm_instances *instances;
    nm_gltf_channels channels;
    int32_t *reference_meshes;

    // For each instance.
    int32_t *batches; // mesh * BATCH_KINDS + kind, or -1
    nm_float3 *translations, *scales;
    nm_float4 *rotations;
} batcher;

static void batcher_release(batcher *b) {
    nm_gltf_channels_release(&b->channels);
    nm_release(b->reference_meshes);
    nm_release(b->batches);
    nm_release(b->translations);
    nm_release(b->scales);
    nm_release(b->rotations);
}

static batch_kind find_pose(nm_pose *pose, nm_mat4 transform) {
    if (!nm_pose_from_matrix(pose, &transform))
        return SHEARED;
    if (pose->scale.x >= 0 && pose->scale.y >= 0 && pose->scale.z >= 0)
        return UPRIGHT;
    for (int column = 0; column < 4; column++)
        transform.m[column][0] = 0 - transform.m[column][0];
    return nm_pose_from_matrix(pose, &transform) ? MIRRORED : SHEARED;
}

static void sort_instances(void *data, int begin, int end) {
    const batcher *b = data;
    for (int i = begin; i < end; i++) {
        int mesh = b->reference_meshes[b->instances->reference_index[i]];
        b->batches[i] = -1;
        if (mesh == NM_GLTF_NONE)
            continue;
        nm_pose pose;
        b->batches[i] =
            mesh * BATCH_KINDS + (int)find_pose(&pose, nm_gltf_transform(b->gltf, &nm_transforms(b->instances)[i]));
        b->translations[i] = pose.translation;
        b->rotations[i] = pose.rotation;
        b->scales[i] = pose.scale;
    }
}

// Only those that an instance uses, in the order of use.
static bool write_meshes(batcher *b, nm_gltf_meshes *meshes) {
    nm_ctx *ctx = b->gltf->ctx;
    const nm_instances *instances = b->instances;
    NM_TRY(b->reference_meshes = nm_array_filled(ctx, NM_INT, &(int32_t){NM_GLTF_NONE}, instances->reference_count));
    for (int i = 0; i < instances->size[NM_INSTANCE]; i++) {
        int index = instances->reference_index[i];
        NM_TRY(nm_poll_at(ctx, i));
        if (b->reference_meshes[index] == NM_GLTF_NONE && nm_gltf_has_mesh(instances->references[index]))
            NM_TRY((b->reference_meshes[index] = nm_gltf_mesh_of(meshes, instances->references[index])) !=
                   NM_GLTF_NONE);
    }
    return true;
}

static bool write_column(const batcher *b, const char *semantic, nm_type type, const void *values, nm_mask chosen) {
    NM_AUTO const void *column = chosen.count == b->instances->size[NM_INSTANCE]
                                     ? nm_retain(values)
                                     : nm_array_gathered(b->gltf->ctx, type, values, chosen.indices, chosen.count);
    nm_gltf_precision precision = {values == b->rotations ? NM_GLTF_ROTATIONS : NM_GLTF_FLOATS};
    int accessor =
        nm_gltf_add_accessor(b->gltf, &(nm_gltf_accessor){column, chosen.count, type, .precision = precision});
    nm_json_int(&b->gltf->nodes.json, semantic, accessor);
    return accessor != NM_GLTF_NONE;
}

static nm_gltf_node node_of(const batcher *b, int instance) {
    int index = b->instances->reference_index[instance];
    return (nm_gltf_node){b->instances->references[index]->name, b->reference_meshes[index]};
}

static bool add_batch(const batcher *b, nm_gltf_children *siblings, nm_mask chosen, batch_kind kind) {
    nm_json_writer *json = &b->gltf->nodes.json;
    nm_gltf_node node = node_of(b, chosen.indices[0]);
    nm_pose pose = NM_POSE_IDENTITY;
    pose.scale.x = kind == MIRRORED ? -1 : 1;
    NM_TRY(nm_gltf_open_node(b->gltf, siblings, &node, pose));
    nm_gltf_open_extension(b->gltf, json, NM_GLTF_INSTANCING);
    nm_json_open(json, "attributes", '{');
    NM_TRY(write_column(b, "TRANSLATION", NM_VECTOR, b->translations, chosen));
    NM_TRY(write_column(b, "ROTATION", NM_FLOAT4, b->rotations, chosen));
    NM_TRY(write_column(b, "SCALE", NM_VECTOR, b->scales, chosen));
    for (int i = 0; i < b->channels.count; i++) {
        const nm_gltf_channel *channel = &b->channels.items[i];
        NM_TRY(write_column(b, channel->semantic, channel->type, channel->values, chosen));
    }
    for (int depth = 0; depth < 4; depth++)
        nm_json_close(json, '}');
    return true;
}

static bool add_one_by_one(const batcher *b, nm_gltf_children *siblings, nm_mask chosen) {
    for (int i = 0; i < chosen.count; i++) {
        nm_gltf_node node = node_of(b, chosen.indices[i]);
        NM_TRY(nm_gltf_add_instance(b->gltf, siblings, &node, b->instances, chosen.indices[i]));
    }
    return true;
}

static const nm_groups *group_instances(batcher *b) {
    nm_ctx *ctx = b->gltf->ctx;
    int count = b->instances->size[NM_INSTANCE];
    b->batches = NM_NEW(ctx, int32_t, count);
    b->translations = NM_NEW(ctx, nm_float3, count);
    b->rotations = NM_NEW(ctx, nm_float4, count);
    b->scales = NM_NEW(ctx, nm_float3, count);
    NM_TRY(!nm_failed(ctx) && nm_parallel_for(ctx, count, NM_GRAIN / 8, sort_instances, b));
    return nm_groups_by_key(ctx, b->batches, count, b->gltf->meshes.count * BATCH_KINDS);
}

bool nm_gltf_add_batches(nm_gltf_meshes *meshes, nm_gltf_children *siblings, const nm_instances *instances) {
    __attribute__((cleanup(batcher_release))) batcher b = {meshes->gltf, instances};
    NM_TRY(write_meshes(&b, meshes) && nm_gltf_instance_channels(b.gltf, &b.channels, instances));
    NM_AUTO const nm_groups *batches = group_instances(&b);
    NM_TRY(batches);
    for (int batch = 0; batch < batches->count; batch++) {
        nm_mask chosen = nm_group_members(batches, batch);
        batch_kind kind = (batch_kind)(batch % BATCH_KINDS);
        // A mesh that is placed once needs no extension, unless it has attributes to be read where the others' are.
        const int32_t *of_mesh = batches->offsets + (batch - (int)kind);
        bool is_lone = of_mesh[BATCH_KINDS] - of_mesh[0] == 1 && b.channels.count == 0;
        if (chosen.count > 0)
            NM_TRY(kind == SHEARED || is_lone ? add_one_by_one(&b, siblings, chosen)
                                              : add_batch(&b, siblings, chosen, kind));
    }
    return true;
}
