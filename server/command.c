#include "server/command.h"

#include "core/base/text.h"
#include "core/base/utf8.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

enum { MAX_OPTIONS = 96, FIRST_LONG_OPTION = 256 };

__attribute__((format(printf, 2, 0))) static void print_line(const char *lead, const char *format, va_list arguments) {
    char line[2048];
    nm_text_format(line, sizeof line, format, arguments);
    nm_replace_controls(line, ' ');
    fprintf(stderr, "%s%s\n", lead, line);
}

bool nm_complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line("nodemill: ", format, arguments);
    va_end(arguments);
    return false;
}

void nm_complain_further(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line("  ", format, arguments);
    va_end(arguments);
}

double nm_machine_megabytes(void) {
    uint64_t total = uv_get_total_memory(), allowed = uv_get_constrained_memory();
    return (double)((allowed > 0 ? NM_MIN(total, allowed) : total) >> 20);
}

nm_limits nm_local_limits(void) {
    nm_limits limits = nm_default_limits();
    limits.values[NM_LIMIT_SECONDS] = 0;
    // Past the machine's memory an error is better than the kernel's killing the process.
    limits.values[NM_LIMIT_MEMORY] = limits.values[NM_LIMIT_RESULT] = nm_machine_megabytes();
    return limits;
}

static _Noreturn void refuse_usage(const nm_command *command) {
    fprintf(stderr, "See 'nodemill %s --help'.\n", command->name);
    exit(NM_EXIT_USAGE);
}

static _Noreturn void show_help(const nm_command *command) {
    printf("Usage: nodemill %s%s%s%s\n\n%s\n", command->name, command->operand ? " " : "",
           command->operand ? command->operand : "", command->option_count ? " [OPTION]..." : "", command->summary);
    for (int i = 0; i < command->option_count; i++) {
        const nm_option *option = &command->options[i];
        char spelling[64];
        snprintf(spelling, sizeof spelling, "%s%c%s--%s %s", option->letter ? "-" : "",
                 option->letter ? option->letter : ' ', option->letter ? ", " : "   ", option->name,
                 option->placeholder ? option->placeholder : "");
        printf("%s  %-30s%s", i == 0 ? "\n" : "", spelling, option->help);
        if (option->initial)
            printf(" (default %s)", option->initial);
        putchar('\n');
    }
    if (command->reads_environment)
        puts("\nEach option is also an environment variable: --memory-mb is NODEMILL_MEMORY_MB. The option wins.");
    exit(EXIT_SUCCESS);
}

void nm_text_list_release(nm_text_list *list) {
    while (list->count > 0)
        free(list->items[--list->count]);
    free(list->items);
    list->items = NULL;
}

static bool append(nm_text_list *list, const char *text, size_t length) {
    char **items = reallocarray(list->items, (size_t)list->count + 1, sizeof *items);
    if (!items)
        return nm_complain("out of memory");
    list->items = items;
    return (list->items[list->count++] = strndup(text, length)) || nm_complain("out of memory");
}

static bool append_words(nm_text_list *list, const char *text) {
    static const char separators[] = ", \t";
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        size_t length = strcspn(text, separators);
        NM_TRY(append(list, text, length));
        text += length;
    }
    return true;
}

