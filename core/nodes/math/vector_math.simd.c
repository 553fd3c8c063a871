#include "core/base/simd_transform.h"
#include "core/fields/lanes.h"
#include "core/kernels/arithmetic.h"
#include "core/nodes/node.h"

// The operations that treat each component alike have Math's numbers.
enum {
    CROSS_PRODUCT = NM_MATH_COUNT,
    PROJECT,
    REFLECT,
    REFRACT,
    FACEFORWARD,
    DOT_PRODUCT,
    DISTANCE,
    LENGTH,
    SCALE,
    NORMALIZE
};
#define SHARED(operation) [NM_MATH_##operation] = #operation
#define OWN(operation) [operation] = #operation

static const nm_setting settings[] = {
    {"operation", NM_MENU,
     NM_OPTIONS(SHARED(ADD), SHARED(SUBTRACT), SHARED(MULTIPLY), SHARED(DIVIDE), SHARED(MULTIPLY_ADD), SHARED(ABSOLUTE),
                SHARED(POWER), SHARED(SIGN), SHARED(MINIMUM), SHARED(MAXIMUM), SHARED(ROUND), SHARED(FLOOR),
                SHARED(CEIL), [NM_MATH_FRACT] = "FRACTION", SHARED(MODULO), SHARED(WRAP), SHARED(SNAP), SHARED(SINE),
                SHARED(COSINE), SHARED(TANGENT), OWN(CROSS_PRODUCT), OWN(PROJECT), OWN(REFLECT), OWN(REFRACT),
                OWN(FACEFORWARD), OWN(DOT_PRODUCT), OWN(DISTANCE), OWN(LENGTH), OWN(SCALE), OWN(NORMALIZE))},
};

#define UNARY "LENGTH|SCALE|NORMALIZE|ABSOLUTE|SIGN|ROUND|FLOOR|CEIL|FRACTION|SINE|COSINE|TANGENT"
#define MEASURES "DOT_PRODUCT|DISTANCE|LENGTH"

enum { IN_A, IN_B, IN_C, IN_SCALE };
static const nm_socket inputs[] = {
    [IN_A] = {"Vector", NM_VECTOR},
    [IN_B] = {"Vector_001", NM_VECTOR, .label = "Vector", .when = "operation!=" UNARY},
    [IN_C] = {"Vector_002", NM_VECTOR, .label = "Vector", .when = "operation=MULTIPLY_ADD|FACEFORWARD|WRAP"},
    [IN_SCALE] = {"Scale", NM_FLOAT, {.f = 1}, .when = "operation=SCALE|REFRACT"},
};
enum { OUT_VECTOR, OUT_VALUE };
static const nm_socket outputs[] = {
    [OUT_VECTOR] = {"Vector", NM_VECTOR, .when = "operation!=" MEASURES},
    [OUT_VALUE] = {"Value", NM_FLOAT, .when = "operation=" MEASURES},
};

static void each_component(const nm_batch *batch) {
    nm_arithmetic_loop *loop = NM_FOR_ISA(nm_arithmetic)[batch->settings[0].as.i];
    for (int axis = 0; axis < 3; axis++)
        loop(batch->out[OUT_VECTOR][axis], nm_lane(batch, IN_A, axis), nm_lane(batch, IN_B, axis),
             nm_lane(batch, IN_C, axis), batch->count);
}

// Unlike Math's, it keeps the sign of zero, which a hash or an arctangent can tell.
static void absolute(const nm_batch *batch) {
    for (int axis = 0; axis < 3; axis++) {
        NM_EACH_VECTOR (i, batch) {
            nm_vf a = nm_load_lane(batch, IN_A, axis, i);
            nm_store_lane(batch, OUT_VECTOR, axis, i, nm_vf_select(a >= 0, a, -a));
        }
    }
}

static void scale(const nm_batch *batch) {
    nm_arithmetic_loop *multiply = NM_FOR_ISA(nm_arithmetic)[NM_MATH_MULTIPLY];
    for (int axis = 0; axis < 3; axis++)
        multiply(batch->out[OUT_VECTOR][axis], nm_lane(batch, IN_A, axis), nm_lane(batch, IN_SCALE, 0), NULL,
                 batch->count);
}

