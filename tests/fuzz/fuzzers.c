#include "tests/fuzz/fuzzers.h"

#include "tests/fuzz/bounds.h"

#include <sodium.h>
#include <string.h>

const fuzzer *find_fuzzer(const char *name) {
    static const fuzzer *const all[] = {&documents_fuzzer, &clipper_fuzzer, &graphs_fuzzer, &geometry_fuzzer,
                                        &files_fuzzer,     &text_fuzzer,    &http_fuzzer};
    for (int i = 0; i < NM_COUNT_OF(all); i++) {
        if (strcmp(all[i]->name, name) == 0)
            return all[i];
    }
    return NULL;
}

void run_fuzzer(const fuzzer *chosen, const void *bytes, size_t size) {
    REQUIRE(sodium_init() >= 0, "libsodium does not start");
    NM_AUTO_BYTES input = {nm_alloc_copy(harness_ctx(), bytes, (int64_t)size, 1), size};
    chosen->run(input);
}