// `text` is NULL on the command line, where a flag has no value.
static bool assign_flag(bool *flag, const char *text, const char *source) {
    static const char *const spellings[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
    for (int i = 0; i < NM_COUNT_OF(spellings); i++) {
        if (strcasecmp(text ? text : "1", spellings[i]) == 0) {
            *flag = i % 2;
            return true;
        }
    }
    return nm_complain("%s is '%s', but must be 1 or 0", source, text);
}

// `source` is how the user spelt the option, for messages.
static bool assign(const nm_option *option, void *values, const char *text, const char *source) {
    void *value = (char *)values + option->offset;
    if (option->kind == NM_OPTION_FLAG)
        return assign_flag(value, text, source);
    if (option->kind == NM_OPTION_LIST)
        return append(value, text, strlen(text));
    if (option->kind == NM_OPTION_WORDS)
        return append_words(value, text);
    if (option->kind == NM_OPTION_TEXT) {
        *(const char **)value = text;
        return true;
    }
    char *end = NULL;
    double number = strtod(text, &end);
    bool whole = option->kind != NM_OPTION_NUMBER;
    if (end == text || *end || !(number >= option->min && number <= option->max) || (whole && number != floor(number)))
        return nm_complain("%s is '%s', but must be a %snumber from %.10g to %.10g", source, text,
                           whole ? "whole " : "", option->min, option->max);
    if (option->kind == NM_OPTION_INTEGER)
        *(int *)value = (int)number;
    else
        *(double *)value = number;
    return true;
}

static bool assign_initial(const nm_command *command, const nm_option *option, void *values) {
    char variable[64];
    snprintf(variable, sizeof variable, "NODEMILL_%s", option->name);
    for (char *c = variable; *c; c++)
        *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
    const char *text = command->reads_environment ? getenv(variable) : NULL;
    if (!text || !text[0])
        text = option->initial;
    return !text || assign(option, values, text, variable);
}

static bool complain_of_unknown(const nm_command *command, const char *typed) {
    char name[64];
    const char *bare = typed + strspn(typed, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(bare, "="), bare);
    nm_suggestion suggestion = {.wrong = name};
    for (int i = 0; i < command->option_count; i++)
        nm_suggestion_offer(&suggestion, command->options[i].name);
    return nm_complain("%s has no option '%s'.%s", command->name, typed, nm_suggestion_text(&suggestion));
}

// `found` is what getopt_long returned. `given` marks the options that the command line has set.
static bool apply(const nm_command *command, void *values, bool *given, int found, char **argv) {
    if (found == 'h')
        show_help(command);
    if (found == ':')
        return nm_complain("%s needs a value", argv[optind - 1]);
    for (int i = 0; i < command->option_count; i++) {
        const nm_option *option = &command->options[i];
        if (found == FIRST_LONG_OPTION + i || found == option->letter) {
            char source[64];
            snprintf(source, sizeof source, "--%s", option->name);
            given[i] = true;
            return assign(option, values, optarg, source);
        }
    }
    if (optopt >= FIRST_LONG_OPTION)
        return nm_complain("--%s takes no value", command->options[optopt - FIRST_LONG_OPTION].name);
    const char letter[] = {'-', (char)optopt, '\0'};
    return complain_of_unknown(command, optopt ? letter : argv[optind - 1]);
}

static bool parse(const nm_command *command, void *values, int argc, char **argv) {
    struct option long_options[MAX_OPTIONS + 2] = {{"help", no_argument, NULL, 'h'}};
    char letters[2 * MAX_OPTIONS + 3] = ":h";
    size_t letter_count = strlen(letters);
    for (int i = 0; i < command->option_count; i++) {
        const nm_option *option = &command->options[i];
        long_options[i + 1] =
            (struct option){option->name, option->kind == NM_OPTION_FLAG ? no_argument : required_argument, NULL,
                            FIRST_LONG_OPTION + i};
        if (option->letter) {
            letters[letter_count++] = option->letter;
            letters[letter_count++] = ':';
        }
    }
    bool given[MAX_OPTIONS] = {0};
    for (int found; (found = getopt_long(argc, argv, letters, long_options, NULL)) != -1;)
        NM_TRY(apply(command, values, given, found, argv));
    for (int i = 0; i < command->option_count; i++)
        NM_TRY(given[i] || assign_initial(command, &command->options[i], values));

    int operands = command->operand ? 1 : 0;
    if (argc - optind > operands)
        return nm_complain("unexpected argument '%s'", argv[optind + operands]);
    return argc - optind == operands || nm_complain("%s needs %s", command->name, command->operand);
}

typedef struct option_table {
    nm_option options[MAX_OPTIONS];
    nm_option_name names[NM_LIMIT_COUNT];
    char defaults[NM_LIMIT_COUNT][24];
} option_table;

// Gives the command with its limits among its options, which are then in `table`.
static nm_command with_limits(nm_command command, const void *values, option_table *table) {
    if (command.takes == NM_TAKES_NO_LIMITS)
        return command;
    for (int i = 0; i < command.option_count; i++)
        table->options[i] = command.options[i];
    for (int i = 0; i < command.more_count; i++)
        table->options[command.option_count++] = command.more_options[i];
    command.options = table->options;
    for (nm_limit limit = 0; limit < NM_LIMIT_COUNT; limit++) {
        const nm_limit_info *info = &nm_limit_table[limit];
        if (info->scope == NM_FIXED || (info->scope == NM_OF_SERVER && command.takes != NM_TAKES_ALL_LIMITS))
            continue;
        size_t offset = command.limits_offset + offsetof(nm_limits, values) + limit * sizeof(double);
        double initial = *(const double *)((const char *)values + offset);
        table->names[limit] = nm_limit_option(limit);
        snprintf(table->defaults[limit], sizeof table->defaults[limit], "%.10g", initial);
        table->options[command.option_count++] =
            (nm_option){table->names[limit].text,
                        "N",
                        nm_limit_is_whole(limit) ? NM_OPTION_WHOLE : NM_OPTION_NUMBER,
                        offset,
                        info->bounds,
                        initial > 0 ? table->defaults[limit] : NULL,
                        info->least,
                        info->most};
    }
    return command;
}

const char *nm_parse_arguments(const nm_command *command, void *values, int argc, char **argv) {
    option_table table;
    const nm_command whole = with_limits(*command, values, &table);
    if (!parse(&whole, values, argc, argv))
        refuse_usage(command);
    return argv[optind];
}
