// Turns the builder's draft into the plan's bodies.
#pragma once

#include "core/graph/builder.h"

// Marks the steps, slots and channels that the group's outputs depend on. Fails if a refused node is among them.
NM_CHECKED bool nm_mark_live(nm_builder *builder);
// Gives each region's live steps slots of their own, and captures what they read from around it.
NM_CHECKED bool nm_lay_out(nm_builder *builder);
