// Files on the user's side, which `eval` puts into its request as assets. The server has no use for any of this.
// Failures are reported on standard error.
#pragma once

#include "proto/request.h"

// Adds the files that the graph's Import nodes name, and that exist, to its `files`. A path in the request starts from
// the folder of `request_path`, and one among the `text_inputs` from the working folder.
NM_CHECKED bool nm_embed_imported_files(nm_ctx *ctx, const nm_request *request, const char *request_path);

// Spells out each "@FILE,option=value" that is given to an input which takes an asset.
NM_CHECKED bool nm_embed_input_files(nm_ctx *ctx, json_t *text_inputs, const nm_group *main);
