#include "core/base/simd_linear.h"
#include "core/base/transform.h"
#include "core/fields/lanes.h"
#include "core/geometry/convert.h"
#include "core/geometry/material.h"
#include "core/nodes/items.h"

enum { LESS_THAN, LESS_EQUAL, GREATER_THAN, GREATER_EQUAL, EQUAL, NOT_EQUAL, BRIGHTER, DARKER };
enum { ELEMENT, LENGTH, AVERAGE, DOT_PRODUCT, DIRECTION };

enum { OPERATION, DATA_TYPE, MODE };
static const nm_setting settings[] = {
    [OPERATION] = {"operation",
                   NM_MENU,
                   NM_OPTIONS("LESS_THAN", "LESS_EQUAL", "GREATER_THAN", "GREATER_EQUAL", "EQUAL", "NOT_EQUAL",
                              "BRIGHTER", "DARKER"),
                   {.i = GREATER_THAN}},
    [DATA_TYPE] =
        {"data_type",
         NM_MENU,
         NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_INT] = "INT", [NM_VECTOR] = "VECTOR", [NM_COLOR] = "RGBA",
                    [NM_STRING] = "STRING", [NM_MATERIAL] = "MATERIAL", [NM_OBJECT] = "OBJECT",
                    [NM_COLLECTION] = "COLLECTION", [NM_IMAGE] = "IMAGE", [NM_FONT] = "FONT", [NM_SOUND] = "SOUND"),
         {.i = NM_FLOAT}},
    [MODE] = {"mode", NM_MENU, NM_OPTIONS("ELEMENT", "LENGTH", "AVERAGE", "DOT_PRODUCT", "DIRECTION")},
};

enum { IN_A, IN_B, IN_COLOR_A, IN_COLOR_B, IN_C, IN_ANGLE, IN_EPSILON };
static const nm_socket inputs[] = {
    [IN_A] = {"A", .type_from = "data_type", .when = "data_type!=RGBA", .dynamic = true},
    [IN_B] = {"B", .type_from = "data_type", .when = "data_type!=RGBA", .dynamic = true},
    [IN_COLOR_A] = {"A", NM_COLOR, {.color = {0.8f, 0.8f, 0.8f, 1}}, .when = "data_type=RGBA"},
    [IN_COLOR_B] = {"B", NM_COLOR, {.color = {0.8f, 0.8f, 0.8f, 1}}, .when = "data_type=RGBA"},
    [IN_C] = {"C", NM_FLOAT, {.f = 0.9f}, .when = "data_type=VECTOR mode=DOT_PRODUCT"},
    [IN_ANGLE] = {"Angle", NM_FLOAT, {.f = 0.0872665f}, .when = "data_type=VECTOR mode=DIRECTION"},
    [IN_EPSILON] = {"Epsilon",
                    NM_FLOAT,
                    {.f = 0.001f},
                    .when = "data_type=FLOAT|VECTOR|RGBA operation=EQUAL|NOT_EQUAL"},
};
static const nm_socket outputs[] = {{"Result", NM_BOOL, .dynamic = true}};

NM_INLINE nm_vi holds(const nm_batch *batch, int i, nm_vf a, nm_vf b) {
    switch (batch->settings[OPERATION].as.i) {
    case LESS_THAN:
    case DARKER:
        return a < b;
    case LESS_EQUAL:
        return a <= b;
    case GREATER_EQUAL:
        return a >= b;
    case EQUAL:
        return nm_vf_abs(a - b) <= nm_load_vf(batch, IN_EPSILON, i);
    case NOT_EQUAL:
        return nm_vf_abs(a - b) > nm_load_vf(batch, IN_EPSILON, i);
    default:
        return a > b;
    }
}

static void compare_floats(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_mask(batch, 0, i, holds(batch, i, nm_load_vf(batch, IN_A, i), nm_load_vf(batch, IN_B, i)));
}

static void compare_ints(const nm_batch *batch) {
    int operation = batch->settings[OPERATION].as.i;
    int if_less = operation == LESS_THAN || operation == LESS_EQUAL || operation == NOT_EQUAL;
    int if_equal = operation == LESS_EQUAL || operation == GREATER_EQUAL || operation == EQUAL;
    int if_greater = operation == GREATER_THAN || operation == GREATER_EQUAL || operation == NOT_EQUAL;
    NM_EACH_VECTOR (i, batch) {
        nm_vi a = nm_load_vi(batch, IN_A, i), b = nm_load_vi(batch, IN_B, i);
        nm_store_vi(batch, 0, i, ((a < b) & if_less) | ((a == b) & if_equal) | ((a > b) & if_greater));
    }
}

// Of vectors, or of colours without their alpha.
static void compare_components(const nm_batch *batch) {
    int first = batch->in[IN_A] ? IN_A : IN_COLOR_A;
    bool any = batch->settings[OPERATION].as.i == NOT_EQUAL;
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 a = nm_load_vf3(batch, first, i), b = nm_load_vf3(batch, first + 1, i);
        nm_vi x = holds(batch, i, a.x, b.x), y = holds(batch, i, a.y, b.y), z = holds(batch, i, a.z, b.z);
        nm_store_mask(batch, 0, i, any ? x | y | z : x & y & z);
    }
}

