// A refused node has no ports, so the links are followed in the document and not in the graph.
#include "proto/graph/unsupported.h"

#include <stdlib.h>
#include <string.h>

typedef struct spot {
    const nm_group *group;
    const nm_node *node; // NULL for the group's outputs
} spot;

typedef struct walk {
    const nm_graph *graph;
    const json_t *groups;
    int *firsts;   // for each group, where its flags begin: its own, then its nodes'
    bool *reached; // so each spot is queued once
    spot *queue;
    int queued;
} walk;

static bool *flag_of(const walk *w, spot at) {
    return &w->reached[w->firsts[at.group - w->graph->groups] + (at.node ? 1 + at.node - at.group->nodes : 0)];
}

static void reach(walk *w, spot at) {
    if (!*flag_of(w, at))
        w->queue[w->queued++] = at;
    *flag_of(w, at) = true;
}

static int compare_node(const void *id, const void *node) {
    return strcmp(id, ((const nm_node *)node)->place.node);
}

static int compare_group(const void *name, const void *group) {
    return strcmp(name, ((const nm_group *)group)->name);
}

static void follow_link(walk *w, const nm_group *group, const json_t *source) {
    const char *id = json_string_value(json_object_get(source, "node"));
    if (!id || json_is_true(json_object_get(source, "mute")))
        return;
    const nm_node *node = bsearch(id, group->nodes, (size_t)group->node_count, sizeof *node, compare_node);
    if (node)
        reach(w, (spot){group, node});
}

static void follow_source(walk *w, const nm_group *group, const json_t *source) {
    follow_link(w, group, source);
    for (size_t i = 0; i < json_array_size(source); i++)
        follow_link(w, group, json_array_get(source, i));
}

static bool acts_unlinked(const nm_node *node) {
    nm_role role = node->type && !node->muted ? node->type->role : NM_ROLE_CALL;
    return role == NM_ROLE_GROUP_OUTPUT || role == NM_ROLE_SIDE_EFFECT || role == NM_ROLE_LOOP_ENTRY ||
           role == NM_ROLE_LOOP_BREAK || role == NM_ROLE_REASSIGN;
}

static void visit_group(walk *w, const nm_group *group, const json_t *json) {
    const json_t *outputs = json_object_get(json, "outputs");
    for (size_t i = 0; i < json_array_size(outputs); i++) {
        follow_link(w, group, json_object_get(json_array_get(outputs, i), "value"));
        follow_link(w, group, json_object_get(json_array_get(outputs, i), "condition"));
    }
    for (const nm_node *node = group->nodes; node < group->nodes + group->node_count; node++) {
        if (acts_unlinked(node))
            reach(w, (spot){group, node});
    }
}

static void visit_node(walk *w, spot at, const json_t *json) {
    json_t *inputs = json_object_get(json, "inputs");
    const char *socket = NULL;
    const json_t *source = NULL;
    json_object_foreach (inputs, socket, source)
        follow_source(w, at.group, source);
    for (size_t i = 0; i < json_array_size(inputs); i++)
        follow_source(w, at.group, json_array_get(inputs, i));
    if (nm_node_ends_zone(at.node))
        reach(w, (spot){at.group, &at.group->nodes[at.node->pair]});
    const char *name = at.node->muted ? NULL : json_string_value(json_object_get(json, "group"));
    const nm_group *called =
        name ? bsearch(name, w->graph->groups, (size_t)w->graph->group_count, sizeof *called, compare_group) : NULL;
    if (called)
        reach(w, (spot){called});
}

static void reach_all(walk *w) {
    for (const nm_group *group = w->graph->groups; group < w->graph->groups + w->graph->group_count; group++) {
        if (group == w->graph->main || group->named_in_literal)
            reach(w, (spot){group});
    }
    for (const spot *at = w->queue; at < w->queue + w->queued; at++) {
        const json_t *group = json_object_get(w->groups, at->group->name);
        if (at->node)
            visit_node(w, *at, json_object_get(json_object_get(group, "nodes"), at->node->place.node));
        else
            visit_group(w, at->group, group);
    }
}

nm_unsupported *nm_find_unsupported(nm_ctx *ctx, int *count, const nm_graph *graph, const json_t *document) {
    NM_AUTO int *firsts = NM_NEW_ZEROED(ctx, int, graph->group_count + 1);
    NM_TRY(firsts);
    for (int i = 0; i < graph->group_count; i++)
        firsts[i + 1] = firsts[i] + 1 + graph->groups[i].node_count;
    int spots = firsts[graph->group_count];
    NM_AUTO bool *reached = NM_NEW_ZEROED(ctx, bool, spots);
    NM_AUTO spot *queue = NM_NEW(ctx, spot, spots);
    NM_AUTO nm_unsupported *found = NM_NEW(ctx, nm_unsupported, spots);
    NM_TRY(reached && queue && found);
    walk w = {graph, json_object_get(document, "groups"), firsts, reached, queue};
    reach_all(&w);

    *count = 0;
    for (const nm_group *group = graph->groups; group < graph->groups + graph->group_count; group++) {
        for (const nm_node *node = group->nodes; node < group->nodes + group->node_count; node++) {
            if (node->problem && !node->muted)
                found[(*count)++] = (nm_unsupported){node->problem, *flag_of(&w, (spot){group, node})};
        }
    }
    return NM_TAKE(found);
}
