// Compiles in two passes: emit instructions over variables that are written once, then fit those into registers.
#include "core/base/map.h"
#include "core/fields/likeness.h"
#include "core/fields/program.h"

// A field that has been emitted.
typedef struct emitted {
    const nm_field *field;
    int first_lane;  // in `lanes`, where its outputs follow each other
    int instruction; // or -1
} emitted;

typedef struct pending {
    const nm_field *field;
    int next_input;
} pending;

typedef struct compiler {
    nm_ctx *ctx;
    const nm_scope *scope;
    nm_program *program;
    nm_map known; // by address, which is even, and by likeness, which is odd
    nm_map constants;
    emitted *fields;
    int field_count;
    int32_t *lanes; // variables, or ~n for constant n
    int lane_count;
    int variable_count;
    pending *stack;
} compiler;

static void compiler_release(compiler *c) {
    nm_map_release(&c->known);
    nm_map_release(&c->constants);
    nm_release(c->fields);
    nm_release(c->lanes);
    nm_release(c->stack);
}

static void destroy(void *block) {
    nm_program *program = block;
    for (int i = 0; i < program->instruction_count; i++)
        nm_release(program->instructions[i].array);
    nm_release(program->instructions);
    nm_release(program->operands);
    nm_release(program->constants);
}

static int find(const compiler *c, const nm_field *field) {
    return nm_map_get(&c->known, (uintptr_t)field);
}

static bool known_equal(const compiler *c, const nm_field *a, const nm_field *b) {
    return a == b || (find(c, a) >= 0 && find(c, a) == find(c, b));
}

// A function's inputs have been emitted, so one step settles it. A source's arguments have not: those are followed for
// a bounded number of steps, after which the two count as different.
static bool are_twins(const compiler *c, const nm_field *a, const nm_field *b) {
    enum { MOST_PAIRS = 128 };
    const nm_field *pairs[MOST_PAIRS][2];
    int pair_count = 1;
    pairs[0][0] = a, pairs[0][1] = b;
    for (int at = 0; at < pair_count; at++) {
        NM_TRY(nm_same_operation(pairs[at][0], pairs[at][1]));
        int count;
        const nm_value *of_a = nm_field_operands(pairs[at][0], &count), *of_b = nm_field_operands(pairs[at][1], &count);
        for (int i = 0; i < count; i++) {
            if (known_equal(c, of_a[i].field, of_b[i].field))
                continue;
            NM_TRY(pair_count < MOST_PAIRS);
            pairs[pair_count][0] = of_a[i].field;
            pairs[pair_count++][1] = of_b[i].field;
        }
    }
    return true;
}

static bool push_lane(compiler *c, int32_t lane) {
    NM_TRY(NM_RESERVE(c->ctx, c->lanes, c->lane_count + 1));
    c->lanes[c->lane_count++] = lane;
    return true;
}

static bool push_operand(compiler *c, int32_t operand) {
    NM_TRY(NM_RESERVE(c->ctx, c->program->operands, c->program->operand_count + 1));
    c->program->operands[c->program->operand_count++] = operand;
    return true;
}

typedef bool lane_sink(compiler *c, int32_t lane);

static bool push_constant(compiler *c, lane_sink *sink, uint32_t bits) {
    nm_program *program = c->program;
    int index = nm_map_get(&c->constants, bits);
    if (index < 0) {
        index = program->constant_count;
        NM_TRY(NM_RESERVE(c->ctx, program->constants, index + 1) && nm_map_put(c->ctx, &c->constants, bits, index));
        program->constants[program->constant_count++] = bits;
    }
    return sink(c, ~index);
}

// Hands a value's lanes to `sink`, and notes that its instruction must write them. Its field is emitted already.
static bool push_value(compiler *c, lane_sink *sink, const nm_value *value) {
    int width = nm_types[value->type].lanes;
    if (!value->field) {
        for (int lane = 0; lane < width; lane++)
            NM_TRY(push_constant(c, sink, value->as.lanes[lane]));
        return true;
    }
    const emitted *producer = &c->fields[find(c, value->field)];
    int first = producer->first_lane;
    for (int output = 0; output < value->output; output++)
        first += nm_types[value->field->function.output_types[output]].lanes;
    if (producer->instruction >= 0)
        c->program->instructions[producer->instruction].wanted |= (uint64_t)1 << value->output;
    for (int lane = 0; lane < width; lane++)
        NM_TRY(sink(c, c->lanes[first + lane]));
    return true;
}

// Ends an instruction whose reads have been pushed. Its writes become the current field's lanes.
static bool push_instruction(compiler *c, nm_instruction instruction) {
    nm_program *program = c->program;
    instruction.read_count = program->operand_count - instruction.first_operand;
    for (int i = 0; i < instruction.write_count; i++, c->variable_count++)
        NM_TRY(push_operand(c, c->variable_count) && push_lane(c, c->variable_count));
    NM_TRY(NM_RESERVE(c->ctx, program->instructions, program->instruction_count + 1));
    nm_retain(instruction.array);
    program->instructions[program->instruction_count++] = instruction;
    return true;
}

bool nm_source_read(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    if (source->read && (scope->component || source->standalone) && scope->size > 0)
        NM_TRY(nm_poll(ctx) && source->read(ctx, out, source, scope));
    return out->data || source->index_by_default || nm_column_single(ctx, out, source->type, NULL);
}

