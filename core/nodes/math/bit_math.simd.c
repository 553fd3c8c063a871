#include "core/fields/lanes.h"
#include "core/nodes/node.h"

enum { AND, OR, XOR, NOT, SHIFT, ROTATE };
static const nm_setting settings[] = {{"operation", NM_MENU, NM_OPTIONS("AND", "OR", "XOR", "NOT", "SHIFT", "ROTATE")}};

enum { IN_A, IN_B, IN_SHIFT };
static const nm_socket inputs[] = {
    [IN_A] = {"A", NM_INT},
    [IN_B] = {"B", NM_INT, .when = "operation=AND|OR|XOR"},
    [IN_SHIFT] = {"Shift", NM_INT, .when = "operation=SHIFT|ROTATE"},
};
static const nm_socket outputs[] = {{"Value", NM_INT}};

// A negative distance moves the bits to the right.
NM_INLINE nm_vi move_bits(nm_vu bits, nm_vi distance, bool around) {
    nm_vi left = (nm_vi)(bits << (distance & 31)), right = (nm_vi)(bits >> (-distance & 31));
    if (around)
        return left | right;
    return nm_vi_select(distance < 0, right, left) & (distance > -32) & (distance < 32);
}

NM_INLINE nm_vi calculate(const nm_batch *batch, int operation, int i) {
    nm_vi a = nm_load_vi(batch, IN_A, i);
    switch (operation) {
    case AND:
        return a & nm_load_vi(batch, IN_B, i);
    case OR:
        return a | nm_load_vi(batch, IN_B, i);
    case XOR:
        return a ^ nm_load_vi(batch, IN_B, i);
    case NOT:
        return ~a;
    default:
        return move_bits((nm_vu)a, nm_load_vi(batch, IN_SHIFT, i), operation == ROTATE);
    }
}

static void kernel(const nm_batch *batch) {
    int operation = batch->settings[0].as.i;
    NM_EACH_VECTOR (i, batch)
        nm_store_vi(batch, 0, i, calculate(batch, operation, i));
}

NM_NODE(FunctionNodeBitMath, .label = "Bit Math", .description = "Works on the 32 bits of an integer.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = kernel);
