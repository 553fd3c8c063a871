#include "core/eval/prefetch.h"

enum {
    LINE_BYTES = 64,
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

static void prefetch_step(const nm_body *body, const nm_step *step) {
    prefetch(step->node);
    prefetch(step->output_types);
    prefetch((const void *)step->kernel);
    for (int i = 0; i < step->operand_count; i++) {
        int32_t operand = body->operands[step->first_operand + i];
        prefetch(&body->constants[operand < 0 ? ~operand : 0]);
    }
}

// A pass for each level of pointers, so that none waits for what it has just asked for.
static void prefetch_body(const nm_body *body) {
    prefetch_array(body->steps, body->step_count, sizeof *body->steps);
    prefetch_array(body->slot_steps, body->slot_count, sizeof *body->slot_steps);
    for (int i = 0; i < body->step_count; i++)
        prefetch_step(body, &body->steps[i]);
    for (int i = 0; i < body->step_count; i++) {
        const nm_node *node = body->steps[i].node;
        if (node && node->type) {
            prefetch(node->settings);
            prefetch(&node->type->run);
        }
    }
}

void nm_plan_prefetch(const nm_plan *plan) {
    int room = MOST_STEPS;
    for (int i = 0; i < plan->body_count && (room -= plan->bodies[i].step_count) >= 0; i++)
        prefetch_body(&plan->bodies[i]);
}
