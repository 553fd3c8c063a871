#include "core/base/parallel.h"
#include "core/kernels/subset.h"

enum { FACE_GRAIN = NM_GRAIN / 4 };

// Here it owns its arrays, and elements are renumbered only once that is needed.
typedef nm_mesh_choice choice;

static void release_choice(choice *chosen) {
    for (nm_domain domain = NM_POINT; domain < NM_CORNER; domain++) {
        nm_release(chosen->kept[domain].indices);
        nm_release(chosen->renumbered[domain]);
    }
}

static bool renumber(nm_ctx *ctx, choice *chosen, const nm_mesh *mesh, nm_domain domain) {
    if (!chosen->renumbered[domain] && chosen->kept[domain].count < mesh->size[domain])
        NM_TRY(chosen->renumbered[domain] = nm_mask_positions(ctx, &chosen->kept[domain], mesh->size[domain]));
    return true;
}

// Relates edges or faces to the elements of a lower domain that they are made of.
typedef struct relation {
    const int32_t *offsets; // NULL for edges, which have two parts each
    const int32_t *parts;
    bool *flags;
    nm_mask kept_wholes;
    const int32_t *kept_parts;
} relation;

static relation relation_of(const nm_mesh *mesh, nm_domain whole, nm_domain part) {
    if (whole == NM_EDGE)
        return (relation){NULL, (const int32_t *)mesh->edges};
    return (relation){mesh->offsets, part == NM_EDGE ? mesh->corner_edges : mesh->corner_verts};
}

static size_t first_part(const relation *of, int whole) {
    return of->offsets ? (size_t)of->offsets[whole] : 2 * (size_t)whole;
}

static void flag_complete_wholes(void *data, int begin, int end) {
    const relation of = *(const relation *)data;
    for (int whole = begin; whole < end; whole++) {
        int32_t signs = 0;
        for (size_t i = first_part(&of, whole), last = first_part(&of, whole + 1); i < last; i++)
            signs |= of.kept_parts[of.parts[i]];
        of.flags[whole] = signs >= 0;
    }
}

static void flag_used_parts(void *data, int begin, int end) {
    const relation of = *(const relation *)data;
    for (int at = begin; at < end; at++) {
        int whole = nm_mask_at(&of.kept_wholes, at);
        for (size_t i = first_part(&of, whole), last = first_part(&of, whole + 1); i < last; i++)
            __atomic_store_n(&of.flags[of.parts[i]], true, __ATOMIC_RELAXED);
    }
}

static bool keep_complete(nm_ctx *ctx, choice *chosen, const nm_mesh *mesh, nm_domain whole, nm_domain part) {
    NM_TRY(renumber(ctx, chosen, mesh, part));
    if (!chosen->renumbered[part])
        return true;
    NM_AUTO bool *flags = NM_NEW(ctx, bool, mesh->size[whole]);
    relation of = relation_of(mesh, whole, part);
    of.flags = flags;
    of.kept_parts = chosen->renumbered[part];
    NM_TRY(flags && nm_parallel_for(ctx, mesh->size[whole], FACE_GRAIN, flag_complete_wholes, &of));
    return nm_mask_from_flags(ctx, &chosen->kept[whole], flags, mesh->size[whole], true);
}

static bool keep_used(nm_ctx *ctx, choice *chosen, const nm_mesh *mesh, nm_domain whole, nm_domain part) {
    NM_AUTO bool *flags = NM_NEW_ZEROED(ctx, bool, mesh->size[part]);
    relation of = relation_of(mesh, whole, part);
    of.flags = flags;
    of.kept_wholes = chosen->kept[whole];
    NM_TRY(flags && nm_parallel_for(ctx, of.kept_wholes.count, FACE_GRAIN, flag_used_parts, &of));
    return nm_mask_from_flags(ctx, &chosen->kept[part], flags, mesh->size[part], true);
}

static bool choose(nm_ctx *ctx, choice *chosen, const nm_mesh *mesh, nm_domain domain, const nm_mask *kept,
                   nm_delete_mode mode) {
    nm_domain lowest_deleted = mode == NM_DELETE_ALL ? NM_POINT : mode == NM_DELETE_ONLY_FACES ? NM_FACE : NM_EDGE;
    for (nm_domain other = NM_POINT; other < NM_CORNER; other++)
        chosen->kept[other].count = mesh->size[other];
    chosen->kept[domain] = (nm_mask){nm_retain(kept->indices), kept->count};

    for (nm_domain other = lowest_deleted; other < NM_CORNER; other++) {
        if (other < domain)
            NM_TRY(keep_used(ctx, chosen, mesh, domain, other));
        else if (other > domain)
            NM_TRY(keep_complete(ctx, chosen, mesh, other, domain));
    }
    if (domain < lowest_deleted) {
        nm_release(NM_TAKE(chosen->kept[domain].indices));
        nm_release(NM_TAKE(chosen->renumbered[domain]));
        chosen->kept[domain].count = mesh->size[domain];
    }
    return renumber(ctx, chosen, mesh, NM_POINT) && renumber(ctx, chosen, mesh, NM_EDGE);
}

