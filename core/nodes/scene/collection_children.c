#include "core/base/map.h"
#include "core/base/natural_order.h"
#include "core/nodes/list/list.h"

enum { IN_COLLECTION, IN_RECURSIVE };
static const nm_socket inputs[] = {
    [IN_COLLECTION] = {"Collection", NM_COLLECTION},
    [IN_RECURSIVE] = {"Recursive", NM_BOOL},
};
enum { OUT_COLLECTIONS, OUT_OBJECTS };
static const nm_socket outputs[] = {
    [OUT_COLLECTIONS] = {"Collections", NM_COLLECTION, .list = true},
    [OUT_OBJECTS] = {"Objects", NM_OBJECT, .list = true},
};

static bool add_once(nm_ctx *ctx, nm_list **list, nm_map *seen, nm_type type, const void *member) {
    return nm_map_get(seen, (uintptr_t)member) >= 0 ||
           (nm_map_put(ctx, seen, (uintptr_t)member, 0) &&
            nm_list_append(ctx, list, NM_VALUE(type, block, nm_retain(member))));
}

static bool add_members(nm_ctx *ctx, nm_list **collections, nm_list **objects, nm_map *seen,
                        const nm_collection *parent) {
    for (int i = 0; i < parent->child_count; i++)
        NM_TRY(add_once(ctx, collections, seen, NM_COLLECTION, parent->children[i]));
    for (int i = 0; i < parent->object_count; i++)
        NM_TRY(add_once(ctx, objects, seen, NM_OBJECT, parent->objects[i]));
    return nm_poll(ctx);
}

static const char *name_of(const nm_value *member) {
    return member->type == NM_OBJECT ? ((const nm_object *)member->as.block)->name
                                     : ((const nm_collection *)member->as.block)->name;
}

static bool give_by_name(nm_call *call, int socket, const nm_list *members) {
    int count = nm_list_count(members);
    NM_AUTO const char **names = NM_NEW(call->ctx, const char *, count);
    NM_TRY(names);
    for (int i = 0; i < count; i++)
        names[i] = name_of(&nm_list_values(members)[i]);
    NM_AUTO const int32_t *order = nm_natural_order(call->ctx, names, count);
    return order && nm_out_list(call, socket, nm_list_gathered(call->ctx, members, outputs[socket].type, order, count));
}

static bool run(nm_call *call) {
    nm_ctx *ctx = call->ctx;
    NM_AUTO nm_list *collections = NULL;
    NM_AUTO nm_list *objects = NULL;
    NM_AUTO_MAP nm_map seen = {0};
    const nm_collection *root = nm_in_block(call, IN_COLLECTION);
    NM_TRY(!root || add_members(ctx, &collections, &objects, &seen, root));
    for (int i = 0; nm_in_bool(call, IN_RECURSIVE) && i < nm_list_count(collections); i++)
        NM_TRY(add_members(ctx, &collections, &objects, &seen, nm_list_values(collections)[i].as.block));
    return give_by_name(call, OUT_COLLECTIONS, collections) && give_by_name(call, OUT_OBJECTS, objects);
}

NM_NODE(GeometryNodeCollectionChildren, .label = "Collection Children",
        .description = "Lists the collections and the objects in a collection, by name.", .inputs = NM_LIST(inputs),
        .outputs = NM_LIST(outputs), .run = run);
