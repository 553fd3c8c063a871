// Bytes as base64, in the standard alphabet and padded.
#pragma once

#include "proto/sink.h"

void nm_write_base64(nm_sink *sink, const nm_output *bytes);
