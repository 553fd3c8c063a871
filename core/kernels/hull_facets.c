#include "core/kernels/hull_facets.h"

#include "core/geometry/mesh_topology.h"

#include <libqhull_r/qhull_ra.h>

typedef struct hulling {
    nm_ctx *ctx;
    qhT *qh;
    void *reserved; // never touched: it holds Qhull's share of the budget
    char complaint[160];
} hulling;

// Qhull's reports of its progress are the only way to get a word in while it runs.
static ssize_t on_report(void *data, const char *text, size_t length) {
    hulling *job = data;
    if (!job->complaint[0] && memmem(text, length, "error", 5))
        snprintf(job->complaint, sizeof job->complaint, "%.*s", (int)length, text);
    size_t used = (size_t)NM_MAX(job->qh->qhmem.totbuffer, 0) + (size_t)NM_MAX(job->qh->qhmem.totlong, 0);
    if (used > nm_block_bytes(job->reserved)) {
        nm_release(job->reserved);
        job->reserved = nm_alloc(job->ctx, (int64_t)(used + used / 4), 1);
    }
    if (!nm_poll(job->ctx))
        job->qh->STOPadd = 1;
    return (ssize_t)length;
}

static const nm_groups *list_facets(nm_ctx *ctx, qhT *qh) {
    NM_AUTO nm_groups *facets = nm_groups_new(ctx, qh->num_facets);
    NM_AUTO int32_t *offsets = NM_NEW_ZEROED(ctx, int32_t, qh->num_facets + 1);
    NM_AUTO int32_t *points = NULL;
    NM_TRY(facets && offsets);
    int count = 0, total = 0;
    for (const facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        NM_TRY(nm_poll_at(ctx, count) && NM_RESERVE(ctx, points, total + qh_setsize(qh, facet->vertices)));
        for (vertexT **vertex = SETaddr_(facet->vertices, vertexT); *vertex; vertex++)
            points[total++] = qh_pointid(qh, (*vertex)->point);
        offsets[++count] = total;
    }
    facets->offsets = NM_TAKE(offsets);
    facets->indices = NM_TAKE(points);
    return NM_TAKE(facets);
}

const nm_groups *nm_hull_facets(nm_ctx *ctx, const nm_int3 *points, int count) {
    NM_AUTO coordT *coordinates = NM_NEW(ctx, coordT, 3 * (int64_t)count);
    NM_AUTO qhT *qh = NM_NEW(ctx, qhT, 1);
    NM_TRY(coordinates && qh && nm_check_count(ctx, 3 * (int64_t)count, "coordinates"));
    for (int i = 0; i < 3 * count; i++)
        coordinates[i] = ((const int32_t *)points)[i];
    hulling job = {ctx, qh};
    FILE *reports = fopencookie(&job, "w", (cookie_io_functions_t){.write = on_report});
    if (!reports)
        return nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine ran out of memory while finding a convex hull."), NULL;
    setvbuf(reports, NULL, _IOLBF, 0);
    QHULL_LIB_CHECK
    qh_zero(qh, reports);
    // Start from the widest simplex, skip the last check of the outer planes, and report every 2,000 facets.
    char options[] = "qhull Qs Q5 Pp TF2000";
    int status = qh_new_qhull(qh, 3, count, coordinates, False, options, NULL, reports);
    if (status != qh_ERRnone)
        nm_fail(ctx, status == qh_ERRmem ? NM_OUT_OF_MEMORY : NM_INVALID_GEOMETRY, "No convex hull was found: %s",
                job.complaint);
    const nm_groups *facets = nm_failed(ctx) ? NULL : list_facets(ctx, qh);
    int blocks_left = 0, bytes_left = 0;
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &blocks_left, &bytes_left);
    fclose(reports);
    nm_release(job.reserved);
    return facets;
}
