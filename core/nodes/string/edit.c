// The nodes that make one string of another.
#include "core/nodes/string/string.h"

enum { IN_STRING };
static const nm_socket one_string[] = {NM_DYNAMIC("String", NM_STRING)};

enum { IN_FIND = IN_STRING + 1, IN_REPLACE };
static const nm_socket replace_inputs[] = {
    [IN_STRING] = NM_DYNAMIC("String", NM_STRING),
    [IN_FIND] = NM_DYNAMIC("Find", NM_STRING),
    [IN_REPLACE] = NM_DYNAMIC("Replace", NM_STRING),
};

static bool replace(nm_call *call) {
    const char *rest = nm_in_string(call, IN_STRING), *wanted = nm_in_string(call, IN_FIND);
    size_t wanted_length = strlen(wanted);
    NM_AUTO_STRING result = {call->ctx};
    for (const char *found; *wanted && (found = strstr(rest, wanted)); rest = found + wanted_length) {
        NM_TRY(nm_append_bytes(&result, rest, (size_t)(found - rest)) &&
               nm_append_text(&result, nm_in_string(call, IN_REPLACE)));
    }
    return nm_append_text(&result, rest) && nm_out_string(call, &result);
}

NM_ITEMWISE(run_replace, replace)
NM_NODE(FunctionNodeReplaceString, .label = "Replace String", .description = "Replaces every occurrence of a string.",
        .inputs = NM_LIST(replace_inputs), .outputs = NM_LIST(one_string), .run = run_replace, .foldable = true);

enum { IN_POSITION = IN_STRING + 1, IN_LENGTH };
static const nm_socket slice_inputs[] = {
    [IN_STRING] = NM_DYNAMIC("String", NM_STRING),
    [IN_POSITION] = NM_DYNAMIC("Position", NM_INT),
    [IN_LENGTH] = NM_DYNAMIC("Length", NM_INT, {.i = 10}),
};

// The end wraps around in 32 bits, as in Blender.
static bool slice(nm_call *call) {
    int32_t first = nm_in_int(call, IN_POSITION), end = first + nm_in_int(call, IN_LENGTH);
    const char *begin = nm_skip_characters(nm_in_string(call, IN_STRING), first);
    return nm_out(call, 0, nm_substring(call->ctx, begin, nm_skip_characters(begin, (int64_t)end - NM_MAX(first, 0))));
}

NM_ITEMWISE(run_slice, slice)
NM_NODE(FunctionNodeSliceString, .label = "Slice String", .description = "Gives a range of a string's characters.",
        .inputs = NM_LIST(slice_inputs), .outputs = NM_LIST(one_string), .run = run_slice, .foldable = true);

static const char *previous_character(const char *text, const char *at) {
    while (--at > text && nm_continues_character(*at)) {
    }
    return at;
}

static bool reverse(nm_call *call) {
    const char *text = nm_in_string(call, IN_STRING);
    NM_AUTO_STRING result = {call->ctx};
    for (const char *end = strchr(text, 0), *begin; end > text; end = begin) {
        begin = previous_character(text, end);
        NM_TRY(nm_append_bytes(&result, begin, (size_t)(end - begin)));
    }
    return nm_out_string(call, &result);
}

NM_ITEMWISE(run_reverse, reverse)
NM_NODE(FunctionNodeReverseString, .label = "Reverse String", .description = "Reverses a string's characters.",
        .inputs = NM_LIST(one_string), .outputs = NM_LIST(one_string), .run = run_reverse, .foldable = true);

enum { IN_CHARACTERS = IN_STRING + 1, IN_WHITESPACE, IN_START, IN_END };
static const nm_socket trim_inputs[] = {
    [IN_STRING] = NM_DYNAMIC("String", NM_STRING),
    [IN_CHARACTERS] = NM_DYNAMIC("Characters", NM_STRING),
    [IN_WHITESPACE] = NM_DYNAMIC("Whitespace", NM_BOOL, {.i = true}),
    [IN_START] = NM_DYNAMIC("Start", NM_BOOL, {.i = true}),
    [IN_END] = NM_DYNAMIC("End", NM_BOOL, {.i = true}),
};

static bool is_trimmed(const nm_call *call, const char *character) {
    const char *listed = nm_in_string(call, IN_CHARACTERS);
    size_t length = (size_t)(nm_skip_characters(character, 1) - character);
    return (nm_in_bool(call, IN_WHITESPACE) && strchr(" \t\n\r", *character)) ||
           memmem(listed, strlen(listed), character, length);
}

// As in Blender, a string of which nothing would be left stays as it is.
static bool trim(nm_call *call) {
    const char *text = nm_in_string(call, IN_STRING), *begin = text, *end = strchr(text, 0);
    while (*begin && is_trimmed(call, begin) && nm_poll(call->ctx))
        nm_next_character(&begin);
    if (!*begin)
        return nm_out(call, 0, nm_take_input(call, IN_STRING));
    while (nm_in_bool(call, IN_END) && end > begin && is_trimmed(call, previous_character(begin, end)) &&
           nm_poll(call->ctx))
        end = previous_character(begin, end);
    return nm_out(call, 0, nm_substring(call->ctx, nm_in_bool(call, IN_START) ? begin : text, end));
}

NM_ITEMWISE(run_trim, trim)
NM_NODE(FunctionNodeTrimString, .label = "Trim String", .description = "Removes characters from a string's ends.",
        .difference = "Removes whole characters. Blender removes their bytes, and so can break a character that shares "
                      "some of them.",
        .inputs = NM_LIST(trim_inputs), .outputs = NM_LIST(one_string), .run = run_trim, .foldable = true);

enum { UPPERCASE, LOWERCASE };
enum { IN_CASE = IN_STRING + 1 };
static const nm_socket case_inputs[] = {
    [IN_STRING] = NM_DYNAMIC("String", NM_STRING),
    [IN_CASE] =
        NM_DYNAMIC("Case", NM_MENU, .options = NM_OPTIONS([UPPERCASE] = "Uppercase", [LOWERCASE] = "Lowercase")),
};

static bool set_case(nm_call *call) {
    uint32_t (*change)(uint32_t) = nm_in_menu(call, IN_CASE) == LOWERCASE ? nm_to_lowercase : nm_to_uppercase;
    NM_AUTO_STRING result = {call->ctx};
    for (const char *rest = nm_in_string(call, IN_STRING); *rest;)
        NM_TRY(nm_append_character(&result, change(nm_next_character(&rest))));
    return nm_out_string(call, &result);
}

NM_ITEMWISE(run_set_case, set_case)
NM_NODE(FunctionNodeSetStringCase, .label = "Set String Case", .description = "Makes letters capital or small.",
        .inputs = NM_LIST(case_inputs), .outputs = NM_LIST(one_string), .run = run_set_case, .foldable = true);
