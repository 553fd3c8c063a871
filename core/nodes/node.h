// What nearly every node file needs. Those with kernels add core/fields/lanes.h and are named *.simd.c.
#pragma once

#include "core/base/parallel.h"
#include "core/fields/evaluate.h"
#include "core/fields/store.h"
#include "core/graph/call.h"
