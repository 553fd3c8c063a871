#include "core/base/parallel.h"
#include "core/fields/field_node.h"
#include "core/fields/lane_ops.h"
#include "core/fields/program.h"

#include <string.h>

enum {
    CHUNK = 256, // a kilobyte to a register
    CACHE_LINE = 64,
    POLL_INTERVAL = 8, // instructions
    SMALL_WORK = 8192, // elements times instructions, below which waking a thread costs more than it saves
    LARGEST_GRAIN = 32 * CHUNK,
};

typedef struct execution {
    nm_ctx *ctx;
    const nm_program *program;
    const nm_lane_ops *ops;
    const nm_mask *mask;
    const nm_target *targets;
    int target_count;
    size_t stride;       // words from one register to the next
    uint32_t *constants; // registers that all threads share
} execution;

// One thread's registers, and the program's operands and sockets as pointers to them.
typedef struct frame {
    void **lanes;
    void *const **sockets;
} frame;

static uint32_t *align(void *address) {
    return (uint32_t *)((char *)address + -(uintptr_t)address % CACHE_LINE);
}

static void bind(const execution *run, const frame *memory, uint32_t *registers) {
    const nm_program *program = run->program;
    for (int i = 0; i < program->operand_count; i++) {
        int32_t operand = program->operands[i];
        memory->lanes[i] =
            operand < 0 ? run->constants + (size_t)~operand * run->stride : registers + (size_t)operand * run->stride;
    }
    void *const **socket = memory->sockets;
    for (int at = 0; at < program->instruction_count; at++) {
        const nm_instruction *call = &program->instructions[at];
        if (call->opcode != NM_OP_CALL)
            continue;
        const nm_function *function = &call->field->function;
        void **lanes = memory->lanes + call->first_operand;
        for (int i = 0; i < function->input_count + function->output_count; i++) {
            nm_type type = i < function->input_count ? call->field->inputs[i].type
                                                     : function->output_types[i - function->input_count];
            *socket++ = type ? lanes : NULL;
            lanes += nm_types[type].lanes;
        }
    }
}

static bool run_chunk(const execution *run, const frame *memory, nm_span span) {
    const nm_program *program = run->program;
    void *const **sockets = memory->sockets;
    NM_TRY(program->instruction_count > 0 || nm_poll(run->ctx));
    for (int at = 0; at < program->instruction_count; at++) {
        const nm_instruction *instruction = &program->instructions[at];
        void **lanes = memory->lanes + instruction->first_operand;
        if (at % POLL_INTERVAL == 0)
            NM_TRY(nm_poll(run->ctx));
        if (instruction->opcode == NM_OP_CALL) {
            const nm_function *function = &instruction->field->function;
            function->kernel(&(nm_batch){span.count, (const void *const *const *)sockets,
                                         sockets + function->input_count, instruction->uniform, instruction->wanted,
                                         function->settings, function->data, run->ctx});
            sockets += function->input_count + function->output_count;
        } else if (instruction->opcode == NM_OP_LOAD) {
            run->ops->load(lanes, instruction->field->source.type, instruction->array, span);
        } else {
            run->ops->load_indices(lanes[0], span);
        }
    }
    // Storing last is what lets a target be an array that the program loads.
    void **lanes = memory->lanes + program->first_result;
    for (int i = 0; i < run->target_count; i++) {
        nm_type type = run->targets[i].value->type;
        run->ops->store(run->targets[i].array, type, lanes, span);
        lanes += nm_types[type].lanes;
    }
    return true;
}

static void run_range(void *data, int begin, int end) {
    const execution *run = data;
    const nm_program *program = run->program;
    size_t pointer_count = (size_t)program->operand_count + (size_t)program->socket_count;
    size_t register_bytes = (size_t)program->register_count * run->stride * sizeof(uint32_t);
    NM_AUTO void **block = nm_alloc(run->ctx, 1, pointer_count * sizeof(void *) + CACHE_LINE + register_bytes);
    if (!block)
        return;
    uint32_t *registers = align(block + pointer_count);
    if (end - begin < CHUNK) // stale padding is harmless, but may be denormal and slow
        memset(registers, 0, register_bytes);
    frame memory = {block, (void *const **)(block + program->operand_count)};
    bind(run, &memory, registers);
    const int32_t *indices = run->mask->indices;
    for (int first = begin; first < end; first += CHUNK) {
        if (!run_chunk(run, &memory, (nm_span){indices ? indices + first : NULL, first, NM_MIN(CHUNK, end - first)}))
            return;
    }
    if (run->mask->count > LARGEST_GRAIN)
        nm_progress_within(run->ctx, 0.9f * (float)end / (float)run->mask->count);
}

static bool has_slow_call(const nm_program *program) {
    for (const nm_instruction *at = program->instructions; at < program->instructions + program->instruction_count;
         at++) {
        if (at->opcode == NM_OP_CALL && at->field->function.is_slow)
            return true;
    }
    return false;
}

// Elements are independent, so the grain changes no result.
static int grain_for(const nm_program *program, int count) {
    if (count > CHUNK / 2 && has_slow_call(program))
        return count < 8 * CHUNK ? CHUNK / 2 : CHUNK;
    if ((int64_t)count * program->instruction_count < SMALL_WORK)
        return count;
    return NM_CLAMP(nm_range_count(count, 8 * CHUNK) * CHUNK, 2 * CHUNK, LARGEST_GRAIN);
}

bool nm_program_run(nm_ctx *ctx, const nm_program *program, const nm_mask *mask, const nm_target *targets, int count) {
    size_t padded = (size_t)nm_range_count(NM_MIN(mask->count, CHUNK), NM_MAX_WIDTH) * NM_MAX_WIDTH;
    // One line more keeps every fourth register from competing for the same cache sets.
    size_t stride = padded == CHUNK ? CHUNK + CACHE_LINE / sizeof(uint32_t) : padded;
    NM_AUTO void *block = nm_alloc(ctx, 1, (size_t)program->constant_count * stride * sizeof(uint32_t) + CACHE_LINE);
    NM_TRY(block);
    execution run = {ctx, program, nm_lane_ops_current(), mask, targets, count, stride, align(block)};
    for (int constant = 0; constant < program->constant_count; constant++) {
        uint32_t *lane = run.constants + (size_t)constant * stride;
        uint32_t bits = program->constants[constant];
        for (size_t i = 0; i < padded; i += NM_MAX_WIDTH) {
            for (size_t j = 0; j < NM_MAX_WIDTH; j++)
                lane[i + j] = bits;
        }
    }
    return nm_parallel_for(ctx, mask->count, grain_for(program, mask->count), run_range, &run);
}