typedef struct copying {
    const nm_mesh *mesh;
    const choice *chosen;
    nm_topology out;
    int32_t *corner_sources; // NULL if no attribute needs them
} copying;

static int32_t new_index(const int32_t *renumbered, int32_t index) {
    return renumbered ? renumbered[index] : index;
}

static void copy_edges(void *data, int begin, int end) {
    const copying *job = data;
    const choice chosen = *job->chosen;
    const int32_t *verts = chosen.renumbered[NM_POINT];
    for (int i = begin; i < end; i++) {
        nm_int2 edge = job->mesh->edges[nm_mask_at(&chosen.kept[NM_EDGE], i)];
        job->out.edges[i] = (nm_int2){new_index(verts, edge.x), new_index(verts, edge.y)};
    }
}

static void copy_corners(void *data, int begin, int end) {
    const copying job = *(const copying *)data;
    const choice chosen = *job.chosen;
    const int32_t *verts = job.mesh->corner_verts, *edges = job.mesh->corner_edges;
    for (int i = begin; i < end; i++) {
        int from = job.mesh->offsets[nm_mask_at(&chosen.kept[NM_FACE], i)];
        for (int corner = job.out.offsets[i], last = job.out.offsets[i + 1]; corner < last; corner++, from++) {
            job.out.corner_verts[corner] = new_index(chosen.renumbered[NM_POINT], verts[from]);
            job.out.corner_edges[corner] = new_index(chosen.renumbered[NM_EDGE], edges[from]);
            if (job.corner_sources)
                job.corner_sources[corner] = from;
        }
    }
}

nm_mesh *nm_mesh_of_choice(nm_ctx *ctx, const nm_mesh *mesh, const nm_mesh_choice *chosen) {
    const nm_mask *kept = chosen->kept;
    NM_AUTO int32_t *offsets = nm_offsets_subset(ctx, mesh->offsets, &kept[NM_FACE]);
    NM_TRY(offsets);
    int corners = offsets[kept[NM_FACE].count];
    NM_AUTO nm_mesh *subset = nm_mesh_new(ctx, kept[NM_POINT].count, kept[NM_EDGE].count, kept[NM_FACE].count, corners);
    NM_TRY(subset && nm_component_inherit(ctx, subset, mesh));
    nm_topology_replace(subset, &subset->offsets, NM_TAKE(offsets));

    NM_AUTO int32_t *corner_sources = NULL;
    if ((kept[NM_FACE].indices || corners < mesh->size[NM_CORNER]) && nm_has_attributes(mesh, NM_CORNER))
        NM_TRY(corner_sources = NM_NEW(ctx, int32_t, corners));
    copying job = {mesh, chosen, .corner_sources = corner_sources};
    NM_TRY(nm_topology_edit(ctx, &job.out, subset) &&
           nm_parallel_for(ctx, kept[NM_FACE].count, FACE_GRAIN, copy_corners, &job));
    if (chosen->renumbered[NM_POINT] || chosen->renumbered[NM_EDGE])
        NM_TRY(nm_parallel_for(ctx, kept[NM_EDGE].count, NM_GRAIN, copy_edges, &job));
    else
        nm_topology_replace(subset, &subset->edges, nm_retain(mesh->edges));

    for (nm_domain domain = NM_POINT; domain < NM_CORNER; domain++)
        NM_TRY(nm_attributes_subset(ctx, subset, mesh, domain, &kept[domain]));
    NM_TRY(nm_attributes_gather(ctx, subset, NM_CORNER, mesh, NM_CORNER, corner_sources, NULL));
    return NM_TAKE(subset);
}

nm_mesh *nm_mesh_subset(nm_ctx *ctx, const nm_mesh *mesh, nm_domain domain, const nm_mask *kept, nm_delete_mode mode) {
    __attribute__((cleanup(release_choice))) choice chosen = {0};
    NM_TRY(choose(ctx, &chosen, mesh, domain, kept, mode));
    for (nm_domain other = NM_POINT; other < NM_CORNER; other++) {
        if (chosen.kept[other].count < mesh->size[other])
            return nm_mesh_of_choice(ctx, mesh, &chosen);
    }
    return nm_retain(mesh);
}
