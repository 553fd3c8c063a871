#include "core/eval/compiled.h"

#include "core/base/text.h"
#include "core/eval/functions.h"

static void destroy_compiled(void *block) {
    nm_compiled *compiled = block;
    for (int i = 0; i < compiled->warning_count; i++)
        nm_release(compiled->warnings[i].message);
    nm_release(compiled->plan);
}

const nm_compiled *nm_keep_plan(nm_ctx *ctx, const nm_plan *taken) {
    NM_AUTO const nm_plan *plan = taken;
    NM_TRY(plan);
    int count = 0;
    const nm_warning *warnings = nm_ctx_warnings(ctx, &count);
    NM_AUTO nm_compiled *compiled =
        nm_alloc_object(ctx, sizeof *compiled + (size_t)count * sizeof *warnings, destroy_compiled);
    NM_TRY(compiled);
    compiled->plan = NM_TAKE(plan);
    for (int i = 0; i < count; i++) {
        nm_warning *kept = &compiled->warnings[compiled->warning_count++];
        *kept = warnings[i];
        kept->message = nm_string_new(ctx, warnings[i].message);
        NM_TRY(kept->message);
    }
    compiled->bytes = nm_budget_used(nm_ctx_budget(ctx));
    return NM_TAKE(compiled);
}

const nm_compiled *nm_compile_to_keep(nm_ctx *ctx, const nm_graph *graph) {
    NM_AUTO const nm_plan *plan = nm_compile(ctx, graph);
    return plan && nm_compile_functions(ctx, plan) ? nm_keep_plan(ctx, NM_TAKE(plan)) : NULL;
}

void nm_repeat_warnings(nm_ctx *ctx, const nm_compiled *compiled) {
    for (int i = 0; i < compiled->warning_count; i++)
        nm_repeat_warning(ctx, &compiled->warnings[i]);
}
