// A batch's rows, checked against the graph and gathered for the store. Sweeps, arrays and CSV files all come through
// here.
#pragma once

#include "core/base/map.h"
#include "server/store/jobs.h"

// Start with the first three members.
typedef struct nm_row_builder {
    nm_ctx *ctx;
    const nm_plan *plan;
    const nm_asset_source *assets;

    nm_rows rows;
    int name_digits;
    nm_map names; // rows by a keyed hash of their names
    uint8_t hash_key[16];
} nm_row_builder;

void nm_row_builder_release(nm_row_builder *builder);
#define NM_AUTO_ROW_BUILDER __attribute__((cleanup(nm_row_builder_release))) nm_row_builder

// A column is an input's position, or one of these.
enum { NM_FRAME_COLUMN = -1, NM_NAME_COLUMN = -2, NM_NO_COLUMN = -3 };

// For going through them all: from NM_NAME_COLUMN up to this.
int nm_column_end(const nm_row_builder *builder);
const char *nm_column_title(const nm_row_builder *builder, int column);
// By its exact title. An input wins over the columns from `first` on that are not inputs.
int nm_find_column(const nm_row_builder *builder, const char *title, int first);
// Fails for a title that names no column.
bool nm_refuse_column(const nm_row_builder *builder, const char *title, const nm_path *path);
// What a column holds, as a socket would.
nm_socket nm_column_socket(const nm_row_builder *builder, int column);

// Before the first row. Fails unless a batch may have this many.
NM_CHECKED bool nm_expect_rows(nm_row_builder *builder, double count, const nm_path *path);
NM_CHECKED bool nm_check_cell(const nm_row_builder *builder, int column, const json_t *value, const nm_path *path);

// Cells that have been checked, by column. Zeroed, it is empty.
typedef struct nm_row {
    json_t *name, *frame, *inputs;
} nm_row;

void nm_row_release(nm_row *row);
#define NM_AUTO_ROW __attribute__((cleanup(nm_row_release))) nm_row

NM_CHECKED bool nm_row_set(const nm_row_builder *builder, nm_row *row, int column, const json_t *value);
NM_CHECKED bool nm_add_row(nm_row_builder *builder, const nm_row *row, const nm_path *path);

// The three sources. Each adds all of the batch's rows.
NM_CHECKED bool nm_read_sweep(nm_row_builder *builder, const json_t *sweep, const nm_path *path);
NM_CHECKED bool nm_read_row_array(nm_row_builder *builder, const json_t *rows, const nm_path *path);

typedef struct nm_csv_source {
    const char *bytes;
    size_t size;
    const char *encoding; // these two may be NULL
    const char *decimal;
} nm_csv_source;

NM_CHECKED bool nm_read_table(nm_row_builder *builder, const nm_csv_source *source);
