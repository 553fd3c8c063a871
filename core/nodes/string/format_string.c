// A placeholder is {NAME:SPECIFICATION}, where either part may be left out. The specification is Python's, without
// grouping and the alternate form, or a picture of the digits such as ##.###.
//
// What returns false here has warned of a mistake in the format, unless the context has failed.
#include "core/kernels/number_format.h"
#include "core/nodes/string/string.h"

#include <ctype.h>

static const nm_setting settings[] = {{"format_items", .is_item_list = true}};

enum { IN_FORMAT, IN_FIRST_ITEM };
static const nm_socket inputs[] = {
    [IN_FORMAT] = NM_DYNAMIC("Format", NM_STRING),
    [IN_FIRST_ITEM] = NM_DYNAMIC("Item_", .items = "format_items"),
};
static const nm_socket outputs[] = {NM_DYNAMIC("String", NM_STRING)};

typedef struct formatter {
    nm_call *call;
    nm_string_builder *out;
    const char *begin, *end; // of the placeholder, with its braces
    const char *at;          // within it
    int unnamed_count;
    bool has_named;
} formatter;

static bool refuse(const formatter *f, const char *problem) {
    enum { MOST_QUOTED = 80 };
    char quoted[MOST_QUOTED];
    nm_text_copy(quoted, (size_t)NM_MIN(f->end - f->begin + 1, MOST_QUOTED), f->begin);
    return !nm_warn(f->call, NM_SEVERITY_ERROR, "\"%s\" %s", quoted, problem);
}

// The next character if it is one of these, which is then passed; else 0.
static char accept(formatter *f, const char *characters) {
    return f->at < f->end - 1 && strchr(characters, *f->at) ? *f->at++ : '\0';
}

// -1 if there are no digits, or too many.
static int read_count(const char **at) {
    int64_t count = isdigit((unsigned char)**at) ? 0 : -1;
    for (; isdigit((unsigned char)**at) && count <= INT32_MAX; ++*at)
        count = count * 10 + (**at - '0');
    return count <= INT32_MAX ? (int)count : -1;
}

static int find_item(const nm_node *node, const char *name, size_t length) {
    const char *digits = name;
    int position = read_count(&digits);
    if (digits == name + length)
        return position;
    for (int i = IN_FIRST_ITEM; i < node->input_count; i++) {
        if (strncmp(node->inputs[i].label, name, length) == 0 && !node->inputs[i].label[length])
            return i - IN_FIRST_ITEM;
    }
    return -1;
}

// The input that is named from here to `end`.
static const nm_value *read_item(formatter *f, const char *end) {
    bool is_named = end > f->at;
    int item = is_named ? find_item(f->call->node, f->at, (size_t)(end - f->at)) : f->unnamed_count++;
    NM_TRY(is_named || !f->has_named || refuse(f, "needs a name, since an earlier placeholder has one"));
    NM_TRY((item >= 0 && item < f->call->node->input_count - IN_FIRST_ITEM) ||
           refuse(f, is_named ? "names an input that the node does not have" : "is one more than the node has inputs"));
    f->has_named |= is_named;
    f->at = end;
    return nm_in(f->call, IN_FIRST_ITEM + item);
}

// A width or a precision: digits, or an input in braces. *out is negative if there is neither.
static bool read_size(formatter *f, int *out) {
    if (!accept(f, "{")) {
        *out = read_count(&f->at);
        return true;
    }
    // As in Blender, the name runs to the last brace, so only one of the two can be an input.
    const nm_value *size = read_item(f, memrchr(f->at, '}', (size_t)(f->end - 1 - f->at)));
    NM_TRY(size && (size->type == NM_INT || refuse(f, "takes a size from an input that is no integer")));
    f->at++;
    *out = NM_MAX(size->as.i, 0);
    return true;
}

static bool read_specification(formatter *f, nm_format *format, nm_type type) {
    if (f->at < f->end - 2 && strchr("<^>", f->at[1]) && *f->at != '{')
        format->fill = *f->at++;
    format->align = accept(f, "<^>");
    if (type != NM_STRING) {
        char sign = accept(f, "+- ");
        format->sign = sign == '-' ? '\0' : sign;
        format->zeros = accept(f, "0");
    }
    NM_TRY(*f->at == '0' || read_size(f, &format->width));
    if (type != NM_INT && accept(f, "."))
        NM_TRY(read_size(f, &format->precision) && (format->precision >= 0 || refuse(f, "lacks its precision")));
    format->type = accept(f, type == NM_INT ? "bBcdoxX" : type == NM_FLOAT ? "aAeEfFgG" : "s?");
    return f->at == f->end - 1 || refuse(f, "is not a format for this type of input");
}

