// The formats under strain: cut or damaged files, tight memory, and results too large to write.
#include "proto/formats.h"

#include "proto/gltf/document.h"
#include "tests/c/harness.h"

#include <string.h>

// Something of everything, so that every writer runs.
static const char sample[] =
    "{\"name\": \"All\","
    " \"mesh\": {\"positions\": [0,0,0, 1,0,0, 1,1,0, 0,1,1, 5,5,5, 6,6,6], \"edges\": [0,4],"
    "  \"face_offsets\": [0,3,6], \"corner_verts\": [0,1,2, 0,2,3], \"materials\": [\"Oak\", \"Iron\"], "
    "\"attributes\": {"
    "  \"material_index\": {\"domain\": \"FACE\", \"type\": \"INT\", \"data\": [0,1]},"
    "  \"sharp_face\": {\"domain\": \"FACE\", \"type\": \"BOOLEAN\", \"data\": [1,0]},"
    "  \"tint\": {\"domain\": \"FACE\", \"type\": \"BYTE_COLOR\", \"data\": [1,0,0,1, 0,1,0,1]}}},"
    " \"curves\": {\"positions\": [0,0,0, 1,0,0, 2,2,2], \"offsets\": [0,2,3]},"
    " \"instances\": {\"reference_index\": [0,0], \"transforms\": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1,"
    "                                                           1,1,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1],"
    "  \"attributes\": {\"id\": {\"domain\": \"INSTANCE\", \"type\": \"INT\", \"data\": [1,2]}},"
    "  \"references\": [{\"points\": {\"positions\": [1,2,3]},"
    "   \"instances\": {\"reference_index\": [0], \"transforms\": [-1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1],"
    "    \"references\": [{\"points\": {\"positions\": [4,5,6]}}]}}]}}";

static const nm_geometry *read_bytes(nm_ctx *ctx, const void *bytes, size_t size) {
    return nm_read_geometry_bytes(&(nm_reader){.ctx = ctx}, bytes, size);
}

static const nm_output *write_as(nm_ctx *ctx, const nm_geometry *geometry, nm_format format,
                                 nm_gltf_instancing instancing) {
    const nm_group group = {.outputs = &(nm_parameter){.name = "Geometry"}, .output_count = 1};
    const nm_plan plan = {.graph = &(nm_graph){.main = &group}};
    nm_value output = NM_VALUE(NM_GEOMETRY, block, geometry);
    nm_gltf_options options = nm_gltf_defaults;
    options.instances = instancing;
    return nm_write_result(ctx, &(nm_result){&plan, &output, 1}, format, &options);
}

static uint8_t *joined(const nm_output *output) {
    uint8_t *bytes = NM_NEW(test_ctx, uint8_t, (int64_t)output->size);
    size_t size = 0;
    for (int i = 0; i < output->piece_count; size += output->pieces[i++].size)
        memcpy(bytes + size, output->pieces[i].bytes, output->pieces[i].size);
    ck_assert_uint_eq(size, output->size);
    return bytes;
}

static uint8_t *sample_as_buffers(void) {
    NM_AUTO const nm_geometry *geometry = read_bytes(test_ctx, sample, strlen(sample));
    ASSERT_OK(geometry);
    NM_AUTO const nm_output *output = write_as(test_ctx, geometry, NM_FORMAT_BUFFERS, NM_GLTF_GPU);
    ASSERT_OK(output);
    return joined(output);
}

static nm_error recovered(void) {
    nm_error error;
    nm_ctx_recover(test_ctx, &error);
    return error;
}

NM_TEST(every_truncation_of_buffers_is_refused) {
    NM_AUTO const uint8_t *file = sample_as_buffers();
    NM_AUTO const nm_geometry *whole = read_bytes(test_ctx, file, nm_block_bytes(file));
    ASSERT_OK(whole);
    for (size_t size = 0; size < nm_block_bytes(file); size++) {
        // A block of its own, so that the sanitizer sees a read past its end.
        NM_AUTO const uint8_t *cut = nm_alloc_copy(test_ctx, file, (int64_t)size, 1);
        ck_assert_msg(!read_bytes(test_ctx, cut, size), "accepted %zu bytes", size);
        ck_assert_int_ne(recovered().code, NM_OK);
    }
}

