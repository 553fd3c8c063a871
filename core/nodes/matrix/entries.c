#include "core/nodes/node.h"

#define ENTRY(column, row)                                                                                             \
    {                                                                                                                  \
        "Column " #column " Row " #row, NM_FLOAT, {                                                                    \
            .f = (column) == (row)                                                                                     \
        }                                                                                                              \
    }
#define COLUMN(column) ENTRY(column, 1), ENTRY(column, 2), ENTRY(column, 3), ENTRY(column, 4)

static const nm_socket entries[] = {COLUMN(1), COLUMN(2), COLUMN(3), COLUMN(4)};
static const nm_socket matrix[] = {{"Matrix", NM_MATRIX}};

NM_NODE(FunctionNodeCombineMatrix, .label = "Combine Matrix", .description = "Makes a matrix from its sixteen entries.",
        .inputs = NM_LIST(entries), .outputs = NM_LIST(matrix), .regroups = true);

NM_NODE(FunctionNodeSeparateMatrix, .label = "Separate Matrix",
        .description = "Splits a matrix into its sixteen entries.", .inputs = NM_LIST(matrix),
        .outputs = NM_LIST(entries), .regroups = true);
