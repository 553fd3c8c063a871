#include "core/eval/coverage.h"

#include <string.h>

// From the outputs backwards. A step that runs may want any of its operands; a covered one reaches those that it used.
static void find_needs(bool *covered, nm_need *needs, const nm_trace *trace) {
    const nm_body *body = trace->body;
    memset(needs, NM_UNREACHED, (size_t)body->slot_count);
    for (int i = 0; i < body->channel_count; i++) {
        if (body->channels[i].value >= 0)
            needs[body->channels[i].value] = NM_NEEDED;
    }
    for (int index = body->step_count - 1; index >= 0; index--) {
        const nm_step *step = &body->steps[index];
        bool is_reached = false;
        covered[index] = trace->steps[index].ran;
        for (int slot = step->first_slot; slot < step->first_slot + step->output_count; slot++) {
            is_reached |= needs[slot] != NM_UNREACHED;
            covered[index] &= needs[slot] != NM_NEEDED || nm_trace_kept(trace, slot);
        }
        for (int at = step->first_operand; is_reached && at < step->first_operand + step->operand_count; at++) {
            int32_t slot = body->operands[at];
            nm_need need = !covered[index] ? NM_NEEDED : trace->used[at] ? NM_REACHED : NM_UNREACHED;
            if (slot >= 0)
                needs[slot] = NM_MAX(needs[slot], need);
        }
    }
}

// Drops what was made from a geometry that will be made anew. True if a needed value was among it.
static bool drop_stale(bool *is_stale, const bool *covered, const nm_need *needs, nm_trace *trace) {
    const nm_body *body = trace->body;
    bool has_lost = false;
    for (int index = 0; index < body->step_count; index++) {
        const nm_step *step = &body->steps[index];
        bool stale = trace->steps[index].ran && !covered[index] && nm_step_makes_geometry(step);
        for (int at = step->first_operand; at < step->first_operand + step->operand_count; at++)
            stale |= trace->used[at] && body->operands[at] >= 0 && is_stale[body->operands[at]];
        for (int slot = step->first_slot; stale && slot < step->first_slot + step->output_count; slot++) {
            const nm_kept *kept = nm_trace_kept(trace, slot);
            if (kept && nm_kept_is_plain(kept))
                continue;
            is_stale[slot] = true;
            has_lost |= kept && covered[index] && needs[slot] == NM_NEEDED;
            nm_trace_drop(trace, slot);
        }
    }
    return has_lost;
}

bool nm_find_coverage(nm_ctx *ctx, bool *covered, nm_need *needs, nm_trace *trace) {
    NM_AUTO bool *is_stale = NM_NEW_ZEROED(ctx, bool, trace->body->slot_count);
    NM_TRY(is_stale);
    do {
        NM_TRY(nm_poll(ctx));
        find_needs(covered, needs, trace);
    } while (drop_stale(is_stale, covered, needs, trace));
    return true;
}
