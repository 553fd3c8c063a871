#include "core/fields/store.h"

#include "core/fields/evaluate.h"
#include "core/geometry/convert.h"

// The value as an array of the stored type, defined at least on `mask`.
static const void *evaluate_as(nm_ctx *ctx, nm_type type, const nm_scope *scope, const nm_mask *mask,
                               const nm_value *value) {
    NM_AUTO_COLUMN column = {0};
    NM_TRY(nm_evaluate_columns(ctx, (nm_column *[]){&column}, scope, type == value->type ? mask : NULL, &value, 1));
    NM_AUTO const void *converted =
        nm_array_converted(ctx, type, column.data, value->type, column.step ? scope->size : 1);
    NM_TRY(converted);
    return nm_column_array(ctx, type, (nm_column){converted, column.step}, scope->size);
}

// `values` on the mask, and elsewhere what the attribute holds now.
static const void *merge_with_present(nm_ctx *ctx, const nm_scope *scope, const char *name, nm_type type,
                                      const void *values, const nm_mask *mask) {
    const nm_builtin *builtin = nm_builtin_find(scope->component->kind, name);
    NM_AUTO_COLUMN present = {0};
    NM_TRY(nm_attribute_read(ctx, &present, scope->component, name, scope->domain, type,
                             builtin ? builtin->fallback : NULL));
    NM_AUTO const void *merged = nm_column_array(ctx, type, present, scope->size);
    nm_release(NM_TAKE(present.data));
    void *writable = merged ? nm_unshare(ctx, &merged) : NULL;
    NM_TRY(writable && nm_copy_masked(ctx, writable, type, (nm_column){values, 1}, mask));
    return NM_TAKE(merged);
}

bool nm_store_field(nm_ctx *ctx, nm_component *component, const nm_store *store, bool *refused) {
    const char *name = store->anonymous ? store->anonymous->text : store->name;
    nm_type type = store->type ? store->type : store->value->type;
    const nm_builtin *builtin = nm_builtin_find(component->kind, name);
    bool fits = nm_has_domain(component->kind, store->domain) &&
                (!builtin || (builtin->domain == store->domain && builtin->type == type));
    if (refused)
        *refused = !fits;
    if (!fits)
        return true;

    nm_scope scope = nm_scope_of(component, store->domain);
    NM_AUTO_MASK mask = {NULL, scope.size};
    if (store->selection)
        NM_TRY(nm_evaluate_selection(ctx, &mask, &scope, store->selection));
    NM_AUTO const void *values = evaluate_as(ctx, type, &scope, &mask, store->value);
    NM_AUTO const nm_name *counted = store->anonymous ? nm_retain(store->anonymous) : nm_name_new(ctx, name);
    NM_TRY(values && counted);
    const void *data =
        mask.count == scope.size ? NM_TAKE(values) : merge_with_present(ctx, &scope, name, type, values, &mask);
    return nm_attribute_adopt(ctx, component, counted, store->domain, type, data);
}
