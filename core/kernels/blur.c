#include "core/kernels/blur.h"

#include "core/base/parallel.h"
#include "core/geometry/curves.h"
#include "core/geometry/derived.h"
#include "core/geometry/mesh_topology.h"

bool nm_can_blur(nm_kind kind, nm_domain domain) {
    return kind == NM_MESH ? domain != NM_CORNER : kind == NM_CURVES && domain == NM_POINT;
}

// Elements are neighbours by way of joints: edges by their vertices, faces by their edges. Two that share several
// joints are neighbours as often.
typedef struct linking {
    const int32_t *joint_offsets; // NULL where each element has two
    const int32_t *joints;
    const nm_groups *at_joint;
    int32_t *offsets, *neighbours; // without the latter, only counts
} linking;

static void link_elements(void *data, int begin, int end) {
    const linking job = *(const linking *)data;
    for (int element = begin; element < end; element++) {
        int64_t first = job.joint_offsets ? job.joint_offsets[element] : 2 * (int64_t)element;
        int64_t last = job.joint_offsets ? job.joint_offsets[element + 1] : first + 2, count = 0;
        for (const int32_t *joint = job.joints + first; joint < job.joints + last; joint++) {
            const int32_t *span = job.at_joint->offsets + *joint;
            for (const int32_t *other = job.at_joint->indices + span[0]; other < job.at_joint->indices + span[1];
                 other++) {
                if (*other != element && job.neighbours)
                    job.neighbours[job.offsets[element] + count] = *other;
                count += *other != element;
            }
        }
        if (!job.neighbours)
            job.offsets[element] = (int32_t)NM_MIN(count, INT32_MAX);
    }
}

static const nm_groups *neighbours_by_joints(nm_ctx *ctx, linking job, int count) {
    enum { GRAIN = 512 };
    NM_AUTO nm_groups *near = nm_groups_new(ctx, count);
    NM_TRY(near && job.at_joint && (near->offsets = job.offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1)) &&
           nm_parallel_for(ctx, count, GRAIN, link_elements, &job) &&
           nm_sizes_to_offsets(ctx, job.offsets, count, "pairs of neighbours") &&
           (near->indices = job.neighbours = NM_NEW(ctx, int32_t, job.offsets[count])) &&
           nm_parallel_for(ctx, count, GRAIN, link_elements, &job));
    return NM_TAKE(near);
}

static const void *link_edges(nm_ctx *ctx, const nm_mesh *mesh) {
    NM_AUTO const nm_groups *at_vert = nm_vert_edges(ctx, mesh);
    return neighbours_by_joints(ctx, (linking){NULL, (const int32_t *)mesh->edges, at_vert}, mesh->size[NM_EDGE]);
}

static const void *link_faces(nm_ctx *ctx, const nm_mesh *mesh) {
    NM_AUTO const nm_groups *at_edge = nm_edge_faces(ctx, mesh);
    return neighbours_by_joints(ctx, (linking){mesh->offsets, mesh->corner_edges, at_edge}, mesh->size[NM_FACE]);
}

static const void *link_verts(nm_ctx *ctx, const nm_mesh *mesh) {
    NM_AUTO const nm_groups *edges = nm_vert_edges(ctx, mesh);
    NM_AUTO nm_groups *near = nm_groups_new(ctx, mesh->size[NM_POINT]);
    NM_TRY(edges && near);
    near->offsets = nm_retain(edges->offsets);
    int32_t *others = NM_NEW(ctx, int32_t, edges->offsets[edges->count]);
    NM_TRY(near->indices = others);
    for (int vert = 0, at = 0; vert < edges->count; vert++) {
        NM_TRY(nm_poll_at(ctx, vert));
        for (; at < edges->offsets[vert + 1]; at++)
            others[at] = mesh->edges[edges->indices[at]].x ^ mesh->edges[edges->indices[at]].y ^ vert;
    }
    return NM_TAKE(near);
}

static const void *link_curve_points(nm_ctx *ctx, const nm_curves *curves) {
    int count = curves->size[NM_POINT];
    NM_AUTO nm_groups *near = nm_groups_new(ctx, count);
    NM_TRY(near && nm_check_count(ctx, 2 * (int64_t)count, "pairs of neighbours"));
    int32_t *offsets = NULL, *others = NULL, total = 0;
    NM_TRY((near->offsets = offsets = NM_NEW(ctx, int32_t, (int64_t)count + 1)) &&
           (near->indices = others = NM_NEW(ctx, int32_t, 2 * (int64_t)count)));
    nm_curve_view view = nm_curve_view_of(curves);
    for (int index = 0; index < curves->size[NM_CURVE]; index++) {
        nm_curve curve = nm_curve_at(&view, index);
        int last = curve.first + curve.size - 1;
        for (int point = curve.first; point <= last; point++) {
            NM_TRY(nm_poll_at(ctx, point));
            offsets[point] = total;
            if (point > curve.first)
                others[total++] = point - 1;
            if (point < last)
                others[total++] = point + 1;
            if (curve.cyclic && curve.size > 1 && (point == curve.first || point == last))
                others[total++] = curve.first + last - point;
        }
    }
    offsets[count] = total;
    return NM_TAKE(near);
}

