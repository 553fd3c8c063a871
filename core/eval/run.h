// Runs a plan.
#pragma once

#include "core/eval/checkpoints.h"
#include "core/eval/profile.h"
#include "core/eval/tracer.h"

// A counted object. It keeps the plan alive, whose main group names the outputs.
typedef struct nm_result {
    const nm_plan *plan;
    nm_value *outputs; // single values; an empty geometry may be NULL
    int output_count;
    nm_warning *warnings;
    int warning_count;
} nm_result;

typedef struct nm_run_options {
    // One for each input of the main group and of its type, or NM_NONE for its default. NULL leaves all at theirs.
    const nm_value *inputs;
    float frame;
    float fps;
    const nm_checkpoint_series *checkpoints; // where simulations resume from and are saved, or NULL
    nm_profile *profile;                     // that it adds to, whether or not it succeeds; or NULL
    nm_tracer *tracer;                       // for the same inputs and time, and not used before; or NULL
} nm_run_options;

NM_CHECKED const nm_result *nm_run(nm_ctx *ctx, const nm_plan *plan, const nm_run_options *options);

// What an input of the plan's group holds when it is left out.
NM_CHECKED bool nm_default_input(nm_ctx *ctx, nm_value *out, const nm_plan *plan, int index, const nm_scene *scene);
