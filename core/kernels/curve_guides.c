#include "core/kernels/curve_guides.h"

#include "core/base/parallel.h"
#include "core/geometry/curves.h"
#include "core/geometry/domains.h"
#include "core/geometry/mix.h"
#include "core/kernels/guide_weights.h"

#include <math.h>
#include <string.h>

typedef struct growing {
    nm_ctx *ctx;
    const nm_guiding *how;
    const nm_box_forest *forest;
    const nm_float3 *starts; // of the guides
    int most;
    nm_guide_share *shares; // `most` + 1 for each root
    int32_t *share_counts;
    int32_t *offsets;
    const float *lengths; // of each guide, up to each of its points
    const bool *uneven;   // for each group, whether its guides differ in their number of points
    nm_curves *result;
} growing;

static const nm_guide_share *shares_of(const growing *job, int root) {
    return job->shares + (size_t)root * (job->most + 1);
}

static int size_of(const nm_curves *curves, int curve) {
    return curves->offsets[curve + 1] - curves->offsets[curve];
}

static int group_of(const growing *job, nm_column ids, int element) {
    return nm_map_get(&job->forest->trees, (uint32_t)NM_AT(ids, int32_t, element));
}

static void choose_guides(void *data, int begin, int end) {
    const growing *job = data;
    const nm_guiding *how = job->how;
    for (int root = begin; root < end && !nm_failed(job->ctx); root++) {
        nm_guide_share *shares = (nm_guide_share *)shares_of(job, root);
        nm_box_tree tree = nm_box_tree_of_group(job->forest, NM_AT(how->root_ids, int32_t, root));
        int count = job->share_counts[root] =
            nm_guide_shares(job->ctx, shares, job->most, tree, job->starts, nm_positions(how->roots)[root]);
        float size = 0;
        for (int i = 0; i < count; i++)
            size += shares[i].weight * (float)size_of(how->guides, shares[i].guide);
        bool is_even = count > 0 && !job->uneven[group_of(job, how->root_ids, root)];
        job->offsets[root] =
            is_even ? size_of(how->guides, shares[0].guide) : NM_MAX(nm_int_from_float(roundf(size)), 1);
    }
}

// Where some roots' points take their values from: a place between two points of each of their guides.
typedef struct sampling {
    nm_int2 *pairs;
    float *factors, *weights;
    int32_t *offsets; // of each point's samples
    int count, points;
} sampling;

static void release_sampling(sampling *own) {
    nm_release(own->pairs);
    nm_release(own->factors);
    nm_release(own->weights);
    nm_release(own->offsets);
}

// The samples of a point are neighbours, so those along one guide lie `stride` apart.
static void sample_guide(sampling *out, const growing *job, int root, nm_guide_share share, int first, int stride) {
    int size = size_of(job->result, root), point = job->how->guides->offsets[share.guide];
    int last = job->how->guides->offsets[share.guide + 1] - 1;
    bool by_length = job->uneven[group_of(job, job->how->root_ids, root)];
    float step = size > 1 ? job->lengths[last] / (float)(size - 1) : 0;
    for (int i = 0, at = first; i < size; i++, at += stride) {
        out->weights[at] = share.weight;
        out->factors[at] = 0;
        if (!by_length) {
            out->pairs[at] = (nm_int2){point + i, point + i};
            continue;
        }
        float length = fminf((float)i * step, job->lengths[last]);
        while (point + 1 < last && job->lengths[point + 1] <= length)
            point++;
        int next = NM_MIN(point + 1, last);
        float span = job->lengths[next] - job->lengths[point];
        out->pairs[at] = (nm_int2){point, next};
        out->factors[at] = span > 0 ? (length - job->lengths[point]) / span : 1;
    }
}

static bool sample_guides(sampling *out, const growing *job, int begin, int end) {
    int64_t count = 0;
    for (int root = begin; root < end; root++)
        count += (int64_t)job->share_counts[root] * size_of(job->result, root);
    NM_TRY(nm_check_count(job->ctx, count, "samples of guide curves"));
    *out = (sampling){NM_NEW(job->ctx, nm_int2, count), NM_NEW(job->ctx, float, count), NM_NEW(job->ctx, float, count),
                      NM_NEW_ZEROED(job->ctx, int32_t, (int64_t)job->offsets[end] - job->offsets[begin] + 1)};
    NM_TRY(!nm_failed(job->ctx));
    for (int root = begin; root < end; root++) {
        for (int i = 0; i < job->share_counts[root]; i++)
            sample_guide(out, job, root, shares_of(job, root)[i], out->count + i, job->share_counts[root]);
        for (int i = 0; i < size_of(job->result, root); i++)
            out->offsets[++out->points] = out->count += job->share_counts[root];
    }
    return nm_poll(job->ctx);
}

