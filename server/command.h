// A command is described once: parsing, defaults, environment variables and help all come from its table of options.
#pragma once

#include "core/base/limits.h"

#include <stdio.h>

enum { NM_EXIT_USAGE = 2 };

typedef enum nm_option_kind {
    NM_OPTION_TEXT,    // const char *
    NM_OPTION_INTEGER, // int
    NM_OPTION_NUMBER,  // double
    NM_OPTION_WHOLE,   // double, without a fraction
    NM_OPTION_LIST,    // nm_text_list: the option may be repeated
    NM_OPTION_WORDS,   // the same, and a value may hold several, with commas or spaces between them
    NM_OPTION_FLAG,    // bool
} nm_option_kind;

typedef struct nm_text_list {
    char **items;
    int count;
} nm_text_list;

void nm_text_list_release(nm_text_list *list);

typedef struct nm_option {
    const char *name;
    const char *placeholder;
    nm_option_kind kind;
    size_t offset; // of its value, in the command's own struct
    const char *help;
    const char *initial; // as it would be typed; NULL leaves the value alone
    double min, max;
    char letter;
} nm_option;

typedef struct nm_command {
    const char *name;
    const char *operand; // the placeholder of its one argument that is not an option, or NULL
    const char *summary;
    const nm_option *options;
    int option_count;
    const nm_option *more_options; // for one that takes limits, and shares a table with another
    int more_count;
    // The limits that are options too. They go into an nm_limits in the command's struct, which holds their defaults.
    enum { NM_TAKES_NO_LIMITS, NM_TAKES_WORK_LIMITS, NM_TAKES_ALL_LIMITS } takes;
    size_t limits_offset;
    bool reads_environment; // --some-option is also NODEMILL_SOME_OPTION
    int (*run)(int argc, char **argv);
} nm_command;

extern const nm_command nm_serve_command, nm_worker_command, nm_eval_command, nm_check_command, nm_nodes_command,
    nm_limits_command;

// Fills in `values` and returns the operand. Exits after printing help, or what is wrong with the arguments.
const char *nm_parse_arguments(const nm_command *command, void *values, int argc, char **argv);

// The machine's memory, or that of its container if that is less.
double nm_machine_megabytes(void);
// The defaults of a command that serves nobody else: a server's, but with all the time and memory that there is.
nm_limits nm_local_limits(void);

// Prints one line on standard error, after the program's name, whatever the names in it hold. Returns false.
bool nm_complain(const char *format, ...) NM_PRINTF(1);
// Likewise, indented under the last.
void nm_complain_further(const char *format, ...) NM_PRINTF(1);
