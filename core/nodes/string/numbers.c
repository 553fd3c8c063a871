// Between numbers and strings.
#include "core/kernels/number_format.h"
#include "core/nodes/string/string.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

enum { DATA_TYPE };
static const nm_setting settings[] = {
    [DATA_TYPE] = {"data_type", NM_MENU, NM_OPTIONS([NM_FLOAT] = "FLOAT", [NM_INT] = "INT"), {.i = NM_FLOAT}},
};

enum { IN_VALUE, IN_BASE, IN_DECIMALS, IN_PADDING };
#define BASE_INPUT NM_DYNAMIC("Base", NM_INT, {.i = 10}, .when = "data_type=INT")

static bool has_digits(int base) {
    return base >= 2 && base <= 36;
}

static const nm_socket write_inputs[] = {
    [IN_VALUE] = NM_DYNAMIC("Value", .type_from = "data_type"),
    [IN_BASE] = BASE_INPUT,
    [IN_DECIMALS] = NM_DYNAMIC("Decimals", NM_INT, .when = "data_type=FLOAT"),
    [IN_PADDING] = NM_DYNAMIC("Padding", NM_INT, .when = "data_type=INT"),
};
static const nm_socket write_outputs[] = {NM_DYNAMIC("String", NM_STRING)};

static bool write_number(nm_call *call) {
    NM_AUTO_STRING text = {call->ctx};
    if (nm_setting_int(call, DATA_TYPE) == NM_FLOAT)
        nm_format_float(&text, nm_in_float(call, IN_VALUE),
                        &(nm_format){.precision = NM_MAX(nm_in_int(call, IN_DECIMALS), 0), .type = 'f'});
    else if (has_digits(nm_in_int(call, IN_BASE)))
        nm_format_integer(&text, nm_in_int(call, IN_VALUE), nm_in_int(call, IN_BASE),
                          &(nm_format){.zeros = true, .width = nm_in_int(call, IN_PADDING)});
    return nm_out_string(call, &text);
}

NM_ITEMWISE(run_write, write_number)
NM_NODE(FunctionNodeValueToString, .label = "Value to String", .description = "Writes a number as text.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(write_inputs), .outputs = NM_LIST(write_outputs),
        .run = run_write, .foldable = true);

static const nm_socket read_inputs[] = {[IN_VALUE] = NM_DYNAMIC("String", NM_STRING), [IN_BASE] = BASE_INPUT};
enum { OUT_VALUE, OUT_LENGTH };
static const nm_socket read_outputs[] = {
    [OUT_VALUE] = NM_DYNAMIC("Value", .type_from = "data_type"),
    [OUT_LENGTH] = NM_DYNAMIC("Length", NM_INT),
};

// Both give the end of the number, which is the start of the text if there is none or it is out of range.

// Unlike strtof alone, this takes no spaces, no plus sign and no hexadecimal.
static const char *parse_float(float *out, const char *text) {
    const char *digits = text + (*text == '-');
    if (*text == '+' || isspace((unsigned char)*text))
        return text;
    if (digits[0] == '0' && tolower((unsigned char)digits[1]) == 'x') {
        *out = digits == text ? 0.f : -0.f;
        return digits + 1;
    }
    char *end = NULL;
    errno = 0;
    *out = strtof(text, &end);
    return errno == ERANGE && (*out == 0 || isinf(*out)) ? text : end;
}

static const char *parse_integer(int32_t *out, const char *text, int base) {
    bool negative = *text == '-';
    const char *end = text + negative;
    int64_t size = 0;
    for (; isalnum((unsigned char)*end); end++) {
        int digit = isdigit((unsigned char)*end) ? *end - '0' : tolower((unsigned char)*end) - 'a' + 10;
        if (digit >= base)
            break;
        size = size * base + digit;
        if (size > (int64_t)INT32_MAX + negative)
            return text;
    }
    *out = (int32_t)(negative ? -size : size);
    return end > text + negative ? end : text;
}

static bool read_number(nm_call *call) {
    const char *text = nm_in_string(call, IN_VALUE), *end = text;
    nm_value number = {nm_setting_int(call, DATA_TYPE)};
    if (number.type == NM_FLOAT)
        end = parse_float(&number.as.f, text);
    else if (has_digits(nm_in_int(call, IN_BASE)))
        end = parse_integer(&number.as.i, text, nm_in_int(call, IN_BASE));
    nm_out(call, OUT_VALUE, end > text ? number : nm_value_default(number.type));
    return nm_out(call, OUT_LENGTH, NM_VALUE(NM_INT, i, (int32_t)(end - text)));
}

NM_ITEMWISE(run_read, read_number)
NM_NODE(FunctionNodeStringToValue, .label = "String to Value",
        .description = "Reads the number that a string starts with, and tells how long it is.",
        .settings = NM_LIST(settings), .inputs = NM_LIST(read_inputs), .outputs = NM_LIST(read_outputs),
        .run = run_read, .foldable = true);
