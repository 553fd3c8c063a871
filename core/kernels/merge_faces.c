// Faces after their vertices have merged. Each face becomes a ring of corners, or none; one that is folded, so that it
// visits a vertex twice, may also shed further rings.
#include "core/kernels/merge_parts.h"

// Faces up to this size are searched for a fold pair by pair. Larger ones are taken to have one.
enum { SMALL_FACE = 12 };

typedef enum __attribute__((packed)) face_state { UNTOUCHED, TOUCHED, FOLDED } face_state;

// A run of `order`. One without corners has gone.
typedef struct ring {
    int32_t start, size;
} ring;

typedef struct merging {
    const nm_mesh *mesh;
    const int32_t *new_verts, *new_edges;
    const bool *gained;

    int32_t *verts, *edges; // of each old corner, as new indices
    face_state *states;
    atomic_int touched_count, folded_count; // folded faces are touched too
    ring *rings;                            // one for each old face, then those that were shed
    int ring_count;

    // Both NULL if every corner stays as it is.
    int32_t *order;       // old corners
    int32_t *first_alike; // for each old corner, the first of its face at the same new vertex
} merging;

static void release_merging(merging *job) {
    const void *blocks[] = {job->verts, job->edges, job->states, job->rings, job->order, job->first_alike};
    for (int i = 0; i < NM_COUNT_OF(blocks); i++)
        nm_release(blocks[i]);
}

static int corner_at(const merging *job, int position) {
    return job->order ? job->order[position] : position;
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
    merging *job = data;
    const int32_t *offsets = job->mesh->offsets;
    int32_t *verts = job->verts, *edges = job->edges;
    for (int corner = offsets[begin], last = offsets[end]; corner < last; corner++) {
        verts[corner] = job->new_verts[job->mesh->corner_verts[corner]];
        edges[corner] = job->new_edges[job->mesh->corner_edges[corner]];
    }
    int touched_count = 0, folded_count = 0;
    for (int face = begin; face < end; face++) {
        ring whole = job->rings[face] = (ring){offsets[face], offsets[face + 1] - offsets[face]};
        bool touched = false;
        for (int i = 0; i < whole.size; i++)
            touched |= job->gained[verts[whole.start + i]];
        bool folded = touched && may_be_folded(verts + whole.start, whole.size);
        job->states[face] = folded ? FOLDED : touched ? TOUCHED : UNTOUCHED;
        touched_count += touched;
        folded_count += folded;
    }
    job->touched_count += touched_count;
    job->folded_count += folded_count;
}

// A corner of the face that is being unfolded, whose edge has not collapsed.
typedef struct stop {
    int32_t corner;
    int32_t next_alike; // the next stop at the same vertex, or the number of stops
    int32_t loop_end;   // where the loop ends that was cut off from here, or 0
} stop;

