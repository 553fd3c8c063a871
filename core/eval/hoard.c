#include "core/eval/hoard.h"

#include "core/fields/anonymous.h"

// A value may hold this part of its size in a checkpoint's arrays, which evicting the checkpoint then cannot free.
enum { MOST_PINNED_PART = 8 };

void nm_hoard_release(nm_hoard *hoard) {
    nm_footprint_release(&hoard->footprint);
    while (hoard->name_count > 0)
        nm_release(hoard->names[--hoard->name_count].name);
    nm_release(NM_TAKE(hoard->names));
}

static const nm_dependence *dependence_of(const nm_hoard *hoard, int32_t slot) {
    return &hoard->trace->occasion.plan->dependences[slot];
}

bool nm_hoard_watch(nm_hoard *hoard, const nm_name *name, int32_t slot) {
    NM_TRY(NM_RESERVE(hoard->ctx, hoard->names, hoard->name_count + 1LL));
    hoard->names[hoard->name_count++] = (nm_living_name){nm_retain(name), dependence_of(hoard, slot)->last_evaluator};
    return true;
}

// A switch may have given up a field that another run wants, and with it the attribute.
static bool may_lack_attributes(nm_hoard *hoard, int step) {
    for (int i = hoard->name_count - 1; i >= 0; i--) {
        if (atomic_load(&hoard->names[i].name->readers) > 0)
            continue;
        hoard->horizon = NM_MAX(hoard->horizon, hoard->names[i].last_evaluator);
        nm_release(hoard->names[i].name);
        hoard->names[i] = hoard->names[--hoard->name_count];
    }
    return step < hoard->horizon;
}

// Later values save more work than earlier ones, so a run that has had its share starts again.
static void drop_own_blocks(nm_hoard *hoard) {
    nm_trace *trace = hoard->trace;
    for (const nm_kept *kept = trace->kept; kept < trace->kept + trace->kept_count; kept++) {
        if (kept->slot >= 0 && !kept->name && !nm_kept_is_plain(kept) &&
            trace->steps[trace->body->slot_steps[kept->slot]].origin == 0)
            nm_trace_drop(trace, kept->slot);
    }
    nm_footprint_release(&hoard->footprint);
    hoard->bytes = 0;
}

// Sets *is_kept.
static bool offer_block(nm_hoard *hoard, const nm_kept *offer, bool *is_kept) {
    nm_ctx *ctx = hoard->ctx;
    nm_result_cache *cache = hoard->shelf->cache;
    nm_keeping keeping = dependence_of(hoard, offer->slot)->keeping;
    bool is_required = keeping == NM_KEEP_ALWAYS;
    if (keeping == NM_KEEP_NEVER || !(is_required || nm_result_cache_wants(cache, offer->seconds, 0)) ||
        may_lack_attributes(hoard, hoard->trace->body->slot_steps[offer->slot]))
        return true;
    nm_footprint_sum before = hoard->footprint.sum;
    NM_TRY(nm_footprint_add(ctx, &hoard->footprint, &offer->value, 1));
    size_t bytes = nm_footprint_charge(&hoard->footprint, before.count, nm_ctx_budget(ctx));
    size_t share = nm_result_cache_share(cache);
    size_t pinned = nm_footprint_charge(&hoard->footprint, before.count, hoard->shelf->states);
    bool is_wanted = !hoard->footprint.sum.has_recipes && bytes <= share && pinned <= bytes / MOST_PINNED_PART &&
                     (is_required || nm_result_cache_wants(cache, offer->seconds, bytes));
    if (is_wanted && hoard->bytes + bytes > share) {
        drop_own_blocks(hoard);
        before = hoard->footprint.sum;
        NM_TRY(nm_footprint_add(ctx, &hoard->footprint, &offer->value, 1));
    }
    if (!is_wanted || !nm_result_cache_take_over(cache, &hoard->footprint, before.count, nm_ctx_budget(ctx)))
        return nm_footprint_revert(ctx, &hoard->footprint, before);
    hoard->bytes += bytes;
    hoard->most_bytes = NM_MAX(hoard->most_bytes, hoard->bytes);
    *is_kept = true;
    return nm_trace_keep(ctx, hoard->trace, offer);
}

bool nm_hoard_outputs(nm_hoard *hoard, int step, const nm_call *call, float *seconds) {
    const nm_step *ran = &hoard->trace->body->steps[step];
    bool has_kept_block = false;
    for (int i = 0; i < ran->output_count; i++) {
        const nm_value *value = &call->outputs[i];
        if (!nm_wanted(call, i) || value->type == NM_MENU)
            continue;
        nm_kept offer = {ran->first_slot + i, *seconds, nm_anonymous_attribute_of(value), *value};
        if (offer.name) {
            offer = (nm_kept){offer.slot, 0, offer.name, {value->type}};
            NM_TRY(nm_hoard_watch(hoard, offer.name, offer.slot) && nm_trace_keep(hoard->ctx, hoard->trace, &offer));
        } else if (!value->field && !nm_kept_is_plain(&offer)) {
            NM_TRY(offer_block(hoard, &offer, &has_kept_block));
        } else if (!value->field && ran->idiom == NM_IDIOM_NONE) {
            NM_TRY(nm_trace_keep(hoard->ctx, hoard->trace, &offer));
        }
    }
    *seconds = has_kept_block ? 0 : *seconds;
    return true;
}
