#include "core/geometry/derived.h"

// Entries fill the slots from the first. While a component is shared they are only ever added, so readers need no lock.
struct nm_derived_entry {
    const nm_derivation *what;
    const void *data;
};

static void destroy(void *block) {
    nm_release(((nm_derived_entry *)block)->data);
}

static nm_derived_entry *entry_at(const nm_component *component, int slot) {
    return slot < NM_DERIVED_SLOTS ? atomic_load_explicit(&component->derived[slot], memory_order_acquire) : NULL;
}

// Keeps nothing if the slots are full, or if another thread got there first.
static bool remember(nm_ctx *ctx, nm_component *component, const nm_derivation *what, const void *data) {
    NM_AUTO nm_derived_entry *entry = nm_alloc_object(ctx, sizeof *entry, destroy);
    NM_TRY(entry);
    *entry = (nm_derived_entry){what, nm_retain(data)};
    for (int slot = 0; slot < NM_DERIVED_SLOTS; slot++) {
        nm_derived_entry *occupant = NULL;
        if (atomic_compare_exchange_strong(&component->derived[slot], &occupant, entry)) {
            entry = NULL;
            break;
        }
        if (occupant->what == what)
            break;
    }
    return true;
}

const void *nm_derived_find(const nm_component *component, const nm_derivation *what) {
    const nm_derived_entry *entry = NULL;
    for (int slot = 0; (entry = entry_at(component, slot)); slot++) {
        if (entry->what == what)
            return nm_retain(entry->data);
    }
    return NULL;
}

const void *nm_derive(nm_ctx *ctx, const nm_component *component, const nm_derivation *what) {
    const void *known = nm_derived_find(component, what);
    if (known)
        return known;
    NM_AUTO const void *data = what->build(ctx, component);
    NM_TRY(data && !nm_failed(ctx) && remember(ctx, (nm_component *)component, what, data));
    return NM_TAKE(data);
}

bool nm_derived_provide(nm_ctx *ctx, nm_component *component, const nm_derivation *what, const void *data) {
    NM_AUTO const void *taken = data;
    return taken && remember(ctx, component, what, taken);
}

void nm_derived_drop(nm_component *component, unsigned changed) {
    int kept = 0;
    nm_derived_entry *entry = NULL;
    for (int slot = 0; (entry = entry_at(component, slot)); slot++) {
        atomic_store_explicit(&component->derived[slot], NULL, memory_order_relaxed);
        if ((entry->what->depends | NM_ON_TOPOLOGY) & changed)
            nm_release(entry);
        else
            atomic_store_explicit(&component->derived[kept++], entry, memory_order_relaxed);
    }
}

void nm_derived_share(nm_component *copy, const nm_component *original) {
    const nm_derived_entry *entry = NULL;
    for (int slot = 0; (entry = entry_at(original, slot)); slot++)
        atomic_store_explicit(&copy->derived[slot], nm_retain(entry), memory_order_relaxed);
}
