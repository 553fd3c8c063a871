#include "core/eval/functions.h"

// The functions of one graph that are being compiled.
typedef struct backlog {
    nm_ctx *ctx;
    const nm_graph *graph;
    bool *is_listed; // for each group
    int32_t *groups;
    const nm_compiled **compiled;
    int count;
} backlog;

static void backlog_release(backlog *work) {
    for (int i = 0; i < work->count; i++)
        nm_release(work->compiled[i]);
    nm_release(work->is_listed);
    nm_release(work->groups);
    nm_release(work->compiled);
}

#define AUTO_BACKLOG __attribute__((cleanup(backlog_release))) backlog

static backlog backlog_for(nm_ctx *ctx, const nm_graph *graph) {
    return (backlog){ctx, graph, NM_NEW_ZEROED(ctx, bool, graph->group_count), NM_NEW(ctx, int32_t, graph->group_count),
                     NM_NEW_ZEROED(ctx, const nm_compiled *, graph->group_count)};
}

static void list_group(backlog *work, const nm_group *group) {
    int32_t index = (int32_t)(group - work->graph->groups);
    if (!work->is_listed[index] && !group->function)
        work->groups[work->count++] = index;
    work->is_listed[index] = true;
}

static void list_bound_groups(backlog *work, const nm_plan *plan) {
    for (int i = 0; i < plan->bound_group_count; i++)
        list_group(work, plan->bound_groups[i]);
}

// Its warnings are for those who call it, not for whoever happens to compile it.
static const nm_compiled *compile_apart(nm_ctx *ctx, const nm_group *group) {
    nm_ctx *apart = nm_ctx_branch(ctx, 0);
    NM_TRY(apart);
    const nm_compiled *compiled = nm_keep_plan(apart, nm_compile_function(apart, group));
    if (!compiled)
        nm_fail_with(ctx, nm_ctx_error(apart));
    nm_ctx_destroy(apart);
    return compiled;
}

// None is kept unless all compile, so that a second request is refused as the first was.
static bool work_off(backlog *work) {
    for (int i = 0; i < work->count; i++) {
        NM_TRY(work->compiled[i] = compile_apart(work->ctx, &work->graph->groups[work->groups[i]]));
        list_bound_groups(work, work->compiled[i]->plan);
    }
    for (int i = 0; i < work->count; i++) {
        const void *none = NULL;
        if (atomic_compare_exchange_strong(&work->graph->groups[work->groups[i]].function, &none, work->compiled[i]))
            work->compiled[i] = NULL;
    }
    return true;
}

const nm_compiled *nm_function_plan(nm_ctx *ctx, const nm_group *group) {
    if (group->function)
        return group->function;
    AUTO_BACKLOG work = backlog_for(ctx, group->graph);
    NM_TRY(!nm_failed(ctx));
    list_group(&work, group);
    return work_off(&work) ? group->function : NULL;
}

bool nm_compile_functions(nm_ctx *ctx, const nm_plan *plan) {
    AUTO_BACKLOG work = backlog_for(ctx, plan->graph);
    NM_TRY(!nm_failed(ctx));
    list_bound_groups(&work, plan);
    for (int i = 0; i < plan->graph->group_count; i++) {
        if (plan->graph->groups[i].named_in_literal)
            list_group(&work, &plan->graph->groups[i]);
    }
    return work_off(&work);
}
