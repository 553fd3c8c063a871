#include "tests/c/documents.h"

#include <stdio.h>
#include <string.h>

NM_TEST(constants_fold_and_dead_nodes_go) {
    NM_AUTO const nm_plan *plan = compile(document(
        "int", "'a': {'type': 'Math', 'inputs': [2, 3]}, 'dead': {'type': 'MeshGrid'}, 'odd': {'type': 'NotBuilt'},"
               "'b': {'type': 'Switch', 'inputs': [false, {'node': 'a'}, {'node': 'odd'}]},"
               "'out': {'type': 'IntegerMath', 'operation': 'MULTIPLY', 'inputs': [{'node': 'b'}, {'input': 'N'}]}"));
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ck_assert_int_eq(plan->bodies[0].step_count, 1);
    ck_assert_int_eq(result->outputs[0].as.i, 15);
}

NM_TEST(compiling_makes_no_geometry_and_a_switch_runs_one_branch) {
    NM_AUTO const nm_plan *plan = compile(document(
        "geometry", "'huge': {'type': 'MeshGrid', 'inputs': [1, 1, 65536, 65536]}, 'small': {'type': 'MeshGrid'},"
                    "'out': {'type': 'Switch', 'input_type': 'GEOMETRY',"
                    " 'inputs': [{'input': 'On'}, {'node': 'small'}, {'node': 'huge'}]}"));
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ASSERT_OK(result);
    ck_assert_float_eq(nm_ctx_progress(test_ctx), 1);
    const nm_value inputs[] = {{0}, NM_VALUE(NM_BOOL, i, true)};
    ck_assert_ptr_null(nm_run(test_ctx, plan, &(nm_run_options){.inputs = inputs}));
    ck_assert_str_eq(nm_ctx_error(test_ctx)->node, "huge");
}

NM_TEST(geometry_changes_in_place_once_an_untaken_branch_lets_go) {
    NM_AUTO const nm_plan *plan = compile(
        document("geometry",
                 "'points': {'type': 'Points', 'inputs': [1000000]},"
                 "'up': {'type': 'Transform', 'inputs': {'Geometry': {'node': 'points'}, 'Translation': [0, 0, 1]}},"
                 "'down': {'type': 'Transform', 'inputs': {'Geometry': {'node': 'points'}, 'Translation': [0, 0, -1]}},"
                 "'out': {'type': 'Switch', 'input_type': 'GEOMETRY',"
                 " 'inputs': [{'input': 'On'}, {'node': 'up'}, {'node': 'down'}]}"));
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ck_assert_float_eq(nm_positions(nm_part(result->outputs[0].as.block, NM_POINTS))[999999].z, 1);
    ck_assert_uint_lt(nm_budget_peak(nm_ctx_budget(test_ctx)), 1000000 * (sizeof(nm_float3) + 2 * sizeof(float)));
}

NM_TEST(a_chain_of_100000_nodes_compiles_and_runs) {
    json_t *json = document("int", "'0': {'type': 'Reroute', 'inputs': [{'input': 'N'}]},"
                                   "'out': {'type': 'Reroute', 'inputs': [{'node': '100000'}]}");
    for (int i = 1; i <= 100000; i++) {
        char id[16];
        (void)snprintf(id, sizeof id, "%d", i);
        json_object_set_new(
            main_nodes(json), id,
            json_pack("{ss s[{so} i]}", "type", "IntegerMath", "inputs", "node", json_sprintf("%d", i - 1), 1));
    }
    NM_AUTO const nm_plan *plan = compile(json);
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ck_assert_int_eq(result->outputs[0].as.i, 100003);
}

// Groups g0 to g<depth>, each of which calls the next twice. The last calls `last`, if there is one.
static json_t *doubling_groups(int depth, const char *last) {
    json_t *json = document("int", "'out': {'type': 'Group', 'group': 'g0', 'inputs': [{'input': 'N'}]}");
    for (int i = 0; i <= depth; i++) {
        char name[16];
        char call[64];
        char text[512];
        (void)snprintf(name, sizeof name, "g%d", i + 1);
        if (i < depth || last)
            (void)snprintf(call, sizeof call, "'type': 'Group', 'group': '%s'", i < depth ? name : last);
        else
            (void)snprintf(call, sizeof call, "'type': 'IntegerMath', 'operation': 'NEGATE'");
        (void)snprintf(text, sizeof text,
                       "{'inputs': [{'name': 'N', 'type': 'int'}],"
                       " 'nodes': {'a': {%s, 'inputs': [{'input': 'N'}]}, 'b': {%s, 'inputs': [{'node': 'a'}]}},"
                       " 'outputs': [{'name': 'N', 'type': 'int', 'value': {'node': 'b'}}]}",
                       call, call);
        (void)snprintf(name, sizeof name, "g%d", i);
        json_object_set_new(json_object_get(json, "groups"), name, parse(text));
    }
    return json;
}

