#include "core/geometry/scene.h"

#include "core/base/text.h"

static void destroy_object(void *block) {
    nm_object *object = block;
    nm_release(object->name);
    nm_release(object->geometry);
    nm_release(object->camera);
    nm_release(object->surface);
}

nm_object *nm_object_new(nm_ctx *ctx, const char *name) {
    NM_AUTO nm_object *object = nm_alloc_object(ctx, sizeof *object, destroy_object);
    NM_TRY(object);
    *object = (nm_object){nm_string_new(ctx, name), NM_MAT4_IDENTITY, nm_geometry_new(ctx)};
    NM_TRY(!nm_failed(ctx));
    return NM_TAKE(object);
}

static void destroy_surface(void *block) {
    nm_surface *surface = block;
    nm_release(surface->uv_map);
    nm_release(surface->original);
    nm_release(surface->deformed);
}

nm_surface *nm_surface_new(nm_ctx *ctx, const char *uv_map) {
    NM_AUTO nm_surface *surface = nm_alloc_object(ctx, sizeof *surface, destroy_surface);
    NM_TRY(surface);
    *surface = (nm_surface){NM_MAT4_IDENTITY, nm_string_new(ctx, uv_map), nm_geometry_new(ctx), nm_geometry_new(ctx)};
    NM_TRY(!nm_failed(ctx));
    return NM_TAKE(surface);
}

static void destroy_collection(void *block) {
    nm_collection *collection = block;
    for (int i = 0; i < collection->object_count; i++)
        nm_release(collection->objects[i]);
    for (int i = 0; i < collection->child_count; i++)
        nm_release(collection->children[i]);
    nm_release(collection->objects);
    nm_release(collection->children);
    nm_release(collection->name);
}

nm_collection *nm_collection_new(nm_ctx *ctx, const char *name, int object_count, int child_count) {
    NM_AUTO nm_collection *collection = nm_alloc_object(ctx, sizeof *collection, destroy_collection);
    NM_TRY(collection);
    collection->name = nm_string_new(ctx, name);
    collection->objects = NM_NEW_ZEROED(ctx, const nm_object *, object_count);
    collection->children = NM_NEW_ZEROED(ctx, const nm_collection *, child_count);
    NM_TRY(!nm_failed(ctx));
    collection->object_count = object_count;
    collection->child_count = child_count;
    return NM_TAKE(collection);
}
