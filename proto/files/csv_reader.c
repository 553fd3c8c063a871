// Points from a table: one for each row, with an attribute for each column of numbers.
#include "core/base/limits.h"
#include "core/base/text.h"
#include "proto/files/draft.h"
#include "proto/files/readers.h"
#include "proto/text/cell_numbers.h"
#include "proto/text/csv.h"

#include <ctype.h>
#include <string.h>

// Titles and notes may stand above the header.
enum { RECORDS_TO_FIND_HEADER = 20, NO_AXIS = -1 };

typedef struct column {
    const char *title;
    int axis;
    bool has_numbers, has_text, needs_floats;
    int marks_seen; // as decimal marks, or between thousands
    void *values;   // borrowed from the points; NULL for a column that is left out
    nm_type type;
} column;

typedef struct table {
    nm_ctx *ctx;
    bool is_import;
    nm_csv start; // holds no record, and its next is the header, or the first row if there is none
    bool has_header;
    column *columns;
    int width;
    int64_t rows;
    int marks; // the decimal marks that the file shows
} table;

static void release_table(table *self) {
    for (int i = 0; i < self->width; i++)
        nm_release(self->columns[i].title);
    nm_release(self->columns);
}

// As in "x", "X (mm)", "//X" and "position.x".
static int axis_of(const char *title) {
    static const char *const fillers[] = {"pos", "position", "point", "coord", "coordinate", "location", ""};
    char letters[16];
    size_t length = 0;
    for (; *title && *title != '(' && *title != '['; title++) {
        if (length + 1 == sizeof letters || (uint8_t)*title >= 0x80)
            return NO_AXIS;
        if (isalnum((uint8_t)*title))
            letters[length++] = (char)tolower((uint8_t)*title);
    }
    for (int i = 0; i < NM_COUNT_OF(fillers); i++) {
        if (strlen(fillers[i]) + 1 != length)
            continue;
        char axis = memcmp(letters, fillers[i], length - 1) == 0       ? letters[length - 1]
                    : memcmp(letters + 1, fillers[i], length - 1) == 0 ? letters[0]
                                                                       : ' ';
        if (axis >= 'x' && axis <= 'z')
            return axis - 'x';
    }
    return NO_AXIS;
}

static bool is_header(const nm_csv *csv) {
    int axes = 0;
    for (int i = 0; i < csv->cell_count; i++)
        axes |= 1 << (axis_of(nm_csv_cell(csv, i)) + 1);
    return axes & 1 << 1 && axes & 1 << 2;
}

static bool starts_with_position(const nm_csv *csv) {
    return nm_possible_marks(nm_csv_cell(csv, 0)) && nm_possible_marks(nm_csv_cell(csv, 1)) &&
           nm_possible_marks(nm_csv_cell(csv, 2));
}

// Commas come late, so that a row is not parted at its decimal commas.
static bool find_record(nm_ctx *ctx, nm_csv *start, const char *text, int records, bool (*is_wanted)(const nm_csv *)) {
    for (const char *delimiter = "\t;|, "; *delimiter; delimiter++) {
        NM_AUTO_CSV csv = {ctx, text, 1, *delimiter};
        for (int i = 0; i < records; i++) {
            *start = (nm_csv){ctx, csv.next, csv.next_line, csv.delimiter};
            if (!nm_csv_next(&csv))
                break;
            if (is_wanted(&csv))
                return true;
        }
    }
    return false;
}

static bool find_start(table *self, const char *text) {
    self->has_header = find_record(self->ctx, &self->start, text, RECORDS_TO_FIND_HEADER, is_header);
    return self->has_header || find_record(self->ctx, &self->start, text, 1, starts_with_position);
}

bool nm_csv_has_positions(nm_ctx *ctx, const char *text) {
    return find_start(&(table){ctx}, text);
}

