#include "core/fields/conversions.h"

nm_kernel *nm_conversion_kernel(nm_type from, nm_type to) {
    return from <= NM_MATRIX && to <= NM_MATRIX ? NM_DISPATCH(nm_conversions)->kernels[from][to] : NULL;
}

bool nm_link_converts(nm_type from, nm_type to) {
    return from == to || nm_conversion_kernel(from, to);
}

bool nm_value_convert(nm_ctx *ctx, nm_value *out, nm_type to, const nm_value *value) {
    if (value->type == to) {
        *out = nm_value_share(value);
        return true;
    }
    nm_function conversion = {nm_conversion_kernel(value->type, to), .input_count = 1, .output_count = 1,
                              .output_types = &to};
    if (!conversion.kernel)
        return nm_fail(ctx, NM_WRONG_TYPE, "A %s does not convert to a %s.", nm_types[value->type].name,
                       nm_types[to].name);
    return nm_apply(ctx, out, &conversion, &value);
}
