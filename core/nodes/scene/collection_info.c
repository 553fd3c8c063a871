#include "core/kernels/collections.h"
#include "core/kernels/instancing.h"
#include "core/nodes/node.h"

enum { SPACE };
enum { SPACE_ORIGINAL, SPACE_RELATIVE };
static const nm_setting settings[] = {[SPACE] = {"transform_space", NM_MENU, NM_OPTIONS("ORIGINAL", "RELATIVE")}};

enum { IN_COLLECTION, IN_SEPARATE, IN_RESET };
static const nm_socket inputs[] = {
    [IN_COLLECTION] = {"Collection", NM_COLLECTION},
    [IN_SEPARATE] = {"Separate Children", NM_BOOL},
    [IN_RESET] = {"Reset Children", NM_BOOL},
};
static const nm_socket outputs[] = {{"Instances", NM_GEOMETRY}};

static nm_geometry *separate(nm_ctx *ctx, const nm_collection *collection, const nm_mat4 *space, bool reset) {
    nm_geometry *geometry = nm_geometry_of(ctx, nm_collection_members(ctx, collection, space, reset));
    NM_TRY(geometry);
    geometry->name = nm_retain(collection->name);
    return geometry;
}

static nm_geometry *whole(nm_ctx *ctx, const nm_collection *collection, const nm_mat4 *space) {
    NM_AUTO nm_geometry *geometry = nm_collection_geometry(ctx, collection);
    NM_TRY(geometry);
    nm_mat4 transform = NM_MAT4_IDENTITY;
    if (space) {
        nm_mat4_set_column(&transform, 3, collection->instance_offset);
        transform = nm_mat4_multiply(space, &transform);
    }
    return nm_lone_instance(ctx, geometry, &transform);
}

static bool run(nm_call *call) {
    const nm_collection *collection = nm_in_block(call, IN_COLLECTION);
    if (!collection)
        return true;
    bool contains_self;
    NM_TRY(nm_collection_contains(call->ctx, &contains_self, collection, call->scene->self));
    if (contains_self)
        return nm_warn(call, NM_SEVERITY_ERROR, "Collection contains current object");
    nm_mat4 own_space = nm_object_space(call->scene->self);
    const nm_mat4 *space = nm_setting_int(call, SPACE) == SPACE_RELATIVE ? &own_space : NULL;
    if (nm_in_bool(call, IN_SEPARATE))
        return nm_out_geometry(call, 0, separate(call->ctx, collection, space, nm_in_bool(call, IN_RESET)));
    return nm_out_geometry(call, 0, whole(call->ctx, collection, space));
}

NM_NODE(GeometryNodeCollectionInfo, .label = "Collection Info",
        .description = "Instances a collection, whole or member by member.",
        .difference = "Names that differ only by case and a suffix may sort differently.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
