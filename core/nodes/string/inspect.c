// The nodes that measure and search strings.
#include "core/nodes/string/string.h"

enum { IN_STRING };
static const nm_socket length_inputs[] = {NM_DYNAMIC("String", NM_STRING)};
static const nm_socket length_outputs[] = {NM_DYNAMIC("Length", NM_INT)};

static bool measure(nm_call *call) {
    const char *text = nm_in_string(call, IN_STRING);
    return nm_out(call, 0, NM_VALUE(NM_INT, i, nm_count_characters(text, strchr(text, 0))));
}

NM_ITEMWISE(run_length, measure)
NM_NODE(FunctionNodeStringLength, .label = "String Length", .description = "Counts a string's characters.",
        .inputs = NM_LIST(length_inputs), .outputs = NM_LIST(length_outputs), .run = run_length, .foldable = true);

enum { FROM_START, FROM_END };
enum { IN_SEARCH = IN_STRING + 1, IN_MODE };
static const nm_socket find_inputs[] = {
    [IN_STRING] = NM_DYNAMIC("String", NM_STRING),
    [IN_SEARCH] = NM_DYNAMIC("Search", NM_STRING),
    [IN_MODE] =
        NM_DYNAMIC("Mode", NM_MENU, .options = NM_OPTIONS([FROM_START] = "From Start", [FROM_END] = "From End")),
};
enum { OUT_FIRST, OUT_COUNT };
static const nm_socket find_outputs[] = {
    [OUT_FIRST] = NM_DYNAMIC("First Found", NM_INT),
    [OUT_COUNT] = NM_DYNAMIC("Count", NM_INT),
};

// Occurrences that are counted do not overlap, but the one nearest to the end may overlap the last of those.
static bool find(nm_call *call) {
    const char *text = nm_in_string(call, IN_STRING), *wanted = nm_in_string(call, IN_SEARCH);
    const char *first = *wanted ? strstr(text, wanted) : NULL, *last = NULL;
    size_t length = strlen(wanted);
    int32_t count = 0;
    for (const char *found = first; found && nm_poll_at(call->ctx, count++); found = strstr(found + length, wanted))
        last = found;
    bool from_end = nm_in_menu(call, IN_MODE) == FROM_END;
    for (const char *found = last; from_end && found && nm_poll(call->ctx); found = strstr(found + 1, wanted))
        first = found;
    nm_out(call, OUT_FIRST, NM_VALUE(NM_INT, i, first ? nm_count_characters(text, first) : 0));
    return nm_out(call, OUT_COUNT, NM_VALUE(NM_INT, i, count));
}

NM_ITEMWISE(run_find, find)
NM_NODE(FunctionNodeFindInString, .label = "Find in String",
        .description = "Tells where a string occurs in another, and how often.", .inputs = NM_LIST(find_inputs),
        .outputs = NM_LIST(find_outputs), .run = run_find, .foldable = true);

enum { STARTS_WITH, ENDS_WITH, CONTAINS };
enum { IN_OPERATION = IN_STRING + 1, IN_KEY };
static const nm_socket match_inputs[] = {
    [IN_STRING] = NM_DYNAMIC("String", NM_STRING),
    [IN_OPERATION] = NM_DYNAMIC(
        "Operation", NM_MENU,
        .options = NM_OPTIONS([STARTS_WITH] = "Starts With", [ENDS_WITH] = "Ends With", [CONTAINS] = "Contains")),
    [IN_KEY] = NM_DYNAMIC("Key", NM_STRING),
};
static const nm_socket match_outputs[] = {NM_DYNAMIC("Result", NM_BOOL)};

static bool match(nm_call *call) {
    const char *text = nm_in_string(call, IN_STRING), *key = nm_in_string(call, IN_KEY);
    size_t length = strlen(text), key_length = strlen(key);
    int operation = nm_in_menu(call, IN_OPERATION);
    bool matches = key_length <= length &&
                   (operation == CONTAINS
                        ? strstr(text, key) != NULL
                        : memcmp(text + (operation == ENDS_WITH ? length - key_length : 0), key, key_length) == 0);
    return nm_out(call, 0, NM_VALUE(NM_BOOL, i, matches));
}

NM_ITEMWISE(run_match, match)
NM_NODE(FunctionNodeMatchString, .label = "Match String",
        .description = "Tells whether a string starts with, ends with or contains another.",
        .inputs = NM_LIST(match_inputs), .outputs = NM_LIST(match_outputs), .run = run_match, .foldable = true);
