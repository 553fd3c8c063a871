#include "core/eval/checkpoints.h"
#include "tests/c/harness.h"

enum { MEGABYTE = 1 << 20, POINTS_IN_A_MEGABYTE = MEGABYTE / sizeof(nm_float3) };

// Takes the geometry.
static const nm_list *state_of(const nm_geometry *geometry) {
    nm_list *state = nm_list_new(test_ctx, NM_NONE, 0);
    ASSERT_OK(geometry && state && nm_list_append(test_ctx, &state, NM_VALUE(NM_GEOMETRY, block, geometry)));
    return state;
}

static const nm_geometry *cloud(int points) {
    return nm_geometry_of(test_ctx, nm_points_new(test_ctx, points));
}

static nm_checkpoint_series series_of(nm_checkpoints *store, const char *key) {
    return (nm_checkpoint_series){store, key, .budget = nm_ctx_budget(test_ctx)};
}

// As the frame loop does. Gives the steps that it took.
static int run_to(const nm_checkpoint_series *series, int last_step, int points) {
    int first = last_step;
    NM_AUTO const nm_list *found = nm_checkpoints_find(series, &first);
    first = found ? first : 0;
    for (int step = first; step <= last_step + 1; step++) {
        NM_AUTO const nm_list *state = nm_checkpoints_want(series, step, last_step) ? state_of(cloud(points)) : NULL;
        if (state)
            nm_checkpoints_save(series, step, state);
    }
    return last_step + 1 - first;
}

NM_TEST(playing_takes_one_step_a_frame_and_keeps_a_fixed_number_of_states) {
    NM_AUTO nm_checkpoints *store = nm_checkpoints_new(test_ctx, 64 * MEGABYTE);
    const nm_checkpoint_series series = series_of(store, "a");
    size_t early = 0;
    for (int step = 0; step < 10000; step++) {
        ck_assert_int_eq(run_to(&series, step, 10), 1);
        early = step == 100 ? nm_checkpoints_report(store).bytes : early;
    }
    ck_assert_uint_eq(nm_checkpoints_report(store).bytes, early);
    ck_assert_int_eq(nm_checkpoints_report(store).steps, 10000);
}

NM_TEST(going_back_costs_steps_in_proportion_to_the_distance) {
    enum { END = 5000 };
    for (int back = 0; back < END; back = 2 * back + 1) {
        NM_AUTO nm_checkpoints *store = nm_checkpoints_new(test_ctx, 64 * MEGABYTE);
        const nm_checkpoint_series jumped = series_of(store, "jumped");
        const nm_checkpoint_series played = series_of(store, "played");
        ck_assert_int_eq(run_to(&jumped, END, 1), END + 1);
        for (int step = 0; step <= END; step++)
            run_to(&played, step, 1);
        ck_assert_int_le(run_to(&jumped, END - back, 1), back + 1);
        ck_assert_int_le(run_to(&played, END - back, 1), back + 1);
    }
}

NM_TEST(an_array_that_states_share_is_counted_once_and_no_longer_charged_to_the_run) {
    NM_AUTO nm_checkpoints *store = nm_checkpoints_new(test_ctx, 64 * MEGABYTE);
    const nm_checkpoint_series series = series_of(store, "a");
    NM_AUTO const nm_geometry *shared = cloud(POINTS_IN_A_MEGABYTE);
    for (int step = 1; step <= 10; step++) {
        NM_AUTO const nm_list *state = state_of(nm_retain(shared));
        nm_checkpoints_save(&series, step, state);
    }
    ck_assert_int_eq(nm_checkpoints_report(store).states, 10);
    ck_assert_uint_eq(nm_checkpoints_report(store).bytes / MEGABYTE, 1);
    ck_assert_uint_lt(nm_budget_used(nm_ctx_budget(test_ctx)), 1000);
}

NM_TEST(two_series_that_take_turns_both_keep_their_latest_state) {
    NM_AUTO nm_checkpoints *store = nm_checkpoints_new(test_ctx, 5 * MEGABYTE);
    const nm_checkpoint_series series[] = {series_of(store, "a"), series_of(store, "b")};
    for (int turn = 0; turn < 40; turn++) {
        ck_assert_int_eq(run_to(&series[turn % 2], turn / 2, POINTS_IN_A_MEGABYTE), 1);
        ck_assert_uint_le(nm_checkpoints_report(store).bytes, 5 * MEGABYTE);
    }
}

NM_TEST(the_series_that_was_used_least_recently_goes_first_and_a_state_too_large_evicts_nothing) {
    NM_AUTO nm_checkpoints *store = nm_checkpoints_new(test_ctx, 5 * MEGABYTE / 2);
    const nm_checkpoint_series series[] = {series_of(store, "a"), series_of(store, "b"), series_of(store, "c"),
                                           series_of(store, "huge")};
    for (int i = 0; i < 4; i++)
        run_to(&series[i], 0, (i < 3 ? 1 : 3) * POINTS_IN_A_MEGABYTE);
    for (int i = 0; i < 4; i++) {
        int step = 1;
        NM_AUTO const nm_list *state = nm_checkpoints_find(&series[i], &step);
        ck_assert_int_eq(state != NULL, i == 1 || i == 2);
    }
}

NM_TEST(states_are_only_for_runs_with_the_lender_that_they_borrow_from) {
    NM_AUTO nm_checkpoints *store = nm_checkpoints_new(test_ctx, MEGABYTE);
    NM_AUTO const void *first = nm_alloc(test_ctx, 1, 1);
    NM_AUTO const void *second = nm_alloc(test_ctx, 1, 1);
    nm_checkpoint_series series = series_of(store, "a");
    series.lender = first;
    run_to(&series, 0, 1);
    series.lender = second;
    ck_assert_int_eq(run_to(&series, 5, 1), 6);
    ck_assert_int_eq(nm_checkpoints_report(store).states, 1);
    NM_AUTO const void *lender = nm_checkpoints_lender(store, "a");
    ck_assert_ptr_eq(lender, first);
}
