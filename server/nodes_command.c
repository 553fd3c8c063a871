// nodemill nodes: the catalogue.
#include "proto/catalogue.h"
#include "proto/describe.h"
#include "server/command.h"

#include <stdlib.h>

static int run(int argc, char **argv) {
    nm_parse_arguments(&nm_nodes_command, NULL, argc, argv);
    json_auto_t *catalogue = nm_catalogue();
    if (json_dumpf(catalogue, stdout, JSON_INDENT(1) | (NM_DUMP_FLAGS & ~JSON_COMPACT)) == 0 && putchar('\n') != EOF &&
        fflush(stdout) == 0)
        return EXIT_SUCCESS;
    nm_complain("cannot write the catalogue");
    return EXIT_FAILURE;
}

const nm_command nm_nodes_command = {
    .name = "nodes",
    .summary = "Prints every node type with its settings and sockets, as JSON.",
    .run = run,
};
