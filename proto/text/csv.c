#include "proto/text/csv.h"

#include <string.h>

// The last character of a DOS text file.
static const char end_of_file[] = "\x1a";

void nm_csv_release(nm_csv *csv) {
    nm_release(csv->text);
    nm_release(csv->starts);
}

int nm_space_length(const char *text) {
    if (text[0] == ' ' || text[0] == '\t')
        return 1;
    if (text[0] > 0)
        return 0;
    return strncmp(text, "\u00a0", 2) == 0                                      ? 2
           : strncmp(text, "\u202f", 3) == 0 || strncmp(text, "\u2009", 3) == 0 ? 3
                                                                                : 0;
}

const char *nm_skip_spaces(const char *text) {
    while (nm_space_length(text))
        text += nm_space_length(text);
    return text;
}

static bool ends_cell(const nm_csv *csv) {
    char next = *csv->next;
    return !next || next == '\n' || next == '\r' || next == csv->delimiter || strcmp(csv->next, end_of_file) == 0;
}

static void skip_spaces(nm_csv *csv) {
    while (!ends_cell(csv) && nm_space_length(csv->next))
        csv->next += nm_space_length(csv->next);
}

static bool skip_line_end(nm_csv *csv) {
    NM_TRY(*csv->next == '\r' || *csv->next == '\n');
    // A CRLF that was written through a text stream has a second CR.
    size_t returns = strspn(csv->next, "\r");
    csv->next += returns <= 2 && csv->next[returns] == '\n' ? returns + 1 : 1;
    csv->next_line++;
    return true;
}

static bool append(nm_csv *csv, size_t *size, const char *bytes, size_t count) {
    NM_TRY(NM_RESERVE(csv->ctx, csv->text, (int64_t)(*size + count + 1)));
    memcpy(csv->text + *size, bytes, count);
    *size += count;
    return true;
}

static bool read_bare(nm_csv *csv, size_t *size) {
    const char *start = csv->next, *end = start;
    while (!ends_cell(csv)) {
        int space = nm_space_length(csv->next);
        csv->next += space ? space : 1;
        end = space && !csv->keeps_spaces ? end : csv->next;
    }
    return append(csv, size, start, (size_t)(end - start));
}

static bool read_quoted(nm_csv *csv, size_t *size) {
    for (csv->next++;;) {
        size_t plain = strcspn(csv->next, "\"\r\n");
        NM_TRY(append(csv, size, csv->next, plain));
        csv->next += plain;
        if (skip_line_end(csv)) {
            NM_TRY(append(csv, size, "\n", 1));
        } else if (!*csv->next) {
            csv->fault = "A quote is opened and never closed.";
            return true;
        } else if (*++csv->next == '"') {
            NM_TRY(append(csv, size, csv->next++, 1));
        } else {
            break;
        }
    }
    skip_spaces(csv);
    if (!ends_cell(csv))
        csv->fault = "There is text after a closing quote. Within quotes, a quote is written twice.";
    return read_bare(csv, size);
}

static bool read_record(nm_csv *csv) {
    size_t size = 0;
    csv->line = csv->next_line;
    csv->cell_count = csv->filled_count = 0;
    csv->fault = NULL;
    do {
        size_t start = size;
        NM_TRY(nm_poll_at(csv->ctx, csv->cell_count) && NM_RESERVE(csv->ctx, csv->starts, csv->cell_count + 1));
        csv->starts[csv->cell_count++] = start;
        const char *cell = csv->next;
        skip_spaces(csv);
        if (csv->keeps_spaces && *csv->next != '"')
            csv->next = cell;
        NM_TRY(*csv->next == '"' ? read_quoted(csv, &size) : read_bare(csv, &size));
        csv->filled_count += size > start;
        csv->text[size++] = '\0';
    } while (*csv->next == csv->delimiter && csv->next++);
    if (!skip_line_end(csv) && *csv->next)
        csv->next += strlen(end_of_file);
    return true;
}

// As around a table that was copied from Markdown.
static bool is_fence(const nm_csv *csv) {
    return csv->cell_count == 1 && (strcmp(csv->text, "```") == 0 || strcasecmp(csv->text, "```csv") == 0);
}

bool nm_csv_next(nm_csv *csv) {
    do
        NM_TRY(*csv->next && read_record(csv));
    while ((csv->filled_count == 0 || is_fence(csv)) && !csv->fault);
    return true;
}
