// The result document, as `json` or as `buffers`, and the parts of it that other formats carry too.
#pragma once

#include "proto/json_writer.h"

NM_CHECKED const nm_output *nm_write_json(nm_ctx *ctx, const nm_result *result);
NM_CHECKED const nm_output *nm_write_buffers(nm_ctx *ctx, const nm_result *result);

void nm_write_warning(nm_json_writer *writer, const nm_warning *warning);

static inline const char *nm_output_name(const nm_result *result, int output) {
    return result->plan->graph->main->outputs[output].name;
}
