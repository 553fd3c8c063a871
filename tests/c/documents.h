// Small graph documents for the tests of plans.
#pragma once

#include "core/eval/run.h"
#include "proto/formats.h"
#include "tests/c/harness.h"

// Documents are written with ' for ".
json_t *parse(const char *text);
// One group, with the inputs `N` (3) and `On` (false), whose result is the node `out`.
json_t *document(const char *type, const char *nodes);
json_t *main_nodes(json_t *json);

// Takes the document, as does assert_refused.
const nm_plan *compile(json_t *json);
const nm_result *run(nm_ctx *ctx, const nm_plan *plan);
void assert_refused(json_t *json, nm_code code, const char *node, const char *detail);
