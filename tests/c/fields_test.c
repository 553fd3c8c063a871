#include "core/fields/evaluate.h"
#include "core/fields/field_node.h"
#include "core/fields/program.h"
#include "core/fields/sources.h"
#include "core/geometry/convert.h"
#include "tests/c/harness.h"

static void add_integers(const nm_batch *batch) {
    for (int i = 0; i < batch->count; i++)
        ((int32_t *)batch->out[0][0])[i] =
            ((const int32_t *)batch->in[0][0])[i] + ((const int32_t *)batch->in[1][0])[i];
}

// Replaces `sum` with sum + term.
static void accumulate(nm_value *sum, const nm_value *term) {
    const nm_function add = {add_integers, .input_count = 2, .output_count = 1, .output_types = (nm_type[]){NM_INT}};
    NM_AUTO_VALUE before = nm_value_take(sum);
    if (!nm_apply(test_ctx, sum, &add, (const nm_value *[]){&before, term}))
        ck_abort_msg("%s", nm_ctx_error(test_ctx)->detail);
}

NM_TEST(single_values_are_computed_at_once) {
    NM_AUTO_VALUE sum = NM_VALUE(NM_INT, i, 2);
    accumulate(&sum, &NM_VALUE(NM_INT, i, 3));
    ck_assert_ptr_null(sum.field);
    ck_assert_int_eq(sum.as.i, 5);
}

NM_TEST(a_very_deep_field_needs_two_registers_and_no_stack) {
    enum { DEPTH = 200000 };
    NM_AUTO_VALUE sum = {0};
    ASSERT_OK(nm_field_implicit(test_ctx, &sum, NM_IMPLICIT_INDEX));
    for (int i = 0; i < DEPTH; i++)
        accumulate(&sum, &NM_VALUE(NM_INT, i, 1));
    const nm_scope scope = {.size = 3};
    NM_AUTO const int32_t *values = nm_evaluate_array(test_ctx, &scope, &sum);
    ck_assert_int_eq(values[2], DEPTH + 2);
    NM_AUTO nm_program *program = nm_program_compile(test_ctx, &scope, &(nm_target){&sum}, 1);
    ck_assert_int_eq(program->register_count, 2);
    ck_assert_int_eq(program->constant_count, 1);
}

NM_TEST(shared_and_equal_inputs_are_computed_once) {
    NM_AUTO_VALUE sum = {0};
    NM_AUTO_VALUE index = {0};
    ASSERT_OK(nm_field_implicit(test_ctx, &sum, NM_IMPLICIT_INDEX) &&
              nm_field_implicit(test_ctx, &index, NM_IMPLICIT_INDEX));
    accumulate(&sum, &index);
    for (int i = 0; i < 20; i++) {
        NM_AUTO_VALUE same = nm_value_share(&sum);
        accumulate(&sum, &same);
    }
    NM_AUTO nm_program *program = nm_program_compile(test_ctx, &(nm_scope){.size = 2}, &(nm_target){&sum}, 1);
    ck_assert_int_eq(program->instruction_count, 22);
}

static int instructions_of_sum(const nm_value *a, const nm_value *b, const nm_scope *scope) {
    NM_AUTO_VALUE sum = nm_value_share(a);
    accumulate(&sum, b);
    NM_AUTO nm_program *program = nm_program_compile(test_ctx, scope, &(nm_target){&sum}, 1);
    return program->instruction_count;
}

// An attribute, plus `term` a number of times, by a function with one setting.
static nm_value chain(const char *name, int term, int length, const nm_value *setting) {
    const nm_function add = {add_integers, setting, .input_count = 2, .output_count = 1,
                             .output_types = (nm_type[]){NM_INT}};
    nm_value sum = {0};
    ASSERT_OK(nm_field_attribute(test_ctx, &sum, name, NM_INT));
    for (int i = 0; i < length; i++) {
        NM_AUTO_VALUE before = nm_value_take(&sum);
        ASSERT_OK(
            nm_apply_with_settings(test_ctx, &sum, &add, 1, (const nm_value *[]){&before, &NM_VALUE(NM_INT, i, term)}));
    }
    return sum;
}

static bool read_argument(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    return nm_evaluate_column(ctx, out, scope, &source->arguments[0]);
}

static nm_value behind_a_source(const nm_value *field) {
    nm_value hidden = {0};
    ASSERT_OK(nm_field_from_source(test_ctx, &hidden, &(nm_source){read_argument, NM_INT, .arguments = {*field}}));
    return hidden;
}

NM_TEST(fields_built_the_same_way_are_computed_once) {
    enum { LENGTH = 20 };
    NM_AUTO nm_points *points = nm_points_new(test_ctx, 1);
    *(int32_t *)nm_attribute_edit(test_ctx, points, "a", NM_POINT, NM_INT) = 1;
    *(int32_t *)nm_attribute_edit(test_ctx, points, "b", NM_POINT, NM_INT) = 2;
    const nm_scope scope = nm_scope_of(points, NM_POINT);
    const nm_value settings[] = {NM_VALUE(NM_INT, i, 0), NM_VALUE(NM_INT, i, 0), NM_VALUE(NM_INT, i, 1)};
    const struct {
        const char *name;
        int term, setting, instructions;
    } others[] = {
        {"a", 5, 1, LENGTH + 2}, {"b", 5, 1, 2 * LENGTH + 3}, {"a", 6, 1, 2 * LENGTH + 2}, {"a", 5, 2, 2 * LENGTH + 2}};
    NM_AUTO_VALUE first = chain("a", 5, LENGTH, settings);
    NM_AUTO_VALUE first_hidden = behind_a_source(&first);
    for (int i = 0; i < NM_COUNT_OF(others); i++) {
        NM_AUTO_VALUE other = chain(others[i].name, others[i].term, LENGTH, &settings[others[i].setting]);
        NM_AUTO_VALUE hidden = behind_a_source(&other);
        ck_assert_int_eq(instructions_of_sum(&first, &other, &scope), others[i].instructions);
        ck_assert_int_eq(instructions_of_sum(&first_hidden, &hidden, &scope), i == 0 ? 2 : 3);
        // Equal hashes alone join nothing.
        ((nm_field *)hidden.field)->likeness = first_hidden.field->likeness;
        ck_assert_int_eq(instructions_of_sum(&first_hidden, &hidden, &scope), i == 0 ? 2 : 3);
    }
}

