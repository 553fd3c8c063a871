#include "core/kernels/conversions.h"

#include "core/geometry/curves.h"
#include "core/geometry/domains.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/subset.h"

// Where the elements of one domain of the new component take an attribute from.
typedef struct route {
    nm_domain from, to;
    const int32_t *indices; // NULL where they are the first ones, in order
} route;

static bool fits(const nm_component *target, const nm_component *source, const nm_attribute *attribute, nm_domain to) {
    const nm_builtin *builtin = nm_builtin_find(target->kind, attribute->name->text);
    if (builtin)
        return builtin->domain == to && builtin->type == attribute->type;
    return !nm_builtin_find(source->kind, attribute->name->text);
}

static bool carry(nm_ctx *ctx, nm_component *target, const nm_component *source, const nm_attribute *attribute,
                  route way) {
    if (source->size[attribute->domain] == 0 || !fits(target, source, attribute, way.to))
        return true;
    nm_type type = attribute->type;
    int count = target->size[way.to];
    NM_AUTO const void *values = nm_adapt_domain(ctx, source, type, attribute->data, attribute->domain, way.from);
    NM_TRY(values);
    const void *carried = way.indices                      ? nm_array_gathered(ctx, type, values, way.indices, count)
                          : count < source->size[way.from] ? nm_alloc_copy(ctx, values, count, nm_type_size(type))
                                                           : nm_retain(values);
    return nm_attribute_adopt(ctx, target, attribute->name, way.to, type, carried);
}

static bool carry_to_points(nm_ctx *ctx, nm_component *target, const nm_component *source, const int32_t *indices) {
    NM_EACH_ATTRIBUTE (attribute, source)
        NM_TRY(carry(ctx, target, source, attribute, (route){NM_POINT, NM_POINT, indices}));
    return true;
}

static nm_curves *curves_like(nm_ctx *ctx, nm_groups chains, int first_cyclic) {
    NM_AUTO nm_curves *curves = nm_poly_curves_new(ctx, chains.offsets[chains.count], chains.count);
    NM_TRY(curves);
    nm_topology_replace(curves, &curves->offsets, nm_retain(chains.offsets));
    if (first_cyclic < chains.count) {
        bool *cyclic = nm_attribute_edit(ctx, curves, "cyclic", NM_CURVE, NM_BOOL);
        NM_TRY(cyclic && nm_fill(ctx, cyclic + first_cyclic, NM_BOOL, &(bool){true}, chains.count - first_cyclic));
    }
    return NM_TAKE(curves);
}

nm_curves *nm_curves_through(nm_ctx *ctx, const nm_component *source, nm_groups chains, int first_cyclic) {
    NM_AUTO nm_curves *curves = curves_like(ctx, chains, first_cyclic);
    NM_TRY(curves && carry_to_points(ctx, curves, source, chains.indices));
    return NM_TAKE(curves);
}

nm_curves *nm_curves_around_faces(nm_ctx *ctx, const nm_mesh *mesh, const nm_mask *faces) {
    NM_AUTO nm_groups *all = nm_groups_new(ctx, mesh->size[NM_FACE]);
    NM_TRY(all);
    all->offsets = nm_retain(mesh->offsets);
    NM_AUTO const nm_groups *corners = nm_groups_subset(ctx, all, faces);
    NM_AUTO nm_curves *curves = corners ? curves_like(ctx, *corners, 0) : NULL;
    NM_TRY(curves);
    NM_AUTO const int32_t *verts =
        corners->indices ? nm_array_gathered(ctx, NM_INT, mesh->corner_verts, corners->indices, curves->size[NM_POINT])
                         : nm_retain(mesh->corner_verts);
    NM_TRY(verts);
    NM_EACH_ATTRIBUTE (attribute, mesh) {
        route way = attribute->domain == NM_FACE     ? (route){NM_FACE, NM_CURVE, faces->indices}
                    : attribute->domain == NM_CORNER ? (route){NM_CORNER, NM_POINT, corners->indices}
                                                     : (route){NM_POINT, NM_POINT, verts};
        NM_TRY(carry(ctx, curves, mesh, attribute, way));
    }
    return NM_TAKE(curves);
}

nm_mesh *nm_verts_at_points(nm_ctx *ctx, const nm_points *points, const nm_mask *chosen) {
    NM_AUTO nm_mesh *mesh = nm_mesh_new(ctx, chosen->count, 0, 0, 0);
    NM_TRY(mesh && carry_to_points(ctx, mesh, points, chosen->indices));
    return NM_TAKE(mesh);
}