static const nm_groups *neighbours_of(nm_ctx *ctx, const nm_component *component, nm_domain domain) {
    static const nm_derivation of_curves = {link_curve_points, NM_ON_BUILTINS};
    static const nm_derivation of_meshes[] = {[NM_POINT] = {link_verts, NM_ON_TOPOLOGY},
                                              [NM_EDGE] = {link_edges, NM_ON_TOPOLOGY},
                                              [NM_FACE] = {link_faces, NM_ON_TOPOLOGY}};
    return nm_derive(ctx, component, component->kind == NM_CURVES ? &of_curves : &of_meshes[domain]);
}

typedef struct blurring {
    nm_groups near;
    nm_column weights;
    nm_type type;
    const void *from;
    void *to;
} blurring;

// Where the weights do not add up to more than zero, the result is zero, or opaque black.
NM_INLINE void blur_floats(const blurring *job, size_t width, bool is_even, int begin, int end) {
    const float *from = job->from;
    float *to = job->to;
    for (int i = begin; i < end; i++) {
        float weight = is_even ? 1 : NM_AT(job->weights, float, i), total = 1, sum[4];
#pragma GCC unroll 4
        for (size_t n = 0; n < width; n++)
            sum[n] = 0 + from[i * width + n];
        for (int at = job->near.offsets[i], last = job->near.offsets[i + 1]; at < last; at++) {
            const float *other = from + job->near.indices[at] * width;
#pragma GCC unroll 4
            for (size_t n = 0; n < width; n++)
                sum[n] += other[n] * weight;
            total += weight;
        }
#pragma GCC unroll 4
        for (size_t n = 0; n < width; n++)
            to[i * width + n] = total > 0 ? sum[n] * (1 / total) : (float)(n == 3);
    }
}

static void blur_integers(const blurring *job, int begin, int end) {
    const int32_t *from = job->from;
    for (int i = begin; i < end; i++) {
        float weight = NM_AT(job->weights, float, i), total = 1;
        double sum = from[i];
        for (int at = job->near.offsets[i]; at < job->near.offsets[i + 1]; at++) {
            sum += (double)from[job->near.indices[at]] * weight;
            total += weight;
        }
        double mean = total > 0 ? round(sum * (1 / total)) : 0;
        ((int32_t *)job->to)[i] = fabs(mean) < 0x1p31 ? (int32_t)mean : INT32_MIN;
    }
}

static void blur_range(void *data, int begin, int end) {
    const blurring job = *(const blurring *)data;
    bool is_even = !job.weights.step && NM_AT(job.weights, float, 0) == 1; // which spares the products
    if (job.type == NM_FLOAT)
        blur_floats(&job, 1, false, begin, end);
    else if (job.type == NM_VECTOR && is_even)
        blur_floats(&job, 3, true, begin, end);
    else if (job.type == NM_VECTOR)
        blur_floats(&job, 3, false, begin, end);
    else if (job.type == NM_COLOR)
        blur_floats(&job, 4, false, begin, end);
    else
        blur_integers(&job, begin, end);
}

const void *nm_blurred(nm_ctx *ctx, const nm_component *component, nm_domain domain, nm_type type, const void *values,
                       nm_column weights, int iterations) {
    if (iterations <= 0)
        return nm_retain(values);
    int count = component->size[domain];
    NM_AUTO const nm_groups *near = neighbours_of(ctx, component, domain);
    NM_AUTO void *result = nm_alloc(ctx, count, nm_type_size(type));
    NM_AUTO void *spare = nm_alloc(ctx, iterations > 1 ? count : 0, nm_type_size(type));
    NM_TRY(near && result && spare);
    blurring job = {*near, weights, type, values};
    for (int left = iterations; left > 0; left--) {
        job.to = left % 2 ? result : spare;
        NM_TRY(nm_parallel_for(ctx, count, NM_GRAIN / 8, blur_range, &job));
        job.from = job.to;
    }
    return NM_TAKE(result);
}
