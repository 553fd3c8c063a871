#include "core/fields/lanes.h"
#include "core/nodes/node.h"

#include <stdlib.h>

static const nm_setting settings[] = {
    {"operation", NM_MENU,
     NM_OPTIONS("ADD", "SUBTRACT", "MULTIPLY", "DIVIDE", "MULTIPLY_ADD", "ABSOLUTE", "NEGATE", "POWER", "MINIMUM",
                "MAXIMUM", "SIGN", "DIVIDE_ROUND", "DIVIDE_FLOOR", "DIVIDE_CEIL", "FLOORED_MODULO", "MODULO", "GCD",
                "LCM")},
};
enum {
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    MULTIPLY_ADD,
    ABSOLUTE,
    NEGATE,
    POWER,
    MINIMUM,
    MAXIMUM,
    SIGN,
    DIVIDE_ROUND,
    DIVIDE_FLOOR,
    DIVIDE_CEIL,
    FLOORED_MODULO,
    MODULO,
    GCD,
    LCM
};

enum { IN_A, IN_B, IN_C };
static const nm_socket inputs[] = {
    [IN_A] = {"Value", NM_INT},
    [IN_B] = {"Value_001", NM_INT, .label = "Value", .when = "operation!=ABSOLUTE|NEGATE|SIGN"},
    [IN_C] = {"Value_002", NM_INT, .label = "Value", .when = "operation=MULTIPLY_ADD"},
};
static const nm_socket outputs[] = {{"Value", NM_INT}};

NM_INLINE nm_vi negate_if(nm_vi mask, nm_vi a) {
    return (a ^ mask) - mask;
}

NM_INLINE nm_vi magnitude(nm_vi a) {
    return negate_if(a < 0, a);
}

// Truncates, and gives zero for a divisor of zero. Doubles are exact enough, and unlike integers divide as vectors.
NM_INLINE nm_vi quotient(nm_vi a, nm_vi b) {
    nm_vi trivial = (b == 0) | (b == -1);
    nm_vd exact =
        __builtin_convertvector(a, nm_vd) / __builtin_convertvector(nm_vi_select(trivial, nm_vi_splat(1), b), nm_vd);
    return nm_vi_select(trivial, a * b, __builtin_convertvector(exact, nm_vi));
}

NM_INLINE nm_vi rest(nm_vi a, nm_vi b) {
    return (b != 0) & (a - quotient(a, b) * b);
}

// Halves go away from zero.
NM_INLINE nm_vi rounded_quotient(nm_vi a, nm_vi b) {
    return negate_if((a < 0) ^ (b < 0), quotient(2 * magnitude(a) + magnitude(b), 2 * magnitude(b)));
}

// Masks are -1, so adding one counts down.
NM_INLINE nm_vi calculate(int operation, nm_vi a, nm_vi b, nm_vi c) {
    switch (operation) {
    case ADD:
        return a + b;
    case SUBTRACT:
        return a - b;
    case MULTIPLY:
        return a * b;
    case MULTIPLY_ADD:
        return a * b + c;
    case ABSOLUTE:
        return magnitude(a);
    case NEGATE:
        return -a;
    case MINIMUM:
        return nm_vi_select(a < b, a, b);
    case MAXIMUM:
        return nm_vi_select(a < b, b, a);
    case SIGN:
        return (a < 0) - (a > 0);
    case DIVIDE:
        return quotient(a, b);
    case DIVIDE_ROUND:
        return rounded_quotient(a, b);
    case DIVIDE_FLOOR:
        return quotient(a, b) + ((rest(a, b) != 0) & ((a ^ b) < 0));
    case DIVIDE_CEIL:
        return quotient(a, b) - ((rest(a, b) != 0) & ((a ^ b) >= 0));
    case FLOORED_MODULO:
        return rest(rest(a, b) + b, b);
    default:
        return rest(a, b);
    }
}

static void by_vectors(const nm_batch *batch) {
    int operation = batch->settings[0].as.i;
    int second = batch->in[IN_B] ? IN_B : IN_A, third = batch->in[IN_C] ? IN_C : IN_A;
    NM_EACH_VECTOR (i, batch)
        nm_store_vi(batch, 0, i,
                    calculate(operation, nm_load_vi(batch, IN_A, i), nm_load_vi(batch, second, i),
                              nm_load_vi(batch, third, i)));
}

static int32_t power(int32_t base, int32_t exponent) {
    double result = pow(base, exponent);
    return fabs(result) < 0x1p31 ? (int32_t)result : INT32_MIN;
}

static int64_t greatest_common_divisor(int64_t a, int64_t b) {
    while (b != 0) {
        int64_t left = a % b;
        a = b;
        b = left;
    }
    return llabs(a);
}

static int64_t least_common_multiple(int64_t a, int64_t b) {
    return a == 0 || b == 0 ? 0 : llabs(a / greatest_common_divisor(a, b) * b);
}

static void by_elements(const nm_batch *batch) {
    int operation = batch->settings[0].as.i;
    for (int i = 0; i < batch->count; i++) {
        int32_t a = NM_GET(batch, IN_A, int32_t, i), b = NM_GET(batch, IN_B, int32_t, i);
        int64_t result = operation == POWER ? power(a, b)
                         : operation == GCD ? greatest_common_divisor(a, b)
                                            : least_common_multiple(a, b);
        NM_PUT(batch, 0, int32_t, i, (int32_t)result);
    }
}

static nm_kernel *pick_kernel(const nm_value *chosen) {
    int operation = chosen[0].as.i;
    return operation == POWER || operation == GCD || operation == LCM ? by_elements : by_vectors;
}

NM_NODE(FunctionNodeIntegerMath, .label = "Integer Math",
        .description = "Calculates with integers, which wrap at 32 bits.", .settings = NM_LIST(settings),
        .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .pick_kernel = pick_kernel);
