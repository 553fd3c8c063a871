#include "core/kernels/box_search.h"

#include "core/kernels/box_walk.h"
#include "core/kernels/nearest_on_shapes.h"

#include <float.h>

NM_INLINE nm_vf3 load3(const float *const *lanes, int i) {
    return (nm_vf3){*(const nm_vf *)(lanes[0] + i), *(const nm_vf *)(lanes[1] + i), *(const nm_vf *)(lanes[2] + i)};
}

NM_INLINE void store3(float *const *lanes, int i, nm_vf3 a) {
    *(nm_vf *)(lanes[0] + i) = a.x;
    *(nm_vf *)(lanes[1] + i) = a.y;
    *(nm_vf *)(lanes[2] + i) = a.z;
}

NM_INLINE nm_vi is_finite(nm_vf3 a) {
    return (nm_vf_abs(a.x) <= FLT_MAX) & (nm_vf_abs(a.y) <= FLT_MAX) & (nm_vf_abs(a.z) <= FLT_MAX);
}

NM_INLINE nm_vf squared_distance(nm_vf3 a, nm_vf3 b) {
    nm_vf3 gap = nm_vf3_sub(a, b);
    return nm_vf3_dot(gap, gap);
}

typedef struct nearest {
    nm_vf3 from, position;
    nm_vf squared_distance;
    nm_vi element;
    const nm_vf *from_by_axis;
    const nm_box_forest *forest;
} nearest;

NM_INLINE nm_vi box_is_nearer(const void *state, const boxes *node) {
    const nearest *best = state;
    return squared_distance(nearest_in_box(node->low, node->high, best->from), best->from) < best->squared_distance;
}

NM_INLINE nm_vi is_before_wall(const void *state, const boxes *node) {
    return (nm_vf)on_split_axis((const nm_vi *)((const nearest *)state)->from_by_axis, node) <= node->wall;
}

NM_INLINE nm_vf3 nearest_on_leaf(const nearest *best, const boxes *leaf, nm_vi lanes) {
    nm_vf3 at[3];
    if (best->forest->shape == NM_SHAPE_POINT)
        return nearest_in_box(leaf->low, leaf->high, best->from);
    if (best->forest->shape == NM_SHAPE_SEGMENT) {
        load_corners(at, best->forest->corners, 2, leaf, lanes);
        return nearest_on_segment(at[0], at[1], best->from);
    }
    load_corners(at, best->forest->corners, 3, leaf, lanes);
    return nearest_on_triangle(at[0], at[1], at[2], best->from);
}

NM_INLINE void keep_nearer(void *state, const boxes *leaf, nm_vi lanes) {
    nearest *best = state;
    nm_vf3 position = nearest_on_leaf(best, leaf, lanes);
    nm_vf squared = squared_distance(position, best->from);
    lanes &= squared < best->squared_distance;
    best->position = nm_vf3_select(lanes, position, best->position);
    best->squared_distance = nm_vf_select(lanes, squared, best->squared_distance);
    best->element = nm_vi_select(lanes, leaf->tag, best->element);
}

static void find_nearest(nm_ctx *ctx, const nm_box_forest *forest, const nm_nearest_queries *queries) {
    for (int i = 0, strays = 0; i < queries->count; i += NM_WIDTH) {
        nm_vf3 from = load3(queries->from, i);
        nm_vf from_by_axis[] = {from.x, from.y, from.z};
        nm_vf *squared_distances = (nm_vf *)(queries->squared_distances + i);
        nm_vi *elements = (nm_vi *)(queries->elements + i);
        nearest best = {
            from,  load3((const float *const *)queries->positions, i), *squared_distances, *elements, from_by_axis,
            forest};
        nm_vi ids = *(const nm_vi *)(queries->group_ids + i);
        nm_vi waiting = nm_vi_lane_numbers() < queries->count - i;
        for (int lane = 0; nm_vi_any(waiting); lane++) {
            if (!waiting[lane])
                continue;
            nm_vi lanes = waiting & (ids == ids[lane]);
            waiting &= ~lanes;
            nm_box_tree tree = nm_box_tree_of_group(forest, ids[lane]);
            *(nm_vi *)(queries->has_group + i) |= lanes & (tree.leaf_count > 0);
            walk(ctx, &strays, tree, lanes, (walker){box_is_nearer, is_before_wall, keep_nearer}, &best);
        }
        store3(queries->positions, i, best.position);
        *squared_distances = best.squared_distance;
        *elements = best.element;
    }
}

