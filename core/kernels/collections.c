// A collection may be the child of several others, so each walk remembers the ones that it has been to.
#include "core/kernels/collections.h"

#include "core/base/map.h"
#include "core/base/natural_order.h"
#include "core/base/transform.h"
#include "core/kernels/instancing.h"

nm_mat4 nm_object_space(const nm_object *object) {
    nm_mat4 inverse, transform = object->transform;
    if (nm_mat4_invert(&inverse, &transform))
        return inverse;
    // Blender treats a flattened object as a very thin one.
    for (int axis = 0; axis < 3; axis++)
        transform.m[axis][axis] += 1e-8f;
    return nm_mat4_invert(&inverse, &transform) ? inverse : NM_MAT4_IDENTITY;
}

nm_geometry *nm_object_geometry(nm_ctx *ctx, const nm_object *object) {
    NM_AUTO nm_geometry *geometry = nm_retain(object->geometry);
    NM_TRY(nm_geometry_edit(ctx, &geometry));
    nm_release(geometry->name);
    geometry->name = nm_retain(object->name);
    return NM_TAKE(geometry);
}

typedef struct object_list {
    const nm_object **at; // borrowed entries
    int count;
    nm_map seen; // objects and collections
} object_list;

static void release_object_list(object_list *list) {
    nm_release(list->at);
    nm_map_release(&list->seen);
}

#define AUTO_OBJECT_LIST __attribute__((cleanup(release_object_list))) object_list

// Each object once: the collection's own, then its children's.
static bool list_objects(nm_ctx *ctx, object_list *list, const nm_collection *collection) {
    if (nm_map_get(&list->seen, (uintptr_t)collection) >= 0)
        return true;
    NM_TRY(nm_poll(ctx) && nm_map_put(ctx, &list->seen, (uintptr_t)collection, 0));
    for (int i = 0; i < collection->object_count; i++) {
        const nm_object *object = collection->objects[i];
        if (nm_map_get(&list->seen, (uintptr_t)object) >= 0)
            continue;
        NM_TRY(nm_map_put(ctx, &list->seen, (uintptr_t)object, 0) && NM_RESERVE(ctx, list->at, list->count + 1));
        list->at[list->count++] = object;
    }
    for (int i = 0; i < collection->child_count; i++)
        NM_TRY(list_objects(ctx, list, collection->children[i]));
    return true;
}

bool nm_collection_contains(nm_ctx *ctx, bool *out, const nm_collection *collection, const nm_object *object) {
    AUTO_OBJECT_LIST list = {0};
    NM_TRY(list_objects(ctx, &list, collection));
    *out = nm_map_get(&list.seen, (uintptr_t)object) >= 0;
    return true;
}

static nm_mat4 relative_to(const nm_collection *collection, nm_mat4 transform) {
    nm_mat4_set_column(&transform, 3, nm_sub(nm_mat4_column(&transform, 3), collection->instance_offset));
    return transform;
}

// The geometry made for each collection so far, held by the references of a set of no instances.
typedef struct builder {
    nm_ctx *ctx;
    nm_map numbers;
    nm_instances *made;
} builder;

static void release_builder(builder *work) {
    nm_map_release(&work->numbers);
    nm_release(work->made);
}

static nm_geometry *named_instances(nm_ctx *ctx, const nm_collection *collection, int64_t count) {
    nm_geometry *geometry = nm_geometry_of(ctx, nm_instances_new(ctx, count));
    NM_TRY(geometry);
    geometry->name = nm_retain(collection->name);
    return geometry;
}

static nm_geometry *flat_geometry(nm_ctx *ctx, const nm_collection *collection) {
    AUTO_OBJECT_LIST list = {0};
    NM_TRY(list_objects(ctx, &list, collection));
    NM_AUTO nm_geometry *flat = named_instances(ctx, collection, list.count);
    NM_TRY(flat);
    for (int i = 0; i < list.count; i++) {
        NM_AUTO nm_geometry *geometry = nm_object_geometry(ctx, list.at[i]);
        nm_mat4 transform = relative_to(collection, list.at[i]->transform);
        NM_TRY(geometry && nm_instance_set(ctx, flat->parts[NM_INSTANCES], i, geometry, &transform));
    }
    return NM_TAKE(flat);
}

