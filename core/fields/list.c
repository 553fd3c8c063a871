#include "core/fields/list.h"

#include "core/base/context.h"

#include <inttypes.h>

static void destroy(void *block) {
    nm_list *list = block;
    for (int i = 0; list->boxed && i < list->count; i++)
        nm_value_release((nm_value *)list->data + i);
    nm_release(list->data);
}

static bool needs_box(nm_type type) {
    return type == NM_MENU || nm_type_size(type) == 0;
}

static size_t element_size(const nm_list *list) {
    return list->boxed ? sizeof(nm_value) : nm_type_size(list->type);
}

static void *element_at(const nm_list *list, int index) {
    return (char *)list->data + (size_t)index * element_size(list);
}

static bool check_length(nm_ctx *ctx, int64_t count) {
    return count <= NM_LONGEST_LIST ||
           nm_fail(ctx, NM_LIMIT_EXCEEDED, "The list would have %" PRId64 " items; the limit is %d.", count,
                   NM_LONGEST_LIST);
}

static nm_list *allocate(nm_ctx *ctx, nm_type type, bool boxed, int64_t room) {
    NM_TRY(check_length(ctx, room));
    NM_AUTO nm_list *list = nm_alloc_object(ctx, sizeof *list, destroy);
    NM_TRY(list);
    *list = (nm_list){type, boxed || needs_box(type)};
    NM_TRY(list->data = nm_alloc(ctx, room, element_size(list)));
    return NM_TAKE(list);
}

// Into a place that holds nothing yet.
static void put(nm_list *list, int index, const nm_value *value) {
    if (list->boxed)
        ((nm_value *)list->data)[index] = *value;
    else
        nm_value_to_element(element_at(list, index), value);
}

// `list` has room for them, and is boxed if `source` is.
static bool copy_in(nm_ctx *ctx, nm_list *list, const nm_list *source, int first, int count) {
    if (count > 0 && !list->boxed) {
        NM_TRY(nm_copy(ctx, element_at(list, list->count), list->type, element_at(source, first), count));
        list->count += count;
        return true;
    }
    for (int i = 0; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i + 1));
        ((nm_value *)list->data)[list->count++] = nm_list_get(source, first + i);
    }
    return true;
}

nm_list *nm_list_filled(nm_ctx *ctx, const nm_value *value, int64_t count) {
    NM_AUTO nm_list *list = allocate(ctx, value->type, !nm_value_is_single(value), count);
    NM_TRY(list);
    if (!list->boxed) {
        nm_data element;
        nm_value_to_element(&element, value);
        NM_TRY(nm_fill(ctx, list->data, list->type, &element, (int)count));
        list->count = (int)count;
    }
    while (list->count < count) {
        NM_TRY(nm_poll_at(ctx, list->count + 1));
        ((nm_value *)list->data)[list->count++] = nm_value_share(value);
    }
    return NM_TAKE(list);
}

nm_list *nm_list_new(nm_ctx *ctx, nm_type type, int64_t count) {
    nm_value zero = nm_value_default(type);
    return nm_list_filled(ctx, &zero, count);
}

nm_list *nm_list_of_array(nm_ctx *ctx, nm_type type, const void *array, int count) {
    NM_AUTO const void *owned = array;
    nm_list *list = owned ? nm_alloc_object(ctx, sizeof *list, destroy) : NULL;
    NM_TRY(list);
    *list = (nm_list){type, false, count, (void *)NM_TAKE(owned)};
    return list;
}

nm_value nm_list_get(const nm_list *list, int index) {
    const void *element = element_at(list, index);
    return list->boxed ? nm_value_share(element) : nm_value_from_element(list->type, element);
}

static bool is_writable(const nm_list *list, bool boxed) {
    return list && list->boxed >= boxed && !nm_is_shared(list) && !nm_is_shared(list->data);
}

// Makes *list the caller's own, with room for `extra` more elements. `type` is for a list that does not exist yet.
static bool prepare(nm_ctx *ctx, nm_list **list, nm_type type, bool boxed, int extra) {
    nm_list *old = *list;
    int64_t room = (int64_t)nm_list_count(old) + extra;
    if (is_writable(old, boxed))
        return check_length(ctx, room) && nm_reserve(ctx, &old->data, room, element_size(old));
    NM_AUTO nm_list *copy = allocate(ctx, old ? old->type : type, boxed || (old && old->boxed), room);
    NM_TRY(copy && copy_in(ctx, copy, old, 0, nm_list_count(old)));
    nm_release(old);
    *list = NM_TAKE(copy);
    return true;
}

bool nm_list_set(nm_ctx *ctx, nm_list **list, int index, nm_value value) {
    bool boxed = !nm_value_is_single(&value);
    if (!is_writable(*list, boxed) && !prepare(ctx, list, value.type, boxed, 0)) {
        nm_value_release(&value);
        return false;
    }
    if ((*list)->boxed)
        nm_value_release(element_at(*list, index));
    put(*list, index, &value);
    return true;
}

bool nm_list_append(nm_ctx *ctx, nm_list **list, nm_value value) {
    if (!prepare(ctx, list, value.type, !nm_value_is_single(&value), 1)) {
        nm_value_release(&value);
        return false;
    }
    put(*list, (*list)->count++, &value);
    return true;
}

bool nm_list_extend(nm_ctx *ctx, nm_list **list, const nm_list *more) {
    int count = nm_list_count(more);
    return count == 0 || (prepare(ctx, list, more->type, more->boxed, count) && copy_in(ctx, *list, more, 0, count));
}
