// The fuzzer of batches and of the small parsers. An input's first line names the one that gets the rest.
#include "proto/base64.h"
#include "proto/number_text.h"
#include "proto/text/cell_numbers.h"
#include "proto/text/words.h"
#include "server/batch/paths.h"
#include "server/batch/rows.h"
#include "server/http/tokens.h"
#include "tests/fuzz/fuzzers.h"
#include "tests/fuzz/results.h"

#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static const nm_compiled *graph_of_many_inputs(void) {
    static const nm_compiled *compiled;
    if (!compiled)
        compiled = compile_quoted(
            "{'groups': {'Main': {'inputs': [{'name': 'Size', 'type': 'float', 'min': -9, 'max': 1e6},"
            " {'name': 'Count', 'type': 'int'}, {'name': 'On', 'type': 'bool'}, {'name': 'Label', 'type': 'string'},"
            " {'name': 'Offset', 'type': 'vector'}, {'name': 'Tint', 'type': 'color'},"
            " {'name': 'Turn', 'type': 'rotation'}, {'name': 'Finish', 'type': 'menu'},"
            " {'name': 'Sizes', 'type': 'float[]'}, {'name': 'Labels', 'type': 'string[]'},"
            " {'name': 'Path', 'type': 'vector[]'}, {'name': 'Shape', 'type': 'geometry'},"
            " {'name': 'Paint', 'type': 'material'}, {'name': 'Größe m', 'type': 'float'}],"
            " 'nodes': {'pick': {'type': 'MenuSwitch', 'data_type': 'INT', 'inputs': [{'input': 'Finish'}],"
            " 'enum_items': [{'name': 'Gold'}, {'name': 'Old Oak'}, {'name': 'old_oak'}]}},"
            " 'outputs': [{'name': 'Out', 'type': 'int', 'value': {'node': 'pick'}}]}}}");
    return compiled;
}

// A row that was accepted must make a request that is, and a name that stays in its folder.
static void check_rows(const nm_row_builder *builder) {
    const char *at = builder->rows.text.bytes;
    NM_AUTO_MAP nm_map taken = {0};
    for (int row = 1; row <= builder->rows.count; row++) {
        char path[NM_PATH_BYTES];
        bool needs_number = false;
        REQUIRE(is_utf8(at) && nm_take_path(harness_ctx(), &taken, at, &needs_number), "a row's name is not UTF-8");
        nm_format_path(path, at, needs_number ? row : 0, "glb");
        const char *slash = strchr(path, '/');
        REQUIRE(is_utf8(path) && !strchr(slash ? slash + 1 : path, '/'), "a row has the path %s", path);
        at += strlen(at) + 1;
        json_auto_t *changes = json_loads(at, 0, NULL);
        const nm_request request = {.inputs = json_object_get(changes, "inputs")};
        REQUIRE(changes && nm_check_request(harness_ctx(), graph_of_many_inputs(), &request, NULL),
                "the row %s is accepted, but not its request: %s", at, nm_ctx_error(harness_ctx())->detail);
        at += strlen(at) + 1;
    }
}

static void read_table(const char *text, size_t size) {
    static const char *const encodings[] = {NULL, NULL, NULL, "windows-1252", "shift_jis"};
    static const char *const decimals[] = {NULL, NULL, "point", "comma"};
    AUTO_WORK *ctx = open_work();
    NM_AUTO_ROW_BUILDER builder = {ctx, graph_of_many_inputs()->plan};
    const nm_csv_source source = {text, size, encodings[size % NM_COUNT_OF(encodings)],
                                  decimals[size % NM_COUNT_OF(decimals)]};
    if (outcome(ctx, nm_read_table(&builder, &source)))
        check_rows(&builder);
}

static void read_rows_or_sweep(const char *text, size_t size) {
    AUTO_WORK *ctx = open_work();
    json_auto_t *json = nm_parse_json(ctx, text, size);
    NM_AUTO_ROW_BUILDER builder = {ctx, graph_of_many_inputs()->plan};
    if (outcome(ctx, json && (json_is_array(json) ? nm_read_row_array : nm_read_sweep)(&builder, json, NULL)))
        check_rows(&builder);
}

// As a URL or a command line gives it, to each input in turn.
static void read_value(const char *text, size_t size) {
    const nm_compiled *compiled = graph_of_many_inputs();
    const nm_group *group = compiled->plan->graph->main;
    for (int i = 0; strlen(text) == size && is_utf8(text) && i < group->input_count; i++) {
        AUTO_WORK *ctx = open_work();
        json_auto_t *inputs = json_pack("{ss}", group->inputs[i].name, text);
        outcome(ctx, nm_check_request(ctx, compiled, &(nm_request){.text_inputs = inputs}, NULL));
    }
}

