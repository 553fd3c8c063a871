// What the nodes that work on instances alone share.
#pragma once

#include "core/nodes/node.h"

static inline void nm_warn_of_real_parts(nm_call *call, const nm_geometry *geometry) {
    if (nm_has_real_parts(geometry))
        nm_warn(call, NM_SEVERITY_INFO, "Realized data in input geometry is ignored");
}
