#include "core/graph/contract.h"

#include "core/fields/list.h"

#include <string.h>

#define SOCKET(socket_name, socket_type, takes_fields, text)                                                           \
    {                                                                                                                  \
        .name = (socket_name), .socket = {(socket_name), (socket_type), .field = (takes_fields)},                      \
        .initial = {.type = (socket_type)}, .min = -INFINITY, .max = INFINITY, .description = (text), .optional = true \
    }
#define SINGLE(socket_name, socket_type, text) SOCKET(socket_name, socket_type, false, text)
#define FIELD(socket_name, socket_type, text) SOCKET(socket_name, socket_type, true, text)

#define INPUTS(...) .inputs = (nm_parameter[]){__VA_ARGS__}, .input_count = NM_COUNT_OF(((nm_parameter[]){__VA_ARGS__}))
#define OUTPUTS(...)                                                                                                   \
    .outputs = (nm_parameter[]){__VA_ARGS__}, .output_count = NM_COUNT_OF(((nm_parameter[]){__VA_ARGS__}))

const nm_group nm_builtin_contracts[NM_BUILTIN_CONTRACT_COUNT] = {
    [NM_MODIFIER] = {.name = "modifier",
                     .description = "Changes a geometry.",
                     INPUTS(SINGLE("Geometry", NM_GEOMETRY, "The first geometry input, whatever its name.")),
                     OUTPUTS(SINGLE("Geometry", NM_GEOMETRY, "The first geometry output, whatever its name."))},
    [NM_EMITTER] = {.name = "emitter",
                    .description = "Gives the particles that are born in one step of a simulation.",
                    INPUTS(SINGLE("Time", NM_FLOAT, "When the step starts, in seconds."),
                           SINGLE("Delta Time", NM_FLOAT, "How long the step lasts, in seconds."),
                           SINGLE("Step", NM_INT, "How many steps came before this one.")),
                    OUTPUTS(SINGLE("Points", NM_GEOMETRY, "A point for each birth. Other components are ignored."))},
    [NM_FORCE] = {.name = "force",
                  .description = "Accelerates particles.",
                  INPUTS(SINGLE("Time", NM_FLOAT, "In seconds."), FIELD("Velocity", NM_VECTOR, "Each particle's.")),
                  OUTPUTS(FIELD("Force", NM_VECTOR, "On each particle."))},
    [NM_CONSTRAINT] = {.name = "constraint",
                       .description = "Keeps particles out of a region.",
                       INPUTS(SINGLE("Time", NM_FLOAT, "In seconds.")),
                       OUTPUTS(FIELD("Distance", NM_FLOAT, "From the region's surface; negative inside it."),
                               FIELD("Gradient", NM_VECTOR, "Of the distance."))},
    [NM_RENDERER] = {.name = "renderer",
                     .description = "Turns particles into geometry.",
                     INPUTS(SINGLE("Points", NM_GEOMETRY, "The particles.")),
                     OUTPUTS(SINGLE("Geometry", NM_GEOMETRY, "What is seen of them."))},
};

const nm_group *nm_builtin_contract(const char *name) {
    for (int i = 0; i < NM_BUILTIN_CONTRACT_COUNT; i++) {
        if (strcmp(nm_builtin_contracts[i].name, name) == 0)
            return &nm_builtin_contracts[i];
    }
    return NULL;
}

int nm_contract_match(const nm_group *contract, const nm_parameter *wanted, const nm_parameter *parameters, int count) {
    if (contract != &nm_builtin_contracts[NM_MODIFIER])
        return nm_parameter_find(parameters, count, wanted->name);
    for (int i = 0; i < count; i++) {
        if (parameters[i].socket.type == NM_GEOMETRY && !parameters[i].socket.list)
            return i;
    }
    return -1;
}

// What a group must change to meet a contract, as sentences. Empty if nothing.
typedef struct sentences {
    char text[sizeof(((nm_error *)NULL)->detail)];
} sentences;

NM_PRINTF(2) static void advise(sentences *advice, const char *format, ...) {
    size_t length = strlen(advice->text);
    va_list arguments;
    va_start(arguments, format);
    nm_text_format(advice->text + length, sizeof advice->text - length, format, arguments);
    va_end(arguments);
}

static const char *brackets(const nm_socket *socket) {
    return socket->list ? "[]" : "";
}

static void compare(sentences *advice, const nm_group *contract, const nm_parameter *wanted, const nm_group *group,
                    bool is_input) {
    const nm_parameter *parameters = is_input ? group->inputs : group->outputs;
    const char *noun = is_input ? "input" : "output";
    const nm_socket *needed = &wanted->socket;
    int found = nm_contract_match(contract, wanted, parameters, is_input ? group->input_count : group->output_count);
    if (found < 0) {
        if (!is_input || !wanted->optional)
            advise(advice, " Add the %s '%s' (%s%s).", noun, wanted->name, nm_types[needed->type].name,
                   brackets(needed));
        return;
    }
    const nm_socket *given = &parameters[found].socket;
    bool converts =
        is_input ? nm_link_converts(needed->type, given->type) : nm_link_converts(given->type, needed->type);
    if (!converts || given->list != needed->list)
        advise(advice, " Change the %s '%s' from %s%s to %s%s.", noun, wanted->name, nm_types[given->type].name,
               brackets(given), nm_types[needed->type].name, brackets(needed));
}

static bool meets(sentences *advice, const nm_group *contract, const nm_group *group) {
    advice->text[0] = '\0';
    for (int i = 0; i < contract->input_count; i++)
        compare(advice, contract, &contract->inputs[i], group, true);
    for (int i = 0; i < contract->output_count; i++)
        compare(advice, contract, &contract->outputs[i], group, false);
    return !advice->text[0];
}

bool nm_meets_contract(const nm_group *contract, const nm_group *group) {
    sentences advice;
    return meets(&advice, contract, group);
}

bool nm_check_implementation(nm_ctx *ctx, const nm_group *contract, const nm_group *group) {
    sentences advice;
    return meets(&advice, contract, group) ||
           nm_fail(ctx, NM_FUNCTION_MISMATCH, "The group '%s' does not meet the contract '%s'.%s", group->name,
                   contract->name, advice.text);
}

bool nm_check_contract(nm_ctx *ctx, const nm_group *contract, const nm_closure *closure) {
    sentences advice;
    return !closure || meets(&advice, contract, closure->group) ||
           nm_fail(ctx, NM_FUNCTION_MISMATCH, "The function %s, does not meet the contract '%s'.%s",
                   nm_closure_describe(closure).text, contract->name, advice.text);
}

bool nm_check_argument(nm_ctx *ctx, const nm_parameter *input, const nm_value *value) {
    if (!input->contract || value->type != NM_CLOSURE)
        return true;
    if (!value->is_list)
        return nm_check_contract(ctx, input->contract, value->as.block);
    for (int i = 0; i < nm_list_count(value->as.list); i++) {
        const nm_value *member = &((const nm_value *)value->as.list->data)[i];
        NM_TRY(nm_poll(ctx) && (member->is_list || nm_check_contract(ctx, input->contract, member->as.block)));
    }
    return true;
}
