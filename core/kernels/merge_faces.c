// Faces after their vertices have merged. Each face becomes a ring of corners, or none; one that is folded, so that it
// visits a vertex twice, may also shed further rings.
#include "core/base/stoppable.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/mix.h"
#include "core/kernels/merge_rings.h"

#include <string.h>

// Faces up to this size are searched for a fold pair by pair. Larger ones are taken to have one.
enum { SMALL_FACE = 12 };

static void release_merging(nm_face_merging *job) {
    const void *blocks[] = {job->verts, job->edges, job->states, job->rings, job->listed, job->first_alike, job->order};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

static bool may_be_folded(const int32_t *verts, int size) {
    if (size > SMALL_FACE || size < 3)
        return true;
    bool repeated = false;
    for (int i = 1; i < size; i++) {
        for (int j = 0; j < i; j++)
            repeated |= verts[i] == verts[j];
    }
    return repeated;
}

static void renumber_corners(void *data, int begin, int end) {
    nm_face_merging *job = data;
    const int32_t *offsets = job->mesh->offsets;
    int32_t *verts = job->verts, *edges = job->edges;
    for (int corner = offsets[begin], last = offsets[end]; corner < last; corner++) {
        verts[corner] = job->new_verts[job->mesh->corner_verts[corner]];
        edges[corner] = job->new_edges[job->mesh->corner_edges[corner]];
    }
    int touched_count = 0, folded_corners = 0;
    for (int face = begin; face < end; face++) {
        nm_ring whole = job->rings[face] = (nm_ring){offsets[face], offsets[face + 1] - offsets[face]};
        bool touched = false;
        for (int i = 0; i < whole.size; i++)
            touched |= job->gained[verts[whole.start + i]];
        bool folded = touched && may_be_folded(verts + whole.start, whole.size);
        job->states[face] = folded ? NM_FACE_FOLDED : touched ? NM_FACE_TOUCHED : NM_FACE_UNTOUCHED;
        touched_count += touched;
        folded_corners += folded ? whole.size : 0;
    }
    job->touched_count += touched_count;
    job->folded_corners += folded_corners;
}

// A corner of the face that is being unfolded, whose edge has not collapsed.
typedef struct stop {
    int32_t place;      // in the list
    int32_t next_alike; // the next stop at the same vertex, or the number of stops
    int32_t loop_end;   // where the loop ends that was cut off from here, or 0
} stop;

// Walks the stops [begin, end) and puts the places of those that stay in `out`. Wherever the walk would come back to a
// vertex, the loop between is cut off; but if it is the rest that is a mere spike, the loop stays instead.
static int walk_ring(int32_t *out, stop *stops, int begin, int end) {
    int size = 0;
    for (int at = begin; at < end;) {
        int back = stops[at].next_alike;
        if (back >= end) {
            out[size++] = stops[at++].place;
        } else if (size + end - back == 2) {
            size = 0;
            end = back;
        } else {
            stops[at].loop_end = back;
            at = back;
        }
    }
    return size < 3 ? 0 : size;
}

// Lists the corners of a face, and returns how many are stops. `marks` has -1 for each new vertex, and is left so.
static bool list_stops(nm_ctx *ctx, stop *stops, int *stop_count, nm_face_merging *job, nm_ring whole, int32_t *marks) {
    const int32_t *verts = job->verts + whole.start;
    int first_place = job->listed_count, count = 0;
    NM_FOR_POLLING (ctx, i, whole.size) {
        int place = job->listed_count++;
        job->listed[place] = (int32_t)whole.start + i;
        job->first_alike[place] = marks[verts[i]] = marks[verts[i]] < 0 ? place : marks[verts[i]];
        if (job->edges[job->listed[place]] >= 0)
            stops[count++] = (stop){place};
    }
    NM_FOR_POLLING (ctx, i, whole.size)
        marks[verts[i]] = count;
    for (int at = count - 1; at >= 0; at--) {
        NM_TRY(nm_poll_at(ctx, at + 1));
        int32_t *mark = &marks[verts[stops[at].place - first_place]];
        stops[at].next_alike = *mark;
        *mark = at;
    }
    NM_FOR_POLLING (ctx, i, whole.size)
        marks[verts[i]] = -1;
    *stop_count = count;
    return true;
}

static bool unfold_face(nm_ctx *ctx, nm_face_merging *job, int face, stop *stops, int32_t *marks) {
    uint32_t corners = (uint32_t)job->mesh->size[NM_CORNER];
    int next = job->listed_count, count = 0;
    NM_TRY(list_stops(ctx, stops, &count, job, job->rings[face], marks));
    job->rings[face] = (nm_ring){corners + next, walk_ring(job->order + next, stops, 0, count)};
    next += job->rings[face].size;
    // Walking a loop marks its own loops, which all start later.
    for (int at = 0; at < count; at++) {
        NM_TRY(nm_poll_at(ctx, at + 1));
        int size = walk_ring(job->order + next, stops, at, stops[at].loop_end);
        if (size == 0)
            continue;
        NM_TRY(NM_RESERVE(ctx, job->rings, (int64_t)job->ring_count + 1));
        job->rings[job->ring_count++] = (nm_ring){corners + next, size};
        next += size;
    }
    return true;
}

static bool unfold_faces(nm_ctx *ctx, nm_face_merging *job, int vert_count) {
    NM_AUTO int32_t *marks = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, vert_count);
    NM_AUTO stop *stops = NULL;
    job->listed = NM_NEW(ctx, int32_t, job->folded_corners);
    job->first_alike = NM_NEW(ctx, int32_t, job->folded_corners);
    job->order = NM_NEW(ctx, int32_t, job->folded_corners);
    NM_TRY(marks && job->listed && job->first_alike && job->order);
    for (int face = 0; job->listed_count < job->folded_corners; face++) {
        NM_TRY(nm_poll_at(ctx, face));
        if (job->states[face] == NM_FACE_FOLDED)
            NM_TRY(NM_RESERVE(ctx, stops, job->rings[face].size) && unfold_face(ctx, job, face, stops, marks));
    }
    return true;
}

