#include "core/fields/lanes.h"
#include "core/nodes/node.h"

// An operation's number is its truth table: bit 2a + b is the result.
enum { NOR = 0x1, NOT = 0x3, NIMPLY = 0x4, XOR = 0x6, NAND = 0x7, AND = 0x8, XNOR = 0x9, IMPLY = 0xb, OR = 0xe };
static const nm_setting settings[] = {
    {"operation",
     NM_MENU,
     NM_OPTIONS([AND] = "AND", [OR] = "OR", [NOT] = "NOT", [NAND] = "NAND", [NOR] = "NOR", [XNOR] = "XNOR",
                [XOR] = "XOR", [IMPLY] = "IMPLY", [NIMPLY] = "NIMPLY"),
     {.i = AND}},
};

enum { IN_A, IN_B };
static const nm_socket inputs[] = {
    [IN_A] = {"Boolean", NM_BOOL},
    [IN_B] = {"Boolean_001", NM_BOOL, .label = "Boolean", .when = "operation!=NOT"},
};
static const nm_socket outputs[] = {{"Boolean", NM_BOOL}};

static void look_up(const nm_batch *batch) {
    int second = batch->settings[0].as.i == NOT ? IN_A : IN_B;
    nm_vi table = nm_vi_splat(batch->settings[0].as.i);
    NM_EACH_VECTOR (i, batch) {
        nm_vi row = nm_vi_select(nm_load_mask(batch, IN_A, i), table >> 2, table);
        nm_store_vi(batch, 0, i, nm_vi_select(nm_load_mask(batch, second, i), row >> 1, row) & 1);
    }
}

NM_NODE(FunctionNodeBooleanMath, .label = "Boolean Math", .description = "Applies a logical operation.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .kernel = look_up);