// The watertight test of Woop, Benthin and Wald (2013) turns and shears space until the ray runs along z.
typedef struct ray {
    nm_vf3 origin, reciprocal, shear;
    nm_vi along_x, along_y, backwards; // the direction's largest component, and its sign
    nm_vf distance;
    nm_vi triangle;
    const nm_vi *ascends_by_axis;
    const nm_float3 *corners;
} ray;

NM_INLINE nm_vf3 turn(const ray *r, nm_vf3 a) {
    nm_vf3 turned =
        nm_vf3_select(r->along_x, (nm_vf3){a.y, a.z, a.x}, nm_vf3_select(r->along_y, (nm_vf3){a.z, a.x, a.y}, a));
    return nm_vf3_select(r->backwards, (nm_vf3){turned.y, turned.x, turned.z}, turned);
}

NM_INLINE nm_vf3 seen_from_ray(const ray *r, nm_vf3 corner) {
    nm_vf3 a = turn(r, nm_vf3_sub(corner, r->origin));
    return (nm_vf3){a.x - r->shear.x * a.z, a.y - r->shear.y * a.z, a.z};
}

NM_INLINE void clip_to_slab(nm_vf *enters, nm_vf *leaves, nm_vf low, nm_vf high, nm_vf origin, nm_vf reciprocal) {
    nm_vf at_low = (low - origin) * reciprocal, at_high = (high - origin) * reciprocal;
    *enters = nm_vf_max(*enters, nm_vf_select(reciprocal < 0, at_high, at_low));
    *leaves = nm_vf_min(*leaves, nm_vf_select(reciprocal < 0, at_low, at_high));
}

NM_INLINE nm_vi box_is_hit_sooner(const void *state, const boxes *node) {
    const ray *r = state;
    nm_vf enters = nm_vf_splat(-INFINITY), leaves = nm_vf_splat(INFINITY);
    clip_to_slab(&enters, &leaves, node->low.x, node->high.x, r->origin.x, r->reciprocal.x);
    clip_to_slab(&enters, &leaves, node->low.y, node->high.y, r->origin.y, r->reciprocal.y);
    clip_to_slab(&enters, &leaves, node->low.z, node->high.z, r->origin.z, r->reciprocal.z);
    return (enters <= leaves) & (leaves >= 0) & (enters < r->distance);
}

NM_INLINE nm_vi ascends(const void *state, const boxes *node) {
    return on_split_axis(((const ray *)state)->ascends_by_axis, node);
}

NM_INLINE void keep_sooner_hit(void *state, const boxes *leaf, nm_vi lanes) {
    ray *r = state;
    nm_vf3 corners[3];
    load_corners(corners, r->corners, 3, leaf, lanes);
    nm_vf3 a = seen_from_ray(r, corners[0]), b = seen_from_ray(r, corners[1]), c = seen_from_ray(r, corners[2]);
    nm_vf u = c.x * b.y - c.y * b.x, v = a.x * c.y - a.y * c.x, w = b.x * a.y - b.y * a.x;
    nm_vi outside = ((u < 0) | (v < 0) | (w < 0)) & ((u > 0) | (v > 0) | (w > 0));
    nm_vf area = u + v + w;
    nm_vf distance = (u * a.z + v * b.z + w * c.z) * r->shear.z * (1 / area);
    lanes &= ~outside & (nm_vf_abs(area) <= FLT_MAX) & (distance >= 0) & (distance < r->distance);
    r->distance = nm_vf_select(lanes, distance, r->distance);
    r->triangle = nm_vi_select(lanes, leaf->tag, r->triangle);
}

NM_INLINE nm_vf slab_reciprocal(nm_vf a) {
    return nm_vf_select(nm_vf_abs(a) < FLT_EPSILON, nm_vf_splat(FLT_MAX), 1 / a);
}

NM_INLINE ray aim(nm_vf3 origin, nm_vf3 direction) {
    nm_vf3 size = {nm_vf_abs(direction.x), nm_vf_abs(direction.y), nm_vf_abs(direction.z)};
    ray r = {origin, {slab_reciprocal(direction.x), slab_reciprocal(direction.y), slab_reciprocal(direction.z)}};
    r.along_x = (size.x > size.y) & (size.x > size.z);
    r.along_y = ~(size.x > size.y) & (size.y > size.z);
    r.backwards = turn(&r, direction).z < 0;
    nm_vf3 turned = turn(&r, direction);
    r.shear = (nm_vf3){turned.x * (1 / turned.z), turned.y * (1 / turned.z), 1 / turned.z};
    r.triangle = nm_vi_splat(-1);
    return r;
}

