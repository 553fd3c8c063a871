#include "core/geometry/derived.h"
#include "tests/c/harness.h"

static int builds;

static const void *count_build(nm_ctx *ctx, const nm_component *component) {
    (void)component;
    builds++;
    return nm_alloc(ctx, 100, 1);
}

static const nm_derivation counted = {count_build, NM_ON_POSITIONS}, stated = {NULL, NM_ON_POSITIONS};

static int builds_to_derive(nm_ctx *ctx, const nm_component *component) {
    int before = builds;
    NM_AUTO const void *data = nm_derive(ctx, component, &counted);
    ck_assert_ptr_nonnull(data);
    return builds - before;
}

static nm_ctx *private_ctx(void) {
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){0});
    ck_assert(ctx && nm_derive_in_private(ctx));
    return ctx;
}

NM_TEST(a_private_context_leaves_nothing_on_another_s_geometry) {
    NM_AUTO nm_points *stored = nm_points_new(test_ctx, 3);
    nm_ctx *ctx = private_ctx();
    ck_assert_int_eq(builds_to_derive(ctx, stored), 1);
    ck_assert_int_eq(builds_to_derive(ctx, stored), 0);
    nm_points *copy = nm_component_copy(ctx, stored);
    ck_assert_int_eq(builds_to_derive(ctx, copy), 0);
    nm_release(copy);
    nm_ctx_destroy(ctx);
    ck_assert_uint_eq(nm_derived_bytes(stored), 0);
    ck_assert_int_eq(builds_to_derive(test_ctx, stored), 1);
    ck_assert_uint_ge(nm_derived_bytes(stored), 100);
}

NM_TEST(a_private_context_finds_only_what_is_part_of_the_geometry) {
    NM_AUTO nm_points *stored = nm_points_new(test_ctx, 3);
    ASSERT_OK(nm_derived_provide(test_ctx, stored, &stated, nm_alloc(test_ctx, 1, 1)));
    ck_assert_int_eq(builds_to_derive(test_ctx, stored), 1);
    nm_ctx *ctx = private_ctx();
    nm_points *copy = nm_component_copy(ctx, stored);
    NM_AUTO const void *given = nm_derived_find(copy, &stated);
    ck_assert_ptr_nonnull(given);
    ck_assert_int_eq(builds_to_derive(ctx, copy), 1);
    ck_assert_int_eq(builds_to_derive(ctx, stored), 1);
    nm_release(copy);
    nm_ctx_destroy(ctx);
}
