// Moving a block from one budget to another, for a cache that takes over what a request has made.
#pragma once

#include "core/base/memory.h"

bool nm_is_charged_to(const void *block, const nm_budget *budget);

// Does nothing unless the block is charged to `from`, and ignores the limit of `to`. Gives the bytes that moved.
// The caller holds a reference to the block, and keeps other threads from recharging it meanwhile.
size_t nm_recharge(const void *block, nm_budget *from, nm_budget *to);
