#include "core/geometry/derived.h"

#include "core/base/ctx_hooks.h"
#include "core/base/map.h"
#include "core/base/recharge.h"

#include <pthread.h>

// Entries fill the slots from the first. While a component is shared they are only ever added, so readers need no lock.
struct nm_derived_entry {
    const nm_derivation *what;
    const void *data;
    size_t bytes;
};

typedef _Atomic(nm_derived_entry *) slot;

static void destroy_entry(void *block) {
    nm_release(((nm_derived_entry *)block)->data);
}

static nm_derived_entry *entry_at(const slot *slots, int index) {
    return index < NM_DERIVED_SLOTS ? atomic_load_explicit(&slots[index], memory_order_acquire) : NULL;
}

// Slots that take the place of a component's own, for one context. A counted object.
typedef struct stand_in {
    const nm_component *component; // held, so that no other gets its address
    slot slots[NM_DERIVED_SLOTS];
} stand_in;

typedef struct private_slots {
    pthread_mutex_t lock;
    nm_map places; // by component
    stand_in **stand_ins;
    int count;
} private_slots;

static void destroy_stand_in(void *block) {
    stand_in *own = block;
    for (int i = 0; i < NM_DERIVED_SLOTS; i++)
        nm_release(entry_at(own->slots, i));
    nm_release(own->component);
}

static void destroy_private_slots(void *block) {
    private_slots *table = block;
    for (int i = 0; i < table->count; i++)
        nm_release(table->stand_ins[i]);
    nm_release(table->stand_ins);
    nm_map_release(&table->places);
    pthread_mutex_destroy(&table->lock);
}

bool nm_derive_in_private(nm_ctx *ctx) {
    private_slots *table = nm_alloc_object(ctx, sizeof *table, destroy_private_slots);
    NM_TRY(table);
    table->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    nm_ctx_attach(ctx, table);
    return true;
}

// It starts with the data that cannot be built, which is part of the geometry.
static stand_in *add_stand_in(nm_ctx *ctx, private_slots *table, const nm_component *component) {
    NM_AUTO stand_in *own = nm_alloc_object(ctx, sizeof *own, destroy_stand_in);
    NM_TRY(own && nm_reserve(ctx, &table->stand_ins, table->count + 1LL, sizeof(stand_in *)) &&
           nm_map_put(ctx, &table->places, (uintptr_t)component, table->count));
    own->component = nm_retain(component);
    const nm_derived_entry *entry = NULL;
    for (int i = 0, kept = 0; (entry = entry_at(component->derived, i)); i++) {
        if (!entry->what->build)
            atomic_init(&own->slots[kept++], nm_retain(entry));
    }
    return table->stand_ins[table->count++] = NM_TAKE(own);
}

// Borrowed; NULL on failure.
static slot *slots_of(nm_ctx *ctx, const nm_component *component) {
    private_slots *table = nm_ctx_attachment(ctx);
    if (!table || nm_is_charged_to(component, nm_ctx_budget(ctx)))
        return (slot *)component->derived;
    pthread_mutex_lock(&table->lock);
    int place = nm_map_get(&table->places, (uintptr_t)component);
    stand_in *own = place >= 0 ? table->stand_ins[place] : add_stand_in(ctx, table, component);
    pthread_mutex_unlock(&table->lock);
    return own ? own->slots : NULL;
}

// Keeps nothing if the slots are full, or if another thread got there first.
static bool remember(nm_ctx *ctx, slot *slots, const nm_derivation *what, const void *data, size_t bytes) {
    NM_AUTO nm_derived_entry *entry = nm_alloc_object(ctx, sizeof *entry, destroy_entry);
    NM_TRY(entry);
    *entry = (nm_derived_entry){what, nm_retain(data), NM_MAX(bytes, nm_block_bytes(data))};
    for (int i = 0; i < NM_DERIVED_SLOTS; i++) {
        nm_derived_entry *occupant = NULL;
        if (atomic_compare_exchange_strong(&slots[i], &occupant, entry)) {
            entry = NULL;
            break;
        }
        if (occupant->what == what)
            break;
    }
    return true;
}

static const void *find(const slot *slots, const nm_derivation *what) {
    const nm_derived_entry *entry = NULL;
    for (int i = 0; (entry = entry_at(slots, i)); i++) {
        if (entry->what == what)
            return nm_retain(entry->data);
    }
    return NULL;
}

const void *nm_derived_find(const nm_component *component, const nm_derivation *what) {
    return find(component->derived, what);
}

static size_t bytes_in(const slot *slots) {
    size_t bytes = 0;
    const nm_derived_entry *entry = NULL;
    for (int i = 0; (entry = entry_at(slots, i)); i++)
        bytes += entry->what->measure ? entry->what->measure(entry->data) : entry->bytes;
    return bytes;
}

const void *nm_derive(nm_ctx *ctx, const nm_component *component, const nm_derivation *what) {
    slot *slots = slots_of(ctx, component);
    const void *known = slots ? find(slots, what) : NULL;
    if (known || !slots)
        return known;
    // What the builder derives on its way has entries of its own.
    int64_t before = (int64_t)nm_budget_used(nm_ctx_budget(ctx)) - (int64_t)bytes_in(slots);
    NM_AUTO const void *data = what->build(ctx, component);
    int64_t rise = (int64_t)nm_budget_used(nm_ctx_budget(ctx)) - (int64_t)bytes_in(slots) - before;
    NM_TRY(data && !nm_failed(ctx) && remember(ctx, slots, what, data, (size_t)NM_MAX(rise, 0)));
    return NM_TAKE(data);
}

bool nm_derived_provide(nm_ctx *ctx, nm_component *component, const nm_derivation *what, const void *data) {
    NM_AUTO const void *taken = data;
    return taken && remember(ctx, component->derived, what, taken, 0);
}

void nm_derived_drop(nm_component *component, unsigned changed) {
    int kept = 0;
    nm_derived_entry *entry = NULL;
    for (int i = 0; (entry = entry_at(component->derived, i)); i++) {
        atomic_store_explicit(&component->derived[i], NULL, memory_order_relaxed);
        if ((entry->what->depends | NM_ON_TOPOLOGY) & changed)
            nm_release(entry);
        else
            atomic_store_explicit(&component->derived[kept++], entry, memory_order_relaxed);
    }
}

bool nm_derived_share(nm_ctx *ctx, nm_component *copy, const nm_component *original) {
    const slot *slots = slots_of(ctx, original);
    NM_TRY(slots);
    const nm_derived_entry *entry = NULL;
    for (int i = 0; (entry = entry_at(slots, i)); i++)
        atomic_store_explicit(&copy->derived[i], nm_retain(entry), memory_order_relaxed);
    return true;
}

size_t nm_derived_bytes(const nm_component *component) {
    return bytes_in(component->derived);
}
