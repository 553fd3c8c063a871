// Each function takes the number of dimensions as an argument, and is inlined into one copy for each number.
#include "core/kernels/voronoi.h"

#include "core/base/simd_exponential.h"
#include "core/kernels/hash_vector.h"

#define EACH_AXIS(axis) for (int axis = 0; (axis) < dimensions; (axis)++)

typedef struct point {
    NM_VECTOR_ALIGNED nm_vf at[4];
} point;

// Cells are known by their offset from the one that holds the sample, and sites by their place relative to its corner.
typedef struct search {
    const nm_voronoi *voronoi;
    point corner;
    nm_vi cell[4];
    point sample;
} search;

NM_INLINE point minus(point a, point b, int dimensions) {
    EACH_AXIS(axis)
    a.at[axis] -= b.at[axis];
    return a;
}

NM_INLINE point pick(nm_vi mask, point if_set, point if_clear, int dimensions) {
    EACH_AXIS(axis)
    if_clear.at[axis] = nm_vf_select(mask, if_set.at[axis], if_clear.at[axis]);
    return if_clear;
}

NM_INLINE nm_vf dot(point a, point b, int dimensions) {
    nm_vf sum = a.at[0] * b.at[0];
    for (int axis = 1; axis < dimensions; axis++)
        sum += a.at[axis] * b.at[axis];
    return sum;
}

static __attribute__((noinline)) nm_vf minkowski_length(const point *a, const nm_vf *exponent, int dimensions) {
    nm_vf sum = {0};
    EACH_AXIS(axis)
    sum += nm_vf_pow(nm_vf_abs(a->at[axis]), *exponent, false);
    return nm_vf_pow(sum, 1 / *exponent, false);
}

// Orders vectors as their lengths do, and spares the square root.
NM_INLINE nm_vf rank(const nm_voronoi *voronoi, point a, int dimensions) {
    nm_vf result = nm_vf_abs(a.at[0]);
    if (dimensions == 1)
        return result;
    if (voronoi->metric == NM_EUCLIDEAN)
        return dot(a, a, dimensions);
    if (voronoi->metric == NM_MINKOWSKI) {
        point spilled = a;
        return minkowski_length(&spilled, &voronoi->exponent, dimensions);
    }
    for (int axis = 1; axis < dimensions; axis++)
        result =
            voronoi->metric == NM_MANHATTAN ? result + nm_vf_abs(a.at[axis]) : nm_vf_max(result, nm_vf_abs(a.at[axis]));
    return result;
}

NM_INLINE nm_vf length(const nm_voronoi *voronoi, point a, int dimensions) {
    nm_vf ranked = rank(voronoi, a, dimensions);
    return dimensions > 1 && voronoi->metric == NM_EUCLIDEAN ? nm_vf_sqrt(ranked) : ranked;
}

// The cells within `reach` along every axis are numbered with x running fastest.
NM_INLINE int cell_count(int reach, int dimensions) {
    int count = 1;
    EACH_AXIS(axis)
    count *= 2 * reach + 1;
    return count;
}

typedef struct offset {
    nm_vi by[4];
} offset;

NM_INLINE offset nth_cell(unsigned number, int reach, int dimensions) {
    offset cell = {0};
    EACH_AXIS(axis) {
        cell.by[axis] = nm_vi_splat((int)(number % (2 * reach + 1)) - reach);
        number /= 2 * reach + 1;
    }
    return cell;
}

NM_INLINE offset pick_cell(nm_vi mask, offset if_set, offset if_clear, int dimensions) {
    EACH_AXIS(axis)
    if_clear.by[axis] = (nm_vi)nm_vf_select(mask, (nm_vf)if_set.by[axis], (nm_vf)if_clear.by[axis]);
    return if_clear;
}

// The first `channels` of a cell's random numbers. Its site and its colour both come from these.
NM_INLINE point random_point(const search *s, offset cell, int channels, int dimensions) {
    point random = {0};
    if (dimensions == 1) {
        nm_vf whole = s->corner.at[0] + nm_vf_from_int(cell.by[0]);
        for (int channel = 0; channel < channels; channel++)
            random.at[channel] = nm_white_noise(&whole, 1, channel);
        return random;
    }
    nm_vi whole[4] = {0};
    EACH_AXIS(axis)
    whole[axis] = s->cell[axis] + cell.by[axis];
    nm_pcg_point(random.at, whole, NM_MAX(dimensions, channels));
    return random;
}

NM_INLINE point site_in(const search *s, offset cell, int dimensions) {
    point site = random_point(s, cell, dimensions, dimensions);
    EACH_AXIS(axis)
    site.at[axis] = nm_vf_from_int(cell.by[axis]) + site.at[axis] * s->voronoi->randomness;
    return site;
}

NM_INLINE point to_site(const search *s, offset cell, int dimensions) {
    return minus(site_in(s, cell, dimensions), s->sample, dimensions);
}

