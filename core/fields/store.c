#include "core/fields/store.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/fields/evaluate.h"
#include "core/fields/field_node.h"
#include "core/geometry/convert.h"
#include "core/geometry/curves.h"

#include <string.h>

typedef struct storing {
    nm_ctx *ctx;
    nm_scope scope;
    const nm_mask *mask;
    const char *name;
    nm_type type;
    const nm_value *value;
} storing;

static bool covers_all(const storing *s) {
    return s->mask->count == s->scope.size;
}

// The value on every element, as an array of the stored type. A bare attribute is shared.
static const void *evaluate_everywhere(const storing *s) {
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_evaluate_column(s->ctx, &column, &s->scope, s->value));
    int count = column.step ? s->scope.size : 1;
    NM_AUTO const void *converted = nm_array_converted(s->ctx, s->type, column.data, s->value->type, count);
    NM_TRY(converted);
    if (s->scope.component->kind == NM_CURVES && strcmp(s->name, "knots_mode") == 0) {
        int8_t *modes = nm_unshare(s->ctx, &converted);
        NM_TRY(modes);
        for (int i = 0; i < count; i++) // A node has no knots to give a custom mode.
            modes[i] = (int8_t)NM_MIN(modes[i], NM_KNOTS_ENDPOINT_BEZIER);
    }
    return nm_column_array(s->ctx, s->type, (nm_column){converted, column.step}, s->scope.size);
}

// Blender starts a new radius at zero, although a missing one means something else.
static const void *initial_value(const storing *s) {
    const nm_builtin *builtin = nm_builtin_find(s->scope.component->kind, s->name);
    return builtin && strcmp(s->name, "radius") != 0 ? builtin->fallback : NULL;
}

// An array to write the mask into, which elsewhere holds what the attribute does. It is the attribute's own array where
// nobody else can see that.
static void *writable_array(const storing *s) {
    const void *own = nm_attribute_data(s->scope.component, s->name, s->scope.domain, s->type);
    if (own && !nm_is_shared(own))
        return nm_retain(own);
    if (covers_all(s))
        return nm_alloc(s->ctx, s->scope.size, nm_type_size(s->type));
    NM_AUTO_COLUMN present = {0};
    NM_TRY(
        nm_attribute_read(s->ctx, &present, s->scope.component, s->name, s->scope.domain, s->type, initial_value(s)));
    NM_AUTO void *array = (void *)nm_column_array(s->ctx, s->type, present, s->scope.size);
    nm_release(NM_TAKE(present.data));
    NM_TRY(array && nm_unshare(s->ctx, &array));
    return NM_TAKE(array);
}

static const void *new_contents(const storing *s) {
    bool converts = s->type != s->value->type;
    if (covers_all(s) && (converts || !s->value->field || s->value->field->is_source))
        return evaluate_everywhere(s);
    NM_AUTO void *array = writable_array(s);
    NM_TRY(array);
    if (converts) {
        NM_AUTO_COLUMN values = {evaluate_everywhere(s), 1};
        NM_TRY(values.data && nm_copy_masked(s->ctx, array, s->type, values, s->mask));
    } else {
        NM_TRY(nm_evaluate_into(s->ctx, &s->scope, s->mask, &(nm_target){s->value, array}, 1));
    }
    return NM_TAKE(array);
}

typedef struct moving {
    nm_mat4 *transforms;
    const nm_mask *mask;
    nm_column positions;
} moving;

static void move_range(void *data, int begin, int end) {
    const moving *m = data;
    for (int at = begin; at < end; at++) {
        int i = nm_mask_at(m->mask, at);
        nm_mat4_set_column(&m->transforms[i], 3, NM_AT(m->positions, nm_float3, i));
    }
}

static bool move_instances(const storing *s, nm_instances *instances) {
    NM_AUTO_COLUMN positions = {0};
    NM_TRY(nm_evaluate_columns(s->ctx, (nm_column *[]){&positions}, &s->scope, s->mask, &s->value, 1));
    moving job = {nm_transforms_edit(s->ctx, instances), s->mask, positions};
    return job.transforms && nm_parallel_for(s->ctx, s->mask->count, NM_GRAIN, move_range, &job);
}

// A mesh's first UV map and first colour become the ones that it is drawn with.
static bool make_active(const storing *s, nm_mesh *mesh) {
    nm_domain domain = s->scope.domain;
    bool is_uv = s->type == NM_FLOAT2 && domain == NM_CORNER;
    bool is_color = (s->type == NM_COLOR || s->type == NM_BYTE_COLOR) && (domain == NM_POINT || domain == NM_CORNER);
    const char **active = is_uv ? &mesh->active_uv : &mesh->active_color;
    return (!is_uv && !is_color) || *active || (*active = nm_string_new(s->ctx, s->name));
}

static bool is_constant(const nm_store *store) {
    const nm_value *selection = store->selection;
    return !store->value->field && (!selection || (!selection->field && selection->as.i));
}

bool nm_store_field(nm_ctx *ctx, nm_component *component, const nm_store *store, bool *refused) {
    const char *name = store->anonymous ? store->anonymous->text : store->name;
    nm_type type = store->type ? store->type : store->value->type;
    const nm_builtin *builtin = nm_builtin_find(component->kind, name);
    bool moves_instances = component->kind == NM_INSTANCES && strcmp(name, "position") == 0;
    bool fits = nm_has_domain(component->kind, store->domain) && (!moves_instances || type == NM_VECTOR) &&
                (!builtin || (builtin->domain == store->domain && builtin->type == type));
    if (refused)
        *refused = !fits;
    const nm_attribute *present = nm_attribute_find(component, name);
    if (!fits || (present && component->size[store->domain] == 0))
        return true;

    NM_AUTO_MASK mask = {NULL, component->size[store->domain]};
    storing s = {ctx, nm_scope_of(component, store->domain), &mask, name, type, store->value};
    if (store->selection)
        NM_TRY(nm_evaluate_selection(ctx, &mask, &s.scope, store->selection));
    if (moves_instances)
        return move_instances(&s, component);
    const nm_name *known = present ? present->name : store->anonymous;
    NM_AUTO const nm_name *counted = known ? nm_retain(known) : nm_name_new(ctx, name);
    NM_TRY(counted && nm_attribute_adopt(ctx, component, counted, store->domain, type, new_contents(&s)));
    if (is_constant(store))
        NM_TRY(nm_attribute_mark_single(ctx, component, name));
    return component->kind != NM_MESH || store->anonymous || make_active(&s, component);
}
