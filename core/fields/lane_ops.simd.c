#include "core/fields/lane_ops.h"

#include "core/fields/lanes.h"

// With the width a constant, the compiler turns these loops into vector shuffles.
NM_INLINE void load_words(int width, void *const *lanes, const uint32_t *restrict array, nm_span span) {
    uint32_t *restrict to[16];
    for (int lane = 0; lane < width; lane++)
        to[lane] = lanes[lane];
    if (span.indices) {
        for (int i = 0; i < span.count; i++) {
            for (int lane = 0; lane < width; lane++)
                to[lane][i] = array[(size_t)span.indices[i] * (size_t)width + (size_t)lane];
        }
        return;
    }
    array += (size_t)span.first * (size_t)width;
    for (ptrdiff_t i = 0; i < span.count; i++) {
        for (int lane = 0; lane < width; lane++)
            to[lane][i] = array[i * width + lane];
    }
}

NM_INLINE void store_words(int width, uint32_t *restrict array, void *const *lanes, nm_span span) {
    const uint32_t *from[16];
    for (int lane = 0; lane < width; lane++)
        from[lane] = lanes[lane];
    if (span.indices) {
        for (int i = 0; i < span.count; i++) {
            for (int lane = 0; lane < width; lane++)
                array[(size_t)span.indices[i] * (size_t)width + (size_t)lane] = from[lane][i];
        }
        return;
    }
    array += (size_t)span.first * (size_t)width;
    for (ptrdiff_t i = 0; i < span.count; i++) {
        for (int lane = 0; lane < width; lane++)
            array[i * width + lane] = from[lane][i];
    }
}

// Sixteen lanes are too many for those shuffles, so matrices go in two steps of four: by row, then by column.
enum { MATRICES_AT_ONCE = 64 };

static __attribute__((noinline)) void load_fours(void *const *lanes, const uint32_t *array, int count) {
    load_words(4, lanes, array, (nm_span){.count = count});
}

static __attribute__((noinline)) void store_fours(uint32_t *array, void *const *lanes, int count) {
    store_words(4, array, lanes, (nm_span){.count = count});
}

static void lanes_of_row(void **out, void *const *lanes, int row, int first) {
    for (int column = 0; column < 4; column++)
        out[column] = (uint32_t *)lanes[4 * column + row] + first;
}

static void load_matrices(void *const *lanes, const uint32_t *array, nm_span span) {
    NM_VECTOR_ALIGNED uint32_t rows[4][4 * MATRICES_AT_ONCE];
    for (int done = 0; done < span.count; done += MATRICES_AT_ONCE) {
        int count = NM_MIN(MATRICES_AT_ONCE, span.count - done);
        load_fours((void *[]){rows[0], rows[1], rows[2], rows[3]}, array + 16 * (size_t)(span.first + done), 4 * count);
        for (int row = 0; row < 4; row++) {
            void *entries[4];
            lanes_of_row(entries, lanes, row, done);
            load_fours(entries, rows[row], count);
        }
    }
}

static void store_matrices(uint32_t *array, void *const *lanes, nm_span span) {
    NM_VECTOR_ALIGNED uint32_t rows[4][4 * MATRICES_AT_ONCE];
    for (int done = 0; done < span.count; done += MATRICES_AT_ONCE) {
        int count = NM_MIN(MATRICES_AT_ONCE, span.count - done);
        for (int row = 0; row < 4; row++) {
            void *entries[4];
            lanes_of_row(entries, lanes, row, done);
            store_fours(rows[row], entries, count);
        }
        store_fours(array + 16 * (size_t)(span.first + done), (void *[]){rows[0], rows[1], rows[2], rows[3]},
                    4 * count);
    }
}

static void load_flags(int32_t *restrict lane, const uint8_t *restrict flags, nm_span span) {
    if (span.indices) {
        for (int i = 0; i < span.count; i++)
            lane[i] = flags[span.indices[i]];
    } else {
        for (ptrdiff_t i = 0; i < span.count; i++)
            lane[i] = flags[span.first + i];
    }
}

