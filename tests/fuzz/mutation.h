// What the mutators share. Changing the bytes of JSON only makes it invalid, so they change its tree.
#pragma once

#include "core/geometry/resource.h"
#include "tests/properties/dice.h"

// An input that is being changed in place.
typedef struct sample {
    uint8_t *bytes;
    size_t size, capacity;
} sample;

// libFuzzer's own mutations. Without it they change nothing.
void mutate_bytes(sample *input);

// For seed_dice.
enum { RARITY_OF_EXTREMES = 5 };

// One of the strings that the parser's source spells out, for mutate_json to use.
void learn_word(const char *word);

// Changes one place inside an array or an object.
void mutate_json(json_t *tree);
json_t *load_sample(const sample *input, size_t start, size_t end);
// Puts the tree in the place of the bytes from `start` to `end`. False if there is no room.
bool store_sample(sample *input, size_t start, size_t end, const json_t *tree);
// The three above in turn. False if those bytes are no JSON.
bool mutate_json_between(sample *input, size_t start, size_t end);
// The same for all of them. Now and then it declines, so that the syntax is tried too.
bool mutate_json_sample(sample *input);

// For requests: changes that know the node types, so that most graphs still run.
bool mutate_graph(sample *input);
// Has the graph call the other's main group.
bool cross_graphs(sample *input, const sample *other);
