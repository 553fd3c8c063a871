// A request finds its plan outside the processor's caches, and the evaluator would wait for each part in turn.
#pragma once

#include "core/graph/plan.h"

// Asks for the parts that steps read, all at once.
void nm_plan_prefetch(const nm_plan *plan);