NM_INLINE void describe_site(nm_voronoi_sample *out, const search *s, offset cell, nm_vi found, int dimensions) {
    point color = random_point(s, cell, 3, dimensions), site = site_in(s, cell, dimensions);
    for (int channel = 0; channel < 3; channel++)
        out->color[channel] = color.at[channel];
    EACH_AXIS(axis)
    out->position[axis] = nm_vf_keep(found, site.at[axis]) + s->corner.at[axis];
}

// Whether the three cells along x that start at `number` are too far from every lane's sample to hold a site of this
// rank. Rounding is monotonic, so no site ranks below the row's nearest point; but powers give no such promise.
NM_INLINE bool is_out_of_reach(const search *s, unsigned number, nm_vf ranked, int dimensions) {
    if (s->voronoi->metric == NM_MINKOWSKI)
        return false;
    point gap = {0};
    for (int axis = 1; axis < dimensions; axis++) {
        number /= 3;
        if (number % 3 != 1)
            gap.at[axis] = number % 3 == 0 ? s->sample.at[axis] : 1 - s->sample.at[axis];
    }
    return !nm_vi_any(~(rank(s->voronoi, gap, dimensions) > ranked));
}

// The first of the nearest. The sample's own cell gives a bound that rules out many others.
NM_INLINE offset nearest_cell(const search *s, nm_vi *found, int dimensions) {
    offset nearest = {0};
    nm_vf least = nm_vf_splat(FLT_MAX), bound = rank(s->voronoi, to_site(s, nearest, dimensions), dimensions);
    for (int row = 0; row < cell_count(1, dimensions); row += 3) {
        if (is_out_of_reach(s, row, nm_vf_min(bound, least), dimensions))
            continue;
        offset cell = nth_cell(row, 1, dimensions);
        point to[3];
        for (int x = 0; x < 3; x++) {
            cell.by[0] = nm_vi_splat(x - 1);
            to[x] = to_site(s, cell, dimensions);
        }
        for (int x = 0; x < 3; x++) {
            cell.by[0] = nm_vi_splat(x - 1);
            nm_vf ranked = rank(s->voronoi, to[x], dimensions);
            nearest = pick_cell(ranked < least, cell, nearest, dimensions);
            least = nm_vf_min(least, ranked);
        }
    }
    *found = least < FLT_MAX;
    return nearest;
}

NM_INLINE void find_nearest(nm_voronoi_sample *out, const search *s, int dimensions) {
    nm_vi found;
    offset cell = nearest_cell(s, &found, dimensions);
    point site = pick(found, site_in(s, cell, dimensions), (point){0}, dimensions);
    out->distance = length(s->voronoi, minus(site, s->sample, dimensions), dimensions);
    if (dimensions == 1)
        out->distance = nm_vf_select(found, out->distance, nm_vf_splat(FLT_MAX));
    if (s->voronoi->wants_site)
        describe_site(out, s, cell, found, dimensions);
}

NM_INLINE void find_second_nearest(nm_voronoi_sample *out, const search *s, int dimensions) {
    nm_vf least = nm_vf_splat(FLT_MAX), next = least;
    offset nearest = {0}, second = {0};
    for (int n = 0; n < cell_count(1, dimensions); n++) {
        offset cell = nth_cell(n, 1, dimensions);
        nm_vf distance = length(s->voronoi, to_site(s, cell, dimensions), dimensions);
        second = pick_cell(distance < least, nearest, pick_cell(distance < next, cell, second, dimensions), dimensions);
        nearest = pick_cell(distance < least, cell, nearest, dimensions);
        next = nm_vf_select(distance < least, least, nm_vf_min(next, distance));
        least = nm_vf_min(least, distance);
    }
    out->distance = next;
    if (s->voronoi->wants_site)
        describe_site(out, s, second, next < FLT_MAX, dimensions);
}

NM_INLINE nm_vf smoothstep(nm_vf x) {
    nm_vf t = nm_vf_clamp(x, 0, 1);
    return (3 - 2 * t) * (t * t);
}

NM_INLINE void find_smooth(nm_voronoi_sample *out, const search *s, int dimensions) {
    nm_vf smoothness = s->voronoi->smoothness;
    nm_voronoi_sample sum = {0};
    for (int n = 0; n < cell_count(2, dimensions); n++) {
        offset cell = nth_cell(n, 2, dimensions);
        point site = site_in(s, cell, dimensions);
        nm_vf distance = length(s->voronoi, minus(site, s->sample, dimensions), dimensions);
        nm_vf share = n == 0 ? nm_vf_splat(1) : smoothstep(0.5f + 0.5f * (sum.distance - distance) / smoothness);
        nm_vf dip = smoothness * share * (1 - share);
        sum.distance = nm_vf_lerp(sum.distance, distance, share) - dip;
        if (!s->voronoi->wants_site)
            continue;
        dip /= 1 + 3 * smoothness;
        point color = random_point(s, cell, 3, dimensions);
        for (int channel = 0; channel < 3; channel++)
            sum.color[channel] = nm_vf_lerp(sum.color[channel], color.at[channel], share) - dip;
        EACH_AXIS(axis)
        sum.position[axis] = nm_vf_lerp(sum.position[axis], site.at[axis], share) - dip;
    }
    EACH_AXIS(axis)
    sum.position[axis] += s->corner.at[axis];
    *out = sum;
}

