// The fuzzers without libFuzzer. Each aborts on a finding.
#include "server/files.h"
#include "tests/c/harness.h"
#include "tests/fuzz/fuzzers.h"
#include "tests/fuzz/results.h"

#include <glob.h>
#include <libgen.h>

// For each fuzzer some ordinary inputs, and the smallest one of each fault that it has found.
NM_TEST(kept_inputs_give_no_finding) {
    glob_t found;
    ck_assert_msg(glob("tests/fuzz/inputs/*/*", 0, NULL, &found) == 0, "run this from the repository's root");
    for (char **path = found.gl_pathv; *path; path++) {
        size_t size = 0;
        NM_AUTO char *input = nm_read_file(test_ctx, *path, &size);
        NM_AUTO char *copy = (char *)nm_string_new(test_ctx, *path);
        const fuzzer *finder = find_fuzzer(basename(dirname(copy)));
        ck_assert(input && finder);
        _mark_point(*path, 0); // so that a crash names the file
        run_fuzzer(finder, input, size);
    }
    globfree(&found);
}

static bool compiles(const json_t *request) {
    AUTO_WORK *ctx = open_work();
    NM_AUTO const nm_compiled *compiled = nm_compile_document(ctx, json_object_get(request, "graph"), NULL, NULL);
    return compiled != NULL;
}

// Otherwise the fuzzer of graphs would try little but the reader.
NM_TEST(most_mutated_graphs_compile_and_they_grow) {
    enum { MUTATIONS = 200 };
    json_auto_t *request = quoted("{'graph': {'groups': {'Main': {'nodes': {'cube': {'type': 'MeshCube'}},"
                                  " 'outputs': [{'name': 'Out', 'type': 'geometry', 'value': {'node': 'cube'}}]}}}}");
    int compiled = 0;
    size_t largest = 0;
    for (unsigned seed = 0; seed < MUTATIONS; seed++) {
        sample input = {(uint8_t[1 << 16]){0}, .capacity = 1 << 16};
        seed_dice(seed, RARITY_OF_EXTREMES);
        ck_assert(store_sample(&input, 0, 0, request));
        json_auto_t *mutated = mutate_graph(&input) ? load_sample(&input, 0, input.size) : NULL;
        if (!compiles(mutated))
            continue;
        compiled++;
        largest = NM_MAX(largest, input.size);
        json_object_update(request, mutated);
    }
    ck_assert_int_gt(compiled, MUTATIONS / 2);
    ck_assert_uint_gt(largest, 1000);
}