static void fill_format(const char *text, size_t size) {
    static const char *const values[] = {
        "{'x': 1234.5678, 'n': -42, 's': 'añ漢😀'}", "{'x': 'nan', 'n': -2147483648, 's': ''}",
        "{'x': -3.4e38, 'n': 2147483647, 's': 'a\\'\\n'}", "{'x': 1e-45, 'n': 7, 's': '7'}"};
    static const nm_compiled *compiled;
    if (!compiled)
        compiled = compile_quoted(
            "{'groups': {'Main': {'inputs': [{'name': 'Format', 'type': 'string'}, {'name': 'x', 'type': 'float'},"
            " {'name': 'n', 'type': 'int'}, {'name': 's', 'type': 'string'}],"
            " 'nodes': {'fill': {'type': 'FormatString', 'format_items': [{'name': 'x', 'socket_type': 'FLOAT'},"
            " {'name': 'n', 'socket_type': 'INT'}, {'name': 's', 'socket_type': 'STRING'}],"
            " 'inputs': [{'input': 'Format'}, {'input': 'x'}, {'input': 'n'}, {'input': 's'}]},"
            " 'real': {'type': 'StringToValue', 'inputs': [{'input': 'Format'}]},"
            " 'whole': {'type': 'StringToValue', 'data_type': 'INT', 'inputs': [{'input': 'Format'}]}},"
            " 'outputs': [{'name': 'Text', 'type': 'string', 'value': {'node': 'fill'}},"
            " {'name': 'Real', 'type': 'float', 'value': {'node': 'real'}},"
            " {'name': 'Whole', 'type': 'int', 'value': {'node': 'whole'}}]}}}");
    json_t *inputs = quoted(values[size % NM_COUNT_OF(values)]);
    json_object_set_new(inputs, "Format", json_string(text));
    run_with_inputs(compiled, inputs, NM_FORMAT_JSON);
}

// The C library is the judge of whatever it reads as a whole.
static void read_number(const char *text, size_t size) {
    if (size == 0 || text[strspn(text, "0123456789+-.eE")] || strlen(text) != size)
        return;
    char *end = NULL;
    double expected = strtod(text, &end), word = 0, cell = 0;
    AUTO_WORK *ctx = open_work();
    bool is_word = outcome(ctx, nm_next_number(&(nm_words){ctx, text, 1}, &word));
    bool is_cell = outcome(ctx, nm_read_cell_number(ctx, &cell, text, NM_DECIMAL_POINT));
    if (*end || !isfinite((float)expected))
        return;
    REQUIRE(is_word && (float)word == (float)expected, "the word %s is read as %.17g", text, word);
    REQUIRE(!is_cell || cell == expected, "the cell %s is read as %.17g", text, cell);
    char written[NM_NUMBER_TEXT_ROOM];
    *nm_float_text(written, (float)expected) = '\0';
    REQUIRE(strtof(written, NULL) == (float)expected, "%s is written as %s", text, written);
}

static void decode_base64(const char *text, size_t size) {
    NM_AUTO uint8_t *ours = NM_NEW(harness_ctx(), uint8_t, (int64_t)size / 4 * 3);
    NM_AUTO uint8_t *theirs = NM_NEW(harness_ctx(), uint8_t, (int64_t)size);
    size_t our_size = 0, their_size = 0;
    bool is_valid = nm_base64_decode(ours, &our_size, text, size, " \r\n");
    // libsodium skips NUL with the other ignored characters, and takes bytes beyond ASCII for letters.
    for (size_t i = 0; i < size; i++) {
        if ((signed char)text[i] <= 0)
            return;
    }
    int fault = sodium_base642bin(theirs, size, text, size, " \r\n", &their_size, NULL, sodium_base64_VARIANT_ORIGINAL);
    REQUIRE(is_valid == !fault && (fault || (our_size == their_size && memcmp(ours, theirs, our_size) == 0)),
            "libsodium decodes this otherwise");
}

static void read_tokens(const char *text, size_t size) {
    int file = memfd_create("tokens", MFD_CLOEXEC);
    REQUIRE(write(file, text, size) == (ssize_t)size, "the tokens cannot be written");
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    AUTO_WORK *ctx = open_work();
    NM_AUTO nm_tokens *tokens = nm_read_tokens(ctx, path, 0);
    outcome(ctx, tokens);
    close(file);
}

static void run(nm_bytes input) {
    static const struct {
        const char *line;
        void (*read)(const char *text, size_t size);
    } parsers[] = {{"table\n", read_table},   {"rows\n", read_rows_or_sweep}, {"value\n", read_value},
                   {"format\n", fill_format}, {"number\n", read_number},      {"base64\n", decode_base64},
                   {"tokens\n", read_tokens}};
    NM_AUTO char *text = NM_NEW_ZEROED(harness_ctx(), char, (int64_t)input.size + 1);
    memcpy(text, input.data, input.size);
    for (int i = 0; i < NM_COUNT_OF(parsers); i++) {
        size_t length = strlen(parsers[i].line);
        if (strncmp(text, parsers[i].line, length) == 0)
            parsers[i].read(text + length, input.size - length);
    }
}

static bool mutate(sample *input) {
    const uint8_t *line_end = memchr(input->bytes, '\n', input->size);
    NM_TRY(line_end);
    size_t start = (size_t)(line_end + 1 - input->bytes);
    if (!ONE_IN(8) && mutate_json_between(input, start, input->size))
        return true;
    sample rest = {input->bytes + start, input->size - start, input->capacity - start};
    mutate_bytes(&rest);
    input->size = start + rest.size;
    return true;
}

const fuzzer text_fuzzer = {"text", run, mutate};