static nm_geometry *collection_geometry(builder *work, const nm_collection *collection);

// Members are numbered with the child collections first.
static bool set_member(builder *work, nm_instances *instances, int index, const nm_collection *collection, int member,
                       const nm_mat4 *transform) {
    int object = member - collection->child_count;
    NM_AUTO nm_geometry *geometry = object >= 0 ? nm_object_geometry(work->ctx, collection->objects[object])
                                                : collection_geometry(work, collection->children[member]);
    return geometry && nm_instance_set(work->ctx, instances, index, geometry, transform);
}

static nm_mat4 member_transform(const nm_collection *collection, int member, const nm_mat4 *space) {
    nm_mat4 world = NM_MAT4_IDENTITY;
    if (member < collection->child_count)
        nm_mat4_set_column(&world, 3, collection->children[member]->instance_offset);
    else
        world = collection->objects[member - collection->child_count]->transform;
    return space ? nm_mat4_multiply(space, &world) : relative_to(collection, world);
}

static nm_geometry *hierarchy_geometry(builder *work, const nm_collection *collection) {
    int count = collection->child_count + collection->object_count;
    NM_AUTO nm_geometry *hierarchy = named_instances(work->ctx, collection, count);
    NM_TRY(hierarchy);
    for (int i = 0; i < count; i++) {
        nm_mat4 transform = member_transform(collection, i, NULL);
        NM_TRY(set_member(work, hierarchy->parts[NM_INSTANCES], i, collection, i, &transform));
    }
    return NM_TAKE(hierarchy);
}

static nm_geometry *collection_geometry(builder *work, const nm_collection *collection) {
    int number = nm_map_get(&work->numbers, (uintptr_t)collection);
    if (number >= 0)
        return nm_retain(work->made->references[number]);
    NM_AUTO nm_geometry *geometry = flat_geometry(work->ctx, collection);
    NM_TRY(geometry);
    if (collection->child_count > 0)
        NM_TRY(geometry->hierarchy = hierarchy_geometry(work, collection));
    number = nm_reference_append(work->ctx, work->made, geometry);
    NM_TRY(number >= 0 && nm_map_put(work->ctx, &work->numbers, (uintptr_t)collection, number));
    return NM_TAKE(geometry);
}

nm_geometry *nm_collection_geometry(nm_ctx *ctx, const nm_collection *collection) {
    __attribute__((cleanup(release_builder))) builder work = {ctx, .made = nm_instances_new(ctx, 0)};
    NM_TRY(work.made);
    return collection_geometry(&work, collection);
}

nm_instances *nm_collection_members(nm_ctx *ctx, const nm_collection *collection, const nm_mat4 *space, bool reset) {
    __attribute__((cleanup(release_builder))) builder work = {ctx, .made = nm_instances_new(ctx, 0)};
    int children = collection->child_count, count = children + collection->object_count;
    NM_AUTO const char **names = NM_NEW(ctx, const char *, count);
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, count);
    NM_TRY(work.made && names && instances);
    for (int i = 0; i < count; i++)
        names[i] = i < children ? collection->children[i]->name : collection->objects[i - children]->name;
    NM_AUTO int32_t *order = nm_natural_order(ctx, names, count);
    NM_TRY(order);
    // References stay in the members' order, which is that of the material slots once they are realised.
    NM_AUTO int32_t *places = NM_NEW(ctx, int32_t, count);
    NM_TRY(places);
    for (int i = 0; i < count; i++)
        places[order[i]] = i;
    for (int i = 0; i < count; i++) {
        nm_mat4 transform = reset ? NM_MAT4_IDENTITY : member_transform(collection, i, space);
        NM_TRY(set_member(&work, instances, places[i], collection, i, &transform));
    }
    return NM_TAKE(instances);
}
