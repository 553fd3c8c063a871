// Fields compiled for one scope: register bytecode that runs over chunks of elements. A register holds one lane of one
// chunk, and is reused once its value is dead, so that a long program still works inside the first-level cache.
#pragma once

#include "core/fields/evaluate.h"

typedef enum nm_opcode { NM_OP_LOAD, NM_OP_INDEX, NM_OP_CALL } nm_opcode;

// An instruction's registers are operands[first_operand] on: those it reads, then those it writes.
typedef struct nm_instruction {
    nm_opcode opcode;
    int first_operand;
    int read_count;
    int write_count;
    const nm_field *field;
    const void *array; // a load's, owned
    uint64_t uniform;  // a call's, as in nm_batch
    uint64_t wanted;
} nm_instruction;

// A counted object. Operands are register numbers, or ~n for constant n.
typedef struct nm_program {
    nm_instruction *instructions;
    int instruction_count;
    int32_t *operands; // ends with the lanes of each value that was asked for, in order
    int operand_count;
    int first_result;
    uint32_t *constants;
    int constant_count;
    int register_count;
    int socket_count; // of all calls together
} nm_program;

// Reads the fields' sources, so this is where most of their cost lies.
NM_CHECKED nm_program *nm_program_compile(nm_ctx *ctx, const nm_scope *scope, const nm_target *targets, int count);

NM_CHECKED bool nm_program_run(nm_ctx *ctx, const nm_program *program, const nm_mask *mask, const nm_target *targets,
                               int count);

// A source's column for the scope: never empty, unless it stands for the index.
NM_CHECKED bool nm_source_read(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope);
