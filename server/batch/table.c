// Rows from a CSV file as spreadsheets save it.
#include "proto/text/csv.h"
#include "proto/text/encoding.h"
#include "server/batch/cells.h"
#include "server/batch/rows.h"

#include <string.h>

// Titles and notes may stand above the header.
enum { RECORDS_TO_FIND_HEADER = 20, MOST_COLUMNS = 16384, UNCLEAR_COLUMN = NM_NO_COLUMN - 1 };

typedef struct table {
    nm_row_builder *builder;
    nm_csv start; // holds no record, and its next is the header
    int *columns; // for each cell of the header
    double *sums; // likewise, of the rows so far
    int width;
    int marks; // the decimal marks that numbers may have
} table;

static int match_column(const nm_row_builder *builder, const char *title) {
    int found = nm_find_column(builder, title, NM_NAME_COLUMN);
    if (found != NM_NO_COLUMN || !title[0])
        return found;
    for (int column = NM_NAME_COLUMN; column < nm_column_end(builder); column++) {
        const char *candidate = nm_column_title(builder, column);
        if (nm_names_are_alike(title, candidate) && nm_find_column(builder, candidate, NM_NAME_COLUMN) == column)
            found = found == NM_NO_COLUMN ? column : UNCLEAR_COLUMN;
    }
    return found;
}

// Mostly by the columns that it names. Among records that name none, the widest is taken, to be refused by name.
static int64_t likeness_to_header(const nm_row_builder *builder, const nm_csv *csv) {
    int64_t known = 0;
    for (int i = 0; i < NM_MIN(csv->cell_count, MOST_COLUMNS); i++)
        known += match_column(builder, nm_csv_cell(csv, i)) != NM_NO_COLUMN;
    return known ? known << 32 : csv->filled_count;
}

// Of equals the first wins, so that one column is not parted at its decimal commas.
static bool find_header(table *self, const char *text) {
    static const char delimiters[] = "\t;,|";
    int64_t best = 0;
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        NM_AUTO_CSV csv = {self->builder->ctx, text, 1, *delimiter};
        for (int i = 0; i < RECORDS_TO_FIND_HEADER; i++) {
            nm_csv before = {csv.ctx, csv.next, csv.next_line, csv.delimiter};
            if (!nm_csv_next(&csv))
                break;
            int64_t likeness = likeness_to_header(self->builder, &csv);
            if (likeness > best) {
                best = likeness;
                self->start = before;
            }
        }
    }
    return best > 0 || nm_fail(self->builder->ctx, NM_INVALID_DOCUMENT, "The CSV file is empty.");
}

static bool next_record(nm_csv *csv) {
    NM_TRY(nm_csv_next(csv));
    return !csv->fault || nm_fail(csv->ctx, NM_INVALID_DOCUMENT, "Line %d: %s", csv->line, csv->fault);
}

static bool check_title(const table *self, const nm_csv *header, int index) {
    const char *title = nm_csv_cell(header, index);
    int column = self->columns[index];
    if (column == NM_NO_COLUMN)
        return !title[0] || nm_refuse_column(self->builder, title, NULL);
    if (column == UNCLEAR_COLUMN)
        return nm_fail(header->ctx, NM_UNKNOWN_INPUT, "'%.100s' may mean several columns. Spell it as the graph does.",
                       title);
    for (int earlier = 0; earlier < index; earlier++) {
        if (self->columns[earlier] == column)
            return nm_fail(header->ctx, NM_INVALID_DOCUMENT, "Column %d is '%.100s' too.", earlier + 1,
                           nm_column_title(self->builder, column));
    }
    return true;
}

static bool read_header(table *self, nm_csv *csv) {
    NM_TRY(next_record(csv));
    self->width = NM_MIN(csv->cell_count, MOST_COLUMNS);
    NM_TRY(self->columns = NM_NEW(csv->ctx, int, self->width));
    NM_TRY(self->sums = NM_NEW_ZEROED(csv->ctx, double, self->width));
    for (int i = 0; i < self->width; i++) {
        self->columns[i] = match_column(self->builder, nm_csv_cell(csv, i));
        if (!check_title(self, csv, i))
            return nm_locate_error(csv->ctx, "Line %d, column %d", csv->line, i + 1);
    }
    return true;
}

static bool holds_numbers(const table *self, int index) {
    NM_TRY(self->columns[index] != NM_NO_COLUMN);
    nm_socket socket = nm_column_socket(self->builder, self->columns[index]);
    return !socket.list && (socket.type == NM_FLOAT || socket.type == NM_INT);
}

