// nodemill limits: the table of limits, as the manual has it.
#include "server/command.h"

#include <stdlib.h>

static void print_row(nm_limit limit) {
    const nm_limit_info *info = &nm_limit_table[limit];
    printf("| `%s` | %s |", info->name, info->bounds);
    if (info->scope == NM_FIXED) {
        printf(" %.10g |\n", info->most);
        return;
    }
    printf(" `--%s` |", nm_limit_option(limit).text);
    if (info->initial < info->least)
        printf(" By the machine |");
    else
        printf(" %.10g |", info->initial);
    printf(" %.10g |\n", info->most);
}

static int run(int argc, char **argv) {
    static const char *const headings[] = {[NM_OF_WORK] = "## Limits of one request",
                                           [NM_OF_SERVER] = "\n## Limits of a server",
                                           [NM_FIXED] = "\n## Fixed limits"};
    nm_parse_arguments(&nm_limits_command, NULL, argc, argv);
    for (nm_limit_scope scope = NM_OF_WORK; scope <= NM_FIXED; scope++) {
        printf("%s\n\n%s\n", headings[scope],
               scope == NM_FIXED ? "| Name | Bounds | At most |\n|---|---|---|"
                                 : "| Name | Bounds | Option | Default | At most |\n|---|---|---|---|---|");
        for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++) {
            if (nm_limit_table[limit].scope == scope)
                print_row(limit);
        }
    }
    return fflush(stdout) == 0 || nm_complain("cannot write the limits") ? EXIT_SUCCESS : EXIT_FAILURE;
}

const nm_command nm_limits_command = {
    .name = "limits",
    .summary = "Prints every limit with its option and its default, as Markdown.",
    .run = run,
};