// Walks the stops [begin, end) and lists the corners that stay in `out`. Wherever the walk would come back to a vertex,
// the loop between is cut off; but if it is the rest that is a mere spike, the loop stays instead.
static int walk_ring(int32_t *out, stop *stops, int begin, int end) {
    int size = 0;
    for (int at = begin; at < end;) {
        int back = stops[at].next_alike;
        if (back >= end) {
            out[size++] = stops[at++].corner;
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

// `marks` has -1 for each new vertex, and is left so. Returns the number of stops.
static int list_stops(stop *stops, merging *job, ring whole, int32_t *marks) {
    const int32_t *verts = job->verts;
    int end = whole.start + whole.size, count = 0;
    for (int corner = whole.start; corner < end; corner++) {
        int32_t *first = &marks[verts[corner]];
        job->first_alike[corner] = *first = *first < 0 ? corner : *first;
        if (job->edges[corner] >= 0)
            stops[count++] = (stop){corner};
    }
    for (int corner = whole.start; corner < end; corner++)
        marks[verts[corner]] = count;
    for (int at = count - 1; at >= 0; at--) {
        stops[at].next_alike = marks[verts[stops[at].corner]];
        marks[verts[stops[at].corner]] = at;
    }
    for (int corner = whole.start; corner < end; corner++)
        marks[verts[corner]] = -1;
    return count;
}

static bool unfold_face(nm_ctx *ctx, merging *job, int face, stop *stops, int32_t *marks) {
    int next = job->rings[face].start, count = list_stops(stops, job, job->rings[face], marks);
    next += job->rings[face].size = walk_ring(job->order + next, stops, 0, count);
    // Walking a loop marks its own loops, which all start later.
    for (int at = 0; at < count; at++) {
        int size = walk_ring(job->order + next, stops, at, stops[at].loop_end);
        if (size == 0)
            continue;
        NM_TRY(NM_RESERVE(ctx, job->rings, (int64_t)job->ring_count + 1));
        job->rings[job->ring_count++] = (ring){next, size};
        next += size;
    }
    return true;
}

static bool unfold_faces(nm_ctx *ctx, merging *job, int vert_count) {
    const int *size = job->mesh->size;
    NM_AUTO int32_t *marks = nm_array_filled(ctx, NM_INT, &(int32_t){-1}, vert_count);
    NM_AUTO stop *stops = NULL;
    NM_TRY(marks && (job->order = nm_array_indices(ctx, size[NM_CORNER])) &&
           (job->first_alike = nm_array_indices(ctx, size[NM_CORNER])));
    for (int face = 0; face < size[NM_FACE]; face++) {
        NM_TRY(nm_poll_at(ctx, face));
        if (job->states[face] == FOLDED)
            NM_TRY(NM_RESERVE(ctx, stops, job->rings[face].size) && unfold_face(ctx, job, face, stops, marks));
    }
    return true;
}

static int edge_in_ring(const merging *job, ring of, int position) {
    return job->edges[corner_at(job, of.start + position)];
}

// Rings visit no vertex twice, so they have the same edges only if one is the other turned or reversed.
static bool same_edges(const merging *job, ring a, ring b) {
    if (a.size != b.size)
        return false;
    int turn = 0;
    while (turn < b.size && edge_in_ring(job, b, turn) != edge_in_ring(job, a, 0))
        turn++;
    bool along = turn < b.size, against = along;
    for (int i = 1; i < a.size && (along || against); i++) {
        along &= edge_in_ring(job, a, i) == edge_in_ring(job, b, (turn + i) % b.size);
        against &= edge_in_ring(job, a, i) == edge_in_ring(job, b, (turn + b.size - i) % b.size);
    }
    return along || against;
}

// Enters the ring in the table unless it repeats one that is there.
static bool is_repeat(const merging *job, const nm_repeats *seen, uint32_t *hashes, int index) {
    ring own = job->rings[index];
    int lowest_edge = INT32_MAX;
    uint32_t hash = 0;
    for (int i = 0; i < own.size; i++) {
        int edge = edge_in_ring(job, own, i);
        uint64_t mixed = (uint64_t)edge * 0x9e3779b97f4a7c15;
        hash += (uint32_t)((mixed ^ mixed >> 29) * mixed >> 32);
        lowest_edge = NM_MIN(lowest_edge, edge);
    }
    hashes[index] = hash;
    for (uint64_t attempt = 0;; attempt++) {
        int32_t *slot = nm_repeats_probe(seen, lowest_edge, hash, attempt);
        if (*slot < 0) {
            *slot = index;
            return false;
        }
        if (hashes[*slot] == hash && same_edges(job, own, job->rings[*slot]))
            return true;
    }
}

static bool drop_repeats(nm_ctx *ctx, merging *job, int edge_count, bool *any) {
    int face_count = job->mesh->size[NM_FACE];
    NM_AUTO uint32_t *hashes = NM_NEW(ctx, uint32_t, job->ring_count);
    NM_AUTO nm_repeats seen = {0};
    NM_TRY(hashes && nm_repeats_new(ctx, &seen, job->touched_count + job->ring_count - face_count, edge_count));
    for (int i = 0; i < job->ring_count; i++) {
        NM_TRY(nm_poll_at(ctx, i));
        bool touched = i >= face_count || job->states[i] != UNTOUCHED;
        if (touched && job->rings[i].size > 0 && is_repeat(job, &seen, hashes, i)) {
            job->rings[i].size = 0;
            *any = true;
        }
    }
    return true;
}

typedef struct assembly {
    const merging *merging;
    const int32_t *rings; // of each new face
    const int32_t *offsets;
    int32_t *verts, *edges, *corner_sources;
} assembly;

static void assemble_corners(void *data, int begin, int end) {
    const assembly out = *(const assembly *)data;
    const merging *job = out.merging;
    for (int face = begin; face < end; face++) {
        int position = job->rings[out.rings[face]].start;
        for (int corner = out.offsets[face], last = out.offsets[face + 1]; corner < last; corner++, position++) {
            int source = corner_at(job, position);
            out.verts[corner] = job->verts[source];
            out.edges[corner] = job->edges[source];
            out.corner_sources[corner] = job->first_alike ? job->first_alike[source] : source;
        }
    }
}

// The corners that a face has at one vertex all get their mean, whichever rings they end up in.
static bool carry_corner_attributes(nm_ctx *ctx, nm_mesh *merged, const merging *job, const int32_t *sources) {
    const nm_mesh *mesh = job->mesh;
    if (!job->first_alike)
        return nm_attributes_gather(ctx, merged, NM_CORNER, mesh, NM_CORNER, sources, NULL);
    NM_AUTO nm_mesh *mixed = nm_component_copy(ctx, mesh);
    return mixed && nm_attributes_merge(ctx, mixed, mesh, NM_CORNER, job->first_alike) &&
           nm_attributes_gather(ctx, merged, NM_CORNER, mixed, NM_CORNER, sources, NULL);
}

static void set_faces(nm_mesh *mesh, int count, const int32_t *offsets, const int32_t *verts, const int32_t *edges) {
    mesh->size[NM_FACE] = count;
    mesh->size[NM_CORNER] = offsets[count];
    nm_topology_replace(mesh, &mesh->offsets, nm_retain(offsets));
    nm_topology_replace(mesh, &mesh->corner_verts, nm_retain(verts));
    nm_topology_replace(mesh, &mesh->corner_edges, nm_retain(edges));
}

static bool assemble_faces(nm_ctx *ctx, nm_mesh *merged, const merging *job) {
    int count = 0;
    for (int i = 0; i < job->ring_count; i++)
        count += job->rings[i].size > 0;
    NM_AUTO int32_t *rings = NM_NEW(ctx, int32_t, count);
    NM_AUTO int32_t *offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(rings && offsets);
    offsets[0] = 0;
    for (int i = 0, face = 0; face < count; i++) {
        rings[face] = i;
        offsets[face + 1] = offsets[face] + job->rings[i].size;
        face += job->rings[i].size > 0;
    }

    NM_AUTO int32_t *verts = NM_NEW(ctx, int32_t, offsets[count]);
    NM_AUTO int32_t *edges = NM_NEW(ctx, int32_t, offsets[count]);
    NM_AUTO int32_t *corner_sources = NM_NEW(ctx, int32_t, offsets[count]);
    assembly out = {job, rings, offsets, verts, edges, corner_sources};
    NM_TRY(verts && edges && corner_sources && nm_parallel_for(ctx, count, NM_GRAIN / 4, assemble_corners, &out));
    set_faces(merged, count, offsets, verts, edges);

    for (int face = count - 1; face >= 0 && rings[face] >= job->mesh->size[NM_FACE]; face--)
        rings[face] = -1;
    return nm_attributes_gather(ctx, merged, NM_FACE, job->mesh, NM_FACE, rings, NULL) &&
           carry_corner_attributes(ctx, merged, job, corner_sources);
}

// Blender takes the mean even of a lone corner, which changes nothing but rotations and matrices.
static bool has_corner_transforms(const nm_mesh *mesh) {
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        if (attribute->domain == NM_CORNER && (attribute->type == NM_ROTATION || attribute->type == NM_MATRIX))
            return true;
    }
    return false;
}

bool nm_merge_faces(nm_ctx *ctx, nm_mesh *merged, const nm_mesh *mesh, const int32_t *new_verts,
                    const int32_t *new_edges, const bool *gained) {
    int faces = mesh->size[NM_FACE];
    __attribute__((cleanup(release_merging))) merging job = {mesh, new_verts, new_edges, gained, .ring_count = faces};
    job.verts = NM_NEW(ctx, int32_t, mesh->size[NM_CORNER]);
    job.edges = NM_NEW(ctx, int32_t, mesh->size[NM_CORNER]);
    job.states = NM_NEW(ctx, face_state, faces);
    job.rings = NM_NEW(ctx, ring, faces);
    NM_TRY(!nm_failed(ctx) && nm_parallel_for(ctx, faces, NM_GRAIN / 4, renumber_corners, &job));

    bool changed = job.folded_count > 0 || has_corner_transforms(mesh);
    NM_TRY(!changed || unfold_faces(ctx, &job, merged->size[NM_POINT]));
    NM_TRY(drop_repeats(ctx, &job, merged->size[NM_EDGE], &changed));
    if (changed)
        return assemble_faces(ctx, merged, &job);
    set_faces(merged, faces, mesh->offsets, job.verts, job.edges);
    return nm_attributes_gather(ctx, merged, NM_FACE, mesh, NM_FACE, NULL, NULL) &&
           nm_attributes_gather(ctx, merged, NM_CORNER, mesh, NM_CORNER, NULL, NULL);
}
