// Where the steps of loops end up, and when they run.
#include "tests/c/documents.h"

#include <stdio.h>

#define FLOAT_ITEM "'repeat_items': [{'name': 'V', 'socket_type': 'FLOAT'}]"
// The zone from `in` to `out`, which runs N times and feeds back the node `next`.
#define ZONE                                                                                                           \
    "'in': {'type': 'RepeatInput', 'paired_output': 'out', 'inputs': [{'input': 'N'}]},"                               \
    "'out': {'type': 'RepeatOutput', " FLOAT_ITEM ", 'inputs': [{'node': 'next'}]},"
#define CARRIED "{'node': 'in', 'socket': 'V'}"
// Its vertex count fails to be computed, for want of memory.
#define BOMB                                                                                                           \
    "'grid': {'type': 'MeshGrid', 'inputs': [1, 1, 40000, 40000]},"                                                    \
    "'bomb': {'type': 'AttributeDomainSize', 'inputs': [{'node': 'grid'}]},"

static int count_nodes(const nm_body *body) {
    int count = 0;
    for (int i = 0; i < body->step_count; i++)
        count += body->steps[i].kind == NM_STEP_KERNEL || body->steps[i].kind == NM_STEP_NODE;
    return count;
}

static const nm_result *run_with(nm_ctx *ctx, const nm_plan *plan, int n, bool on) {
    const nm_value inputs[] = {NM_VALUE(NM_INT, i, n), NM_VALUE(NM_BOOL, i, on)};
    ASSERT_OK(plan);
    return nm_run(ctx, plan, &(nm_run_options){.inputs = inputs, .frame = 1, .fps = 24});
}

NM_TEST(invariant_work_leaves_its_loop) {
    NM_AUTO const nm_plan *plan =
        compile(document("float", ZONE "'grid': {'type': 'MeshGrid', 'inputs': [1, 1, {'input': 'N'}, 2]},"
                                       "'size': {'type': 'AttributeDomainSize', 'inputs': [{'node': 'grid'}]},"
                                       "'next': {'type': 'Math', 'inputs': [" CARRIED ", {'node': 'size'}]}"));
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ck_assert_float_eq(result->outputs[0].as.f, 18);
    ck_assert_int_eq(count_nodes(&plan->bodies[0]), 2);
    ck_assert_int_eq(count_nodes(&plan->bodies[1]), 1);
}

NM_TEST(lifted_work_runs_only_if_an_iteration_needs_it) {
    NM_AUTO const nm_plan *plan =
        compile(document("float", ZONE BOMB
                         "'late': {'type': 'Compare', 'inputs': [{'node': 'in'}, 4.5]},"
                         "'next': {'type': 'Switch', 'inputs': [{'node': 'late'}, {'node': 'in'}, {'node': 'bomb'}]}"));
    nm_ctx *ctx = nm_ctx_create(&(nm_ctx_options){.memory_bytes = 1 << 20});
    NM_AUTO const nm_result *none = run_with(ctx, plan, 0, false);
    NM_AUTO const nm_result *five = run_with(ctx, plan, 5, false);
    ck_assert_float_eq(none->outputs[0].as.f, 0);
    ck_assert_float_eq(five->outputs[0].as.f, 4);
    ck_assert_ptr_null(run_with(ctx, plan, 6, false));
    ck_assert_str_eq(nm_ctx_error(ctx)->node, "grid");
    nm_ctx_destroy(ctx);
}

NM_TEST(an_item_that_nobody_reads_is_not_computed) {
    NM_AUTO const nm_plan *plan = compile(document(
        "float", "'in': {'type': 'RepeatInput', 'paired_output': 'out', 'inputs': [{'input': 'N'}]},"
                 "'odd': {'type': 'NotBuilt'}," BOMB
                 "'out': {'type': 'RepeatOutput', 'repeat_items': [{'name': 'V'}, {'name': 'A'}, {'name': 'B'}],"
                 "        'inputs': [{'node': 'in'}, {'node': 'odd'}, {'node': 'bomb'}]}"));
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ck_assert_float_eq(result->outputs[0].as.f, 2);
    ck_assert_int_eq(plan->bodies[1].channel_count, 1);
    assert_refused(document("float", ZONE "'next': {'type': 'NotBuilt'}"), NM_UNKNOWN_NODE, "next", "NotBuilt");
}

