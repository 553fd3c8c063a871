#include "core/base/isa.h"
#include "core/base/text.h"
#include "server/command.h"
#include "server/version.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

static const nm_command *const commands[] = {&nm_serve_command, &nm_eval_command,   &nm_check_command,
                                             &nm_nodes_command, &nm_limits_command, &nm_worker_command};

static void print_help(FILE *stream) {
    fputs("Usage: nodemill COMMAND [OPTION]...\n\n"
          "Evaluates Blender " NM_BLENDER_VERSION " geometry node graphs, without Blender.\n\n",
          stream);
    for (int i = 0; i < NM_COUNT_OF(commands); i++)
        fprintf(stream, "  %-11s%s\n", commands[i]->name, commands[i]->summary);
    fputs("  --version  Prints the version and the vector instruction sets of this machine.\n\n"
          "'nodemill COMMAND --help' lists a command's options. NODEMILL_SIMD selects an instruction set.\n",
          stream);
}

static void print_instruction_sets(FILE *stream) {
    for (int isa = 0; isa < NM_ISA_COUNT; isa++) {
        if (nm_isa_supported(isa))
            fprintf(stream, " %s", nm_isa_name(isa));
    }
    fputc('\n', stream);
}

static bool select_instruction_set(void) {
    const char *name = getenv("NODEMILL_SIMD");
    if (!name || !name[0] || nm_isa_select(name))
        return true;
    fprintf(stderr, "nodemill: NODEMILL_SIMD is '%s', but this machine has:", name);
    print_instruction_sets(stderr);
    return false;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr);
        return NM_EXIT_USAGE;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_help(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        fputs("nodemill " NM_VERSION "\nblender: " NM_BLENDER_VERSION "\nvector:", stdout);
        print_instruction_sets(stdout);
        return EXIT_SUCCESS;
    }
    if (sodium_init() < 0) {
        nm_complain("cannot start libsodium");
        return EXIT_FAILURE;
    }
    nm_suggestion suggestion = {.wrong = argv[1]};
    for (int i = 0; i < NM_COUNT_OF(commands); i++) {
        if (strcmp(argv[1], commands[i]->name) == 0)
            return select_instruction_set() ? commands[i]->run(argc - 1, argv + 1) : NM_EXIT_USAGE;
        nm_suggestion_offer(&suggestion, commands[i]->name);
    }
    nm_complain("there is no command '%s'.%s", argv[1], nm_suggestion_text(&suggestion));
    return NM_EXIT_USAGE;
}