static bool next_record(nm_csv *csv) {
    NM_TRY(nm_csv_next(csv));
    return !csv->fault || nm_fail(csv->ctx, NM_INVALID_GEOMETRY, "Line %d: %s", csv->line, csv->fault);
}

// Instruments write a row of units under the titles.
static void skip_units(table *self) {
    NM_AUTO_CSV csv = self->start;
    bool are_units = nm_csv_next(&csv);
    for (int i = 0; are_units && i < csv.cell_count; i++)
        are_units = !nm_possible_marks(nm_csv_cell(&csv, i));
    if (are_units && !csv.fault)
        self->start = (nm_csv){self->ctx, csv.next, csv.next_line, csv.delimiter};
}

static bool read_header(table *self) {
    // Blender keeps the spaces in a title, and a graph made there names them.
    NM_AUTO_CSV csv = self->start;
    csv.keeps_spaces = self->is_import;
    if (!next_record(&csv))
        return nm_fail(self->ctx, NM_INVALID_GEOMETRY, "The CSV file is empty.");
    if (!nm_allows(self->ctx, NM_LIMIT_ATTRIBUTES, csv.cell_count))
        return nm_refuse(self->ctx, NM_LIMIT_ATTRIBUTES, "Line %d has too many columns.", csv.line);
    NM_TRY(self->columns = NM_NEW_ZEROED(self->ctx, column, csv.cell_count));
    self->width = csv.cell_count;
    for (int i = 0, axes = 0; i < self->width; i++) {
        column *each = &self->columns[i];
        NM_TRY(each->title = nm_string_new(self->ctx, self->has_header ? nm_csv_cell(&csv, i) : ""));
        each->axis = self->is_import ? NO_AXIS : self->has_header ? axis_of(each->title) : i < 3 ? i : NO_AXIS;
        if (each->axis != NO_AXIS && axes & 1 << each->axis)
            return nm_fail(self->ctx, NM_INVALID_GEOMETRY, "Line %d: Column %d, '%.60s', is a second one for %c.",
                           csv.line, i + 1, each->title, 'x' + each->axis);
        axes |= each->axis == NO_AXIS ? 0 : 1 << each->axis;
    }
    if (self->has_header)
        self->start = (nm_csv){self->ctx, csv.next, csv.next_line, csv.delimiter};
    if (!self->is_import)
        skip_units(self);
    return true;
}

static void survey_cell(table *self, column *each, const char *cell) {
    if (!cell[0] && !self->is_import)
        return;
    int marks = nm_possible_marks(cell);
    each->has_numbers |= marks != 0;
    each->has_text |= marks == 0;
    double value = 0;
    // Either mark gives a number of about the same size, or else one that is far from the limit.
    if (marks && nm_read_cell_number(self->ctx, &value, cell, marks & NM_DECIMAL_POINT ? NM_DECIMAL_POINT : marks))
        each->needs_floats |= strpbrk(cell, "eE") || value < INT32_MIN || value > INT32_MAX;
    each->marks_seen |= (strchr(cell, '.') ? NM_DECIMAL_POINT : 0) | (strchr(cell, ',') ? NM_DECIMAL_COMMA : 0);
    self->marks |= marks == (NM_DECIMAL_POINT | NM_DECIMAL_COMMA) ? 0 : marks;
}

static bool survey(table *self) {
    NM_AUTO_CSV csv = self->start;
    for (; next_record(&csv); self->rows++) {
        for (int i = 0; i < self->width; i++)
            survey_cell(self, &self->columns[i], nm_csv_cell(&csv, i));
        for (int i = self->width; !self->is_import && i < csv.cell_count; i++) {
            if (nm_csv_cell(&csv, i)[0])
                return nm_fail(self->ctx, NM_INVALID_GEOMETRY,
                               "Line %d has '%.60s' in column %d, but the table has %d. A cell with a '%c' in it needs "
                               "quotes.",
                               csv.line, nm_csv_cell(&csv, i), i + 1, self->width, csv.delimiter);
        }
    }
    return !nm_failed(self->ctx);
}

