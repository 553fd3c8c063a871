#include "core/kernels/extrude_parts.h"

#include "core/geometry/mesh_topology.h"
#include "core/geometry/mix.h"

#include <string.h>

static void number_quads(void *data, int begin, int end) {
    int32_t *offsets = data;
    int32_t first = offsets[0];
    for (int i = begin + 1; i <= end; i++)
        offsets[i] = first + 4 * i;
}

nm_mesh *nm_mesh_extended(nm_ctx *ctx, nm_topology *topology, const nm_mesh *mesh, int64_t verts, int64_t edges,
                          int64_t quads) {
    const int *size = mesh->size;
    NM_AUTO nm_mesh *extended = nm_mesh_new(ctx, size[NM_POINT] + verts, size[NM_EDGE] + edges, size[NM_FACE] + quads,
                                            size[NM_CORNER] + 4 * quads);
    NM_TRY(extended && nm_component_inherit(ctx, extended, mesh) && nm_topology_edit(ctx, topology, extended) &&
           nm_copy(ctx, topology->edges, NM_INT2, mesh->edges, size[NM_EDGE]));
    NM_TRY(nm_copy(ctx, topology->offsets, NM_INT, mesh->offsets, size[NM_FACE] + 1) &&
           nm_copy(ctx, topology->corner_verts, NM_INT, mesh->corner_verts, size[NM_CORNER]) &&
           nm_copy(ctx, topology->corner_edges, NM_INT, mesh->corner_edges, size[NM_CORNER]) &&
           nm_parallel_for(ctx, (int)quads, 4 * NM_GRAIN, number_quads, topology->offsets + size[NM_FACE]));
    return NM_TAKE(extended);
}

static bool mix(nm_ctx *ctx, void *out, const nm_attribute *attribute, nm_groups groups) {
    if (groups.count == 0)
        return true;
    if (!groups.offsets)
        return nm_mix_pairs(ctx, out, attribute->type, attribute->data, (const nm_int2 *)groups.indices, NULL,
                            groups.count);
    NM_TRY(nm_mix_groups(ctx, out, attribute->type, attribute->data, groups, NULL));
    // The corners on a loose edge are zero, even where the mean of nothing is not.
    size_t size = nm_type_size(attribute->type);
    for (int i = 0; attribute->domain == NM_CORNER && i < groups.count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        if (groups.offsets[i] == groups.offsets[i + 1])
            memset((char *)out + (size_t)i * size, 0, size);
    }
    return true;
}

static const void *extend_array(nm_ctx *ctx, const nm_attribute *attribute, int count, int added, nm_origins origins) {
    if (added == 0)
        return nm_retain(attribute->data);
    nm_type type = attribute->type;
    NM_AUTO char *array = nm_alloc(ctx, count + added, nm_type_size(type));
    NM_TRY(array && nm_copy(ctx, array, type, attribute->data, count));
    char *mixed = array + (size_t)count * nm_type_size(type);
    char *copied = mixed + (size_t)origins.mixed.count * nm_type_size(type);
    int copies = added - origins.mixed.count;
    NM_TRY(mix(ctx, mixed, attribute, origins.mixed));
    NM_TRY(origins.copied ? nm_gather(ctx, copied, type, attribute->data, origins.copied, copies)
                          : nm_copy(ctx, copied, type, attribute->data, copies));
    return NM_TAKE(array);
}

bool nm_attributes_extend(nm_ctx *ctx, nm_mesh *extended, const nm_mesh *mesh, nm_domain domain, nm_origins origins) {
    int count = mesh->size[domain];
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        if (attribute->domain != domain)
            continue;
        if (attribute->single)
            NM_TRY(nm_attribute_repeat(ctx, extended, attribute));
        else
            NM_TRY(nm_attribute_put(ctx, extended, attribute->name, domain, attribute->type,
                                    extend_array(ctx, attribute, count, extended->size[domain] - count, origins)));
    }
    return true;
}

const nm_groups *nm_edges_at_copies(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *edges, const int32_t *copies,
                                    int vert_count) {
    NM_AUTO nm_int2 *ends = NM_NEW(ctx, nm_int2, edges->count);
    NM_TRY(ends);
    for (int i = 0; i < edges->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        nm_int2 edge = mesh->edges[nm_mask_at(edges, i)];
        ends[i] = (nm_int2){copies[edge.x], copies[edge.y]};
    }
    NM_AUTO const nm_groups *groups = nm_groups_by_key(ctx, (const int32_t *)ends, 2 * edges->count, vert_count);
    NM_TRY(groups);
    int32_t *members = (int32_t *)groups->indices; // nobody else has seen them yet
    for (int i = 0; i < 2 * edges->count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        members[i] = nm_mask_at(edges, members[i] / 2);
    }
    return NM_TAKE(groups);
}
