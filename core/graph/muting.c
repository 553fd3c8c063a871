#include "core/graph/muting.h"

#include <string.h>

int nm_mute_suitability(nm_type input, nm_type output) {
    // From worst to best.
    static const nm_type preferences[][NM_SAME_TYPE] = {
        [NM_FLOAT] = {NM_VECTOR, NM_COLOR, NM_BOOL, NM_INT},
        [NM_INT] = {NM_VECTOR, NM_COLOR, NM_BOOL, NM_FLOAT},
        [NM_BOOL] = {NM_VECTOR, NM_COLOR, NM_FLOAT, NM_INT},
        [NM_VECTOR] = {NM_BOOL, NM_INT, NM_FLOAT},
        [NM_COLOR] = {NM_BOOL, NM_INT, NM_FLOAT},
        [NM_ROTATION] = {NM_FLOAT, NM_VECTOR},
    };
    if (input == output)
        return input == NM_NONE ? 0 : NM_SAME_TYPE;
    for (int rank = 0; output < NM_COUNT_OF(preferences) && preferences[output][rank]; rank++) {
        if (preferences[output][rank] == input)
            return rank + 1;
    }
    return 0;
}

// In order, an input takes over if it suits better, or if it is linked and the one so far is not.
static int best_input(const nm_node *node, nm_type output) {
    int best = -1;
    int best_suitability = 0;
    bool best_is_linked = false;
    for (int i = 0; i < node->input_count; i++) {
        const nm_port *input = &node->inputs[i];
        int suitability = nm_mute_suitability(input->type, output);
        bool linked = input->origin.kind == NM_FROM_INPUT || input->origin.kind == NM_FROM_NODE ||
                      i >= node->input_count - node->link_count;
        bool preferred = suitability > best_suitability || (suitability > 0 && linked && !best_is_linked);
        if (preferred && !input->declared->withheld) {
            best = i;
            best_suitability = suitability;
            best_is_linked = linked;
        }
    }
    return best;
}

static int first_case(const nm_node *node) {
    for (int i = 0; i < node->input_count; i++) {
        if (node->inputs[i].declared->lazy && node->inputs[i].type == node->outputs[0].type)
            return i;
    }
    return -1;
}

// Each input has its own output, as on Capture Attribute.
static bool has_paired_sockets(const nm_node *node) {
    nm_sockets outputs = node->type->outputs;
    return outputs.count > 0 && outputs.at[outputs.count - 1].items && node->input_count == node->output_count;
}

// After the closure itself, the input with the output's name.
static int namesake(const nm_node *node, const nm_port *output) {
    for (int i = 1; i < node->input_count; i++) {
        if (strcmp(node->inputs[i].label, output->label) == 0 && nm_link_converts(node->inputs[i].type, output->type))
            return i;
    }
    return -1;
}

void nm_mute_choose_inputs(nm_node *node) {
    for (int i = 0; i < node->output_count; i++) {
        nm_port *output = &node->outputs[i];
        if (node->type->choose)
            output->passes = i == 0 ? first_case(node) : -1;
        else if (node->type->role == NM_ROLE_EVALUATE_CLOSURE)
            output->passes = namesake(node, output);
        else if (!output->declared->withheld)
            output->passes = has_paired_sockets(node) ? i : best_input(node, output->type);
    }
}
