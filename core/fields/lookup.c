#include "core/fields/lookup.h"

NM_INLINE int32_t brought_inside(const nm_lookup *table, int32_t index) {
    if (table->clamp)
        return NM_CLAMP(index, 0, table->count - 1);
    if (!table->repeat || (uint32_t)index < (uint32_t)table->count)
        return index;
    int32_t rest = index % table->count;
    return rest < 0 ? rest + table->count : rest;
}

NM_INLINE void look_up_lanes(const nm_batch *batch, const nm_lookup *table, int lane_count, bool is_bool) {
    const int32_t *indices = batch->in[0][0];
    const uint32_t *outside = nm_type_default(table->identity_outside ? table->type : NM_MATRIX);
    for (int i = 0; i < batch->count; i++) {
        int32_t index = brought_inside(table, indices[i]);
        bool inside = index >= 0 && index < table->count;
        size_t first = inside ? (size_t)index * table->values.step * lane_count : 0;
        for (int lane = 0; lane < lane_count; lane++) {
            ((uint32_t *)batch->out[0][lane])[i] = !inside   ? outside[lane]
                                                   : is_bool ? ((const bool *)table->values.data)[first]
                                                             : ((const uint32_t *)table->values.data)[first + lane];
        }
    }
}

static void look_up(const nm_batch *batch) {
    nm_lookup table = *(const nm_lookup *)batch->data;
    int lane_count = nm_types[table.type].lanes;
    if (table.type == NM_BOOL)
        look_up_lanes(batch, &table, 1, true);
    else if (lane_count == 1)
        look_up_lanes(batch, &table, 1, false);
    else if (lane_count == 3)
        look_up_lanes(batch, &table, 3, false);
    else
        look_up_lanes(batch, &table, lane_count, false);
}

static void release_table(void *block) {
    nm_release(((nm_lookup *)block)->values.data);
}

bool nm_field_lookup(nm_ctx *ctx, nm_value *out, const nm_lookup *table, const nm_value *index) {
    NM_AUTO nm_lookup *kept = nm_alloc_object(ctx, sizeof *kept, release_table);
    NM_TRY(kept);
    *kept = *table;
    nm_retain(kept->values.data);
    nm_function function = {look_up, .data = kept, .input_count = 1, .output_count = 1, .output_types = &kept->type};
    return nm_apply(ctx, out, &function, &index);
}
