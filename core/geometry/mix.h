// Blends attribute values as Blender does for each type: integers round, rotations and matrices blend as transforms.
#pragma once

#include "core/geometry/array.h"

// out[i] is the mean of source over group i. An empty group gives zero, but opaque black and the identity matrix.
// `weights` (may be NULL) has one entry for each member of each group. Booleans are true if any member is.
NM_CHECKED bool nm_mix_groups(nm_ctx *ctx, void *out, nm_type type, const void *source, nm_groups groups,
                              const float *weights);

// The mean as a sum of equal shares, which rounds differently: the way that merged elements mix.
NM_CHECKED bool nm_mix_shares(nm_ctx *ctx, void *out, nm_type type, const void *source, nm_groups groups);

// out[i] lies between source[pairs[i].x] and source[pairs[i].y], at factors[i]; without factors, halfway.
NM_CHECKED bool nm_mix_pairs(nm_ctx *ctx, void *out, nm_type type, const void *source, const nm_int2 *pairs,
                             const float *factors, int count);
// The same on the calling thread, for short runs.
void nm_mix_few_pairs(void *out, nm_type type, const void *source, const nm_int2 *pairs, const float *factors,
                      int count);

// out[i] is the sum of source at the three indices of triples[i], by weights[i].
NM_CHECKED bool nm_mix_triples(nm_ctx *ctx, void *out, nm_type type, const void *source, const nm_int3 *triples,
                               const nm_float3 *weights, int count);

// One element of the same.
void nm_mix_three(void *out, nm_type type, const void *source, nm_int3 triple, nm_float3 weights);

// One element, as the sum of source at four indices by their weights: the way that Catmull-Rom curves mix.
void nm_mix_four(void *out, nm_type type, const void *source, const int32_t indices[4], const float weights[4]);
