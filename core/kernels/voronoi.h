// Worley's cellular noise: a site in each cell of a lattice, and distances to the nearest. The smooth minimum and the
// distance to an edge are Inigo Quilez's. For *.simd.c files.
#pragma once

#include "core/base/simd.h"

typedef enum nm_voronoi_feature {
    NM_VORONOI_NEAREST,
    NM_VORONOI_SECOND_NEAREST,
    NM_VORONOI_SMOOTH,
    NM_VORONOI_EDGE,
    NM_VORONOI_RADIUS, // half the way from the nearest site to its own nearest
} nm_voronoi_feature;

typedef enum nm_metric { NM_EUCLIDEAN, NM_MANHATTAN, NM_CHEBYSHEV, NM_MINKOWSKI } nm_metric;

typedef struct nm_voronoi {
    int dimensions;
    nm_voronoi_feature feature;
    nm_metric metric;                   // the edge and the radius are always Euclidean
    bool wants_site;                    // false if only the distance is read
    NM_VECTOR_ALIGNED nm_vf randomness; // from 0 to 1
    nm_vf smoothness;                   // from 0 to 0.5
    nm_vf exponent;
} nm_voronoi;

// The edge and the radius have only a distance.
typedef struct nm_voronoi_sample {
    NM_VECTOR_ALIGNED nm_vf distance;
    nm_vf color[3];
    nm_vf position[4];
} nm_voronoi_sample;

// Points have four coordinates, of which the first `dimensions` count.
void NM_FOR_ISA(nm_voronoi_at)(nm_voronoi_sample *sample, const nm_voronoi *voronoi, const nm_vf *point);

typedef struct nm_voronoi_layers {
    NM_VECTOR_ALIGNED nm_vf detail; // layers after the first; a fraction fades the last one in
    nm_vf roughness, lacunarity;
    bool normalize;
} nm_voronoi_layers;

// Ever finer layers of any feature but the radius.
void NM_FOR_ISA(nm_voronoi_layered)(nm_voronoi_sample *sum, const nm_voronoi *voronoi, const nm_voronoi_layers *layers,
                                    const nm_vf *point);

// The length of a vector in the metric.
nm_vf NM_FOR_ISA(nm_voronoi_length)(const nm_voronoi *voronoi, const nm_vf *vector);
