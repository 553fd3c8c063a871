// What one run of a plan did at each step of its main group, with those values that a later run may want again.
//
// Nodes can tell a geometry from an equal one: instances of one geometry share a reference, and an anonymous attribute
// belongs to one run of its node. So values are kept and reused by the trace, within which they all fit together.
#pragma once

#include "core/base/limits.h"
#include "core/graph/dependence.h"
#include "core/graph/plan.h"

// All that a run's values depend on.
typedef struct nm_occasion {
    const nm_plan *plan;
    // As nm_run takes them. Strings, lists and other blocks count as equal only if they are the same block.
    const nm_value *inputs;
    float frame, fps;
    nm_limits limits; // since work that kept within one might not within a lower one

    const void *lender; // a counted block that keeps the plan and the inputs alive
    size_t lender_bytes;
} nm_occasion;

bool nm_is_same_input(const nm_value *a, const nm_value *b);
// Whether the two differ at most in blocks among their inputs, and in their time limits.
bool nm_are_alike_occasions(const nm_occasion *a, const nm_occasion *b);

// A counted object, which owns the batch before it.
typedef struct nm_warning_batch {
    const struct nm_warning_batch *earlier;
    int count;
    nm_warning warnings[];
} nm_warning_batch;

typedef struct nm_step_record {
    const nm_warning_batch *warnings;
    bool ran;       // to its end
    uint8_t origin; // 0 if in this run; else which of the earlier traces the record is from, counting from 1
} nm_step_record;

typedef struct nm_slot_record {
    int32_t kept; // its place among the kept values, counting from 1; or 0
    bool wanted;
} nm_slot_record;

typedef struct nm_kept {
    int32_t slot;  // -1 once it is dropped
    float seconds; // that it took to make from the values kept before it
    // A field that reads an anonymous attribute is kept as the name alone, with `value` giving its type. The field
    // itself would have every later node carry the attribute along.
    const nm_name *name;
    nm_value value;
} nm_kept;

// A counted object that never changes once it is in the cache.
typedef struct nm_trace {
    nm_occasion occasion;
    const nm_body *body;
    nm_step_record *steps;
    nm_slot_record *slots;
    bool *used; // for each operand of each step: the step had it computed
    nm_kept *kept;
    int kept_count;
} nm_trace;

NM_CHECKED nm_trace *nm_trace_new(nm_ctx *ctx, const nm_occasion *occasion);

// Borrowed until another is kept; NULL if the slot has none.
static inline nm_kept *nm_trace_kept(const nm_trace *trace, int32_t slot) {
    return trace->slots[slot].kept ? &trace->kept[trace->slots[slot].kept - 1] : NULL;
}

// A number, a vector or the like, which is as good as any equal one.
static inline bool nm_kept_is_plain(const nm_kept *kept) {
    return !kept->name && !nm_value_is_block(&kept->value);
}

// Shares the name and the value.
NM_CHECKED bool nm_trace_keep(nm_ctx *ctx, nm_trace *trace, const nm_kept *kept);
void nm_trace_drop(nm_trace *trace, int32_t slot);
// Leaves the step as if it had never run.
void nm_trace_forget(nm_trace *trace, int step);

// The seconds behind a trace's kept values, as they stand on another occasion.
typedef struct nm_worth {
    double valid, outdated;
} nm_worth;
nm_worth nm_trace_worth(const nm_trace *trace, const nm_occasion *occasion);

// Whether the earlier trace has a value that holds on the new one's occasion, for a step that this has no record of.
bool nm_trace_would_gain(const nm_trace *trace, const nm_trace *earlier);
// Takes over the records and values that still hold and that fit those that it has. `origin` marks them.
NM_CHECKED bool nm_trace_inherit(nm_ctx *ctx, nm_trace *trace, const nm_trace *earlier, int origin);
