// What the commands that take a request from a file share. They report on standard error.
#pragma once

#include "proto/request.h"

// `path` may be -. The request borrows from *document, which the caller releases whether or not this succeeds.
NM_CHECKED bool nm_load_request(nm_ctx *ctx, json_t **document, nm_request *request, const char *path);

// Returns false.
bool nm_report_error(const nm_error *error);
void nm_report_warnings(const nm_ctx *ctx);
void nm_report_note(const char *severity, const char *message, nm_place place, const char *pointer);