NM_TEST(groups_are_inlined_up_to_a_limit) {
    NM_AUTO const nm_plan *plan = compile(doubling_groups(4, NULL));
    ASSERT_OK(plan);
    ck_assert_int_eq(plan->bodies[0].step_count, 32);
    assert_refused(doubling_groups(40, NULL), NM_LIMIT_EXCEEDED, NULL, "inlined");
    assert_refused(doubling_groups(300, NULL), NM_LIMIT_EXCEEDED, NULL, "nest");
    assert_refused(doubling_groups(2, "g1"), NM_CYCLE, "b", "'g1' calls itself");
}

NM_TEST(faults_name_their_node) {
    assert_refused(document("float", "'a': {'type': 'Math', 'inputs': [{'node': 'out'}]},"
                                     "'out': {'type': 'Math', 'inputs': [{'node': 'a'}]}"),
                   NM_CYCLE, "out", "'a' depends on its own result");
    assert_refused(document("float", "'a': {'type': 'MeshGrid'}, 'out': {'type': 'Math', 'inputs': [{'node': 'a'}]}"),
                   NM_WRONG_TYPE, "out", "geometry");
    assert_refused(document("float", "'a': {'type': 'Math', 'operation': 'MULTIPY'},"
                                     "'out': {'type': 'Switch', 'inputs': [{'input': 'On'}, 0, {'node': 'a'}]}"),
                   NM_UNKNOWN_MODE, "a", "Did you mean 'MULTIPLY'?");
    assert_refused(document("geometry", "'mode': {'type': 'Switch', 'input_type': 'MENU',"
                                        " 'inputs': [{'input': 'On'}, 'Count', 'Lenght']},"
                                        "'out': {'type': 'ResampleCurve', 'inputs': {'Mode': {'node': 'mode'}}}"),
                   NM_UNKNOWN_MODE, "mode", "Did you mean 'Length'?");
    json_t *json = document("float", "'out': {'type': 'Math'}");
    json_object_set_new(json, "collections", parse("{'A': {'children': ['B']}, 'B': {'children': ['A']}}"));
    assert_refused(json, NM_CYCLE, NULL, "contains itself");
}

NM_TEST(an_unbuilt_node_does_no_harm_when_muted_or_feeding_a_warning) {
    NM_AUTO const nm_plan *plan = compile(
        document("int", "'text': {'type': 'NotBuilt'}, 'w': {'type': 'Warning', 'inputs': [true, {'node': 'text'}]},"
                        "'odd': {'type': 'NotBuilt', 'mute': true, 'inputs': {'Anything': {'input': 'N'}}},"
                        "'out': {'type': 'Math', 'mute': true, 'inputs': [7, {'node': 'odd', 'socket': 'Any'}]}"));
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ck_assert_int_eq(result->outputs[0].as.i, 3);
}

NM_TEST(a_plan_grows_in_step_with_its_warnings) {
    enum { WARNINGS = 500 };
    json_t *json = document("int", "'out': {'type': 'Reroute', 'inputs': [{'input': 'N'}]}");
    for (int i = 0; i < WARNINGS; i++) {
        char id[16];
        (void)snprintf(id, sizeof id, "%d", i);
        json_object_set_new(main_nodes(json), id, json_pack("{ss}", "type", "Warning"));
    }
    NM_AUTO const nm_plan *plan = compile(json);
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ck_assert_int_eq(plan->bodies[0].step_count, 2 * WARNINGS);
    ck_assert_int_eq(result->warning_count, WARNINGS);
    ck_assert_int_eq(result->outputs[0].as.i, 3);
}

// Each run gets a little further before an allocation fails.
NM_TEST(running_out_of_memory_anywhere_leaks_nothing) {
    NM_AUTO const nm_plan *plan = compile(document(
        "geometry",
        "'grid': {'type': 'MeshGrid', 'inputs': [1, 1, {'input': 'N'}, 4]}, 'noise': {'type': 'TexNoise'},"
        "'move': {'type': 'SetPosition', 'inputs': {'Geometry': {'node': 'grid'}, 'Offset': {'node': 'noise'}}},"
        "'up': {'type': 'ExtrudeMesh', 'inputs': [{'node': 'move'}]}, 'cube': {'type': 'MeshCube'},"
        "'many': {'type': 'InstanceOnPoints',"
        " 'inputs': [{'node': 'up'}, {'node': 'up', 'socket': 'Top'}, {'node': 'cube'}]},"
        "'real': {'type': 'RealizeInstances', 'inputs': [{'node': 'many'}]},"
        "'out': {'type': 'MergeByDistance', 'inputs': [{'node': 'real'}]}"));
    int failures = 0;
    for (bool succeeded = false; !succeeded; failures++) {
        nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = 1 + (size_t)failures * 48});
        const nm_result *result = run(ctx, plan);
        succeeded = result != NULL;
        nm_release(result);
        ck_assert_int_eq(nm_ctx_error(ctx)->code, succeeded ? NM_OK : NM_MEMORY_LIMIT);
        ck_assert_uint_eq(nm_budget_used(nm_ctx_budget(ctx)), 0);
        nm_ctx_destroy(ctx);
    }
    ck_assert_int_gt(failures, 100);
}