static nm_float3 across(nm_float3 a) {
    float x = fabsf(a.x), y = fabsf(a.y), z = fabsf(a.z);
    if (x > y && x > z)
        return (nm_float3){-a.y - a.z, a.x, a.x};
    return x <= y && y > z ? (nm_float3){a.y, -a.x - a.z, a.y} : (nm_float3){a.z, a.z, -a.x - a.y};
}

// By Rodrigues's formula. Opposite directions, and a zero one, give half a turn.
static nm_mat3 turn_between(nm_float3 from, nm_float3 to) {
    nm_float3 axis = nm_cross(from, to), columns[3];
    float sine = nm_length(axis), cosine = nm_dot(from, to);
    if (sine <= 1.2e-7f) {
        cosine = cosine > 0 || (nm_is_zero(from) && nm_is_zero(to)) ? 1 : -1;
        sine = 0;
        axis = across(from);
    }
    axis = nm_normalize(axis);
    for (int i = 0; i < 3; i++) {
        nm_float3 unit = {i == 0, i == 1, i == 2};
        columns[i] = nm_add(nm_add(nm_scale(unit, cosine), nm_scale(nm_cross(axis, unit), sine)),
                            nm_scale(axis, nm_dot(axis, unit) * (1 - cosine)));
    }
    nm_mat3 turn;
    memcpy(&turn, columns, sizeof turn);
    return turn;
}

static nm_mat3 turn_for(const nm_guiding *how, int guide, int root) {
    return turn_between(nm_normalize(NM_AT(how->guide_ups, nm_float3, guide)),
                        nm_normalize(NM_AT(how->root_ups, nm_float3, root)));
}

static void place_points(const growing *job, const sampling *samples, int begin, int end) {
    const nm_guiding *how = job->how;
    const nm_float3 *guide_points = nm_positions(how->guides);
    bool turns_vary = how->guide_ups.step || how->root_ups.step;
    nm_mat3 turn = turn_for(how, 0, 0);
    for (int root = begin; root < end; root++) {
        nm_float3 *out = (nm_float3 *)nm_positions(job->result) + job->offsets[root];
        const int32_t *firsts = samples->offsets + job->offsets[root] - job->offsets[begin];
        int size = size_of(job->result, root);
        for (int point = 0; point < size; point++)
            out[point] = nm_positions(how->roots)[root];
        for (int i = 0; i < job->share_counts[root]; i++) {
            nm_guide_share share = shares_of(job, root)[i];
            // As in Blender, a guide of one point among longer ones counts from the origin, and not from itself.
            bool is_lone = size_of(how->guides, share.guide) == 1 && job->uneven[group_of(job, how->root_ids, root)];
            nm_float3 origin = is_lone ? (nm_float3){0, 0, 0} : job->starts[share.guide];
            if (turns_vary)
                turn = turn_for(how, share.guide, root);
            for (int point = 0; point < size; point++) {
                nm_int2 pair = samples->pairs[firsts[point] + i];
                nm_float3 at = nm_lerp(guide_points[pair.x], guide_points[pair.y], samples->factors[firsts[point] + i]);
                out[point] = nm_add(out[point], nm_scale(nm_mat3_apply(&turn, nm_sub(at, origin)), share.weight));
            }
        }
    }
}

static bool is_carried(const nm_attribute *attribute) {
    const char *name = attribute->name->text;
    return !nm_names_contain(NM_NAMES("position", "curve_type"), name) && !nm_names_contain(NM_BEZIER_NAMES, name) &&
           !nm_names_contain(NM_NURBS_NAMES, name);
}

// A single value stays one, and so reaches the roots that have no guide too.
static bool is_mixed(const nm_attribute *attribute) {
    return is_carried(attribute) && !attribute->single;
}

static char *mixed_values(const growing *job, const nm_attribute *attribute, int first) {
    return (char *)nm_attribute_find(job->result, attribute->name->text)->data + first * nm_type_size(attribute->type);
}

