#include "proto/files/axes.h"

#include "core/kernels/transform_geometry.h"

#include <string.h>

static bool read_up(nm_ctx *ctx, nm_up *out, const json_t *object, const nm_path *path) {
    const char *name = NULL;
    NM_TRY(nm_member_string(ctx, &name, object, "up", path));
    if (name && strcasecmp(name, "Y") != 0 && strcasecmp(name, "Z") != 0)
        return nm_fail_at(ctx, NM_KEY(path, "up"), NM_UNKNOWN_MODE, "'up' is '%.40s', but must be Y or Z.", name);
    *out = !name ? NM_UP_BY_CUSTOM : strcasecmp(name, "Y") == 0 ? NM_Y_IS_UP : NM_Z_IS_UP;
    return true;
}

bool nm_member_axes(nm_ctx *ctx, nm_axes *out, const json_t *object, const nm_path *path) {
    double scale = NAN;
    NM_TRY(read_up(ctx, &out->up, object, path) && nm_member_number(ctx, &scale, object, "scale", path));
    if (scale < 1e-9 || scale > 1e9)
        return nm_fail_at(ctx, NM_KEY(path, "scale"), NM_OUT_OF_RANGE, "'scale' is %.9g, but must be from 1e-9 to 1e9.",
                          scale);
    out->scale = isnan(scale) ? 0 : (float)scale;
    return true;
}

const nm_geometry *nm_change_axes(nm_ctx *ctx, const nm_geometry *geometry, nm_up from, nm_up to, float scale) {
    float size = scale > 0 ? scale : 1;
    if (geometry && from == to && size == 1)
        return nm_retain(geometry);
    float along = from == to ? size : 0;
    float across = from == to ? 0 : to == NM_Z_IS_UP ? size : -size;
    const nm_mat4 transform = {{{size, 0, 0, 0}, {0, along, across, 0}, {0, -across, along, 0}, {0, 0, 0, 1}}};
    NM_AUTO nm_geometry *changed = nm_retain(geometry);
    NM_TRY(nm_geometry_edit(ctx, &changed) && nm_transform_geometry(ctx, changed, &transform));
    return NM_TAKE(changed);
}