static void write_hit_normals(const nm_box_forest *forest, const nm_rays *rays) {
    nm_float3 normal = {0};
    for (int i = 0, known = -1; i < rays->count; i++) {
        if (rays->triangles[i] != known) {
            known = rays->triangles[i];
            const nm_float3 *at = forest->corners + 3 * (size_t)NM_MAX(known, 0);
            normal = known < 0 ? (nm_float3){0}
                               : nm_normalize_by_reciprocal(nm_cross(nm_sub(at[0], at[1]), nm_sub(at[1], at[2])));
        }
        rays->normals[0][i] = normal.x;
        rays->normals[1][i] = normal.y;
        rays->normals[2][i] = normal.z;
    }
}

static void cast_rays(nm_ctx *ctx, const nm_box_forest *forest, const nm_rays *rays) {
    nm_box_tree tree = nm_box_tree_of_group(forest, 0);
    for (int i = 0, strays = 0; i < rays->count; i += NM_WIDTH) {
        nm_vf3 origin = load3(rays->origins, i), direction = nm_vf3_normalize(load3(rays->directions, i));
        nm_vi ascends_by_axis[] = {direction.x >= FLT_EPSILON, direction.y >= FLT_EPSILON, direction.z >= FLT_EPSILON};
        ray r = aim(origin, direction);
        r.distance = *(const nm_vf *)(rays->lengths + i);
        r.ascends_by_axis = ascends_by_axis;
        r.corners = forest->corners;
        nm_vi lanes = (nm_vi_lane_numbers() < rays->count - i) & is_finite(origin) & is_finite(direction) &
                      ~nm_vf3_is_zero(direction);
        walk(ctx, &strays, tree, lanes, (walker){box_is_hit_sooner, ascends, keep_sooner_hit}, &r);
        *(nm_vi *)(rays->triangles + i) = r.triangle;
        *(nm_vf *)(rays->distances + i) = r.distance;
        store3(rays->positions, i,
               nm_vf3_keep(r.triangle >= 0, nm_vf3_add(origin, nm_vf3_scale(direction, r.distance))));
    }
    if (rays->normals)
        write_hit_normals(forest, rays);
}

typedef struct containment {
    nm_vf x, y;
    nm_vf3 weights;
    nm_vf excess; // of the weight that lies farthest out; negative inside
    nm_vi triangle, overlapped;
    float cells_per_unit;
    const nm_float3 *corners;
} containment;

NM_INLINE nm_vi is_about_within(nm_vf a, nm_vf low, nm_vf high) {
    nm_vf margin = 4 * NM_UV_EDGE_MARGIN * (high - low);
    return (a >= low - margin) & (a <= high + margin);
}

NM_INLINE nm_vi box_contains(const void *state, const boxes *node) {
    const containment *c = state;
    return is_about_within(c->x, node->low.x, node->high.x) & is_about_within(c->y, node->low.y, node->high.y) &
           ~c->overlapped;
}

NM_INLINE nm_vi always(const void *state, const boxes *node) {
    (void)state, (void)node;
    return nm_vi_splat(-1);
}

NM_INLINE nm_vf excess_of(nm_vf weight) {
    return nm_vf_max(-weight, weight - 1);
}

// Blender finds triangles by the cells of a grid, so the margin does not reach across a cell's side, such as u = 1.
NM_INLINE nm_vi shares_a_cell(nm_vf at, nm_vf a, nm_vf b, nm_vf c, float cells_per_unit) {
    nm_vf low = nm_vf_min(nm_vf_min(a, b), c), high = nm_vf_max(nm_vf_max(a, b), c);
    nm_vi cell = nm_vi_from_float(at * cells_per_unit);
    return (cell >= nm_vi_from_float(low * cells_per_unit)) & (cell <= nm_vi_from_float(high * cells_per_unit));
}