NM_TEST(a_mask_writes_only_its_elements_even_in_place) {
    enum { COUNT = 100003 };
    NM_AUTO nm_points *points = nm_points_new(test_ctx, COUNT);
    NM_AUTO bool *flags = NM_NEW(test_ctx, bool, COUNT);
    int32_t *values = nm_attribute_edit(test_ctx, points, "n", NM_POINT, NM_INT);
    for (int i = 0; i < COUNT; i++) {
        values[i] = i;
        flags[i] = i % 3 == 0;
    }
    NM_AUTO_MASK mask = {0};
    NM_AUTO_VALUE sum = {0};
    ASSERT_OK(nm_mask_from_flags(test_ctx, &mask, flags, COUNT, true) &&
              nm_field_attribute(test_ctx, &sum, "n", NM_INT));
    accumulate(&sum, &NM_VALUE(NM_INT, i, 10));
    const nm_scope scope = nm_scope_of(points, NM_POINT);
    ASSERT_OK(nm_evaluate_into(test_ctx, &scope, &mask, &(nm_target){&sum, values}, 1));
    int right = 0;
    for (int i = 0; i < COUNT; i++)
        right += values[i] == i + (flags[i] ? 10 : 0);
    ck_assert_int_eq(right, COUNT);
}

NM_TEST(an_anonymous_attribute_dies_with_its_last_field) {
    NM_AUTO nm_points *points = nm_points_new(test_ctx, 2);
    NM_AUTO const nm_name *name = nm_name_anonymous(test_ctx);
    nm_value field;
    ASSERT_OK(nm_field_anonymous(test_ctx, &field, name, NM_INT) &&
              nm_attribute_put(test_ctx, points, name, NM_POINT, NM_INT, nm_array_indices(test_ctx, 2)));
    nm_attributes_prune(points);
    ck_assert_int_eq(points->attribute_count, 2);
    nm_value_release(&field);
    nm_attributes_prune(points);
    ck_assert_int_eq(points->attribute_count, 1);
}

NM_TEST(matrices_pass_through_a_program_entry_for_entry) {
    enum { COUNT = 357 }; // a chunk, and part of another
    NM_AUTO nm_points *points = nm_points_new(test_ctx, COUNT);
    float *entries = nm_attribute_edit(test_ctx, points, "m", NM_POINT, NM_MATRIX);
    for (int i = 0; i < 16 * COUNT; i++)
        entries[i] = (float)i;
    NM_AUTO_VALUE field = {0};
    NM_AUTO_VALUE apart = {0};
    NM_AUTO nm_mat4 *copy = NM_NEW(test_ctx, nm_mat4, COUNT);
    NM_AUTO nm_float4 *columns = NM_NEW(test_ctx, nm_float4, COUNT);
    const nm_function first_column = {.input_count = 1, .output_count = 1, .output_types = (nm_type[]){NM_COLOR}};
    const nm_scope scope = nm_scope_of(points, NM_POINT);
    ASSERT_OK(nm_field_attribute(test_ctx, &field, "m", NM_MATRIX) &&
              nm_apply(test_ctx, &apart, &first_column, (const nm_value *[]){&field}) &&
              nm_evaluate_into(test_ctx, &scope, NULL, (nm_target[]){{&field, copy}, {&apart, columns}}, 2));
    ck_assert_mem_eq(copy, entries, COUNT * sizeof *copy);
    for (size_t i = 0; i < COUNT; i++)
        ck_assert_mem_eq(&columns[i], entries + 16 * i, sizeof *columns);
}

static void compare_conversions(nm_type from, nm_type to, nm_float3 seed) {
    nm_data source;
    nm_convert_element(&source, from == NM_MATRIX ? NM_ROTATION : from, &seed, NM_VECTOR);
    if (from == NM_MATRIX)
        nm_convert_element(&source, NM_MATRIX, &(nm_quat[]){source.rotation}, NM_ROTATION);
    nm_value value = nm_value_from_element(from, &source);
    nm_value converted;
    nm_data on_link;
    nm_data on_attribute;
    ASSERT_OK(nm_value_convert(test_ctx, &converted, to, &value));
    nm_value_to_element(&on_link, &converted);
    nm_convert_element(&on_attribute, to, &source, from);
    ck_assert_mem_eq(&on_link, &on_attribute, nm_type_size(to));
}

NM_TEST(links_and_attributes_convert_alike) {
    const nm_float3 seeds[] = {{0, 0, 0},     {0.3f, -2.7f, 9.1f},    {-1, -2, -4},
                               {1e20f, 1, 1}, {0.4f, 1.5707964f, -1}, {3, 2.5f, -3}};
    for (nm_type from = NM_FLOAT; from <= NM_MATRIX; from++) {
        for (nm_type to = NM_FLOAT; to <= NM_MATRIX; to++) {
            ck_assert_int_eq(nm_link_converts(from, to), nm_can_convert(from, to));
            for (int i = 0; nm_link_converts(from, to) && i < NM_COUNT_OF(seeds); i++)
                compare_conversions(from, to, seeds[i]);
        }
    }
}
