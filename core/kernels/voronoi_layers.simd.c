#include "core/base/simd_math.h"
#include "core/kernels/voronoi.h"

enum { FAR_FROM_EDGES = 8 };

// One layer, as each lane sees it: `whole`, or faded in by `fraction`, or not there.
typedef struct layer {
    nm_vf frequency, amplitude, fraction;
    nm_vi whole, partial;
} layer;

NM_INLINE nm_vf update(const layer *l, nm_vf before, nm_vf after) {
    return nm_vf_select(l->whole, after, nm_vf_select(l->partial, nm_vf_lerp(before, after, l->fraction), before));
}

NM_INLINE void select_sample(nm_voronoi_sample *into, nm_vi mask, const nm_voronoi_sample *from) {
    into->distance = nm_vf_select(mask, from->distance, into->distance);
    for (int channel = 0; channel < 3; channel++)
        into->color[channel] = nm_vf_select(mask, from->color[channel], into->color[channel]);
    for (int axis = 0; axis < 4; axis++)
        into->position[axis] = nm_vf_select(mask, from->position[axis], into->position[axis]);
}

// A smooth minimum without smoothness is the plain one.
static void sample_at(nm_voronoi_sample *sample, const nm_voronoi *voronoi, const nm_vf *point, nm_vf frequency) {
    nm_vf scaled[] = {point[0] * frequency, point[1] * frequency, point[2] * frequency, point[3] * frequency};
    NM_FOR_ISA(nm_voronoi_at)(sample, voronoi, scaled);
    if (voronoi->feature != NM_VORONOI_SMOOTH || !nm_vi_any(voronoi->smoothness == 0))
        return;
    nm_voronoi plain = *voronoi;
    nm_voronoi_sample nearest = {0};
    plain.feature = NM_VORONOI_NEAREST;
    NM_FOR_ISA(nm_voronoi_at)(&nearest, &plain, scaled);
    select_sample(sample, voronoi->smoothness == 0, &nearest);
}

static void add_sites(nm_voronoi_sample *sum, nm_vf *range, const nm_voronoi_sample *sample, const layer *l) {
    *range = update(l, *range, *range + l->amplitude);
    sum->distance = update(l, sum->distance, sum->distance + sample->distance * l->amplitude);
    for (int channel = 0; channel < 3; channel++)
        sum->color[channel] =
            update(l, sum->color[channel], sum->color[channel] + sample->color[channel] * l->amplitude);
    for (int axis = 0; axis < 4; axis++) {
        nm_vf moved = nm_vf_lerp(sum->position[axis], sample->position[axis] / l->frequency, l->amplitude);
        sum->position[axis] = update(l, sum->position[axis], moved);
    }
}

static void add_edges(nm_vf *distance, nm_vf *range, nm_vf reach, nm_vf sample, const layer *l) {
    *range = update(l, *range, nm_vf_lerp(*range, reach / l->frequency, l->amplitude));
    nm_vf nearer = nm_vf_lerp(*distance, nm_vf_min(*distance, sample / l->frequency), l->amplitude);
    *distance = update(l, *distance, nm_vf_select(l->whole, nearer, nm_vf_min(*distance, nearer)));
}

// How far the nearest site can be along one axis.
NM_INLINE nm_vf reach_of(const nm_voronoi *voronoi) {
    return 0.5f + 0.5f * voronoi->randomness;
}

static void normalize_sites(nm_voronoi_sample *sum, const nm_voronoi *voronoi, nm_vf range) {
    nm_vf reach = reach_of(voronoi);
    nm_vf farthest = NM_FOR_ISA(nm_voronoi_length)(voronoi, (nm_vf[]){reach, reach, reach, reach});
    sum->distance /= range * (voronoi->feature == NM_VORONOI_SECOND_NEAREST ? 2 * farthest : farthest);
    for (int channel = 0; channel < 3; channel++)
        sum->color[channel] /= range;
}

// A detail of -1 or less leaves no layer at all. Lanes outside `layered` keep what they start with.
static void add_layers(nm_voronoi_sample *sum, nm_vf *range, const nm_voronoi *voronoi, const nm_voronoi_layers *layers,
                       const nm_vf *point, nm_vi layered) {
    layer l = {nm_vf_splat(1), nm_vf_splat(1), layers->detail - nm_vf_floor(layers->detail)};
    for (nm_vf number = {0}; nm_vi_any(layered & (number - 1 < layers->detail)); number += 1) {
        l.whole = layered & (number <= layers->detail);
        l.partial = layered & (number - 1 < layers->detail);
        nm_voronoi_sample sample = {0};
        sample_at(&sample, voronoi, point, l.frequency);
        if (voronoi->feature == NM_VORONOI_EDGE)
            add_edges(&sum->distance, range, reach_of(voronoi), sample.distance, &l);
        else
            add_sites(sum, range, &sample, &l);
        l.frequency *= layers->lacunarity;
        l.amplitude *= layers->roughness;
    }
}

void NM_FOR_ISA(nm_voronoi_layered)(nm_voronoi_sample *sum, const nm_voronoi *voronoi, const nm_voronoi_layers *layers,
                                    const nm_vf *point) {
    bool edges = voronoi->feature == NM_VORONOI_EDGE;
    nm_vi single = (layers->detail == 0) | ((layers->roughness == 0) & (layers->detail > -1));
    // What normalising divides by.
    nm_vf range = edges ? reach_of(voronoi) : nm_vf_keep(single, nm_vf_splat(1));
    *sum = (nm_voronoi_sample){0};
    if (nm_vi_any(single))
        sample_at(sum, voronoi, point, nm_vf_splat(1));
    if (nm_vi_any(~single)) {
        select_sample(sum, ~single, &(nm_voronoi_sample){.distance = nm_vf_splat(edges ? FAR_FROM_EDGES : 0)});
        add_layers(sum, &range, voronoi, layers, point, ~single);
    }
    if (layers->normalize && edges)
        sum->distance /= range;
    else if (layers->normalize)
        normalize_sites(sum, voronoi, range);
}