typedef struct assembly {
    const nm_face_merging *merging;
    const int32_t *rings; // of each new face
    const int32_t *offsets;
    int32_t *verts, *edges;
    int32_t *sources; // of each new corner: an old one, or ~ the first alike in the list. NULL if nothing needs them.
} assembly;

static void assemble_corners(void *data, int begin, int end) {
    const assembly out = *(const assembly *)data;
    const nm_face_merging *job = out.merging;
    for (int face = begin; face < end; face++) {
        uint32_t position = job->rings[out.rings[face]].start;
        for (int corner = out.offsets[face], last = out.offsets[face + 1]; corner < last; corner++, position++) {
            int place = nm_listed_at(job, position), source = nm_corner_at(job, position);
            out.verts[corner] = job->verts[source];
            out.edges[corner] = job->edges[source];
            if (out.sources)
                out.sources[corner] = place < 0 ? source : ~job->first_alike[place];
        }
    }
}

typedef struct patching {
    char *values;
    const char *means;
    size_t size;
    const int32_t *sources;
} patching;

static void patch_corners(void *data, int begin, int end) {
    const patching job = *(const patching *)data;
    for (int corner = begin; corner < end; corner++) {
        if (job.sources[corner] < 0)
            memcpy(job.values + corner * job.size, job.means + ~job.sources[corner] * job.size, job.size);
    }
}

// The corners that a face has at one vertex all get their mean, whichever rings they end up in.
static bool mix_folded_corners(nm_ctx *ctx, nm_mesh *merged, const nm_face_merging *job, const int32_t *sources) {
    int count = job->listed_count;
    NM_AUTO const nm_groups *alike = nm_groups_by_key(ctx, job->first_alike, count, count);
    NM_AUTO int32_t *members = alike ? nm_array_gathered(ctx, NM_INT, job->listed, alike->indices, count) : NULL;
    NM_TRY(members);
    NM_EACH_ATTRIBUTE (attribute, job->mesh) {
        nm_type type = attribute->type;
        if (attribute->domain != NM_CORNER)
            continue;
        NM_AUTO char *means = nm_alloc(ctx, count, nm_type_size(type));
        patching patch = {nm_attribute_edit(ctx, merged, attribute->name->text, NM_CORNER, type), means,
                          nm_type_size(type), sources};
        NM_TRY(means && patch.values &&
               nm_mix_shares(ctx, means, type, attribute->data, (nm_groups){alike->offsets, members, count}) &&
               nm_parallel_for(ctx, merged->size[NM_CORNER], 4 * NM_GRAIN, patch_corners, &patch));
    }
    return true;
}

