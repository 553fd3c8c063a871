#include "core/fields/list.h"

#include "core/base/limits.h"
#include "core/base/piles.h"

#include <inttypes.h>
#include <string.h>

static void release_value(void *value) {
    nm_value_release(value);
}

static void destroy(void *block) {
    nm_list *list = block;
    nm_release_pile(list->data, list->boxed ? list->count : 0, sizeof(nm_value), release_value);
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

bool nm_list_check_length(nm_ctx *ctx, int64_t count) {
    return nm_allows(ctx, NM_LIMIT_LIST_ITEMS, count) ||
           nm_refuse(ctx, NM_LIMIT_LIST_ITEMS, "The list would have %" PRId64 " items.", count);
}

static nm_list *allocate(nm_ctx *ctx, nm_type type, bool boxed, int64_t room) {
    NM_TRY(nm_list_check_length(ctx, room));
    NM_AUTO nm_list *list = nm_alloc_object(ctx, sizeof *list, destroy);
    NM_TRY(list);
    *list = (nm_list){type, boxed || needs_box(type)};
    NM_TRY(list->data = nm_alloc(ctx, room, element_size(list)));
    return NM_TAKE(list);
}

// Into a place that holds nothing yet.
static void put(nm_list *list, int index, const nm_value *value) {
    if (list->boxed)
        nm_list_values(list)[index] = *value;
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
        nm_list_values(list)[list->count++] = nm_list_get(source, first + i);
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
        nm_list_values(list)[list->count++] = nm_value_share(value);
    }
    return NM_TAKE(list);
}

nm_list *nm_list_new(nm_ctx *ctx, nm_type type, int64_t count) {
    nm_value zero = nm_value_default(type);
    return nm_list_filled(ctx, &zero, count);
}

static nm_list *boxed_from_array(nm_ctx *ctx, nm_type type, const char *array, int count) {
    NM_AUTO nm_list *list = allocate(ctx, type, true, count);
    NM_TRY(list);
    for (; list->count < count; array += nm_type_size(type)) {
        NM_TRY(nm_poll_at(ctx, list->count + 1));
        nm_list_values(list)[list->count++] = nm_value_from_element(type, array);
    }
    return NM_TAKE(list);
}

nm_list *nm_list_of_array(nm_ctx *ctx, nm_type type, const void *array, int count) {
    NM_AUTO const void *owned = array;
    NM_TRY(owned);
    if (needs_box(type))
        return boxed_from_array(ctx, type, owned, count);
    nm_list *list = nm_alloc_object(ctx, sizeof *list, destroy);
    NM_TRY(list);
    *list = (nm_list){type, false, count, (void *)NM_TAKE(owned)};
    return list;
}

nm_value nm_list_get(const nm_list *list, int index) {
    const void *element = element_at(list, index);
    return list->boxed ? nm_value_share(element) : nm_value_from_element(list->type, element);
}

bool nm_list_is_flat(const nm_list *list) {
    for (int i = 0; list && list->boxed && i < list->count; i++) {
        if (!nm_value_is_single(&nm_list_values(list)[i]))
            return false;
    }
    return true;
}

const void *nm_list_array(nm_ctx *ctx, const nm_list *list) {
    if (!list || !list->boxed)
        return list ? nm_retain(list->data) : nm_alloc(ctx, 0, 1);
    NM_AUTO char *array = nm_array_filled(ctx, list->type, NULL, list->count);
    for (int i = 0; array && i < list->count; i++) {
        const nm_value *value = &nm_list_values(list)[i];
        NM_TRY(nm_poll_at(ctx, i + 1));
        if (nm_value_is_single(value))
            nm_value_to_element(array + (size_t)i * nm_type_size(list->type), value);
    }
    return NM_TAKE(array);
}

nm_list *nm_list_gathered(nm_ctx *ctx, const nm_list *list, nm_type type, const int32_t *indices, int count) {
    NM_AUTO nm_list *gathered = allocate(ctx, type, list && list->boxed, count);
    NM_TRY(gathered);
    if (!gathered->boxed) {
        NM_TRY(nm_gather(ctx, gathered->data, type, list ? list->data : NULL, indices, count));
        gathered->count = count;
    }
    for (int i = gathered->count; i < count; i++) {
        NM_TRY(nm_poll_at(ctx, i + 1));
        nm_list_values(gathered)[gathered->count++] =
            !list || indices[i] < 0 ? nm_value_default(type) : nm_list_get(list, indices[i]);
    }
    return NM_TAKE(gathered);
}

static bool is_writable(const nm_list *list, bool boxed) {
    return list && list->boxed >= boxed && !nm_is_shared(list) && !nm_is_shared(list->data);
}

// Makes *list the caller's own, with room for `extra` more elements. `type` is for a list that does not exist yet.
static bool prepare(nm_ctx *ctx, nm_list **list, nm_type type, bool boxed, int extra) {
    nm_list *old = *list;
    int64_t room = (int64_t)nm_list_count(old) + extra;
    if (is_writable(old, boxed))
        return nm_list_check_length(ctx, room) && nm_reserve(ctx, &old->data, room, element_size(old));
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

bool nm_list_slice(nm_ctx *ctx, nm_list **list, int first, int count) {
    nm_list *old = *list;
    if (count == nm_list_count(old))
        return true;
    if (is_writable(old, false)) {
        for (int i = 0; old->boxed && i < first; i++)
            nm_value_release(&nm_list_values(old)[i]);
        for (int i = first + count; old->boxed && i < old->count; i++)
            nm_value_release(&nm_list_values(old)[i]);
        if (first > 0)
            memmove(old->data, element_at(old, first), (size_t)count * element_size(old));
        old->count = count;
        return true;
    }
    NM_AUTO nm_list *part = allocate(ctx, old->type, old->boxed, count);
    NM_TRY(part && copy_in(ctx, part, old, first, count));
    nm_release(old);
    *list = NM_TAKE(part);
    return true;
}
