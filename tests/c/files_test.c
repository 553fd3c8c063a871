// The readers of people's files under strain: every truncation, damaged bytes, and tight memory.
#include "core/geometry/validate.h"
#include "proto/files/readers.h"
#include "proto/formats.h"
#include "proto/sink.h"
#include "tests/c/harness.h"

#include <string.h>

static const char obj[] =
    "o A\nv 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 1 2 0 0 0 1\nv 0 2 3 1 1 1\nvt 0 1\nvn 0 0 1\nusemtl Oak\n"
    "f 1/1/1 2/1/1 \\\n3/1/1\no B\nl 2 4\nusemtl Iron\nf 1 2 3 1 -1 2\n";
static const char csv[] = "x;y;z;rank\n1,5;2;\"3\";4\n5;6;7;8\n";
static const char stl[] = "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\n"
                          "endfacet\nendsolid";
static const char ply[] =
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2";

// From STL_TEXT on, a file shows where it ends.
enum { OBJ, CSV, STL_TEXT, PLY_TEXT, STL_BINARY, PLY_BINARY, GLB, SAMPLE_COUNT };

static nm_bytes copied(const void *bytes, size_t size) {
    // A block of its own, so that the sanitizer sees a read past its end.
    return (nm_bytes){nm_alloc_copy(test_ctx, bytes, (int64_t)size, 1), size};
}

static const nm_geometry *read_file(nm_ctx *ctx, nm_bytes bytes) {
    return nm_read_geometry_bytes(&(nm_reader){.ctx = ctx}, bytes.data, bytes.size);
}

static nm_bytes sample(int which) {
    static const char *const texts[] = {obj, csv, stl, ply};
    static const nm_format formats[] = {NM_FORMAT_STL, NM_FORMAT_PLY, NM_FORMAT_GLB};
    if (which < STL_BINARY)
        return copied(texts[which], strlen(texts[which]));
    const nm_group group = {.outputs = &(nm_parameter){.name = "Geometry"}, .output_count = 1};
    const nm_plan plan = {.graph = &(nm_graph){.main = &group}};
    NM_AUTO_VALUE value =
        NM_VALUE(NM_GEOMETRY, block, read_file(test_ctx, (nm_bytes){(const uint8_t *)obj, strlen(obj)}));
    ASSERT_OK(value.as.block);
    NM_AUTO const nm_output *output =
        nm_write_result(test_ctx, &(nm_result){&plan, &value, 1}, formats[which - STL_BINARY], NULL);
    ASSERT_OK(output);
    NM_AUTO const char *joined = nm_output_join(test_ctx, output);
    return copied(joined, output->size);
}

// Whatever it gives must be sound. A refusal is the file's fault, and says why.
static bool is_accepted(const nm_geometry *taken) {
    NM_AUTO const nm_geometry *geometry = taken;
    nm_error error;
    nm_ctx_recover(test_ctx, &error);
    ck_assert_int_eq(error.code == NM_OK, geometry != NULL);
    ck_assert(error.code != NM_INTERNAL && error.code != NM_OUT_OF_MEMORY && error.code != NM_MEMORY_LIMIT);
    if (geometry)
        ASSERT_OK(nm_geometry_validate(test_ctx, geometry));
    return geometry != NULL;
}

NM_TEST(every_truncation_of_a_file_that_shows_its_end_is_refused) {
    for (int which = 0; which < SAMPLE_COUNT; which++) {
        NM_AUTO_BYTES whole = sample(which);
        ck_assert(is_accepted(read_file(test_ctx, whole)));
        for (size_t size = 0; size < whole.size; size++) {
            NM_AUTO_BYTES cut = copied(whole.data, size);
            bool accepted = is_accepted(read_file(test_ctx, cut));
            ck_assert_msg(!accepted || which < STL_TEXT, "accepted %zu bytes of sample %d", size, which);
        }
    }
}

NM_TEST(a_damaged_file_is_refused_or_sound) {
    static const uint8_t flips[] = {0x01, 0x08, 0x80};
    static nm_file_reader *const imports[] = {nm_read_obj, nm_read_csv, nm_read_stl,
                                              nm_read_ply, nm_read_stl, nm_read_ply};
    for (int which = 0; which < SAMPLE_COUNT; which++) {
        NM_AUTO_BYTES file = sample(which);
        const nm_file_source source = {&(nm_reader){.ctx = test_ctx}, file, .imported_name = "a", .delimiter = ';'};
        int accepted = 0;
        for (size_t trial = 0; trial < file.size * sizeof flips; trial++) {
            uint8_t *byte = (uint8_t *)&file.data[trial / sizeof flips];
            *byte ^= flips[trial % sizeof flips];
            accepted += is_accepted(read_file(test_ctx, file));
            accepted += which != GLB && is_accepted(imports[which](&source));
            *byte ^= flips[trial % sizeof flips];
        }
        ck_assert_int_gt(accepted, 0);
    }
}

NM_TEST(running_out_of_memory_in_a_file_is_an_error_and_leaks_nothing) {
    enum { STEP = 48 };
    for (int which = 0; which < SAMPLE_COUNT; which++) {
        NM_AUTO_BYTES file = sample(which);
        bool passed = false;
        for (size_t limit = STEP; !passed; limit += STEP) {
            nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = limit});
            const nm_geometry *geometry = read_file(ctx, file);
            passed = geometry != NULL;
            ck_assert_int_eq(nm_ctx_error(ctx)->code, passed ? NM_OK : NM_MEMORY_LIMIT);
            nm_release(geometry);
            ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
            nm_ctx_destroy(ctx);
        }
    }
}
