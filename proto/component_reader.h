// Reads one component of a geometry document.
#pragma once

#include "proto/buffers.h"
#include "proto/reader.h"

// The components' keys in a geometry document.
extern const char *const nm_component_keys[NM_KIND_COUNT];

// Leaves out the references of instances, which are documents of their own. Add those, then call nm_finish_component.
NM_CHECKED nm_component *nm_read_component(const nm_reader *reader, nm_block_view block, nm_kind kind,
                                           const json_t *json, const nm_path *path);

// Validates the component, and derives the edges that a mesh lacks.
NM_CHECKED bool nm_finish_component(nm_ctx *ctx, nm_component *component, const nm_path *path);
