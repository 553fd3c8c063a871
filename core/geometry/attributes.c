#include "core/geometry/attributes.h"

#include "core/geometry/convert.h"
#include "core/geometry/derived.h"
#include "core/geometry/domains.h"

#include <string.h>

#define ANONYMOUS_PREFIX ".a_"

static nm_name *name_new(nm_ctx *ctx, const char *text, int readers) {
    size_t bytes = strlen(text) + 1;
    nm_name *name = nm_alloc(ctx, 1, sizeof *name + bytes);
    NM_TRY(name);
    atomic_init(&name->readers, readers);
    memcpy(name->text, text, bytes);
    return name;
}

const nm_name *nm_name_new(nm_ctx *ctx, const char *text) {
    return name_new(ctx, text, 1);
}

// The text only has to be unique: it never reaches a result, and nothing is ordered by it.
const nm_name *nm_name_anonymous(nm_ctx *ctx) {
    static atomic_uint_fast64_t issued;
    char text[32] = ANONYMOUS_PREFIX;
    size_t length = strlen(ANONYMOUS_PREFIX);
    for (uint64_t serial = ++issued; serial; serial >>= 4)
        text[length++] = (char)('a' + (serial & 15));
    return name_new(ctx, text, 0);
}

bool nm_is_anonymous(const char *name) {
    return strncmp(name, ANONYMOUS_PREFIX, strlen(ANONYMOUS_PREFIX)) == 0;
}

bool nm_is_reserved(const char *name) {
    static const char *const prefixes[] = {ANONYMOUS_PREFIX, ".corner", ".edge",   ".hide",
                                           ".pn.",           ".sculpt", ".select", ".uv"};
    for (int i = 0; name[0] == '.' && i < NM_COUNT_OF(prefixes); i++) {
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    }
    return strcmp(name, ".reference_index") == 0;
}

bool nm_names_contain(const char *const *names, const char *name) {
    for (; names && *names; names++) {
        if (strcmp(*names, name) == 0)
            return true;
    }
    return false;
}

static bool is_readable(const nm_attribute *attribute) {
    return atomic_load_explicit(&attribute->name->readers, memory_order_relaxed) > 0;
}

const nm_attribute *nm_attribute_next(const nm_component *component, const nm_attribute *previous) {
    const nm_attribute *end = component->attributes + component->attribute_count;
    const nm_attribute *next = previous ? previous + 1 : component->attributes;
    while (next < end && !is_readable(next))
        next++;
    return next < end ? next : NULL;
}

bool nm_has_attributes(const nm_component *component, nm_domain domain) {
    NM_EACH_ATTRIBUTE (attribute, component) {
        if (attribute->domain == domain)
            return true;
    }
    return false;
}

const nm_attribute *nm_attribute_find(const nm_component *component, const char *name) {
    for (int i = 0; i < component->attribute_count; i++) {
        const char *text = component->attributes[i].name->text;
        if (text[0] == name[0] && strcmp(text, name) == 0)
            return &component->attributes[i];
    }
    return NULL;
}

const void *nm_attribute_data(const nm_component *component, const char *name, nm_domain domain, nm_type type) {
    const nm_attribute *attribute = nm_attribute_find(component, name);
    return attribute && attribute->domain == domain && attribute->type == type ? attribute->data : NULL;
}

bool nm_attribute_read(nm_ctx *ctx, nm_column *out, const nm_component *component, const char *name, nm_domain domain,
                       nm_type type, const void *fallback) {
    const nm_attribute *attribute = nm_attribute_find(component, name);
    if (!attribute || !nm_has_domain(component->kind, domain) || !nm_can_convert(attribute->type, type))
        return nm_column_single(ctx, out, type, fallback);
    NM_AUTO const void *adapted =
        nm_adapt_domain(ctx, component, attribute->type, attribute->data, attribute->domain, domain);
    NM_TRY(adapted);
    *out = (nm_column){nm_array_converted(ctx, type, adapted, attribute->type, component->size[domain]), 1};
    return out->data != NULL;
}

static void invalidate(nm_component *component, const char *name) {
    if (component->attribute_count > 0 && strcmp(name, component->attributes[0].name->text) == 0)
        nm_derived_drop(component, NM_ON_POSITIONS);
    else if (nm_builtin_find(component->kind, name) || strcmp(name, "custom_normal") == 0)
        nm_derived_drop(component, NM_ON_BUILTINS);
}

bool nm_attribute_put(nm_ctx *ctx, nm_component *component, const nm_name *name, nm_domain domain, nm_type type,
                      const void *data) {
    NM_AUTO const void *taken = data;
    NM_TRY(taken && name);
    invalidate(component, name->text);
    nm_attribute *attribute = (nm_attribute *)nm_attribute_find(component, name->text);
    if (!attribute) {
        NM_TRY(NM_RESERVE(ctx, component->attributes, component->attribute_count + 1));
        attribute = &component->attributes[component->attribute_count++];
        *attribute = (nm_attribute){.name = nm_retain(name)};
    }
    nm_release(attribute->data);
    nm_release(attribute->single);
    *attribute = (nm_attribute){attribute->name, NM_TAKE(taken), domain, type};
    return true;
}

