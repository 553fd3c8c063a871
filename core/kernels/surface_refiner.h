// Hands a cage to OpenSubdiv. For C++ files.
#pragma once

#include <opensubdiv/far/topologyRefiner.h>

#include <memory>

extern "C" {
#include "core/kernels/surface_patches.h"
}

// Null if the library refuses it.
std::unique_ptr<OpenSubdiv::Far::TopologyRefiner> nm_surface_refiner(const nm_cage &cage,
                                                                     const nm_surface_rules &rules);
