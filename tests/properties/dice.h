// The seeded chance of one trial, and the numbers that it gives.
#pragma once

#include "core/base/common.h"

#include <jansson.h>

// One number in `rarity` is NaN, infinite or extreme; with zero none is.
void seed_dice(uint64_t seed, int rarity);
int below(int bound);
bool is_wild(void);

#define ONE_IN(count) (below(count) == 0)
#define ANY_OF(array) (array)[below(NM_COUNT_OF(array))]

float ordinary_float(void);
float any_float(void);
int32_t any_int(void);

// Documents are written with ' for ".
json_t *quoted(const char *text);
