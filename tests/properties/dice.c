#include "tests/properties/dice.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state;
static int wild_rarity;

void seed_dice(uint64_t seed, int rarity) {
    state = seed;
    wild_rarity = rarity;
}

// SplitMix64.
int below(int bound) {
    uint64_t bits = state += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bound > 0 ? (int)((bits ^ bits >> 31) % (uint64_t)bound) : 0;
}

bool is_wild(void) {
    return wild_rarity > 0 && ONE_IN(wild_rarity);
}

float ordinary_float(void) {
    static const float round[] = {0, 0, 1, 1, -1, 0.5f, 0.1f, 2, 3};
    return ONE_IN(2) ? ANY_OF(round) : (float)(below(4000) - 1500) / 1000;
}

float any_float(void) {
    static const float extremes[] = {NAN,   NAN,    INFINITY, INFINITY, FLT_MAX, FLT_MIN, FLT_TRUE_MIN, 0,
                                     1e-7f, 1e-20f, 1e20f,    0x1p24f,  0x1p31f, 0x1p63f, 1000,         (float)M_PI};
    return is_wild() ? ANY_OF(extremes) * (ONE_IN(3) ? -1.0f : 1.0f) : ordinary_float();
}

int32_t any_int(void) {
    static const int32_t extremes[] = {INT32_MIN, INT32_MIN + 1, -65536,   -2, -1, 31, 32, 127, 128, 256, 32768, 65536,
                                       1 << 30,   INT32_MAX - 1, INT32_MAX};
    return is_wild() ? ANY_OF(extremes) : below(ONE_IN(4) ? 9 : 4);
}

json_t *quoted(const char *text) {
    char *copy = strdup(text);
    for (char *quote = copy; (quote = strchr(quote, '\''));)
        *quote = '"';
    json_t *json = json_loads(copy, 0, NULL);
    free(copy);
    return json;
}