NM_INLINE void keep_deeper(containment *best, const nm_vf3 corners[3], nm_vi triangles, nm_vi lanes) {
    nm_vf3 a = corners[0], b = corners[1], c = corners[2];
    nm_vf area = (b.y - c.y) * (a.x - c.x) + (c.x - b.x) * (a.y - c.y);
    nm_vf u = ((b.y - c.y) * (best->x - c.x) + (c.x - b.x) * (best->y - c.y)) / area;
    nm_vf v = ((c.y - a.y) * (best->x - c.x) + (a.x - c.x) * (best->y - c.y)) / area;
    nm_vf3 weights = {u, v, 1 - u - v};
    nm_vf excess = nm_vf_max(nm_vf_max(excess_of(u), excess_of(v)), excess_of(weights.z));
    lanes &= is_finite(weights) & shares_a_cell(best->x, a.x, b.x, c.x, best->cells_per_unit) &
             shares_a_cell(best->y, a.y, b.y, c.y, best->cells_per_unit);
    best->overlapped |= lanes & (nm_vf_max(excess, best->excess) < -NM_UV_EDGE_MARGIN);
    lanes &= (excess < best->excess) | ((excess == best->excess) & (triangles > best->triangle));
    best->weights = nm_vf3_select(lanes, weights, best->weights);
    best->excess = nm_vf_select(lanes, excess, best->excess);
    best->triangle = nm_vi_select(lanes, triangles, best->triangle);
}

NM_INLINE void meet_triangle(void *state, const boxes *leaf, nm_vi lanes) {
    nm_vf3 corners[3];
    load_corners(corners, ((const containment *)state)->corners, 3, leaf, lanes);
    keep_deeper(state, corners, leaf->tag, lanes);
}

// The order of triangles does not matter, so this gives what a tree over them would.
NM_INLINE void search_cells(const nm_uv_index *grid, nm_vi lanes, containment *best) {
    int32_t firsts[NM_WIDTH], sizes[NM_WIDTH], most = 0;
    for (int lane = 0; lane < NM_WIDTH; lane++) {
        const int32_t *cell =
            grid->offsets + nm_uv_cell(best->x[lane], grid->origin.x, grid->cells_per_unit.x, grid->side) +
            nm_uv_cell(best->y[lane], grid->origin.y, grid->cells_per_unit.y, grid->side) * grid->side;
        sizes[lane] = (cell[1] - cell[0]) & lanes[lane];
        firsts[lane] = sizes[lane] ? cell[0] : 0;
        most = NM_MAX(most, sizes[lane]);
    }
    for (int i = 0; i < most; i++) {
        boxes at = {0};
#pragma GCC unroll 16
        for (int lane = 0; lane < NM_WIDTH; lane++)
            at.tag[lane] = grid->triangles[firsts[lane] + (i < sizes[lane] ? i : 0)];
        nm_vf3 t[3];
        load_corners(t, grid->corners, 3, &at, nm_vi_splat(-1));
        at.low.x = nm_vf_min(nm_vf_min(t[0].x, t[1].x), t[2].x) - FLT_EPSILON;
        at.low.y = nm_vf_min(nm_vf_min(t[0].y, t[1].y), t[2].y) - FLT_EPSILON;
        at.high.x = nm_vf_max(nm_vf_max(t[0].x, t[1].x), t[2].x) + FLT_EPSILON;
        at.high.y = nm_vf_max(nm_vf_max(t[0].y, t[1].y), t[2].y) + FLT_EPSILON;
        keep_deeper(best, t, at.tag, (i < *(const nm_vi *)sizes) & box_contains(best, &at));
    }
}

NM_INLINE nm_vf saturate(nm_vf a) {
    return nm_vf_min(nm_vf_max(a, nm_vf_splat(0)), nm_vf_splat(1));
}

static void find_containing(nm_ctx *ctx, const nm_uv_index *index, const nm_plane_queries *queries) {
    nm_box_tree tree = index->forest ? nm_box_tree_of_group(index->forest, 0) : (nm_box_tree){0};
    float cells_per_unit = (float)floor(3 * sqrt(index->count));
    for (int i = 0, strays = 0; i < queries->count; i += NM_WIDTH) {
        nm_vf3 at = load3(queries->at, i);
        containment best = {at.x, at.y, .excess = nm_vf_splat(FLT_MAX), .cells_per_unit = cells_per_unit,
                            .corners = index->corners};
        nm_vi lanes = nm_vi_lane_numbers() < queries->count - i;
        if (index->forest)
            walk(ctx, &strays, tree, lanes, (walker){box_contains, always, meet_triangle}, &best);
        else
            search_cells(index, lanes, &best);
        *(nm_vi *)(queries->triangles + i) = best.triangle | best.overlapped | (best.excess >= NM_UV_EDGE_MARGIN);
        store3(queries->weights, i,
               (nm_vf3){saturate(best.weights.x), saturate(best.weights.y), saturate(best.weights.z)});
    }
}

const nm_box_searches NM_FOR_ISA(nm_box_searches_for) = {find_nearest, cast_rays, find_containing};