static void add_node(json_t *nodes, const char *prefix, int number, json_t *node) {
    char id[32];
    (void)snprintf(id, sizeof id, "%s%d", prefix, number);
    ASSERT_OK(json_object_set_new(nodes, id, node) == 0);
}

static json_t *link_to(const char *prefix, int number, int socket) {
    return json_pack("{so si}", "node", json_sprintf("%s%d", prefix, number), "socket", socket);
}

// Each adds the result of the one before to 1, as a value that it captures.
NM_TEST(a_long_chain_of_loops_needs_no_deep_stack) {
    enum { LOOPS = 20000 };
    json_t *json = document("float", "'out': {'type': 'Reroute', 'inputs': [{'node': 'loop0'}]}");
    json_object_set_new(
        json_object_get(json, "groups"), "Add",
        parse("{'inputs': [{'name': 'V', 'type': 'float', 'default': 1}, {'name': 'K', 'type': 'float'}],"
              " 'nodes': {'add': {'type': 'Math', 'inputs': [{'input': 'V'}, {'input': 'K'}]}},"
              " 'outputs': [{'name': 'V', 'type': 'float', 'value': {'node': 'add'}}]}"));
    for (int i = 0; i < LOOPS; i++)
        add_node(main_nodes(json), "loop", i,
                 json_pack("{ss ss s{so*}}", "type", "Loop", "group", "Add", "inputs", "K",
                           i + 1 < LOOPS ? link_to("loop", i + 1, 0) : NULL));
    NM_AUTO const nm_plan *plan = compile(json);
    NM_AUTO const nm_result *result = run(test_ctx, plan);
    ck_assert_float_eq(result->outputs[0].as.f, LOOPS);
}

// Zone i starts from the value of zone i - 1 and feeds it back, or else just reads the result of zone i + 1.
static json_t *zones(int count, bool nested) {
    json_t *json = document("float", "'out': {'type': 'Reroute', 'inputs': [{'node': 'end0'}]}");
    for (int i = 0; i < count; i++) {
        add_node(main_nodes(json), "begin", i,
                 json_pack("{ss so s{so*}}", "type", "RepeatInput", "paired_output", json_sprintf("end%d", i), "inputs",
                           "V", nested && i > 0 ? link_to("begin", i - 1, 1) : NULL));
        add_node(main_nodes(json), "end", i,
                 json_pack("{ss s[{ss}] s[o]}", "type", "RepeatOutput", "repeat_items", "name", "V", "inputs",
                           i + 1 < count ? link_to("end", i + 1, 0) : json_real(7)));
    }
    return json;
}

NM_TEST(zones_nest_and_chain_up_to_their_limits) {
    NM_AUTO const nm_plan *nested = compile(zones(60, true));
    NM_AUTO const nm_plan *chained = compile(zones(500, false));
    NM_AUTO const nm_result *inmost = run(test_ctx, nested);
    NM_AUTO const nm_result *first = run(test_ctx, chained);
    ck_assert_float_eq(inmost->outputs[0].as.f, 7);
    ck_assert_float_eq(first->outputs[0].as.f, 7);
    assert_refused(zones(61, true), NM_LIMIT_EXCEEDED, "end60", "limit is 60");
    assert_refused(zones(501, false), NM_LIMIT_EXCEEDED, "end500", "limit is 500");
    assert_refused(zones(1025, false), NM_LIMIT_EXCEEDED, NULL, "limit is 1024");
}

NM_TEST(zones_that_overlap_are_refused) {
    assert_refused(document("float",
                            ZONE "'in2': {'type': 'RepeatInput', 'paired_output': 'out2'},"
                                 "'out2': {'type': 'RepeatOutput', " FLOAT_ITEM ", 'inputs': [{'node': 'next'}]},"
                                 "'next': {'type': 'Math', 'inputs': [{'node': 'in'}, {'node': 'in2'}]}"),
                   NM_MISPLACED_NODE, NULL, "overlap");
}
