#include "core/base/simd_math.h"
#include "core/fields/lanes.h"
#include "core/kernels/arithmetic.h"
#include "core/nodes/node.h"

#define NAMED(operation) [NM_MATH_##operation] = #operation

enum { OPERATION, USE_CLAMP };
static const nm_setting settings[] = {
    [OPERATION] = {"operation", NM_MENU,
                   NM_OPTIONS(NAMED(ADD), NAMED(SUBTRACT), NAMED(MULTIPLY), NAMED(DIVIDE), NAMED(MULTIPLY_ADD),
                              NAMED(POWER), NAMED(LOGARITHM), NAMED(SQRT), NAMED(INVERSE_SQRT), NAMED(ABSOLUTE),
                              NAMED(EXPONENT), NAMED(MINIMUM), NAMED(MAXIMUM), NAMED(LESS_THAN), NAMED(GREATER_THAN),
                              NAMED(SIGN), NAMED(COMPARE), NAMED(SMOOTH_MIN), NAMED(SMOOTH_MAX), NAMED(ROUND),
                              NAMED(FLOOR), NAMED(CEIL), NAMED(TRUNC), NAMED(FRACT), NAMED(MODULO),
                              NAMED(FLOORED_MODULO), NAMED(WRAP), NAMED(SNAP), NAMED(PINGPONG), NAMED(SINE),
                              NAMED(COSINE), NAMED(TANGENT), NAMED(ARCSINE), NAMED(ARCCOSINE), NAMED(ARCTANGENT),
                              NAMED(ARCTAN2), NAMED(SINH), NAMED(COSH), NAMED(TANH), NAMED(RADIANS), NAMED(DEGREES))},
    [USE_CLAMP] = {"use_clamp", NM_BOOL},
};

#define TERNARY "MULTIPLY_ADD|COMPARE|SMOOTH_MIN|SMOOTH_MAX|WRAP"
#define BINARY                                                                                                         \
    "ADD|SUBTRACT|MULTIPLY|DIVIDE|POWER|LOGARITHM|MINIMUM|MAXIMUM|LESS_THAN|GREATER_THAN|MODULO|FLOORED_MODULO|SNAP|"  \
    "PINGPONG|ARCTAN2"

enum { IN_A, IN_B, IN_C };
static const nm_socket inputs[] = {
    [IN_A] = {"Value", NM_FLOAT, {.f = 0.5f}},
    [IN_B] = {"Value_001", NM_FLOAT, {.f = 0.5f}, .label = "Value", .when = "operation=" BINARY "|" TERNARY},
    [IN_C] = {"Value_002", NM_FLOAT, {.f = 0.5f}, .label = "Value", .when = "operation=" TERNARY},
};
static const nm_socket outputs[] = {{"Value", NM_FLOAT}};

// Like Blender, multiplies where the exponent is a single 2 or 3, although a cube then rounds twice.
static bool raise_by_multiplying(const nm_batch *batch) {
    float exponent = *nm_lane(batch, IN_B, 0), *result = batch->out[0][0];
    if (!nm_is_uniform(batch, IN_B) || (exponent != 2 && exponent != 3))
        return false;
    nm_arithmetic_loop *multiply = NM_FOR_ISA(nm_arithmetic)[NM_MATH_MULTIPLY];
    const float *base = nm_lane(batch, IN_A, 0);
    multiply(result, base, base, NULL, batch->count);
    if (exponent == 3)
        multiply(result, result, base, NULL, batch->count);
    return true;
}

static void calculate(const nm_batch *batch) {
    if (batch->settings[OPERATION].as.i == NM_MATH_POWER && raise_by_multiplying(batch))
        return;
    nm_arithmetic_loop *loop = NM_FOR_ISA(nm_arithmetic)[batch->settings[OPERATION].as.i];
    loop(batch->out[0][0], nm_lane(batch, IN_A, 0), nm_lane(batch, IN_B, 0), nm_lane(batch, IN_C, 0), batch->count);
}

static void calculate_clamped(const nm_batch *batch) {
    calculate(batch);
    nm_vf *results = batch->out[0][0];
    NM_EACH_VECTOR (i, batch)
        results[i / NM_WIDTH] = nm_vf_clamp(results[i / NM_WIDTH], 0, 1);
}

static nm_kernel *pick_kernel(const nm_value *chosen) {
    return chosen[USE_CLAMP].as.i ? calculate_clamped : calculate;
}

NM_NODE(ShaderNodeMath, .label = "Math", .description = "Calculates with floats.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .pick_kernel = pick_kernel);
