#include "core/geometry/curves.h"

#include "core/geometry/attributes.h"

enum { POINTS_PER_RANGE = 4096 };

nm_curve_view nm_curve_view_of(const nm_curves *curves) {
    return (nm_curve_view){
        .offsets = curves->offsets,
        .positions = nm_positions(curves),
        .types = nm_attribute_data(curves, "curve_type", NM_CURVE, NM_INT8),
        .cyclic = nm_attribute_data(curves, "cyclic", NM_CURVE, NM_BOOL),
        .resolutions = nm_attribute_data(curves, "resolution", NM_CURVE, NM_INT),
        .left_handles = nm_attribute_data(curves, "handle_left", NM_POINT, NM_VECTOR),
        .right_handles = nm_attribute_data(curves, "handle_right", NM_POINT, NM_VECTOR),
        .left_types = nm_attribute_data(curves, "handle_type_left", NM_POINT, NM_INT8),
        .right_types = nm_attribute_data(curves, "handle_type_right", NM_POINT, NM_INT8),
        .orders = nm_attribute_data(curves, "nurbs_order", NM_CURVE, NM_INT8),
        .knots_modes = nm_attribute_data(curves, "knots_mode", NM_CURVE, NM_INT8),
        .weights = nm_attribute_data(curves, "nurbs_weight", NM_POINT, NM_FLOAT),
    };
}

static int count_of_type(const nm_curves *curves, nm_curve_type type) {
    const int8_t *types = nm_attribute_data(curves, "curve_type", NM_CURVE, NM_INT8);
    if (!types)
        return type == NM_CATMULL_ROM ? curves->size[NM_CURVE] : 0;
    int count = 0;
    for (int i = 0; i < curves->size[NM_CURVE]; i++)
        count += types[i] == (int8_t)type;
    return count;
}

bool nm_curves_all_are(const nm_curves *curves, nm_curve_type type) {
    return count_of_type(curves, type) == curves->size[NM_CURVE];
}

bool nm_curves_any_is(const nm_curves *curves, nm_curve_type type) {
    return count_of_type(curves, type) > 0;
}

int nm_curve_containing(const int32_t *offsets, int curves, int point) {
    int low = 0, high = curves - 1;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (offsets[middle + 1] <= point)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int nm_curve_grain(int curves, int64_t points) {
    int64_t grain = (int64_t)curves * POINTS_PER_RANGE / NM_MAX(points, 1);
    return (int)NM_CLAMP(grain, 1, POINTS_PER_RANGE);
}

nm_curves *nm_poly_curves_new(nm_ctx *ctx, int64_t points, int64_t curves) {
    NM_AUTO nm_curves *made = nm_curves_new(ctx, points, curves);
    NM_TRY(made);
    void *types = nm_array_filled(ctx, NM_INT8, &(int8_t){NM_POLY}, (int)curves);
    NM_TRY(nm_attribute_set(ctx, made, "curve_type", NM_CURVE, NM_INT8, types));
    return NM_TAKE(made);
}