static void set_faces(nm_mesh *mesh, int count, const int32_t *offsets, const int32_t *verts, const int32_t *edges) {
    mesh->size[NM_FACE] = count;
    mesh->size[NM_CORNER] = offsets[count];
    nm_topology_replace(mesh, &mesh->offsets, nm_retain(offsets));
    nm_topology_replace(mesh, &mesh->corner_verts, nm_retain(verts));
    nm_topology_replace(mesh, &mesh->corner_edges, nm_retain(edges));
}

static bool assemble_faces(nm_ctx *ctx, nm_mesh *merged, const nm_face_merging *job) {
    int count = 0;
    for (int i = 0; i < job->ring_count; i++)
        count += job->rings[i].size > 0;
    NM_AUTO int32_t *rings = NM_NEW(ctx, int32_t, count);
    NM_AUTO int32_t *offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(rings && offsets);
    offsets[0] = 0;
    for (int i = 0, face = 0; face < count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        rings[face] = i;
        offsets[face + 1] = offsets[face] + job->rings[i].size;
        face += job->rings[i].size > 0;
    }

    NM_AUTO int32_t *verts = NM_NEW(ctx, int32_t, offsets[count]);
    NM_AUTO int32_t *edges = NM_NEW(ctx, int32_t, offsets[count]);
    NM_AUTO int32_t *corner_sources =
        nm_has_attributes(job->mesh, NM_CORNER) ? NM_NEW(ctx, int32_t, offsets[count]) : NULL;
    assembly out = {job, rings, offsets, verts, edges, corner_sources};
    NM_TRY(!nm_failed(ctx) && nm_parallel_for(ctx, count, NM_GRAIN / 4, assemble_corners, &out));
    set_faces(merged, count, offsets, verts, edges);

    for (int face = count - 1; face >= 0 && rings[face] >= job->mesh->size[NM_FACE]; face--)
        rings[face] = -1;
    NM_TRY(nm_attributes_gather(ctx, merged, NM_FACE, job->mesh, NM_FACE, rings, NULL) &&
           nm_attributes_gather(ctx, merged, NM_CORNER, job->mesh, NM_CORNER, corner_sources, NULL));
    return !corner_sources || !job->listed || mix_folded_corners(ctx, merged, job, corner_sources);
}

bool nm_merge_faces(nm_ctx *ctx, nm_mesh *merged, const nm_mesh *mesh, const int32_t *new_verts,
                    const int32_t *new_edges, const bool *gained) {
    int faces = mesh->size[NM_FACE];
    __attribute__((cleanup(release_merging)))
    nm_face_merging job = {mesh, new_verts, new_edges, gained, .ring_count = faces};
    job.verts = NM_NEW(ctx, int32_t, mesh->size[NM_CORNER]);
    job.edges = NM_NEW(ctx, int32_t, mesh->size[NM_CORNER]);
    job.states = NM_NEW(ctx, nm_face_state, faces);
    job.rings = NM_NEW(ctx, nm_ring, faces);
    NM_TRY(!nm_failed(ctx) &&
           nm_parallel_for_stoppable(ctx, faces, NM_GRAIN / 4, job.mesh->offsets, renumber_corners, &job));

    bool changed = job.folded_corners > 0;
    NM_TRY(!changed || unfold_faces(ctx, &job, merged->size[NM_POINT]));
    NM_TRY(nm_drop_repeated_rings(ctx, &job, merged->size[NM_EDGE], &changed));
    if (changed)
        return assemble_faces(ctx, merged, &job);
    set_faces(merged, faces, mesh->offsets, job.verts, job.edges);
    return nm_attributes_gather(ctx, merged, NM_FACE, mesh, NM_FACE, NULL, NULL) &&
           nm_attributes_gather(ctx, merged, NM_CORNER, mesh, NM_CORNER, NULL, NULL);
}
