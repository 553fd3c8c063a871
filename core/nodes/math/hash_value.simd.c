#include "core/fields/lanes.h"
#include "core/kernels/hash_vector.h"
#include "core/nodes/items.h"

static const nm_setting settings[] = {
    {"data_type",
     NM_MENU,
     NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_INT] = "INT", [NM_VECTOR] = "VECTOR", [NM_COLOR] = "RGBA",
                [NM_ROTATION] = "ROTATION", [NM_MATRIX] = "MATRIX", [NM_STRING] = "STRING"),
     {.i = NM_INT}},
};

enum { IN_VALUE, IN_COLOR, IN_SEED };
static const nm_socket inputs[] = {
    [IN_VALUE] = {"Value", .type_from = "data_type", .when = "data_type!=RGBA", .dynamic = true},
    [IN_COLOR] = {"Value", NM_COLOR, {.color = {0.8f, 0.8f, 0.8f, 1}}, .when = "data_type=RGBA"},
    [IN_SEED] = {"Seed", NM_INT, .dynamic = true},
};
static const nm_socket outputs[] = {{"Hash", NM_INT, .dynamic = true}};

static nm_vu hash_lanes(const nm_batch *batch, int first, int count, int i) {
    nm_vu words[4] = {0};
    for (int lane = 0; lane < count; lane++) {
        nm_vf value = nm_load_lane(batch, batch->in[IN_VALUE] ? IN_VALUE : IN_COLOR, first + lane, i);
        words[lane] = (nm_vu)(batch->settings[0].as.i == NM_INT ? value : nm_vf_hashable(value));
    }
    return nm_vu_hash(words, count);
}

static nm_vu hash_matrix(const nm_batch *batch, int i) {
    nm_vu columns[4];
    for (int column = 0; column < 4; column++)
        columns[column] = hash_lanes(batch, 4 * column, 4, i);
    return nm_vu_hash(columns, 4);
}

static void hash_numbers(const nm_batch *batch) {
    nm_type type = batch->settings[0].as.i;
    NM_EACH_VECTOR (i, batch) {
        nm_vu hash = type == NM_MATRIX ? hash_matrix(batch, i) : hash_lanes(batch, 0, nm_types[type].lanes, i);
        nm_store_vi(batch, 0, i, (nm_vi)nm_vu_hash_pair(hash, (nm_vu)nm_load_vi(batch, IN_SEED, i)));
    }
}

static void add_seed(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vi(batch, 0, i,
                    (nm_vi)nm_vu_hash_pair((nm_vu)nm_load_vi(batch, 0, i), (nm_vu)nm_load_vi(batch, 1, i)));
}

static bool hash_text(nm_call *call) {
    uint32_t hash = 0;
    for (const unsigned char *byte = nm_in_block(call, IN_VALUE); byte && *byte; byte++)
        hash = hash * 37 + *byte;
    return nm_out(call, 0, NM_VALUE(NM_INT, i, (int32_t)hash));
}

// The seed is added apart, since it is often a field where the string is not.
static bool hash_string(nm_call *call) {
    NM_TRY(nm_map_items(call, hash_text, IN_VALUE + 1, 1));
    NM_AUTO_VALUE hash = nm_value_take(call->outputs);
    static const nm_type output_type = NM_INT;
    static const nm_function seeding = {add_seed, .input_count = 2, .output_count = 1, .output_types = &output_type};
    const nm_value *arguments[] = {&hash, nm_in(call, IN_SEED)};
    return nm_apply(call->ctx, call->outputs, &seeding, arguments);
}

static nm_kernel *pick_kernel(const nm_value *chosen) {
    return chosen[0].as.i == NM_STRING ? NULL : hash_numbers;
}

NM_NODE(FunctionNodeHashValue, .label = "Hash Value", .description = "Turns a value into a random-looking integer.",
        .difference = "All NaNs have one hash.", .settings = NM_LIST(settings), .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .pick_kernel = pick_kernel, .run = hash_string, .foldable = true);
