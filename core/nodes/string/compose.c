// Puts strings together, and takes them apart.
#include "core/nodes/list/list.h"
#include "core/nodes/string/string.h"

static const nm_socket special_outputs[] = {{"Line Break", NM_STRING, .single = true},
                                            {"Tab", NM_STRING, .single = true}};

static bool give_special(nm_call *call) {
    nm_out(call, 0, NM_VALUE(NM_STRING, block, nm_string_new(call->ctx, "\n")));
    return nm_out(call, 1, NM_VALUE(NM_STRING, block, nm_string_new(call->ctx, "\t")));
}

NM_NODE(FunctionNodeInputSpecialCharacters, .label = "Special Characters", .description = "A line break and a tab.",
        .outputs = NM_LIST(special_outputs), .run = give_special, .foldable = true);

enum { IN_DELIMITER, IN_STRINGS };
static const nm_socket join_inputs[] = {
    [IN_DELIMITER] = {"Delimiter", NM_STRING},
    [IN_STRINGS] = {"Strings", NM_STRING, .multi = true},
};
static const nm_socket join_outputs[] = {{"String", NM_STRING, .single = true}};

static bool join(nm_call *call) {
    NM_AUTO_STRING joined = {call->ctx};
    for (int link = 0; link < call->link_count; link++) {
        NM_TRY(nm_append_text(&joined, link > 0 ? nm_in_string(call, IN_DELIMITER) : "") &&
               nm_append_text(&joined, nm_in_string(call, call->first_link + link)));
    }
    return nm_out_string(call, &joined);
}

NM_NODE(GeometryNodeStringJoin, .label = "Join Strings", .description = "Joins strings, with a delimiter between them.",
        .inputs = NM_LIST(join_inputs), .outputs = NM_LIST(join_outputs), .run = join, .foldable = true);

enum { IN_STRING, IN_SEPARATOR };
static const nm_socket split_inputs[] = {
    [IN_STRING] = {"String", NM_STRING}, [IN_SEPARATOR] = {"Separator", NM_STRING}};
static const nm_socket split_outputs[] = {{"List", NM_STRING, .list = true}};

static bool split(nm_call *call) {
    nm_ctx *ctx = call->ctx;
    const char *rest = nm_in_string(call, IN_STRING), *separator = nm_in_string(call, IN_SEPARATOR);
    size_t separator_length = strlen(separator);
    NM_AUTO nm_list *parts = NULL;
    for (const char *found; *separator && (found = strstr(rest, separator)); rest = found + separator_length)
        NM_TRY(nm_list_append(ctx, &parts, nm_substring(ctx, rest, found)) && !nm_failed(ctx));
    return nm_list_append(ctx, &parts, nm_substring(ctx, rest, strchr(rest, 0))) &&
           nm_out_list(call, 0, NM_TAKE(parts));
}

NM_NODE(FunctionNodeSplitString, .label = "Split String", .description = "Lists the parts between separators.",
        .inputs = NM_LIST(split_inputs), .outputs = NM_LIST(split_outputs), .run = split, .foldable = true);