static void take_votes(bool *out, const bool *values, const sampling *samples) {
    for (int point = 0; point < samples->points; point++) {
        float votes = 0;
        for (int i = samples->offsets[point]; i < samples->offsets[point + 1]; i++)
            votes += values[i] ? samples->weights[i] : 0;
        out[point] = votes >= 0.5f;
    }
}

static bool mix_points(const growing *job, int begin, int end) {
    __attribute__((cleanup(release_sampling))) sampling samples = {0};
    NM_TRY(sample_guides(&samples, job, begin, end));
    place_points(job, &samples, begin, end);
    NM_EACH_ATTRIBUTE (attribute, job->how->guides) {
        if (attribute->domain != NM_POINT || !is_mixed(attribute))
            continue;
        NM_AUTO void *values = nm_alloc(job->ctx, samples.count, nm_type_size(attribute->type));
        char *out = mixed_values(job, attribute, job->offsets[begin]);
        NM_TRY(values && nm_mix_pairs(job->ctx, values, attribute->type, attribute->data, samples.pairs,
                                      samples.factors, samples.count));
        if (attribute->type == NM_BOOL)
            take_votes((bool *)out, values, &samples);
        else
            NM_TRY(nm_mix_groups(job->ctx, out, attribute->type, values,
                                 (nm_groups){samples.offsets, NULL, samples.points}, samples.weights));
    }
    return true;
}

static bool mix_curves(const growing *job, int begin, int end) {
    int64_t room = (int64_t)(end - begin) * job->most;
    NM_AUTO int32_t *offsets = NM_NEW_ZEROED(job->ctx, int32_t, end - begin + 1);
    NM_AUTO int32_t *guides = NM_NEW(job->ctx, int32_t, room);
    NM_AUTO float *weights = NM_NEW(job->ctx, float, room);
    NM_TRY(offsets && guides && weights);
    for (int root = begin, count = 0; root < end; offsets[++root - begin] = count) {
        for (int i = 0; i < job->share_counts[root]; i++, count++) {
            guides[count] = shares_of(job, root)[i].guide;
            weights[count] = shares_of(job, root)[i].weight;
        }
    }
    NM_EACH_ATTRIBUTE (attribute, job->how->guides) {
        if (attribute->domain != NM_CURVE || !is_mixed(attribute))
            continue;
        NM_TRY(nm_mix_groups(job->ctx, mixed_values(job, attribute, begin), attribute->type, attribute->data,
                             (nm_groups){offsets, guides, end - begin}, weights));
        for (int root = begin; root < end; root++)
            NM_TRY(job->share_counts[root] > 0 ||
                   nm_fill(job->ctx, mixed_values(job, attribute, root), attribute->type, NULL, 1));
    }
    return true;
}

static void grow(void *data, int begin, int end) {
    (void)(mix_points(data, begin, end) && mix_curves(data, begin, end));
}

// A mix may leave the range of a built-in attribute, and a root without a guide has zero.
static bool bring_mixes_into_range(const growing *job) {
    NM_EACH_ATTRIBUTE (attribute, job->how->guides) {
        if (is_mixed(attribute))
            NM_TRY(nm_attribute_adopt(job->ctx, job->result, attribute->name, attribute->domain, attribute->type,
                                      nm_retain(mixed_values(job, attribute, 0))));
    }
    return true;
}

static bool add_other_attributes(const growing *job) {
    const nm_guiding *how = job->how;
    NM_EACH_ATTRIBUTE (attribute, how->roots) {
        const char *name = attribute->name->text;
        const nm_builtin *builtin = nm_builtin_find(NM_CURVES, name);
        if (nm_attribute_find(job->result, name) || nm_builtin_find(how->roots->kind, name) ||
            (builtin && builtin->type != attribute->type))
            continue;
        NM_AUTO const void *values =
            nm_adapt_domain(job->ctx, how->roots, attribute->type, attribute->data, attribute->domain, NM_POINT);
        NM_TRY(values &&
               nm_attribute_adopt(job->ctx, job->result, attribute->name, NM_CURVE, attribute->type, NM_TAKE(values)));
    }
    int count = how->roots->size[NM_POINT];
    NM_AUTO int32_t *guides = NM_NEW(job->ctx, int32_t, count);
    NM_AUTO float *weights = NM_NEW(job->ctx, float, count);
    NM_TRY(guides && weights);
    for (int root = 0; root < count; root++) {
        guides[root] = job->share_counts[root] ? shares_of(job, root)->guide : 0;
        weights[root] = job->share_counts[root] ? shares_of(job, root)->weight : 0;
    }
    return (!how->closest_index ||
            nm_attribute_put(job->ctx, job->result, how->closest_index, NM_CURVE, NM_INT, NM_TAKE(guides))) &&
           (!how->closest_weight ||
            nm_attribute_put(job->ctx, job->result, how->closest_weight, NM_CURVE, NM_FLOAT, NM_TAKE(weights)));
}