bool nm_attribute_set(nm_ctx *ctx, nm_component *component, const char *name, nm_domain domain, nm_type type,
                      const void *data) {
    const nm_attribute *known = nm_attribute_find(component, name);
    NM_AUTO const nm_name *counted = known ? nm_retain(known->name) : nm_name_new(ctx, name);
    return nm_attribute_put(ctx, component, counted, domain, type, data);
}

void *nm_attribute_edit(nm_ctx *ctx, nm_component *component, const char *name, nm_domain domain, nm_type type) {
    if (!nm_attribute_data(component, name, domain, type)) {
        const nm_builtin *builtin = nm_builtin_find(component->kind, name);
        const void *fallback = builtin && builtin->type == type ? builtin->fallback : NULL;
        NM_TRY(nm_attribute_set(ctx, component, name, domain, type,
                                nm_array_filled(ctx, type, fallback, component->size[domain])));
    }
    invalidate(component, name);
    nm_attribute *attribute = (nm_attribute *)nm_attribute_find(component, name);
    nm_release(NM_TAKE(attribute->single));
    return nm_unshare(ctx, &attribute->data);
}

bool nm_attribute_mark_single(nm_ctx *ctx, nm_component *component, const char *name) {
    nm_attribute *attribute = (nm_attribute *)nm_attribute_find(component, name);
    // Positions and transforms are edited in place, where nothing would forget the mark.
    if (!attribute || attribute == component->attributes || attribute->single ||
        component->size[attribute->domain] == 0)
        return true;
    attribute->single = nm_alloc_copy(ctx, attribute->data, 1, nm_type_size(attribute->type));
    return attribute->single != NULL;
}

bool nm_attribute_repeat(nm_ctx *ctx, nm_component *component, const nm_attribute *like) {
    int count = component->size[like->domain];
    bool same_size = nm_block_bytes(like->data) == (size_t)count * nm_type_size(like->type);
    NM_TRY(nm_attribute_put(ctx, component, like->name, like->domain, like->type,
                            same_size ? nm_retain(like->data) : nm_array_filled(ctx, like->type, like->single, count)));
    ((nm_attribute *)nm_attribute_find(component, like->name->text))->single = nm_retain(like->single);
    return true;
}

static void remove_at(nm_component *component, int index) {
    nm_attribute *attribute = &component->attributes[index];
    nm_release(attribute->name);
    nm_release(attribute->data);
    nm_release(attribute->single);
    memmove(attribute, attribute + 1, (size_t)(--component->attribute_count - index) * sizeof *attribute);
}

bool nm_attribute_remove(nm_component *component, const char *name) {
    const nm_attribute *attribute = nm_attribute_find(component, name);
    if (!attribute || attribute == component->attributes)
        return false;
    invalidate(component, name);
    remove_at(component, (int)(attribute - component->attributes));
    return true;
}

void nm_attributes_prune(nm_component *component) {
    for (int i = component->attribute_count - 1; i > 0; i--) {
        if (!is_readable(&component->attributes[i]))
            remove_at(component, i);
    }
}

static int32_t integer_at(const void *array, nm_type type, int index) {
    return type == NM_INT8 ? ((const int8_t *)array)[index] : ((const int32_t *)array)[index];
}

static bool bring_into_range(nm_ctx *ctx, const void **array, const nm_builtin *builtin, int count) {
    for (int i = 0; i < count && builtin->low < builtin->high; i++) {
        int32_t value = integer_at(*array, builtin->type, i);
        int32_t clamped = NM_CLAMP(value, builtin->low, builtin->high);
        if (value == clamped)
            continue;
        void *writable = nm_unshare(ctx, array);
        NM_TRY(writable);
        if (builtin->type == NM_INT8)
            ((int8_t *)writable)[i] = (int8_t)clamped;
        else
            ((int32_t *)writable)[i] = clamped;
    }
    return true;
}

bool nm_attribute_adopt(nm_ctx *ctx, nm_component *component, const nm_name *name, nm_domain domain, nm_type type,
                        const void *data) {
    const nm_builtin *builtin = data && name ? nm_builtin_find(component->kind, name->text) : NULL;
    if (!builtin)
        return nm_attribute_put(ctx, component, name, domain, type, data);
    NM_AUTO const void *taken = data;
    if (builtin->domain != domain || !nm_can_convert(type, builtin->type))
        return true;
    int count = component->size[domain];
    NM_AUTO const void *converted = nm_array_converted(ctx, builtin->type, taken, type, count);
    nm_release(NM_TAKE(taken));
    NM_TRY(converted && bring_into_range(ctx, &converted, builtin, count));
    return nm_attribute_put(ctx, component, name, domain, builtin->type, NM_TAKE(converted));
}

bool nm_attributes_gather(nm_ctx *ctx, nm_component *target, nm_domain to, const nm_component *source, nm_domain from,
                          const int32_t *indices, const char *const *skip) {
    NM_EACH_ATTRIBUTE (attribute, source) {
        if (attribute->domain != from || nm_names_contain(skip, attribute->name->text))
            continue;
        if (attribute->single && target->kind == source->kind && to == from) {
            NM_TRY(nm_attribute_repeat(ctx, target, attribute));
            continue;
        }
        const void *data = indices ? nm_array_gathered(ctx, attribute->type, attribute->data, indices, target->size[to])
                                   : nm_retain(attribute->data);
        NM_TRY(nm_attribute_adopt(ctx, target, attribute->name, to, attribute->type, data));
    }
    return true;
}
