#include "core/kernels/split.h"

#include "core/geometry/mesh_elements.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/subset.h"

// The group of each of `count` elements, or -1.
static int32_t *labels_of(nm_ctx *ctx, nm_groups groups, int count) {
    NM_AUTO int32_t *labels = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, count);
    for (int group = 0; labels && group < groups.count; group++) {
        for (int at = groups.offsets[group]; at < groups.offsets[group + 1]; at++) {
            NM_TRY(nm_poll_at(ctx, at));
            labels[groups.indices[at]] = group;
        }
    }
    return NM_TAKE(labels);
}

// A group has the edges or faces whose parts are all its own.
static const nm_groups *group_wholes(nm_ctx *ctx, const nm_mesh *mesh, nm_domain whole, nm_domain part,
                                     const int32_t *labels, int group_count) {
    NM_AUTO int32_t *own = NM_NEW(ctx, int32_t, mesh->size[whole]);
    NM_TRY(own);
    for (int i = 0; i < mesh->size[whole]; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_vert_list verts = nm_verts_of(mesh, whole, i);
        const int32_t *parts = part == NM_EDGE ? mesh->corner_edges + mesh->offsets[i] : verts.at;
        own[i] = labels[parts[0]];
        for (int k = 1; k < verts.count; k++)
            own[i] = labels[parts[k]] == own[i] ? own[i] : -1;
    }
    return nm_groups_by_key(ctx, own, mesh->size[whole], group_count);
}

// A group has the vertices or edges that its elements use, so one of those may be in several.
static const nm_groups *group_parts(nm_ctx *ctx, const nm_mesh *mesh, nm_domain whole, nm_domain part,
                                    const int32_t *labels, int group_count) {
    NM_AUTO const nm_groups *users = part == NM_EDGE    ? nm_edge_faces(ctx, mesh)
                                     : whole == NM_EDGE ? nm_vert_edges(ctx, mesh)
                                                        : nm_vert_faces(ctx, mesh);
    NM_TRY(users);
    NM_AUTO int32_t *keys = NM_NEW(ctx, int32_t, users->offsets[users->count]);
    NM_AUTO int32_t *parts = NM_NEW(ctx, int32_t, users->offsets[users->count]);
    NM_AUTO int32_t *latest = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, group_count);
    NM_TRY(keys && parts && latest);
    int count = 0;
    for (int i = 0; i < users->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        for (int at = users->offsets[i]; at < users->offsets[i + 1]; at++) {
            int32_t group = labels[users->indices[at]];
            if (group >= 0 && latest[group] != i) {
                keys[count] = group;
                parts[count++] = latest[group] = i;
            }
        }
    }
    NM_AUTO const nm_groups *groups = nm_groups_by_key(ctx, keys, count, group_count);
    NM_TRY(groups && nm_gather(ctx, (int32_t *)groups->indices, NM_INT, parts, groups->indices, count));
    return NM_TAKE(groups);
}

static bool members_as_mask(nm_ctx *ctx, nm_mask *out, const nm_groups *groups, int group) {
    int first = groups->offsets[group], count = groups->offsets[group + 1] - first;
    *out = (nm_mask){nm_alloc_copy(ctx, groups->indices + first, count, sizeof(int32_t)), count};
    return out->indices;
}

// Indexed like nm_mesh_choice. Owns everything.
typedef struct mesh_split {
    const nm_groups *groups[NM_CORNER];
    int32_t *renumbered[NM_CORNER]; // for the piece at hand
    nm_mask kept[NM_CORNER];
} mesh_split;

static void release_split(mesh_split *split) {
    for (nm_domain domain = NM_POINT; domain < NM_CORNER; domain++) {
        nm_release(split->groups[domain]);
        nm_release(split->renumbered[domain]);
        nm_release(split->kept[domain].indices);
    }
}

static bool prepare_mesh(nm_ctx *ctx, mesh_split *split, const nm_mesh *mesh, nm_domain domain, nm_groups groups) {
    NM_AUTO int32_t *labels = labels_of(ctx, groups, mesh->size[domain]);
    NM_TRY(labels);
    for (nm_domain other = NM_POINT; other < NM_CORNER; other++) {
        split->groups[other] = other < domain   ? group_parts(ctx, mesh, domain, other, labels, groups.count)
                               : other > domain ? group_wholes(ctx, mesh, other, domain, labels, groups.count)
                                                : nm_groups_by_key(ctx, labels, mesh->size[domain], groups.count);
        NM_TRY(split->groups[other] && (split->renumbered[other] = NM_NEW(ctx, int32_t, mesh->size[other])));
    }
    return true;
}

static nm_mesh *mesh_piece(nm_ctx *ctx, mesh_split *split, const nm_mesh *mesh, int group) {
    nm_mesh_choice choice;
    for (nm_domain domain = NM_POINT; domain < NM_CORNER; domain++) {
        nm_mask *kept = &split->kept[domain];
        nm_release(NM_TAKE(kept->indices));
        NM_TRY(members_as_mask(ctx, kept, split->groups[domain], group));
        for (int i = 0; i < kept->count; i++) {
            NM_TRY(nm_poll_at(ctx, i + 1));
            split->renumbered[domain][kept->indices[i]] = i;
        }
        choice.kept[domain] = *kept;
        choice.renumbered[domain] = split->renumbered[domain];
    }
    return nm_mesh_of_choice(ctx, mesh, &choice);
}

static nm_component *other_piece(nm_ctx *ctx, const nm_component *source, nm_domain domain, const nm_groups *groups,
                                 int group) {
    NM_AUTO_MASK kept = {0};
    NM_TRY(members_as_mask(ctx, &kept, groups, group));
    if (source->kind == NM_INSTANCES)
        return nm_instances_subset(ctx, source, &kept);
    NM_AUTO nm_component *subset =
        source->kind == NM_POINTS ? nm_points_subset(ctx, source, &kept) : nm_curves_subset(ctx, source, domain, &kept);
    NM_TRY(subset);
    // Of Blender's pieces, only meshes have materials.
    nm_component *piece = subset == source ? nm_component_copy(ctx, source) : NM_TAKE(subset);
    while (piece && piece->material_count > 0)
        nm_release(piece->materials[--piece->material_count]);
    return piece;
}

bool nm_split(nm_ctx *ctx, const nm_component *source, nm_domain domain, nm_groups groups, nm_piece_sink *sink,
              void *data) {
    __attribute__((cleanup(release_split))) mesh_split split = {0};
    bool is_mesh = source->kind == NM_MESH;
    NM_TRY(!is_mesh || prepare_mesh(ctx, &split, source, domain, groups));
    for (int group = 0; group < groups.count; group++) {
        nm_component *piece =
            is_mesh ? mesh_piece(ctx, &split, source, group) : other_piece(ctx, source, domain, &groups, group);
        NM_TRY(piece && sink(ctx, group, piece, data) && nm_poll(ctx));
    }
    return true;
}
