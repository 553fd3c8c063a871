#include "core/kernels/neighbors.h"

#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "core/geometry/scatter.h"

typedef struct tally {
    const int32_t *keys;
    int32_t *counts;
} tally;

static void count_owned_keys(void *data, int begin, int end, nm_key_range owned) {
    const tally job = *(const tally *)data;
    for (const int32_t *key = job.keys + begin; key < job.keys + end; key++) {
        if (nm_owns_key(owned, *key))
            job.counts[*key]++;
    }
}

int32_t *nm_count_keys(nm_ctx *ctx, const int32_t *keys, int64_t count, int key_count) {
    NM_AUTO int32_t *counts = NM_NEW_ZEROED(ctx, int32_t, key_count);
    NM_TRY(counts && nm_check_count(ctx, count, "neighbours") &&
           nm_scatter(ctx, keys, (int)count, key_count, count_owned_keys, &(tally){keys, counts}));
    return NM_TAKE(counts);
}

typedef struct visiting {
    nm_ctx *ctx;
    const nm_mesh *mesh;
    nm_groups edge_faces;
    int32_t *counts;
} visiting;

// A few large ranges, since each needs a mark for every face.
enum { MOST_RANGES = 8 };

static void visit_neighbors(void *data, int begin, int end) {
    const visiting job = *(const visiting *)data;
    NM_AUTO int32_t *visitors = nm_array_filled(job.ctx, NM_INT, &(int32_t){-1}, job.mesh->size[NM_FACE]);
    const int32_t *offsets = job.mesh->offsets, *corner_edges = job.mesh->corner_edges;
    int64_t unpolled = 0;
    for (int face = begin; visitors && face < end; face++) {
        int count = 0;
        visitors[face] = face;
        for (int corner = offsets[face], last = offsets[face + 1]; corner < last; corner++) {
            int from = job.edge_faces.offsets[corner_edges[corner]],
                to = job.edge_faces.offsets[corner_edges[corner] + 1];
            for (int at = from; at < to; at++) {
                int32_t *visitor = &visitors[job.edge_faces.indices[at]];
                count += *visitor != face;
                *visitor = face;
            }
            if ((unpolled += to - from) < NM_GRAIN)
                continue;
            unpolled = 0;
            if (!nm_poll(job.ctx))
                return;
        }
        job.counts[face] = count;
    }
}

int32_t *nm_count_face_neighbors(nm_ctx *ctx, const nm_mesh *mesh) {
    int faces = mesh->size[NM_FACE];
    NM_AUTO const nm_groups *edge_faces = nm_edge_faces(ctx, mesh);
    NM_AUTO int32_t *counts = NM_NEW(ctx, int32_t, faces);
    NM_TRY(edge_faces && counts);
    visiting job = {ctx, mesh, *edge_faces, counts};
    NM_TRY(nm_parallel_for(ctx, faces, NM_MAX(NM_GRAIN, faces / MOST_RANGES + 1), visit_neighbors, &job));
    return NM_TAKE(counts);
}