// Along the control points, whatever the type of curve.
static float *measure_guides(nm_ctx *ctx, const nm_curves *guides) {
    const nm_float3 *points = nm_positions(guides);
    float *lengths = NM_NEW_ZEROED(ctx, float, guides->size[NM_POINT]);
    for (int guide = 0; lengths && guide < guides->size[NM_CURVE]; guide++) {
        for (int point = guides->offsets[guide] + 1; point < guides->offsets[guide + 1]; point++)
            lengths[point] = lengths[point - 1] + nm_distance(points[point - 1], points[point]);
    }
    return lengths;
}

static bool *find_uneven_groups(const growing *job) {
    const nm_curves *guides = job->how->guides;
    NM_AUTO int32_t *sizes = NM_NEW_ZEROED(job->ctx, int32_t, guides->size[NM_CURVE]);
    bool *uneven = sizes ? NM_NEW_ZEROED(job->ctx, bool, guides->size[NM_CURVE]) : NULL;
    for (int guide = 0; uneven && guide < guides->size[NM_CURVE]; guide++) {
        int group = group_of(job, job->how->guide_ids, guide);
        uneven[group] |= sizes[group] && sizes[group] != size_of(guides, guide);
        sizes[group] = size_of(guides, guide);
    }
    return uneven;
}

nm_curves *nm_interpolate_curves(nm_ctx *ctx, const nm_guiding *how) {
    const nm_curves *guides = how->guides;
    int roots = how->roots->size[NM_POINT], most = NM_CLAMP(how->max_neighbors, 1, guides->size[NM_CURVE]);
    NM_AUTO nm_float3 *starts =
        nm_array_gathered(ctx, NM_VECTOR, nm_positions(guides), guides->offsets, guides->size[NM_CURVE]);
    NM_TRY(starts);
    NM_AUTO const nm_box_forest *forest =
        nm_box_forest_new(ctx, NM_SHAPE_POINT, starts, guides->size[NM_CURVE], how->guide_ids);
    NM_AUTO nm_guide_share *shares = NM_NEW(ctx, nm_guide_share, roots * ((int64_t)most + 1));
    NM_AUTO int32_t *share_counts = NM_NEW(ctx, int32_t, roots);
    NM_AUTO int32_t *offsets = NM_NEW(ctx, int32_t, (int64_t)roots + 1);
    NM_AUTO float *lengths = measure_guides(ctx, guides);
    NM_TRY(!nm_failed(ctx));
    growing job = {ctx, how, forest, starts, most, shares, share_counts, offsets, lengths};
    NM_AUTO const bool *uneven = job.uneven = find_uneven_groups(&job);
    NM_TRY(uneven && nm_parallel_for(ctx, roots, 1 + 2048 / most, choose_guides, &job) &&
           nm_sizes_to_offsets(ctx, offsets, roots, "points"));

    NM_AUTO nm_curves *result = job.result = nm_curves_new(ctx, offsets[roots], roots);
    NM_TRY(result && nm_component_inherit(ctx, result, guides));
    nm_topology_replace(result, &result->offsets, nm_retain(offsets));
    NM_EACH_ATTRIBUTE (attribute, guides) {
        if (is_mixed(attribute))
            NM_TRY(nm_attribute_put(ctx, result, attribute->name, attribute->domain, attribute->type,
                                    nm_alloc(ctx, result->size[attribute->domain], nm_type_size(attribute->type))));
        else if (is_carried(attribute))
            NM_TRY(nm_attribute_repeat(ctx, result, attribute));
    }
    NM_TRY(nm_parallel_for(ctx, roots, 1 + nm_curve_grain(roots, offsets[roots]) / most, grow, &job) &&
           bring_mixes_into_range(&job) && add_other_attributes(&job));
    return NM_TAKE(result);
}
