// The inverses and the determinant of transform.h. Every sum is in the order that gives Blender's bits.
#include "core/base/inverse_terms.h"
#include "core/base/transform.h"

nm_mat3 nm_mat3_invert(const nm_mat3 *m) {
    nm_float3 x = nm_cross(m->y, m->z), y = nm_cross(m->z, m->x), z = nm_cross(m->x, m->y);
    float factor = 1 / nm_dot((nm_float3){m->x.x, m->y.x, m->z.x}, (nm_float3){x.x, y.x, z.x});
    return (nm_mat3){nm_scale((nm_float3){x.x, y.x, z.x}, factor), nm_scale((nm_float3){x.y, y.y, z.y}, factor),
                     nm_scale((nm_float3){x.z, y.z, z.z}, factor)};
}

float nm_mat4_determinant(const nm_mat4 *m) {
    return determinant4((const matrix4 *)m);
}

bool nm_mat4_invert(nm_mat4 *inverse, const nm_mat4 *m) {
    if (!(fabsf(nm_mat4_determinant(m)) > 0)) {
        *inverse = (nm_mat4){0};
        return false;
    }
    invert4((matrix4 *)inverse, (const matrix4 *)m);
    return true;
}