NM_TEST(damaged_buffers_are_refused_or_safe_to_write) {
    static const uint8_t flips[] = {0x01, 0x40, 0x80};
    NM_AUTO uint8_t *file = sample_as_buffers();
    int accepted = 0;
    for (size_t trial = 0; trial < nm_block_bytes(file) * sizeof flips; trial++) {
        uint8_t *byte = &file[trial / sizeof flips];
        *byte ^= flips[trial % sizeof flips];
        NM_AUTO const nm_geometry *geometry = read_bytes(test_ctx, file, nm_block_bytes(file));
        *byte ^= flips[trial % sizeof flips];
        ck_assert_int_eq(recovered().code == NM_OK, geometry != NULL);
        if (!geometry)
            continue;
        accepted++;
        NM_AUTO const nm_output *output = write_as(test_ctx, geometry, NM_FORMAT_GLB, NM_GLTF_GPU);
        ASSERT_OK(output);
    }
    ck_assert_int_gt(accepted, 0);
}

static bool passes_within(size_t memory_bytes, nm_format format, nm_gltf_instancing instancing) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = memory_bytes});
    const nm_geometry *geometry = read_bytes(ctx, sample, strlen(sample));
    nm_ctx *writer = geometry ? nm_ctx_branch(ctx, 0) : NULL; // whose warnings end with it
    const nm_output *output = writer ? write_as(writer, geometry, format, instancing) : NULL;
    ck_assert_int_eq(nm_ctx_error(writer ? writer : ctx)->code, output ? NM_OK : NM_MEMORY_LIMIT);
    nm_ctx_destroy(writer);
    nm_release(geometry);
    nm_release(output);
    ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
    nm_ctx_destroy(ctx);
    return output != NULL;
}

NM_TEST(running_out_of_memory_anywhere_is_an_error_and_leaks_nothing) {
    enum { STEP = 32 };
    for (int format = 0; format < NM_FORMAT_COUNT; format++) {
        size_t limit = STEP;
        while (!passes_within(limit, (nm_format)format, format == NM_FORMAT_GLTF ? NM_GLTF_NODES : NM_GLTF_GPU))
            limit += STEP;
        ck_assert_uint_gt(limit, STEP);
    }
}

// Takes the leaf. Each level refers to the one below twice.
static const nm_geometry *doubled(const nm_geometry *leaf, int levels) {
    for (int level = 0; level < levels; level++) {
        NM_AUTO const nm_geometry *below = leaf;
        nm_instances *instances = nm_instances_new(test_ctx, 2);
        nm_topology topology;
        ASSERT_OK(nm_topology_edit(test_ctx, &topology, instances));
        for (int i = 0; i < 2; i++) {
            topology.reference_index[i] = nm_reference_append(test_ctx, instances, below);
            nm_transforms_edit(test_ctx, instances)[i] = NM_MAT4_IDENTITY;
        }
        leaf = nm_geometry_of(test_ctx, instances);
    }
    return leaf;
}

NM_TEST(sharing_that_would_multiply_without_bound_is_refused) {
    NM_AUTO const nm_geometry *nest = doubled(read_bytes(test_ctx, sample, strlen(sample)), 90);
    for (int format = 0; format < NM_FORMAT_COUNT; format++) {
        ck_assert(!write_as(test_ctx, nest, (nm_format)format, format == NM_FORMAT_GLTF ? NM_GLTF_NODES : NM_GLTF_GPU));
        ck_assert_int_eq(recovered().code, NM_LIMIT_EXCEEDED);
    }
}

NM_TEST(a_deep_nest_of_nothing_is_an_empty_scene) {
    NM_AUTO const nm_geometry *nest = doubled(nm_geometry_new(test_ctx), 90);
    for (int instancing = NM_GLTF_GPU; instancing <= NM_GLTF_NODES; instancing++) {
        NM_AUTO const nm_output *output = write_as(test_ctx, nest, NM_FORMAT_GLB, (nm_gltf_instancing)instancing);
        ASSERT_OK(output);
        ck_assert_uint_lt(output->size, 200);
    }
}

NM_TEST(a_gltf_buffer_stops_at_4_gb) {
    enum { MEGABYTE = 1 << 20, FLOATS = MEGABYTE / sizeof(float) };
    NM_AUTO const float *values = NM_NEW_ZEROED(test_ctx, float, FLOATS);
    NM_AUTO_GLTF gltf;
    nm_gltf_init(&gltf, test_ctx, NULL, NULL);
    int megabytes = 0;
    while (nm_gltf_add_accessor(&gltf, &(nm_gltf_accessor){values, FLOATS, NM_FLOAT}) != NM_GLTF_NONE)
        megabytes++;
    ck_assert_int_eq(megabytes, 4095);
    ck_assert_ptr_nonnull(strstr(recovered().detail, "4096 MB"));
}

NM_TEST(a_byte_order_mark_is_skipped) {
    json_t *json = nm_parse_json(test_ctx, "\xef\xbb\xbf[7]", 6);
    ck_assert_int_eq(json_integer_value(json_array_get(json, 0)), 7);
    json_decref(json);
}
