#include "core/eval/trace.h"

#include <string.h>

static void release_kept(nm_kept *kept) {
    nm_release(NM_TAKE(kept->name));
    nm_value_release(&kept->value);
    kept->slot = -1;
}

static void destroy(void *block) {
    nm_trace *trace = block;
    for (int i = 0; i < trace->kept_count; i++)
        release_kept(&trace->kept[i]);
    for (int i = 0; i < trace->body->step_count; i++) {
        if (trace->steps[i].warnings)
            nm_release(trace->steps[i].warnings);
    }
    nm_release(trace->kept);
    nm_release(trace->occasion.lender);
}

nm_trace *nm_trace_new(nm_ctx *ctx, const nm_occasion *occasion) {
    const nm_body *body = &occasion->plan->bodies[0];
    const nm_step *last = body->step_count ? &body->steps[body->step_count - 1] : NULL;
    size_t bytes = (size_t)body->step_count * sizeof(nm_step_record) +
                   (size_t)body->slot_count * sizeof(nm_slot_record) +
                   (last ? (size_t)last->first_operand + (size_t)last->operand_count : 0);
    nm_trace *trace = nm_alloc_object(ctx, sizeof *trace + bytes, destroy);
    NM_TRY(trace);
    *trace = (nm_trace){*occasion, body, (nm_step_record *)(trace + 1)};
    trace->slots = (nm_slot_record *)(trace->steps + body->step_count);
    trace->used = (bool *)(trace->slots + body->slot_count);
    nm_retain(occasion->lender);
    return trace;
}

bool nm_trace_keep(nm_ctx *ctx, nm_trace *trace, const nm_kept *kept) {
    NM_TRY(NM_RESERVE(ctx, trace->kept, trace->kept_count + 1LL));
    trace->kept[trace->kept_count++] =
        (nm_kept){kept->slot, kept->seconds, nm_retain(kept->name), nm_value_share(&kept->value)};
    trace->slots[kept->slot].kept = trace->kept_count;
    return true;
}

void nm_trace_drop(nm_trace *trace, int32_t slot) {
    nm_kept *kept = nm_trace_kept(trace, slot);
    if (kept)
        release_kept(kept);
    trace->slots[slot].kept = 0;
}

void nm_trace_forget(nm_trace *trace, int step) {
    const nm_step *forgotten = &trace->body->steps[step];
    for (int i = 0; i < forgotten->output_count; i++)
        nm_trace_drop(trace, forgotten->first_slot + i);
    memset(trace->used + forgotten->first_operand, 0, (size_t)forgotten->operand_count);
    nm_release(trace->steps[step].warnings);
    trace->steps[step] = (nm_step_record){0};
}

bool nm_is_same_input(const nm_value *a, const nm_value *b) {
    if (a->type != b->type || a->is_list != b->is_list || a->field != b->field)
        return false;
    if (nm_value_is_block(a))
        return a->as.block == b->as.block;
    return memcmp(a->as.lanes, b->as.lanes, (size_t)nm_types[a->type].components * sizeof *a->as.lanes) == 0;
}

static bool is_same_number(float a, float b) {
    return a == b && !signbit(a) == !signbit(b);
}

static bool is_same_time(const nm_occasion *a, const nm_occasion *b) {
    return is_same_number(a->frame, b->frame) && is_same_number(a->fps, b->fps);
}

static bool are_related(const nm_occasion *a, const nm_occasion *b) {
    for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++)
        NM_TRY(limit == NM_LIMIT_SECONDS || a->limits.values[limit] == b->limits.values[limit]);
    return a->plan == b->plan;
}

bool nm_are_alike_occasions(const nm_occasion *a, const nm_occasion *b) {
    NM_TRY(are_related(a, b) && is_same_time(a, b));
    for (int i = 0; i < a->plan->bodies[0].input_count; i++)
        NM_TRY((nm_value_is_block(&a->inputs[i]) && nm_value_is_block(&b->inputs[i])) ||
               nm_is_same_input(&a->inputs[i], &b->inputs[i]));
    return true;
}

// False if the two have nothing in common.
static bool find_changes(nm_causes *changes, const nm_occasion *a, const nm_occasion *b) {
    NM_TRY(are_related(a, b));
    *changes = is_same_time(a, b) ? 0 : NM_CAUSE_TIME;
    for (int i = 0; i < a->plan->bodies[0].input_count; i++)
        *changes |= nm_is_same_input(&a->inputs[i], &b->inputs[i]) ? 0 : nm_cause_of_input(i);
    return true;
}

static bool still_holds(const nm_trace *trace, int32_t slot, nm_causes changes) {
    return !(trace->occasion.plan->dependences[slot].causes & changes);
}

nm_worth nm_trace_worth(const nm_trace *trace, const nm_occasion *occasion) {
    nm_causes changes = 0;
    bool applies = find_changes(&changes, &trace->occasion, occasion);
    nm_worth worth = {0};
    for (const nm_kept *kept = trace->kept; kept < trace->kept + trace->kept_count; kept++) {
        if (kept->slot >= 0)
            *(applies && still_holds(trace, kept->slot, changes) ? &worth.valid : &worth.outdated) += kept->seconds;
    }
    return worth;
}

bool nm_trace_would_gain(const nm_trace *trace, const nm_trace *earlier) {
    nm_causes changes = 0;
    NM_TRY(find_changes(&changes, &trace->occasion, &earlier->occasion));
    for (const nm_kept *kept = earlier->kept; kept < earlier->kept + earlier->kept_count; kept++) {
        if (kept->slot >= 0 && still_holds(earlier, kept->slot, changes) &&
            !trace->steps[trace->body->slot_steps[kept->slot]].ran)
            return true;
    }
    return false;
}

// Whether all geometry behind the step's operands is that of the earlier trace.
static bool fits(const nm_trace *trace, const nm_trace *earlier, const nm_step *step, int origin) {
    const nm_body *body = trace->body;
    for (int at = step->first_operand; at < step->first_operand + step->operand_count; at++) {
        int32_t slot = body->operands[at];
        if (earlier->used[at] && slot >= 0 && trace->occasion.plan->dependences[slot].follows_geometry &&
            trace->steps[body->slot_steps[slot]].origin != origin)
            return false;
    }
    return true;
}

bool nm_trace_inherit(nm_ctx *ctx, nm_trace *trace, const nm_trace *earlier, int origin) {
    nm_causes changes = 0;
    bool applies = find_changes(&changes, &trace->occasion, &earlier->occasion);
    for (int index = 0; applies && index < trace->body->step_count; index++) {
        const nm_step *step = &trace->body->steps[index];
        if (trace->steps[index].ran || !earlier->steps[index].ran || !still_holds(trace, step->first_slot, changes) ||
            !fits(trace, earlier, step, origin))
            continue;
        trace->steps[index] = (nm_step_record){nm_retain(earlier->steps[index].warnings), true, (uint8_t)origin};
        memcpy(trace->used + step->first_operand, earlier->used + step->first_operand, (size_t)step->operand_count);
        for (int slot = step->first_slot; slot < step->first_slot + step->output_count; slot++) {
            const nm_kept *kept = nm_trace_kept(earlier, slot);
            trace->slots[slot].wanted = earlier->slots[slot].wanted;
            NM_TRY(!kept || nm_trace_keep(ctx, trace, kept));
        }
    }
    return true;
}
