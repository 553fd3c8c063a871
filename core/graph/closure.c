#include "core/graph/closure.h"

#include <stdlib.h>
#include <string.h>

static void destroy(void *block) {
    nm_closure *closure = block;
    for (int i = 0; i < closure->value_count; i++)
        nm_value_release(&closure->values[i]);
    nm_release(closure->pointer);
}

nm_closure *nm_closure_new(nm_ctx *ctx, const nm_group *group, int capture_count) {
    int count = group->input_count + capture_count;
    nm_closure *closure = nm_alloc_object(ctx, sizeof *closure + (size_t)count * sizeof(nm_value), destroy);
    NM_TRY(closure);
    closure->group = group;
    closure->value_count = count;
    return closure;
}

nm_closure *nm_closure_copy(nm_ctx *ctx, const nm_closure *closure) {
    nm_closure *copy = nm_closure_new(ctx, closure->group, closure->value_count - closure->group->input_count);
    NM_TRY(copy);
    *copy = *closure;
    nm_retain(copy->pointer);
    for (int i = 0; i < copy->value_count; i++)
        copy->values[i] = nm_value_share(&closure->values[i]);
    return copy;
}

int nm_closure_input(nm_ctx *ctx, const nm_closure *closure, const char *name) {
    const nm_group *group = closure->group;
    int index = nm_parameter_find(group->inputs, group->input_count, name);
    if (index >= 0)
        return index;
    nm_suggestion suggestion = {name};
    for (int i = 0; i < group->input_count; i++)
        nm_suggestion_offer(&suggestion, group->inputs[i].name);
    nm_fail(ctx, NM_FUNCTION_MISMATCH, "The function %s, has no input '%s' to bind.%s",
            nm_closure_describe(closure).text, name, nm_suggestion_text(&suggestion));
    return -1;
}

NM_PRINTF(1) static nm_closure_text text_of(const char *format, ...) {
    nm_closure_text text;
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(text.text, sizeof text.text, format, arguments);
    va_end(arguments);
    return text;
}

nm_closure_text nm_closure_describe(const nm_closure *closure) {
    if (closure->pointer)
        return text_of("'%s', bound at %s", closure->group->name, closure->pointer);
    return text_of("'%s', bound at the node '%s' in '%s'", closure->group->name, closure->bound_at.node,
                   closure->bound_at.group);
}

static int compare_to_group(const void *name, const void *group) {
    return strcmp(name, ((const nm_group *)group)->name);
}

const nm_group *nm_graph_find_group(const nm_graph *graph, const char *name) {
    return bsearch(name, graph->groups, (size_t)graph->group_count, sizeof(nm_group), compare_to_group);
}

int nm_parameter_find(const nm_parameter *parameters, int count, const char *name) {
    for (int i = 0; i < count; i++) {
        if (strcmp(parameters[i].name, name) == 0)
            return i;
    }
    return -1;
}
