// What is written can be read back, and has lost only what its format cannot hold.
#pragma once

#include "proto/formats.h"

// False if the context has failed on a limit.
bool check_round_trip(nm_ctx *ctx, const nm_result *result, nm_format format);
