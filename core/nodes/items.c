#include "core/nodes/items.h"

#include "core/base/parallel.h"
#include "core/fields/field_node.h"
#include "core/fields/list_fields.h"

typedef struct mapping {
    const nm_node *node;
    nm_item_function *function;
    int output_count;
} mapping;

// Borrowed. Short lists repeat, and an item that is not a single value counts as empty.
static nm_value item_of(const nm_value *value, int index) {
    if (!value->is_list)
        return *value;
    const nm_list *list = value->as.list;
    if (nm_list_count(list) == 0)
        return nm_value_default(value->type);
    index %= list->count;
    if (!list->boxed)
        return nm_list_get(list, index);
    const nm_value *item = &nm_list_values(list)[index];
    return nm_value_is_single(item) ? *item : nm_value_default(value->type);
}

// `outputs` has a list of `count` defaults for each output, or NULL for one that is not needed.
static bool fill_items(nm_ctx *ctx, nm_list **outputs, const mapping *map, const nm_list *inputs, int begin, int end) {
    static const int32_t readers[NM_MOST_ITEM_OUTPUTS] = {1, 1};
    NM_AUTO nm_value *items = NM_NEW(ctx, nm_value, inputs->count);
    NM_AUTO nm_value **sockets = NM_NEW(ctx, nm_value *, inputs->count);
    NM_AUTO const bool *last_use = NM_NEW_ZEROED(ctx, bool, inputs->count);
    NM_TRY(items && sockets && last_use);
    for (int index = begin; index < end && nm_poll(ctx); index++) {
        for (int i = 0; i < inputs->count; i++) {
            items[i] = item_of(&nm_list_values(inputs)[i], index);
            sockets[i] = &items[i];
        }
        nm_value results[NM_MOST_ITEM_OUTPUTS] = {0};
        bool succeeded = map->function(&(nm_call){ctx, map->node, .inputs = sockets, .last_use = last_use,
                                                  .outputs = results, .readers = readers});
        for (int i = 0; i < map->output_count; i++) {
            if (succeeded && outputs[i] && results[i].type != NM_NONE)
                succeeded = nm_list_set(ctx, &outputs[i], index, nm_value_take(&results[i]));
            nm_value_release(&results[i]);
        }
        NM_TRY(succeeded);
    }
    return !nm_failed(ctx);
}

enum { ITEM_GRAIN = 2048 };

typedef struct filling {
    nm_ctx *ctx;
    nm_list **outputs;
    const mapping *map;
    const nm_list *inputs;
    nm_ctx **branches; // one for each range
} filling;

static void fill_range(void *data, int begin, int end) {
    const filling *job = data;
    nm_ctx *branch = job->branches[begin / ITEM_GRAIN] = nm_ctx_branch(job->ctx, 0);
    if (!branch)
        return;
    nm_ctx_set_iteration(branch, nm_ctx_iteration(job->ctx));
    fill_items(branch, job->outputs, job->map, job->inputs, begin, end);
}

// Nobody shares the lists and every result is a single value, so each item is set in place. Warnings and the first
// error are merged in the order of the items.
static bool fill_lists(nm_ctx *ctx, nm_list **outputs, const mapping *map, const nm_list *inputs, int count) {
    if (count <= ITEM_GRAIN)
        return fill_items(ctx, outputs, map, inputs, 0, count);
    int range_count = nm_range_count(count, ITEM_GRAIN);
    NM_AUTO nm_ctx **branches = NM_NEW_ZEROED(ctx, nm_ctx *, range_count);
    NM_TRY(branches);
    bool succeeded =
        nm_parallel_for(ctx, count, ITEM_GRAIN, fill_range, &(filling){ctx, outputs, map, inputs, branches});
    for (int i = 0; i < range_count; i++) {
        succeeded = succeeded && nm_ctx_merge(ctx, branches[i]);
        if (branches[i])
            nm_ctx_destroy(branches[i]);
    }
    return succeeded;
}

// A list of these values, in which each field has become the list of what it is on the scope.
static const nm_list *evaluated(nm_ctx *ctx, const nm_list *values, const nm_scope *scope) {
    NM_AUTO nm_list *copy = nm_list_new(ctx, NM_NONE, values->count);
    for (int i = 0; copy && i < values->count; i++) {
        nm_value *value = &nm_list_values(copy)[i];
        *value = nm_list_get(values, i);
        NM_TRY(!value->field || nm_evaluate_lists(ctx, value, 1, scope));
    }
    return NM_TAKE(copy);
}

static bool read_items(nm_ctx *ctx, nm_column *out, const nm_source *source, const nm_scope *scope) {
    NM_AUTO const nm_list *inputs = evaluated(ctx, source->arguments[0].as.list, scope);
    NM_AUTO nm_list *results = nm_list_new(ctx, source->type, scope->size);
    NM_TRY(inputs && results);
    nm_list *outputs[NM_MOST_ITEM_OUTPUTS] = {0};
    outputs[source->option] = results; // nobody shares it, so it is filled in place
    NM_TRY(fill_lists(ctx, outputs, source->data, inputs, scope->size));
    *out = (nm_column){source->type == NM_STRING ? NM_TAKE(results) : nm_list_array(ctx, results), 1};
    return out->data != NULL;
}

// The deepest field is an argument of its own, which is how the nesting of sources is counted.
static bool give_fields(nm_call *call, const mapping *map, const nm_list *inputs, const nm_value *deepest) {
    NM_AUTO const mapping *kept = nm_alloc_copy(call->ctx, map, 1, sizeof *map);
    for (int i = 0; kept && i < map->output_count; i++) {
        const nm_source source = {read_items,         call->node->outputs[i].type,
                                  .standalone = true, .option = i,
                                  .data = kept,       .arguments = {NM_LIST_VALUE(NM_NONE, inputs), *deepest}};
        NM_TRY(nm_field_from_source(call->ctx, &call->outputs[i], &source));
    }
    return kept != NULL;
}

static bool give_lists(nm_call *call, const mapping *map, const nm_list *inputs, int count) {
    NM_AUTO const nm_list *lists = evaluated(call->ctx, inputs, &(nm_scope){.size = count});
    nm_list *outputs[NM_MOST_ITEM_OUTPUTS] = {0};
    for (int i = 0; lists && i < map->output_count; i++) {
        NM_TRY(outputs[i] = nm_list_new(call->ctx, call->node->outputs[i].type, count));
        nm_out(call, i, NM_LIST_VALUE(outputs[i]->type, outputs[i]));
    }
    return lists && fill_lists(call->ctx, outputs, map, lists, count);
}

bool nm_map_items(nm_call *call, nm_item_function *function, int input_count, int output_count) {
    int longest = -1;
    const nm_value *deepest = NULL;
    for (int i = 0; i < input_count; i++) {
        const nm_value *input = nm_in(call, i);
        if (input->is_list)
            longest = NM_MAX(longest, nm_list_count(input->as.list));
        else if (input->field && (!deepest || input->field->nesting > deepest->field->nesting))
            deepest = input;
    }
    if (longest < 0 && !deepest)
        return function(call);
    NM_AUTO nm_list *inputs = nm_list_new(call->ctx, NM_NONE, input_count);
    NM_TRY(inputs);
    for (int i = 0; i < input_count; i++)
        nm_list_values(inputs)[i] = nm_value_share(nm_in(call, i));
    const mapping map = {call->node, function, output_count};
    return longest < 0 ? give_fields(call, &map, inputs, deepest) : give_lists(call, &map, inputs, longest);
}
