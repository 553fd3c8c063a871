// Which region of the draft a step goes into. For the builder alone.
#pragma once

#include "core/graph/builder.h"

typedef struct nm_placement {
    int region;     // the deepest that the step needs so far, or -1 if no one region has all that it needs
    uint64_t reads; // the depths of all those that it needs
} nm_placement;

nm_placement nm_placement_for(nm_builder *builder, int here, const nm_step *step);
void nm_placement_read(const nm_builder *builder, nm_placement *placement, int32_t operand);

// Appends the step, whose outputs must be added next.
NM_CHECKED bool nm_place_step(nm_builder *builder, nm_placement placement, nm_step step, const int32_t *operands);
int32_t nm_place_slot(nm_builder *builder, int region, int step, nm_shape shape);
