// The back half of the compiler: a draft of a plan, in which all steps share one set of slots. Each loop and closure
// zone is a region. A step goes into the outermost region that has all of its operands, which is what lifts invariant
// work; one whose operands are all constant is folded.
//
// Once the context has failed these functions do nothing and give NM_NOTHING, so a run of them needs only one check.
#pragma once

#include "core/base/map.h"
#include "core/graph/plan.h"

typedef struct nm_shape {
    nm_type type;
    nm_forms forms;
} nm_shape;

typedef struct nm_draft_slot {
    nm_shape shape;
    int region;
    int step;    // or -1 for an input of the region
    int channel; // that an input is carried by, or -1
    bool live;
} nm_draft_slot;

typedef struct nm_draft_step {
    nm_step step;
    int region;
    int owned; // the region that it runs, or 0
    bool live;
} nm_draft_step;

// As nm_channel, but with operands of the draft.
typedef struct nm_draft_channel {
    nm_channel_kind kind;
    nm_shape shape; // of the output
    int32_t start, input, condition, value;
    bool many;
    bool live;
} nm_draft_channel;

typedef struct nm_region {
    nm_step_kind kind; // of its owner
    int owner;
    int written_in; // the region that its node is in
    int parent;     // the same, or the loop over frames
    int depth;
    int floor;      // no step is lifted further, since a closure captures eagerly
    uint64_t reads; // the depths of the regions around it whose slots it reads
    bool pinned;    // it has a step that is
    bool closed;

    int32_t *inputs;
    int input_count;
    nm_draft_channel *channels;
    int channel_count;
    int32_t entry, stop, effects;
} nm_region;

typedef struct nm_builder {
    nm_ctx *ctx;
    nm_plan *plan;
    nm_draft_step *steps; // each after those that it reads, and after those of a region that it owns
    int step_count;
    int32_t *operands;
    int operand_count;
    nm_draft_slot *slots;
    int slot_count;
    nm_region *regions; // the group's own comes first
    int region_count;
    int frames;      // the region that runs once for each frame of the simulations, or 0
    nm_map adapters; // conversions that exist already, by operand and type
} nm_builder;

NM_CHECKED bool nm_builder_begin(nm_builder *builder, nm_ctx *ctx, const nm_group *group, bool is_function);
void nm_builder_release(nm_builder *builder);

nm_shape nm_operand_shape(const nm_builder *builder, int32_t operand);
// Whether the operand may differ between the iterations of this open region.
bool nm_operand_varies(const nm_builder *builder, int32_t operand, int region);

// Takes the value.
int32_t nm_build_constant(nm_builder *builder, nm_value value);
// A step written in the region `here`, with an operand for each of its outputs.
bool nm_build_steps(nm_builder *builder, int32_t *outputs, const nm_shape *shapes, int here, nm_step step,
                    const int32_t *operands);
// The same with one output.
int32_t nm_build_step(nm_builder *builder, nm_shape shape, int here, nm_step step, const int32_t *operands);
#define NM_OPERANDS(...) ((const int32_t[]){__VA_ARGS__})

// The types must convert.
int32_t nm_build_conversion(nm_builder *builder, int32_t operand, nm_type type, nm_place place);
// Guards a socket, where the operand could take a form that the socket does not.
int32_t nm_build_guard(nm_builder *builder, int32_t operand, nm_forms forms, nm_place place, const char *socket);
// Either may be absent.
int32_t nm_build_after(nm_builder *builder, int32_t operand, int32_t effect, nm_place place);
int32_t nm_build_select(nm_builder *builder, int32_t condition, int32_t if_false, int32_t if_true, nm_place place);

// An operand for each of the node's inputs; gives one for each of its outputs.
NM_CHECKED bool nm_build_node(nm_builder *builder, int32_t *outputs, int here, const nm_node *node,
                              const int32_t *operands);
// What a node with lazy inputs will choose, if the others are constant; else NM_CHOOSE_ALL.
NM_CHECKED bool nm_build_choice(nm_builder *builder, int *choice, const nm_node *node, const int32_t *operands);

// 0 on failure.
NM_CHECKED int nm_region_open(nm_builder *builder, nm_step_kind kind, int here);
int32_t nm_region_input(nm_builder *builder, int region, nm_shape shape);
// Each gives the channel's number, which is also that of the loop's output. A carried one gets its value later.
int nm_region_carry(nm_builder *builder, int region, nm_shape shape, int32_t start, int32_t *input);
int nm_region_generate(nm_builder *builder, int region, int32_t condition, int32_t value, bool many);
int nm_region_last(nm_builder *builder, int region, int32_t start, int32_t value);
void nm_region_feed_back(nm_builder *builder, int region, int channel, int32_t value);
// Adds the step that owns the region, with `count` as its operand. Its outputs are consecutive, and this is the first.
int32_t nm_region_close(nm_builder *builder, int region, nm_step step, int32_t count);
