#include "proto/inputs.h"

#include "core/base/text.h"
#include "proto/arguments.h"

#include <string.h>

static void destroy_inputs(void *block) {
    nm_inputs *inputs = block;
    for (int i = 0; i < inputs->count; i++)
        nm_value_release(&inputs->values[i]);
    for (int i = 0; inputs->provenances && i < inputs->count; i++)
        nm_release(inputs->provenances[i].arena);
    nm_release(inputs->provenances);
    nm_loans_release(&inputs->loans);
    nm_release(inputs->loans.arena);
    nm_release(inputs->plan);
}

// The input's position, or -1 with the context failed.
static int find_input(nm_ctx *ctx, const nm_group *group, const char *name, const nm_path *path) {
    for (int i = 0; i < group->input_count; i++) {
        if (strcmp(group->inputs[i].name, name) == 0)
            return i;
    }
    nm_suggestion suggestion = {.wrong = name};
    for (int i = 0; i < group->input_count; i++)
        nm_suggestion_offer(&suggestion, group->inputs[i].name);
    nm_fail_at(ctx, path, NM_UNKNOWN_INPUT, "The graph has no input '%s'.%s", name, nm_suggestion_text(&suggestion));
    return -1;
}

// jansson refuses a whole number of more than 64 bits, which is a fine float.
static json_t *load(const char *text, size_t flags) {
    json_t *json = json_loads(text, flags, NULL);
    return json ? json : json_loads(text, flags | JSON_DECODE_INT_AS_REAL, NULL);
}

json_t *nm_json_from_text(const char *text) {
    json_t *json = load(text, JSON_DECODE_ANY);
    if (json)
        return json;
    json_auto_t *list = strchr(text, ',') ? json_sprintf("[%s]", text) : NULL;
    json = list ? load(json_string_value(list), 0) : NULL;
    return json ? json : json_string(text);
}

// Text for these is taken as it stands, so that a name may look like a number.
static bool is_named(nm_type type) {
    return type == NM_STRING || type == NM_MENU || type == NM_MATERIAL || type == NM_OBJECT || type == NM_COLLECTION;
}

static json_t *names_from_text(const char *text) {
    json_t *names = json_array();
    for (bool more = *text; more;) {
        size_t length = strcspn(text, ",");
        json_array_append_new(names, json_stringn(text, length));
        more = text[length];
        text += length + more;
    }
    return names;
}

// A list's brackets may be left out, and with them the quotes around names.
static json_t *list_from_text(nm_type type, const char *text) {
    json_auto_t *whole = load(text, 0);
    if (nm_is_list_literal(type, whole) || json_object_get(whole, "output"))
        return json_incref(whole);
    if (is_named(type))
        return names_from_text(text);
    json_auto_t *bracketed = json_sprintf("[%s]", text);
    json_t *list = bracketed ? load(json_string_value(bracketed), 0) : NULL;
    return list ? list : json_string(text);
}

json_t *nm_literal_from_text(const char *text, const nm_socket *socket) {
    if (socket->list)
        return list_from_text(socket->type, text);
    bool is_resource = socket->type == NM_IMAGE || socket->type == NM_FONT;
    return is_named(socket->type) || (is_resource && text[0] != '{') ? json_string(text) : nm_json_from_text(text);
}

static bool read_members(const nm_reader *reader, nm_inputs *inputs, const nm_plan *plan, const json_t *members,
                         bool are_text) {
    const nm_group *group = plan->graph->main;
    const char *name = NULL;
    const json_t *json = NULL;
    json_object_foreach ((json_t *)members, name, json) {
        const nm_path *path = NM_KEY(NM_KEY(NULL, "inputs"), name);
        int index = find_input(reader->ctx, group, name, path);
        NM_TRY(index >= 0);
        json_auto_t *parsed = are_text && json_is_string(json)
                                  ? nm_literal_from_text(json_string_value(json), &group->inputs[index].socket)
                                  : NULL;
        nm_value_release(&inputs->values[index]);
        NM_TRY(nm_read_argument(reader, &inputs->values[index], &group->inputs[index], plan->menus[index],
                                parsed ? parsed : json, path));
    }
    return true;
}

nm_inputs *nm_read_inputs(nm_ctx *ctx, const nm_plan *plan, const nm_request *request, const nm_asset_source *assets) {
    size_t used = nm_budget_used(nm_ctx_budget(ctx));
    int count = plan->graph->main->input_count;
    NM_AUTO nm_inputs *inputs = nm_alloc_object(ctx, sizeof *inputs + (size_t)count * sizeof(nm_value), destroy_inputs);
    NM_TRY(inputs);
    inputs->count = count;
    inputs->plan = nm_retain(plan);
    NM_TRY(inputs->loans.arena = nm_arena_new(ctx));
    const nm_reader reader = {ctx, plan->graph, assets, &inputs->loans, .is_request = true};
    NM_TRY(read_members(&reader, inputs, plan, request->inputs, false));
    NM_TRY(read_members(&reader, inputs, plan, request->text_inputs, true));
    inputs->bytes = NM_MAX(nm_budget_used(nm_ctx_budget(ctx)), used) - used;
    return NM_TAKE(inputs);
}

bool nm_digest_inputs(nm_ctx *ctx, nm_inputs *inputs, const nm_request *request, const nm_asset_source *assets) {
    NM_TRY(inputs->provenances = NM_NEW_ZEROED(ctx, nm_provenance, inputs->count));
    for (int i = 0; i < inputs->count; i++) {
        if (!nm_value_is_block(&inputs->values[i]))
            continue;
        const char *name = inputs->plan->graph->main->inputs[i].name;
        json_auto_t *literals =
            json_pack("[O? O?]", json_object_get(request->inputs, name), json_object_get(request->text_inputs, name));
        NM_TRY(literals || nm_fail(ctx, NM_OUT_OF_MEMORY, "The machine is out of memory."));
        NM_TRY(nm_id_of_literals(ctx, &inputs->provenances[i].digest, literals, assets));
        inputs->provenances[i].arena = nm_retain(inputs->loans.arena);
    }
    return true;
}

static bool are_blocks(const nm_inputs *a, const nm_inputs *b, int input) {
    return a->provenances[input].arena && b->provenances[input].arena;
}

static bool have_equal_digests(const nm_inputs *a, const nm_inputs *b, int input) {
    return strcmp(a->provenances[input].digest.text, b->provenances[input].digest.text) == 0;
}

bool nm_have_equal_blocks(const nm_inputs *a, const nm_inputs *b) {
    for (int i = 0; i < a->count; i++)
        NM_TRY(!are_blocks(a, b, i) || have_equal_digests(a, b, i));
    return true;
}

void nm_inputs_adopt(nm_inputs *inputs, const nm_inputs *earlier) {
    for (int i = 0; i < inputs->count; i++) {
        nm_provenance *own = &inputs->provenances[i];
        if (own->arena != inputs->loans.arena || !are_blocks(inputs, earlier, i) ||
            !have_equal_digests(inputs, earlier, i))
            continue;
        nm_value_release(&inputs->values[i]);
        inputs->values[i] = nm_value_share(&earlier->values[i]);
        nm_release(own->arena);
        own->arena = nm_retain(earlier->provenances[i].arena);
    }
}
