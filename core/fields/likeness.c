#include "core/fields/likeness.h"

#include <string.h>

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 32;
}

static bool is_text(const nm_value *value) {
    return value->type == NM_STRING && nm_value_is_single(value) && value->as.block;
}

static uint64_t mix_value(uint64_t hash, const nm_value *value) {
    if (value->field)
        return mix(hash, (uint64_t)value->field->likeness << 8 | (uint64_t)value->output);
    if (is_text(value)) {
        for (const char *at = value->as.block; *at; at++)
            hash = hash * 31 + (unsigned char)*at;
        return hash;
    }
    if (nm_value_is_block(value))
        return mix(hash, (uintptr_t)value->as.block);
    for (int lane = 0; lane < nm_types[value->type].lanes; lane++)
        hash = mix(hash, value->as.lanes[lane]);
    return hash;
}

uint32_t nm_field_likeness(const nm_field *field) {
    const nm_source *source = &field->source;
    uint64_t hash = field->is_source ? mix(mix((uintptr_t)source->read, (uintptr_t)source->data),
                                           (uint64_t)source->option << 8 | source->type)
                                     : mix((uintptr_t)field->function.kernel, (uintptr_t)field->function.data);
    for (int i = 0; i < field->setting_count; i++)
        hash = mix_value(hash, &field->function.settings[i]);
    int count;
    const nm_value *operands = nm_field_operands(field, &count);
    for (int i = 0; i < count; i++)
        hash = mix_value(hash, &operands[i]);
    return (uint32_t)mix(hash, 0);
}

// Numbers go by their bits, since a kernel may tell 0 from -0.
static bool same_value(const nm_value *a, const nm_value *b) {
    if (a->type != b->type || a->is_list != b->is_list || !a->field != !b->field)
        return false;
    if (a->field)
        return a->output == b->output;
    if (is_text(a) && is_text(b))
        return strcmp(a->as.block, b->as.block) == 0;
    if (nm_value_is_block(a))
        return a->as.block == b->as.block;
    return memcmp(a->as.lanes, b->as.lanes, nm_types[a->type].lanes * sizeof(uint32_t)) == 0;
}

static bool same_values(const nm_value *a, const nm_value *b, int count) {
    for (int i = 0; i < count; i++) {
        if (!same_value(&a[i], &b[i]))
            return false;
    }
    return true;
}

static bool same_source(const nm_source *a, const nm_source *b) {
    return a->read == b->read && a->data == b->data && a->option == b->option && a->type == b->type &&
           a->index_by_default == b->index_by_default && a->standalone == b->standalone &&
           same_values(a->arguments, b->arguments, NM_COUNT_OF(a->arguments));
}

static bool same_function(const nm_function *a, const nm_function *b, int setting_count) {
    return a->kernel == b->kernel && a->data == b->data && a->input_count == b->input_count &&
           a->output_count == b->output_count &&
           memcmp(a->output_types, b->output_types, (size_t)a->output_count * sizeof(nm_type)) == 0 &&
           (setting_count ? same_values(a->settings, b->settings, setting_count) : a->settings == b->settings);
}

bool nm_same_operation(const nm_field *a, const nm_field *b) {
    if (a->is_source != b->is_source || a->setting_count != b->setting_count)
        return false;
    if (a->is_source)
        return same_source(&a->source, &b->source);
    return same_function(&a->function, &b->function, a->setting_count) &&
           same_values(a->inputs, b->inputs, a->function.input_count);
}
