// One operation of a plan. The evaluator runs steps, and so does the compiler when it folds constants.
#pragma once

#include "core/graph/call.h"

typedef struct nm_step nm_step;
typedef struct nm_body nm_body;

// The forms that a value may take, as a set.
typedef enum nm_forms { NM_AS_SINGLE = 1, NM_AS_FIELD = 2, NM_AS_LIST = 4, NM_AS_ANY = 7 } nm_forms;

static inline nm_forms nm_form_of(const nm_value *value) {
    return value->field ? NM_AS_FIELD : value->is_list ? NM_AS_LIST : NM_AS_SINGLE;
}

typedef enum nm_step_kind {
    // These have `run`.
    NM_STEP_BUILTIN, // one that the compiler adds, such as a conversion
    NM_STEP_KERNEL,  // a node's kernel, or its regrouping of lanes
    NM_STEP_NODE,    // a node's `run`
    NM_STEP_CLOSURE, // makes a closure of `body`, and captures its operands
    // The evaluator runs these. A loop's operands are its count, its channels' starts, and what its body captures.
    NM_STEP_SERIAL,
    NM_STEP_FRAMES, // the serial loop that steps all simulations
    NM_STEP_MAP,
    NM_STEP_CALL,    // of the first operand, with the others as the inputs of `group`
    NM_STEP_CAPTURE, // fetches the value numbered `option` from around the body
    // A node that cannot be run. A plan in which one is left is refused.
    NM_STEP_REFUSED,
} nm_step_kind;

// Whether a call fails if its function lacks a socket, or goes on as in Blender: with a warning, or without.
typedef enum nm_matching { NM_MATCH_STRICTLY, NM_MATCH_LENIENTLY, NM_MATCH_SILENTLY } nm_matching;

// What a step does with single numbers, where that is simple enough to be done without running it.
typedef enum nm_idiom {
    NM_IDIOM_NONE,
    NM_IDIOM_KERNEL, // its `kernel`, or without one a regrouping of lanes
    NM_IDIOM_PASS,   // gives its first operand
    NM_IDIOM_SELECT, // gives its second operand if the first is zero, and else the third
    NM_IDIOM_MEMBER, // gives the member of its first operand that the second is the index of
} nm_idiom;

// `call` has the step's operands and its empty outputs, which all have their type's value afterwards.
typedef bool nm_step_runner(const nm_step *step, nm_call *call);

struct nm_step {
    nm_step_kind kind;
    nm_step_runner *run;
    // Which lazy operand it needs, once it has the others: an operand's position, NM_CHOOSE_NONE or NM_CHOOSE_ALL.
    int (*choose)(const nm_step *step, nm_call *call);
    int first_operand;
    int operand_count;
    int eager_count; // the operands after these are computed only if they turn out to be needed
    int first_slot;
    int output_count;
    const nm_type *output_types;
    int weight; // its share of progress
    int site;   // where a loop or a call keeps what it can use again

    nm_place place;
    const nm_node *node;
    nm_idiom idiom;
    nm_kernel *kernel;
    const nm_body *body;
    const nm_group *group;
    const char *socket; // for messages
    int option;

    bool foldable;
    bool pinned;           // it stays in its loop even if its operands are the same in every iteration
    bool reads_time;       // likewise in the loop over frames
    bool first_comes_last; // the first operand is a list that it changes, so others get to read that list first
    bool certain;          // every run of its body needs it
};

// Whether the node computes with a kernel, and so takes fields and lists on every input.
bool nm_node_has_kernel(const nm_node *node);
nm_step nm_step_for_node(const nm_node *node);

nm_step nm_step_convert(nm_place place, nm_type from, nm_type to);
// Lets values of these forms pass. Any other becomes zero with a warning, or an error where a list is needed.
nm_step nm_step_guard(nm_place place, const char *socket, nm_forms forms);
// The first operand, once the second has been computed for its warnings.
nm_step nm_step_after(nm_place place);
// The second operand if the first is zero, and else the third.
nm_step nm_step_select(nm_place place);
// Whether a step that chooses would need this lazy operand, given its other ones.
nm_step nm_step_chooses(const nm_step *chooser, int operand);
// For NM_IMPLICIT_SCENE_FRAME and NM_IMPLICIT_SELF_OBJECT.
nm_step nm_step_scene_input(nm_place place, nm_implicit which);

// Returns false.
bool nm_fail_not_a_list(nm_ctx *ctx, const char *socket);
