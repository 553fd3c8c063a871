// Pairs the nodes of zones. One without its pair is refused like an unknown node: if it can reach an output.
#include "core/graph/registry.h"
#include "proto/graph/document.h"

static const char *paired_id(const json_t *nodes, const nm_node *node) {
    return json_string_value(json_object_get(json_object_get(nodes, node->place.node), "paired_output"));
}

const json_t *nm_paired_output(const nm_document *document, const nm_node *node, const json_t *nodes,
                               const nm_path *path) {
    const char *id = paired_id(nodes, node);
    const json_t *pair = id ? json_object_get(nodes, id) : NULL;
    const char *type_name = json_string_value(json_object_get(pair, "type"));
    const nm_node_type *wanted = nm_node_type_find(node->type->pair);
    if (type_name && nm_node_type_find(type_name) == wanted)
        return pair;
    if (id)
        nm_fail_at(document->ctx, NM_KEY(path, "paired_output"), NM_MISPLACED_NODE,
                   "%s is unpaired: '%s' is no %s node of its group.", node->type->label, id, wanted->label);
    else
        nm_fail_at(document->ctx, path, NM_MISPLACED_NODE,
                   "%s is unpaired: give it 'paired_output', the id of its %s node.", node->type->label, wanted->label);
    return NULL;
}

static bool is_zone_output(const nm_node *node) {
    return node->type && node->type->role >= NM_ROLE_REPEAT;
}

static bool pair_up(const nm_document *document, nm_group *group, int begin, int end, const nm_path *path) {
    nm_node *input = &group->nodes[begin];
    nm_node *output = &group->nodes[end];
    if (!input->type || !is_zone_output(output)) { // what is wrong with one is what is wrong with both
        nm_node *other = input->type ? input : output;
        const nm_error *problem = input->type ? output->problem : input->problem;
        if (problem && (other == input || (is_zone_output(other) && other->pair < 0)))
            *other = (nm_node){.place = other->place, .problem = problem, .pair = -1};
        return true;
    }
    if (output->pair >= 0) {
        nm_fail_at(document->ctx, NM_KEY(NM_KEY(path, input->place.node), "paired_output"), NM_MISPLACED_NODE,
                   "'%s' is paired with both '%s' and '%s'.", output->place.node, group->nodes[output->pair].place.node,
                   input->place.node);
        return nm_blame(document->ctx, &input->place);
    }
    input->pair = end;
    output->pair = begin;
    return output->type->role != NM_ROLE_CLOSURE ||
           nm_sign_with_ports(document, output, input->outputs, input->output_count, output->inputs,
                              output->input_count);
}

static bool refuse_unpaired(const nm_document *document, nm_node *output, const nm_path *path) {
    nm_fail_at(document->ctx, NM_KEY(path, output->place.node), NM_MISPLACED_NODE,
               "%s is unpaired: no input node of its kind has \"paired_output\": \"%s\".", output->type->label,
               output->place.node);
    return nm_defer_problem(document, output);
}

bool nm_pair_zones(const nm_document *document, nm_group *group, const json_t *nodes, const nm_path *path) {
    json_auto_t *indices = NULL;
    for (int i = 0; i < group->node_count; i++) {
        NM_TRY(nm_poll_at(document->ctx, i));
        const char *id = paired_id(nodes, &group->nodes[i]);
        NM_TRY(!id || indices || (indices = nm_index_keys(document->ctx, nodes)));
        const json_t *end = id ? json_object_get(indices, id) : NULL;
        NM_TRY(!end || pair_up(document, group, i, (int)json_integer_value(end), path));
    }
    for (nm_node *node = group->nodes; node < group->nodes + group->node_count; node++)
        NM_TRY(!is_zone_output(node) || node->pair >= 0 || refuse_unpaired(document, node, path));
    return true;
}
