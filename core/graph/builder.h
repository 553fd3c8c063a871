// The back half of the compiler: appends steps to a plan, and folds those whose operands are all constant.
#pragma once

#include "core/base/map.h"
#include "core/graph/plan.h"

typedef struct nm_builder {
    nm_ctx *ctx;
    nm_plan *plan;
    int operand_count;
    bool *slot_may_be_field;
    nm_map adapters; // conversions that exist already, by operand and type
    int32_t nothing; // the operand of a socket that is unavailable or not chosen
} nm_builder;

// The first slots are the main group's inputs.
NM_CHECKED bool nm_builder_begin(nm_builder *builder, nm_ctx *ctx, const nm_graph *graph);
// Counts readers, once the plan has its results.
NM_CHECKED bool nm_builder_finish(nm_builder *builder);
void nm_builder_release(nm_builder *builder);

nm_type nm_operand_type(const nm_builder *builder, int32_t operand);

// Takes the value.
NM_CHECKED bool nm_build_constant(nm_builder *builder, int32_t *out, nm_value value);
// A step with one output, such as a conversion. `step` needs only its kind, place and operand count.
NM_CHECKED bool nm_build_step(nm_builder *builder, int32_t *out, nm_type type, nm_step step, const int32_t *operands);
// The types must convert.
NM_CHECKED bool nm_build_conversion(nm_builder *builder, int32_t *operand, nm_type type, nm_place place);
// Guards a socket for single values, where the operand could be a field.
NM_CHECKED bool nm_build_single(nm_builder *builder, int32_t *operand, nm_place place, const char *socket);

// Whether the node computes with a kernel, and so takes fields on every input.
bool nm_node_has_kernel(const nm_node *node);
// An operand for each of the node's inputs; gives one for each of its outputs.
NM_CHECKED bool nm_build_node(nm_builder *builder, int32_t *outputs, const nm_node *node, const int32_t *operands);
// What a node with lazy inputs will choose, if the others are constant; else NM_CHOOSE_ALL.
NM_CHECKED bool nm_build_choice(nm_builder *builder, int *choice, const nm_node *node, const int32_t *operands);
