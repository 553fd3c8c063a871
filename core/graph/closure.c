#include "core/graph/closure.h"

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

int nm_parameter_find(const nm_parameter *parameters, int count, const char *name) {
    for (int i = 0; i < count; i++) {
        if (strcmp(parameters[i].name, name) == 0)
            return i;
    }
    return -1;
}
