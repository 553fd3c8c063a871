// Runs a plan's steps on demand. A slot's value is released when its last reader has run, or turns out not to be
// needed, which is what lets that reader change a geometry in place.
#pragma once

#include "core/graph/plan.h"

// `inputs` and `outputs` follow the main group's. The inputs are moved from; the caller releases both, on failure too.
NM_CHECKED bool nm_machine_run(nm_ctx *ctx, nm_value *outputs, const nm_plan *plan, const nm_scene *scene,
                               nm_value *inputs);
