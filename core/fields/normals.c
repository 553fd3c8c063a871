#include "core/base/parallel.h"
#include "core/fields/sources.h"
#include "core/geometry/curves.h"
#include "core/geometry/domains.h"
#include "core/geometry/mesh_normals.h"

typedef struct edge_blending {
    nm_float3 *out;
    const nm_int2 *edges;
    const nm_float3 *vert_normals;
} edge_blending;

static void blend_edge_ends(void *data, int begin, int end) {
    const edge_blending *b = data;
    for (int edge = begin; edge < end; edge++)
        b->out[edge] =
            nm_normalize(nm_lerp(b->vert_normals[b->edges[edge].x], b->vert_normals[b->edges[edge].y], 0.5f));
}

static const nm_float3 *mesh_normals(nm_ctx *ctx, const nm_mesh *mesh, nm_domain domain, int flags) {
    bool is_true = flags & NM_NORMAL_TRUE;
    if (domain == NM_CORNER && !is_true && !(flags & NM_NORMAL_LEGACY_CORNERS))
        return nm_corner_normals(ctx, mesh);
    if (domain == NM_FACE || domain == NM_CORNER) {
        NM_AUTO const nm_float3 *faces = is_true ? nm_true_face_normals(ctx, mesh) : nm_face_normals(ctx, mesh);
        return faces ? nm_adapt_domain(ctx, mesh, NM_VECTOR, faces, NM_FACE, domain) : NULL;
    }
    NM_AUTO const nm_float3 *verts = is_true ? nm_true_vert_normals(ctx, mesh) : nm_vert_normals(ctx, mesh);
    if (!verts || domain == NM_POINT)
        return NM_TAKE(verts);
    NM_AUTO nm_float3 *edges = NM_NEW(ctx, nm_float3, mesh->size[NM_EDGE]);
    edge_blending blending = {edges, mesh->edges, verts};
    NM_TRY(edges && nm_parallel_for(ctx, mesh->size[NM_EDGE], NM_GRAIN, blend_edge_ends, &blending));
    return NM_TAKE(edges);
}

static const nm_float3 *curve_normals(nm_ctx *ctx, const nm_curves *curves, nm_domain domain) {
    NM_AUTO const nm_float3 *points = nm_curve_point_normals(ctx, curves);
    return points ? nm_adapt_domain(ctx, curves, NM_VECTOR, points, NM_POINT, domain) : NULL;
}

bool nm_read_normals(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_component *component = scope->component;
    if (component->kind == NM_MESH)
        *out = (nm_column){mesh_normals(ctx, component, scope->domain, source->option), 1};
    else if (component->kind == NM_CURVES)
        *out = (nm_column){curve_normals(ctx, component, scope->domain), 1};
    else
        return true;
    return out->data;
}
