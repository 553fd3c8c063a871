#include "core/geometry/resource.h"

#include "core/base/memory.h"

#include <stdlib.h>
#include <string.h>

static void destroy_resource(void *block) {
    nm_resource *resource = block;
    nm_release(resource->bytes.data);
    nm_release(resource->content);
}

nm_resource *nm_resource_new(nm_ctx *ctx, const char *name) {
    size_t bytes = strlen(name) + 1;
    nm_resource *resource = nm_alloc_object(ctx, sizeof *resource + bytes, destroy_resource);
    NM_TRY(resource);
    memcpy(resource->name, name, bytes);
    return resource;
}

static int compare_name(const void *name, const void *entry) {
    return strcmp(name, (*(const nm_resource *const *)entry)->name);
}

const nm_resource *nm_resource_find(nm_resources resources, const char *name) {
    if (resources.count == 0)
        return NULL;
    const nm_resource *const *found = (const nm_resource *const *)bsearch(
        name, (const void *)resources.entries, (size_t)resources.count, sizeof *resources.entries, compare_name);
    return found ? *found : NULL;
}