static bool emit_source(compiler *c, const nm_field *field) {
    nm_type type = field->source.type;
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_source_read(c->ctx, &column, &field->source, c->scope));
    if (column.data && column.step == 0) {
        nm_value single = nm_value_from_element(type, column.data);
        return push_value(c, push_lane, &single);
    }
    return push_instruction(c, (nm_instruction){.opcode = column.data ? NM_OP_LOAD : NM_OP_INDEX,
                                                .first_operand = c->program->operand_count,
                                                .write_count = nm_types[type].lanes,
                                                .field = field,
                                                .array = column.data});
}

static bool emit_function(compiler *c, const nm_field *field) {
    const nm_function *function = &field->function;
    nm_program *program = c->program;
    nm_instruction call = {.opcode = NM_OP_CALL, .first_operand = program->operand_count, .field = field};
    for (int socket = 0; socket < function->input_count; socket++) {
        int first = program->operand_count;
        NM_TRY(push_value(c, function->kernel ? push_operand : push_lane, &field->inputs[socket]));
        bool uniform = socket < 64;
        for (int i = first; i < program->operand_count; i++)
            uniform &= program->operands[i] < 0;
        if (uniform)
            call.uniform |= (uint64_t)1 << socket;
    }
    if (!function->kernel)
        return true;
    for (int socket = 0; socket < function->output_count; socket++)
        call.write_count += nm_types[function->output_types[socket]].lanes;
    program->socket_count += function->input_count + function->output_count;
    return push_instruction(c, call);
}

static bool emit(compiler *c, const nm_field *field) {
    uint64_t key = (uint64_t)field->likeness << 1 | 1;
    int twin = nm_map_get(&c->known, key);
    if (twin >= 0 && are_twins(c, c->fields[twin].field, field))
        return nm_map_put(c->ctx, &c->known, (uintptr_t)field, twin) && nm_poll_at(c->ctx, (int64_t)c->known.count);
    NM_TRY(nm_map_put(c->ctx, &c->known, key, c->field_count));
    emitted entry = {field, c->lane_count, c->program->instruction_count};
    NM_TRY(field->is_source ? emit_source(c, field) : emit_function(c, field));
    if (entry.instruction == c->program->instruction_count)
        entry.instruction = -1;
    NM_TRY(NM_RESERVE(c->ctx, c->fields, c->field_count + 1) &&
           nm_map_put(c->ctx, &c->known, (uintptr_t)field, c->field_count));
    c->fields[c->field_count++] = entry;
    return nm_poll_at(c->ctx, c->field_count);
}

// Depth first with a stack of its own: a loop can build a field that is a million operations deep.
static bool emit_with_inputs(compiler *c, const nm_field *root) {
    int depth = 0;
    for (const nm_field *next = root; next || depth > 0;) {
        if (next && find(c, next) < 0) {
            NM_TRY(NM_RESERVE(c->ctx, c->stack, depth + 1));
            c->stack[depth++] = (pending){next, 0};
        }
        next = NULL;
        if (depth == 0)
            break;
        pending *top = &c->stack[depth - 1];
        if (!top->field->is_source && top->next_input < top->field->function.input_count)
            next = top->field->inputs[top->next_input++].field;
        else
            NM_TRY(emit(c, c->stack[--depth].field));
    }
    return true;
}

// Linear scan. An instruction's writes get their registers before its reads give theirs up, so they never alias.
static bool assign_registers(nm_ctx *ctx, nm_program *program, int variable_count) {
    NM_AUTO int32_t *tables = NM_NEW(ctx, int32_t, 3 * (int64_t)variable_count);
    NM_TRY(tables);
    int32_t *last_use = tables;
    int32_t *registers = last_use + variable_count;
    int32_t *spare = registers + variable_count;
    int spare_count = 0;
    int32_t *operands = program->operands;
    for (int i = 0; i < program->operand_count; i++) {
        if (operands[i] >= 0)
            last_use[operands[i]] = i;
    }
    for (int at = 0; at < program->instruction_count; at++) {
        const nm_instruction *instruction = &program->instructions[at];
        int first_write = instruction->first_operand + instruction->read_count;
        int end = first_write + instruction->write_count;
        for (int i = first_write; i < end; i++)
            registers[operands[i]] = spare_count ? spare[--spare_count] : program->register_count++;
        for (int i = instruction->first_operand; i < end; i++) {
            if (operands[i] >= 0 && last_use[operands[i]] == i)
                spare[spare_count++] = registers[operands[i]];
        }
    }
    for (int i = 0; i < program->operand_count; i++) {
        if (operands[i] >= 0)
            operands[i] = registers[operands[i]];
    }
    return true;
}

nm_program *nm_program_compile(nm_ctx *ctx, const nm_scope *scope, const nm_target *targets, int count) {
    NM_AUTO nm_program *program = nm_alloc_object(ctx, sizeof *program, destroy);
    __attribute__((cleanup(compiler_release))) compiler c = {.ctx = ctx, .scope = scope, .program = program};
    // Room for a typical field, which then needs no regrowth.
    NM_TRY(program && NM_RESERVE(ctx, program->operands, 64) && NM_RESERVE(ctx, program->instructions, 12) &&
           NM_RESERVE(ctx, c.lanes, 64) && NM_RESERVE(ctx, c.fields, 16) && NM_RESERVE(ctx, c.stack, 16));
    for (int i = 0; i < count; i++)
        NM_TRY(emit_with_inputs(&c, targets[i].value->field));
    program->first_result = program->operand_count;
    for (int i = 0; i < count; i++)
        NM_TRY(push_value(&c, push_operand, targets[i].value));
    NM_TRY(assign_registers(ctx, program, c.variable_count));
    return NM_TAKE(program);
}