static void compare_lengths(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf a = nm_vf3_length(nm_load_vf3(batch, IN_A, i)), b = nm_vf3_length(nm_load_vf3(batch, IN_B, i));
        nm_store_mask(batch, 0, i, holds(batch, i, a, b));
    }
}

static void compare_averages(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 a = nm_load_vf3(batch, IN_A, i), b = nm_load_vf3(batch, IN_B, i);
        nm_store_mask(batch, 0, i, holds(batch, i, (a.x + a.y + a.z) / 3, (b.x + b.y + b.z) / 3));
    }
}

// In this mode alone, a difference of exactly epsilon is both equal and not equal.
static void compare_dot_product(const nm_batch *batch) {
    bool differs = batch->settings[OPERATION].as.i == NOT_EQUAL;
    NM_EACH_VECTOR (i, batch) {
        nm_vf dot = nm_vf3_dot(nm_load_vf3(batch, IN_A, i), nm_load_vf3(batch, IN_B, i));
        nm_vf c = nm_load_vf(batch, IN_C, i);
        nm_store_mask(batch, 0, i,
                      differs ? nm_vf_abs(dot - c) >= nm_load_vf(batch, IN_EPSILON, i) : holds(batch, i, dot, c));
    }
}

static void compare_angle(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf angle = {0};
        for (int lane = 0; lane < NM_MIN(NM_WIDTH, batch->count - i); lane++)
            angle[lane] =
                nm_angle_between(NM_GET(batch, IN_A, nm_float3, i + lane), NM_GET(batch, IN_B, nm_float3, i + lane));
        nm_store_mask(batch, 0, i, holds(batch, i, angle, nm_load_vf(batch, IN_ANGLE, i)));
    }
}

NM_INLINE nm_vf luminance(nm_vf3 color) {
    return NM_LUMINANCE(color.x, color.y, color.z);
}

static void compare_brightness(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf a = luminance(nm_load_vf3(batch, IN_COLOR_A, i)), b = luminance(nm_load_vf3(batch, IN_COLOR_B, i));
        nm_store_mask(batch, 0, i, holds(batch, i, a, b));
    }
}

static bool has_operation(nm_type type, int operation) {
    if (operation == EQUAL || operation == NOT_EQUAL)
        return true;
    return operation >= BRIGHTER ? type == NM_COLOR : type == NM_FLOAT || type == NM_INT || type == NM_VECTOR;
}

static nm_kernel *pick_kernel(const nm_value *chosen) {
    static nm_kernel *const of_vectors[] = {[ELEMENT] = compare_components,
                                            [LENGTH] = compare_lengths,
                                            [AVERAGE] = compare_averages,
                                            [DOT_PRODUCT] = compare_dot_product,
                                            [DIRECTION] = compare_angle};
    if (!has_operation(chosen[DATA_TYPE].as.i, chosen[OPERATION].as.i))
        return NULL;
    switch (chosen[DATA_TYPE].as.i) {
    case NM_FLOAT:
        return compare_floats;
    case NM_INT:
        return compare_ints;
    case NM_VECTOR:
        return of_vectors[chosen[MODE].as.i];
    case NM_COLOR:
        return chosen[OPERATION].as.i >= BRIGHTER ? compare_brightness : compare_components;
    default:
        return NULL;
    }
}

// Data-blocks are told apart by name. No node makes a sound.
static const char *name_of(const nm_value *value) {
    const void *block = value->as.block;
    switch (value->type) {
    case NM_STRING:
        return block ? block : "";
    case NM_MATERIAL:
        return block ? ((const nm_material *)block)->name : NULL;
    case NM_OBJECT:
        return block ? ((const nm_object *)block)->name : NULL;
    case NM_COLLECTION:
        return block ? ((const nm_collection *)block)->name : NULL;
    case NM_IMAGE:
    case NM_FONT:
        return block ? ((const nm_resource *)block)->name : NULL;
    default:
        return NULL;
    }
}

static bool compare_pair(nm_call *call) {
    const nm_value *pair[] = {nm_in(call, IN_A), nm_in(call, IN_B)};
    const char *a = name_of(pair[0]), *b = name_of(pair[1]);
    bool equal = a && b ? strcmp(a, b) == 0 : pair[0]->as.block == pair[1]->as.block;
    return nm_out(call, 0, NM_VALUE(NM_BOOL, i, equal == (nm_setting_int(call, OPERATION) == EQUAL)));
}

static bool compare_names(nm_call *call) {
    int type = nm_setting_int(call, DATA_TYPE), operation = nm_setting_int(call, OPERATION);
    if (!has_operation(type, operation))
        return nm_fail(call->ctx, NM_UNKNOWN_MODE, "Compare has no operation %s for the data_type %s.",
                       settings[OPERATION].options.names[operation], settings[DATA_TYPE].options.names[type]);
    return nm_map_items(call, compare_pair, IN_B + 1, 1);
}

NM_NODE(FunctionNodeCompare, .label = "Compare", .description = "Compares two values.",
        .difference = "An operation that the data type lacks is refused.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .pick_kernel = pick_kernel, .run = compare_names,
        .foldable = true);