static bool append_integer(const formatter *f, int32_t value, const nm_format *format) {
    if (format->type == 'c') {
        char letter = (char)(value < 0 ? -value : value);
        return nm_format_text(f->out, (char[]){letter > 0 ? letter : '?', 0}, format);
    }
    int letter = tolower(format->type), base = letter == 'b' ? 2 : letter == 'o' ? 8 : letter == 'x' ? 16 : 10;
    return nm_format_integer(f->out, value, base, format);
}

static bool append_pictured(formatter *f, const nm_value *value) {
    nm_format format = {.zeros = true, .type = 'f'};
    while (accept(f, "#"))
        format.width++;
    bool has_point = accept(f, ".");
    while (accept(f, "#"))
        format.precision++;
    NM_TRY((value->type != NM_STRING && f->at == f->end - 1 && has_point == (format.precision > 0)) ||
           refuse(f, "is not a format for this type of input"));
    double number = value->type == NM_INT ? (double)value->as.i : value->as.f;
    if (!has_point)
        return nm_format_integer(f->out, fabs(number) < 0x1p63 ? llround(number) : INT64_MIN, 10, &format);
    format.width += 1 + format.precision;
    if (!isfinite(number))
        format.width = format.width > 1 + format.precision ? format.width : 0;
    return nm_format_float(f->out, number, &format);
}

// With no specification, a whole float still shows that it is one.
static bool append_plain_float(nm_string_builder *out, float value) {
    size_t start = out->length;
    NM_TRY(nm_format_float(out, value, &(nm_format){.precision = -1}));
    return out->bytes[start + strspn(out->bytes + start, "-0123456789")] || nm_append_text(out, ".0");
}

static bool append_placeholder(formatter *f) {
    f->at = f->begin + 1;
    const char *colon = memchr(f->at, ':', (size_t)(f->end - f->at));
    const nm_value *value = read_item(f, colon ? colon : f->end - 1);
    NM_TRY(value);
    NM_TRY(value->type == NM_FLOAT || value->type == NM_INT || value->type == NM_STRING ||
           refuse(f, "stands for an input that is no float, integer or string"));
    accept(f, ":");
    if (value->type == NM_FLOAT && f->at == f->end - 1)
        return append_plain_float(f->out, value->as.f);
    if (memchr(f->at, '#', (size_t)(f->end - f->at)))
        return append_pictured(f, value);
    nm_format format = {.precision = -1};
    NM_TRY(read_specification(f, &format, value->type));
    if (value->type == NM_STRING)
        return nm_format_text(f->out, value->as.block ? value->as.block : "", &format);
    return value->type == NM_INT ? append_integer(f, value->as.i, &format)
                                 : nm_format_float(f->out, value->as.f, &format);
}

static bool find_placeholder_end(formatter *f) {
    int64_t depth = 0;
    f->end = f->begin;
    do {
        depth += (*f->end == '{') - (*f->end == '}');
    } while (*++f->end && depth > 0);
    return depth == 0 || refuse(f, "has a brace without its pair; a brace of its own is written twice");
}

static bool format(nm_call *call) {
    NM_AUTO_STRING result = {call->ctx};
    formatter f = {call, &result};
    for (const char *rest = nm_in_string(call, IN_FORMAT); *rest; rest = f.end) {
        f.begin = f.end = rest + strcspn(rest, "{}");
        bool is_doubled = *f.begin && f.begin[0] == f.begin[1];
        NM_TRY(nm_append_bytes(&result, rest, (size_t)(f.begin - rest) + is_doubled));
        if (is_doubled)
            f.end += 2;
        else if (*f.begin && !(find_placeholder_end(&f) && append_placeholder(&f)))
            return !nm_failed(call->ctx);
    }
    return nm_out_string(call, &result);
}

NM_ITEMWISE(run, format)
NM_NODE(FunctionNodeFormatString, .label = "Format String",
        .description = "Puts numbers and strings into the placeholders of a format.",
        .difference =
            "The type `c` gives a question mark where Blender's byte is no text. The type `?` escapes only "
            "ASCII characters. In a field or a list, a bad format empties its own item, and in Blender later ones too.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(inputs), .outputs = NM_LIST(outputs), .run = run,
        .foldable = true);