// Reads the header, counts the rows, and finds the decimal marks that they show beyond doubt.
static bool survey(table *self, int *shown_marks) {
    NM_AUTO_CSV csv = self->start;
    NM_TRY(read_header(self, &csv));
    int64_t rows = 0;
    for (; next_record(&csv); rows++) {
        for (int i = 0; i < NM_MIN(self->width, csv.cell_count); i++) {
            const char *cell = nm_csv_cell(&csv, i);
            int marks = strpbrk(cell, ".,") && holds_numbers(self, i) ? nm_possible_marks(cell) : 0;
            *shown_marks |= marks == (NM_DECIMAL_POINT | NM_DECIMAL_COMMA) ? 0 : marks;
        }
    }
    return !nm_failed(csv.ctx) && nm_expect_rows(self->builder, (double)rows, NULL);
}

// Where nothing shows the mark, semicolons leave both open. Otherwise a point is decimal, and only a comma in a lone
// number is in doubt.
static int marks_for(const table *self, const char *cell, int index) {
    if (self->marks)
        return self->marks;
    bool is_open = self->start.delimiter == ';' || (holds_numbers(self, index) && strchr(cell, ','));
    return NM_DECIMAL_POINT | (is_open ? NM_DECIMAL_COMMA : 0);
}

static bool is_named_as_total(const nm_row *row) {
    static const char *const words[] = {"total", "totals", "grand total", "sum",    "summe", "gesamt",
                                        "somme", "suma",   "soma",        "totale", "totaal"};
    for (int i = 0; row->name && i < NM_COUNT_OF(words); i++) {
        if (nm_names_are_alike(json_string_value(row->name), words[i]))
            return true;
    }
    return false;
}

// Whether it is the sum of the numbers above it, to within the digits that a sheet shows.
static bool add_to_sum(const table *self, const json_t *value, int index) {
    double number = json_number_value(value), sum = self->sums[index];
    self->sums[index] += number;
    return self->builder->rows.count >= 2 && number != 0 && fabs(number - sum) <= 1e-3 * fabs(sum);
}

static bool read_cell(const table *self, nm_row *row, bool *has_sum, const char *cell, int index) {
    const nm_row_builder *builder = self->builder;
    int column = self->columns[index];
    nm_socket socket = nm_column_socket(builder, column);
    nm_options menu = column >= 0 ? builder->plan->menus[column] : (nm_options){0};
    json_auto_t *value = nm_read_cell(builder->ctx, cell, &socket, menu, marks_for(self, cell, index));
    *has_sum |= add_to_sum(self, value, index);
    return value && nm_check_cell(builder, column, value, NULL) && nm_row_set(builder, row, column, value);
}

static bool read_row(const table *self, const nm_csv *csv) {
    nm_ctx *ctx = csv->ctx;
    NM_AUTO_ROW row = {0};
    bool has_sum = false;
    for (int i = 0; i < csv->cell_count; i++) {
        const char *cell = nm_csv_cell(csv, i);
        if (!cell[0])
            continue;
        if (i >= self->width || self->columns[i] == NM_NO_COLUMN)
            return nm_fail(
                ctx, NM_INVALID_DOCUMENT,
                "Line %d has '%.60s' in column %d, which has no title. A cell with a '%c' in it needs quotes.",
                csv->line, cell, i + 1, csv->delimiter);
        if (!read_cell(self, &row, &has_sum, cell, i))
            return nm_locate_error(ctx, "Row %d (line %d), column '%.100s'", self->builder->rows.count + 1, csv->line,
                                   nm_column_title(self->builder, self->columns[i]));
    }
    if (has_sum && is_named_as_total(&row))
        return nm_fail(ctx, NM_INVALID_DOCUMENT,
                       "Line %d, '%s', adds up the rows above it. Delete it, or rename it if it is meant as a job.",
                       csv->line, json_string_value(row.name));
    return nm_add_row(self->builder, &row, NULL) || nm_locate_error(ctx, "Line %d", csv->line);
}

static bool read_rows(const table *self) {
    NM_AUTO_CSV csv = self->start;
    NM_TRY(nm_csv_next(&csv));
    while (nm_csv_next(&csv))
        NM_TRY(read_row(self, &csv));
    return !nm_failed(csv.ctx);
}

bool nm_read_table(nm_row_builder *builder, const nm_csv_source *source) {
    NM_AUTO const char *text = nm_decode_text(builder->ctx, source->bytes, source->size, source->encoding);
    table self = {builder};
    bool read = text && find_header(&self, text) && survey(&self, &self.marks) &&
                nm_read_decimal_option(builder->ctx, &self.marks, source->decimal) && read_rows(&self);
    nm_release(self.columns);
    nm_release(self.sums);
    // A pointer into a cell's literal leads nowhere in what was sent.
    if (!read)
        nm_ctx_error(builder->ctx)->pointer[0] = '\0';
    return read;
}
