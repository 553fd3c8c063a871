// What a Simulation zone keeps between frames: data only, so that a state never grows with the frames behind it.
#pragma once

#include "core/fields/value.h"

// Turns the values of a zone's items into its state, in place. A field is captured on the nearest geometry item before
// it, on the item's domain, and becomes zero if there is none. Every other anonymous attribute goes, and bundles keep
// only the types that an item can have. On failure the values are still the caller's to release.
NM_CHECKED bool nm_simulation_settle(nm_ctx *ctx, nm_value *items, const nm_domain *domains, int count);
