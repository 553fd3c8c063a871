#include "server/batch/cells.h"

#include "proto/inputs.h"
#include "proto/text/csv.h"
#include "proto/text/encoding.h"

#include <ctype.h>
#include <string.h>

static const char *skip_separators(const char *text) {
    for (text = nm_skip_spaces(text); *text == '_' || *text == '-' || *text == '\n';)
        text = nm_skip_spaces(text + 1);
    return text;
}

// In upper case a sharp s is two letters.
static bool skip_sharp_s(const char **sharp, const char **plain) {
    const char *rest = *sharp;
    NM_TRY(nm_next_lower_case(&rest) == 0xdf && strncasecmp(*plain, "ss", 2) == 0);
    *sharp = rest;
    *plain += 2;
    return true;
}

bool nm_names_are_alike(const char *a, const char *b) {
    for (;;) {
        a = skip_separators(a);
        b = skip_separators(b);
        if (!*a || !*b)
            return *a == *b;
        NM_TRY(skip_sharp_s(&a, &b) || skip_sharp_s(&b, &a) || nm_next_lower_case(&a) == nm_next_lower_case(&b));
    }
}

static json_t *read_number_cell(nm_ctx *ctx, const char *cell, int marks) {
    double value = 0;
    NM_TRY(nm_read_cell_number(ctx, &value, cell, marks));
    return value == floor(value) && fabs(value) < 1e15 ? json_integer((json_int_t)value) : json_real(value);
}

// As spreadsheets write them in the commoner languages.
static json_t *read_boolean_cell(nm_ctx *ctx, const char *cell) {
    static const char *const words[][2] = {
        {"false", "true"},       {"0", "1"},         {"no", "yes"},     {"n", "y"},
        {"off", "on"},           {"falsch", "wahr"}, {"faux", "vrai"},  {"falso", "verdadero"},
        {"falso", "verdadeiro"}, {"falso", "vero"},  {"onwaar", "waar"}};
    for (int i = 0; i < NM_COUNT_OF(words); i++) {
        for (int value = 0; value < 2; value++) {
            if (!strchr(cell, '-') && nm_names_are_alike(cell, words[i][value]))
                return json_boolean(value);
        }
    }
    nm_fail(ctx, NM_WRONG_TYPE, "'%.60s' is neither true nor false.", cell);
    return NULL;
}

// The item that it names, or else the cell itself.
static const char *find_item(const char *cell, nm_options menu) {
    const char *alike = NULL;
    int alike_count = 0;
    for (int i = 0; menu.names && i < menu.count; i++) {
        if (menu.names[i] && strcmp(cell, menu.names[i]) == 0)
            return cell;
        if (menu.names[i] && nm_names_are_alike(cell, menu.names[i]) &&
            !strchr(cell, '-') == !strchr(menu.names[i], '-')) {
            alike = menu.names[i];
            alike_count++;
        }
    }
    return alike_count == 1 ? alike : cell;
}

// "1,5, 2,5" may be two numbers or four. But "1,5,2" can only be a vector's three.
static bool has_doubtful_commas(const char *cell, const nm_socket *socket) {
    int commas = 0, between_digits = 0;
    for (const char *comma = cell; (comma = strchr(comma, ',')); comma++, commas++)
        between_digits += comma > cell && isdigit((uint8_t)comma[-1]) && isdigit((uint8_t)comma[1]);
    bool has_all_components = !socket->list && commas == 2 && !strchr(cell, ' ');
    return between_digits > 0 && !has_all_components && !strpbrk(cell, "[.");
}

json_t *nm_read_cell(nm_ctx *ctx, const char *cell, const nm_socket *socket, nm_options menu, int marks) {
    if (!socket->list && (socket->type == NM_FLOAT || socket->type == NM_INT))
        return read_number_cell(ctx, cell, marks);
    if (!socket->list && socket->type == NM_BOOL)
        return read_boolean_cell(ctx, cell);
    if (!socket->list && socket->type == NM_MENU)
        return json_string(find_item(cell, menu));
    bool holds_fractions = nm_types[socket->type].components > 1 || socket->type == NM_FLOAT;
    if (holds_fractions && marks & NM_DECIMAL_COMMA && has_doubtful_commas(cell, socket)) {
        nm_fail(ctx, NM_INVALID_DOCUMENT,
                "The commas in '%.60s' may part numbers or mark decimals. Write it in brackets, with decimal points: "
                "[1.5, 2, 3].",
                cell);
        return NULL;
    }
    return nm_literal_from_text(cell, socket);
}