static void cross_product(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vf3(batch, OUT_VECTOR, i,
                     nm_vf3_precise_cross(nm_load_vf3(batch, IN_A, i), nm_load_vf3(batch, IN_B, i)));
}

static void project(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 a = nm_load_vf3(batch, IN_A, i), onto = nm_load_vf3(batch, IN_B, i);
        nm_vf3 projected = nm_vf3_scale(onto, nm_vf3_dot(a, onto) / nm_vf3_dot(onto, onto));
        nm_store_vf3(batch, OUT_VECTOR, i, nm_vf3_keep(~nm_vf3_is_zero(onto), projected));
    }
}

static void reflect(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 incident = nm_load_vf3(batch, IN_A, i), normal = nm_vf3_normalize(nm_load_vf3(batch, IN_B, i));
        nm_store_vf3(batch, OUT_VECTOR, i,
                     nm_vf3_sub(incident, nm_vf3_scale(normal, 2 * nm_vf3_dot(normal, incident))));
    }
}

static void refract(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 incident = nm_load_vf3(batch, IN_A, i), normal = nm_vf3_normalize(nm_load_vf3(batch, IN_B, i));
        nm_vf ratio = nm_load_vf(batch, IN_SCALE, i), cosine = nm_vf3_dot(normal, incident);
        nm_vf squared_cosine_out = 1 - ratio * ratio * (1 - cosine * cosine);
        nm_vf3 bend = nm_vf3_scale(normal, ratio * cosine + nm_vf_sqrt(squared_cosine_out));
        nm_vf3 refracted = nm_vf3_sub(nm_vf3_scale(incident, ratio), bend);
        nm_store_vf3(batch, OUT_VECTOR, i, nm_vf3_keep(~(squared_cosine_out < 0), refracted));
    }
}

static void face_forward(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 a = nm_load_vf3(batch, IN_A, i);
        nm_vi facing = nm_vf3_dot(nm_load_vf3(batch, IN_B, i), nm_load_vf3(batch, IN_C, i)) < 0;
        nm_store_vf3(batch, OUT_VECTOR, i, nm_vf3_select(facing, a, nm_vf3_negate(a)));
    }
}

static void dot_product(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vf(batch, OUT_VALUE, i, nm_vf3_dot(nm_load_vf3(batch, IN_A, i), nm_load_vf3(batch, IN_B, i)));
}

static void distance(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch) {
        nm_vf3 difference = nm_vf3_sub(nm_load_vf3(batch, IN_A, i), nm_load_vf3(batch, IN_B, i));
        nm_store_vf(batch, OUT_VALUE, i, nm_vf3_length(difference));
    }
}

static void length(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vf(batch, OUT_VALUE, i, nm_vf3_length(nm_load_vf3(batch, IN_A, i)));
}

static void normalize(const nm_batch *batch) {
    NM_EACH_VECTOR (i, batch)
        nm_store_vf3(batch, OUT_VECTOR, i, nm_vf3_normalize(nm_load_vf3(batch, IN_A, i)));
}

static nm_kernel *pick_kernel(const nm_value *chosen) {
    static nm_kernel *const own[] = {[CROSS_PRODUCT] = cross_product,
                                     [PROJECT] = project,
                                     [REFLECT] = reflect,
                                     [REFRACT] = refract,
                                     [FACEFORWARD] = face_forward,
                                     [DOT_PRODUCT] = dot_product,
                                     [DISTANCE] = distance,
                                     [LENGTH] = length,
                                     [NM_MATH_ABSOLUTE] = absolute,
                                     [SCALE] = scale,
                                     [NORMALIZE] = normalize};
    return own[chosen[0].as.i] ? own[chosen[0].as.i] : each_component;
}

NM_NODE(ShaderNodeVectorMath, .label = "Vector Math", .description = "Calculates with vectors.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs),
        .pick_kernel = pick_kernel);
