#include "core/fields/simulation_state.h"

#include "core/base/limits.h"
#include "core/fields/bundle.h"
#include "core/fields/evaluate.h"
#include "core/fields/list.h"
#include "core/fields/sources.h"
#include "core/geometry/nested.h"

typedef struct settling {
    nm_ctx *ctx;
    const nm_name **captured; // the attributes of this state, which its fields own
    int captured_count;
    int depth;
} settling;

static bool settle_value(settling *state, nm_value *value);

static nm_geometry **geometry_in(nm_value *value) {
    return (nm_geometry **)&value->as.block;
}

static bool capture_on(nm_ctx *ctx, nm_geometry **geometry, nm_domain domain, const nm_name *name,
                       const nm_value *field) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!nm_part(*geometry, kind) || !nm_has_domain(kind, domain))
            continue;
        NM_TRY(nm_geometry_edit(ctx, geometry));
        nm_component *component = nm_part_edit(ctx, *geometry, kind);
        NM_TRY(component);
        nm_scope scope = nm_scope_of(component, domain);
        NM_TRY(nm_attribute_put(ctx, component, name, domain, field->type, nm_evaluate_array(ctx, &scope, field)));
    }
    return true;
}

static bool capture(settling *state, nm_value *item, nm_domain domain, nm_value *carrier) {
    nm_ctx *ctx = state->ctx;
    NM_AUTO const nm_name *name = nm_name_anonymous(ctx);
    NM_AUTO_VALUE field = nm_value_take(item);
    NM_TRY(name && nm_field_anonymous(ctx, item, name, field.type));
    NM_TRY(NM_RESERVE(ctx, state->captured, state->captured_count + 1));
    state->captured[state->captured_count++] = name;
    return capture_on(ctx, geometry_in(carrier), domain, name, &field);
}

static bool is_passing(const settling *state, const nm_attribute *attribute) {
    for (int i = 0; i < state->captured_count; i++) {
        if (state->captured[i] == attribute->name)
            return false;
    }
    return nm_is_anonymous(attribute->name->text);
}

static bool has_passing_attributes(const settling *state, const nm_component *component) {
    for (int i = 0; component && i < component->attribute_count; i++) {
        if (is_passing(state, &component->attributes[i]))
            return true;
    }
    return false;
}

static bool own_parts_are_settled(const nm_geometry *geometry, void *state) {
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++)
        NM_TRY(!has_passing_attributes(state, geometry->parts[kind]));
    return !geometry->hierarchy && !geometry->bundle;
}

static bool settle_own_parts(nm_ctx *ctx, nm_geometry *geometry, void *data) {
    settling *state = data;
    for (nm_kind kind = 0; kind < NM_KIND_COUNT; kind++) {
        if (!has_passing_attributes(state, geometry->parts[kind]))
            continue;
        nm_component *component = nm_part_edit(ctx, geometry, kind);
        NM_TRY(component);
        for (int i = component->attribute_count - 1; i > 0; i--) {
            if (is_passing(state, &component->attributes[i]))
                nm_attribute_remove(component, component->attributes[i].name->text);
        }
    }
    nm_value bundle = NM_VALUE(NM_BUNDLE, block, geometry->bundle);
    bool settled = settle_value(state, &bundle);
    geometry->bundle = bundle.as.block;
    return settled;
}

static bool settle_geometry(settling *state, nm_geometry **geometry) {
    // Most states need no change, and then keep sharing what they instance.
    bool references_are_settled = nm_visit_instanced(state->ctx, *geometry, own_parts_are_settled, state);
    if (!*geometry || (references_are_settled && own_parts_are_settled(*geometry, state)))
        return true;
    NM_TRY(nm_geometry_edit(state->ctx, geometry));
    if (references_are_settled)
        return settle_own_parts(state->ctx, *geometry, state);
    return nm_geometry_edit_nested(state->ctx, *geometry, settle_own_parts, state);
}

static bool settle_list(settling *state, nm_list **list) {
    for (int i = 0; *list && (*list)->boxed && i < (*list)->count; i++) {
        NM_AUTO_VALUE element = nm_list_get(*list, i);
        NM_TRY(nm_poll_at(state->ctx, i) && settle_value(state, &element));
        NM_TRY(nm_list_set(state->ctx, list, i, nm_value_take(&element)));
    }
    return true;
}

static bool can_be_kept(nm_type type) {
    return type <= NM_MATRIX || type == NM_STRING || type == NM_GEOMETRY || type == NM_BUNDLE;
}

static bool settle_bundle(settling *state, nm_bundle **bundle) {
    NM_AUTO nm_bundle *kept = NULL;
    for (int i = 0; i < nm_bundle_count(*bundle); i++) {
        const nm_bundle_item *item = &(*bundle)->items[i];
        if (!can_be_kept(item->value.type))
            continue;
        NM_AUTO_VALUE value = nm_value_share(&item->value);
        NM_TRY(nm_poll(state->ctx) && settle_value(state, &value));
        NM_TRY(nm_bundle_put(state->ctx, &kept, item->key, nm_value_take(&value)));
    }
    nm_release(*bundle);
    *bundle = NM_TAKE(kept);
    return true;
}

static bool settle_contents(settling *state, nm_value *value) {
    if (value->is_list)
        return settle_list(state, (nm_list **)&value->as.list);
    if (value->type == NM_BUNDLE)
        return settle_bundle(state, (nm_bundle **)&value->as.block);
    return value->type != NM_GEOMETRY || settle_geometry(state, geometry_in(value));
}

static bool settle_value(settling *state, nm_value *value) {
    if (value->field) {
        nm_type type = value->type;
        nm_value_release(value);
        *value = (nm_value){.type = type}; // all zeros in Blender, even a rotation
        return true;
    }
    if (!nm_allows(state->ctx, NM_LIMIT_VALUE_DEPTH, state->depth + 1))
        return nm_refuse(state->ctx, NM_LIMIT_VALUE_DEPTH, "A simulation's bundles, lists and geometry nest too deep.");
    state->depth++;
    bool settled = settle_contents(state, value);
    state->depth--;
    return settled;
}

static void release_settling(settling *state) {
    nm_release(state->captured);
}

bool nm_simulation_settle(nm_ctx *ctx, nm_value *items, const nm_domain *domains, int count) {
    __attribute__((cleanup(release_settling))) settling state = {ctx};
    nm_value *carrier = NULL;
    for (int i = 0; i < count; i++) {
        if (items[i].type == NM_GEOMETRY && !items[i].is_list)
            carrier = &items[i];
        else if (items[i].field)
            NM_TRY(carrier && items[i].type != NM_STRING ? capture(&state, &items[i], domains[i], carrier)
                                                         : settle_value(&state, &items[i]));
    }
    // Only now, because the fields may have read the attributes that go.
    for (int i = 0; i < count; i++)
        NM_TRY(items[i].field || settle_value(&state, &items[i]));
    return true;
}
