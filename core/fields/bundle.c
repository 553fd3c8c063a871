#include "core/fields/bundle.h"

#include "core/base/context.h"

#include <ctype.h>
#include <string.h>

// A key, or one step of a path.
typedef struct name {
    const char *text;
    size_t length;
} name;

static void release_item(nm_bundle_item *item) {
    nm_release(item->key);
    nm_value_release(&item->value);
}

static nm_bundle_item share_item(const nm_bundle_item *item) {
    return (nm_bundle_item){nm_retain(item->key), nm_value_share(&item->value)};
}

static void destroy(void *block) {
    nm_bundle *bundle = block;
    for (int i = 0; i < bundle->count; i++)
        release_item(&bundle->items[i]);
    nm_release(bundle->items);
}

// Where the key is, or the complement of where it belongs.
static int position_of(const nm_bundle *bundle, name key) {
    int low = 0;
    for (int high = nm_bundle_count(bundle); low < high;) {
        int middle = low + (high - low) / 2;
        const char *other = bundle->items[middle].key;
        int order = strncmp(other, key.text, key.length);
        if (order == 0 && !other[key.length])
            return middle;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return ~low;
}

static const nm_value *find(const nm_bundle *bundle, name key) {
    int position = position_of(bundle, key);
    return position < 0 ? NULL : &bundle->items[position].value;
}

const nm_value *nm_bundle_get(const nm_bundle *bundle, const char *key) {
    return find(bundle, (name){key, strlen(key)});
}

// A new bundle with the items of both, those of the first where they share a key.
static nm_bundle *united(nm_ctx *ctx, const nm_bundle *first, const nm_bundle *second) {
    static const nm_bundle empty;
    first = first ? first : &empty;
    second = second ? second : &empty;
    int first_count = first->count, second_count = second->count;
    NM_AUTO nm_bundle *bundle = nm_alloc_object(ctx, sizeof *bundle, destroy);
    NM_TRY(bundle && (bundle->items = NM_NEW(ctx, nm_bundle_item, (int64_t)first_count + second_count)));
    for (int a = 0, b = 0; a < first_count || b < second_count;) {
        int order = a < first_count ? -1 : 1;
        if (a < first_count && b < second_count)
            order = strcmp(first->items[a].key, second->items[b].key);
        bundle->items[bundle->count++] = share_item(order <= 0 ? &first->items[a] : &second->items[b]);
        a += order <= 0;
        b += order >= 0;
        NM_TRY(nm_poll_at(ctx, bundle->count));
    }
    return NM_TAKE(bundle);
}

// Fails if the replacement is NULL.
static bool replace(nm_bundle **bundle, nm_bundle *replacement) {
    NM_TRY(replacement);
    nm_release(*bundle);
    *bundle = replacement;
    return true;
}

bool nm_bundle_edit(nm_ctx *ctx, nm_bundle **bundle) {
    return (*bundle && !nm_is_shared(*bundle)) || replace(bundle, united(ctx, *bundle, NULL));
}

bool nm_bundle_merge(nm_ctx *ctx, nm_bundle **bundle, const nm_bundle *more) {
    if (!more || more == *bundle)
        return true;
    return nm_poll(ctx) && replace(bundle, *bundle ? united(ctx, *bundle, more) : nm_retain(more));
}

bool nm_geometry_merge_bundle(nm_ctx *ctx, nm_geometry *geometry, const nm_geometry *other) {
    return !other || nm_bundle_merge(ctx, (nm_bundle **)&geometry->bundle, other->bundle);
}

// The key's value, to be written. A new one holds nothing.
static nm_value *find_or_add(nm_ctx *ctx, nm_bundle **edited, name key) {
    NM_TRY(nm_bundle_edit(ctx, edited));
    nm_bundle *bundle = *edited;
    int position = position_of(bundle, key);
    if (position >= 0)
        return &bundle->items[position].value;
    NM_AUTO char *text = NM_NEW_ZEROED(ctx, char, (int64_t)key.length + 1);
    NM_TRY(text && NM_RESERVE(ctx, bundle->items, (int64_t)bundle->count + 1));
    memcpy(text, key.text, key.length);
    nm_bundle_item *item = &bundle->items[~position];
    memmove(item + 1, item, (size_t)(bundle->count++ - ~position) * sizeof *item);
    *item = (nm_bundle_item){NM_TAKE(text)};
    return &item->value;
}

// Takes the value. Fails if there is no place for it.
static bool assign(nm_value *place, nm_value value) {
    nm_value_release(place ? place : &value);
    if (place)
        *place = value;
    return place != NULL;
}

bool nm_bundle_put(nm_ctx *ctx, nm_bundle **bundle, const char *key, nm_value value) {
    return assign(find_or_add(ctx, bundle, (name){key, strlen(key)}), value);
}

// Moves the path past its first step. It may end with a slash.
static name next_step(const char **path) {
    name step = {*path, strcspn(*path, "/")};
    *path += step.length + (step.text[step.length] == '/');
    return step;
}

bool nm_bundle_path_is_valid(const char *path) {
    if (!*path || strpbrk(path, "!\"#$%&()*+,-.:;<=>?@[\\]^{|}~"))
        return false;
    while (*path) {
        name step = next_step(&path);
        if (!step.length || isspace((unsigned char)step.text[0]) || isspace((unsigned char)step.text[step.length - 1]))
            return false;
    }
    return true;
}

const nm_value *nm_bundle_at(const nm_bundle *bundle, const char *path) {
    const nm_value *value = find(bundle, next_step(&path));
    while (value && *path)
        value = find(nm_value_bundle(value), next_step(&path));
    return value;
}

// Where the bundle that holds the path's last step is kept, with all around it made writable.
static nm_bundle **descend(nm_ctx *ctx, name *last, nm_bundle **bundle, const char *path) {
    for (*last = next_step(&path); *path; *last = next_step(&path)) {
        nm_value *inner = find_or_add(ctx, bundle, *last);
        NM_TRY(inner);
        if (!nm_value_bundle(inner))
            assign(inner, nm_value_default(NM_BUNDLE));
        bundle = (nm_bundle **)&inner->as.block;
        NM_TRY(nm_poll(ctx));
    }
    return bundle;
}

bool nm_bundle_store(nm_ctx *ctx, nm_bundle **bundle, const char *path, nm_value value) {
    name last;
    nm_bundle **holder = descend(ctx, &last, bundle, path);
    return assign(holder ? find_or_add(ctx, holder, last) : NULL, value);
}

bool nm_bundle_remove(nm_ctx *ctx, nm_bundle **bundle, const char *path) {
    name last;
    nm_bundle **holder = descend(ctx, &last, bundle, path);
    NM_TRY(holder && nm_bundle_edit(ctx, holder));
    int position = position_of(*holder, last);
    nm_bundle_item *item = &(*holder)->items[position];
    release_item(item);
    memmove(item, item + 1, (size_t)(--(*holder)->count - position) * sizeof *item);
    return true;
}
