// Evaluated curves as lines, and point clouds and curves of one point as points.
#include "core/geometry/curves.h"

#include "core/base/parallel.h"
#include "core/geometry/mesh_topology.h"
#include "proto/gltf/primitive.h"

// Curves that share a primitive.
typedef struct strands {
    nm_mask curves;
    const int32_t *evaluated; // offsets, for every curve of the component
    const bool *cyclic;       // or NULL

    int32_t *first_vertices, *first_lines; // offsets, for the chosen curves
    int32_t *points, *owners;              // of the vertices
    nm_int2 *lines;
} strands;

static void strands_release(strands *s) {
    nm_release(s->first_vertices);
    nm_release(s->first_lines);
    nm_release(s->points);
    nm_release(s->owners);
    nm_release(s->lines);
}

static void measure_strands(void *data, int begin, int end) {
    const strands *s = data;
    for (int i = begin; i < end; i++) {
        int curve = nm_mask_at(&s->curves, i);
        int size = s->evaluated[curve + 1] - s->evaluated[curve];
        s->first_vertices[i] = size;
        s->first_lines[i] = s->cyclic && s->cyclic[curve] && size > 2 ? size : NM_MAX(size - 1, 0);
    }
}

static void fill_strands(void *data, int begin, int end) {
    const strands *s = data;
    for (int i = begin; i < end; i++) {
        int curve = nm_mask_at(&s->curves, i);
        int first = s->first_vertices[i];
        int size = s->first_vertices[i + 1] - first;
        for (int k = 0; k < size; k++) {
            s->points[first + k] = s->evaluated[curve] + k;
            s->owners[first + k] = curve;
        }
        for (int k = 0; k < s->first_lines[i + 1] - s->first_lines[i]; k++)
            s->lines[s->first_lines[i] + k] = (nm_int2){first + k, k + 1 < size ? first + k + 1 : first};
    }
}

static bool add_strands(nm_gltf *gltf, nm_gltf_primitive primitive, strands chosen) {
    __attribute__((cleanup(strands_release))) strands s = chosen;
    nm_ctx *ctx = gltf->ctx;
    int count = s.curves.count;
    s.first_vertices = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    s.first_lines = NM_NEW(ctx, int32_t, (int64_t)count + 1);
    NM_TRY(!nm_failed(ctx) && nm_parallel_for(ctx, count, NM_GRAIN, measure_strands, &s));
    NM_TRY(nm_sizes_to_offsets(ctx, s.first_vertices, count, "points"));
    NM_TRY(nm_sizes_to_offsets(ctx, s.first_lines, count, "lines"));

    primitive.vertex_count = s.first_vertices[count];
    primitive.elements[NM_POINT] = s.points = NM_NEW(ctx, int32_t, primitive.vertex_count);
    primitive.elements[NM_CURVE] = s.owners = NM_NEW(ctx, int32_t, primitive.vertex_count);
    s.lines = NM_NEW(ctx, nm_int2, s.first_lines[count]);
    int grain = nm_curve_grain(count, primitive.vertex_count);
    NM_TRY(!nm_failed(ctx) && nm_parallel_for(ctx, count, grain, fill_strands, &s));
    primitive.index_count = 2LL * s.first_lines[count];
    primitive.indices = primitive.index_count > 0 ? (const int32_t *)s.lines : NULL;
    primitive.mode = primitive.indices ? NM_GLTF_LINES : NM_GLTF_POINTS;
    return nm_gltf_add_primitive(gltf, &primitive);
}

// Two groups for each material: its lines, then its lone points.
static const nm_groups *group_curves(nm_ctx *ctx, const nm_gltf_palette *palette, const int32_t *evaluated, int count) {
    NM_AUTO int32_t *keys = NM_NEW(ctx, int32_t, count);
    NM_TRY(keys);
    for (int curve = 0; curve < count; curve++) {
        NM_TRY(nm_poll_at(ctx, curve));
        keys[curve] =
            2 * (palette->choices ? palette->choices[curve] : 0) + (evaluated[curve + 1] - evaluated[curve] < 2);
    }
    return nm_groups_by_key(ctx, keys, count, 2 * palette->count);
}

bool nm_gltf_add_curves(nm_gltf *gltf, const nm_curves *curves) {
    NM_AUTO_CHANNELS channels = {0};
    NM_AUTO_PALETTE palette = {0};
    NM_TRY(nm_gltf_channels_of(gltf, &channels, curves) && nm_gltf_palette_of(gltf, &palette, curves, NM_CURVE));
    NM_AUTO const int32_t *evaluated = nm_evaluated_offsets(gltf->ctx, curves);
    NM_TRY(evaluated);
    NM_AUTO const nm_groups *groups = group_curves(gltf->ctx, &palette, evaluated, curves->size[NM_CURVE]);
    NM_TRY(groups);

    const bool *cyclic = nm_attribute_data(curves, "cyclic", NM_CURVE, NM_BOOL);
    for (int group = 0; group < groups->count; group++) {
        const strands chosen = {nm_group_members(groups, group), evaluated, cyclic};
        const nm_gltf_primitive primitive = {.material = palette.materials[group / 2], .channels = &channels};
        NM_TRY(chosen.curves.count == 0 || add_strands(gltf, primitive, chosen));
    }
    return true;
}

bool nm_gltf_add_points(nm_gltf *gltf, const nm_points *points) {
    NM_AUTO_CHANNELS channels = {0};
    NM_TRY(nm_gltf_channels_of(gltf, &channels, points));
    return nm_gltf_add_primitive(gltf, &(nm_gltf_primitive){NM_GLTF_POINTS, nm_gltf_first_material(gltf, points),
                                                            &channels, .vertex_count = points->size[NM_POINT]});
}