static bool add_attributes(const table *self, nm_points *points) {
    for (column *each = self->columns; each < self->columns + self->width; each++) {
        const nm_builtin *builtin = self->is_import ? NULL : nm_builtin_find(NM_POINTS, each->title);
        bool has_fractions = self->marks ? each->marks_seen & self->marks : each->marks_seen;
        each->type = has_fractions || each->needs_floats || (builtin && builtin->type == NM_FLOAT) ? NM_FLOAT : NM_INT;
        if (each->axis != NO_AXIS || !each->has_numbers)
            continue;
        if (each->has_text && !self->is_import)
            nm_warn_at(self->ctx, &(nm_place){0},
                       "The CSV column '%.60s' is left out, since it has text among its numbers.", each->title);
        if (!each->has_text && nm_takes_point_attribute(points, each->title, each->type))
            NM_TRY(each->values = nm_attribute_edit(self->ctx, points, each->title, NM_POINT, each->type));
    }
    return true;
}

// Where nothing shows the mark, a point is decimal, unless semicolons part the cells of a file that is no import.
static int marks_for(const table *self, const char *cell) {
    bool is_open = strchr(cell, ',') || (self->start.delimiter == ';' && !self->is_import);
    return self->marks ? self->marks : NM_DECIMAL_POINT | (is_open ? NM_DECIMAL_COMMA : 0);
}

static bool read_cell(const table *self, nm_float3 *position, int row, const column *each, const char *cell) {
    double value = 0;
    if (!cell[0])
        return each->axis == NO_AXIS ||
               nm_fail(self->ctx, NM_INVALID_GEOMETRY, "The point lacks its %c.", 'x' + each->axis);
    NM_TRY(nm_read_cell_number(self->ctx, &value, cell, marks_for(self, cell)));
    if (!isfinite((float)value))
        return nm_fail(self->ctx, NM_OUT_OF_RANGE, "%g is too large for a 32-bit float.", value);
    if (each->axis != NO_AXIS)
        ((float *)position)[each->axis] = (float)value;
    else if (each->type == NM_FLOAT)
        ((float *)each->values)[row] = (float)value;
    else
        ((int32_t *)each->values)[row] = (int32_t)value;
    return true;
}

static bool read_rows(const table *self, nm_float3 *positions) {
    NM_AUTO_CSV csv = self->start;
    for (int row = 0; nm_csv_next(&csv); row++) {
        positions[row] = (nm_float3){0};
        for (int i = 0; i < self->width; i++) {
            const column *each = &self->columns[i];
            if ((each->values || each->axis != NO_AXIS) &&
                !read_cell(self, &positions[row], row, each, nm_csv_cell(&csv, i)))
                return nm_locate_error(self->ctx, "Line %d, column %d", csv.line, i + 1);
        }
    }
    return !nm_failed(self->ctx);
}

const nm_geometry *nm_read_csv(const nm_file_source *source) {
    nm_ctx *ctx = source->reader->ctx;
    NM_AUTO const char *text = nm_text_of_file(source);
    __attribute__((cleanup(release_table)))
    table self = {ctx, source->imported_name != NULL, {ctx, text, 1, source->delimiter}, true};
    NM_TRY(text);
    NM_TRY(
        self.is_import || find_start(&self, text) ||
        nm_fail(ctx, NM_INVALID_GEOMETRY,
                "Line 1: This is not GLB, glTF, OBJ, STL, PLY or a geometry document. As CSV, it needs a header with "
                "the columns x, y and z, or else three numbers at the start of every line."));
    NM_TRY(read_header(&self) && survey(&self) && nm_read_decimal_option(ctx, &self.marks, source->decimal));
    NM_AUTO nm_points *points = nm_points_new(ctx, self.rows);
    NM_TRY(points && add_attributes(&self, points) && read_rows(&self, nm_positions_edit(ctx, points)));
    return nm_geometry_of(ctx, NM_TAKE(points));
}
