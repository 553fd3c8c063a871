#include "core/base/map.h"
#include "core/base/piles.h"
#include "core/kernels/grouping.h"
#include "core/kernels/instancing.h"
#include "core/kernels/split.h"
#include "core/kernels/table_order.h"
#include "core/nodes/node.h"

enum { SETTING_DOMAIN };
static const nm_setting settings[] = {
    [SETTING_DOMAIN] = {"domain", NM_MENU,
                        NM_OPTIONS([NM_POINT] = "POINT", [NM_EDGE] = "EDGE", [NM_FACE] = "FACE", [NM_CURVE] = "CURVE",
                                   [NM_INSTANCE] = "INSTANCE", [NM_LAYER] = "LAYER")},
};

enum { IN_GEOMETRY, IN_SELECTION, IN_GROUP_ID };
static const nm_socket inputs[] = {
    [IN_GEOMETRY] = {"Geometry", NM_GEOMETRY},
    [IN_SELECTION] = NM_SELECTION_INPUT,
    [IN_GROUP_ID] = {"Group ID", NM_INT, .field = true},
};

enum { OUT_INSTANCES, OUT_GROUP_ID };
static const nm_socket outputs[] = {
    [OUT_INSTANCES] = {"Instances", NM_GEOMETRY},
    [OUT_GROUP_ID] = {"Group ID", NM_INT},
};

// A geometry for each id, which all components add their pieces to.
typedef struct collector {
    nm_map known;
    nm_geometry **geometries;
    int32_t *ids;
    int count;
    // Borrowed, for the component that is being split.
    nm_column element_ids;
    const nm_groups *groups;
} collector;

static void release_collector(collector *pieces) {
    nm_release_pile((void *)pieces->geometries, pieces->geometries ? pieces->count : 0, sizeof(void *), NULL);
    nm_release(pieces->ids);
    nm_map_release(&pieces->known);
}

static bool collect(nm_ctx *ctx, int group, nm_component *piece, void *data) {
    collector *pieces = data;
    NM_AUTO nm_component *taken = piece;
    int32_t id = NM_AT(pieces->element_ids, int32_t, pieces->groups->indices[pieces->groups->offsets[group]]);
    int slot = nm_map_get(&pieces->known, (uint32_t)id);
    if (slot < 0) {
        slot = pieces->count;
        NM_TRY(NM_RESERVE(ctx, pieces->geometries, slot + 1) && NM_RESERVE(ctx, pieces->ids, slot + 1) &&
               nm_map_put(ctx, &pieces->known, (uint32_t)id, slot) &&
               (pieces->geometries[slot] = nm_geometry_new(ctx)));
        pieces->ids[pieces->count++] = id;
    }
    nm_part_set(pieces->geometries[slot], piece->kind, NM_TAKE(taken));
    return true;
}

static bool split_part(nm_call *call, collector *pieces, nm_scope scope) {
    NM_AUTO_MASK selection = {0};
    NM_AUTO_COLUMN ids = {0};
    const nm_value *id = nm_in(call, IN_GROUP_ID);
    NM_TRY(nm_evaluate_selection(call->ctx, &selection, &scope, nm_in(call, IN_SELECTION)) &&
           nm_evaluate_columns(call->ctx, (nm_column *[]){&ids}, &scope, &selection, &id, 1));
    NM_AUTO const nm_groups *groups = nm_groups_by_id(call->ctx, ids, &selection, NM_GROUPS_AS_THEY_APPEAR);
    pieces->element_ids = ids;
    pieces->groups = groups;
    return groups && nm_split(call->ctx, scope.component, scope.domain, *groups, collect, pieces);
}

static nm_instances *instances_of(nm_ctx *ctx, const collector *pieces, const nm_name *id_name) {
    NM_AUTO int32_t *order = nm_table_order(ctx, pieces->ids, pieces->count);
    NM_AUTO nm_instances *instances = nm_instances_new(ctx, pieces->count);
    NM_TRY(order && instances);
    for (int i = 0; i < pieces->count; i++)
        NM_TRY(nm_instance_set(ctx, instances, i, pieces->geometries[order[i]], &NM_MAT4_IDENTITY));
    NM_TRY(!id_name || nm_attribute_put(ctx, instances, id_name, NM_INSTANCE, NM_INT,
                                        nm_array_gathered(ctx, NM_INT, pieces->ids, order, pieces->count)));
    return NM_TAKE(instances);
}

static bool run(nm_call *call) {
    nm_domain domain = nm_setting_int(call, SETTING_DOMAIN);
    __attribute__((cleanup(release_collector))) collector pieces = {0};
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        const nm_component *part = nm_part(nm_in_geometry(call, IN_GEOMETRY), kind);
        if (part && part->size[domain] > 0)
            NM_TRY(split_part(call, &pieces, nm_scope_of(part, domain)));
    }
    const nm_name *id_name = nm_out_attribute(call, OUT_GROUP_ID);
    return nm_out_component(call, OUT_INSTANCES, instances_of(call->ctx, &pieces, id_name));
}

NM_NODE(GeometryNodeSplitToInstances, .label = "Split to Instances",
        .description = "Makes an instance of each group of the selected elements.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run);
