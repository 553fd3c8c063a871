// Growing a block where it lies, into the room that its size class leaves. Classes rise by a fixed factor, so an array
// that moves only when this fails is copied a bounded number of times for each element.
#pragma once

#include "core/base/memory.h"

// For an array of plain data. False, with nothing changed, if it is shared, is another budget's, or has no such room;
// also if the budget refuses, which fails the context.
NM_CHECKED bool nm_grow_in_place(nm_ctx *ctx, const void *block, size_t bytes);
