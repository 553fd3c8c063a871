// The attributes whose domain and type Blender fixes.
#include "core/geometry/attributes.h"

#include <string.h>

static const float one = 1;
static const float point_radius = 0.01f;
static const int32_t resolution = 12;
static const int8_t nurbs_order = 4;

static const nm_builtin mesh_builtins[] = {
    {"position", NM_MESH, NM_POINT, NM_VECTOR},
    {"material_index", NM_MESH, NM_FACE, NM_INT, NULL, 0, INT16_MAX},
    {"sharp_face", NM_MESH, NM_FACE, NM_BOOL},
    {"sharp_edge", NM_MESH, NM_EDGE, NM_BOOL},
    {NULL},
};

static const nm_builtin point_builtins[] = {
    {"position", NM_POINTS, NM_POINT, NM_VECTOR},
    {"radius", NM_POINTS, NM_POINT, NM_FLOAT, &point_radius},
    {NULL},
};

static const nm_builtin curve_builtins[] = {
    {"position", NM_CURVES, NM_POINT, NM_VECTOR},
    {"radius", NM_CURVES, NM_POINT, NM_FLOAT, &one},
    {"tilt", NM_CURVES, NM_POINT, NM_FLOAT},
    {"handle_left", NM_CURVES, NM_POINT, NM_VECTOR},
    {"handle_right", NM_CURVES, NM_POINT, NM_VECTOR},
    {"handle_type_left", NM_CURVES, NM_POINT, NM_INT8, NULL, 0, 3},
    {"handle_type_right", NM_CURVES, NM_POINT, NM_INT8, NULL, 0, 3},
    {"nurbs_weight", NM_CURVES, NM_POINT, NM_FLOAT, &one},
    {"custom_normal", NM_CURVES, NM_POINT, NM_VECTOR},
    {"nurbs_order", NM_CURVES, NM_CURVE, NM_INT8, &nurbs_order, 1, INT8_MAX},
    {"normal_mode", NM_CURVES, NM_CURVE, NM_INT8, NULL, 0, 2},
    {"knots_mode", NM_CURVES, NM_CURVE, NM_INT8, NULL, 0, 4},
    {"curve_type", NM_CURVES, NM_CURVE, NM_INT8, NULL, 0, 3},
    {"resolution", NM_CURVES, NM_CURVE, NM_INT, &resolution, 1, INT32_MAX},
    {"cyclic", NM_CURVES, NM_CURVE, NM_BOOL},
    {"material_index", NM_CURVES, NM_CURVE, NM_INT, NULL, 0, INT16_MAX},
    {NULL},
};

static const nm_builtin instance_builtins[] = {
    {"instance_transform", NM_INSTANCES, NM_INSTANCE, NM_MATRIX},
    {NULL},
};

const nm_builtin *nm_builtin_find(nm_kind kind, const char *name) {
    static const nm_builtin *const tables[NM_KIND_COUNT] = {[NM_MESH] = mesh_builtins,
                                                            [NM_POINTS] = point_builtins,
                                                            [NM_CURVES] = curve_builtins,
                                                            [NM_INSTANCES] = instance_builtins};
    for (const nm_builtin *builtin = tables[kind]; builtin->name; builtin++) {
        if (builtin->name[0] == name[0] && strcmp(builtin->name, name) == 0)
            return builtin;
    }
    return NULL;
}
