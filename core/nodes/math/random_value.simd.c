#include "core/fields/lanes.h"
#include "core/kernels/hash_vector.h"
#include "core/nodes/node.h"

static const nm_setting settings[] = {
    {"data_type",
     NM_MENU,
     NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_INT] = "INT", [NM_BOOL] = "BOOLEAN", [NM_VECTOR] = "FLOAT_VECTOR"),
     {.i = NM_FLOAT}},
};

enum { IN_MIN, IN_FLOAT_MAX, IN_INT_MAX, IN_VECTOR_MAX, IN_PROBABILITY, IN_ID, IN_SEED };
static const nm_socket inputs[] = {
    [IN_MIN] = {"Min", .type_from = "data_type", .when = "data_type!=BOOLEAN"},
    [IN_FLOAT_MAX] = {"Max", NM_FLOAT, {.f = 1}, .when = "data_type=FLOAT"},
    [IN_INT_MAX] = {"Max", NM_INT, {.i = 100}, .when = "data_type=INT"},
    [IN_VECTOR_MAX] = {"Max", NM_VECTOR, {.vector = {1, 1, 1}}, .when = "data_type=FLOAT_VECTOR"},
    [IN_PROBABILITY] = {"Probability", NM_FLOAT, {.f = 0.5f}, .when = "data_type=BOOLEAN"},
    [IN_ID] = {"ID", NM_INT, .implicit = NM_IMPLICIT_ID},
    [IN_SEED] = {"Seed", NM_INT},
};
static const nm_socket outputs[] = {{"Value", .type_from = "data_type"}};

NM_INLINE nm_vu load_word(const nm_batch *batch, int socket, int i) {
    return (nm_vu)nm_load_vi(batch, socket, i);
}

NM_INLINE void store_in_range(const nm_batch *batch, int max_socket, int lane, int i, nm_vu hash) {
    nm_vf min = nm_load_lane(batch, IN_MIN, lane, i), max = nm_load_lane(batch, max_socket, lane, i);
    nm_store_lane(batch, 0, lane, i, nm_vu_hash_to_unit(hash) * (max - min) + min);
}

static void random_floats(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        store_in_range(batch, IN_FLOAT_MAX, 0, i,
                       nm_vu_hash_pair(load_word(batch, IN_SEED, i), load_word(batch, IN_ID, i)));
}

static void random_vectors(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        for (int axis = 0; axis < 3; axis++) {
            nm_vu words[] = {load_word(batch, IN_SEED, i), load_word(batch, IN_ID, i), (nm_vu)nm_vi_splat(axis)};
            store_in_range(batch, IN_VECTOR_MAX, axis, i, nm_vu_hash(words, 3));
        }
    }
}

static void random_ints(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vi a = nm_load_vi(batch, IN_MIN, i), b = nm_load_vi(batch, IN_INT_MAX, i);
        nm_vu min = (nm_vu)nm_vi_select(a < b, a, b), max = (nm_vu)nm_vi_select(a < b, b, a);
        nm_vu hash = nm_vu_hash_pair(load_word(batch, IN_ID, i), load_word(batch, IN_SEED, i));
        nm_vu choices = max - min + 1; // wraps to zero for the range of all integers
        for (int lane = 0; lane < NM_MIN(NM_WIDTH, batch->count - i); lane++)
            if (choices[lane])
                hash[lane] %= choices[lane];
        nm_store_vi(batch, 0, i, (nm_vi)(min + hash));
    }
}

static void random_booleans(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vu hash = nm_vu_hash_pair(load_word(batch, IN_ID, i), load_word(batch, IN_SEED, i));
        nm_store_mask(batch, 0, i, nm_vu_hash_to_unit(hash) <= nm_load_vf(batch, IN_PROBABILITY, i));
    }
}

static nm_kernel *pick_kernel(const nm_value *chosen) {
    static nm_kernel *const kernels[] = {
        [NM_FLOAT] = random_floats, [NM_INT] = random_ints, [NM_BOOL] = random_booleans, [NM_VECTOR] = random_vectors};
    return kernels[chosen[0].as.i];
}

NM_NODE(FunctionNodeRandomValue, .label = "Random Value",
        .description = "Draws a value that depends on an id and a seed.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .pick_kernel = pick_kernel);