static void store_flags(uint8_t *restrict flags, const int32_t *restrict lane, nm_span span) {
    if (span.indices) {
        for (int i = 0; i < span.count; i++)
            flags[span.indices[i]] = lane[i] != 0;
    } else {
        for (ptrdiff_t i = 0; i < span.count; i++)
            flags[span.first + i] = lane[i] != 0;
    }
}

static void load(void *const *lanes, nm_type type, const void *array, nm_span span) {
    if (type == NM_BOOL)
        load_flags(lanes[0], array, span);
    else if (nm_types[type].lanes == 1)
        load_words(1, lanes, array, span);
    else if (nm_types[type].lanes == 3)
        load_words(3, lanes, array, span);
    else if (nm_types[type].lanes == 4)
        load_words(4, lanes, array, span);
    else if (span.indices)
        load_words(16, lanes, array, span);
    else
        load_matrices(lanes, array, span);
}

static void store(void *array, nm_type type, void *const *lanes, nm_span span) {
    if (type == NM_BOOL)
        store_flags(array, lanes[0], span);
    else if (nm_types[type].lanes == 1)
        store_words(1, array, lanes, span);
    else if (nm_types[type].lanes == 3)
        store_words(3, array, lanes, span);
    else if (nm_types[type].lanes == 4)
        store_words(4, array, lanes, span);
    else if (span.indices)
        store_words(16, array, lanes, span);
    else
        store_matrices(array, lanes, span);
}

static void load_indices(void *lane, nm_span span) {
    int32_t *indices = lane;
    if (span.indices) {
        memcpy(indices, span.indices, (size_t)span.count * sizeof *indices);
        return;
    }
    for (int i = 0; i < span.count; i++)
        indices[i] = span.first + i;
}

enum { MOST_SOCKETS = 24, MOST_LANES = 96 };

static bool apply_once(nm_value *outputs, const nm_function *function, const nm_value *const *inputs) {
    nm_vu vectors[MOST_LANES];
    void *lanes[MOST_LANES];
    void *const *in[MOST_SOCKETS];
    void *const *out[MOST_SOCKETS];
    NM_TRY(function->input_count <= MOST_SOCKETS && function->output_count <= MOST_SOCKETS);
    int used = 0;
    for (int socket = 0; socket < function->input_count; socket++) {
        int width = nm_types[inputs[socket]->type].lanes;
        NM_TRY(used + width <= MOST_LANES);
        in[socket] = width ? lanes + used : NULL;
        for (int lane = 0; lane < width; lane++, used++) {
            vectors[used] = inputs[socket]->as.lanes[lane] + (nm_vu){0};
            lanes[used] = &vectors[used];
        }
    }
    int result = function->kernel ? used : 0;
    uint64_t wanted = 0;
    for (int socket = 0; socket < function->output_count; socket++) {
        int width = nm_types[function->output_types[socket]].lanes;
        NM_TRY(used + width <= MOST_LANES);
        out[socket] = width ? lanes + used : NULL;
        wanted |= (uint64_t)(width > 0) << socket;
        for (int lane = 0; lane < width; lane++, used++)
            lanes[used] = &vectors[used];
    }
    if (function->kernel)
        function->kernel(&(nm_batch){1, (const void *const *const *)in, out, UINT64_MAX, wanted, function->settings,
                                     function->data});
    for (int socket = 0; socket < function->output_count; socket++) {
        nm_value *output = &outputs[socket];
        output->type = function->output_types[socket];
        output->field = NULL;
        output->as.menu = (nm_menu_item){0};
        for (int lane = 0; lane < nm_types[output->type].lanes; lane++) {
            // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): a regrouping has as many lanes in as out
            output->as.lanes[lane] = vectors[result++][0];
        }
    }
    return true;
}

const nm_lane_ops NM_FOR_ISA(nm_lane_ops_for) = {load, load_indices, store, apply_once};
