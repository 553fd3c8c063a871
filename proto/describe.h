// Small JSON documents that tell clients what they can ask for. Each function returns a new reference, or NULL when
// the machine is out of memory.
#pragma once

#include "core/graph/plan.h"
#include "proto/json_path.h"

// With these flags jansson prints a described float in its shortest form.
enum { NM_DUMP_FLAGS = JSON_COMPACT | JSON_REAL_PRECISION(15) };

// The inputs and outputs of the main group. It compiles the functions that it lists with a menu, to find the items.
json_t *nm_describe_interface(nm_ctx *ctx, const nm_plan *plan);
json_t *nm_describe_parameter(const nm_parameter *parameter);
// With its default and its bounds. `menu` has no names where they are not known.
json_t *nm_describe_input(const nm_parameter *input, nm_options menu);
// A literal that reads back as the value; null for a geometry.
json_t *nm_describe_value(const nm_value *value);
// How many elements each component has. `geometry` may be NULL.
json_t *nm_describe_geometry(const nm_geometry *geometry);
// To the microsecond.
json_t *nm_describe_milliseconds(double seconds);
json_t *nm_describe_options(const nm_options *options);
json_t *nm_describe_warnings(const nm_warning *warnings, int count);
