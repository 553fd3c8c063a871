// Scales edges or faces about their centres.
#pragma once

#include "core/geometry/component.h"

// Columns on the domain that is scaled. Without axes, the scale is the same in every direction.
typedef struct nm_element_scaling {
    nm_column scales, centers, axes;
} nm_element_scaling;

// Chosen elements that share vertices move as one, by the means of their values. The caller alone owns the mesh.
NM_CHECKED bool nm_scale_elements(nm_ctx *ctx, nm_mesh *mesh, nm_domain domain, const nm_mask *chosen,
                                  nm_element_scaling by);
