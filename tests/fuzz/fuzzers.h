// The fuzzers. libFuzzer drives one at a time, and the unit tests replay what they have found.
#pragma once

#include "tests/fuzz/mutation.h"

typedef struct fuzzer {
    const char *name;
    void (*run)(nm_bytes input);                       // aborts on a finding
    bool (*mutate)(sample *input);                     // false leaves it to libFuzzer
    bool (*cross)(sample *input, const sample *other); // or NULL
} fuzzer;

extern const fuzzer documents_fuzzer, clipper_fuzzer, graphs_fuzzer, geometry_fuzzer, files_fuzzer, text_fuzzer,
    http_fuzzer;

// NULL if there is none.
const fuzzer *find_fuzzer(const char *name);
void run_fuzzer(const fuzzer *chosen, const void *bytes, size_t size);
