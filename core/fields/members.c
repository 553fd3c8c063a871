#include "core/fields/members.h"

#include "core/base/parallel.h"
#include "core/fields/evaluate.h"
#include "core/geometry/mesh_topology.h"
#include "core/kernels/grouping.h"

static const nm_groups *groups_of(nm_ctx *ctx, const nm_membership *relation, const nm_component *component) {
    if (relation->groups)
        return relation->groups(ctx, component);
    nm_groups *groups = nm_groups_new(ctx, component->size[component->kind == NM_MESH ? NM_FACE : NM_CURVE]);
    NM_TRY(groups);
    groups->offsets = nm_retain(component->offsets);
    return groups;
}

typedef struct locating {
    nm_groups groups;
    nm_column group, place; // without places, the answer is the size
    int32_t *answers;
} locating;

static void locate(void *data, int begin, int end) {
    const locating job = *(const locating *)data;
    for (int i = begin; i < end; i++) {
        int32_t group = NM_AT(job.group, int32_t, i);
        bool exists = group >= 0 && group < job.groups.count;
        int size = exists ? job.groups.offsets[group + 1] - job.groups.offsets[group] : 0;
        if (!job.place.data)
            job.answers[i] = size;
        else
            job.answers[i] = size ? job.groups.offsets[group] + nm_wrap_index(NM_AT(job.place, int32_t, i), size) : -1;
    }
}

// From a group, its size; from a group and a place, where that member lies among those of all groups, or -1.
static bool read_location(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_membership *relation = source->data;
    if (scope->component->kind != relation->kind)
        return true;
    NM_AUTO_COLUMN group = {0};
    NM_AUTO_COLUMN place = {0};
    const nm_value *values[] = {&source->arguments[0], &source->arguments[1]};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&group, &place}, scope, NULL, values, values[1]->type ? 2 : 1));
    NM_AUTO const nm_groups *groups = groups_of(ctx, relation, scope->component);
    NM_AUTO int32_t *answers = NM_NEW(ctx, int32_t, scope->size);
    NM_TRY(groups && answers &&
           nm_parallel_for(ctx, scope->size, NM_GRAIN, locate, &(locating){*groups, group, place, answers}));
    *out = (nm_column){NM_TAKE(answers), 1};
    return true;
}

static bool read_member(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    const nm_membership *relation = source->data;
    if (scope->component->kind != relation->kind)
        return true;
    nm_scope members = nm_scope_of(scope->component, relation->member_domain);
    NM_AUTO_COLUMN weights = {0};
    NM_AUTO const nm_groups *groups = groups_of(ctx, relation, scope->component);
    NM_TRY(groups && nm_evaluate_column(ctx, &weights, &members, &source->arguments[1]));
    NM_AUTO const int32_t *sorted = nm_members_by_weight(ctx, *groups, weights);
    NM_AUTO const int32_t *locations = nm_evaluate_array(ctx, scope, &source->arguments[0]);
    NM_TRY(sorted && locations);
    *out = (nm_column){nm_array_gathered(ctx, NM_INT, sorted, locations, scope->size), 1};
    return out->data;
}

static bool field_of(nm_ctx *ctx, nm_value *out, const nm_membership *relation, nm_source_reader *read, nm_value first,
                     nm_value second) {
    NM_AUTO nm_membership *kept = nm_alloc_copy(ctx, relation, 1, sizeof *relation);
    return kept &&
           nm_field_from_source(ctx, out, &(nm_source){read, NM_INT, .data = kept, .arguments = {first, second}});
}

bool nm_field_member(nm_ctx *ctx, nm_value *out, const nm_membership *relation, const nm_value *group,
                     const nm_value *weights, const nm_value *place) {
    NM_AUTO_VALUE location = {0};
    return field_of(ctx, &location, relation, read_location, *group, *place) &&
           field_of(ctx, out, relation, read_member, location, *weights);
}

bool nm_field_member_count(nm_ctx *ctx, nm_value *out, const nm_membership *relation, const nm_value *group) {
    return field_of(ctx, out, relation, read_location, *group, (nm_value){0});
}
