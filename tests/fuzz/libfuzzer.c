// What libFuzzer calls. FUZZER in the environment names the fuzzer.
#include "tests/fuzz/bounds.h"
#include "tests/fuzz/fuzzers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t capacity, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *bytes, size_t size, const uint8_t *other, size_t other_size,
                                 uint8_t *out, size_t capacity, unsigned seed);

static const fuzzer *chosen;

static void learn_dictionary(const char *path) {
    FILE *file = fopen(path, "re");
    for (char word[64]; file && fscanf(file, " \"%63[^\"]\"", word) == 1;)
        learn_word(word);
    if (file)
        fclose(file);
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    static const char option[] = "-dict=";
    const char *name = getenv("FUZZER");
    chosen = name ? find_fuzzer(name) : NULL;
    if (!chosen) {
        fputs("Set FUZZER to the name of a fuzzer; tools/fuzz.mk lists them.\n", stderr);
        exit(EXIT_FAILURE);
    }
    for (int i = 1; i < *argc; i++) {
        if (strncmp((*argv)[i], option, strlen(option)) == 0)
            learn_dictionary((*argv)[i] + strlen(option));
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    run_fuzzer(chosen, bytes, size);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t capacity, unsigned seed) {
    sample input = {bytes, size, capacity};
    seed_dice(seed, RARITY_OF_EXTREMES);
    if (!chosen->mutate(&input))
        mutate_bytes(&input);
    return input.size;
}

// libFuzzer offers this half of its turns. Zero hands one back.
size_t LLVMFuzzerCustomCrossOver(const uint8_t *bytes, size_t size, const uint8_t *other, size_t other_size,
                                 uint8_t *out, size_t capacity, unsigned seed) {
    seed_dice(seed, RARITY_OF_EXTREMES);
    NM_TRY(ONE_IN(8) && size <= capacity);
    sample input = {memcpy(out, bytes, size), size, capacity};
    if (chosen->cross)
        return chosen->cross(&input, &(sample){(uint8_t *)other, other_size}) ? input.size : 0;
    size_t kept = (size_t)below(size + 1), skipped = (size_t)below(other_size);
    size_t added = NM_MIN(other_size - skipped, capacity - kept);
    memcpy(out + kept, other + skipped, added);
    return kept + added;
}
