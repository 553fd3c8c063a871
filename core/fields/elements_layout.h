// The inside of nm_elements, for the files that implement elements.h.
#pragma once

#include "core/fields/elements.h"

// An attribute of a component, on the domain of its elements, that they hand to what they generate.
typedef struct nm_heirloom {
    const nm_name *name;
    const void *data;
    nm_type type;
    unsigned heirs; // a bit for each kind of component that takes it
} nm_heirloom;

// The elements of one component.
typedef struct nm_element_run {
    nm_mask chosen;
    const nm_component *source; // what they are cut from; NULL if the geometry has no such component with the domain
    nm_heirloom *heirlooms;
    int heirloom_count;
} nm_element_run;

struct nm_elements {
    const nm_geometry *geometry;
    nm_domain domain;
    int count;
    nm_element_run runs[NM_KIND_COUNT];
    // For references, whose run has the first instance of each: every instance's iteration, or -1. Otherwise NULL.
    const int32_t *instance_iterations;
};

typedef struct nm_element {
    nm_kind kind;
    int32_t index;
} nm_element;

nm_element nm_element_at(const nm_elements *elements, int iteration);

// Both prepare a run once, so that an iteration costs no more than its element's size.
NM_CHECKED const nm_component *nm_element_source(nm_ctx *ctx, const nm_component *component, nm_domain domain);
NM_CHECKED bool nm_collect_heirlooms(nm_ctx *ctx, nm_element_run *run, const nm_component *component, nm_domain domain);
