// A long loop over plain numbers runs on a tape. A Warning in its body keeps it on the machine, which is the reference.
#include "core/fields/list.h"
#include "tests/c/documents.h"

#include <stdio.h>
#include <string.h>

enum { ITERATIONS = 1000 };

#define NODE(id) "{'node': '" id "'}"
#define SOCKET(id, name) "{'node': '" id "', 'socket': '" name "'}"

// `out` lists the main group's outputs, which come from the node `loop`.
static const nm_result *run_body(const char *loop, const char *body, const char *out, bool warns) {
    char text[4096];
    (void)snprintf(text, sizeof text,
                   "{'main': 'Main', 'groups': {'Body': {%s}, 'Main': {'nodes': {'loop': {'group': 'Body', %s}},"
                   " 'inputs': [{'name': 'K', 'type': 'int', 'default': 7}], 'outputs': [%s]}}}",
                   body, loop, out);
    json_t *json = parse(text);
    json_t *nodes = json_object_get(json_object_get(json_object_get(json, "groups"), "Body"), "nodes");
    if (warns)
        json_object_set_new(nodes, "quiet", parse("{'type': 'Warning', 'inputs': [false]}"));
    NM_AUTO const nm_plan *plan = compile(json);
    const nm_result *result = run(test_ctx, plan);
    ASSERT_OK(result);
    return result;
}

static void assert_same_single(const nm_value *a, const nm_value *b) {
    ck_assert_int_eq(a->type, b->type);
    ck_assert_mem_eq(a->as.lanes, b->as.lanes, nm_types[a->type].lanes * sizeof(uint32_t));
}

// Gives the result of the tape.
static const nm_result *compare(const char *loop, const char *body, const char *outputs) {
    const nm_result *taped = run_body(loop, body, outputs, false);
    NM_AUTO const nm_result *stepped = run_body(loop, body, outputs, true);
    for (int i = 0; i < taped->output_count; i++) {
        const nm_value *a = &taped->outputs[i];
        const nm_value *b = &stepped->outputs[i];
        if (!a->is_list) {
            assert_same_single(a, b);
            continue;
        }
        ck_assert_int_eq(nm_list_count(a->as.list), nm_list_count(b->as.list));
        for (int at = 0; at < nm_list_count(a->as.list); at++) {
            const nm_value members[] = {nm_list_get(a->as.list, at), nm_list_get(b->as.list, at)};
            assert_same_single(&members[0], &members[1]);
        }
    }
    return taped;
}

#define OUTPUT(name, type) "{'name': '" name "', 'type': '" type "', 'value': " SOCKET("loop", name) "}"

// A and B swap places, V goes through regroupings and a conversion, and Last is not fed back.
#define SWAPPING(control)                                                                                              \
    "'inputs': [{'name': 'A', 'type': 'int', 'default': 1}, {'name': 'B', 'type': 'int'},"                             \
    "           {'name': 'V', 'type': 'vector'}, {'name': 'K', 'type': 'int'}],"                                       \
    "'nodes': {'i': {'type': 'Iteration'}, " control                                                                   \
    "  'sum': {'type': 'IntegerMath', 'inputs': [{'input': 'A'}, {'input': 'K'}]},"                                    \
    "  'early': {'type': 'Compare', 'operation': 'LESS_THAN', 'inputs': [{'node': 'i'}, 300]},"                        \
    "  'late': {'type': 'BooleanMath', 'operation': 'NOT', 'inputs': [{'node': 'early'}]},"                            \
    "  'xyz': {'type': 'SeparateXYZ', 'inputs': [{'input': 'V'}]},"                                                    \
    "  'zxy': {'type': 'CombineXYZ', 'inputs': [{'node': 'sum'}, {'node': 'xyz'}, {'node': 'xyz', 'socket': 1}]},"     \
    "  'pick': {'type': 'Switch', 'input_type': 'VECTOR', 'inputs': [{'node': 'early'}, 2, {'node': 'zxy'}]}},"        \
    "'outputs': [{'name': 'A', 'type': 'int', 'value': {'input': 'B'}},"                                               \
    "            {'name': 'B', 'type': 'int', 'value': {'node': 'sum'}},"                                              \
    "            {'name': 'V', 'type': 'vector', 'value': {'node': 'pick'}},"                                          \
    "            {'name': 'Last', 'type': 'int', 'value': {'node': 'i'}}]"

NM_TEST(a_tape_carries_and_ends_as_the_machine_does) {
    const char *loop = "'type': 'Loop', 'inputs': {'Iterations': 1000, 'K': {'input': 'K'}}";
    const char *outputs = OUTPUT("Last", "int") "," OUTPUT("A", "int") "," OUTPUT("B", "int") "," OUTPUT("V", "vector");
    NM_AUTO const nm_result *whole = compare(loop, SWAPPING(""), outputs);
    NM_AUTO const nm_result *entered =
        compare(loop, SWAPPING("'end': {'type': 'LoopEntry', 'inputs': [" NODE("early") "]},"), outputs);
    NM_AUTO const nm_result *broken =
        compare(loop, SWAPPING("'end': {'type': 'LoopBreak', 'inputs': [" NODE("late") "]},"), outputs);
    ck_assert_int_eq(whole->outputs[0].as.i, ITERATIONS - 1);
    ck_assert_int_eq(whole->outputs[1].as.i, 1 + 7 * ITERATIONS / 2);
    ck_assert_int_eq(entered->outputs[0].as.i, 299);
    ck_assert_int_eq(broken->outputs[0].as.i, 300);
}

NM_TEST(a_tape_iterates_and_generates_as_the_machine_does) {
    char loop[2200] = "'type': 'ListLoop', 'inputs': {'X': [0";
    for (int i = 1; i < 500; i++)
        (void)snprintf(loop + strlen(loop), sizeof loop - strlen(loop), ",%d%s", i * 37 % 101, i == 499 ? "]}" : "");
    NM_AUTO const nm_result *result = compare(
        loop,
        "'inputs': [{'name': 'X', 'type': 'float', 'iterator': true}, {'name': 'Most', 'type': 'float', 'output': "
        "true}],"
        "'nodes': {'more': {'type': 'Compare', 'inputs': [{'input': 'X'}, {'input': 'Most'}]},"
        "          'big': {'type': 'Compare', 'inputs': [{'input': 'X'}, 99.5]},"
        "          'keep': {'type': 'Reassign', 'parameter': 'Most', 'inputs': [{'input': 'X'}, {'node': 'more'}]}},"
        "'outputs': [{'name': 'Big', 'type': 'float', 'value': {'input': 'X'}, 'condition': {'node': 'big'}}]",
        OUTPUT("Most", "float") "," OUTPUT("Big", "float[]"));
    ck_assert_float_eq(result->outputs[0].as.f, 100);
    ck_assert_int_eq(nm_list_count(result->outputs[1].as.list), 5);
}
