#include "core/eval/prefetch.h"

#include "core/base/slabs.h"

enum {
    LINE_BYTES = 64,
    ENTRY_LINES = 4,   // of a node's code
    FIELD_LINES = 5,   // a field with two operands
    MOST_STEPS = 1024, // more would push the first out of the cache again
};

static inline void prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile(""); // GCC drops calls to a function that only prefetches
}

static void prefetch_array(const void *array, int count, size_t size) {
    for (size_t at = 0; at < (size_t)count * size; at += LINE_BYTES)
        prefetch((const char *)array + at);
}

// The first, which is empty, for an operand that is no constant.
static const nm_value *constant_of(const nm_body *body, const nm_step *step, int position) {
    int32_t operand = body->operands[step->first_operand + position];
    return &body->constants[operand < 0 ? ~operand : 0];
}

static void prefetch_step(const nm_body *body, const nm_step *step) {
    if (step->node) { // it may span two lines
        prefetch(&step->node->type);
        prefetch(&step->node->outputs);
    }
    prefetch(step->output_types);
    prefetch((const void *)step->kernel);
    for (int i = 0; i < step->operand_count; i++) {
        prefetch(constant_of(body, step, i));
        prefetch(&constant_of(body, step, i)->as);
    }
}

// Taking a reference writes to what lies before a block.
static void prefetch_referent(const nm_value *value) {
    if (value->field)
        prefetch_array((const char *)value->field - 1, FIELD_LINES, LINE_BYTES);
    else if ((value->is_list || nm_type_is_counted(value->type)) && value->as.block)
        prefetch_array((const char *)value->as.block - 1, 2, LINE_BYTES);
}

static void prefetch_node(const nm_node *node) {
    prefetch(node->settings);
    prefetch(node->settings ? &node->settings->as : NULL);
    prefetch(&node->type->settings);
    prefetch(&node->type->run);
}

// A pass for each level of pointers, so that none waits for what it has just asked for.
static void prefetch_body(const nm_body *body) {
    prefetch_array(body->steps, body->step_count, sizeof *body->steps);
    prefetch_array(body->slot_steps, body->slot_count, sizeof *body->slot_steps);
    prefetch_array(body->slot_readers, body->slot_count, sizeof *body->slot_readers);
    const nm_step *end = body->steps + body->step_count;
    for (const nm_step *step = body->steps; step < end; step++)
        prefetch_step(body, step);
    for (const nm_step *step = body->steps; step < end; step++) {
        if (step->node && step->node->type)
            prefetch_node(step->node);
        for (int i = 0; i < step->operand_count; i++)
            prefetch_referent(constant_of(body, step, i));
    }
    for (const nm_step *step = body->steps; step < end; step++) {
        if (step->kind == NM_STEP_NODE && step->node && step->node->type)
            prefetch_array((const void *)step->node->type->run, ENTRY_LINES, LINE_BYTES);
    }
}

void nm_plan_prefetch(const nm_plan *plan) {
    int room = MOST_STEPS;
    nm_slabs_prefetch();
    prefetch_array(nm_types, NM_MATRIX + 1, sizeof *nm_types);
    for (int i = 0; i < NM_MIN(plan->group->input_count, MOST_STEPS); i++) {
        prefetch(&plan->group->inputs[i].socket.type);
        prefetch(&plan->group->inputs[i].initial);
    }
    for (int i = 0; i < plan->body_count && (room -= plan->bodies[i].step_count) >= 0; i++)
        prefetch_body(&plan->bodies[i]);
}