NM_INLINE nm_vf distance_to_boundary_1d(const search *s) {
    nm_vf left = site_in(s, nth_cell(0, 1, 1), 1).at[0], right = site_in(s, nth_cell(2, 1, 1), 1).at[0];
    nm_vf middle = nm_white_noise(s->corner.at, 1, 0) * s->voronoi->randomness; // here -0 is a cell of its own
    return nm_vf_min(nm_vf_abs((middle + left) / 2 - s->sample.at[0]),
                     nm_vf_abs((middle + right) / 2 - s->sample.at[0]));
}

// The least distance to a plane that lies midway between the nearest site and another.
NM_INLINE nm_vf distance_to_edge(const search *s, int dimensions) {
    nm_vi found;
    point to_nearest = to_site(s, nearest_cell(s, &found, dimensions), dimensions);
    nm_vf least = nm_vf_splat(FLT_MAX);
    for (int n = 0; n < cell_count(1, dimensions); n++) {
        point to_other = to_site(s, nth_cell(n, 1, dimensions), dimensions);
        point normal = minus(to_other, to_nearest, dimensions), to_middle = {0};
        nm_vf squared = dot(normal, normal, dimensions), gap = nm_vf_sqrt(squared);
        EACH_AXIS(axis) {
            to_middle.at[axis] = (to_nearest.at[axis] + to_other.at[axis]) / 2;
            normal.at[axis] /= gap;
        }
        least = nm_vf_select(squared > 1e-4f, nm_vf_min(least, dot(to_middle, normal, dimensions)), least);
    }
    return least;
}

NM_INLINE nm_vf inscribed_radius(const search *s, int dimensions) {
    nm_vi found;
    offset nearest = nearest_cell(s, &found, dimensions);
    point center = pick(found, site_in(s, nearest, dimensions), (point){0}, dimensions), neighbor = {0};
    nm_vf least = nm_vf_splat(FLT_MAX);
    for (int n = 0; n < cell_count(1, dimensions); n++) {
        if (n == cell_count(1, dimensions) / 2)
            continue;
        offset cell = nth_cell(n, 1, dimensions);
        EACH_AXIS(axis)
        cell.by[axis] += nearest.by[axis];
        point site = site_in(s, cell, dimensions);
        nm_vf ranked = rank(s->voronoi, minus(site, center, dimensions), dimensions);
        neighbor = pick(ranked < least, site, neighbor, dimensions);
        least = nm_vf_min(least, ranked);
    }
    return length(s->voronoi, minus(neighbor, center, dimensions), dimensions) / 2;
}

NM_INLINE void sample_in(nm_voronoi_sample *out, const nm_voronoi *voronoi, const nm_vf *at, int dimensions) {
    search s; // clearing it would cost a tenth of the search
    s.voronoi = voronoi;
    EACH_AXIS(axis) {
        s.corner.at[axis] = nm_vf_floor(at[axis]);
        s.cell[axis] = nm_vi_from_float(s.corner.at[axis]);
        s.sample.at[axis] = at[axis] - s.corner.at[axis];
    }
    switch (voronoi->feature) {
    case NM_VORONOI_NEAREST:
        find_nearest(out, &s, dimensions);
        break;
    case NM_VORONOI_SECOND_NEAREST:
        find_second_nearest(out, &s, dimensions);
        break;
    case NM_VORONOI_SMOOTH:
        find_smooth(out, &s, dimensions);
        break;
    case NM_VORONOI_EDGE:
        out->distance = dimensions == 1 ? distance_to_boundary_1d(&s) : distance_to_edge(&s, dimensions);
        break;
    case NM_VORONOI_RADIUS:
        out->distance = inscribed_radius(&s, dimensions);
        break;
    }
}

void NM_FOR_ISA(nm_voronoi_at)(nm_voronoi_sample *sample, const nm_voronoi *voronoi, const nm_vf *at) {
    if (voronoi->dimensions == 1)
        sample_in(sample, voronoi, at, 1);
    else if (voronoi->dimensions == 2)
        sample_in(sample, voronoi, at, 2);
    else if (voronoi->dimensions == 3)
        sample_in(sample, voronoi, at, 3);
    else
        sample_in(sample, voronoi, at, 4);
}

nm_vf NM_FOR_ISA(nm_voronoi_length)(const nm_voronoi *voronoi, const nm_vf *vector) {
    return length(voronoi, (point){{vector[0], vector[1], vector[2], vector[3]}}, voronoi->dimensions);
}
